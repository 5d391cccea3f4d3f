package detect

import (
	"math"
	"slices"
	"strconv"

	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// This file explains records whose boundaries have been lost.

// reportSlip reports fixed records that are valid up to some place, and after it only at another
// offset, because bytes were lost or inserted there.
func (d *detector) reportSlip(c *candidate) bool {
	const (
		minRecordsBefore = 2   // to show that the layout is right
		maxSlip          = 256 // bytes
	)
	if !c.isFixed() || len(c.faulty) < 2 || c.faulty[0] == 0 || c.total.valid == 0 || c.mayHideRecords() {
		return false
	}
	// Isolated bad records may come first: the slip is where they start to come in a row.
	first := firstOfRun(c.faulty)
	if first < minRecordsBefore || !c.measureFit(c.kept[:first]).proven() {
		return false
	}
	next := int(c.offsets[first]) + c.stride()
	hasBudget := c.newBudget()
	for distance := 1; distance < min(c.stride(), maxSlip) && hasBudget(); distance++ {
		for _, by := range []int{distance, -distance} {
			if !d.recordsAreValidFrom(c, next+by) {
				continue
			}
			verb := "lost"
			if by > 0 {
				verb = "inserted"
			}
			d.add(Damage, topicSlip, clue.MendBinary, "Bytes were %s in or just before record %d, near offset %d: "+
				"the records before it are valid, and those after it are valid %s.",
				verb, c.number(first), c.offsets[first], displacement(c.set(), by))
			return true
		}
	}
	return false
}

// reportDriftingText does the work of reportSlip where no number can be invalid. It reports fixed
// records whose text fits its fields at the start of the sample, and at the end only at another offset.
func (d *detector) reportDriftingText(c *candidate) {
	const (
		compared  = 12   // records at either end
		maxSlip   = 256  // bytes
		goodShare = 0.75 // of the first records' support
	)
	last := len(c.kept) - 1
	if !c.isFixed() || c.total.valid > 0 || last < 2*compared {
		return
	}
	early := c.measureFit(c.kept[:compared]).net()
	if early < strayBits || c.measureFit(c.kept[last-compared:last]).net() >= 0 {
		return
	}
	hasBudget := c.newBudget()
	for by := 1; by < min(c.stride(), maxSlip) && hasBudget(); by++ {
		for _, shift := range []int{by, -by} {
			var moved [][]byte
			for _, offset := range c.offsets[last-compared : last] {
				moved = append(moved, d.Sample.from(offset + int64(shift))[:c.longest])
			}
			if c.measureFit(moved).net() >= goodShare*early {
				d.add(Doubt, topicSlip, clue.MendBinary,
					"Bytes seem to have been lost or inserted before record %d: the text of the first records fits the fields, "+
						"and there it fits only %s.", c.number(last-compared), displacement(c.set(), shift))
				return
			}
		}
	}
}

// firstOfRun returns the first of some sorted numbers that is followed by its successor, or -1.
func firstOfRun(sorted []int) int {
	for i := 1; i < len(sorted); i++ {
		if sorted[i] == sorted[i-1]+1 {
			return sorted[i-1]
		}
	}
	return -1
}

// recordsAreValidFrom reports whether a run of valid fixed records starts at an offset.
func (d *detector) recordsAreValidFrom(c *candidate, offset int) bool {
	const wantedRecords, minRecords = 12, 2 // the minimum will do where the sample ends
	for i := range wantedRecords {
		data := d.Sample.from(int64(offset + i*c.stride()))
		if len(data) < c.stride() {
			return i >= minRecords
		}
		if t := c.scorePrefix(data, c.framing.Length); t.faulty() || t.valid == 0 {
			return false
		}
	}
	return true
}

// reportStrippedHeaders reports records of differing lengths that have nothing between them,
// which is what FTP makes of a variable data set by default.
//
// The start of a record can still be recognized, since its first fields are valid there and
// seldom anywhere else. If such starts come at changing distances, the headers were stripped.
func (d *detector) reportStrippedHeaders(c *candidate) bool {
	const shownLengths = 4
	framingIsProven := c.hasEnoughRecords() && (c.hasHalfZeroRDW() || c.confirmedByNumbers() && c.longRecords == 0)
	// Records that vary do not repeat at one distance right to the end of the file.
	size := d.dataSize(d.Given)
	isPeriodic := d.period > 0 && size > 0 && size%int64(d.period) == 0 && d.period >= c.plan.MinLength()/2
	if d.badness(c) < tolerableBadness || framingIsProven || d.hasProvenChain(c) {
		return false
	}
	for _, size := range prefixSizes(c.plan) {
		if d.keepsPeriod(c, size) {
			return false
		}
		lengths := d.guessRecordLengths(c, size)
		// One damaged place changes the length twice, which makes three runs of equal lengths.
		if runs := len(slices.Compact(slices.Clone(lengths))); runs < shownLengths {
			continue
		}
		if isPeriodic || !c.measureFit(cutInto(d.body(), lengths)).proven() {
			continue
		}
		var shown []string
		for _, n := range lengths[:shownLengths] {
			shown = append(shown, strconv.Itoa(n))
		}
		mend := mendRDW
		if len(d.Given.When) == 0 && len(clue.ViewSets(c.plan)) > 0 {
			mend += " If a field gives each record's type, --recfm layout with a --when for each view also reads this copy."
		}
		d.add(Damage, topicNoRDW, mend,
			"The records vary in length (the first have about %s bytes), and nothing marks where each ends: "+
				"the transfer has stripped their length headers (RDWs).", list(shown, "and"))
		return true
	}
	return false
}

// cutInto returns the first records of data, which have these lengths.
func cutInto(data []byte, lengths []int) (records [][]byte) {
	for _, n := range lengths {
		records = append(records, data[:n])
		data = data[n:]
	}
	return records
}

// prefixSizes returns how many bytes to recognize the start of a record by, in the order to try.
// A short prefix is matched by chance, and a long one runs past the shortest records.
func prefixSizes(p *plan.Plan) []int {
	const maxPrefix = 96
	if p.MinLength() != p.MaxLength {
		return []int{min(p.MinLength(), maxPrefix)}
	}
	// The layout does not say how short a record may be.
	return []int{min(p.MaxLength/2, maxPrefix), min(p.MaxLength/3, maxPrefix/2), min(p.MaxLength/4, maxPrefix/4)}
}

// keepsPeriod reports whether fixed records are in step with the period of the file, and most of
// them start with prefixSize valid bytes.
func (d *detector) keepsPeriod(c *candidate, prefixSize int) bool {
	const maxRecords = 100
	inStep := c.isFixed() && d.period != 0 && c.stride()%d.period == 0
	if !inStep || c.mayHideRecords() && !c.coversFile() {
		return false
	}
	records := c.kept[:min(len(c.kept), maxRecords)]
	// Among records that may vary, the commonest length makes a period too. So there a start must
	// also score half as well as the first one, which is a true start for certain.
	minScore := math.Inf(-1)
	if len(records) > 0 && !c.coversFile() && c.plan.MinLength() < c.plan.MaxLength {
		minScore = c.scorePrefix(records[0], prefixSize).score / 2
	}
	badStarts := 0
	for _, record := range records {
		if t := c.scorePrefix(record, prefixSize); t.invalid > 0 || t.score < minScore {
			badStarts++
		}
	}
	return !clue.Half.ReachedBy(badStarts, len(records))
}

// guessRecordLengths finds record after record by their first prefixSize bytes alone, for as long
// as each is followed by another within the layout's length.
func (d *detector) guessRecordLengths(c *candidate, prefixSize int) (lengths []int) {
	const (
		maxRecords    = 16
		minFirstScore = 6 // a prefix that proves less is matched anywhere
	)
	data := d.body()
	first := c.scorePrefix(data, prefixSize)
	if first.invalid > 0 || first.score < minFirstScore {
		return nil
	}
	hasBudget := c.newBudget()
	for len(lengths) < maxRecords && len(data) >= c.plan.MaxLength+prefixSize {
		// Take the nearest place that looks like a start, or a better one that overlaps it.
		length := 0
		bestScore := math.Inf(-1)
		for at := prefixSize; at <= c.plan.MaxLength && hasBudget(); at++ {
			if length != 0 && at >= length+prefixSize {
				break
			}
			t := c.scorePrefix(data[at:], prefixSize)
			score := t.score + float64(clue.Similarity(d.body()[:prefixSize], data[at:at+prefixSize]))
			if t.invalid == 0 && t.score >= first.score/2 && score > bestScore {
				length = at
				bestScore = score
			}
		}
		if length == 0 {
			break
		}
		lengths = append(lengths, length)
		data = data[length:]
	}
	return lengths
}
