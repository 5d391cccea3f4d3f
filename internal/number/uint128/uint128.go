// Package uint128 is arithmetic on unsigned integers of 128 bits, with no allocation. They hold
// the coefficient of a decimal number, the mantissa of a float, and the widest binary fields.
//
// This file has the arithmetic and the bit operations, and digits.go has what depends on base ten.
package uint128

import (
	"cmp"
	"encoding/binary"
	"math/bits"
)

// A Uint is the number Hi<<64 + Lo.
type Uint struct{ Hi, Lo uint64 }

// Size is the length of a Uint in bytes.
const Size = 16

// From64 returns v as a Uint.
func From64(v uint64) Uint { return Uint{Lo: v} }

// FromBytes returns the number that b holds in big-endian order.
func FromBytes(b *[Size]byte) Uint {
	return Uint{Hi: binary.BigEndian.Uint64(b[:8]), Lo: binary.BigEndian.Uint64(b[8:])}
}

// PutBytes fills b with u in big-endian order.
func (u Uint) PutBytes(b *[Size]byte) {
	binary.BigEndian.PutUint64(b[:8], u.Hi)
	binary.BigEndian.PutUint64(b[8:], u.Lo)
}

// IsZero reports whether u is 0.
func (u Uint) IsZero() bool { return u.Hi|u.Lo == 0 }

// IsOdd reports whether the lowest bit of u is set.
func (u Uint) IsOdd() bool { return u.Lo&1 == 1 }

// Cmp returns -1, 0 or +1 as u is less than, equal to or greater than v.
func (u Uint) Cmp(v Uint) int {
	if u.Hi != v.Hi {
		return cmp.Compare(u.Hi, v.Hi)
	}
	return cmp.Compare(u.Lo, v.Lo)
}

// Add returns u + v, and whether the sum fits.
func (u Uint) Add(v Uint) (sum Uint, ok bool) {
	lo, carry := bits.Add64(u.Lo, v.Lo, 0)
	hi, carry := bits.Add64(u.Hi, v.Hi, carry)
	return Uint{Hi: hi, Lo: lo}, carry == 0
}

// Sub returns u - v, and whether u is at least v.
func (u Uint) Sub(v Uint) (difference Uint, ok bool) {
	lo, borrow := bits.Sub64(u.Lo, v.Lo, 0)
	hi, borrow := bits.Sub64(u.Hi, v.Hi, borrow)
	return Uint{Hi: hi, Lo: lo}, borrow == 0
}

// AddInt returns u + n, where n may be negative. It wraps around as Go's integers do.
func (u Uint) AddInt(n int64) Uint {
	lo, carry := bits.Add64(u.Lo, uint64(n), 0)
	signExtension := uint64(n >> 63)
	return Uint{Hi: u.Hi + signExtension + carry, Lo: lo}
}

// Neg returns the two's complement of u.
func (u Uint) Neg() Uint {
	negated, _ := Uint{}.Sub(u)
	return negated
}

// MulAdd returns u*m + a, and whether the result fits.
func (u Uint) MulAdd(m, a uint64) (result Uint, ok bool) {
	middle, lo := bits.Mul64(u.Lo, m)
	overflow, hi := bits.Mul64(u.Hi, m)
	lo, carry := bits.Add64(lo, a, 0)
	hi, carry = bits.Add64(hi, middle, carry)
	return Uint{Hi: hi, Lo: lo}, overflow|carry == 0
}

// DivMod divides u by d, which must not be 0.
func (u Uint) DivMod(d uint64) (quotient Uint, remainder uint64) {
	if u.Hi == 0 {
		return Uint{Lo: u.Lo / d}, u.Lo % d
	}
	lo, remainder := bits.Div64(u.Hi%d, u.Lo, d)
	return Uint{Hi: u.Hi / d, Lo: lo}, remainder
}

// Bit returns 2^n.
func Bit(n int) Uint { return Uint{Lo: 1}.Lsh(n) }

// BitLen returns the number of bits after the leading zeros.
func (u Uint) BitLen() int {
	if u.Hi != 0 {
		return 64 + bits.Len64(u.Hi)
	}
	return bits.Len64(u.Lo)
}

// Or returns u | v.
func (u Uint) Or(v Uint) Uint { return Uint{Hi: u.Hi | v.Hi, Lo: u.Lo | v.Lo} }

// Lsh returns u << n, for any n from 0 up.
func (u Uint) Lsh(n int) Uint {
	if n >= 64 {
		return Uint{Hi: u.Lo << uint(n-64)}
	}
	return Uint{Hi: u.Hi<<uint(n) | u.Lo>>uint(64-n), Lo: u.Lo << uint(n)}
}

// Rsh returns u >> n, for any n from 0 up.
func (u Uint) Rsh(n int) Uint {
	if n >= 64 {
		return Uint{Lo: u.Hi >> uint(n-64)}
	}
	return Uint{Hi: u.Hi >> uint(n), Lo: u.Lo>>uint(n) | u.Hi<<uint(64-n)}
}

// LowBits returns the lowest n bits of u, for any n from 0 up.
func (u Uint) LowBits(n int) Uint {
	if n >= 64 {
		return Uint{Hi: u.Hi & (1<<uint(n-64) - 1), Lo: u.Lo}
	}
	return Uint{Lo: u.Lo & (1<<uint(n) - 1)}
}
