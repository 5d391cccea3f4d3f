//go:build !purego

package kernel

import "math"

// opVector is what the assembly needs of an op beyond what the Go twin does.
//
// A number lies in a register with one digit in each lane. A separate leading
// sign is a lane too, and counts as the digit 0.
type opVector struct {
	run, parse uintptr // the handlers

	// Zoned: FF in the sign's lane. Packed: the largest value of each nibble.
	pattern xmmRow

	nibbleMask, unitsNibble uint64 // packed: mask and unitsBit, for a big-endian word

	mask        uint32 // numbers: the digits' lanes. Text: the bytes of its last 32 or fewer
	unitsBit    uint32 // the lane before the point
	width       uint8  // the lanes up to the last digit
	point       uint8  // the lanes before the point
	fractionLen uint8  // the length of the point and the decimals
	signLane    uint8
	signWriter  uint8 // where its tables start in vectors.signs
	maxWhole    uint8 // Parse takes more whole digits than this by the wide path
	unusedBits  uint8 // binary: of a word
	roomy       bool  // Parse may store whole registers: later fields overwrite the excess
}

// handlerTable holds the addresses of the routines that do one op each.
type handlerTable struct {
	runEnd, runLiteral, runStop                          uintptr
	runShortText, runLongText                            uintptr
	runShortCell, runLongCell                            uintptr
	runWholeText, runBareText                            uintptr
	runUnsigned, runUnsignedScaled                       uintptr
	runZoned, runZonedScaled, runWideZoned               uintptr
	runPacked, runPackedScaled, runWidePacked, runBinary uintptr

	parseEnd, parseLiteral, parseFail    uintptr
	parseString, parseCell               uintptr
	parseZoned, parsePacked, parseBinary uintptr
}

// handlers is filled in by handlers_amd64.s.
var handlers handlerTable

func (p *Program) prepareVector() bool {
	// Later fields cover all the bytes from low to high.
	var low, high uint32
	for i := len(p.ops) - 1; i >= 0; i-- {
		o := &p.ops[i]
		stored := o.prepare(p.dialect)
		if o.size == 0 {
			continue
		}
		if end := o.offset + o.size; end != low {
			high = end
		}
		low = o.offset
		o.roomy = stored <= high-low
	}
	return hasAVX2 && p.room < 1<<31
}

// prepare fills in o.opVector, and returns how many bytes Parse would like to store.
func (o *op) prepare(d *Dialect) (stored uint32) {
	switch o.kind {
	case kindEnd:
		o.run, o.parse = handlers.runEnd, handlers.parseEnd
	case kindLiteral:
		o.run, o.parse = handlers.runLiteral, handlers.parseLiteral
	case kindOther:
		o.run, o.parse = handlers.runStop, handlers.parseFail
	case kindText:
		o.prepareText(d)
		return (o.size + 31) &^ 31
	case kindZoned:
		o.prepareZoned()
		return lanes
	case kindPacked:
		o.preparePacked()
		return 8
	case kindBinary:
		o.run, o.parse = handlers.runBinary, handlers.parseBinary
		o.unusedBits = uint8(64 - 8*o.size)
		o.prepareLanes(lanes, lanes, true)
		return 8
	}
	return 0
}

func (o *op) prepareText(d *Dialect) {
	o.mask = 1<<((o.size-1)%32+1) - 1
	switch {
	case d.trim == trimNone:
		o.run = handlers.runWholeText
	case d.trim == trimBoth:
		o.run = handlers.runBareText
	case d.vectors.quotesCells && o.size <= 32:
		o.run = handlers.runShortCell
	case d.vectors.quotesCells:
		o.run = handlers.runLongCell
	case o.size <= 32:
		o.run = handlers.runShortText
	default:
		o.run = handlers.runLongText
	}
	o.parse = handlers.parseCell
	if d.json {
		o.parse = handlers.parseString
	}
}

func (o *op) prepareZoned() {
	o.run, o.parse, o.signLane = handlers.runWideZoned, handlers.parseZoned, o.signAt
	switch {
	case o.separate:
		o.signWriter = writeSeparate * 2 * lanes
	case o.signed:
		o.signWriter = writePunched * 2 * lanes
	}
	if !o.prepareLanes(o.digitsAt+o.places, o.digits, o.size <= lanes) {
		return
	}
	o.pattern[o.signLane] = 0xFF
	if o.signed {
		o.run = o.byScale(handlers.runZoned, handlers.runZonedScaled)
	} else {
		o.run = o.byScale(handlers.runUnsigned, handlers.runUnsignedScaled)
	}
}

func (o *op) preparePacked() {
	o.run, o.parse, o.signLane = handlers.runWidePacked, handlers.parsePacked, o.places
	o.signWriter = writeUnsignedNibble * 2 * lanes
	if o.signed {
		o.signWriter = writeNibble * 2 * lanes
	}
	if !o.prepareLanes(o.places, o.digits, o.places < lanes) {
		return
	}
	for lane := o.places - o.digits; lane < lanes; lane++ {
		o.pattern[lane] = 9
		if lane >= o.places {
			o.pattern[lane] = 0xF
		}
	}
	o.nibbleMask, o.unitsNibble = ^(math.MaxUint64 >> (4 * o.places)), 1<<(64-4*o.point)
	o.run = o.byScale(handlers.runPacked, handlers.runPackedScaled)
}

// prepareLanes reports whether the number is narrow: one short register
// holds it, with a digit before the point.
func (o *op) prepareLanes(width, digits uint8, fits bool) (narrow bool) {
	o.width = width
	if o.scale > 0 {
		o.fractionLen = 1 + o.scale
	}
	if !fits || o.scale >= width {
		return false
	}
	o.point = width - o.scale
	o.mask, o.unitsBit = 1<<width-1, 1<<(o.point-1)
	o.maxWhole = digits - min(digits, o.scale)
	return true
}

func (o *op) byScale(integer, scaled uintptr) uintptr {
	if o.scale == 0 {
		return integer
	}
	return scaled
}
