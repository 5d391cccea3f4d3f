// Package bcd reads and writes the binary-coded decimal numbers other than packed and zoned,
// which have the packages comp3 and zoned.
//
// Binary-coded decimal stores a number digit by digit, so that 0.10 is exact. Machines have
// differed in how many bits a digit gets, in which patterns they use and in where the sign
// goes. This is 1975 in a few of them:
//
//	19 75          Code8421: four bits for each digit
//	4C A8          Excess3: each digit plus 3
//	01 09 07 05    Unpacked: a byte for each digit
//	06 FD          DPD: ten bits for three digits
//
// A [Format] is for the fixed-point codes, whose bytes hold an integer and leave the place of
// the point to a declaration. A [Float] is for those that carry an exponent, such as IEEE 754
// decimal64.
//
// Nothing in this package allocates, rounds or cuts.
package bcd

// Every code is read into nibbles.Digits and written from them, so text, scale and range are
// handled once. The files are:
//
//	bcd.go         Format, and the list of fixed-point codes
//	digits.go      the codes with four or eight bits for each digit
//	machines.go    the signed integers of the x87, the IBM 1401 and the IBM 1620
//	dense.go       densely packed decimal and Chen-Ho
//	float.go       Float, and fitting a number into one
//	ieee.go        the bits of IEEE 754 decimals
//	m68881.go      the bits of Motorola's real
//	ti86.go        the bits of the TI-86's real and complex numbers

import (
	"errors"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// The faults of a field. A value that does not fit gives [decimal.ErrRange] or [decimal.ErrInexact].
var (
	ErrDigit     = nibbles.ErrDigit    // some bits stand for no digit
	ErrSign      = nibbles.ErrSign     // the sign or the flags are not valid
	ErrNegative  = nibbles.ErrNegative // a negative value for a code that has no sign
	ErrLength    = nibbles.ErrLength   // the code has no field of this length
	ErrExponent  = errors.New("the exponent is out of range")
	ErrNotFinite = errors.New("NaN or Infinity where only a number can be")
)

// Code is a way to store an integer.
type Code uint8

// The codes. Only the last three have a sign.
const (
	Code8421      Code = iota // two digits in each byte; the nibbles for 0 to 9 are 0123456789
	Excess3                   // likewise, with 3456789ABC
	Aiken                     // likewise, with 01234BCDEF: the weights 2, 4, 2, 1
	Code84Minus21             // likewise, with 07654BA98F: the weights 8, 4, -2, -1
	Code4221                  // likewise, with 012387CDEF
	Code7421                  // likewise, with 012345689A
	Unpacked                  // one digit in each byte, 00 to 09

	// DPD is densely packed decimal. Counting from the field's last bit, each ten bits hold
	// three digits. What is left in front holds two digits if it has seven bits, or one if it has
	// four; any other bits are zero.
	DPD
	// ChenHo is laid out as DPD is, with the bit patterns of Chen and Ho's paper of 1975.
	ChenHo

	// X87 is the ten-byte integer of Intel's FBLD and FBSTP: 18 digits with the lowest pair
	// first, then the sign in the top bit of the last byte.
	X87
	// IBM1401 has a six-bit character in each byte. Zero is 0A, and the zone of the last
	// character is the sign: B alone is minus, and B with A is written for plus.
	IBM1401
	// IBM1620 has a digit in each byte, and the flag as 10. The first digit is flagged, and the
	// last one too if the number is negative.
	IBM1620
)

// signed reports whether the code can store a negative number.
func (c Code) signed() bool { return c >= X87 }

// Digits returns how many digits a field of size bytes holds, or 0 if the code has no such field.
func (c Code) Digits(size int) int {
	if size <= 0 || size > decimal.MaxDigits {
		return 0
	}
	digits := size
	switch c {
	case Code8421, Excess3, Aiken, Code84Minus21, Code4221, Code7421:
		digits = 2 * size
	case DPD, ChenHo:
		declets, extra := denseGroups(size)
		digits = decletDigits*declets + extra
	case X87:
		if size != x87Size {
			return 0
		}
		digits = x87Digits
	case IBM1620:
		if size < minSize1620 {
			return 0
		}
	}
	if digits > decimal.MaxDigits {
		return 0
	}
	return digits
}

// A Format describes a fixed-point field, whose length gives its number of digits.
type Format struct {
	Code Code
	// Scale is the number of digits after the implied point. It may be negative.
	Scale int
}

// Decode returns the number in src.
func (f Format) Decode(src []byte) (decimal.Decimal, error) {
	digits, negative, err := f.Code.load(src)
	if err != nil {
		return decimal.Decimal{}, err
	}
	return digits.Decimal(negative, f.Scale)
}

// Append appends the number in src as text, with f.Scale decimals, no leading zeros and no
// negative zero. On error it returns dst as it was.
func (f Format) Append(dst, src []byte) ([]byte, error) {
	digits, negative, err := f.Code.load(src)
	if err != nil {
		return dst, err
	}
	return digits.Append(dst, negative, f.Scale), nil
}

// Encode fills dst with d. On error dst is unchanged.
func (f Format) Encode(dst []byte, d decimal.Decimal) error {
	room := f.Code.Digits(len(dst))
	if room == 0 {
		return ErrLength
	}
	negative := d.Sign() < 0
	if negative && !f.Code.signed() {
		return ErrNegative
	}
	digits, err := nibbles.Of(d, f.Scale, room)
	if err != nil {
		return err
	}
	switch f.Code {
	case Unpacked:
		storeUnpacked(dst, digits)
	case DPD, ChenHo:
		f.Code.dense().store(dst, digits)
	case X87:
		storeX87(dst, digits, negative)
	case IBM1401:
		store1401(dst, digits, negative)
	case IBM1620:
		store1620(dst, digits, negative)
	default:
		f.Code.storeNibbles(dst, digits)
	}
	return nil
}

// load returns the digits and the sign of a field, and checks them.
func (c Code) load(src []byte) (digits nibbles.Digits, negative bool, err error) {
	if c.Digits(len(src)) == 0 {
		return digits, false, ErrLength
	}
	switch c {
	case Unpacked:
		digits = loadUnpacked(src)
	case DPD, ChenHo:
		digits = c.dense().load(src)
	case X87:
		digits, negative = loadX87(src)
	case IBM1401:
		digits, negative = load1401(src)
	case IBM1620:
		digits, negative = load1620(src)
	default:
		digits = c.loadNibbles(src)
	}
	if !digits.Valid() {
		err = ErrDigit
	}
	return digits, negative, err
}

// noDigit is the nibble that the load functions give for bits that stand for no digit. They need
// no error handling of their own, because one check of all the nibbles finds it afterwards.
const noDigit = 0xF
