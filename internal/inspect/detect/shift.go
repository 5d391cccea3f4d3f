package detect

import (
	"fmt"
	"maps"
	"slices"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// This file finds the place where a copybook is out of date.
//
// If a field was added, widened or dropped, the fields before it are where the copybook says, and
// all those after it lie the same distance away. So every field is scored at its own place, and
// again at each distance. Going from the last field to the first, a running sum shows how much is
// gained by moving all the fields from there on. The largest gain gives the place and the distance.

// A column is the score of one field over several records.
type column struct {
	name         string
	offset, size int
	score        float64
	invalid      int // values, counting binary numbers past their pictures
}

// A shift is a field from which on the layout fits better some bytes away.
type shift struct {
	from int     // the index of the first column that moves
	by   int     // bytes; negative is toward the start of the record
	gain float64 // the score with the shift, less that without

	invalidBefore, invalidAfter int // values in the moved columns, without the shift and with it
}

// reportShift reports a layout whose later fields are all out of place by the same distance.
func (d *detector) reportShift(c *candidate) bool {
	const (
		// Some thousands of shifts are tried, so the best must gain this much not to be chance.
		minGain, minGainPerRecord = 12, 2
		// It must also make most of the invalid values valid.
		maxStillInvalid clue.Percent = 25
	)
	records := c.recordsForShift()
	if records == 0 {
		return false
	}
	bySlot := c.scoreColumns(records, 0)
	slots := slices.Sorted(maps.Keys(bySlot))
	var columns []*column
	for _, slot := range slots {
		columns = append(columns, bySlot[slot])
	}
	s := c.bestShift(records, slots, columns)

	explainsLength := s.by == c.lengthDifference() && c.framing.Format != frame.Text
	explainsSomething := s.invalidBefore > 0 || len(columns) > 1 && (explainsLength || c.longRecords > 0)
	// The fields before the shift must be valid as they are, except for the one that was changed.
	for _, unmoved := range columns[:max(s.from-1, 0)] {
		s.invalidAfter += unmoved.invalid
	}
	gainsEnough := s.gain >= float64(minGain+minGainPerRecord*records)
	if !gainsEnough || !explainsSomething || maxStillInvalid.ExceededBy(s.invalidAfter, s.invalidBefore) {
		return false
	}
	text, mend := s.describe(c.set(), columns, records)
	if explainsLength {
		text += fmt.Sprintf(" The records have %d bytes, and the copybook describes %d.", len(c.kept[0]), c.plan.MaxLength)
	}
	d.add(Mismatch, topicShift, mend, "%s", text)
	return true
}

// lengthDifference returns by how many bytes the first record is longer than the layout.
func (c *candidate) lengthDifference() int { return len(c.kept[0]) - c.plan.MaxLength }

// recordsForShift returns how many records can be scored at every distance. It is 0 for a layout
// with too many fields.
func (c *candidate) recordsForShift() int {
	const minRecords, maxRecords, workPerDistance = 2, 40, 4000
	workBefore := c.work
	c.scoreRecord(c.kept[0], true, false)
	workPerRecord := c.work - workBefore
	if workPerRecord >= maxFieldsPerRecord {
		return 0
	}
	return min(len(c.kept), maxRecords, max(workPerDistance/workPerRecord, minRecords))
}

// scoreColumns scores each field of the first records, moved by some bytes. The result is keyed by slot.
func (c *candidate) scoreColumns(records, by int) map[int]*column {
	columns := map[int]*column{}
	for i, data := range c.kept[:records] {
		faulty := c.scoreRecord(data, i == 0, false).faulty()
		r := c.record
		for cell := range r.Values() {
			raw, present := r.Peek(cell)
			unreadable := !present || !cell.Codec.Total && cell.Codec.Check(raw) != nil
			if unreadable && !faulty {
				continue // it is in a view that does not apply
			}
			col := columns[cell.Slot]
			if col == nil {
				col = &column{offset: cell.Offset, size: cell.Size}
				if by == 0 { // only these are named in messages
					col.name = cell.Node.Path(cell.Slot)
				}
				columns[cell.Slot] = col
			}
			score, v := float64(invalidScore), invalid
			if at := cell.Offset + by; at >= 0 && at+cell.Size <= len(r.Data()) && cell.Size > 0 {
				score, v = c.scoreField(cell, r.Data()[at:at+cell.Size])
			}
			col.score += score
			if v == invalid || v == oversize {
				col.invalid++
			}
		}
	}
	return columns
}

// bestShift tries each distance from each column on. The columns are the unmoved ones, and slots holds their slots.
func (c *candidate) bestShift(records int, slots []int, columns []*column) (best shift) {
	const (
		maxDistance = 24 // bytes, besides the difference in length

		// Bits for each record, for a shift that explains more than the fields.
		lengthBonus       = 1 // it accounts for the record's length
		droppedFieldBonus = 2 // it is as if the file lacked the field before it
	)
	distances := []int{c.lengthDifference()}
	for n := 1; n <= maxDistance; n++ {
		distances = append(distances, n*c.plan.Unit(), -n*c.plan.Unit())
	}
	for _, by := range distances {
		if by == 0 {
			continue
		}
		movedBySlot := c.scoreColumns(records, by)
		sum := shift{by: by}
		if by == c.lengthDifference() {
			sum.gain = lengthBonus * float64(records)
		}
		for i, unmoved := range slices.Backward(columns) {
			moved := movedBySlot[slots[i]]
			sum.from = i
			sum.gain = sum.gain + moved.score - unmoved.score
			sum.invalidBefore += unmoved.invalid
			sum.invalidAfter += moved.invalid

			s := sum
			if i > 0 && columns[i-1].size == -by {
				// A field that the file lacks is also rid of its bad score.
				s.gain += droppedFieldBonus*float64(records) - min(columns[i-1].score, 0)
			}
			if s.gain > best.gain {
				best = s
			}
		}
	}
	return best
}

// describe puts a shift into words.
func (s shift) describe(set *charset.Set, columns []*column, records int) (text, mend string) {
	const opening = "The copybook does not fit: "
	first := columns[s.from]
	moved := fmt.Sprintf("from %s (offset %d) on, the fields are valid %s.",
		first.name, first.offset/set.Unit(), displacement(set, s.by))
	if s.from == 0 {
		return opening + moved, mendCopybook
	}

	previous := columns[s.from-1]
	isDropped := previous.size == -s.by
	switch {
	case isDropped:
		mend = fmt.Sprintf("The file seems to lack %s, which has that many bytes. ", previous.name)
	case s.by < 0:
		mend = fmt.Sprintf("In or just before %s the file has %s fewer than the copybook: a field is missing or narrower. ",
			previous.name, amount(set, -s.by))
	default:
		mend = fmt.Sprintf("In or after %s the file has %s more than the copybook: a field was added or widened. ",
			previous.name, amount(set, s.by))
	}
	mend += mendCopybook

	lastValid := s.from - 1
	if isDropped || clue.Half.ExceededBy(previous.invalid, records) {
		lastValid--
	}
	if lastValid < 0 {
		return opening + moved, mend
	}
	return fmt.Sprintf("%sit is valid up to %s; %s", opening, columns[lastValid].name, moved), mend
}
