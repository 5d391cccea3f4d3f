package float

import (
	"math"

	"github.com/mfrec/mfrec/internal/number/nibbles"
	"github.com/mfrec/mfrec/internal/number/numtext"
	"github.com/mfrec/mfrec/internal/number/uint128"
)

const (
	digitsPerBit = math.Ln2 / math.Ln10
	bitsPerDigit = math.Ln10 / math.Ln2

	// fineBits is how many bits are added below a mantissa so that the points halfway to its
	// neighbours are whole numbers. The closest such point is 1/32 of the last place away: it is
	// under a power of 16, where hexadecimal floats lie 16 times as close together.
	fineBits = 5
	// halfPlace is half of a mantissa's last place, once those bits are added.
	halfPlace = 1 << (fineBits - 1)
)

// appendShortest appends the shortest decimal that reads back as v. If there are several, it
// takes the one nearest to v.
//
// A decimal reads back as v if it lies between the points halfway to the floats on either side.
// So the method is to write out those two points, in a unit small enough that they differ before
// their last digit. The answer is the digits that they share, and one more. For the 4-byte IEEE
// float nearest to 3.14159, in units of 10^-8:
//
//	low     314158999
//	v       314159011
//	high    314159023
//
// The ends share 31415. The next digit must be above low's 8 and at most high's 9, which
// gives 3.14159.
func (s *shape) appendShortest(dst []byte, v value) []byte {
	center := v.mantissa.Lsh(fineBits)
	below := int64(halfPlace)
	if v.mantissa == uint128.Bit(s.precision-s.step) && v.exponent > s.minExponent {
		below >>= s.step // the float below has a smaller exponent, so it is closer
	}

	// The unit is 10^unit, which is at most a tenth of half the last place. Dividing by it is
	// multiplying by 2^-unit and 5^-unit.
	unit := int(math.Floor(float64(v.exponent-1)*digitsPerBit)) - 1
	twos := v.exponent - fineBits - unit
	fives := -unit
	low, lowExact := scale(center.AddInt(-below), twos, fives)
	high, highExact := scale(center.AddInt(halfPlace), twos, fives)
	middle, middleExact := scale(center, twos, fives)

	// Adjust the ends so that the decimals that read back are those above low, up to and including
	// high. A decimal exactly halfway between two floats reads as the one with an even mantissa.
	odd := v.mantissa.IsOdd()
	if lowExact && !odd {
		low = low.AddInt(-1)
	}
	if highExact && odd {
		high = high.AddInt(-1)
	}

	var lowText, highText, text [textSize]byte
	first := textSize - putDigits(&highText, high)
	putDigits(&lowText, low)
	putDigits(&text, middle)
	last := first
	for lowText[last] == highText[last] {
		last++
	}
	// Round v at the first digit where the ends differ, and keep that digit between them.
	if roundsUp(text[last:], middleExact) {
		text[last]++
	}
	text[last] = min(max(text[last], lowText[last]+1), highText[last])
	dropped := textSize - 1 - last
	return numtext.AppendFloating(dst, v.negative, text[first:last+1], -(unit + dropped))
}

// roundsUp reports whether the first digit goes up when the others are dropped. If exact is
// false, the number is a little more than its digits say. A tie goes to the even digit.
func roundsUp(digits []byte, exact bool) bool {
	if digits[1] != '5' {
		return digits[1] > '5'
	}
	tie := exact
	for _, digit := range digits[2:] {
		tie = tie && digit == '0'
	}
	odd := digits[0]&1 == 1
	return !tie || odd
}

const (
	textSize = nibbles.Max
	zeros    = "000000000000000000000000000000000000000000000000" // textSize of them
)

// putDigits writes u at the end of buf, with zeros in front. It returns how many digits u has.
func putDigits(buf *[textSize]byte, u uint128.Uint) int {
	copy(buf[:], zeros)
	return len(nibbles.FromUint128(u.Hi, u.Lo).Text(buf))
}
