package edited

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/mfrec/mfrec/decimal"
)

// A numeral is a number written without regard to a picture's positions, as a program in
// another language might write it: "12.5     " in a field whose picture is ZZ,ZZ9.99.
type numeral struct {
	sign     byte   // + or -, or 0
	whole    []byte // the digits before the point, with any separators
	decimals []byte // the digits after it
	hasPoint bool
	trailing int // how many characters follow the digits
}

// parseLoose reads a well-formed number that has only one possible value under the picture. Its
// text must be as long as the picture. It refuses "125      " under ZZ,ZZ9.99, which could be
// meant as 125 or as 1.25.
func (p *Picture) parseLoose(text []byte) (decimal.Decimal, error) {
	n, ok := p.scanNumeral(text)
	if !ok || !p.hasPlainScale() {
		return decimal.Decimal{}, ErrMismatch
	}
	n, ok = p.placePoint(n)
	if !ok || !p.wellGrouped(n) || !p.allowsSign(n.sign) {
		return decimal.Decimal{}, ErrMismatch
	}
	var buf [usualBytes]byte
	digits := buf[:0]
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

// scanNumeral splits text into the parts of a numeral, and reports whether it is one.
func (p *Picture) scanNumeral(text []byte) (n numeral, ok bool) {
	if p.currency != "" && bytes.Count(text, []byte(p.currency)) > 1 {
		return n, false
	}
	rest := p.scanMarks(&n, text, p.fill)
	n.whole, rest = cutDigits(rest, byte(p.inserted(',')))
	n.hasPoint = len(rest) > 0 && rune(rest[0]) == p.inserted('.')
	if n.hasPoint {
		n.decimals, rest = cutDigits(rest[1:], noSeparator)
	}
	n.trailing = utf8.RuneCount(rest)
	rest = p.scanMarks(&n, rest, ' ')
	rest = bytes.TrimRight(rest, " ")
	if n.sign == 0 && p.isCredit(rest) {
		n.sign = '-'
		rest = nil
	}
	hasDigits := len(n.whole)+len(n.decimals) > 0
	return n, hasDigits && len(rest) == 0
}

// isCredit reports whether text is the CR or DB that the picture has.
func (p *Picture) isCredit(text []byte) bool {
	return p.sign == 'C' && string(text) == "CR" || p.sign == 'D' && string(text) == "DB"
}

// scanMarks skips what may stand on either side of the digits: padding, the currency sign, and
// one sign, which it records in n. It returns the rest of the text.
func (p *Picture) scanMarks(n *numeral, text []byte, fill rune) []byte {
	for len(text) > 0 {
		char := text[0]
		switch {
		case p.startsWithCurrency(text):
			text = text[len(p.currency):]
		case n.sign == 0 && (char == '+' || char == '-'):
			n.sign = char
			text = text[1:]
		case char == ' ' || rune(char) == fill:
			text = text[1:]
		default:
			return text
		}
	}
	return text
}

// noSeparator makes cutDigits take digits alone, by being a digit itself.
const noSeparator = '0'

// cutDigits splits text after its leading digits and separators.
func cutDigits(text []byte, separator byte) (digits, rest []byte) {
	i := 0
	for i < len(text) && (isDigit(text[i]) || text[i] == separator) {
		i++
	}
	return text[:i], text[i:]
}

func isDigit(char byte) bool { return '0' <= char && char <= '9' }

// hasPlainScale reports whether the picture's text looks like the number that it stands for. It
// does not if the picture inserts a 0, which looks like a digit, or a period away from the point,
// as PL/I allows.
func (p *Picture) hasPlainScale() bool {
	for i, c := range p.cells {
		atPoint := i == p.fraction-1 || i == p.fraction
		if c.symbol == '0' || c.symbol == '.' && !atPoint {
			return false
		}
	}
	return true
}

// placePoint returns the numeral with its digits divided at the point, and reports whether the
// place of the point is beyond doubt.
//
// A numeral with no point of its own is taken only if the picture shows none either, and the
// numeral ends in the picture's last digit position. The picture's V then places the point.
func (p *Picture) placePoint(n numeral) (numeral, bool) {
	decimals := p.decimals()
	if n.hasPoint {
		return n, decimals == p.scale && len(n.decimals) <= decimals
	}
	showsPoint := slices.ContainsFunc(p.cells, func(c cell) bool { return c.symbol == '.' })
	at := len(n.whole) - decimals
	if showsPoint || at < 0 {
		return n, false
	}
	end := len(p.cells) - n.trailing
	endsInLastDigit := p.cells[end-1].holdsDigit() && p.digitsFrom(end) == 0
	if !endsInLastDigit {
		return n, false
	}
	n.whole, n.decimals = n.whole[:at], n.whole[at:]
	separatorInDecimals := slices.ContainsFunc(n.decimals, func(char byte) bool { return !isDigit(char) })
	return n, !separatorInDecimals
}

// A grouping is a set of places for separators. Bit i is set if there is a separator with i digits
// between it and the point, so 1,234,567 has bits 3 and 6.
type grouping uint64

// maxGroupedDigits is the number of places that a grouping can record.
const maxGroupedDigits = 64

// wellGrouped reports whether the separators are absent, or all where the picture has them.
// In front of an explicit point they may also mark every third digit. Anything else, such as 1,25,
// may be a decimal comma.
func (p *Picture) wellGrouped(n numeral) bool {
	var found grouping
	digits := 0
	for _, char := range slices.Backward(n.whole) {
		if isDigit(char) {
			digits++
			continue
		}
		doubled := found>>digits != 0
		if doubled || digits >= maxGroupedDigits {
			return false
		}
		found |= 1 << digits
	}
	return found == 0 || found == p.grouping(digits) || n.hasPoint && found == thousands(digits)
}

// grouping returns where the picture puts separators in a whole part of that many digits.
func (p *Picture) grouping(digits int) (g grouping) {
	for i, c := range p.cells[:p.fraction] {
		if c.symbol != ',' {
			continue
		}
		if place := p.digitsFrom(i) - p.decimals(); place < digits {
			g |= 1 << place
		}
	}
	return g
}

// thousands returns the usual grouping by threes for a whole part of that many digits.
func thousands(digits int) (g grouping) {
	for place := 3; place < digits; place += 3 {
		g |= 1 << place
	}
	return g
}

// allowsSign reports whether a numeral's sign, or its lack of one, has a sure meaning.
func (p *Picture) allowsSign(sign byte) bool {
	switch sign {
	case '+':
		return true
	case '-':
		return p.Signed()
	}
	return !p.showsOnlyPlus()
}
