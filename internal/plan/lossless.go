package plan

import (
	"bytes"
	"errors"
	"slices"

	"github.com/mfrec/mfrec/internal/field"
)

// Fill sets v to the record's values as a reader of the output would. A flat format has no
// groups or arrays, and shows null and "" alike. Nothing is noted in the record.
func (r *Record) Fill(v *Values, flat bool) {
	for c, count := range r.counted {
		switch {
		case c.Kind == Value:
			r.fillValue(v, c, flat)
		case flat:
		case c.Node.Kind == Table:
			v.SetCount(c.Slot, count)
		default:
			v.SetGroup(c.Slot)
		}
	}
}

// counted yields the Value and Close tokens, and with the Close of a table its count.
func (r *Record) counted(yield func(Cell, int) bool) {
	r.counts = r.counts[:0]
	for c := range r.Tokens() {
		if c.Node.Parent.Kind == Table && c.Kind != Close {
			r.counts[len(r.counts)-1]++
		}
		count := 0
		if c.Node.Kind == Table && c.Kind == Open {
			r.counts = append(r.counts, 0)
		} else if c.Node.Kind == Table {
			count, r.counts = r.counts[len(r.counts)-1], r.counts[:len(r.counts)-1]
		}
		if c.Kind != Open && !yield(c, count) {
			return
		}
	}
}

func (r *Record) fillValue(v *Values, c Cell, flat bool) {
	raw, ok := r.Peek(c)
	start := len(v.scratch)
	if ok {
		var err error
		v.scratch, err = c.Codec.Append(v.scratch, raw)
		ok = err == nil
	}
	switch text := v.scratch[start:]; {
	case flat && len(text) == 0:
		v.SetEmpty(c.Slot)
	case ok:
		v.Set(c.Slot, text)
	default:
		v.SetNull(c.Slot)
	}
}

// A RoundTripChecker finds the records whose values do not determine their bytes.
// It belongs to one goroutine.
type RoundTripChecker struct {
	encoder *Encoder
	values  *Values
	flat    bool
}

// NewRoundTripChecker returns a RoundTripChecker for output in a flat or a nested format.
func (p *Plan) NewRoundTripChecker(flat bool) *RoundTripChecker {
	if len(p.Options.Select) > 0 {
		return &RoundTripChecker{}
	}
	return &RoundTripChecker{p.NewEncoder(), p.NewValues(), flat}
}

// RoundTrips reports whether encoding the record's values gives back its bytes.
func (b *RoundTripChecker) RoundTrips(r *Record) bool {
	if b.encoder == nil {
		return false // fields are left out
	}
	b.values.Reset()
	r.Fill(b.values, b.flat)
	again, problems := b.encoder.Encode(b.values)
	// What a null becomes depends on a flag of the later run.
	return len(problems) == 0 && b.encoder.nulls == 0 && bytes.Equal(again, r.Stored())
}

// patch writes the edited values over Values.Raw. It gives up if they change the record's
// structure, leaving the unedited values flagged as kept.
func (e *Encoder) patch() (record []byte, ok bool) {
	v := e.values
	old := e.original
	first, last := e.Place()
	old.Load(v.Raw, first, last)
	edits, sameShape := e.findEdits()
	switch {
	case !sameShape:
		return nil, false
	case edits == 0:
		return v.Raw, true
	}

	e.grow(len(old.data))
	fillWith(e.record[:e.dirty], e.plan.space)
	e.dirty = copy(e.record, old.data)
	for c := range old.Values() {
		if v.Has(c.Slot) && !v.slots[c.Slot].kept {
			e.write(c)
		}
	}
	e.reconcile(old.spans)
	record = e.record[:max(len(v.Raw), e.used)]
	if e.keepsStructure(record) {
		return record, true
	}
	e.problems, e.nulls, e.used = e.problems[:0], 0, 0
	return nil, false
}

// Place reports whether the values being encoded, or encoded last, are the header or the trailer.
func (e *Encoder) Place() (header, trailer bool) {
	return e.viewPresent(e.plan.header), e.viewPresent(e.plan.trailer)
}

// findEdits flags the values that the original holds already, and counts the others. It also
// reports whether the original has a place for each value, and arrays of the same lengths.
func (e *Encoder) findEdits() (edits int, sameShape bool) {
	v, old := e.values, e.original
	placed := 0
	sameShape = true
	for c, count := range old.counted {
		n, at := c.Node, &v.slots[c.Slot]
		switch s := v.state(c.Slot); {
		case n.Kind == Table:
			sameShape = sameShape && (s != opened || int(at.count) == count)
		case n.Kind == Leaf && s != absent:
			raw, ok := old.Peek(c)
			if ok && s == given {
				placed++
			}
			if at.kept = e.unedited(c.Codec, raw, ok, s, at.text); !at.kept {
				edits++
			}
		}
	}
	return edits, sameShape && placed == v.texts
}

func (e *Encoder) unedited(codec *field.Codec, raw []byte, stored bool, s state, text []byte) bool {
	if !stored {
		return s != given
	}
	if s == given {
		return e.holdsValue(codec, raw, text)
	}
	var err error
	e.a, err = codec.Append(e.a[:0], raw)
	return err != nil || s == empty && len(e.a) == 0
}

// keepsStructure reports whether the patched record has the original's counts, views and length.
func (e *Encoder) keepsStructure(record []byte) bool {
	old := e.original
	if l := e.plan.lengthField; l != nil {
		if n, err := l.read(record); err != nil || n != len(record) {
			return false
		}
	}
	e.patched.Load(record, old.first, old.last)
	newFault := slices.ContainsFunc(e.patched.faults, func(f Fault) bool {
		return errors.Is(f.Err, ErrCount) && !f.about.inOptionalView() &&
			!slices.ContainsFunc(old.faults, func(was Fault) bool { return was.Slot == f.Slot })
	})
	return !newFault && slices.Equal(old.spans, e.patched.spans)
}

// restoreBlocks copies from the original every block that the new structure still has, so
// that FILLER and unusual signs outlive an edit that moves them.
func (e *Encoder) restoreBlocks() {
	type instance struct {
		block *Block
		slot  int
	}
	v, old := e.values, e.original
	originals := map[instance]*Span{}
	for i := range old.spans {
		if span := &old.spans[i]; !span.lost {
			originals[instance{span.Block, span.Slot}] = span
		}
	}
	for i := range e.spans {
		span := &e.spans[i]
		b, was := span.Block, originals[instance{span.Block, span.Slot}]
		for pass := 0; pass < span.Count && span.role != verified; pass++ {
			restored := was != nil && pass < was.Count && was.shrink == span.shrink
			if restored {
				from, to := was.Base+pass*b.Stride, span.Base+pass*b.Stride
				if restored = b.end > 0 && from+b.end-span.shrink <= len(old.data); restored {
					copy(e.record[to+b.start:], old.data[from+b.start:from+b.end-span.shrink])
					e.dirty = max(e.dirty, to+b.end)
				}
			}
			for j := range b.Values {
				slot := span.Cell(&b.Values[j], pass).Slot
				if restored && !v.Has(slot) {
					v.put(slot, empty).kept = true
				}
				v.slots[slot].kept = v.slots[slot].kept && restored
			}
		}
	}
}

func (e *Encoder) viewPresent(view *part) bool {
	e.at = cursor{}
	return view != nil && e.presence(view) > 0
}
