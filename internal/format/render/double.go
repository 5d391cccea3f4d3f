package render

import (
	"bytes"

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

// isShortNumber reports whether a field's leading bytes show it to be a number of at most 15
// digits. Most values of long fields are, and this spares decoding them.
func isShortNumber(f *field.Fast, stored []byte) bool {
	var leading []byte
	mask := byte(0xFF)
	switch {
	case f.Kind == field.FastPacked:
		const shortBytes = (doubleDigits + 1) / 2 // with the sign
		leading = stored[:max(len(stored)-shortBytes, 0)]
	case f.Kind == field.FastZoned && f.SignAt() > 0, f.Kind == field.FastZoned && !f.Signed:
		leading = stored[:max(len(stored)-doubleDigits, 0)]
		mask = 0x0F // the digit, without its zone
	case f.Kind == field.FastBinary && len(stored) == 8 && !f.LittleEndian:
		// Six bytes hold less than 10^15. The others then only repeat the sign.
		return stored[0] == stored[1] && (stored[0] == 0 || stored[0] == 0xFF && f.Signed)
	default:
		return false
	}
	for _, b := range leading {
		if b&mask != 0 {
			return false
		}
	}
	return true
}
