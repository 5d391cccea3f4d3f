package detect

import (
	"fmt"
	"math"

	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// This file finds bytes that come before the first fixed record, such as a label or a banner.

// maxLeadingBytes is how far into a file the first record is looked for.
const maxLeadingBytes = 4096

// tryLeadingBytes tries the best candidates with fixed records again, with some bytes skipped.
func (d *detector) tryLeadingBytes(candidates []*candidate, window int) (found []*candidate) {
	const maxTried = 3 // each costs a pass over every offset in a record
	if d.Given.SkipBytes != 0 {
		return nil
	}
	tried := 0
	for _, c := range candidates {
		hasLikelyLength := !d.guessesLength(c) || c.stride() == d.period
		if !c.isFixed() || c.LineEnd != "" || !c.hasEnoughRecords() || !hasLikelyLength {
			continue
		}
		if skipping := d.trySkipping(c, window); skipping != nil {
			found = append(found, skipping)
		}
		tried++
		if tried == maxTried {
			break
		}
	}
	return found
}

// trySkipping returns a candidate like c that starts at the likeliest first record, or nil if
// that is no improvement.
func (d *detector) trySkipping(c *candidate, window int) *candidate {
	r := c.Reading
	r.SkipBytes = d.findFirstRecord(c)
	if r.SkipBytes == 0 {
		return nil
	}
	skipping := d.try(c.layout, r, window)
	if skipping == nil || !skipping.hasEnoughRecords() || skipping.poor() {
		return nil
	}
	// Longer records that fill the file have a field more than the layout, not bytes before them.
	hasExtraField := d.guessesLength(c) && c.coversFile() && d.Sample.Size > 0
	if hasExtraField && !skipping.coversFile() {
		return nil
	}
	return skipping
}

// findFirstRecord returns the offset at which a candidate's records are most likely to start.
//
// It first finds their alignment, which is that offset modulo the record length, from records
// further in. Then it takes the first place with that alignment that holds a valid record.
func (d *detector) findFirstRecord(c *candidate) int64 {
	const (
		minRecords, maxRecords = 2, 12
		goodShare              = 0.8 // of the average score of the aligned records
	)
	data, length := d.Sample.Head, c.stride()
	available := len(data)/length - 1 // at any alignment
	records := min(available, maxRecords, len(c.kept))
	if records < minRecords {
		return 0
	}
	pastLeading := min(available-records, maxLeadingBytes/length) * length
	start, score := c.bestAlignment(data[pastLeading:], records)

	if t := c.scorePrefix(data, length); !t.faulty() && t.score*float64(records) >= goodShare*score {
		return 0 // to skip a good record would be to lose it
	}
	hasBudget := c.newBudget()
	for start > 0 && hasBudget() {
		canGoOn := start+length < maxLeadingBytes && start+clue.FewestRecords*length < len(data)
		if !canGoOn || !c.scorePrefix(data[start:], length).faulty() {
			break
		}
		start += length
	}
	return int64(start)
}

// bestAlignment returns the offset in data, below the record length, from which so many records
// score best, and their score.
func (c *candidate) bestAlignment(data []byte, records int) (best int, bestScore float64) {
	const leadPerRecord = 2 // bits by which an offset must beat the best so far
	length := c.stride()
	scoreAt := func(offset int) float64 { return c.scorePrefix(data[offset:], length).score }
	sumFrom := func(offset int) (sum float64) {
		for i := range records {
			sum += scoreAt(offset + i*length)
		}
		return sum
	}
	// If the file ends with a record, its size gives the answer.
	best = int(c.partialBytes)
	bestScore = sumFrom(best)
	hasBudget := c.newBudget()
	for offset := 0; offset < length && hasBudget(); offset++ {
		if scoreAt(offset) <= 0 && scoreAt(offset+length) <= 0 {
			continue // two bad records spare the scoring of the rest
		}
		if score := sumFrom(offset); score > bestScore+float64(leadPerRecord*records) {
			best = offset
			bestScore = score
		}
	}
	return best, bestScore
}

// reportDoubtfulStart reports leading bytes that were found, if skipping them may lose data or give wrong values.
func (d *detector) reportDoubtfulStart(c *candidate) {
	if c.SkipBytes == d.Given.SkipBytes || !c.isFixed() {
		return
	}
	switch {
	case d.guessesLength(c) && d.Sample.Size < 0:
		d.add(Doubt, topicAmbiguous, "Run mfrec detect on the whole file, uncompressed: its size tells which.",
			"Either %s come before the records, or each record has a field near its start that the copybook lacks.", plural(c.SkipBytes, "byte"))
	case c.isLikeRecordEnds(d.Sample.Head[:c.SkipBytes]):
		mend := fmt.Sprintf("%s To read the records that are whole, give --skip-bytes %d.", mendCut, c.SkipBytes)
		d.add(Doubt, topicCut, mend,
			"The file seems to have lost its start: its first %s are like the end of a record.", plural(c.SkipBytes, "byte"))
	case c.firstRecordIsOdd():
		d.add(Doubt, topicAmbiguous, fmt.Sprintf("If it is no record, give --skip-bytes %d.", c.SkipBytes+int64(c.stride())),
			"The first record may be part of the bytes before the records: it is valid, but unlike the others.")
	case !c.confirmedByNumbers():
		// Text is valid at any offset, and the end of a record of text can pass for a label.
		d.add(Doubt, topicSkip, fmt.Sprintf("If they hold nothing you need, give --skip-bytes %d.", c.SkipBytes),
			"The records seem to start after %s, but no digits or signs confirm it: those may be part of a record.",
			plural(c.SkipBytes, "byte"))
	}
}

// firstRecordIsOdd reports whether the first record alone has binary numbers past their pictures,
// or fits the layout far worse than any of the next.
func (c *candidate) firstRecordIsOdd() bool {
	const (
		maxCompared = 12
		minScore    = 6 // the others must all fit well, for the contrast to mean anything
		contrast    = 3 // and score so many times better
	)
	if len(c.kept) < clue.FewestRecords {
		return false
	}
	first := c.scorePrefix(c.kept[0], c.stride())
	worstOther := math.Inf(1)
	for _, record := range c.kept[1:min(len(c.kept), maxCompared)] {
		worstOther = min(worstOther, c.scorePrefix(record, c.stride()).score)
	}
	hasAllOversize := first.oversize > 0 && first.oversize == c.total.oversize
	fitsFarWorse := first.valid == 0 && worstOther >= minScore && contrast*first.score < worstOther
	return hasAllOversize || fitsFarWorse
}

// isLikeRecordEnds reports whether some bytes resemble the ends of the records about as much as
// those resemble each other. A label or a banner does not.
func (c *candidate) isLikeRecordEnds(data []byte) bool {
	const (
		maxCompared        = 12
		minPointsPerRecord = 2 // one edge; padding alone resembles any other

		minResemblance clue.Percent = 60
	)
	start := c.stride() - len(data)
	if start <= 0 || start >= c.shortest {
		return false
	}
	pairs := min(len(c.kept)-1, maxCompared)
	withData, withNext := 0, 0
	for i := range pairs {
		end := c.kept[i][start:]
		withData += clue.Similarity(end, data)
		withNext += clue.Similarity(end, c.kept[i+1][start:])
	}
	return withData > minPointsPerRecord*pairs && minResemblance.ReachedBy(withData, withNext)
}
