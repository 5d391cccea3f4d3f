// Package zoned reads and writes zoned decimal numbers: COBOL's USAGE DISPLAY, as in PIC S9(5)V99.
//
// A zoned number has one digit in each byte. The low nibble is the digit, and the high nibble,
// the zone, makes the byte a printable digit: F in EBCDIC, 3 in ASCII. The sign usually takes no
// byte. It is "overpunched" on the last digit, in place of its zone, which is why numbers in
// mainframe files seem to end in a letter or a brace:
//
//	F1 F2 F3    "123"     123, from a field with no sign
//	F1 F2 C3    "12C"    +123
//	F1 F2 D3    "12L"    -123
//
// ASCII files have two conventions. One keeps those letters, {A-I for plus and }J-R for minus,
// and is what translating an EBCDIC file gives. The other leaves plus alone and gives minus the
// zone 7, which makes p-y. The two do not collide, so both are read.
//
// The bytes do not say where the point is; [Format.Scale] does. Leading spaces count as zeros,
// but the last digit must be there. Nothing in this package allocates, rounds or cuts.
package zoned

import (
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// The faults of a field. A value that does not fit gives [decimal.ErrRange] or [decimal.ErrInexact].
var (
	ErrDigit    = nibbles.ErrDigit    // a byte is not a digit
	ErrSign     = nibbles.ErrSign     // the byte that holds the sign is not valid
	ErrNegative = nibbles.ErrNegative // a minus in a field that has no sign
	ErrLength   = nibbles.ErrLength   // the field has no digits, or more than 38
)

// Sign says where a field keeps its sign.
type Sign uint8

// The places for a sign.
const (
	Trailing         Sign = iota // overpunched on the last digit
	Leading                      // overpunched on the first digit
	TrailingSeparate             // a + or - after the digits
	LeadingSeparate              // a + or - before the digits
	Unsigned                     // none is written; a plus on the last digit is read, and a minus is an error
)

// A Format describes a zoned field, whose length gives its number of digits. The zero value is
// an EBCDIC integer with its sign on the last digit.
type Format struct {
	// Scale is the number of digits after the implied point. It may be negative.
	Scale    int
	Sign     Sign
	Encoding Encoding
}

// Decode returns the number in src.
func (f Format) Decode(src []byte) (decimal.Decimal, error) {
	digits, negative, err := f.load(src)
	if err != nil {
		return decimal.Decimal{}, err
	}
	return digits.Decimal(negative, f.Scale)
}

// Append appends the number in src as text, with f.Scale decimals, no leading zeros and no
// negative zero. On error it returns dst as it was.
func (f Format) Append(dst, src []byte) ([]byte, error) {
	digits, negative, err := f.load(src)
	if err != nil {
		return dst, err
	}
	return digits.Append(dst, negative, f.Scale), nil
}

// Encode fills dst with d. On error dst is unchanged.
func (f Format) Encode(dst []byte, d decimal.Decimal) error {
	body, signAt, ok := f.split(dst)
	if !ok {
		return ErrLength
	}
	negative := 0 // 0 or 1, as an index
	if d.Sign() < 0 {
		negative = 1
	}
	if f.Sign == Unsigned && negative == 1 {
		return ErrNegative
	}
	digits, err := nibbles.Of(d, f.Scale, len(body))
	if err != nil {
		return err
	}
	c := &charsets[f.Encoding]
	c.putDigits(body, digits)
	switch f.Sign {
	case Trailing, Leading:
		dst[signAt] = c.punch[negative][dst[signAt]&0xF]
	case TrailingSeparate, LeadingSeparate:
		dst[signAt] = c.separate[negative]
	}
	return nil
}

// split returns the bytes that hold digits, and the index in field of the one that holds the sign.
func (f Format) split(field []byte) (body []byte, signAt int, ok bool) {
	if len(field) == 0 {
		return nil, 0, false
	}
	body, signAt = field, len(field)-1
	switch f.Sign {
	case Leading:
		signAt = 0
	case LeadingSeparate:
		body, signAt = field[1:], 0
	case TrailingSeparate:
		body = field[:signAt]
	}
	return body, signAt, len(body) > 0 && len(body) <= decimal.MaxDigits
}

// load checks the bytes of a field, and returns its digits and its sign.
func (f Format) load(src []byte) (digits nibbles.Digits, negative bool, err error) {
	body, signAt, ok := f.split(src)
	if !ok {
		return digits, false, ErrLength
	}
	c := &charsets[f.Encoding]
	sign := c.punched[src[signAt]]
	switch {
	case f.Sign == Trailing || f.Sign == Unsigned:
		digits, ok = c.digits(digits, c.trimSpaces(body[:signAt], 0))
		digits = digits.Push(uint64(sign&digitBits), 1)
	case f.Sign != Leading: // the sign is separate
		digits, ok = c.digits(digits, c.trimSpaces(body, 1))
		sign = c.separateSign(src[signAt])
	case body[0] == c.space: // a space stands where the leading sign would be
		digits, ok = c.digits(digits, c.trimSpaces(body, 1))
		sign = plus
	default: // the sign is on the first digit
		digits, ok = c.digits(nibbles.Digits{Lo: uint64(sign & digitBits)}, body[1:])
	}
	switch {
	case !ok || sign == invalid && f.Sign == Unsigned:
		err = ErrDigit
	case sign == invalid:
		err = ErrSign
	case f.Sign == Unsigned && sign&minus != 0:
		err = ErrNegative
	}
	return digits, sign&minus != 0, err
}
