package bcd

import (
	"encoding/binary"
	"slices"

	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// An IEEE 754 decimal is a sign bit, a combination field and a tail.
//
// The tail has ten bits for every three digits of the coefficient. In the DPD encoding those are
// declets, and in the BID encoding they are the low bits of one binary integer. What is left of
// the coefficient is called the lead here. It is a number from 0 to 9: the first digit in DPD, and
// the top bits of the integer in BID.
//
// The combination field holds the lead and the exponent, less its minimum. The exponent's first
// two bits, ee, are never 11, and its other bits are called the continuation. So a field that
// starts with 11 can mean that the lead is 8 or 9, of which only the last bit needs storing:
//
//	               DPD                       BID
//	lead 0 to 7    ee LLL continuation       ee continuation LLL
//	lead 8 or 9    11 ee L continuation      11 ee continuation L
//	infinity       11110                     11110
//	NaN            11111                     11111
const (
	// These are bits of the first byte.
	signBit        = 0x80
	specialMask    = 0x7C
	infinityBits   = 0x78
	notANumberBits = 0x7C

	combinationHead = 5    // the bits of the combination field besides the continuation
	largeLeadMark   = 0b11 // how the combination field starts if the lead is 8 or 9
	smallLeadBits   = 3
	largeLeadBits   = 1

	maxIEEESize = 16
)

// isBID reports whether an IEEE format has a binary coefficient. Those are also little-endian.
func (f Float) isBID() bool { return f >= BID32 }

// ieeeWidths returns the number of bits in the tail and in the exponent's continuation.
func (f Float) ieeeWidths() (tail, continuation int) {
	tail = f.Digits() / decletDigits * decletBits
	return tail, 8*f.Size() - 1 - combinationHead - tail
}

// lowBits returns the lowest n bits of v.
func lowBits(v uint64, n int) uint64 { return v & (1<<n - 1) }

func (f Float) loadIEEE(src []byte) (parts, error) {
	var bigEndian [maxIEEESize]byte
	if f.isBID() {
		n := copy(bigEndian[:], src)
		src = bigEndian[:n]
		slices.Reverse(src)
	}
	p := parts{negative: src[0]&signBit != 0}
	switch src[0] & specialMask {
	case infinityBits:
		p.class = infinite
		return p, nil
	case notANumberBits:
		p.class = notANumber
		return p, nil
	}
	tail, continuation := f.ieeeWidths()
	combination := bitsAt(src, tail, combinationHead+continuation)
	exponent, lead := f.splitCombination(combination, continuation)
	p.exponent = int(exponent) + floatShapes[f].minExponent
	if !f.isBID() {
		p.coefficient = dpd().loadDeclets(nibbles.Digits{Lo: lead}, src, tail/decletBits)
		return p, nil
	}

	// The coefficient is the lead followed by the tail. Only BID128's needs more than 64 bits.
	var hi uint64
	lo := nibbles.Word(src[max(len(src)-8, 0):])
	if tail > 64 {
		hi = lead<<(tail-64) | lowBits(binary.BigEndian.Uint64(src), tail-64)
	} else {
		lo = lead<<tail | lowBits(lo, tail)
	}
	p.coefficient = nibbles.FromUint128(hi, lo)
	if p.coefficient.Len() > f.Digits() {
		return p, ErrDigit // no machine writes this, so the bytes are something else
	}
	return p, nil
}

// splitCombination takes apart a combination field whose continuation has that many bits.
func (f Float) splitCombination(field uint64, continuation int) (exponent, lead uint64) {
	leadBits := smallLeadBits
	markAt := continuation + smallLeadBits
	if field>>markAt == largeLeadMark {
		field = lowBits(field, markAt)
		leadBits = largeLeadBits
		lead = 8
	}
	if f.isBID() {
		return field >> leadBits, lead | lowBits(field, leadBits)
	}
	head := field >> continuation // ee and the lead
	exponent = head>>leadBits<<continuation | lowBits(field, continuation)
	return exponent, lead | lowBits(head, leadBits)
}

// joinCombination is the inverse of splitCombination.
func (f Float) joinCombination(exponent, lead uint64, continuation int) uint64 {
	var mark uint64
	leadBits := smallLeadBits
	if lead >= 8 {
		mark = largeLeadMark << (continuation + smallLeadBits)
		leadBits = largeLeadBits
		lead &= 1
	}
	if f.isBID() {
		return mark | exponent<<leadBits | lead
	}
	head := exponent>>continuation<<leadBits | lead // ee and the lead
	return mark | head<<continuation | lowBits(exponent, continuation)
}

func (f Float) storeIEEE(dst []byte, p parts) {
	clear(dst)
	switch p.class {
	case infinite:
		dst[0] = infinityBits
	case notANumber:
		dst[0] = notANumberBits
	default:
		tail, continuation := f.ieeeWidths()
		lead := f.storeTail(dst, p.coefficient, tail)
		exponent := uint64(p.exponent - floatShapes[f].minExponent)
		setBits(dst, tail, f.joinCombination(exponent, lead, continuation))
	}
	if p.negative {
		dst[0] |= signBit
	}
	if f.isBID() {
		slices.Reverse(dst)
	}
}

// storeTail writes the coefficient's tail, which has that many bits, at the end of dst in
// big-endian order. It returns the lead.
func (f Float) storeTail(dst []byte, coefficient nibbles.Digits, tail int) (lead uint64) {
	if !f.isBID() {
		return dpd().storeDeclets(dst, coefficient, tail/decletBits)
	}
	d, _ := coefficient.Decimal(false, 0) // 34 digits always fit
	hi, lo := d.Uint128()
	if tail > 64 {
		binary.BigEndian.PutUint64(dst, lowBits(hi, tail-64))
		binary.BigEndian.PutUint64(dst[8:], lo)
		return hi >> (tail - 64)
	}
	nibbles.PutWord(dst, lowBits(lo, tail))
	return lo >> tail
}
