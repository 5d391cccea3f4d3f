package float

import "math/bits"

// A uint128 takes shifts of any size from 0 up.
type uint128 struct{ hi, lo uint64 }

func bit(n int) uint128 { return uint128{0, 1}.shl(n) }

func (u uint128) isZero() bool { return u.hi|u.lo == 0 }

func (u uint128) or(v uint128) uint128 { return uint128{u.hi | v.hi, u.lo | v.lo} }

func (u uint128) len() int {
	if u.hi != 0 {
		return 64 + bits.Len64(u.hi)
	}
	return bits.Len64(u.lo)
}

func (u uint128) add(n int64) uint128 {
	lo, carry := bits.Add64(u.lo, uint64(n), 0)
	return uint128{u.hi + uint64(n>>63) + carry, lo}
}

func (u uint128) shl(n int) uint128 {
	if n >= 64 {
		return uint128{u.lo << uint(n-64), 0}
	}
	return uint128{u.hi<<uint(n) | u.lo>>uint(64-n), u.lo << uint(n)}
}

func (u uint128) shr(n int) uint128 {
	if n >= 64 {
		return uint128{0, u.hi >> uint(n-64)}
	}
	return uint128{u.hi >> uint(n), u.lo>>uint(n) | u.hi<<uint(64-n)}
}

// low returns the last n bits.
func (u uint128) low(n int) uint128 {
	if n >= 64 {
		return uint128{u.hi & (1<<uint(n-64) - 1), u.lo}
	}
	return uint128{0, u.lo & (1<<uint(n) - 1)}
}

// shift returns the whole part of u * 2^n, and whether that is all of it.
func (u uint128) shift(n int) (_ uint128, exact bool) {
	if n >= 0 {
		return u.shl(n), true
	}
	return u.shr(-n), u.low(-n).isZero()
}
