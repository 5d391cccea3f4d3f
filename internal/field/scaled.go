package field

import (
	"fmt"
	"math/big"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/uint128"
)

// scaled is PL/I's FIXED BINARY(p,q), whose value is the stored integer divided by 2^q.
//
// Dividing by 2^q is multiplying by 5^q and dividing by 10^q, so the value is an exact decimal with
// q places. With q = 3, a stored 5 is 5*125 thousandths, or 0.625. A negative q multiplies by 2^-q.
// Either way, the Decimal's coefficient is the stored integer times base^power.
type scaled struct {
	stored       integer
	base         uint64
	power, scale int
	opts         Options
}

// asScaled reads an integer with a binary scale. bound is above or at its largest magnitude.
func (c *Codec) asScaled(n *integer, bound *big.Int) error {
	q := c.Item.BinaryScale
	s := &scaled{stored: integer{signed: n.signed, little: n.little}, scale: n.scale, opts: c.opts}
	if q > 0 {
		s.base = 5
		s.power = q
		s.scale += q
	} else {
		s.base = 2
		s.power = -q
	}
	digits := len(bound.Mul(bound, s.factor()).String())
	if digits > decimal.MaxDigits {
		return fmt.Errorf("%d bytes with a binary scale of %d need %d decimal digits, and the limit is %d; "+
			"--field NAME=binary reads the stored integer", c.Size, q, digits, decimal.MaxDigits)
	}
	c.setDecimal(s, digits)
	c.Scale = s.scale
	return nil
}

// factor returns base^power.
func (s *scaled) factor() *big.Int {
	return new(big.Int).Exp(big.NewInt(int64(s.base)), big.NewInt(int64(s.power)), nil)
}

func (s *scaled) Decode(src []byte) (decimal.Decimal, error) {
	d := s.stored.value(src)
	hi, lo := d.Uint128()
	u := uint128.Uint{Hi: hi, Lo: lo}
	for range s.power {
		u, _ = u.MulAdd(s.base, 0) // asScaled has made sure that it fits
	}
	return decimal.FromUint128(u.Hi, u.Lo, d.Sign() < 0, s.scale), nil
}

func (s *scaled) Append(dst, src []byte) ([]byte, error) { return appendDecoded(s, dst, src) }

// Encode stores d exactly if it can. Unlike other numbers it rounds for itself where the options
// allow that, because the Codec rounds to decimal places, and those need not be whole steps.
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

// divide returns the integer that stands for d, and an error if there is none.
func (s *scaled) divide(d decimal.Decimal) (decimal.Decimal, error) {
	d, err := d.Rescale(s.scale)
	hi, lo := d.Uint128()
	u := uint128.Uint{Hi: hi, Lo: lo}
	for range s.power {
		var rest uint64
		u, rest = u.DivMod(s.base)
		if rest != 0 {
			err = decimal.ErrInexact
		}
	}
	return decimal.FromUint128(u.Hi, u.Lo, d.Sign() < 0, 0), err
}

// approximate rounds or cuts to a whole number of the field's steps, which are not decimal.
func (s *scaled) approximate(d decimal.Decimal) (decimal.Decimal, error) {
	hi, lo := d.Uint128()
	coefficient := decimal.FromUint128(hi, lo, d.Sign() < 0, d.Scale()-s.scale)
	steps, _ := new(big.Rat).SetString(coefficient.String())
	steps.Quo(steps, new(big.Rat).SetInt(s.factor()))
	if s.opts.Round {
		return decimal.Parse(steps.FloatString(0))
	}
	return decimal.Parse(new(big.Int).Quo(steps.Num(), steps.Denom()).String())
}
