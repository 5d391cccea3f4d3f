package detect

import (
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// This file weighs what a reading explains against what it assumes.
//
// The plain reading, in which the records are as the layout describes them, needs no support: the
// user has said that the copybook is the file's. But with bytes skipped, or another record length,
// almost any copybook can be laid over any file. So the fit has to pay for each such assumption.

// An assumption is something that must be true of a file for a reading to be right.
type assumption struct {
	bits  float64 // of net support that it takes
	words string
}

// assumptions returns those that a candidate makes and the user has not.
func (d *detector) assumptions(c *candidate) (all []assumption) {
	const (
		dropsData   = proofBits // to be wrong is to lose data
		movesFields = 3
	)
	assume := func(bits float64, format string, args ...any) {
		all = append(all, assumption{bits: bits, words: fmt.Sprintf(format, args...)})
	}
	if c.SkipBytes != d.Given.SkipBytes {
		assume(dropsData, "the first %s are no record", plural(c.SkipBytes, "byte"))
	}
	if n := c.SkipTailBytes; n != d.Given.SkipTailBytes && !frame.IsStrayEnding(d.Sample.last(n)) {
		assume(dropsData, "the last %s are no record", plural(n, "byte"))
	}
	if d.guessesLength(c) {
		assume(movesFields, "the records have %d bytes, although the copybook describes %d", c.Length, c.plan.MaxLength)
	}
	if poorShare.ReachedBy(c.longRecords, len(c.kept)) && d.Given.Length == 0 {
		assume(dropsData, "the copybook leaves out the data at the end of the records")
	}
	// Lengths that were searched for are bound to agree, so that support is taken back.
	if len(c.Lengths) > len(d.Given.Lengths) {
		assume(lengthBits+movesFields*float64(c.spareTypeValues()), "the type of each record gives its length")
	}
	// Text may lose its padding, so lengths mean little to a layout of nothing else.
	if !c.isFixed() && !c.fit.lengthsAgree && len(c.kept) > 1 && hasItem(c.layout, isNumber) && !c.isMeasured() {
		assume(movesFields, "the records, which have %s, need not be as long as the copybook describes", c.describeLengths())
	}
	if !c.fit.reachesLastField {
		assume(movesFields, "no record is long enough to have the copybook's last field")
	}
	if d.contradictsPeriod(c) {
		assume(movesFields, "the records have %d bytes, although the data repeats every %d", c.stride(), d.period)
	}
	return all
}

// contradictsPeriod reports whether fixed records have a length at which the bytes do not repeat, or
// one that holds several of their periods.
func (d *detector) contradictsPeriod(c *candidate) bool {
	if !c.isFixed() || d.Given.Length != 0 || !c.hasEnoughRecords() || d.period == 0 || d.period == c.stride() {
		return false
	}
	if size := d.dataSize(c.Reading); c.coversFile() && size > 0 && size%int64(d.period) != 0 {
		return false // the period is that of fields within a record
	}
	return c.stride()%d.period == 0 || clue.RulesOut(d.body(), d.period, c.stride())
}

// reportWeakFit reports a layout that is valid for the file, but may well be another file's.
func (d *detector) reportWeakFit(c *candidate) {
	const shownClashes = 3
	f := d.fitOf(c)
	if f.borneOut(0) {
		return
	}
	d.Fits = false
	if f.refuted() {
		kind := Doubt
		if f.against > f.support && c.hasEnoughRecords() {
			kind = Mismatch
		}
		d.add(kind, topicFields, mendCopybook, "The copybook does not seem to be this file's: %s.",
			strings.Join(f.clashes[:min(len(f.clashes), shownClashes)], "; "))
		return
	}
	var assumed []string
	for _, a := range f.assumptions {
		assumed = append(assumed, a.words)
	}
	d.add(Doubt, topicFields, "If that is so, give the flags in place of --auto. "+mendCopybook,
		"The fields show too little to be sure that the copybook is this file's. It fits only if %s.",
		strings.Join(assumed, ", and "))
}

// canBlameFile reports whether it is the file's fault if a candidate's records do not come out even.
// That takes a layout that fits the records before, or headers that need no layout.
func (d *detector) canBlameFile(c *candidate) bool {
	hasOwnFraming := c.hasLongHeaders() && (!c.hasRDW() || c.hasHalfZeroRDW() && c.hasEnoughRecords())
	return len(d.Layouts) == 0 || hasOwnFraming || d.hasProvenChain(c) || d.fitOf(c).proven()
}

// hasProvenChain reports whether length headers lead so far that they are no accident, however badly
// the layout fits the records between them. To end just where the file does is as good as several links.
func (d *detector) hasProvenChain(c *candidate) bool {
	const convincingChain = 8
	if !c.hasRDW() || !c.hasLongHeaders() || c.longest == 0 {
		return false
	}
	isExact := c.coversFile() && d.Sample.whole() && c.SkipBytes == d.Given.SkipBytes
	isUnbroken := c.framingError == nil || c.framingError.Truncated
	return isExact && c.count >= clue.FewestRecords || isUnbroken && c.count >= convincingChain
}
