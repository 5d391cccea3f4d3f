package plan

import (
	"errors"
	"slices"

	"github.com/mfrec/mfrec/internal/field"
)

// This file encodes values that come with their original record, Values.Raw. The aim is to change
// no byte that the user did not edit, so that FILLER, unusual signs and invalid bytes all survive.
//
// The original is decoded and compared with the values. A value that it holds already is unedited,
// and so is one that is absent. Then there are three cases:
//
//   - Nothing is edited. The result is the original.
//   - The edits leave every field where it was. They are written over a copy of the original.
//   - The edits change a count, a view or the length. The record is built afresh, but each block
//     that the original also has is copied to its new place before the edits are written.
//
// patch does the first two, and restoreBlocks does the copying for the third.

// patch writes the edited values over Values.Raw. It gives up if they change the record's
// structure, and leaves the unedited values flagged for restoreBlocks.
func (e *Encoder) patch() (record []byte, ok bool) {
	v, original := e.values, e.original
	first, last := e.Place()
	original.Load(v.Raw, first, last)
	edits, sameShape := e.findEdits()
	if !sameShape {
		return nil, false
	}
	if edits == 0 {
		return v.Raw, true
	}

	e.grow(len(original.data))
	fillWith(e.record[:e.dirty], e.plan.space)
	e.dirty = copy(e.record, original.data)
	for c := range original.Values() {
		if v.Has(c.Slot) && !v.isUnedited(c.Slot) {
			e.write(c)
		}
	}
	e.reconcile(original.spans)
	record = e.record[:max(len(v.Raw), e.used)]
	e.writeNulls(record, original.spans, true)
	return record, e.keepsStructure(record)
}

// findEdits flags the values that the original holds already, and counts the others. It also
// reports whether the original has a place for each value, and arrays of the same lengths.
func (e *Encoder) findEdits() (edits int, sameShape bool) {
	v := e.values
	sameCounts := true
	placed := 0 // the given values for which the original has bytes
	for c, count := range e.original.Contents {
		state := v.state(c.Slot)
		at := &v.slots[c.Slot]
		switch {
		case c.Node.Kind == Table:
			if state == opened && int(at.count) != count {
				sameCounts = false
			}
		case c.Node.Kind == Leaf && state != absent:
			raw, stored := e.original.Peek(c)
			if stored && !e.original.isNulled(c.Slot) {
				at.unedited = e.isUnchanged(c.Codec, raw, at)
			} else {
				at.unedited = state != given // it was decoded as null
			}
			if stored && state == given {
				placed++
			}
			if !at.unedited {
				sameCounts = sameCounts && !c.Node.Item.Unpadded // the new text may need more room
				edits++
			}
		}
	}
	return edits, sameCounts && placed == v.givenCount
}

// isUnchanged reports whether the input has for a field just what decoding made of its bytes.
func (e *Encoder) isUnchanged(codec *field.Codec, raw []byte, input *slotValue) bool {
	if input.state == given {
		return e.holdsValue(codec, raw, input.text)
	}
	var err error
	e.oldText, err = codec.Append(e.oldText[:0], raw)
	wasNull := err != nil // blank or invalid
	return wasNull || input.state == empty && len(e.oldText) == 0
}

// keepsStructure reports whether the patched record has the original's counts, views and length.
func (e *Encoder) keepsStructure(record []byte) bool {
	if l := e.plan.lengthField; l != nil && !l.agreesWith(record) {
		return false
	}
	if e.plan.lengths != nil && !e.plan.isRuledLength(record, &e.tested) {
		return false
	}
	original := e.original
	e.reread.Load(record, original.first, original.last)
	// A count that an edit has made unusable can leave the spans as they were.
	for _, f := range e.reread.faults {
		if !errors.Is(f.Err, ErrCount) || f.about.inOptionalView() {
			continue
		}
		if !slices.ContainsFunc(original.faults, func(old Fault) bool { return old.Slot == f.Slot }) {
			return false
		}
	}
	return slices.Equal(original.spans, e.reread.spans)
}

// restoreBlocks copies from the original every block that the new structure still has, so
// that FILLER and unusual signs outlive an edit that moves them.
func (e *Encoder) restoreBlocks() {
	// A block and a slot identify the same span in both records, wherever its bytes are.
	type instance struct {
		block *Block
		slot  int
	}
	originals := map[instance]*Span{}
	for i := range e.original.spans {
		if span := &e.original.spans[i]; !span.lost {
			originals[instance{block: span.Block, slot: span.Slot}] = span
		}
	}
	for i := range e.spans {
		span := &e.spans[i]
		if span.role == verified {
			continue
		}
		old := originals[instance{block: span.Block, slot: span.Slot}]
		for pass := range span.Count {
			restored := e.restorePass(span, old, pass)
			e.flagUnedited(span, pass, restored)
		}
	}
}

// restorePass copies one pass of a span from the original's span, which may be nil. It reports
// whether the original has all of those bytes, at the same size.
func (e *Encoder) restorePass(span, old *Span, pass int) bool {
	if old == nil || pass >= old.Count || old.shrink != span.shrink {
		return false
	}
	b := span.Block
	from := old.Base + pass*b.Stride
	to := span.Base + pass*b.Stride
	fromEnd := from + b.end - span.shrink
	if e.plan.lengths != nil {
		fromEnd = min(fromEnd, len(e.original.data)) // the record need not fill its view
	}
	if b.end == 0 || fromEnd > len(e.original.data) || fromEnd < from+b.start {
		return false
	}
	copy(e.record[to+b.start:], e.original.data[from+b.start:fromEnd])
	e.dirty = max(e.dirty, to+b.end)
	return true
}

// flagUnedited settles which values of one pass of a span are left unwritten. If its bytes were
// restored, those are the unedited and the absent ones. If not, every value must be written.
func (e *Encoder) flagUnedited(span *Span, pass int, restored bool) {
	v := e.values
	for i := range span.Block.Values {
		slot := span.Cell(&span.Block.Values[i], pass).Slot
		switch {
		case !restored:
			v.slots[slot].unedited = false
		case !v.Has(slot):
			v.put(slot, empty).unedited = true
		}
	}
}
