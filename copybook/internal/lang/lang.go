// Package lang holds the limits and the rules that COBOL and PL/I have in common.
//
// Rules that only look alike stay with their languages. For example, both have constant
// expressions, but COBOL drops the remainder of a division and PL/I refuses one, and both have
// pictures, but with other symbols.
package lang

import (
	"cmp"
	"iter"
	"math"
)

// Limits on a source, whichever language it is in.
const (
	MaxRecordLength = 16 << 20  // in bytes
	MaxTokens       = 2_000_000 // in a source with its members; this bounds time and memory
	MaxErrors       = 20        // that are reported for one source
	MaxDigits       = 38        // in a picture; any number of so many fits 128 bits
	MaxScale        = 127       // decimal places
)

// Source was once kept on punched cards, and many files still have their columns.
const (
	CardWidth   = 80
	RightMargin = 72                      // the last column of code on a card
	TagWidth    = CardWidth - RightMargin // the rest holds a sequence number or another tag
)

// Padding returns the distance from offset up to the next multiple of boundary, or 0 if offset is
// such a multiple. The offset may be negative.
func Padding[T int | int64](offset, boundary T) T {
	return (boundary - offset%boundary) % boundary
}

// DecimalDigits returns how many decimal digits the largest number of so many bits has.
func DecimalDigits(bits int) int {
	return int(float64(bits)*math.Log10(2)) + 1
}

// NumberText writes a number from a source in the form [-]digits[.digits][E[-]digits]. The sign is
// "-" or empty, and any of the other parts may be empty.
func NumberText(sign, whole, fraction, exponent string) string {
	text := sign + cmp.Or(whole, "0")
	if fraction != "" {
		text += "." + fraction
	}
	if exponent != "" {
		text += "E" + exponent
	}
	return text
}

// UnmatchedQualifiers compares the qualifiers of a reference with the names of the groups around a
// field, and returns how many qualifiers are left over. If none is, the reference fits the field.
//
// Both lists go from the inside out. Qualifiers must be in order but may skip groups: CITY OF ORDER
// in COBOL, or ORDER.CITY in PL/I, fits a CITY that is in an ADDRESS that is in an ORDER.
func UnmatchedQualifiers[Q any](qualifiers []Q, groups iter.Seq[string], matches func(Q, string) bool) int {
	for name := range groups {
		if len(qualifiers) == 0 {
			break
		}
		if matches(qualifiers[0], name) {
			qualifiers = qualifiers[1:]
		}
	}
	return len(qualifiers)
}
