package detect

import (
	"bytes"
	"cmp"
	"fmt"
	"hash/maphash"
	"slices"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/inspect/detect/sanity"
	"github.com/mfrec/mfrec/internal/plan"
)

// A candidate must lead another by baseMargin bits, or odds of 64 to 1, to rule it out. Any bias
// in the scores adds up, so it must lead by more for each record in which the two differ.
const (
	baseMargin      = 6
	marginPerRecord = 0.2
)

// choose takes candidates in order of score. It returns the best, scored on the whole sample, and
// its rivals: the others that are about as plausible and give other values.
func (d *detector) choose(candidates []*candidate) (best *candidate, rivals []*candidate) {
	finalists := d.finalists(candidates)
	if len(finalists) == 0 {
		return nil, nil
	}
	best = finalists[0]
	for _, c := range closeRunnersUp(finalists) {
		// Where the scores cannot decide, the candidate that converts with fewer errors wins.
		switch {
		case best.hasMoreErrorsThan(c):
			best = c
			rivals = nil
		case !c.hasMoreErrorsThan(best):
			rivals = append(rivals, c)
		}
	}
	if len(best.kept) < best.count {
		best = d.try(best.layout, best.Reading, wholeSample)
	}
	return best, rivals
}

// finalists scores the leading candidates again on more records, which may tell them apart.
func (d *detector) finalists(candidates []*candidate) (leaders []*candidate) {
	const (
		maxFinalists = 6
		maxDeficit   = 4 * baseMargin // more records may yet make up for this much
		windowFactor = 8
	)
	for _, c := range candidates[:min(len(candidates), maxFinalists)] {
		if c.score >= candidates[0].score-maxDeficit-marginPerRecord*float64(len(c.kept)) {
			leaders = append(leaders, c)
		}
	}
	for i, c := range leaders {
		if len(leaders) > 1 && len(c.kept) < c.count {
			leaders[i] = d.try(c.layout, c.Reading, windowFactor*d.searchWindow())
		}
	}
	sortByScore(leaders)
	return leaders
}

// closeRunnersUp returns the finalists that are within the margin of the first. It leaves out any
// that gives the same values as a better one, since the choice between those does not matter.
func closeRunnersUp(finalists []*candidate) (runnersUp []*candidate) {
	if len(finalists) < 2 {
		return nil
	}
	seed := maphash.MakeSeed()
	leader := finalists[0]
	leaderHashes := leader.hashRecords(seed)
	seen := [][]uint64{leaderHashes}
	for _, c := range finalists[1:] {
		hashes := c.hashRecords(seed)
		margin := baseMargin + marginPerRecord*float64(countDifferences(leaderHashes, hashes))
		isRepeat := slices.ContainsFunc(seen, func(other []uint64) bool { return slices.Equal(other, hashes) })
		if c.score < leader.score-margin || isRepeat {
			continue
		}
		seen = append(seen, hashes)
		runnersUp = append(runnersUp, c)
	}
	return runnersUp
}

func countDifferences(a, b []uint64) (n int) {
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			n++
		}
	}
	return n
}

// hasMoreErrorsThan reports whether a conversion would complain of more under c than under other.
func (c *candidate) hasMoreErrorsThan(other *candidate) bool {
	if c.coversFile() != other.coversFile() {
		return !c.coversFile() && len(c.faulty) >= len(other.faulty)
	}
	return len(c.faulty) > len(other.faulty)
}

// hashRecords returns a hash of the values of each kept record. Floats count as their bytes,
// since their format is chosen later.
func (c *candidate) hashRecords(seed maphash.Seed) (hashes []uint64) {
	const separator = 0xFF // never part of UTF-8
	var text []byte
	for r := range c.records(len(c.kept)) {
		text = text[:0]
		for cell := range r.Values() {
			if cell.Codec.Type == field.Float {
				raw, _ := r.Peek(cell)
				text = append(text, raw...)
			} else {
				text, _ = r.Append(text, cell)
			}
			text = append(text, separator)
		}
		hashes = append(hashes, maphash.Bytes(seed, text))
	}
	return hashes
}

// reportRivals tells the user of the first rivals, each with a value that would settle the matter.
func (d *detector) reportRivals(best *candidate, rivals []*candidate) {
	const maxReported = 2
	for _, rival := range rivals[:min(len(rivals), maxReported)] {
		d.add(Doubt, topicAmbiguous, "Find out which value is right, and give those flags.",
			"The file reads as well with %s as with %s, and the values differ: %s.",
			d.distinguishingFlags(best, rival), d.distinguishingFlags(rival, best), firstDifference(best, rival))
	}
}

// firstDifference describes the first field to which two candidates give different values.
func firstDifference(a, b *candidate) string {
	for i := range min(len(a.kept), len(b.kept)) {
		names, valuesA := showValues(a.load(i))
		_, valuesB := showValues(b.load(i))
		for j := range min(len(valuesA), len(valuesB)) {
			if valuesA[j] != valuesB[j] {
				return fmt.Sprintf("in record %d, %s is %s or %s", a.number(i), names[j], valuesA[j], valuesB[j])
			}
		}
	}
	return fmt.Sprintf("they find %d or %d records", a.count, b.count)
}

// showValues returns the names and the values of a record's fields, for a message.
func showValues(r *plan.Record) (names, values []string) {
	for cell := range r.Values() {
		text, ok := r.Append(nil, cell)
		value := string(text)
		if !ok {
			value = "null"
		} else if cell.Codec.Type == field.Text {
			value = fmt.Sprintf("%.40q", text)
		}
		names = append(names, cell.Node.Path(cell.Slot))
		values = append(values, value)
	}
	return names, values
}

// distinguishingFlags spells the flags that select c rather than other, defaults included.
func (d *detector) distinguishingFlags(c, other *candidate) string {
	showLength := c.isFixed() && other.isFixed() && c.Length+other.Length > 0
	flags := d.withDefaults(c, showLength).Flags(d.withDefaults(other, showLength))
	return cmp.Or(CommandLine(flags), "no more flags")
}

// withDefaults returns a candidate's reading with its defaults spelled out.
func (d *detector) withDefaults(c *candidate, showLength bool) Reading {
	r := c.Reading
	r.Format = c.framing.Format
	r.Dialect = c.layout.Dialect
	r.CodePage = cmp.Or(d.provisionalPage(c), clue.EBCDICPage)
	if showLength {
		r.Length = c.framing.Length
	}
	if c.hasRDW() {
		r.RDW = c.rdwForm().Name
	}
	if hasVariableTable(c.layout) {
		r.ODO = odoSlide
		if c.plan.Options.FixedODO {
			r.ODO = odoFixed
		}
	}
	return r
}

// reportSanityAlarm doubts a reading that a conversion would refuse at its first records.
func (d *detector) reportSanityAlarm(c *candidate) {
	start := sanity.Start{
		Plan:    c.plan,
		Framing: c.framing,
		Batch:   new(frame.Batch),
		Head:    d.Sample.from(c.SkipBytes),
		Size:    max(d.dataSize(c.Reading), -1),
	}
	if start.Size >= 0 {
		start.Head = start.Head[:min(start.Size, int64(len(start.Head)))]
	}
	if err := frame.NewReader(bytes.NewReader(d.Sample.Head), c.framing).Next(start.Batch); err != nil {
		return
	}
	if err := start.Batch.Load(); err != nil {
		return
	}
	if alarm := sanity.Check(start); alarm != nil && alarm.Certain {
		d.add(Doubt, topicAmbiguous, "If so, "+alarm.Mend+".", "It looks as if %s.", alarm.Cause)
	}
}
