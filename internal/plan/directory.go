package plan

// A SlotIndex finds any part of a loaded record by its slot, for callers that do not take the
// values in order. It belongs to one goroutine.
type SlotIndex struct {
	record  *Record
	entries []directoryEntry
	epoch   uint32
}

type directoryEntry struct {
	token        *Token
	offset, size int32 // a table's size is its count
	epoch        uint32
	lost         bool
}

// NewSlotIndex returns a directory of r, which must be refreshed after each Load.
func (r *Record) NewSlotIndex() *SlotIndex {
	return &SlotIndex{record: r, entries: make([]directoryEntry, r.plan.Root.Slots)}
}

// Refresh lists the record as it is now loaded.
func (d *SlotIndex) Refresh() {
	if d.record.static && d.epoch != 0 {
		return
	}
	if d.epoch++; d.epoch == 0 {
		clear(d.entries)
		d.epoch = 1
	}
	for c, count := range d.record.counted {
		d.entries[c.Slot] = directoryEntry{c.Token, int32(c.Offset), int32(c.Size + count), d.epoch, c.lost}
	}
}

// Has reports whether the record has the group, table or value at a slot.
func (d *SlotIndex) Has(slot int) bool { return d.entries[slot].epoch == d.epoch }

// Count returns how many elements the table at a slot has, or 0 if the record lacks it.
func (d *SlotIndex) Count(slot int) int {
	if !d.Has(slot) {
		return 0
	}
	return int(d.entries[slot].size)
}

// Value returns the token of a value that the record has, and its offset. It also returns the
// value's bytes, unless the record lacks them.
func (d *SlotIndex) Value(slot int) (t *Token, offset int, raw []byte, stored bool) {
	e := &d.entries[slot]
	raw, stored = d.record.Peek(Cell{Offset: int(e.offset), Size: int(e.size), lost: e.lost})
	return e.token, int(e.offset), raw, stored
}
