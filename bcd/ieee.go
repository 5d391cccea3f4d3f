package bcd

import (
	"encoding/binary"
	"slices"

	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// An IEEE 754 decimal is a sign bit, a combination field and a tail of ten bits for each three
// digits. The combination field holds the biased exponent and a "lead" of up to four bits, which
// is the first digit in DPD, and the top of the binary coefficient in BID.
const (
	signBit       = 0x80
	specialBits   = 0x7C // of the first byte
	infinityBits  = 0x78
	notANumberBit = 0x04
)

func (f Float) binary() bool { return f >= BID32 }

// ieeeWidths returns the bits in the tail, and those in the exponent after its first two.
func (f Float) ieeeWidths() (tail, rest int) {
	tail = f.Digits() / 3 * 10
	return tail, 8*f.Size() - 6 - tail
}

func (f Float) loadIEEE(src []byte) (parts, error) {
	var buf [16]byte
	if f.binary() {
		src = buf[:copy(buf[:], src)]
		slices.Reverse(src)
	}
	p := parts{negative: src[0]&signBit != 0}
	switch src[0] & specialBits {
	case infinityBits:
		p.class = infinite
		return p, nil
	case infinityBits | notANumberBit:
		p.class = notANumber
		return p, nil
	}
	tail, rest := f.ieeeWidths()
	biased, lead := f.splitCombination(bitsAt(src, tail, 5+rest), rest)
	p.exponent = int(biased) + floatShapes[f].minExponent
	if !f.binary() {
		p.coefficient = dpd().loadDeclets(nibbles.Digits{Lo: lead}, src, tail/10)
		return p, nil
	}
	hi, lo := uint64(0), nibbles.Word(src[max(len(src)-8, 0):])
	if tail > 64 {
		hi = lead<<(tail-64) | binary.BigEndian.Uint64(src)&(1<<(tail-64)-1)
	} else {
		lo = lead<<tail | lo&(1<<tail-1)
	}
	if p.coefficient = nibbles.FromUint128(hi, lo); p.coefficient.Len() > f.Digits() {
		return p, ErrDigit // no machine writes this, so the bytes are something else
	}
	return p, nil
}

// splitCombination takes a combination field apart. It starts 11 when the lead is 8 or 9, of
// which only the last bit is then stored.
func (f Float) splitCombination(field uint64, rest int) (biased, lead uint64) {
	leadBits, large := 3, uint64(0)
	if field>>(rest+3) == 3 {
		field, leadBits, large = field&(1<<(rest+3)-1), 1, 8
	}
	if f.binary() {
		return field >> leadBits, large | field&(1<<leadBits-1)
	}
	return field>>(rest+leadBits)<<rest | field&(1<<rest-1), large | field>>rest&(1<<leadBits-1)
}

func (f Float) joinCombination(biased, lead uint64, rest int) uint64 {
	leadBits, large := 3, uint64(0)
	if lead >= 8 {
		lead, leadBits, large = lead&1, 1, 3<<(rest+3)
	}
	if f.binary() {
		return large | biased<<leadBits | lead
	}
	return large | biased>>rest<<(rest+leadBits) | lead<<rest | biased&(1<<rest-1)
}

func (f Float) storeIEEE(dst []byte, p parts) {
	clear(dst)
	switch p.class {
	case infinite:
		dst[0] = infinityBits
	case notANumber:
		dst[0] = infinityBits | notANumberBit
	default:
		tail, rest := f.ieeeWidths()
		lead := f.storeTail(dst, p.coefficient, tail)
		setBits(dst, tail, f.joinCombination(uint64(p.exponent-floatShapes[f].minExponent), lead, rest))
	}
	if p.negative {
		dst[0] |= signBit
	}
	if f.binary() {
		slices.Reverse(dst)
	}
}

func (f Float) storeTail(dst []byte, coefficient nibbles.Digits, tail int) (lead uint64) {
	if !f.binary() {
		return dpd().storeDeclets(dst, coefficient, tail/10)
	}
	d, _ := coefficient.Decimal(false, 0) // 34 digits always fit
	hi, lo := d.Uint128()
	if tail > 64 {
		nibbles.Digits{Mid: hi & (1<<(tail-64) - 1), Lo: lo}.Store(dst)
		return hi >> (tail - 64)
	}
	nibbles.PutWord(dst, lo&(1<<tail-1))
	return lo >> tail
}
