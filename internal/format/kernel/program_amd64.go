//go:build !purego

package kernel

import "math"

// opVector is what the assembly needs of an op beyond what the Go twin does.
//
// A number lies in a register with one digit in each lane, the first in lane 0. A separate
// leading sign is a lane too, and counts as the digit 0. PIC S9(3)V99 COMP-3 has:
//
//	lane      0 1 2 3 4 5 6 ... 15
//	holds     d d d d d s            width 5, signLane 5
//	mask      1 1 1 1 1 0 0 ... 0
//	unitsBit  0 0 1 0 0 0 0 ... 0    point 3, fractionLen 3
//	pattern   9 9 9 9 9 F F ... F
//
// A number is "narrow" if it fits the 16 lanes of an X register and has a digit before the point.
// Any other is "wide", and takes two Y registers and a slower handler.
type opVector struct {
	run, parse uintptr // the handlers

	// Zoned: FF in the sign's lane. Packed: the largest value of each nibble.
	pattern xmmRow

	nibbleMask, unitsNibble uint64 // packed: mask and unitsBit, for a big-endian word

	mask        uint32 // numbers: the digits' lanes. Text: the field's bytes in its last block
	unitsBit    uint32 // the lane before the point
	width       uint8  // the lanes up to the last digit
	point       uint8  // the lanes before the point
	fractionLen uint8  // the length of the point and the decimals
	signLane    uint8  // the lane that holds the sign
	signWriter  uint8  // where its tables start in vectors.signs
	maxWhole    uint8  // Parse takes more whole digits than this by the wide path
	unusedBits  uint8  // binary: the bits of a word that the field does not fill
	maySpill    bool   // Parse may store whole registers: later fields overwrite the excess
}

// blockSize is the size of a Y register, and so how much text the assembly takes at a time.
const blockSize = 32

// handlerTable holds the addresses of the routines that do one op each.
type handlerTable struct {
	runEnd, runLiteral, runStop                          uintptr
	runShortText, runLongText                            uintptr
	runShortCell, runLongCell                            uintptr
	runUntrimmed, runTrimBoth                            uintptr
	runUnsigned, runUnsignedScaled                       uintptr
	runZoned, runZonedScaled, runWideZoned               uintptr
	runPacked, runPackedScaled, runWidePacked, runBinary uintptr

	parseEnd, parseLiteral, parseFail    uintptr
	parseString, parseCell               uintptr
	parseZoned, parsePacked, parseBinary uintptr
}

// handlers is filled in by handlers_amd64.s.
var handlers handlerTable

// prepareVector prepares every op for the assembly, and reports whether that can run the program.
func (p *Program) prepareVector() bool {
	// Going backwards, the fields seen so far cover all the bytes from low to high without a gap.
	// Parse writes them later, so a store that spills into them does no harm.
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
		o.maySpill = stored <= high-low
	}
	return hasAVX2 && p.room <= math.MaxInt32 // so that count*room cannot overflow
}

// prepare fills in o.opVector, and returns how many bytes Parse would like to store.
func (o *op) prepare(d *Dialect) (stored uint32) {
	switch o.kind {
	case kindEnd:
		o.run = handlers.runEnd
		o.parse = handlers.parseEnd
	case kindLiteral:
		o.run = handlers.runLiteral
		o.parse = handlers.parseLiteral
	case kindOther:
		o.run = handlers.runStop
		o.parse = handlers.parseFail
	case kindText:
		o.prepareText(d)
		return (o.size + blockSize - 1) &^ (blockSize - 1)
	case kindZoned:
		o.prepareZoned()
		return lanes
	case kindPacked:
		o.preparePacked()
		return wordSize
	case kindBinary:
		o.run = handlers.runBinary
		o.parse = handlers.parseBinary
		o.unusedBits = uint8(64 - 8*o.size)
		o.prepareLanes(lanes, lanes, true)
		return wordSize
	}
	return 0
}

// prepareText picks the handlers of a text field by its trimming, its format and its size.
func (o *op) prepareText(d *Dialect) {
	o.mask = 1<<((o.size-1)%blockSize+1) - 1
	switch {
	case !d.trimRight:
		o.run = handlers.runUntrimmed
	case d.trimLeft:
		o.run = handlers.runTrimBoth
	case d.vectors.quotesCells && o.size <= blockSize:
		o.run = handlers.runShortCell
	case d.vectors.quotesCells:
		o.run = handlers.runLongCell
	case o.size <= blockSize:
		o.run = handlers.runShortText
	default:
		o.run = handlers.runLongText
	}
	o.parse = handlers.parseCell
	if d.json {
		o.parse = handlers.parseString
	}
}

// prepareZoned gives a zoned number the wide handler, and then a quicker one if it is narrow.
func (o *op) prepareZoned() {
	o.run = handlers.runWideZoned
	o.parse = handlers.parseZoned
	o.signLane = o.signAt
	switch {
	case o.separate:
		o.signWriter = writeSeparate * signWriterSize
	case o.signed:
		o.signWriter = writePunched * signWriterSize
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

// preparePacked is prepareZoned for a packed number.
func (o *op) preparePacked() {
	o.run = handlers.runWidePacked
	o.parse = handlers.parsePacked
	o.signLane = o.places
	o.signWriter = writeUnsignedNibble * signWriterSize
	if o.signed {
		o.signWriter = writeNibble * signWriterSize
	}
	if !o.prepareLanes(o.places, o.digits, o.places < lanes) {
		return
	}
	// A pad nibble must be 0 and a digit at most 9. The sign and what follows it may be anything.
	for lane := o.places - o.digits; lane < lanes; lane++ {
		o.pattern[lane] = 9
		if lane >= o.places {
			o.pattern[lane] = 0xF
		}
	}
	o.nibbleMask = ^(math.MaxUint64 >> (4 * o.places))
	o.unitsNibble = 1 << (64 - 4*o.point)
	o.run = o.byScale(handlers.runPacked, handlers.runPackedScaled)
}

// prepareLanes works out where a number's digits lie, and reports whether it is narrow. It takes
// width lanes, of which so many digits may be used. fits says that an X register holds it, sign and all.
func (o *op) prepareLanes(width, digits uint8, fits bool) (narrow bool) {
	o.width = width
	if o.scale > 0 {
		o.fractionLen = 1 + o.scale
	}
	if !fits || o.scale >= width {
		return false
	}
	o.point = width - o.scale
	o.mask = 1<<width - 1
	o.unitsBit = 1 << (o.point - 1)
	o.maxWhole = digits - min(digits, o.scale)
	return true
}

// byScale picks the handler that writes no point if the number has no decimals.
func (o *op) byScale(integer, scaled uintptr) uintptr {
	if o.scale == 0 {
		return integer
	}
	return scaled
}
