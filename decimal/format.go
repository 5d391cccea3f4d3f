package decimal

import (
	"bytes"
	"fmt"
)

// Format implements [fmt.Formatter]. %v and %s give [Decimal.String]. %f gives the same digits,
// and takes a width and the flags +, -, 0 and space. With a precision, as in %.2f, it rounds as
// [Decimal.Round] does. No digit passes through a float.
func (d Decimal) Format(f fmt.State, verb rune) {
	switch verb {
	case 'f', 'F':
		_, _ = f.Write(d.fixedPoint(f))
	case 'v', 's', 'q', 'x', 'X':
		if verb == 'v' && f.Flag('#') {
			formatGoSyntax(f, d)
			return
		}
		_, _ = fmt.Fprintf(f, fmt.FormatString(f, verb), d.String())
	default:
		_, _ = fmt.Fprintf(f, "%%!%c(decimal.Decimal=%s)", verb, d.String())
	}
}

// formatGoSyntax prints the fields of d, through a type of the same name that has no methods.
func formatGoSyntax(f fmt.State, d Decimal) {
	type fields Decimal
	type Decimal fields
	_, _ = fmt.Fprintf(f, fmt.FormatString(f, 'v'), Decimal(d))
}

// fixedPoint returns the text for %f.
func (d Decimal) fixedPoint(f fmt.State) []byte {
	places, hasPrecision := f.Precision()
	if hasPrecision && places < d.scale {
		d, _ = d.Round(places) // with fewer decimals it always fits
	}
	var sign []byte
	switch {
	case d.negative:
		sign = []byte("-")
		d = d.Neg()
	case f.Flag('+'):
		sign = []byte("+")
	case f.Flag(' '):
		sign = []byte(" ")
	}
	digits := d.Append(nil)
	if d.scale <= 0 && (places > 0 || f.Flag('#')) {
		digits = append(digits, '.')
	}
	digits = append(digits, repeat("0", places-max(d.scale, 0))...)

	width, _ := f.Width()
	room := width - len(sign) - len(digits)
	parts := [][]byte{repeat(" ", room), sign, digits}
	switch {
	case f.Flag('-'):
		parts = [][]byte{sign, digits, repeat(" ", room)}
	case f.Flag('0'):
		parts = [][]byte{sign, repeat("0", room), digits}
	}
	return bytes.Join(parts, nil)
}

func repeat(s string, n int) []byte { return bytes.Repeat([]byte(s), max(n, 0)) }
