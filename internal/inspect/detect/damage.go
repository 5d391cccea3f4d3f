package detect

import (
	"bytes"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// This file finds damage that a transfer did all through a file.
//
// Damage is proved by undoing it: if the sample reads well only after that, it happened. What is
// undone is never offered as data, since the undoing is a guess wherever bytes were lost.

// reportTransferDamage reports the first kind of damage that it finds, and whether there is one.
func (d *detector) reportTransferDamage(c *candidate) bool {
	if d.badness(c) > 0 && (d.reportUTF8(c) || d.reportConvertedLineEnds(c) || d.reportInsertedLineEnds(c)) {
		return true
	}
	// These two may leave every field valid.
	return d.reportFoldedLines(c) || d.reportTextMode(c)
}

// tolerableBadness is the badness below which a file counts as reading well.
const tolerableBadness = 0.25

// badness measures how badly a candidate reads the file. It is the share of records that are
// faulty or too long, plus 1 for bytes left over or for flags that may just paper over damage.
func (d *detector) badness(c *candidate) float64 {
	badness := float64(len(c.faulty)+c.longRecords) / float64(max(len(c.kept), 1))
	hasSuspectFlags := d.guessesLength(c) || c.SkipBytes != d.Given.SkipBytes || c.Adjust != d.Given.Adjust
	if !c.coversFile() || hasSuspectFlags {
		badness++
	}
	return badness
}

// bestWithHead searches anew, as if the file started with head. It returns the best candidate, or nil.
func (d *detector) bestWithHead(head []byte, given Reading) *candidate {
	req := d.Request
	req.Sample = d.Sample.withHead(head)
	req.Given = given
	other := newDetector(req)
	best, _ := other.choose(other.search())
	if best != nil {
		other.fitOf(best) // only this detector knows the period of these bytes
	}
	return best
}

// isRepaired reports whether the file reads well once some damage is undone, and at least twice
// as well as it does damaged.
func (d *detector) isRepaired(damaged, undone *candidate) bool {
	if undone == nil || undone.count <= 1 || !undone.fit.borneOut(0) {
		return false
	}
	return d.badness(undone) < min(d.badness(damaged)/2, tolerableBadness)
}

// reportUTF8 reports a conversion to UTF-8, which makes every byte above 7F into two or more.
func (d *detector) reportUTF8(c *candidate) bool {
	narrow, wide, replaced := clue.UndoUTF8(d.Sample.Head)
	if wide == 0 {
		return false
	}
	given := d.Given
	given.CodePage = ""
	undone := d.bestWithHead(narrow, given)
	repaired := d.isRepaired(c, undone)
	allCharacters := isAllCharacters(c.layout)
	const cause = "The file was converted to UTF-8, which made %s longer and moved the fields after them."
	switch {
	case repaired && allCharacters && !undone.ebcdic() && replaced == 0:
		d.add(Damage, topicUTF8,
			"If it has lines, use --recfm text --codepage utf-8 --widths chars. Or transfer it again in binary. "+
				"As every field is text, iconv -f utf-8 -t windows-1252 also undoes it, and fails if it cannot.", cause, plural(wide, "character"))
	case repaired:
		d.add(Damage, topicUTF8, clue.MendUTF8, cause, plural(wide, "byte"))
	case !allCharacters && (replaced > 0 || d.isRepaired(c, d.bestUntranslated(narrow))):
		mend := clue.MendBinary
		if replaced == 0 {
			mend += " If iconv did it, nothing is lost: iconv -f UTF-8 -t IBM037 undoes it, with the page that was named then."
		}
		d.add(Damage, topicUTF8, mend, "The file was converted to UTF-8 as if it were all text. "+
			"That changed the bytes of its packed and binary numbers, and made %d of them longer. No flag undoes it.", wide)
	default:
		return false
	}
	return true
}

// reportConvertedLineEnds reports that every byte 0A was taken for LF, and made into CR LF.
func (d *detector) reportConvertedLineEnds(c *candidate) bool {
	data := d.Sample.Head
	crlf, lf := []byte("\r\n"), []byte("\n")
	places := bytes.Count(data, crlf)
	if places == 0 || places != bytes.Count(data, lf) {
		return false
	}
	if !d.isRepaired(c, d.bestWithHead(bytes.ReplaceAll(data, crlf, lf), d.Given)) {
		return false
	}
	d.add(Damage, topicLineEnds, clue.MendBinary+" In Git, mark it binary in .gitattributes.",
		"Line ends were converted inside the data: a byte 0D was inserted before every byte 0A (%s), which moved all that follows.",
		plural(places, "place"))
	return true
}

// reportInsertedLineEnds reports line ends at a steady distance that is not that of the records.
func (d *detector) reportInsertedLineEnds(c *candidate) bool {
	data := d.Sample.Head
	for _, end := range frame.LineEnds {
		stride, lines := clue.LineSpacing(data, end.Bytes)
		linesAreRecords := stride == c.stride() && !c.poor() && !d.guessesLength(c)
		if lines < clue.FewestRecords || linesAreRecords {
			continue
		}
		var joined []byte
		for line := range slices.Chunk(data, stride) {
			joined = append(joined, bytes.TrimSuffix(line, end.Bytes)...)
		}
		if d.isRepaired(c, d.bestWithHead(joined, d.Given)) {
			d.add(Damage, topicLineEnds, clue.MendBinary,
				"A line end (%s) was inserted after every %d bytes, in the middle of records.",
				end.Description, stride-len(end.Bytes))
			return true
		}
	}
	return false
}

// reportFoldedLines reports text records that were broken into shorter lines of one length.
// Short lines are padded, so no field need be invalid. What shows it is that the joined lines
// have the period of the layout, and not that of the lines.
func (d *detector) reportFoldedLines(c *candidate) bool {
	if c.framing.Format != frame.Text || len(c.kept) < clue.FewestRecords || c.longest >= c.plan.MinLength() {
		return false
	}
	if slices.ContainsFunc(c.kept[:len(c.kept)-1], func(line []byte) bool { return len(line) != c.longest }) {
		return false
	}
	joined := bytes.Join(c.kept, nil)
	period := clue.Period(joined)
	if period == 0 || period%c.plan.MaxLength != 0 || !clue.RulesOut(joined, period, c.longest) {
		return false
	}
	d.add(Damage, topicLineEnds, clue.MendBinary,
		"A line end was inserted after every %s, in the middle of records.", amount(c.set(), c.longest))
	return true
}

// mendTranslated is the advice for a translation from EBCDIC. The tools' tables differ in bytes that
// are valid packed digits, so the data cannot show which was used, and the user has to know.
const mendTranslated = clue.MendBinary + " If it was converted after the transfer, nothing is lost, " +
	"but only the same tool undoes it: dd conv=ebcdic after dd conv=ascii (without cbs=), " +
	"or iconv -f ISO-8859-1 -t IBM037 after iconv, with the pages that were named then."

// reportTextMode reports a transfer in text mode of records that are not all text. It translates
// the sample back to EBCDIC, and looks whether the numbers are then more plausible.
func (d *detector) reportTextMode(c *candidate) bool {
	if !d.mayBeTranslated(c) {
		return false
	}
	original := d.bestUntranslated(d.Sample.Head)
	if original == nil || len(original.kept) == 0 || original.fit.refuted() {
		return false
	}
	kind, verb := Damage, "was"
	if !original.fit.proven() {
		readsWell := original.faultless() && original.fit.borneOut(0)
		if !readsWell && (c.poor() || d.fitOf(c).refuted()) {
			return false // the copybook fits neither way
		}
		kind, verb = Doubt, "may have been"
	}
	cause := "The file " + verb + " transferred in text mode: " +
		"every byte is then translated from EBCDIC to ASCII, those of numbers too. "
	const (
		effect = " A number that still looks valid may have other digits, and no flag undoes this."

		strayOversize = 2 // so many more binary numbers past their pictures may be chance
	)
	linesBreakDown := c.framing.Format == frame.Text && !c.ebcdic() && c.framingError != nil && c.hasEnoughRecords()
	switch {
	case hasBetterPackedNumbers(original, c):
		d.add(kind, topicTextMode, mendTranslated, cause+"The sample has %s, and %d when the translation is reversed."+effect,
			plural(c.total.packed[valid], "valid packed number"), original.total.packed[valid])
	case linesBreakDown:
		d.add(kind, topicTextMode, mendTranslated,
			cause+"In record %d, a number's byte has become a line end."+effect, c.framingError.Record)
	case c.total.oversize > 2*original.total.oversize+strayOversize && !original.poor():
		d.add(kind, topicTextMode, mendTranslated,
			cause+"%s exceed their pictures, and %d do when the translation is reversed."+effect,
			plural(c.total.oversize, "binary number"), original.total.oversize)
	case d.Given.CodePage == "" && readsAsWellUntranslated(c, original) && (c.hasLineEnds() || c.hasLetterSigns()):
		d.add(Doubt, topicTextMode,
			"If it came from a mainframe, transfer it again in binary. If it was written in ASCII, say so with --codepage.",
			"The file is ASCII with the marks of a transfer in text mode, yet the copybook has binary fields. "+
				"Such a transfer changes their values in a way that cannot be seen.")
	default:
		return false
	}
	return true
}

// mayBeTranslated reports whether a translation from EBCDIC is possible, and would do harm.
func (d *detector) mayBeTranslated(c *candidate) bool {
	packedAreIntact := c.total.packed[valid] > 0 && c.total.packed[invalid] == 0
	if c.faultless() && (c.ebcdic() || packedAreIntact) {
		return false
	}
	counts := clue.Count(d.body())
	stillEBCDIC := counts.EBCDIC() > counts.ASCII() && clue.Half.ExceededBy(counts.EBCDIC(), counts.Total())
	return !stillEBCDIC && !isAllCharacters(c.layout)
}

// hasBetterPackedNumbers reports whether reversing the translation makes more packed numbers valid.
// Another view may excuse invalid numbers, so it is the valid ones that are compared.
func hasBetterPackedNumbers(original, c *candidate) bool {
	packed := original.total.packed
	readsWell := !original.poor() || packed[valid] > packed[invalid]
	mayBeChance := c.faultless() && c.total.packed[valid] == 0 && packed[valid] < clue.FewestRecords
	return original.validPackedPerRecord() > c.validPackedPerRecord() && readsWell && !mayBeChance
}

func (c *candidate) validPackedPerRecord() float64 {
	return float64(c.total.packed[valid]) / float64(max(len(c.kept), 1))
}

// readsAsWellUntranslated reports whether no number in an ASCII file speaks against a translation.
func readsAsWellUntranslated(c, original *candidate) bool {
	if c.ebcdic() || c.poor() || original.poor() {
		return false
	}
	return c.total.packed[valid] == 0 && original.total.oversize <= c.total.oversize
}

// hasLetterSigns reports whether zoned numbers end in { or }, as EBCDIC signs do once translated.
func (c *candidate) hasLetterSigns() bool {
	for r := range c.records(maxExamined) {
		for cell := range r.Values() {
			raw, _ := r.Peek(cell)
			if cell.Codec.Item.Kind == copybook.Zoned && bytes.ContainsAny(raw, "{}") && cell.Codec.Check(raw) == nil {
				return true
			}
		}
	}
	return false
}
