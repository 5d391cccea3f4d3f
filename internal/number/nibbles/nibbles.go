// Package nibbles holds a number as four-bit digits in machine words. It is the step between
// the bytes of every decimal representation and text or a Decimal.
//
// A word holds 16 digits, and in hexadecimal it reads as the number does: 1234 is 0x1234. Packed
// decimal has this form already, and a zoned number gets it by losing its zones. The functions
// here work on all the digits of a word at once, with no loop and no branch on their values.
//
// word.go has the functions on one word, which are small enough to be inlined in a fast path.
// nibbles.go joins three words into [Digits], and add.go adds and subtracts those.
package nibbles

import (
	"encoding/binary"
	"errors"
	"math/bits"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/numtext"
)

// The errors that the public codecs share.
var (
	ErrDigit    = errors.New("invalid digit")
	ErrSign     = errors.New("invalid sign")
	ErrNegative = errors.New("minus in an unsigned field")
	ErrLength   = errors.New("invalid length for this representation")
)

// Max is the number of nibbles in a Digits.
const Max = 48

// Digits is a string of 48 nibbles. Hi has the first 16, and the last is the lowest of Lo.
type Digits struct{ Hi, Mid, Lo uint64 }

// Load returns the nibbles of up to 24 bytes.
func Load(src []byte) Digits {
	n := len(src)
	switch {
	case n <= 8:
		return Digits{Lo: Word(src)}
	case n <= 16:
		return Digits{Mid: Word(src[:n-8]), Lo: binary.BigEndian.Uint64(src[n-8:])}
	}
	return Digits{
		Hi:  Word(src[:n-16]),
		Mid: binary.BigEndian.Uint64(src[n-16:]),
		Lo:  binary.BigEndian.Uint64(src[n-8:]),
	}
}

// Store fills up to 24 bytes with the last nibbles of d.
func (d Digits) Store(dst []byte) {
	for len(dst) > 8 {
		binary.BigEndian.PutUint64(dst[len(dst)-8:], d.Lo)
		dst = dst[:len(dst)-8]
		d = Digits{Mid: d.Hi, Lo: d.Mid}
	}
	PutWord(dst, d.Lo)
}

// Push returns d followed by the n nibbles of w, for n from 1 to 15.
func (d Digits) Push(w uint64, n int) Digits {
	up, down := uint(4*n)&63, uint(64-4*n)&63
	return Digits{
		Hi:  d.Hi<<up | d.Mid>>down,
		Mid: d.Mid<<up | d.Lo>>down,
		Lo:  d.Lo<<up | w,
	}
}

// Pop splits off the last n nibbles, for n from 1 to 15.
func (d Digits) Pop(n int) (rest Digits, w uint64) {
	down, up := uint(4*n)&63, uint(64-4*n)&63
	return Digits{
		Hi:  d.Hi >> down,
		Mid: d.Mid>>down | d.Hi<<up,
		Lo:  d.Lo>>down | d.Mid<<up,
	}, d.Lo & (1<<down - 1)
}

// Valid reports whether every nibble is a decimal digit.
func (d Digits) Valid() bool { return NonDigits(d.Hi)|NonDigits(d.Mid)|NonDigits(d.Lo) == 0 }

// Len returns the number of nibbles after the leading zeros.
func (d Digits) Len() int {
	switch {
	case d.Hi != 0:
		return 32 + (bits.Len64(d.Hi)+3)/4
	case d.Mid != 0:
		return 16 + (bits.Len64(d.Mid)+3)/4
	}
	return (bits.Len64(d.Lo) + 3) / 4
}

// putText writes the 16 digits of w as ASCII characters.
func putText(dst []byte, w uint64) {
	const zeros = 0x3030303030303030
	binary.BigEndian.PutUint64(dst, Spread(w>>32)|zeros)
	binary.BigEndian.PutUint64(dst[8:], Spread(w&0xFFFFFFFF)|zeros)
}

// Text returns the digits after the leading zeros as characters, which it keeps in buf.
func (d Digits) Text(buf *[Max]byte) []byte {
	putText(buf[32:], d.Lo)
	if d.Hi|d.Mid != 0 {
		putText(buf[16:], d.Mid)
		putText(buf[:], d.Hi)
	}
	return buf[Max-d.Len():]
}

// Append appends the text of d times 10^-scale.
func (d Digits) Append(dst []byte, negative bool, scale int) []byte {
	var buf [Max]byte
	return numtext.Append(dst, negative, d.Text(&buf), scale)
}

// Decimal returns d times 10^-scale, or decimal.ErrRange if d needs more than 128 bits.
func (d Digits) Decimal(negative bool, scale int) (decimal.Decimal, error) {
	if d.Hi|d.Mid == 0 {
		return decimal.FromUint128(0, Value(d.Lo), negative, scale), nil
	}
	// The value is (Hi*10^16 + Mid)*10^16 + Lo, worked out in 64-bit halves.
	top, mid := bits.Mul64(Value(d.Hi), 1e16)
	mid, carry := bits.Add64(mid, Value(d.Mid), 0)
	over, top := bits.Mul64(top+carry, 1e16)
	hi, lo := bits.Mul64(mid, 1e16)
	lo, carry = bits.Add64(lo, Value(d.Lo), 0)
	hi, carry = bits.Add64(hi, top, carry)
	if over|carry != 0 {
		return decimal.Decimal{}, decimal.ErrRange
	}
	return decimal.FromUint128(hi, lo, negative, scale), nil
}

// FromUint128 returns the digits of hi<<64 + lo.
func FromUint128(hi, lo uint64) Digits {
	switch {
	case hi == 0 && lo < 1e8:
		return Digits{Lo: spell8(lo)}
	case hi == 0 && lo < 1e16:
		return Digits{Lo: Spell(lo)}
	case hi == 0:
		return Digits{Mid: spell8(lo / 1e16), Lo: Spell(lo % 1e16)}
	}
	// Two long divisions by 10^16 split off the last and the middle 16 digits.
	upper, low := bits.Div64(hi%1e16, lo, 1e16)
	top, mid := bits.Div64(hi/1e16, upper, 1e16)
	return Digits{Hi: spell8(top), Mid: Spell(mid), Lo: Spell(low)}
}

// Of returns the digits of v's coefficient at the given scale. The error is decimal.ErrInexact
// if v has more decimals, and decimal.ErrRange if there are more than limit digits.
func Of(v decimal.Decimal, scale, limit int) (Digits, error) {
	v, err := v.Rescale(scale)
	if err != nil {
		return Digits{}, err
	}
	d := FromUint128(v.Uint128())
	if d.Len() > limit {
		return Digits{}, decimal.ErrRange
	}
	return d, nil
}
