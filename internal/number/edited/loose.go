package edited

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/mfrec/mfrec/decimal"
)

// A numeral is a number written without regard to a picture's positions, as a program in
// another language would write it.
type numeral struct {
	sign            byte   // + or -, or 0
	whole, decimals []byte // whole may have separators
	hasPoint        bool
	after           int // the characters that follow the last digit
}

// parseLoose reads a well-formed number that has only one reading under the picture.
func (p *Picture) parseLoose(text []byte) (decimal.Decimal, error) {
	n, ok := p.scanNumeral(text)
	if !ok || !p.placePoint(&n) || !p.wellGrouped(n) || !p.takesSign(n.sign) {
		return decimal.Decimal{}, ErrMismatch
	}
	var room [2 * decimal.MaxDigits]byte
	digits := room[:0]
	for _, char := range n.whole {
		if isDigit(char) {
			digits = append(digits, char)
		}
	}
	digits = append(digits, n.decimals...)
	for range p.decimals() - len(n.decimals) {
		digits = append(digits, '0')
	}
	d, err := decimal.Parse(digits)
	if err != nil || d.Digits() > p.digits {
		return decimal.Decimal{}, ErrMismatch
	}
	hi, lo := d.Uint128()
	return decimal.FromUint128(hi, lo, n.sign == '-', p.scale), nil
}

func (p *Picture) scanNumeral(text []byte) (n numeral, ok bool) {
	rest := p.scanMarks(&n, text, p.fill)
	n.whole, rest = span(rest, byte(inserted(',', p.decimalComma)))
	if n.hasPoint = len(rest) > 0 && rune(rest[0]) == inserted('.', p.decimalComma); n.hasPoint {
		n.decimals, rest = span(rest[1:], '0')
	}
	n.after = utf8.RuneCount(rest)
	if p.currency != "" && bytes.Count(text, []byte(p.currency)) > 1 {
		return n, false
	}
	rest = bytes.TrimRight(p.scanMarks(&n, rest, ' '), " ")
	if n.sign == 0 && (p.sign == 'C' && string(rest) == "CR" || p.sign == 'D' && string(rest) == "DB") {
		n.sign, rest = '-', nil
	}
	return n, len(rest) == 0 && len(n.whole)+len(n.decimals) > 0
}

// scanMarks passes over padding, the currency and the numeral's one sign, and returns the rest.
func (p *Picture) scanMarks(n *numeral, text []byte, fill rune) []byte {
	for len(text) > 0 {
		switch char := text[0]; {
		case p.currency != "" && bytes.HasPrefix(text, []byte(p.currency)):
			text = text[len(p.currency):]
		case n.sign == 0 && (char == '+' || char == '-'):
			n.sign, text = char, text[1:]
		case char == ' ' || rune(char) == fill:
			text = text[1:]
		default:
			return text
		}
	}
	return text
}

// span splits text after its leading digits and separators.
func span(text []byte, separator byte) (run, rest []byte) {
	i := 0
	for i < len(text) && (isDigit(text[i]) || text[i] == separator) {
		i++
	}
	return text[:i], text[i:]
}

func isDigit(char byte) bool { return '0' <= char && char <= '9' }

// placePoint reports whether the numeral's scale is beyond doubt, and divides its digits at
// an assumed point.
func (p *Picture) placePoint(n *numeral) bool {
	showsPoint := false
	for i, c := range p.cells {
		// An inserted 0 looks like a digit, and PL/I's period scales nothing unless a V adjoins it.
		if c.symbol == '0' || c.symbol == '.' && i != p.fraction-1 && i != p.fraction {
			return false
		}
		showsPoint = showsPoint || c.symbol == '.'
	}
	decimals := p.decimals()
	if n.hasPoint {
		return decimals == p.scale && len(n.decimals) <= decimals
	}
	at := len(n.whole) - decimals
	if showsPoint || at < 0 || !p.cells[len(p.cells)-1-n.after].holdsDigit() || p.countDigits(len(p.cells)-n.after) > 0 {
		return false
	}
	n.whole, n.decimals = n.whole[:at], n.whole[at:]
	return !slices.ContainsFunc(n.decimals, func(char byte) bool { return !isDigit(char) })
}

// wellGrouped reports whether the separators are absent, or all where the picture has them.
// In front of an explicit point they may also mark every third digit.
func (p *Picture) wellGrouped(n numeral) bool {
	var found, wanted, thousands uint64 // bit i: a separator has i digits between it and the point
	digits := 0
	for _, char := range slices.Backward(n.whole) {
		if isDigit(char) {
			digits++
		} else if digits >= 64 || found>>digits != 0 {
			return false
		} else {
			found |= 1 << digits
		}
	}
	for i, c := range p.cells[:p.fraction] {
		if place := p.countDigits(i) - p.decimals(); c.symbol == ',' && place < digits {
			wanted |= 1 << place
		}
	}
	for place := 3; place < digits; place += 3 {
		thousands |= 1 << place
	}
	return found == 0 || found == wanted || found == thousands && n.hasPoint
}

func (p *Picture) takesSign(sign byte) bool {
	return sign == '+' || sign == '-' && p.Signed() || sign == 0 && !p.showsOnlyPlus()
}

// showsOnlyPlus is true of two of PL/I's symbols, under which no sign at all means minus.
func (p *Picture) showsOnlyPlus() bool { return p.sign == 'I' || p.sign == '+' && p.pli }

// decimals returns the number of digit positions after the point.
func (p *Picture) decimals() int { return p.countDigits(p.fraction) }

// countDigits returns the number of digit positions from cell i on.
func (p *Picture) countDigits(i int) (n int) {
	for _, c := range p.cells[i:] {
		if c.holdsDigit() {
			n++
		}
	}
	return n
}
