package float

import (
	"math"
	"math/bits"

	"github.com/mfrec/mfrec/internal/number/nibbles"
	"github.com/mfrec/mfrec/internal/number/numtext"
)

// appendShortest appends the shortest decimal that is nearer to v than to its neighbours, and
// of those the nearest to v.
//
// It writes out both ends of that interval in a unit so small that they differ before their last
// digit. The answer is their common prefix and one digit more.
func (s *shape) appendShortest(dst []byte, v value) []byte {
	const fineBits = 5 // an end lies at least 1/32 of the last place from v
	middle, above, below := v.mantissa.shl(fineBits), int64(16), int64(16)
	if v.mantissa == bit(s.precision-s.step) && v.exponent > s.minExponent {
		below >>= s.step // the neighbour below has a smaller exponent
	}
	power := int(math.Floor(float64(v.exponent-1)*(math.Ln2/math.Ln10))) - 1
	twos, fives := v.exponent-fineBits-power, -power
	low, lowExact := scale(middle.add(-below), twos, fives)
	high, highExact := scale(middle.add(above), twos, fives)
	near, nearExact := scale(middle, twos, fives)
	// From here the candidates are above low and at most high. A tie goes to an even mantissa.
	if even := v.mantissa.lo&1 == 0; even && lowExact {
		low = low.add(-1)
	} else if !even && highExact {
		high = high.add(-1)
	}

	var lowBuf, highBuf, nearBuf [textSize]byte
	width := high.putText(&highBuf)
	low.putText(&lowBuf)
	near.putText(&nearBuf)
	last := textSize - width
	for lowBuf[last] == highBuf[last] {
		last++
	}
	if roundsUp(nearBuf[last:], nearExact) {
		nearBuf[last]++
	}
	nearBuf[last] = min(max(nearBuf[last], lowBuf[last]+1), highBuf[last])
	return numtext.AppendFloating(dst, v.negative, nearBuf[textSize-width:last+1], last+1-textSize-power)
}

// roundsUp reports whether the first digit goes up when the others are dropped.
func roundsUp(digits []byte, exact bool) bool {
	if digits[1] != '5' {
		return digits[1] > '5'
	}
	for _, digit := range digits[2:] {
		exact = exact && digit == '0'
	}
	return !exact || digits[0]&1 == 1
}

const (
	textSize = nibbles.Max
	zeros    = "000000000000000000000000000000000000000000000000"
)

// putText fills buf with the digits of u after leading zeros, and returns how many there are.
func (u uint128) putText(buf *[textSize]byte) int {
	copy(buf[:], zeros)
	return len(nibbles.FromUint128(u.hi, u.lo).Text(buf))
}

const (
	// maxPower is a power of ten past the range of every shape, in both directions.
	maxPower = 5000
	// maxDigits is more than any tie between two values has, so later digits matter only
	// by not being zero.
	maxDigits = 12000
)

// nearest returns the value nearest to n.
func (s *shape) nearest(n *numtext.Number[[]byte]) (value, error) {
	from, to := n.Significant()
	switch top := n.Len() - from - n.Scale; {
	case from == to:
		return value{}, nil
	case top > maxPower:
		return value{}, ErrOverflow
	case top < -maxPower:
		return value{}, ErrUnderflow
	}
	end := min(to, from+maxDigits)
	power := n.Len() - end - n.Scale
	// With this exponent, less the coefficient's length, q has 3 or 4 bits more than the shape.
	exponent := int(math.Floor(float64(power)*(math.Ln10/math.Ln2))) - s.precision - 3
	var q uint128
	var exact bool
	if end-from <= wordDigits {
		coefficient := word(n, from, end)
		exponent += bits.Len64(coefficient)
		q, exact = scale(uint128{0, coefficient}, power-exponent, power)
	} else {
		w := workspaces.Get().(*workspace)
		exponent += w.setDigits(n, from, end)
		q, exact = w.scale(power-exponent, power)
		workspaces.Put(w)
	}
	v, err := s.round(q, exponent, exact && end == to)
	v.negative = n.Negative
	return v, err
}

// wordDigits is how many digits a uint64 always holds.
const wordDigits = 19

func word(n *numtext.Number[[]byte], from, to int) (w uint64) {
	for i := from; i < to; i++ {
		w = w*10 + uint64(n.Digit(i))
	}
	return w
}
