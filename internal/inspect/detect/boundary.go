package detect

import (
	"fmt"
	"math"
	"slices"
)

// This file explains records whose boundaries have been lost.

// slipped reports fixed records that are valid up to some place, and after it only at another offset.
func (q *inquiry) slipped(t *trial) bool {
	const proof, farthest = 12, 256
	length := t.stride()
	if length == 0 || len(t.faults) < 2 || t.faults[0] == 0 || t.total.valid == 0 || t.swallows() {
		return false
	}
	// Isolated bad records may come first: the slip is where they start to come in a row.
	at := slices.IndexFunc(t.faults, func(i int) bool { _, next := slices.BinarySearch(t.faults, i+1); return next })
	if at < 0 || t.faults[at] < 2 {
		return false
	}
	first := t.faults[at]
	next := int(t.offsets[first]) + length
	validFrom := func(start int) bool {
		for i := range proof {
			data := q.Sample.from(int64(start + i*length))
			if len(data) < length {
				return i >= 2
			}
			if m := t.probe(data, t.framing.Length); m.faulty() || m.valid == 0 {
				return false
			}
		}
		return true
	}
	for distance, left := 1, t.budget(); distance < min(length, farthest) && left(); distance++ {
		for _, shift := range []int{distance, -distance} {
			if validFrom(next + shift) {
				q.add(Damage, "slip", mendBinary, "Bytes were %s in or just before record %d, near offset %d: "+
					"the records before it are valid, and those after it are valid %s.",
					map[bool]string{true: "inserted", false: "lost"}[shift > 0], first+1, t.offsets[first], displacement(shift))
				return true
			}
		}
	}
	return false
}

func displacement(shift int) string {
	if shift < 0 {
		return plural(-shift, "byte") + " earlier"
	}
	return plural(shift, "byte") + " later"
}

// lostHeaders reports records of differing lengths that have nothing between them.
func (q *inquiry) lostHeaders(t *trial) bool {
	marked := t.hasHeaders() && formNamed(t.RDW).halved && t.count >= fewestRecords
	proven := t.total.valid > 0 && !t.poor() && t.long == 0 && t.count >= fewestRecords
	if q.complaints(t) < 0.25 || marked || proven {
		return false
	}
	// A short probe is met by chance, and a long one runs past the shortest records.
	const longestProbe = 96
	sizes := []int{min(t.plan.MinLength(), longestProbe)}
	if t.plan.MinLength() == t.plan.MaxLength {
		sizes = []int{min(t.plan.MaxLength/2, longestProbe), min(t.plan.MaxLength/3, longestProbe/2), min(t.plan.MaxLength/4, longestProbe/4)}
	}
	var lengths []int
	for _, size := range sizes {
		if q.steady(t, size) {
			return false
		}
		if lengths = q.recordLengths(t, size); mixed(lengths) {
			break
		}
	}
	if !mixed(lengths) {
		return false
	}
	mend := mendRDW
	if len(q.Given.When) == 0 && len(viewSets(t.plan)) > 0 {
		mend += " If a field gives each record's type, --recfm layout with a --when for each view also reads this copy."
	}
	q.add(Damage, "no-rdw", mend, "The records vary in length (the first have about %s bytes), and nothing marks where each ends: "+
		"the transfer has stripped their length headers (RDWs).", list(numbers(lengths[:4]), "and"))
	return true
}

// steady reports whether fixed records keep the rhythm of the file, and most start validly.
func (q *inquiry) steady(t *trial, size int) bool {
	if t.stride() == 0 || q.period == 0 || t.stride()%q.period != 0 || t.swallows() && !t.framed() {
		return false
	}
	invalid, records := 0, t.kept[:min(len(t.kept), 100)]
	// Among records that may vary, the commonest length makes a rhythm too.
	least := math.Inf(-1)
	if len(records) > 0 && !t.framed() && t.plan.MinLength() < t.plan.MaxLength {
		least = t.probe(records[0], size).gain / 2
	}
	for _, record := range records {
		if m := t.probe(record, size); m.invalid > 0 || m.gain < least {
			invalid++
		}
	}
	return 2*invalid < len(records)
}

// mixed reports whether lengths change often, rather than at one damaged place.
func mixed(lengths []int) bool { return len(slices.Compact(slices.Clone(lengths))) > 3 }

func numbers(values []int) (texts []string) {
	for _, n := range values {
		texts = append(texts, fmt.Sprint(n))
	}
	return texts
}

// recordLengths finds record after record by their first size bytes alone, for as long as each
// is followed by another within the layout's length.
func (q *inquiry) recordLengths(t *trial, size int) (lengths []int) {
	const mostRecords, leastGain = 16, 6
	data, longest := q.body(), t.plan.MaxLength
	first := t.probe(data, size)
	if first.invalid > 0 || first.gain < leastGain {
		return nil
	}
	for left := t.budget(); len(lengths) < mostRecords && len(data) >= longest+size; {
		length, best := 0, math.Inf(-1)
		for n := size; left() && n <= longest && (length == 0 || n < length+size); n++ {
			m := t.probe(data[n:], size)
			gain := m.gain + float64(likeness(q.body()[:size], data[n:n+size]))
			if m.invalid == 0 && m.gain >= first.gain/2 && gain > best {
				length, best = n, gain
			}
		}
		if length == 0 {
			break
		}
		lengths, data = append(lengths, length), data[length:]
	}
	return lengths
}
