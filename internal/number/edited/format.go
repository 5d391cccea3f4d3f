package edited

import (
	"unicode/utf8"

	"github.com/mfrec/mfrec/decimal"
)

// Append appends d as the picture shows it. It neither rounds nor cuts.
func (p *Picture) Append(dst []byte, d decimal.Decimal) ([]byte, error) {
	d, err := d.Rescale(p.scale)
	negative := d.Sign() < 0
	switch {
	case err != nil:
		return dst, err
	case negative && p.sign == 0:
		return dst, ErrNegative
	case d.Digits() > p.digits:
		return dst, decimal.ErrRange
	case d.Sign() == 0 && p.vanishes:
		return p.appendVanished(dst), nil
	}
	var digitRoom [2 * decimal.MaxDigits]byte
	var charRoom [64]rune
	chars := p.place(charRoom[:0], paddedDigits(digitRoom[:0], d, p.digits), negative)
	p.suppress(chars, negative)
	for _, char := range chars {
		dst = utf8.AppendRune(dst, char)
	}
	return dst, nil
}

// paddedDigits returns the magnitude of d's coefficient in n digits.
func paddedDigits(room []byte, d decimal.Decimal, n int) []byte {
	for range n - d.Digits() {
		room = append(room, '0')
	}
	hi, lo := d.Uint128()
	return decimal.FromUint128(hi, lo, false, 0).Append(room)
}

// appendVanished appends a zero whose every digit is suppressed, which takes the rest with it.
func (p *Picture) appendVanished(dst []byte) []byte {
	for _, c := range p.cells {
		char := p.fill
		if c.role == point && p.fill == '*' {
			char = c.char
		}
		dst = utf8.AppendRune(dst, char)
	}
	return dst
}

// place gives every cell its character, before any zero suppression.
func (p *Picture) place(chars []rune, digits []byte, negative bool) []rune {
	for _, c := range p.cells {
		char := c.char
		switch {
		case c.holdsDigit():
			char, digits = rune(shownDigit(c.symbol, digits[0], negative)), digits[1:]
		case c.role == lead, c.role == sign && c.char != 0 && !negative:
			char = ' '
		case c.role == sign && c.char == 0:
			char = p.signChar(negative)
		}
		chars = append(chars, char)
	}
	return chars
}

func shownDigit(symbol, digit byte, negative bool) byte {
	switch {
	case symbol == 'Y' && digit == '0':
		return ' '
	case negative && (symbol == 'T' || symbol == 'R'):
		return PunchedMinus[digit-'0']
	case !negative && (symbol == 'T' || symbol == 'I'):
		return PunchedPlus[digit-'0']
	}
	return digit
}

func (p *Picture) signChar(negative bool) rune {
	switch {
	case negative && p.sign == '+' && p.pli, !negative && p.sign == '-':
		return ' '
	case negative:
		return '-'
	}
	return '+'
}

// suppress replaces leading zeros and the insertions among them, and puts the floating
// symbol in front of what is left.
func (p *Picture) suppress(chars []rune, negative bool) {
	end, begun := 0, false
	for ; end < p.fraction; end++ {
		c := p.cells[end]
		if c.role == digit || c.role == point || c.role == suppressed && chars[end] != '0' {
			break
		}
		begun = begun || c.role == suppressed || c.role == lead
		if c.role == suppressed || begun && c.role == insertion && (!p.pli || c.symbol != 'B') {
			chars[end] = p.fill
		}
	}
	switch {
	case !begun || p.floating == 0:
	case p.floating == '$':
		at := end - p.currencyWidth()
		for _, char := range p.currency {
			chars[at] = char
			at++
		}
	default:
		chars[end-1] = p.signChar(negative)
	}
}
