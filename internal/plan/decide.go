package plan

import (
	"math"

	"github.com/mfrec/mfrec/internal/field"
)

// This file makes a Record a decider: it takes a walker's decisions from the record's bytes.

// bytesAt returns the offset of a referenced field, and its bytes if the record has them.
func (r *Record) bytesAt(ref *reference) (raw []byte, offset int, ok bool) {
	from := &r.registers[ref.register]
	offset = from.base + ref.part.start
	end := offset + ref.codec.Size
	if from.valid {
		r.trace(Read{Offset: offset, Size: ref.codec.Size})
	}
	if !from.valid || offset < 0 || end > len(r.data) {
		return nil, offset, false
	}
	return r.data[offset:end], offset, true
}

// readInteger reads a count or a length. One that does not fit 32 bits is out of every range, so
// the largest that does fit stands for it.
func readInteger(codec *field.Codec, raw []byte) (int, error) {
	number, err := codec.Decimal(raw)
	if err != nil {
		return 0, err
	}
	n, ok := number.Int64()
	if !ok || n > math.MaxInt32 || n < math.MinInt32 {
		return math.MaxInt32, nil
	}
	return int(n), nil
}

// readCount returns the count that the bytes of the part's counter stand for.
func (p *part) readCount(raw []byte) (int, error) {
	if read := p.counter.quickly; read != nil {
		if n, ok := read(raw); ok && 0 <= n && n <= math.MaxInt32 {
			return int(n) - p.counterBias(), nil
		}
	}
	n, err := readInteger(p.counter.codec, raw)
	return n - p.counterBias(), err
}

// count reads a counter, and notes a fault if it is invalid or out of range.
func (r *Record) count(of *part, most int) (n int, known bool) {
	if r.at.lost {
		return 0, false
	}
	if of.hasCounts {
		return r.countByRules(of)
	}
	raw, offset, ok := r.bytesAt(of.counter)
	if !ok {
		return 0, false // the record is short, which is noted where the counter itself is read
	}
	n, err := of.readCount(raw)
	if err == nil && of.minCount() <= n && n <= most {
		return n, true
	}
	r.faults = append(r.faults, Fault{
		Err: ErrCount, Node: of.node, Slot: r.at.slot + of.slot, Offset: offset, Size: len(raw),
		codec: of.counter.codec, about: of, layoutOffset: of.start,
	})
	if err == nil && 0 <= n && n <= most {
		return n, true // too few, yet what follows can still be found
	}
	return 0, false
}

// choose picks the header or the trailer by the record's position. Failing that it picks every view
// whose condition holds, and failing that the fallbacks. If there are none, that is a fault.
func (r *Record) choose(c *choiceStep, roles []role) {
	if r.at.lost && c.set.named {
		return // the tested fields cannot be found
	}
	if r.first && r.pickByPosition(c, roles, firstRecord) {
		return
	}
	if r.last && r.pickByPosition(c, roles, lastRecord) {
		return
	}
	var met *part // the first view whose condition holds
	for i := range c.views {
		view := c.views[i].part
		if view.position != anywhere || !r.meetsWhen(view) {
			continue
		}
		roles[i] = primary
		if met == nil {
			met = view
		} else {
			r.suspect(overlapping, view, met)
		}
	}
	if met != nil {
		return
	}
	r.suspectStrays(c.set)
	found := false
	for i := range c.views {
		if c.views[i].part.isFallback() {
			roles[i] = primary
			found = true
		}
	}
	if !found {
		r.noteNoView(c.set)
	}
}

// meetsWhen reports whether any --when of a view holds.
func (r *Record) meetsWhen(view *part) bool {
	for _, when := range view.when {
		if r.holds(when) {
			return true
		}
	}
	return false
}

// noteNoView notes that no view of a set applies. It blames the first field that a --when tests.
func (r *Record) noteNoView(set *viewSet) {
	first := set.views[0]
	fault := Fault{
		Err: ErrNoView, Slot: r.at.slot + first.slot, Offset: r.at.base + first.start,
		about: first, layoutOffset: first.start,
	}
	if view, t := set.firstTested(); t != nil {
		offset, reached := r.offsetOf(t)
		if reached && offset+t.codec.Size <= len(r.data) {
			fault.Size = t.codec.Size
		} else if r.plan.Options.ShortNull && t.ref != nil {
			return // the field is missing, and that is allowed
		}
		fault.Offset = max(min(offset, len(r.data)), 0)
		fault.codec = t.codec
		fault.about = view
	}
	r.faults = append(r.faults, fault)
}

// testedTerms yields the terms of every --when of the set, each with its view.
func (s *viewSet) testedTerms(yield func(*part, *term) bool) {
	for _, view := range s.views {
		if view.position != anywhere {
			continue // its --when is a guard, which picks nothing
		}
		for _, when := range view.when {
			for t := range when.allTerms {
				if !yield(view, t) {
					return
				}
			}
		}
	}
}

// firstTested returns the first term of the set that is about some bytes, and its view, or nil.
func (s *viewSet) firstTested() (*part, *term) {
	for view, t := range s.testedTerms {
		if t.codec != nil {
			return view, t
		}
	}
	return nil, nil
}
