package detect

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"hash/maphash"
	"slices"
	"strconv"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// This file tries the flags that change the layout itself: --db2 and --prefix. Each takes a whole
// detection of its own, so they are tried only where the copybook does not fit as it stands.

// tryArrangements replaces the report with that of a rearranged layout, if one fits better.
func (d *detector) tryArrangements() {
	fitsAsItStands := d.best != nil && d.Sure() && len(d.fitOf(d.best).assumptions) == 0
	if d.Rearrange == nil || fitsAsItStands {
		return
	}
	if !d.tryDb2() && d.best != nil {
		d.tryPrefixes()
	}
}

// rearranged runs a detection with one more flag for the copybook. It returns nil unless the
// records are then just as the layout describes them.
func (d *detector) rearranged(flag Flag) *detector {
	other := *d
	other.Report = Report{Reading: d.Given}
	other.Layouts = nil
	other.best = nil
	for _, layout := range d.Layouts {
		changed, err := d.Rearrange(layout.Dialect, flag)
		if err != nil {
			break
		}
		other.Layouts = append(other.Layouts, changed)
	}
	if len(other.Layouts) == 0 {
		return nil
	}
	other.detectWithLayout()
	if !other.Fits || len(other.fitOf(other.best).assumptions) > 0 || slices.ContainsFunc(other.Findings, Finding.blamesInput) {
		return nil
	}
	other.Layout = other.best.layout
	return &other
}

// tryDb2 tries the ways in which Db2's utilities write the rows of a DCLGEN, and reports whether one fits.
// Any other copybook refuses the flag.
func (d *detector) tryDb2() bool {
	var chosen *detector
	seed := maphash.MakeSeed()
	for _, utility := range []string{"unload", "unload-nopad", "dsntiaul"} {
		other := d.rearranged(Flag{Name: "db2", Value: utility})
		switch {
		case other == nil:
		case chosen == nil:
			chosen = other
			chosen.Reading.Db2 = utility
			chosen.add(Evidence, topicFields, "", "The rows have the null bytes and lengths that --db2 %s describes.", utility)
		case !slices.Equal(chosen.best.hashRecords(seed), other.best.hashRecords(seed)):
			chosen.add(Doubt, topicAmbiguous, "Find out which utility wrote the file.",
				"The file reads as well with --db2 %s as with --db2 %s, and the values differ: %s.",
				chosen.Reading.Db2, utility, firstDifference(chosen.best, other.best))
		}
	}
	if chosen != nil {
		d.Report = chosen.Report
	}
	return chosen != nil
}

// tryPrefixes looks for some bytes before every record.
func (d *detector) tryPrefixes() {
	for _, size := range d.best.likelyPrefixes() {
		set := d.best.set()
		other := d.rearranged(Flag{Name: "prefix", Value: strconv.Itoa(size / set.Unit())})
		if other == nil {
			continue
		}
		c := other.best
		// The size was chosen to make the lengths agree, so the fields alone must prove it.
		if !c.fit.borneOut(lengthBits+proofBits) || d.Sure() && c.fit.net()-lengthBits <= d.fitOf(d.best).net() {
			continue
		}
		other.Reading.Prefix = size / set.Unit()
		if c.mayStartInPrefix(size) {
			d.add(Doubt, topicShift, "If they are a prefix, give "+CommandLine(other.Reading.Flags(d.Given))+".",
				"The fields fit after the first %s of each record. Those may be a prefix, or else the first field was "+
					"widened or moved, which would make its values wrong.", amount(set, size))
			return
		}
		other.add(Note, topicSkip, "Make sure that they hold nothing you need; --prefix BOOK gives them fields.",
			"Each record starts with %s of something else, such as %s.",

			amount(set, size), clue.Show(set.InFile(c.kept[0][:min(size, len(c.kept[0]))])))
		d.Report = other.Report
		return
	}
}

// likelyPrefixes returns the sizes of prefix that leave most records just as long as the layout
// says, the likeliest first.
func (c *candidate) likelyPrefixes() (sizes []int) {
	const maxPrefix, maxRecords, maxTried = 256, 16, 2
	records := c.kept[:min(len(c.kept), maxRecords)]
	lengths := append(viewLengths(c.plan), c.plan.MaxLength)
	var agreeing [maxPrefix + 1]int
	hasBudget := c.newBudget()
	for size := c.plan.Unit(); size <= maxPrefix && hasBudget(); size += c.plan.Unit() {
		for _, data := range records {
			if size >= len(data) {
				continue
			}
			t := c.scorePrefix(data[size:], len(data))
			if !t.faulty() && (c.record.Length() == len(data)-size || slices.Contains(lengths, len(data)-size)) {
				agreeing[size]++
			}
		}
		mostAgree := agreeing[size] >= clue.FewestRecords && clue.Half.ReachedBy(agreeing[size], len(records))
		if mostAgree && c.fitsAfter(records, size) {
			sizes = append(sizes, size)
		}
	}
	slices.SortStableFunc(sizes, func(a, b int) int { return cmp.Compare(agreeing[b], agreeing[a]) })
	return sizes[:min(len(sizes), maxTried)]
}

// fitsAfter reports whether the layout fits some records without their first bytes. It spares most
// files a whole detection.
func (c *candidate) fitsAfter(records [][]byte, size int) bool {
	var rests [][]byte
	for _, data := range records {
		rests = append(rests, data[min(size, len(data)):])
	}
	return c.measureFit(rests).proven()
}

// mayStartInPrefix reports whether the bytes that are taken for a prefix could be the first field,
// or the start of it. The data cannot then tell a prefix from a copybook that is out of date.
func (c *candidate) mayStartInPrefix(size int) bool {
	const maxRecords = 100
	possible, records := 0, 0
	for r := range c.records(maxRecords) {
		for cell := range r.Values() {
			data := r.Data()
			if cell.Offset+cell.Size > len(data) || cell.Size == 0 {
				break
			}
			shown := c.witness(cell.Node, data, 0, cell.Size)
			isRuledOut := shown == invalidNumber || shown == controlInText || shown == textInNumber
			isPackedDigits := cell.Node.Item.Kind == copybook.Packed &&
				!bytes.ContainsAny(hex.AppendEncode(nil, data[:size]), "abcdef")
			if !isRuledOut || isPackedDigits {
				possible++
			}
			records++
			break // the other fields are where they are either way
		}
	}
	return clue.Half.ReachedBy(possible, records)
}
