package detect

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

// reportMismatch reports what is wrong between the layout and the records that have been found.
func (d *detector) reportMismatch(c *candidate) {
	if len(c.kept) == 0 || d.reportLineEndsInRecords(c) {
		return
	}
	layoutIsSuspect := c.poor() || clue.Half.ExceededBy(c.longRecords, len(c.kept)) || d.guessesLength(c)
	if layoutIsSuspect && d.reportShift(c) {
		return
	}
	if !d.reportWrongLayout(c) {
		d.reportBadRecords(c)
	}
	if c.longRecords > 0 {
		d.add(Note, topicLength, "Ask whether there is a newer copybook. Those bytes are left out, unless you add --lossless.",
			"There is data past the end of the layout in %d of %s.", c.longRecords, plural(len(c.kept), "record"))
	}
}

// reportWrongLayout reports signs that the copybook is not the file's, and whether there are any.
func (d *detector) reportWrongLayout(c *candidate) bool {
	const (
		// Where valid numbers outnumber faults this much, the layout is right and a field holds bad data.
		validPerFault = 3
		// Text has hardly any control characters, and packed and binary numbers have many.
		maxControlShare clue.Percent = 20
	)
	total := c.total
	bytesInLayout := max(total.filledBytes-total.extraBytes, 0)
	switch {
	case c.poor() && clue.Half.ReachedBy(total.short, len(c.faulty)):
		d.add(Mismatch, topicLength, mendCopybook+" If records may end early, --short null reads them.",
			"The records are too short for the copybook (%d of %d sampled): they have %s, and it describes %d.",
			total.short, len(c.kept), c.describeLengths(), c.plan.MaxLength)
	case c.poor() && (total.valid < validPerFault*total.invalid || !c.coversFile()):
		d.add(Mismatch, topicFields, mendCopybook,
			"The copybook does not fit the file, however it is read. At best, %s", c.describeFaults())
	case total.valid == 0 && maxControlShare.ExceededBy(total.controlBytes, bytesInLayout):
		d.add(Mismatch, topicFields, mendCopybook,
			"The text fields do not hold text: %d%% of their bytes are control characters.",
			100*total.controlBytes/max(bytesInLayout, total.controlBytes))
	case d.guessesLength(c) && c.mayHideRecords():
		d.add(Doubt, topicLength,
			fmt.Sprintf("If the copybook describes just the start of each record, give --lrecl %d.", c.Length),
			"The data repeats every %d bytes, and the copybook describes only %d. The rest may be other records, which would be lost.",
			c.Length, c.plan.MaxLength)
	default:
		return false
	}
	return true
}

// reportBadRecords notes the faulty records of a file that the layout fits. If they are the
// majority, a field that is out of place explains them as well as bad data does, so that is a doubt.
func (d *detector) reportBadRecords(c *candidate) {
	onlyFaulty := func(i int) bool { return c.hasEnoughRecords() && slices.Equal(c.faulty, []int{i}) }
	switch {
	case clue.Half.ExceededBy(len(c.faulty), len(c.kept)):
		d.add(Doubt, topicFaults,
			mendCopybook+" If it is this one, give the flags in place of --auto; --on-error null goes on past the faults.",
			"Either the copybook is not quite this file's, or most records hold bad data: %s", c.describeFaults())
	case onlyFaulty(0):
		d.add(Note, topicFaults, "If it is a header, name its 01 level with --header, or leave it out with --drop-first 1.",
			"Only the first record is invalid.")
	case onlyFaulty(c.count-1) && c.reachesEnd:
		d.add(Note, topicFaults, "If it is a trailer, name its 01 level with --trailer, or leave it out with --drop-last 1.",
			"Only the last record is invalid.")
	case len(c.faulty) > 0:
		d.add(Note, topicFaults, "mfrec check lists every fault; --on-error null or skip goes on past them.",
			"In the sample, %s", c.describeFaults())
	}
}

// reportLineEndsInRecords reports records with length headers that all have a line end past the layout.
func (d *detector) reportLineEndsInRecords(c *candidate) bool {
	if !c.hasRDW() || c.longRecords < max(len(c.kept), clue.FewestRecords) {
		return false
	}
	for _, end := range frame.LineEnds {
		lacksEnd := func(record []byte) bool { return !bytes.HasSuffix(record, end.Bytes) }
		if !slices.ContainsFunc(c.kept, lacksEnd) {
			d.add(Damage, topicLineEnds, clue.MendBinary,
				"A line end (%s) was inserted after every record, although each has a length header.", end.Description)
			return true
		}
	}
	return false
}

// describeFaults names the fields that are most often at fault, and the first cause.
func (c *candidate) describeFaults() string {
	faultsByField := map[string]int{}
	var example string
	for _, i := range c.faulty[:min(len(c.faulty), maxExamined)] {
		c.scoreRecord(c.kept[i], i == 0, c.isLast(i)) // to have the record's faults noted again
		for _, fault := range c.record.Faults() {
			if fault.Node != nil && !errors.Is(fault.Err, plan.ErrShort) {
				faultsByField[fault.Node.Item.Name]++
			}
			if example != "" {
				continue
			}
			described := c.record.Describe(fault)
			example = fmt.Sprintf("record %d", c.number(i))
			if described.Field != "" {
				example += ", field " + described.Field
			}
			example += ": " + described.Cause
		}
	}
	text := fmt.Sprintf("there are faults in %d of %s", len(c.faulty), plural(len(c.kept), "record"))
	if len(faultsByField) > 0 {
		names := slices.SortedFunc(maps.Keys(faultsByField), func(a, b string) int {
			return cmp.Or(faultsByField[b]-faultsByField[a], cmp.Compare(a, b))
		})
		text += " (" + list(names, "and") + ")"
	}
	return text + ". The first is in " + example + "."
}
