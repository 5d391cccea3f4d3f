package field

import (
	"math/big"
)

// This file says what a field's bytes can hold, from which Go, SQL and Arrow types are chosen.

// Precision returns the digits of a Decimal field in all and after the point, as SQL counts them:
// the zeros that a picture's Ps stand for are digits too.
func Precision(c *Codec) (digits, scale int) {
	return max(c.Digits, c.Scale, c.Digits-c.Scale, 1), max(c.Scale, 0)
}

// HasNaN reports whether a field can hold NaN and the infinities.
func HasNaN(c *Codec) bool {
	return (c.Type == Float || c.Type == Number) && c.Encode(make([]byte, c.Size), []byte("NaN")) == nil
}

// FitsFloat64 reports whether a float64 tells all of a field's values apart. IBM's long
// hexadecimal format, which is the one of eight bytes that has no NaN, has three bits too many.
func FitsFloat64(c *Codec) bool {
	return c.Type == Float && (c.Size <= 4 || c.Size <= 8 && HasNaN(c))
}

// FitsInteger reports whether every value of a field is an integer of the given size.
func FitsInteger(c *Codec, bits int, signed bool) bool {
	if c.Type != Decimal || c.Scale > 0 {
		return false
	}
	least, most := Range(c)
	if signed { // in two's complement, -x needs the bits of x-1
		return most.BitLen() < bits && least.Not(least).BitLen() < bits
	}
	return most.BitLen() <= bits && least.Sign() == 0
}

// Range returns the extremes of what a Decimal field's bytes can hold, with the point left out.
func Range(c *Codec) (least, most *big.Int) {
	power := func(base, exponent int) *big.Int {
		return new(big.Int).Exp(big.NewInt(int64(base)), big.NewInt(int64(exponent)), nil)
	}
	least = new(big.Int)
	most = power(10, c.Digits)
	if c.Fast.Kind == FastBinary {
		most = power(2, 8*c.Size)
		if c.Signed {
			least.Neg(most.Rsh(most, 1))
		}
		return least, most.Sub(most, big.NewInt(1))
	}
	most.Sub(most, big.NewInt(1))
	if c.Signed {
		least.Neg(most)
	}
	zeros := power(10, max(-c.Scale, 0)) // those that a picture's Ps stand for
	return least.Mul(least, zeros), most.Mul(most, zeros)
}
