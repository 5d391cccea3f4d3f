package detect

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

// This file explains bytes that are left over after the last whole record. They are either a
// trailer, which can be skipped, or part of a record, and then the file was cut short. To take
// the second for the first would lose data in silence, so a trailer must be proved.

// settleEnding reports a framing that does not come out even, and returns c. But if the bytes left
// over are surely no record, it returns a candidate that skips them.
func (d *detector) settleEnding(c *candidate) *candidate {
	left := d.leftOver(c)
	if left == 0 || c.poor() {
		return c
	}
	if skipping := d.trySkippingTrailer(c, left); skipping != nil {
		return skipping
	}
	d.reportEnding(c, left)
	return c
}

// trySkippingTrailer returns a candidate like c that skips the bytes left over, or nil if they may be data.
func (d *detector) trySkippingTrailer(c *candidate, left int64) *candidate {
	if left < 0 || c.SkipTailBytes != 0 || c.count == 0 {
		return nil
	}
	rest := d.Sample.last(left)
	if rest == nil || !c.isTrailer(rest) {
		return nil
	}
	r := c.Reading
	r.SkipTailBytes = d.trailerSize(c, left)
	skipping := d.try(c.layout, r, wholeSample)
	if skipping == nil || !skipping.coversFile() {
		return nil
	}
	return skipping
}

// leftOver returns how many bytes follow the last record that a candidate can find, or -1 if some
// unknown number do.
func (d *detector) leftOver(c *candidate) int64 {
	if e := c.framingError; e != nil {
		if d.Sample.whole() && (!c.isFixed() || e.Truncated) {
			return d.Sample.Size - c.SkipTailBytes - e.Offset
		}
		return -1
	}

	// The head of the sample comes out even. The file's size or its tail may still show bytes left over.
	if c.isFixed() && !d.Sample.whole() && d.Sample.Size > 0 {
		left := d.dataSize(c.Reading) % int64(c.stride())
		// The last record may lack its line end, or have Ctrl-Z after it.
		if c.LineEnd != "" && (left <= 1 || left == int64(c.framing.Length)) {
			return 0
		}
		return left
	}
	// The chain in the tail is that of the blocks, if there are any, and only their standard form is known.
	chainFormIsKnown := !c.blocked || c.RDW == "" && c.Adjust == 0
	if c.hasHalfZeroRDW() && c.SkipTailBytes == 0 && chainFormIsKnown {
		return leftOverAfterChain(d.Sample.Tail, c.rdwForm(), c.Adjust)
	}
	return 0
}

// leftOverAfterChain returns how many bytes follow the last whole record in the tail of a file.
// The tail starts anywhere in a record, so each offset is tried as the start of a chain of headers,
// and the chain that comes closest to the end is believed.
func leftOverAfterChain(tail []byte, form frame.RDWForm, adjust int) (left int64) {
	const (
		minLinks    = 4
		maxChains   = 32
		maxLeftOver = 64 << 10 // a chain that stops further from the end than any record is long is chance
	)
	chains := 0
	for at := 0; at < len(tail) && chains < maxChains; at++ {
		data := tail[at:]
		chain := clue.Follow(form, data, adjust, math.MaxInt)
		if chain.Links < minLinks {
			continue
		}
		chains++
		if chain.End > len(data) {
			chain = clue.Follow(form, data, adjust, chain.Links-1) // the last record is not whole
		}
		rest := int64(len(data) - chain.End)
		if rest == 0 {
			return 0
		}
		if rest < maxLeftOver && (left == 0 || rest < left) {
			left = rest
		}
	}
	return left
}

// isTrailer reports whether the bytes that end a file cannot be the start of one more record.
func (c *candidate) isTrailer(rest []byte) bool {
	const (
		// A record may start with a few bytes of padding, as a small binary number and an RDW do.
		minTrailer     = 4
		maxTextTrailer = 512
	)
	switch {
	case frame.IsStrayEnding(rest):
		return true
	case c.isPadding(rest):
		startsSomeRecord := slices.ContainsFunc(c.kept, func(record []byte) bool { return bytes.HasPrefix(record, rest) })
		return len(rest) >= minTrailer && !startsSomeRecord
	case c.hasRDW():
		lacksHeader := c.hasHalfZeroRDW() && bytes.IndexByte(rest, 0) < 0
		return lacksHeader && len(rest) >= minTrailer && len(rest) <= maxTextTrailer
	case c.isFixed() && len(c.faulty) <= 1: // the faulty one may be the start of the trailer
		hasTextForNumbers := c.scorePrefix(rest, len(rest)).allInvalid() && c.alphabet.Printable(rest)
		return hasTextForNumbers || c.isUnlikeRecords(rest)
	}
	return false
}

// isPadding reports whether data is nothing but blanks, low values or high values.
func (c *candidate) isPadding(data []byte) bool {
	return c.alphabet.Filled(data) == 0 || bytes.Count(data, []byte{0xFF}) == len(data)
}

// reportDoubtfulEnd reports a trailer that was found by its text alone. It may be an unusual record, cut short.
func (d *detector) reportDoubtfulEnd(c *candidate) {
	if c.SkipTailBytes == d.Given.SkipTailBytes || !c.isFixed() || c.confirmedByNumbers() {
		return
	}
	rest := d.Sample.last(c.SkipTailBytes)
	if frame.IsStrayEnding(rest) || c.isPadding(rest) {
		return
	}
	d.add(Doubt, topicSkip, fmt.Sprintf("If they hold nothing you need, give --skip-tail-bytes %d.", c.SkipTailBytes),
		"The last %s seem to be a trailer, but no digits or signs confirm it: they may be part of a record.",
		plural(c.SkipTailBytes, "byte"))
}

// isUnlikeRecords reports whether the records all start much alike, and none at all as rest does.
func (c *candidate) isUnlikeRecords(rest []byte) bool {
	const (
		minRecords    = 10
		minSimilarity = 6 // points between any two neighbors
		contrast      = 3 // which must be so many times the points between rest and any record
	)
	amongRecords := math.MaxInt
	withRest := 0
	for i := 1; i < len(c.kept); i++ {
		previous := c.kept[i-1]
		amongRecords = min(amongRecords, clue.Similarity(previous[:min(len(rest), len(previous))], c.kept[i]))
		withRest = max(withRest, clue.Similarity(c.kept[i], rest))
	}
	return len(c.kept) >= minRecords && amongRecords >= minSimilarity && contrast*withRest < amongRecords
}

// trailerSize returns the size of a trailer that ends in the bytes left over. If the fixed record
// before those has text in place of all its numbers, it is part of the same trailer.
func (d *detector) trailerSize(c *candidate, left int64) int64 {
	longer := left + int64(c.stride())
	trailer := d.Sample.last(longer)
	if !c.isFixed() || trailer == nil || !c.alphabet.Printable(trailer) {
		return left
	}
	if c.scorePrefix(trailer, c.stride()).allInvalid() {
		return longer
	}
	return left
}

// reportEnding says why bytes are left over.
func (d *detector) reportEnding(c *candidate, left int64) {
	e := c.framingError
	size := d.dataSize(c.Reading)
	blamesFile := d.canBlameFile(c)
	const mendEither = "Check that the copybook is this file's. If it is, compare the file's size with the sender's."
	switch {
	case e != nil && !e.Truncated && !blamesFile:
		d.add(Mismatch, topicFraming, mendCopybook, "Record %d cannot be found: at offset %d, %s.", e.Record, e.Offset, e.Cause)
	case e != nil && !e.Truncated:
		d.add(Damage, topicFraming, clue.MendBinary, "Record %d cannot be found: at offset %d, %s.", e.Record, e.Offset, e.Cause)
	case c.count == 0:
		d.add(Mismatch, topicLength, mendEither, "There is not one whole record: %s.", e.Cause)
	case c.isFixed() && !blamesFile:
		d.add(Mismatch, topicLength, mendEither,
			"The file's %d bytes are not a whole number of %d-byte records: %d are left over.", size, c.stride(), left)
	case !blamesFile:
		d.add(Mismatch, topicLength, mendEither, "The file's last %s are not a whole record.", plural(left, "byte"))
	case c.isFixed():
		mend := mendCut + fmt.Sprintf(" If those bytes are a trailer and no record, add --skip-tail-bytes %d.",
			left+c.SkipTailBytes)
		d.add(Damage, topicCut, mend, "The file is cut short: after %s of %d bytes it ends %s into the next.",
			plural(size/int64(c.stride()), "whole record"), c.stride(), plural(left, "byte"))
	case e != nil && c.framing.Format != frame.Text:
		d.add(Damage, topicCut, mendCut, "The file is cut short: at record %d, %s.", e.Record, e.Cause)
	default:
		d.add(Damage, topicCut, mendCut, "The file is cut short: its last %s are not a whole record or block.",
			plural(left, "byte"))
	}
}
