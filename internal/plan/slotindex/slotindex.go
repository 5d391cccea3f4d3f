// Package slotindex finds any part of a decoded record by its slot.
//
// A plan.Record gives its values in order, which suits a format. A program that asks for fields by
// name, or fills a struct, needs them in any order. An [Index] goes through the record once, and
// notes where each slot is.
package slotindex

import "github.com/mfrec/mfrec/internal/plan"

// An Index lists the slots of one plan.Record. It belongs to one goroutine.
type Index struct {
	record  *plan.Record
	static  bool    // every record has the same slots at the same offsets
	entries []entry // by slot
	// epoch numbers the calls of Refresh, so that it need not clear the entries of the last record.
	epoch uint32
}

// An entry is kept small, because a layout can have millions of slots.
type entry struct {
	token        *plan.Token
	offset, size int32  // a table's size is its count
	epoch        uint32 // the record has the slot only if this is Index.epoch
	placed       bool   // offset is known
}

// New returns an index of r, which must be refreshed after each Load.
func New(r *plan.Record) *Index {
	p := r.Plan()
	return &Index{record: r, static: p.Static() != nil, entries: make([]entry, p.Root.Slots)}
}

// Refresh lists the record as it is now loaded.
func (x *Index) Refresh() {
	if x.static && x.epoch != 0 {
		return // the first listing serves every record
	}
	x.epoch++
	if x.epoch == 0 { // it has wrapped around, so old entries could pass for new
		clear(x.entries)
		x.epoch = 1
	}
	for c, count := range x.record.Contents {
		x.entries[c.Slot] = entry{
			token:  c.Token,
			offset: int32(c.Offset),
			size:   int32(c.Size + count), // a value has no count, and a table no size
			epoch:  x.epoch,
			placed: c.Placed(),
		}
	}
}

// Has reports whether the record has the group, table or value at a slot.
func (x *Index) Has(slot int) bool { return x.entries[slot].epoch == x.epoch }

// Count returns how many elements the table at a slot has, or 0 if the record lacks it.
func (x *Index) Count(slot int) int {
	if !x.Has(slot) {
		return 0
	}
	return int(x.entries[slot].size)
}

// Value returns the token of a value that the record has, and its offset. It also returns the
// value's bytes, unless the record lacks them.
func (x *Index) Value(slot int) (t *plan.Token, offset int, raw []byte, stored bool) {
	e := &x.entries[slot]
	if e.placed {
		raw, stored = x.record.Peek(plan.Cell{Token: e.token, Offset: int(e.offset), Size: int(e.size)})
	} else if e.token != nil && e.token.Node.Carried {
		raw, stored = x.record.PeekCarried(e.token.Node)
	}
	return e.token, int(e.offset), raw, stored
}
