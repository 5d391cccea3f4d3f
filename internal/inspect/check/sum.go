package check

import (
	"math/big"
	"math/bits"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/uint128"
)

// ints sums up int64 values. Its 128 bits cannot overflow, since there are fewer than 2^63 of them.
type ints struct {
	hi, lo      uint64 // the sum, in two's complement
	least, most int64
}

func (s *ints) add(v int64) {
	lo, carry := bits.Add64(s.lo, uint64(v), 0)
	s.hi += uint64(v>>63) + carry // v>>63 is the upper half of v in 128 bits
	s.lo = lo
	if v < s.least {
		s.least = v
	}
	if v > s.most {
		s.most = v
	}
}

func (s *ints) merge(t *ints) {
	lo, carry := bits.Add64(s.lo, t.lo, 0)
	s.hi += t.hi + carry
	s.lo = lo
	s.least = min(s.least, t.least)
	s.most = max(s.most, t.most)
}

// total returns the sum, with the point put back.
func (s *ints) total(scale int) decimal.Decimal {
	if int64(s.hi) >= 0 {
		return decimal.FromUint128(s.hi, s.lo, false, scale)
	}
	magnitude := uint128.Uint{Hi: s.hi, Lo: s.lo}.Neg()
	return decimal.FromUint128(magnitude.Hi, magnitude.Lo, true, scale)
}

// A sum adds decimals exactly, however large the result. It adds in 128 bits for as long as it
// can, and moves that total to a big.Rat only when the next value would overflow it.
type sum struct {
	recent  decimal.Decimal
	spilled *big.Rat // what did not fit in recent, or nil
	scale   int      // the largest that was spilled
}

func (s *sum) add(d decimal.Decimal) {
	total, err := s.recent.Add(d)
	if err != nil {
		s.spill(rational(s.recent), s.recent.Scale())
		total = d
	}
	s.recent = total
}

// spill adds x, which has so many decimals, to the part that is kept in a big.Rat.
func (s *sum) spill(x *big.Rat, scale int) {
	if s.spilled == nil {
		s.spilled = new(big.Rat)
	}
	s.spilled.Add(s.spilled, x)
	s.scale = max(s.scale, scale)
}

func (s *sum) merge(t *sum) {
	s.add(t.recent)
	if t.spilled != nil {
		s.spill(t.spilled, t.scale)
	}
}

// String returns the sum with as many decimals as the term that has most.
func (s *sum) String() string {
	if s.spilled == nil {
		return s.recent.String()
	}
	total := rational(s.recent)
	return total.Add(total, s.spilled).FloatString(max(s.scale, s.recent.Scale()))
}

func rational(d decimal.Decimal) *big.Rat {
	x, _ := new(big.Rat).SetString(d.String())
	return x
}
