package plan

import (
	"strconv"

	"github.com/mfrec/mfrec/internal/text/charset"
)

// A slotState says what an input holds for one slot.
type slotState uint8

const (
	absent  slotState = iota
	null              // an explicit null
	empty             // an empty cell, which may mean "", null or absent
	given             // a value
	derived           // a count or length that the encoder worked out
	opened            // a group, or a table with its count
)

// hasText reports whether a slot in this state has a value to write.
func (s slotState) hasText() bool { return s == given || s == derived }

// A slotValue is what an input holds for one slot.
type slotValue struct {
	text     []byte // of a value
	count    int32  // of a table
	epoch    uint32 // the rest belongs to an earlier record unless this is Values.epoch
	state    slotState
	unedited bool // Values.Raw already holds this value, so it need not be written
}

// Values is one record on its way to being encoded: what the input says for each slot.
// Every slot starts absent. Text is not copied, so it must stay intact until the record has
// been encoded.
type Values struct {
	// Raw is the record's original bytes, as SetRaw stores its _raw key; nil if it has none.
	Raw []byte
	// FromRaw is set if the values were filled in from Raw, so that only the edits are a user's.
	FromRaw bool

	slots []slotValue
	// epoch numbers the records, so that Reset need not clear the slots, which may be millions.
	epoch      uint32
	givenCount int    // how many slots are given
	scratch    []byte // the text of values that no input holds

	inCells bool   // records are made of charset.Cells
	cells   []byte // the buffer for SetRaw
}

// NewValues returns an empty record for this plan.
func (p *Plan) NewValues() *Values {
	return &Values{slots: make([]slotValue, p.Root.Slots), epoch: 1, inCells: p.Options.Field.Charset == charset.Cells}
}

// SetRaw gives the record its original bytes, as its file had them. They need not be copied.
func (v *Values) SetRaw(raw []byte) {
	v.Raw = raw
	if v.inCells && len(raw) > 0 {
		v.cells = charset.AppendCells(v.cells[:0], raw)
		v.Raw = v.cells
	}
}

// Reset makes every slot absent.
func (v *Values) Reset() {
	v.Raw = nil
	v.FromRaw = false
	v.givenCount = 0
	v.scratch = v.scratch[:0]
	v.epoch++
	if v.epoch == 0 { // it has wrapped around, so old slots could pass for new
		clear(v.slots)
		v.epoch = 1
	}
}

// Set gives a leaf its value, as the text that field.Codec.Encode takes.
func (v *Values) Set(slot int, text []byte) {
	if v.state(slot) != given {
		v.givenCount++
	}
	v.put(slot, given).text = text
}

// SetNull records an explicit null for a leaf, a group or a table.
func (v *Values) SetNull(slot int) { v.put(slot, null) }

// SetEmpty records an empty cell, in a format that cannot tell "", null and absent apart.
func (v *Values) SetEmpty(slot int) { v.put(slot, empty) }

// SetGroup records that a group is present.
func (v *Values) SetGroup(slot int) { v.put(slot, opened) }

// SetCount records the length of a table's array, which must not pass the table's Max.
// A format with no arrays leaves it unset.
func (v *Values) SetCount(slot, count int) { v.put(slot, opened).count = int32(count) }

// Count returns the length that SetCount recorded for a table, if it did.
func (v *Values) Count(slot int) (n int, stated bool) {
	if v.state(slot) != opened {
		return 0, false
	}
	return int(v.slots[slot].count), true
}

// Has reports whether anything was recorded for the slot, so that repeats can be refused.
func (v *Values) Has(slot int) bool { return v.state(slot) != absent }

// put sets a slot's state, and returns the slot for the caller to complete.
func (v *Values) put(slot int, s slotState) *slotValue {
	at := &v.slots[slot]
	at.epoch = v.epoch
	at.state = s
	at.unedited = false
	return at
}

func (v *Values) state(slot int) slotState {
	if at := &v.slots[slot]; at.epoch == v.epoch {
		return at.state
	}
	return absent
}

// text returns the text of a slot whose state hasText.
func (v *Values) text(slot int) []byte { return v.slots[slot].text }

// isUnedited reports whether Raw is known to hold the slot's value already.
func (v *Values) isUnedited(slot int) bool {
	at := &v.slots[slot]
	return at.epoch == v.epoch && at.unedited
}

// isInherited reports whether a slot has its value only because Raw has it.
func (v *Values) isInherited(slot int) bool { return v.FromRaw && v.isUnedited(slot) }

// anyInState reports whether any of n slots from first is in the given state.
func (v *Values) anyInState(first, n int, s slotState) bool {
	for i := range v.slots[first : first+n] {
		if v.state(first+i) == s {
			return true
		}
	}
	return false
}

// derive gives a counter or a length field that the input left out its value.
func (v *Values) derive(slot, n int) {
	start := len(v.scratch)
	v.scratch = strconv.AppendInt(v.scratch, int64(n), 10)
	v.put(slot, derived).text = v.scratch[start:]
}
