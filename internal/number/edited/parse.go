package edited

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/uint128"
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

// parseInPlace reads text cell by cell. The point, and everything from the first digit on, must be
// where the picture has them. In front of the number it is lenient: it takes zeros for spaces,
// spaces for zeros, and a sign or currency symbol in any position.
func (p *Picture) parseInPlace(text []byte) (decimal.Decimal, error) {
	if utf8.RuneCount(text) != len(p.cells) {
		return decimal.Decimal{}, ErrMismatch
	}
	var buf [usualBytes]byte
	if p.allSuppressed && bytes.Equal(text, p.appendSuppressedZero(buf[:0])) {
		return decimal.New(0, p.scale), nil
	}
	r := reader{Picture: p}
	for i := 0; i < len(p.cells); i++ {
		if p.currency != "" && r.takeCurrency(text) {
			text = text[len(p.currency):]
			i += p.currencyWidth() - 1
			continue
		}
		// Most characters are digits and leading spaces, which need none of the rules in take.
		size := 1
		switch c := &p.cells[i]; {
		case isDigit(text[0]) && c.holdsDigit():
			r.takeDigit(text[0])
		case text[0] == ' ' && !r.begun && (c.role == suppressed || c.role == insertion || c.role == sign):
		default:
			var char rune
			char, size = utf8.DecodeRune(text)
			if !r.take(i, char) {
				return decimal.Decimal{}, ErrMismatch
			}
		}
		text = text[size:]
	}
	return r.number()
}

// A reader takes the characters of one value from left to right. Each of its take methods
// reports whether the character is allowed where it stands.
type reader struct {
	*Picture
	taken       [decimal.MaxDigits]byte // the digits so far
	count       int                     // of taken
	word        uint64                  // their value, while they fit
	begun       bool                    // past the padding in front of the number
	significant bool                    // a digit other than zero has been seen
	hasCurrency bool                    // the currency sign has been seen
	shown       rune                    // the sign that has been seen: +, -, halfCredit, or 0 for none
}

// halfCredit is the value of reader.shown between the two letters of CR or DB.
const halfCredit = '?'

// takeCurrency takes the currency sign if text starts with it. It may come once, anywhere in
// front of the number.
func (r *reader) takeCurrency(text []byte) bool {
	if r.begun || r.hasCurrency || !r.startsWithCurrency(text) {
		return false
	}
	r.hasCurrency = true
	return true
}

// take takes the character in cell i, unless it is a digit in a cell that holds one.
func (r *reader) take(i int, char rune) bool {
	c := r.cells[i]

	// These cases have what the cell is meant to hold.
	switch {
	case c.role == credit:
		return r.takeCredit(c, char)
	case r.isOverpunched(c):
		return r.takePunched(char)
	case c.symbol == 'Y' && char == ' ':
		return r.takeDigit('0')
	case c.role == point:
		r.begun = true
		return char == c.char
	case (c.role == insertion || c.role == currency) && char == c.char:
		return true
	case c.role == sign && char == ' ':
		return true
	}

	// What remains is a sign, a leading zero in a cell that holds no digit, or padding.
	beforePoint := i < r.fraction
	signAllowed := c.role == sign || !r.begun && beforePoint
	switch {
	case signAllowed && (char == '+' || char == '-'):
		return r.takeSign(char)
	case char == '0' && !r.significant && beforePoint:
		return true
	}
	isPadding := char == ' ' || char == r.fill
	needsDigit := c.role == digit && !beforePoint
	return isPadding && !r.begun && !needsDigit
}

func (r *reader) takeDigit(char byte) bool {
	r.taken[r.count] = char
	r.count++
	r.word = r.word*10 + uint64(char-'0')
	r.begun = true
	r.significant = r.significant || char != '0'
	return true
}

// takeSign takes the one sign that a signed picture allows.
func (r *reader) takeSign(char rune) bool {
	first := r.shown == 0
	r.shown = char
	return first && r.Signed()
}

// takeCredit takes one letter of CR or DB. Both must be there, or neither.
func (r *reader) takeCredit(c cell, char rune) bool {
	afterFirstLetter := r.shown == halfCredit
	switch {
	case char == ' ':
		return !afterFirstLetter
	case char != c.char:
		return false
	case c.symbol == r.sign: // the first letter
		return r.takeSign(halfCredit)
	}
	r.shown = '-'
	return afterFirstLetter
}

// takePunched takes the character of a T, I or R cell: an overpunched digit, or a plain sign in
// front of the number.
func (r *reader) takePunched(char rune) bool {
	if i := strings.IndexRune(PunchedPlus, char); i >= 0 {
		return r.takeSign('+') && r.takeDigit('0'+byte(i))
	}
	if i := strings.IndexRune(PunchedMinus, char); i >= 0 {
		return r.takeSign('-') && r.takeDigit('0'+byte(i))
	}
	return (char == '+' || char == '-') && !r.begun && r.takeSign(char)
}

// number returns the value of what has been taken.
func (r *reader) number() (decimal.Decimal, error) {
	negative := r.shown == '-' || r.shown == 0 && r.showsOnlyPlus()
	if 0 < r.count && r.count <= uint128.WordDigits {
		return decimal.FromUint128(0, r.word, negative, r.scale), nil
	}
	d, err := decimal.Parse(r.taken[:r.count])
	if err != nil {
		return d, ErrMismatch
	}
	hi, lo := d.Uint128()
	return decimal.FromUint128(hi, lo, negative, r.scale), nil
}
