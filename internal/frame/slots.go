package frame

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// This file reads the slots of relative files. Record number n lies in slot n, and all slots have
// one size. A slot is live or dead, and a dead one may still hold the record that was deleted.
//
//	Micro Focus on Windows   record 0D 0A                   dead: 0D 00
//	Micro Focus on UNIX      record 0A                      dead: 00
//	the same, variable       header, record, fill, marker   after a file header
//	GnuCOBOL                 length, record, fill           dead: a length of 0
//
// Nothing in a file names its form, so each is tried on the first few slots that are not zeros.

// judgedSlots is how many slots decide between the forms.
const judgedSlots = 8

// A slotForm is one way to lay out a slot.
type slotForm struct {
	lead   int    // the size of the header or the length that comes before the record
	room   int    // for the longest record
	pad    int    // unused bytes before the marker
	marker []byte // ends a live slot, and has 00 for its last byte in a dead one; nil for GnuCOBOL
}

func (f *slotForm) size() int { return f.lead + f.room + f.pad + len(f.marker) }

type slotState int

const (
	brokenSlot slotState = iota
	deadSlot
	liveSlot
)

// inspect returns the state of a whole slot, and the length of its record if it is live.
func (f *slotForm) inspect(slot []byte) (state slotState, length int) {
	if f.marker == nil {
		n := uint64(binary.LittleEndian.Uint32(slot))
		if f.lead == gnuLengthSize {
			n = binary.LittleEndian.Uint64(slot)
		}
		switch {
		case n == 0:
			return deadSlot, 0
		case n > uint64(f.room):
			return brokenSlot, 0
		}
		return liveSlot, int(n)
	}
	kind, length := byte(mfUser), f.room
	if f.lead > 0 {
		kind, length = parseMFHeader(slot, f.lead)
	}
	marker := slot[len(slot)-len(f.marker):]
	last := len(marker) - 1
	switch {
	case kind > mfUser || length > f.room:
		return brokenSlot, 0
	case bytes.Equal(marker, f.marker) && kind == mfUser:
		return liveSlot, length
	case bytes.Equal(marker, f.marker) && kind == mfDeleted,
		bytes.Equal(marker[:last], f.marker[:last]) && marker[last] == 0,
		leadingZeros(slot) == len(slot):
		return deadSlot, 0
	}
	return brokenSlot, 0
}

// canStartRange reports whether a Reader that starts at this live slot would choose the same form.
func (f *slotForm) canStartRange(slot []byte) bool {
	switch {
	case f.marker != nil:
		return f.lead == 0 // otherwise it needs the file header
	case f.lead == gnuLengthSize:
		return true
	}
	// A short length that zeros follow is also a long one.
	return len(slot) >= gnuLengthSize && binary.LittleEndian.Uint32(slot[f.lead:]) != 0
}

func leadingZeros(data []byte) int {
	for i, b := range data {
		if b != 0 {
			return i
		}
	}
	return len(data)
}

// A slotCount is what a form makes of some bytes.
type slotCount struct {
	live, dead int
	shortest   int  // of the live records
	broken     bool // the counting stopped at a slot that is neither
}

func (f *slotForm) count(data []byte) slotCount {
	c := slotCount{shortest: f.room}
	for size := f.size(); len(data) >= size && !c.broken; data = data[size:] {
		switch state, length := f.inspect(data[:size]); state {
		case liveSlot:
			c.live++
			c.shortest = min(c.shortest, length)
		case deadSlot:
			c.dead++
		case brokenSlot:
			c.broken = true
		}
	}
	return c
}

// A slotScanner reads the live slots of a relative file.
type slotScanner struct {
	forms         []slotForm // the possible ones, the likeliest first
	form          *slotForm  // nil until it is chosen
	origin        int64      // the file offset of some slot
	firstBoundary int64      // a first range that ends before this offset might be judged to have another form
	mend          string     // for a slot that is broken
}

func (s *slotScanner) scan(r *Reader, b *Batch) error {
	if s.form == nil {
		s.choose(r, b)
		if s.form == nil {
			return nil
		}
	}
	f := s.form
	size := f.size()
	b.headerSize = f.lead
	b.firstBoundary = s.firstBoundary
	for ; len(b.buf)-r.pos >= size; r.pos += size {
		slot := b.buf[r.pos:][:size]
		switch state, length := f.inspect(slot); {
		case state == brokenSlot:
			return s.brokenSlot(r, b)
		case state == deadSlot:
		case f.canStartRange(slot):
			b.add(r.pos+f.lead, length, f.lead)
		default:
			b.add(r.pos+f.lead, length, noBoundary)
		}
	}
	r.need = size
	if left := len(b.buf) - r.pos; r.eof && left > 0 {
		e := r.truncated(b, s.mend, "the file ends after %d of the %d bytes of a slot", left, size)
		e.Rest = nil // it may be a deleted record
		return e
	}
	return nil
}

func (s *slotScanner) brokenSlot(r *Reader, b *Batch) error {
	f := s.form
	switch {
	case f.marker == nil:
		return r.errorf(b, f.lead, s.mend, "the slot does not start with a length from 0 to %d", f.room)
	case f.lead > 0:
		return r.errorf(b, f.lead, s.mend, "the slot's header or its marker is neither that of a record nor of a deleted one")
	}
	r.pos += f.room
	return r.errorf(b, len(f.marker), s.mend,
		"the slot's %d bytes are not followed by a marker (0A, 00, 0D 0A or 0D 00)", f.room)
}

// choose sets s.form and moves to the start of a slot, if enough of the input is there.
func (s *slotScanner) choose(r *Reader, b *Batch) {
	largest := 0
	for i := range s.forms {
		largest = max(largest, s.forms[i].size())
	}
	// Zeros are dead slots in every form. Enough are kept to hold the start of the next slot.
	r.pos += max(leadingZeros(b.buf[r.pos:])-largest, 0)
	data := b.buf[r.pos:]
	window := leadingZeros(data) + judgedSlots*largest
	if len(data) < window && !r.eof {
		return
	}
	endsFile := len(data) < window
	data = data[:min(len(data), window)]
	offset := b.base + int64(r.pos)

	// The first form that has no fault and finds a record wins, or else the one that gets furthest.
	scores := make([]int, len(s.forms))
	starts := make([]int, len(s.forms))
	for i := range s.forms {
		size := s.forms[i].size()
		starts[i] = (size - int((offset-s.origin)%int64(size))) % size
		slots := data[starts[i]:]
		c := s.forms[i].count(slots)
		switch {
		case c.broken || endsFile && len(slots)%size != 0:
			scores[i] = c.live
		case c.live == 0:
			scores[i] = window
		default:
			scores[i] = window + 1
		}
	}
	best := slices.Index(scores, slices.Max(scores))
	s.form = &s.forms[best]
	s.firstBoundary = offset + int64(window)
	r.pos += starts[best]
}
