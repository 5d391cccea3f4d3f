package plan

import "slices"

// A Scanner reads one row of text, written just as decoding writes it, straight into a record.
// Each method gives up on anything else.
type Scanner interface {
	// Span reads a span's values into the record. If it is Overlaid, the record must hold them already.
	Span(record []byte, s *Span) bool
	// Starts reports whether the text goes on with the view that begins with this block and
	// has the given columns.
	Starts(first *Block, fromColumn, toColumn int) bool
	// Nulls returns how many fields of the row it has written as null.
	Nulls() int
}

// A FastEncoder is the fast path of an Encoder: it skips Values, for the rows that need none of
// their rules. What it does write is what the Encoder would. It belongs to one goroutine.
type FastEncoder struct {
	walker
	plan    *Plan
	static  bool
	check   *Record // confirms the views that the text chose; nil if there are none to choose
	record  []byte
	dirty   int
	scanner Scanner
	scanned int // spans
	failed  bool
}

// EncodeBlocks returns, by ID, the blocks that a Scanner is given. It returns nil if the
// layout has anything that only an Encoder can write.
func (p *Plan) EncodeBlocks() []*Block {
	p.compileEncoding()
	if p.Options.Filler || p.hasSized || p.top.any(p.needsEncoder) {
		return nil
	}
	for _, b := range p.encodeBlocks {
		if slices.ContainsFunc(b.fills, func(f fill) bool { return f.err != nil }) {
			return nil
		}
	}
	return p.encodeBlocks
}

func (p *Plan) needsEncoder(at *part) bool {
	if at.counter != nil {
		return at.inOptionalView() || at.counter.part.node == nil || at.counter.part.end > at.start
	}
	// Views that apply together are compared with the first, which must then hold them all.
	return slices.ContainsFunc(at.sets, func(set *viewSet) bool {
		return set.fallbacks() > 1 && (set.chooses() || set.views[0].end < set.end)
	})
}

// NullIsSimple reports whether a null in a leaf means no more than to write its codec's null:
// that nothing is worked out in its place, and no other view has a say.
func (p *Plan) NullIsSimple(leaf *Node) bool {
	at := p.names.byItem[leaf.Item].element()
	return !at.counts && !at.inOptionalView()
}

// NewFastEncoder returns a FastEncoder for a plan that has EncodeBlocks.
func (p *Plan) NewFastEncoder() *FastEncoder {
	d := &FastEncoder{plan: p, static: isStatic(p.encodeSteps)}
	d.walker = newWalker(p, d)
	size := max(p.MaxLength, p.Options.RecordLength)
	d.record, d.dirty = make([]byte, size, size+readSlack), size
	if p.top.any(func(at *part) bool { return at.named || at.place != anywhere }) {
		d.check = p.NewRecord()
	}
	if d.static {
		fillWith(d.record, p.space)
		d.run(p.encodeSteps)
		d.spans[0].writeFills(d.record)
	}
	return d
}

// Encode returns the record for the row that s is at, which lasts until the next call.
func (d *FastEncoder) Encode(s Scanner) (record []byte, ok bool) {
	if d.scanner = s; d.static {
		d.failed = !s.Span(d.record, &d.spans[0])
	} else {
		d.scanWalking()
	}
	length := d.writtenLength(d.plan)
	if fixed := d.plan.Options.RecordLength; fixed > 0 {
		length = fixed
	}
	if d.failed || length < d.extent {
		return nil, false
	}
	record = d.record[:length]
	if l := d.plan.lengthField; l != nil {
		if n, err := l.read(record); err != nil || n != length {
			return nil, false
		}
	}
	return record, d.check == nil || d.viewsAgree(record)
}

func (d *FastEncoder) scanWalking() {
	fillWith(d.record[:d.dirty], d.plan.space)
	d.scanned, d.failed = 0, false
	d.run(d.plan.encodeSteps)
	d.catchUp()
	d.dirty = d.extent
}

// viewsAgree reports whether reading the record would choose the views that the text had.
func (d *FastEncoder) viewsAgree(record []byte) bool {
	d.check.Load(record, false, false)
	return slices.Equal(d.picked, d.check.picked)
}

// Nulls returns how many fields of the last record were null.
func (d *FastEncoder) Nulls() int { return d.scanner.Nulls() }

// catchUp reads the spans placed so far, on which the next decision depends.
func (d *FastEncoder) catchUp() {
	for ; d.scanned < len(d.spans) && !d.failed; d.scanned++ {
		span := &d.spans[d.scanned]
		if !span.Overlaid() {
			span.writeFills(d.record)
		}
		d.failed = !d.scanner.Span(d.record, span)
	}
}

func (d *FastEncoder) count(of *part, most int) (int, bool) {
	if d.catchUp(); d.failed {
		return 0, true
	}
	counter := of.counter
	at := d.registers[counter.register].base + counter.part.start
	least, zero := of.limits()
	n, err := integer(counter.codec, d.record[at:at+counter.codec.Size])
	if n -= zero; err != nil || n < least || n > most {
		d.failed, n = true, 0
	}
	return n, true
}

func (d *FastEncoder) choose(c *choiceStep, roles []role) {
	if !c.chooses {
		for i := range roles {
			roles[i] = overlaid
		}
		roles[0] = primary
		d.failed = d.failed || c.views[0].first == nil // a view of FILLER is never the one written
		return
	}
	d.catchUp()
	for i := range c.views {
		view := &c.views[i]
		if !d.failed && view.first != nil && d.scanner.Starts(view.first, d.at.column+view.fromColumn, d.at.column+view.toColumn) {
			roles[i] = primary
			return
		}
	}
	d.failed = true
}
