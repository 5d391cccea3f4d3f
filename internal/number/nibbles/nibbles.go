// Package nibbles holds a number as four-bit digits in machine words. It is the step between
// the bytes of every decimal representation and text or a Decimal, 16 digits at a time.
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

// Digits is a string of nibbles whose last is the lowest of Lo.
type Digits struct{ Hi, Mid, Lo uint64 }

// Word returns up to 8 big-endian bytes as a number.
func Word(src []byte) uint64 {
	n := len(src)
	if n >= 4 { // two loads that overlap
		return uint64(binary.BigEndian.Uint32(src))<<(8*(n-4)&63) | uint64(binary.BigEndian.Uint32(src[n-4:]))
	}
	var w uint64
	for _, b := range src {
		w = w<<8 | uint64(b)
	}
	return w
}

// PutWord fills up to 8 big-endian bytes with the low end of w.
func PutWord(dst []byte, w uint64) {
	n := len(dst)
	if n >= 4 {
		binary.BigEndian.PutUint32(dst, uint32(w>>(8*(n-4)&63)))
		binary.BigEndian.PutUint32(dst[n-4:], uint32(w))
		return
	}
	for i := n - 1; i >= 0; i-- {
		dst[i], w = byte(w), w>>8
	}
}

// Load returns the nibbles of up to 24 bytes.
func Load(src []byte) Digits {
	n := len(src)
	switch {
	case n <= 8:
		return Digits{Lo: Word(src)}
	case n <= 16:
		return Digits{Mid: Word(src[:n-8]), Lo: binary.BigEndian.Uint64(src[n-8:])}
	}
	return Digits{Word(src[:n-16]), binary.BigEndian.Uint64(src[n-16:]), binary.BigEndian.Uint64(src[n-8:])}
}

// Store fills up to 24 bytes with the last nibbles of d.
func (d Digits) Store(dst []byte) {
	for len(dst) > 8 {
		binary.BigEndian.PutUint64(dst[len(dst)-8:], d.Lo)
		dst, d = dst[:len(dst)-8], Digits{0, d.Hi, d.Mid}
	}
	PutWord(dst, d.Lo)
}

// Push returns d followed by the n nibbles of w, for n from 1 to 15.
func (d Digits) Push(w uint64, n int) Digits {
	up, down := uint(4*n)&63, uint(64-4*n)&63
	return Digits{d.Hi<<up | d.Mid>>down, d.Mid<<up | d.Lo>>down, d.Lo<<up | w}
}

// Pop splits off the last n nibbles, for n from 1 to 15.
func (d Digits) Pop(n int) (rest Digits, w uint64) {
	down, up := uint(4*n)&63, uint(64-4*n)&63
	return Digits{d.Hi >> down, d.Mid>>down | d.Hi<<up, d.Lo>>down | d.Mid<<up}, d.Lo & (1<<down - 1)
}

// Valid reports whether every nibble is a decimal digit.
func (d Digits) Valid() bool { return overNine(d.Hi)|overNine(d.Mid)|overNine(d.Lo) == 0 }

// overNine marks the nibbles that have their 8 bit along with their 4 or 2 bit.
func overNine(w uint64) uint64 { return w & (w<<1 | w<<2) & 0x8888888888888888 }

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

// Spread gives each of 8 nibbles a byte of its own.
func Spread(w uint64) uint64 {
	w = (w | w<<16) & 0x0000FFFF0000FFFF
	w = (w | w<<8) & 0x00FF00FF00FF00FF
	return (w | w<<4) & 0x0F0F0F0F0F0F0F0F
}

// Gather is the inverse of Spread.
func Gather(w uint64) uint64 {
	w = (w | w>>4) & 0x00FF00FF00FF00FF
	w = (w | w>>8) & 0x0000FFFF0000FFFF
	return (w | w>>16) & 0xFFFFFFFF
}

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

// Value returns the number that 16 digits spell. Each step joins neighbouring lanes, in which
// the upper one weighs too much by the difference of a binary and a decimal power.
func Value(w uint64) uint64 {
	w -= (w >> 4 & 0x0F0F0F0F0F0F0F0F) * (1<<4 - 10)
	w -= (w >> 8 & 0x00FF00FF00FF00FF) * (1<<8 - 100)
	w -= (w >> 16 & 0x0000FFFF0000FFFF) * (1<<16 - 10_000)
	return w - (w>>32)*(1<<32-100_000_000)
}

// Spell is the inverse of Value, for v below 10^16.
func Spell(v uint64) uint64 {
	upper, lower := v/1e8, v%1e8
	return spell8(upper)<<32 | spell8(lower)
}

// spell8 divides all lanes at once, by multiplying with reciprocals.
func spell8(v uint64) uint64 {
	w := v/1e4<<32 | v%1e4
	w += (w * 10486 >> 20 & 0x0000007F0000007F) * (1<<16 - 100)
	w += (w * 103 >> 10 & 0x000F000F000F000F) * (1<<4 - 10)
	w = (w | w>>8) & 0x0000FFFF0000FFFF
	return (w | w>>16) & 0xFFFFFFFF
}

// Decimal returns d times 10^-scale, or decimal.ErrRange if d needs more than 128 bits.
func (d Digits) Decimal(negative bool, scale int) (decimal.Decimal, error) {
	if d.Hi|d.Mid == 0 {
		return decimal.FromUint128(0, Value(d.Lo), negative, scale), nil
	}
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
	upper, low := bits.Div64(hi%1e16, lo, 1e16)
	top, mid := bits.Div64(hi/1e16, upper, 1e16)
	return Digits{spell8(top), Spell(mid), Spell(low)}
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
