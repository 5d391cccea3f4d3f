package colread

import (
	"fmt"
	"math"
	"strconv"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/number/numtext"
)

// The bits in the significand of an IEEE 754 float of each size, with the implied leading one.
const (
	halfPrecision   = 11
	singlePrecision = 24
	doublePrecision = 53
)

// The decimal digits that always survive being stored in a float of each size.
const (
	halfDigits   = 3
	singleDigits = 6
	doubleDigits = 15
)

// Float takes the bits of an IEEE 754 float of the column's size. It stores the shortest decimal
// that stands for the float, which is what the program that wrote it shows.
func (f *Filler) Float(c *Column, shift int, bits uint64) {
	if !f.accepts(c, shift) {
		return
	}
	value := floatFromBits(bits, c.FloatBits)
	codec := c.node.Codec
	fieldIsFloat := codec.Type == field.Float || codec.Type == field.Number
	scratch := f.normalizer.Scratch
	size := max(c.FloatBits, 32) // strconv knows no smaller float

	switch finite := !math.IsNaN(value) && !math.IsInf(value, 0); {
	case !finite && fieldIsFloat:
		f.setNumber(c, shift, append(scratch, nonFiniteName(value)...))
	case !finite:
		f.refuse(c, shift, &fault.Error{
			Cause: "the field cannot hold " + nonFiniteName(value),
			Mend:  "make it null if it stands for a missing value",
		})
	case fieldIsFloat:
		f.doubles.Add(c.slot+shift, value)
		f.setNumber(c, shift, strconv.AppendFloat(scratch, value, 'g', -1, size))
	default:
		extended := strconv.AppendFloat(scratch, value, 'f', -1, size)
		if shown := extended[len(scratch):]; mayHaveLostDigits(value, shown, codec.Scale, c.FloatBits) {
			f.refuse(c, shift, &fault.Error{
				Cause: fmt.Sprintf("%s is a %d-bit float, which has too few digits to be sure of the last ones", shown, c.FloatBits),
				Mend:  "keep the column as a decimal, an integer or a string from its source on",
			})
			return
		}
		f.setNumber(c, shift, extended)
	}
}

func floatFromBits(bits uint64, size int) float64 {
	switch size {
	case 16:
		return halfFromBits(uint16(bits))
	case 32:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// halfFromBits decodes a 16-bit float: a sign, five bits of exponent and ten of fraction.
func halfFromBits(bits uint16) float64 {
	const (
		fractionBits = halfPrecision - 1
		maxExponent  = 1<<5 - 1 // marks infinity and NaN
		bias         = 15
	)
	exponent := int(bits >> fractionBits & maxExponent)
	fraction := float64(bits & (1<<fractionBits - 1))

	var value float64
	switch {
	case exponent == maxExponent && fraction != 0:
		return math.NaN()
	case exponent == maxExponent:
		value = math.Inf(1)
	case exponent == 0: // subnormal: there is no implied one
		value = math.Ldexp(fraction, 1-bias-fractionBits)
	default:
		value = math.Ldexp(1<<fractionBits+fraction, exponent-bias-fractionBits)
	}
	if int16(bits) < 0 {
		return -value
	}
	return value
}

func nonFiniteName(value float64) string {
	switch {
	case value > 0:
		return numtext.Infinity
	case value < 0:
		return numtext.NegInfinity
	}
	return numtext.NaN
}

// mayHaveLostDigits reports whether other values of a field with the given scale would have become
// the same float. For example, 1234567.89 and 1234567.90 are one 32-bit float.
//
// That is so when the gap to the next float is wider than the field's last digit. A value that
// shows few digits, such as 0.25, is not doubted for it, however many decimals the field has.
func mayHaveLostDigits(value float64, shown []byte, scale, floatBits int) bool {
	precision, sureDigits := precisionOf(floatBits)
	value = math.Abs(value)
	if value >= math.Ldexp(1, precision) {
		return true // from here on, even whole numbers are skipped
	}
	doubleGap := math.Nextafter(value, math.Inf(1)) - value
	gap := math.Ldexp(doubleGap, doublePrecision-precision)
	return significantDigits(shown) >= sureDigits && gap > math.Pow10(-scale)
}

func precisionOf(floatBits int) (bits, digits int) {
	switch floatBits {
	case 16:
		return halfPrecision, halfDigits
	case 32:
		return singlePrecision, singleDigits
	}
	return doublePrecision, doubleDigits
}

// significantDigits counts the digits of a number from the first that is not 0.
func significantDigits(number []byte) int {
	digits := 0
	for _, b := range number {
		isDigit := '0' <= b && b <= '9'
		if isDigit && (b != '0' || digits > 0) {
			digits++
		}
	}
	return digits
}
