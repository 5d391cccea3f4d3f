package numtext

// Text is either form that text takes.
type Text interface{ string | []byte }

// A Number is scanned text. Its value is the digits of Whole and Fraction times 10^-Scale.
type Number[T Text] struct {
	Negative        bool
	Whole, Fraction T   // the digits before and after the point
	Scale           int // the length of Fraction, less any exponent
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
// The range is empty if the number is zero.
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

// lowerCaseBit turns an ASCII capital letter into its small one.
const lowerCaseBit = 0x20

// maxExponent stands in for any larger exponent, so that a long one cannot overflow an int.
// It is far outside the range of every format.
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
	if len(s) > 0 && s[0]|lowerCaseBit == 'e' {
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
		n.Scale -= exponent
		s = rest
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
	for i < len(s) && s[i]-'0' <= 9 { // a byte below '0' wraps around to a large one
		i++
	}
	return s[:i], s[i:]
}

// Special recognises NaN, Inf and Infinity in any letter case, with an optional sign.
func Special[T Text](s T) (nan, infinite, negative bool) {
	negative, s = cutSign(s)
	return isWord(s, "nan"), isWord(s, "inf") || isWord(s, "infinity"), negative
}

// isWord reports whether s is the given lower-case word, in any letter case.
func isWord[T Text](s T, lower string) bool {
	if len(s) != len(lower) {
		return false
	}
	for i := range len(s) {
		if s[i]|lowerCaseBit != lower[i] {
			return false
		}
	}
	return true
}
