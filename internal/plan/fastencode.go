package plan

import (
	"slices"

	"github.com/mfrec/mfrec/internal/cond"
	"github.com/mfrec/mfrec/internal/field"
)

// This file is the fast path of encoding. The general path parses a row into Values, and then
// walks them. The fast path walks first, and has the format scan each span's text straight into
// the record. That works only for a row that is spelled just as decoding writes it, with its keys
// in a known order and its counters given. On anything else it gives up, and the general path takes
// the row.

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
	plan   *Plan
	static bool             // the steps are one block, so one walk serves every record
	reread *indicatorFinder // confirms what the text chose; nil if there is nothing to choose

	record []byte // the buffer: spaces, but for its first dirty bytes
	dirty  int

	// For skipCarried.
	carriedSpan  Span
	carried      []byte
	carriedNulls int

	// For Patch.
	original         *Record // reads _raw; nil if the plan leaves all patching to the general path
	oldText, newText []byte
	nullsLeft        []int // the offsets of the nulls that are yet to be compared

	// The state of the row being encoded.
	scanner    Scanner
	scanned    int // how many of the spans have been read
	failed     bool
	givenNulls []int // the slots of its nulls, in fields that --null-if names
	tested     cond.Value
}

// EncodeBlocks returns, by ID, the blocks that a Scanner is given. It returns nil if the
// layout has anything that only an Encoder can write.
func (p *Plan) EncodeBlocks() []*Block {
	p.compileEncoding()
	if p.Options.Filler || p.hasSized || p.top.contains(needsGeneralEncoder) {
		return nil
	}
	for _, b := range p.encodeBlocks {
		if slices.ContainsFunc(b.presets, func(preset preset) bool { return preset.err != nil }) {
			return nil
		}
	}
	return p.encodeBlocks
}

// needsGeneralEncoder reports whether a part has a decision that cannot be taken in one pass over a row.
func needsGeneralEncoder(at *part) bool {
	if at.hidden {
		return false
	}
	if at.hasCounts {
		return true
	}
	if at.counter != nil {
		// The count must be in the text, before its table, and be meant as a count.
		counter := at.counter.part
		return counter.node == nil || counter.end > at.start || at.inOptionalView()
	}
	// Views that apply together are compared with the first, which must then hold them all.
	return slices.ContainsFunc(at.sets, func(set *viewSet) bool {
		return set.fallbacks() > 1 && (set.chooses() || set.views[0].end < set.end)
	})
}

// NullIsSimple reports whether a null in a leaf means no more than to write its codec's null:
// that nothing is worked out in its place, and no other view has a say.
func (p *Plan) NullIsSimple(leaf *Node) bool {
	at := p.parts[leaf.Item].element()
	return !at.isCounter && !at.inOptionalView()
}

// NewFastEncoder returns a FastEncoder for a plan that has EncodeBlocks.
func (p *Plan) NewFastEncoder() *FastEncoder {
	p.compileEncoding()
	_, longest := p.LengthLimits()
	size := max(p.MaxLength, p.Options.RecordLength, longest)
	e := &FastEncoder{
		plan:   p,
		static: isStatic(p.encodeSteps),
		record: make([]byte, size, size+readSlack),
		dirty:  size,
	}
	e.walker = newWalker(p, e)
	if p.top.contains((*part).hasRule) || p.hasNullIf || p.lengths != nil {
		e.reread = newIndicatorFinder(p)
	}
	if p.WritesByShape() && !p.Options.Flatten {
		e.original = p.newRecord(p.encodeSteps)
	}
	if e.static {
		// Every row writes the same fields, so the bytes between them are written just once.
		fillWith(e.record, p.space)
		e.run(p.encodeSteps)
		e.spans[0].writePresets(e.record)
	}
	return e
}

// Encode returns the record for the row that s is at, which lasts until the next call. It reports
// false if the row needs the general path.
func (e *FastEncoder) Encode(s Scanner) (record []byte, ok bool) {
	e.scanner = s
	carries := e.plan.carried != nil
	if carries && !e.skipCarried() {
		return nil, false
	}
	if e.static {
		e.failed = !s.Span(e.record, &e.spans[0])
	} else {
		e.walkAndScan()
	}
	if carries && !e.failed && !e.carriedAgree() {
		return nil, false
	}
	length := e.writtenLength(e.plan)
	if fixed := e.plan.Options.RecordLength; fixed > 0 {
		length = fixed
	}
	if e.plan.lengths != nil && !e.failed {
		return e.finishByRules()
	}
	if e.failed || length < e.extent {
		return nil, false
	}
	record = e.record[:length]
	if l := e.plan.lengthField; l != nil && !l.agreesWith(record) {
		return nil, false
	}
	return record, e.reread == nil || e.readsBack(record)
}

// finishByRules ends the record where --length says, if it loses only FILLER there.
func (e *FastEncoder) finishByRules() (record []byte, ok bool) {
	n, _ := e.plan.lengthByRules(e.record, &e.tested)
	record = e.record[:n]
	return record, n > 0 && e.plan.isRuledLength(record, &e.tested) && e.readsBack(record) && e.reread.Complete()
}

// Nulls returns how many fields of the last record were null, as Encoder.Nulls does.
func (e *FastEncoder) Nulls() int { return e.scanner.Nulls() - len(e.givenNulls) - e.carriedNulls }

func (e *FastEncoder) walkAndScan() {
	fillWith(e.record[:e.dirty], e.plan.space)
	e.scanned = 0
	e.failed = false
	e.givenNulls = e.givenNulls[:0]
	e.run(e.plan.encodeSteps)
	e.scanPending()
	e.dirty = e.extent
}

// readsBack reports whether reading the record would find the views and the nulls that the text had.
func (e *FastEncoder) readsBack(record []byte) bool {
	e.reread.found = false
	e.reread.Load(record, false, false)
	return !e.reread.found && slices.Equal(e.picked, e.reread.picked) && slices.Equal(e.givenNulls, e.reread.nulled)
}

// isNull need not know: the field is placed in the same way in either case.
func (*FastEncoder) isNull(*part) bool { return false }

// scanPending reads the spans that the walk has placed since the last call. Each decision calls it
// first, because it depends on those bytes, or on where they end in the text.
func (e *FastEncoder) scanPending() {
	for ; e.scanned < len(e.spans) && !e.failed; e.scanned++ {
		span := &e.spans[e.scanned]
		if !span.Overlaid() {
			span.writePresets(e.record)
		}
		if span.Block.nullable {
			e.failed = !e.scanNullable(span)
		} else {
			e.failed = !e.scanner.Span(e.record, span)
		}
	}
}

// scanNullable reads a field that --null-if names, and notes whether it is null. It gives up on
// blank text, which in a flat format may stand for a null.
func (e *FastEncoder) scanNullable(span *Span) bool {
	nullsBefore := e.scanner.Nulls()
	if !e.scanner.Span(e.record, span) {
		return false
	}
	c := span.Cell(&span.Block.Values[0], 0)
	if e.scanner.Nulls() > nullsBefore {
		e.givenNulls = append(e.givenNulls, c.Slot)
		return true
	}
	return c.Codec.Type != field.Text || !e.plan.IsPadding(e.record[c.Offset:c.Offset+c.Size])
}

// count reads the counter from the bytes that have been written. After a failure it answers 0,
// so that the walk ends quickly.
func (e *FastEncoder) count(of *part, most int) (n int, known bool) {
	e.scanPending()
	if e.failed {
		return 0, true
	}
	counter := of.counter
	offset := e.registers[counter.register].base + counter.part.start
	n, err := of.readCount(e.record[offset : offset+counter.codec.Size])
	if err != nil || n < of.minCount() || n > most {
		e.failed = true
		return 0, true
	}
	return n, true
}

// choose takes the view that the text goes on with. Where the text has every view, it writes the
// first and overlays the rest.
func (e *FastEncoder) choose(c *choiceStep, roles []role) {
	if !c.chooses {
		for i := range roles {
			roles[i] = overlaid
		}
		roles[0] = primary
		if c.views[0].first == nil {
			e.failed = true // the first view is all FILLER, so the general path would write another
		}
		return
	}
	e.scanPending()
	if e.failed {
		return
	}
	for i := range c.views {
		view := &c.views[i]
		if view.first != nil && e.scanner.Starts(view.first, e.at.column+view.fromColumn, e.at.column+view.toColumn) {
			roles[i] = primary
			return
		}
	}
	e.failed = true
}
