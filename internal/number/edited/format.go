package edited

import (
	"unicode/utf8"

	"github.com/mfrec/mfrec/decimal"
)

// usualBytes sizes the buffers on the stack that hold one value's digits or text. Longer text
// still works, but allocates.
const usualBytes = 2 * decimal.MaxDigits

// usualCells does the same for buffers of characters.
const usualCells = 64

// Append appends d as the picture shows it. It neither rounds nor cuts.
//
// It takes two steps. For 12.3 under $$,$$9.99, fillCells gives " 0,012.30", and suppressZeros
// turns that into "   $12.30".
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
	case d.Sign() == 0 && p.allSuppressed:
		return p.appendSuppressedZero(dst), nil
	}
	var digitBuf [usualBytes]byte
	var charBuf [usualCells]rune
	digits := paddedDigits(digitBuf[:0], d, p.digits)
	chars := p.fillCells(charBuf[:0], digits, negative)
	p.suppressZeros(chars, negative)
	for _, char := range chars {
		dst = utf8.AppendRune(dst, char)
	}
	return dst, nil
}

// paddedDigits appends the magnitude of d's coefficient as exactly n digits.
func paddedDigits(dst []byte, d decimal.Decimal, n int) []byte {
	for range n - d.Digits() {
		dst = append(dst, '0')
	}
	hi, lo := d.Uint128()
	return decimal.FromUint128(hi, lo, false, 0).Append(dst)
}

// appendSuppressedZero appends zero under a picture whose every digit is suppressed. The whole field
// is then spaces, or asterisks around the point: no sign or currency is left.
func (p *Picture) appendSuppressedZero(dst []byte) []byte {
	for _, c := range p.cells {
		char := p.fill
		if c.role == point && p.fill == '*' {
			char = c.char
		}
		dst = utf8.AppendRune(dst, char)
	}
	return dst
}

// fillCells appends the character of every cell to chars, before any zero suppression.
func (p *Picture) fillCells(chars []rune, digits []byte, negative bool) []rune {
	for _, c := range p.cells {
		char := c.char
		switch {
		case c.holdsDigit():
			char = rune(shownDigit(c.symbol, digits[0], negative))
			digits = digits[1:]
		case c.role == floatRoom, c.role == credit && !negative:
			char = ' '
		case c.role == sign:
			char = p.signChar(negative)
		}
		chars = append(chars, char)
	}
	return chars
}

// shownDigit returns the character of a digit under a symbol. T is overpunched with either sign,
// I only with plus, and R only with minus.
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

// signChar returns what the picture's +, - or S shows.
func (p *Picture) signChar(negative bool) rune {
	switch {
	case negative && p.sign == '+' && p.pli, !negative && p.sign == '-':
		return ' '
	case negative:
		return '-'
	}
	return '+'
}

// suppressZeros replaces leading zeros and the insertions among them, and puts the floating
// symbol in front of what is left. It stops at the point, at a cell that always shows its digit,
// or at the first digit that is not zero.
func (p *Picture) suppressZeros(chars []rune, negative bool) {
	suppressing := false // insertions in front of the first suppressible cell stay
	end := 0
	for ; end < p.fraction; end++ {
		c := p.cells[end]
		significant := c.role == suppressed && chars[end] != '0'
		if c.role == digit || c.role == point || significant {
			break
		}
		switch c.role {
		case floatRoom:
			suppressing = true
		case suppressed:
			suppressing = true
			chars[end] = p.fill
		case insertion:
			staysBlank := p.pli && c.symbol == 'B'
			if suppressing && !staysBlank {
				chars[end] = p.fill
			}
		}
	}
	if suppressing && p.floating != 0 {
		p.putFloating(chars[:end], negative)
	}
}

// putFloating writes the floating symbol at the end of the suppressed characters.
func (p *Picture) putFloating(chars []rune, negative bool) {
	if p.floating != '$' {
		chars[len(chars)-1] = p.signChar(negative)
		return
	}
	at := len(chars) - p.currencyWidth()
	for _, char := range p.currency {
		chars[at] = char
		at++
	}
}
