package edited

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/mfrec/mfrec/decimal"
)

// Parse returns the number that text shows. Text that does not follow the picture position by
// position is still read if it is a well-formed number whose scale and sign are beyond doubt,
// and which the picture can hold.
func (p *Picture) Parse(text []byte) (decimal.Decimal, error) {
	d, err := p.parseInPlace(text)
	if err != nil && utf8.RuneCount(text) == len(p.cells) {
		return p.parseLoose(text)
	}
	return d, err
}

// parseInPlace needs the digits, the point and what follows the first digit to be where the
// picture has them. In front of the number it also takes zeros for spaces, spaces for zeros,
// and a sign or currency symbol in any position.
func (p *Picture) parseInPlace(text []byte) (decimal.Decimal, error) {
	if utf8.RuneCount(text) != len(p.cells) {
		return decimal.Decimal{}, ErrMismatch
	}
	var room [2 * decimal.MaxDigits]byte
	if p.vanishes && bytes.Equal(text, p.appendVanished(room[:0])) {
		return decimal.New(0, p.scale), nil
	}
	r := reader{Picture: p}
	for i := 0; i < len(p.cells); i++ {
		if r.takeCurrency(text) {
			text, i = text[len(p.currency):], i+p.currencyWidth()-1
			continue
		}
		char, size := utf8.DecodeRune(text)
		if !r.take(i, char) {
			return decimal.Decimal{}, ErrMismatch
		}
		text = text[size:]
	}
	return r.number()
}

// A reader takes the characters of one value from left to right.
type reader struct {
	*Picture
	taken       [decimal.MaxDigits]byte
	count       int
	begun       bool // past the padding in front of the number
	significant bool // a digit other than zero has been seen
	hasCurrency bool
	shown       rune // + or -, once a sign has been seen
}

func (r *reader) takeCurrency(text []byte) bool {
	if r.begun || r.hasCurrency || r.currency == "" || !bytes.HasPrefix(text, []byte(r.currency)) {
		return false
	}
	r.hasCurrency = true
	return true
}

func (r *reader) take(i int, char rune) bool {
	c := r.cells[i]
	switch {
	case c.role == sign && c.char != 0:
		return r.takeCredit(c, char)
	case c.role == digit && c.symbol == r.sign:
		return r.takePunched(char)
	case c.holdsDigit() && '0' <= char && char <= '9':
		return r.takeDigit(byte(char))
	case c.symbol == 'Y' && char == ' ':
		return r.takeDigit('0')
	case c.role == point:
		r.begun = true
		return char == c.char
	case c.char == char && c.role != lead && c.char != 0:
		return true
	case c.role == sign && char == ' ':
		return true
	case (char == '+' || char == '-') && (c.role == sign || !r.begun && i < r.fraction):
		return r.takeSign(char)
	case char == '0' && !r.significant && i < r.fraction:
		return true
	}
	padding := char == ' ' || char == r.fill
	return padding && !r.begun && (i < r.fraction || !c.holdsDigit() || c.role == suppressed)
}

func (r *reader) takeDigit(char byte) bool {
	r.taken[r.count] = char
	r.count++
	r.begun, r.significant = true, r.significant || char != '0'
	return true
}

func (r *reader) takeSign(char rune) bool {
	first := r.shown == 0
	r.shown = char
	return first && r.sign != 0
}

// takeCredit takes one letter of CR or DB. Both must be there, or neither.
func (r *reader) takeCredit(c cell, char rune) bool {
	const half = '?'
	switch {
	case char == ' ':
		return r.shown != half
	case char != c.char:
		return false
	case c.symbol == r.sign:
		return r.takeSign(half)
	}
	whole := r.shown == half
	r.shown = '-'
	return whole
}

func (r *reader) takePunched(char rune) bool {
	if i := strings.IndexRune(PunchedPlus, char); i >= 0 {
		return r.takeSign('+') && r.takeDigit('0'+byte(i))
	}
	if i := strings.IndexRune(PunchedMinus, char); i >= 0 {
		return r.takeSign('-') && r.takeDigit('0'+byte(i))
	}
	if char == '+' || char == '-' {
		return !r.begun && r.takeSign(char)
	}
	return '0' <= char && char <= '9' && r.takeDigit(byte(char))
}

func (r *reader) number() (decimal.Decimal, error) {
	d, err := decimal.Parse(r.taken[:r.count])
	if err != nil {
		return d, ErrMismatch
	}
	negative := r.shown == '-' || r.shown == 0 && r.showsOnlyPlus()
	hi, lo := d.Uint128()
	return decimal.FromUint128(hi, lo, negative, r.scale), nil
}
