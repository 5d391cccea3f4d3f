package textin

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/internal/format/stream"
)

// A Mark is a decimal mark: the character between the whole part of a number and its fraction.
// Whichever of point and comma is not the decimal mark may separate thousands, so 1,234 is
// either 1234 or a little over 1.
type Mark byte

// The decimal marks.
const (
	UnknownMark Mark = 0
	Point       Mark = '.'
	Comma       Mark = ','
)

// ParseMark reads the value of --decimal-mark.
func ParseMark(name string) (Mark, error) {
	switch strings.ToLower(name) {
	case "":
		return UnknownMark, nil
	case stream.DecimalPoint, ".":
		return Point, nil
	case stream.DecimalComma, ",":
		return Comma, nil
	}
	return UnknownMark, fmt.Errorf("--decimal-mark is point or comma, not %q", name)
}

// thousandsSeparator returns the separator that goes with a decimal mark.
func (m Mark) thousandsSeparator() byte {
	if m == Point {
		return ','
	}
	return '.'
}

// MarkEvidence is what the numbers of a file show about its decimal mark.
type MarkEvidence struct {
	Point     bool // some number makes sense only with a decimal point, as 0.5 does
	Comma     bool // some number makes sense only with a decimal comma, as 0,5 does
	Ambiguous bool // some number makes sense with either, as 1,234 does
}

// Add takes one number into account.
func (e *MarkEvidence) Add(text []byte) {
	if !bytes.ContainsAny(text, ".,") {
		return
	}
	var buffer [64]byte // spares an allocation for any usual number
	number := splitNumber(bytes.TrimSpace(text))
	_, validWithPoint := number.appendCanonical(buffer[:0], Point)
	_, validWithComma := number.appendCanonical(buffer[:0], Comma)
	switch {
	case validWithPoint && validWithComma:
		e.Ambiguous = true
	case validWithPoint:
		e.Point = true
	case validWithComma:
		e.Comma = true
	}
}

// Mark returns the decimal mark that the evidence proves. It is unknown if there is evidence for
// both marks, or for neither.
func (e MarkEvidence) Mark() Mark {
	switch {
	case e.Point == e.Comma:
		return UnknownMark
	case e.Point:
		return Point
	}
	return Comma
}
