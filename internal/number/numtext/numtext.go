// Package numtext reads and writes the text of numbers, for every codec alike.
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
	for len(digits) > 0 && digits[0] == '0' {
		digits = digits[1:]
	}
	if negative && len(digits) > 0 {
		dst = append(dst, '-')
	}
	whole := len(digits) - scale
	switch {
	case scale <= 0 && len(digits) == 0:
		return append(dst, '0')
	case scale <= 0:
		return appendZeros(append(dst, digits...), -scale)
	case whole <= 0:
		return append(appendZeros(append(dst, '0', '.'), -whole), digits...)
	}
	return append(append(append(dst, digits[:whole]...), '.'), digits[whole:]...)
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
	for len(digits) > 0 && digits[0] == '0' {
		digits = digits[1:]
	}
	if -scale <= maxPadding && scale-len(digits) <= maxPadding {
		return Append(dst, negative, digits, scale)
	}
	decimals := max(len(digits)-1, 0)
	dst = append(Append(dst, negative, digits, decimals), 'e')
	if decimals >= scale {
		dst = append(dst, '+')
	}
	return strconv.AppendInt(dst, int64(decimals-scale), 10)
}

// Text is either form that text takes.
type Text interface{ string | []byte }

// A Number is scanned text. Its value is the digits of Whole and Fraction times 10^-Scale.
type Number[T Text] struct {
	Negative        bool
	Whole, Fraction T
	Scale           int
}

// Len returns the number of digits written.
func (n *Number[T]) Len() int { return len(n.Whole) + len(n.Fraction) }

// Digit returns the value of the i'th digit written.
func (n *Number[T]) Digit(i int) byte {
	if i < len(n.Whole) {
		return n.Whole[i] - '0'
	}
	return n.Fraction[i-len(n.Whole)] - '0'
}

// Significant returns the range of digits that is left without the zeros at both ends.
func (n *Number[T]) Significant() (from, to int) {
	to = n.Len()
	for from < to && n.Digit(from) == 0 {
		from++
	}
	for from < to && n.Digit(to-1) == 0 {
		to--
	}
	return from, to
}

// maxExponent is where a written exponent saturates, far outside every format's range.
const maxExponent = 100_000_000

// Scan splits text of the form [+-]digits[.digits][e[+-]digits], where the digits on one
// side of the point may be missing.
func Scan[T Text](s T) (n Number[T], ok bool) {
	n.Negative, s = cutSign(s)
	n.Whole, s = cutDigits(s)
	if len(s) > 0 && s[0] == '.' {
		n.Fraction, s = cutDigits(s[1:])
	}
	n.Scale = len(n.Fraction)
	if len(s) > 0 && s[0]|0x20 == 'e' {
		negative, rest := cutSign(s[1:])
		digits, rest := cutDigits(rest)
		if len(digits) == 0 {
			return n, false
		}
		exponent := 0
		for i := range len(digits) {
			exponent = min(exponent*10+int(digits[i]-'0'), maxExponent)
		}
		if negative {
			exponent = -exponent
		}
		n.Scale, s = n.Scale-exponent, rest
	}
	return n, len(s) == 0 && len(n.Whole)+len(n.Fraction) > 0
}

func cutSign[T Text](s T) (negative bool, rest T) {
	if len(s) > 0 && (s[0] == '-' || s[0] == '+') {
		return s[0] == '-', s[1:]
	}
	return false, s
}

func cutDigits[T Text](s T) (digits, rest T) {
	i := 0
	for i < len(s) && s[i]-'0' <= 9 {
		i++
	}
	return s[:i], s[i:]
}

// Special recognises NaN, Inf and Infinity in any letter case, with an optional sign.
func Special[T Text](s T) (nan, infinite, negative bool) {
	negative, s = cutSign(s)
	return isWord(s, "nan"), isWord(s, "inf") || isWord(s, "infinity"), negative
}

func isWord[T Text](s T, lower string) bool {
	if len(s) != len(lower) {
		return false
	}
	for i := range len(s) {
		if s[i]|0x20 != lower[i] {
			return false
		}
	}
	return true
}
