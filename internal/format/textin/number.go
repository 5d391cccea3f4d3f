package textin

import (
	"bytes"

	"github.com/mfrec/mfrec/internal/fault"
)

// groupSize is the number of digits between two thousands separators.
const groupSize = 3

// A writtenNumber is a number as someone wrote it, taken apart but not yet checked. For example,
// (1,234.50) is negative, has the body 1,234.50, and has no exponent.
type writtenNumber struct {
	negative bool
	body     []byte // the digits, with any decimal mark and thousands separators
	exponent []byte // with its E; nil if there is none
}

func splitNumber(text []byte) writtenNumber {
	var n writtenNumber
	last := len(text) - 1
	if last > 0 && text[0] == '(' && text[last] == ')' { // as accountants write a negative amount
		n.negative = true
		text = text[1:last]
	} else {
		n.negative, text = cutSign(text)
	}
	n.body = bytes.TrimSpace(text)
	if e := bytes.IndexAny(n.body, "eE"); e >= 0 {
		n.exponent = n.body[e:]
		n.body = n.body[:e]
	}
	return n
}

// cutSign removes one sign from the start or the end of text.
func cutSign(text []byte) (negative bool, rest []byte) {
	const unicodeMinus = "\u2212"
	for _, sign := range [...]string{"-", "+", unicodeMinus} {
		rest, found := bytes.CutPrefix(text, []byte(sign))
		if !found {
			rest, found = bytes.CutSuffix(text, []byte(sign))
		}
		if found {
			return sign != "+", rest
		}
	}
	return false, text
}

// appendCanonical appends the number in the form that decimal.Parse takes. It reports false if
// the number makes no sense with this decimal mark.
func (n writtenNumber) appendCanonical(dst []byte, mark Mark) ([]byte, bool) {
	whole, fraction, hasMark := bytes.Cut(n.body, []byte{byte(mark)})
	if len(whole)+len(fraction) == 0 || !allDigits(fraction) || !isValidExponent(n.exponent) {
		return dst, false
	}
	if !allDigits(whole) {
		// Nobody writes thousands separators and an exponent in the same number.
		if n.exponent != nil || !isGrouped(whole, mark) {
			return dst, false
		}
	}
	if n.negative {
		dst = append(dst, '-')
	}
	for _, b := range whole {
		if IsDigit(b) {
			dst = append(dst, b)
		}
	}
	if hasMark {
		dst = append(dst, '.')
		dst = append(dst, fraction...)
	}
	return append(dst, n.exponent...), true
}

// isValidExponent reports whether an exponent is absent, or has digits after its E and any sign.
func isValidExponent(exponent []byte) bool {
	if len(exponent) == 0 {
		return true
	}
	digits := exponent[1:]
	if len(digits) > 0 && (digits[0] == '+' || digits[0] == '-') {
		digits = digits[1:]
	}
	return len(digits) > 0 && allDigits(digits)
}

// isGrouped reports whether the whole part of a number has its thousands separators in the right
// places: every three digits as in 1,234,567, or as in India's 12,34,567. The separators must all
// be the same.
func isGrouped(whole []byte, mark Mark) bool {
	firstSize := countDigits(whole)
	if firstSize == 0 || firstSize > groupSize || whole[0] == '0' {
		return false
	}
	rest := whole[firstSize:]
	separator := leadingSeparator(rest, mark)
	if separator == nil {
		return false
	}
	const indianSize = 2 // of every group but the last
	mayBeIndian := firstSize <= indianSize && separator[0] == ','
	middleSize := 0 // of the groups between the first and the last, once one has been seen
	for {
		group, found := bytes.CutPrefix(rest, separator)
		if !found {
			return false
		}
		size := countDigits(group)
		if size == len(group) { // the last group
			return size == groupSize
		}
		validSize := size == groupSize || size == indianSize && mayBeIndian
		if !validSize || middleSize != 0 && size != middleSize {
			return false
		}
		middleSize = size
		rest = group[size:]
	}
}

// leadingSeparator returns the thousands separator that text starts with, or nil.
func leadingSeparator(text []byte, mark Mark) []byte {
	if len(text) > 0 && text[0] == mark.thousandsSeparator() {
		return text[:1]
	}
	// These go with either decimal mark: spaces (ordinary, no-break, thin and narrow), and
	// apostrophes (straight and curly).
	for _, separator := range [...]string{" ", "\u00A0", "\u2009", "\u202F", "'", "\u2019"} {
		if bytes.HasPrefix(text, []byte(separator)) {
			return text[:len(separator)]
		}
	}
	return nil
}

// LooksRounded reports whether text is a long number as a spreadsheet or a double shortens it,
// such as 1.23457E+15 for a card number. The digits that were dropped cannot be recovered.
func LooksRounded(text []byte) bool {
	// This runs for every cell, so a test that can be inlined rules out nearly all of them.
	n := len(text)
	return n >= len("1E+15") && (text[n-3] == '+' || text[n-4] == '+') && hasLostDigits(text)
}

func hasLostDigits(text []byte) bool {
	n := splitNumber(text)
	// Some programs on Windows write three digits, as in E+015.
	isUsual := len(n.exponent) == len("E+15") || len(n.exponent) == len("E+015") && n.exponent[2] == '0'
	if !isUsual || n.exponent[1] != '+' || !isValidExponent(n.exponent) || countDigits(n.body) != 1 {
		return false
	}
	const (
		minPower    = 11 // spreadsheets write up to eleven digits in full
		doublePower = 16 // from here a double skips whole numbers, and shows at most 16 decimals
	)
	fraction := n.body[min(len("1."), len(n.body)):]
	power := exponentOf(text)
	tooFewDigits := power >= minPower && power > len(fraction)
	return allDigits(fraction) && (tooFewDigits || power == doublePower && len(fraction) == doublePower)
}

// exponentOf returns the exponent of a number that ends in one of two digits.
func exponentOf(text []byte) int {
	n := len(text)
	return int(text[n-2]-'0')*10 + int(text[n-1]-'0')
}

// PastDouble reports whether a number that [LooksRounded] has more digits than a double keeps.
func PastDouble(text []byte) bool {
	const doubleDigits = 15
	return exponentOf(text) >= doubleDigits
}

// IsWideDouble reports whether text is a number past 2^53 as Java, Spark and Rust write a double, with
// no sign in its exponent: 1.2345678901234568E17. They write smaller whole numbers that way too, but
// with all their digits.
func IsWideDouble(text []byte) bool {
	n := len(text)
	return n >= len("1.0E16") && (text[n-3] == 'E' || text[n-3] == 'e') && isPastExactDoubles(text)
}

func isPastExactDoubles(text []byte) bool {
	const (
		limit, limitPower = "9.007199254740992", 15 // 2^53
		maxDigits         = 17                      // a double never needs more
	)
	n := splitNumber(text)
	whole, fraction, hasPoint := bytes.Cut(n.body, []byte("."))
	isDouble := hasPoint && len(whole) == 1 && len(fraction) < maxDigits && allDigits(whole) && allDigits(fraction)
	if !isDouble || len(n.exponent) != len("E16") || !allDigits(n.exponent[1:]) {
		return false
	}
	power := exponentOf(n.exponent)
	return power > limitPower || power == limitPower && string(n.body) >= limit
}

// WarnOfDouble warns that the value of a field has been through a double on its way here.
func (c *Chunk) WarnOfDouble(name string, text []byte) {
	c.Warn(RoundedNumber, "%s: %s looks like a long number that a program such as jq, pandas or Spark has rounded, "+
		"so its last digits may be lost; decode with --numbers string, or write all the digits", name, fault.Quote(text))
}

// MayHaveRounded reports whether some value in text may be one that [LooksRounded].
func MayHaveRounded(text []byte) bool {
	for {
		before, after, found := bytes.Cut(text, []byte("+"))
		if !found {
			return false
		}
		if n := len(before); n > 0 && (before[n-1] == 'E' || before[n-1] == 'e') {
			return true
		}
		text = after
	}
}
