// Package numtext reads and writes the text of numbers, so that every codec accepts and prints
// the same spellings. It does no arithmetic: a number here is a sign, a string of digits and a
// scale, which counts the digits after the point. The digits 1250 with scale 2 are 12.50, and
// with scale -2 they are 125000.
//
// Writing is in append.go, and reading in scan.go.
package numtext

import "strconv"

// The text of the values that are not numbers.
const (
	NaN         = "NaN"
	Infinity    = "Infinity"
	NegInfinity = "-Infinity"
)

// Append appends digits times 10^-scale with no exponent, no leading zeros and no negative
// zero, and with exactly scale decimals if scale is positive.
func Append(dst []byte, negative bool, digits []byte, scale int) []byte {
	digits = trimLeadingZeros(digits)
	if negative && len(digits) > 0 {
		dst = append(dst, '-')
	}
	whole := len(digits) - scale // how many digits go before the point
	switch {
	case scale <= 0 && len(digits) == 0:
		return append(dst, '0')
	case scale <= 0: // 125000
		dst = append(dst, digits...)
		return appendZeros(dst, -scale)
	case whole <= 0: // 0.001250
		dst = append(dst, '0', '.')
		dst = appendZeros(dst, -whole)
		return append(dst, digits...)
	default: // 12.50
		dst = append(dst, digits[:whole]...)
		dst = append(dst, '.')
		return append(dst, digits[whole:]...)
	}
}

func trimLeadingZeros(digits []byte) []byte {
	for len(digits) > 0 && digits[0] == '0' {
		digits = digits[1:]
	}
	return digits
}

func appendZeros(dst []byte, n int) []byte {
	for range n {
		dst = append(dst, '0')
	}
	return dst
}

// maxPadding is the most zeros that AppendFloating writes in order to avoid an exponent.
const maxPadding = 20

// AppendFloating is like Append, but uses an exponent in place of a long run of zeros.
func AppendFloating(dst []byte, negative bool, digits []byte, scale int) []byte {
	digits = trimLeadingZeros(digits)
	zerosBehind := -scale
	zerosInFront := scale - len(digits)
	if zerosBehind <= maxPadding && zerosInFront <= maxPadding {
		return Append(dst, negative, digits, scale)
	}
	decimals := max(len(digits)-1, 0) // one digit goes before the point
	exponent := decimals - scale
	dst = Append(dst, negative, digits, decimals)
	dst = append(dst, 'e')
	if exponent >= 0 {
		dst = append(dst, '+')
	}
	return strconv.AppendInt(dst, int64(exponent), 10)
}
