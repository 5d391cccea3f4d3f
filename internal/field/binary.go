package field

import (
	"fmt"
	"math/big"
	"math/bits"
	"strconv"

	"github.com/mfrec/mfrec/comp3"
	"github.com/mfrec/mfrec/decimal"
)

// integer is a two's complement or unsigned binary number of 1 to 16 bytes.
type integer struct {
	scale          int
	signed, little bool
}

func (c *Codec) asBinary() error {
	if c.Size < 1 || c.Size > 16 {
		return fmt.Errorf("a binary number must have 1 to 16 bytes, not %d", c.Size)
	}
	n := &integer{c.Item.Scale, c.Item.Signed, c.Item.LittleEndian}
	c.Total = true
	largest := new(big.Int).Lsh(big.NewInt(1), uint(8*c.Size))
	if n.signed {
		largest.Rsh(largest, 1)
	}
	q := c.Item.BinaryScale
	if q == 0 {
		c.setDecimal(n, len(largest.String()))
		c.setFast(FastBinary)
		c.Fast.LittleEndian = n.little
		return nil
	}
	// 2^-q is 5^q / 10^q, so a binary fraction is an exact decimal.
	s := &scaled{stored: integer{0, n.signed, n.little}, base: 5, power: q, scale: n.scale + q, opts: c.opts}
	if q < 0 {
		s.base, s.power, s.scale = 2, -q, n.scale
	}
	digits := len(largest.Mul(largest, s.factor()).String())
	if digits > decimal.MaxDigits {
		return fmt.Errorf("%d bytes with a binary scale of %d need %d decimal digits, and the limit is %d; "+
			"--field NAME=binary reads the stored integer", c.Size, q, digits, decimal.MaxDigits)
	}
	c.setDecimal(s, digits)
	c.Scale = s.scale
	return nil
}

// load returns the bytes as a 128-bit two's complement number.
func (n *integer) load(src []byte) (hi, lo uint64, negative bool) {
	at, step := 0, 1
	if n.little {
		at, step = len(src)-1, -1
	}
	if negative = n.signed && src[at] >= 0x80; negative {
		hi, lo = ^hi, ^lo
	}
	for range src {
		hi, lo = hi<<8|lo>>56, lo<<8|uint64(src[at])
		at += step
	}
	return hi, lo, negative
}

func negate(hi, lo uint64) (uint64, uint64) {
	lo, borrow := bits.Sub64(0, lo, 0)
	return -hi - borrow, lo
}

func (n *integer) value(src []byte) decimal.Decimal {
	hi, lo, negative := n.load(src)
	if negative {
		hi, lo = negate(hi, lo)
	}
	return decimal.FromUint128(hi, lo, negative, n.scale)
}

func (n *integer) Decode(src []byte) (decimal.Decimal, error) { return n.value(src), nil }

func (n *integer) Append(dst, src []byte) ([]byte, error) {
	if n.scale == 0 && len(src) < 8 {
		_, lo, _ := n.load(src)
		return strconv.AppendInt(dst, int64(lo), 10), nil
	}
	return n.value(src).Append(dst), nil
}

func (n *integer) Encode(dst []byte, d decimal.Decimal) error {
	d, err := d.Rescale(n.scale)
	if err != nil {
		return err
	}
	hi, lo := d.Uint128()
	room, flip := 8*len(dst), uint64(0)
	if n.signed {
		room--
	}
	if d.Sign() < 0 {
		if !n.signed {
			return comp3.ErrNegative
		}
		// -x is the complement of x-1, which is also what must fit beside the sign bit.
		hi, lo = negate(hi, lo)
		hi, lo, flip = ^hi, ^lo, 0xFF
	}
	if hi != 0 && 64+bits.Len64(hi) > room || bits.Len64(lo) > room {
		return decimal.ErrRange
	}
	at, step := len(dst)-1, -1
	if n.little {
		at, step = 0, 1
	}
	for range dst {
		dst[at] = byte(lo ^ flip)
		hi, lo = hi>>8, hi<<56|lo>>8
		at += step
	}
	return nil
}

// scaled is PL/I's FIXED BINARY(p,q), whose coefficient is the stored integer times base^power.
type scaled struct {
	stored       integer
	base         uint64
	power, scale int
	opts         Options
}

func (s *scaled) factor() *big.Int {
	return new(big.Int).Exp(big.NewInt(int64(s.base)), big.NewInt(int64(s.power)), nil)
}

func (s *scaled) Decode(src []byte) (decimal.Decimal, error) {
	d := s.stored.value(src)
	hi, lo := d.Uint128()
	for range s.power {
		var carry uint64
		carry, lo = bits.Mul64(lo, s.base)
		hi = hi*s.base + carry
	}
	return decimal.FromUint128(hi, lo, d.Sign() < 0, s.scale), nil
}

func (s *scaled) Append(dst, src []byte) ([]byte, error) { return appendDecoded(s, dst, src) }

func (s *scaled) Encode(dst []byte, d decimal.Decimal) error {
	stored, err := s.divide(d)
	if err != nil && (s.opts.Round || s.opts.Truncate) {
		stored, err = s.approximate(d)
	}
	if err != nil {
		return err
	}
	return s.stored.Encode(dst, stored)
}

func (s *scaled) divide(d decimal.Decimal) (decimal.Decimal, error) {
	d, err := d.Rescale(s.scale)
	hi, lo := d.Uint128()
	for range s.power {
		var rest uint64
		lo, rest = bits.Div64(hi%s.base, lo, s.base)
		if hi /= s.base; rest != 0 {
			err = decimal.ErrInexact
		}
	}
	return decimal.FromUint128(hi, lo, d.Sign() < 0, 0), err
}

// approximate rounds or cuts to a whole number of the field's steps, which are not decimal.
func (s *scaled) approximate(d decimal.Decimal) (decimal.Decimal, error) {
	hi, lo := d.Uint128()
	steps, _ := new(big.Rat).SetString(decimal.FromUint128(hi, lo, d.Sign() < 0, d.Scale()-s.scale).String())
	steps.Quo(steps, new(big.Rat).SetInt(s.factor()))
	if s.opts.Round {
		return decimal.Parse(steps.FloatString(0))
	}
	return decimal.Parse(new(big.Int).Quo(steps.Num(), steps.Denom()).String())
}

// appendDecoded is the Append of a number that has no quicker way to text.
func appendDecoded(n number, dst, src []byte) ([]byte, error) {
	d, err := n.Decode(src)
	if err != nil {
		return dst, err
	}
	return d.Append(dst), nil
}
