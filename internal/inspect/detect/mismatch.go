package detect

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// checkFit reports what is wrong between the layout and records that have been found.
func (q *inquiry) checkFit(t *trial) {
	if len(t.kept) == 0 || q.trailingLineEnds(t) {
		return
	}
	suspect := t.poor() || 2*t.long > len(t.kept) || t.Length != q.Given.Length
	if suspect && q.shifted(t) {
		return
	}
	switch {
	case t.poor() && 2*t.total.short >= len(t.faults):
		q.add(Misfit, "length", mendCopybook+" If records may end early, --short null reads them.",
			"The records are too short for the copybook (%d of %d sampled): they have %s, and it describes %d.",
			t.total.short, len(t.kept), t.lengths(), t.plan.MaxLength)
	case t.poor() && (t.total.valid < 3*t.total.invalid || !t.framed()):
		q.add(Misfit, "fields", mendCopybook, "The copybook does not fit the file, however it is read. At best, %s", t.describeFaults())
	case 5*t.total.odd > max(t.total.filled-t.total.surplus, 0) && t.total.valid == 0:
		q.add(Misfit, "fields", mendCopybook, "The text fields do not hold text: %d%% of their bytes are control characters.", 100*t.total.odd/max(t.total.filled-t.total.surplus, t.total.odd))
	case t.Length != q.Given.Length && t.swallows():
		q.add(Doubt, "length", fmt.Sprintf("If the copybook describes just the start of each record, give --lrecl %d.", t.Length),
			"The data repeats every %d bytes, and the copybook describes only %d. The rest may be other records, which would be lost.",
			t.Length, t.plan.MaxLength)
	case slices.Equal(t.faults, []int{0}) && t.count >= fewestRecords:
		q.add(Note, "faults", "If it is a header, name its 01 level with --header, or pass over it with --skip 1.", "Only the first record is invalid.")
	case slices.Equal(t.faults, []int{t.count - 1}) && t.ends && t.count >= fewestRecords:
		q.add(Note, "faults", "If it is a trailer, name its 01 level with --trailer.", "Only the last record is invalid.")
	case len(t.faults) > 0:
		q.add(Note, "faults", "mfrec check lists every fault; --on-error null or skip goes on past them.", "In the sample, %s", t.describeFaults())
	}
	if t.long > 0 {
		q.add(Note, "length", "Ask whether there is a newer copybook. Those bytes are left out, unless you add --lossless.",
			"There is data past the end of the layout in %d of %s.", t.long, plural(len(t.kept), "record"))
	}
}

// swallows reports whether fixed records hold so much past the layout that each may be several.
func (t *trial) swallows() bool {
	return t.stride() > 0 && 2*t.stride() > 3*t.plan.MaxLength && 3*t.total.surplus > t.total.filled
}

func (t *trial) lengths() string {
	if t.shortest == t.longest {
		return plural(t.longest, "byte")
	}
	return fmt.Sprintf("%d to %d bytes", t.shortest, t.longest)
}

// trailingLineEnds reports records with headers that each have a line end too.
func (q *inquiry) trailingLineEnds(t *trial) bool {
	if !t.hasHeaders() || t.long < max(len(t.kept), fewestRecords) {
		return false
	}
	for _, end := range lineEnds {
		if !slices.ContainsFunc(t.kept, func(record []byte) bool { return !bytes.HasSuffix(record, end.bytes) }) {
			q.add(Damage, "line-ends", mendBinary, "A line end (%s) was inserted after every record, although each has a length header.", end.words)
			return true
		}
	}
	return false
}

// describeFaults names the fields that are most often at fault, and the first cause.
func (t *trial) describeFaults() string {
	counts := map[string]int{}
	var example string
	for _, i := range t.faults[:min(len(t.faults), mostSurveyed)] {
		t.grade(t.kept[i], i == 0, t.ends && i == len(t.kept)-1)
		for _, fault := range t.record.Faults() {
			if fault.Node != nil && !errors.Is(fault.Err, plan.ErrShort) {
				counts[fault.Node.Item.Name]++
			}
			if example == "" {
				p := t.record.Describe(fault)
				example = fmt.Sprintf("record %d: %s", i+1, p.Cause)
				if p.Field != "" {
					example = fmt.Sprintf("record %d, field %s: %s", i+1, p.Field, p.Cause)
				}
			}
		}
	}
	text := fmt.Sprintf("there are faults in %d of %s", len(t.faults), plural(len(t.kept), "record"))
	if len(counts) > 0 {
		names := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
		text += " (" + list(names, "and") + ")"
	}
	return text + ". The first is in " + example + "."
}

// A column is how one field fares over some records, at its place or moved from it.
type column struct {
	name           string
	offset, size   int
	gain           float64
	valid, invalid int
}

// columns grades each field of the first records, moved by shift bytes. It is keyed by slot.
func (t *trial) columns(records, shift int) map[int]*column {
	columns := map[int]*column{}
	for i, data := range t.kept[:records] {
		m, r := t.grade(data, i == 0, false), t.record
		for c := range r.Values() {
			if raw, ok := r.Peek(c); !m.faulty() && (!ok || !c.Codec.Total && c.Codec.Check(raw) != nil) {
				continue // it is in a view that does not apply
			}
			col := columns[c.Slot]
			if col == nil {
				col = &column{offset: c.Offset, size: c.Size}
				if columns[c.Slot] = col; shift == 0 {
					col.name = c.Node.Path(c.Slot)
				}
			}
			gain, v := float64(invalidGain), invalid
			if at := c.Offset + shift; at >= 0 && at+c.Size <= len(r.Data()) && c.Size > 0 {
				gain, v = t.cell(c, r.Data()[at:at+c.Size])
			}
			switch col.gain += gain; v {
			case valid:
				col.valid++
			case invalid, wide:
				col.invalid++
			}
		}
	}
	return columns
}

// A shift is a place in the layout from which the fields are better read some bytes away.
type shift struct {
	from, by      int // an index among the slots, and bytes
	gain          float64
	before, after int // invalid values from there on
}

// bestShift tries each distance from each field on.
func (t *trial) bestShift(records int, slots []int, home map[int]*column) (best shift) {
	const farthest = 24
	difference := len(t.kept[0]) - t.plan.MaxLength
	distances := []int{difference}
	for n := 1; n <= farthest; n++ {
		distances = append(distances, n, -n)
	}
	for _, by := range distances {
		if by == 0 {
			continue
		}
		moved, s := t.columns(records, by), shift{by: by}
		if by == difference {
			s.gain = float64(records) // it would also account for the length
		}
		for s.from = len(slots) - 1; s.from >= 0; s.from-- {
			was, now := home[slots[s.from]], moved[slots[s.from]]
			s.gain, s.before, s.after = s.gain+now.gain-was.gain, s.before+was.invalid, s.after+now.invalid
			candidate := s
			if s.from > 0 && home[slots[s.from-1]].size == -by { // the file may lack just that field
				candidate.gain += 2*float64(records) - min(home[slots[s.from-1]].gain, 0)
			}
			if candidate.gain > best.gain {
				best = candidate
			}
		}
	}
	return best
}

// shifted reports a layout whose later fields are all out of place by the same distance.
func (q *inquiry) shifted(t *trial) bool {
	const mostRecords, cellsAtEachDistance = 40, 4000
	before := t.work
	t.grade(t.kept[0], true, false)
	cells := t.work - before
	if cells >= mostCells {
		return false
	}
	records := min(len(t.kept), mostRecords, max(cellsAtEachDistance/cells, 2))
	home := t.columns(records, 0)
	slots := slices.Sorted(maps.Keys(home))
	s := t.bestShift(records, slots, home)
	explainsLength := s.by == len(t.kept[0])-t.plan.MaxLength && t.framing.Format != frame.Text
	if s.gain < float64(12+2*records) || 4*s.after > s.before || s.before == 0 && !explainsLength && t.long == 0 {
		return false
	}
	text, mend := s.describe(slots, home, records)
	if explainsLength {
		text += fmt.Sprintf(" The records have %d bytes, and the copybook describes %d.", len(t.kept[0]), t.plan.MaxLength)
	}
	q.add(Misfit, "shift", mend, "%s", text)
	return true
}

func (s shift) describe(slots []int, home map[int]*column, records int) (text, mend string) {
	const opening = "The copybook does not fit: "
	first := home[slots[s.from]]
	moved := fmt.Sprintf("from %s (offset %d) on, the fields are valid %s.", first.name, first.offset, displacement(s.by))
	if s.from == 0 {
		return opening + moved, mendCopybook
	}
	last := home[slots[s.from-1]]
	mend = fmt.Sprintf("In or after %s the file has %s more than the copybook: a field was added or widened. ", last.name, plural(s.by, "byte"))
	switch {
	case last.size == -s.by:
		mend = fmt.Sprintf("The file seems to lack %s, which has that many bytes. ", last.name)
	case s.by < 0:
		mend = fmt.Sprintf("In or just before %s the file has %s fewer than the copybook: a field is missing or narrower. ", last.name, plural(-s.by, "byte"))
	}
	if last.size == -s.by || last.invalid > records/2 {
		if s.from == 1 {
			return opening + moved, mend + mendCopybook
		}
		last = home[slots[s.from-2]]
	}
	return fmt.Sprintf("%sit is valid up to %s; %s", opening, last.name, moved), mend + mendCopybook
}
