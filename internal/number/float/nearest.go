package float

import (
	"math"
	"math/bits"

	"github.com/mfrec/mfrec/internal/number/numtext"
	"github.com/mfrec/mfrec/internal/number/uint128"
)

const (
	// maxPower is a power of ten past the range of every shape, in both directions. Refusing
	// such numbers at once keeps a short text such as 1e99999999 from costing much.
	maxPower = 5000
	// maxDigits is more digits than any point halfway between two floats has. Later digits can
	// affect the rounding only by not all being zero.
	maxDigits = 12000
	// guardBits is how many bits beyond the shape's precision are computed for rounding.
	guardBits = 3
)

// nearest returns the value nearest to n.
//
// The text stands for coefficient * 10^power. The method is to choose a binary exponent that
// leaves a few more bits than the mantissa holds, to compute coefficient * 10^power / 2^exponent
// exactly, and to round just once.
func (s *shape) nearest(n *numtext.Number[[]byte]) (value, error) {
	from, to := n.Significant()
	wholeDigits := n.Len() - from - n.Scale
	switch {
	case from == to:
		return value{}, nil
	case wholeDigits > maxPower:
		return value{}, ErrOverflow
	case wholeDigits < -maxPower:
		return value{}, ErrUnderflow
	}
	end := min(to, from+maxDigits)
	power := n.Len() - end - n.Scale

	// Once the coefficient's length in bits is added to this exponent, the quotient has
	// guardBits more than the shape, or one more than that.
	exponent := int(math.Floor(float64(power)*bitsPerDigit)) - s.precision - guardBits
	var quotient uint128.Uint
	var exact bool
	if end-from <= uint128.WordDigits {
		coefficient := digitsValue(n, from, end)
		exponent += bits.Len64(coefficient)
		quotient, exact = scale(uint128.From64(coefficient), power-exponent, power)
	} else {
		w := workspaces.Get().(*workspace)
		w.setDigits(n, from, end)
		exponent += w.x.BitLen()
		quotient, exact = w.scale(power-exponent, power)
		workspaces.Put(w)
	}
	v, err := s.round(quotient, exponent, exact && end == to)
	v.negative = n.Negative
	return v, err
}

// digitsValue returns the number that a range of n's digits spells, which must fit a uint64.
func digitsValue(n *numtext.Number[[]byte], from, to int) uint64 {
	var v uint64
	for i := from; i < to; i++ {
		v = v*10 + uint64(n.Digit(i))
	}
	return v
}

// round returns the value nearest to q times 2^exponent, where q has more bits than the shape.
// If exact is false the true number is a little more than that. A tie goes to the even mantissa.
func (s *shape) round(q uint128.Uint, exponent int, exact bool) (value, error) {
	// The mantissa starts at the first multiple of step that is above q's highest bit.
	top := (exponent + q.BitLen() + s.step - 1) &^ (s.step - 1)
	v := value{exponent: max(top-s.precision, s.minExponent)}
	dropped := v.exponent - exponent
	v.mantissa = q.Rsh(dropped)

	atLeastHalf := q.Rsh(dropped - 1).IsOdd()
	tie := exact && q.LowBits(dropped-1).IsZero()
	if atLeastHalf && (!tie || v.mantissa.IsOdd()) {
		v.mantissa = v.mantissa.AddInt(1)
	}
	if v.mantissa.BitLen() > s.precision { // rounding up carried into a new digit
		v.mantissa = v.mantissa.Rsh(s.step)
		v.exponent += s.step
	}
	switch {
	case v.mantissa.IsZero():
		return value{}, ErrUnderflow
	case v.exponent > s.maxExponent:
		return value{}, ErrOverflow
	}
	return v, nil
}
