package render

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/mfrec/mfrec/internal/field"
)

// doubleDigits is how many significant digits always survive in a double. A spreadsheet keeps
// no more than these.
const doubleDigits = 15

// MayBeLong reports whether a field can hold a decimal of more digits than a double keeps.
func MayBeLong(c *field.Codec) bool { return c.Type == field.Decimal && c.Digits > doubleDigits }

// IsLong reports whether a number has more than 15 digits, not counting zeros at either end.
func IsLong(number []byte) bool {
	first, last := 0, len(number)
	for first < last && number[first] <= '0' { // the sign and the point come before 0 in ASCII
		first++
	}
	for first < last && number[last-1] <= '0' {
		last--
	}
	digits := last - first
	if digits == doubleDigits+1 && bytes.IndexByte(number[first:last], '.') >= 0 {
		digits--
	}
	return digits > doubleDigits
}

// DoubleMayRound reports whether a number may come back from a double with other digits. A whole
// number is safe up to 2^53, as most card numbers are.
func DoubleMayRound(c *field.Codec, number []byte) bool {
	const maxWhole = "9007199254740992"
	digits := bytes.TrimPrefix(number, []byte("-"))
	if c.Scale <= 0 && len(digits) == len(maxWhole) && string(digits) <= maxWhole {
		return false
	}
	return IsLong(digits)
}

// leadingBits returns a field's first eight bytes, with the most significant highest. A negative
// binary number is complemented, which gives one less than its magnitude.
func leadingBits(f *field.Fast, stored []byte) uint64 {
	w := binary.BigEndian.Uint64(stored)
	if f.Kind != field.FastBinary {
		return w
	}
	if f.LittleEndian {
		w = bits.ReverseBytes64(w)
	}
	if f.Signed {
		w ^= uint64(int64(w) >> 63)
	}
	return w
}

// highBits returns a mask for a field's leadingBits. A number with none of those bits set has at
// most 15 digits or, if whole is true, is at most 2^53.
// Most values of long fields are such, and this spares decoding them. The mask is 0 if the field
// allows no such test.
func highBits(f field.Fast, whole bool) (mask uint64) {
	const wordBits = 64
	var digitBits, spare int // the bits that a digit takes, and the digits before the last 15
	switch {
	case f.Size < wordBits/8:
		return 0
	case f.Kind == field.FastBinary && f.Size == wordBits/8 && whole:
		return ^uint64(1<<53 - 1)
	case f.Kind == field.FastBinary && f.Size == wordBits/8:
		return ^uint64(1<<49 - 1) // 2^49 is less than 10^15
	case f.Kind == field.FastPacked:
		digitBits, spare = 4, f.Places()-doubleDigits
	case f.Kind == field.FastZoned && (!f.Signed || !f.LeadingSign()):
		digitBits, spare = 8, f.Places()-doubleDigits
	}
	if spare*digitBits > wordBits {
		return 0
	}
	for i := 1; i <= spare; i++ {
		digit := uint64(0x0F)
		if whole && i == spare {
			digit = 0x08 // the 16th digit from the end may be up to 7
		}
		mask |= digit << (wordBits - i*digitBits)
	}
	return mask
}
