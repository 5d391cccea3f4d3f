// Package edited reads and writes numbers under the edited pictures of COBOL and PL/I, such
// as $$,$$9.99CR. It works on UTF-8 text, and knows nothing of code pages.
package edited

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
)

// The faults of a value. A number that does not fit gives one of package decimal's errors.
var (
	ErrMismatch = errors.New("the text does not match the picture")
	ErrNegative = errors.New("a minus in a picture that has no sign")
)

// The overpunched digits 0 to 9, as they appear in text.
const (
	PunchedPlus  = "{ABCDEFGHI"
	PunchedMinus = "}JKLMNOPQR"
)

// role says what one character position holds.
type role uint8

const (
	digit      role = iota // 9, Y, or an overpunched T, I or R
	suppressed             // Z, *, or a floating symbol after its first: a digit unless it is a leading zero
	insertion              // a character that zero suppression may replace
	point                  // COBOL's decimal point, which ends zero suppression
	sign                   // a fixed sign, or one letter of CR or DB
	currency               // one character of a fixed currency sign
	lead                   // the room that a floating symbol needs in front of the digits
)

// A cell is one character position.
type cell struct {
	role   role
	symbol byte // from the mask
	char   rune // what an insertion, a point, a currency cell, or CR or DB shows
}

func (c cell) holdsDigit() bool { return c.role <= suppressed }

// A Picture is a compiled fixed-point picture. It is immutable.
type Picture struct {
	cells    []cell
	digits   int
	scale    int
	fraction int  // the first cell after the decimal point, actual or assumed
	floating byte // the symbol that floats, or 0
	sign     byte // + - S C D T I R, or 0
	fill     rune // what replaces a leading zero
	vanishes bool // every digit can be suppressed
	currency string

	pli, decimalComma bool
}

// Compile prepares a mask. The value is the integer that its digits form, times 10^-scale.
func Compile(e copybook.Editing, scale int) (*Picture, error) {
	p := &Picture{scale: scale, fraction: -1, fill: ' ', vanishes: true}
	p.pli, p.decimalComma = e.Language == copybook.PLI, e.DecimalComma
	for _, symbol := range []byte("$+-S") {
		if strings.Count(e.Mask, string(symbol)) > 1 {
			p.floating = symbol
		}
	}
	for i := range len(e.Mask) {
		if err := p.add(e, i); err != nil {
			return nil, err
		}
	}
	if p.fraction < 0 {
		p.fraction = len(p.cells)
	}
	p.digits = p.countDigits(0)
	for _, c := range p.cells {
		p.vanishes = p.vanishes && c.role != digit
	}
	if p.digits == 0 || p.digits > decimal.MaxDigits {
		return nil, fmt.Errorf("picture %s must have 1 to %d digits", e.Mask, decimal.MaxDigits)
	}
	return p, nil
}

// add appends the cells of the mask's symbol i.
func (p *Picture) add(e copybook.Editing, i int) error {
	symbol := e.Mask[i]
	put := func(r role, char rune) { p.cells = append(p.cells, cell{r, symbol, char}) }
	switch {
	case i > 0 && (e.Mask[i-1:i+1] == "CR" || e.Mask[i-1:i+1] == "DB"):
		put(sign, rune(symbol))
	case strings.HasPrefix(e.Mask[i:], "CR"), strings.HasPrefix(e.Mask[i:], "DB"):
		p.sign = symbol
		put(sign, rune(symbol))
	case symbol == '9', symbol == 'Y':
		put(digit, 0)
	case symbol == 'T', symbol == 'I', symbol == 'R':
		p.sign = symbol
		put(digit, 0)
	case symbol == '*':
		p.fill = '*'
		put(suppressed, 0)
	case symbol == 'Z', symbol == p.floating && strings.IndexByte(e.Mask, symbol) < i:
		put(suppressed, 0)
	case symbol == '$':
		if p.currency = e.Currency; p.currency == "" {
			p.currency = "$"
		}
		for _, char := range p.currency {
			put(p.fixedOrLead(symbol, currency), char)
		}
	case symbol == '+', symbol == '-', symbol == 'S':
		p.sign = symbol
		put(p.fixedOrLead(symbol, sign), 0)
	case symbol == 'V', symbol == 'P':
		if p.fraction < 0 {
			p.fraction = len(p.cells)
		}
	case symbol == '.' && !p.pli:
		put(point, inserted(symbol, e.DecimalComma))
		p.fraction = len(p.cells)
	case strings.IndexByte(".,/B0", symbol) >= 0:
		put(insertion, inserted(symbol, e.DecimalComma))
	default:
		return fmt.Errorf("picture %s: %c is not an editing symbol", e.Mask, symbol)
	}
	return nil
}

func (p *Picture) fixedOrLead(symbol byte, fixed role) role {
	if symbol == p.floating {
		return lead
	}
	return fixed
}

func inserted(symbol byte, decimalComma bool) rune {
	switch {
	case symbol == 'B':
		return ' '
	case decimalComma && symbol == '.':
		return ','
	case decimalComma && symbol == ',':
		return '.'
	}
	return rune(symbol)
}

// Digits returns the number of digit positions.
func (p *Picture) Digits() int { return p.digits }

// Signed reports whether the picture can show a negative number.
func (p *Picture) Signed() bool { return p.sign != 0 }

// Overpunch returns the position and the symbol (T, I or R) of the digit that carries the
// sign. The position is -1 if there is none.
func (p *Picture) Overpunch() (position int, symbol byte) {
	for i, c := range p.cells {
		if c.role == digit && c.symbol == p.sign {
			return i, c.symbol
		}
	}
	return -1, 0
}

func (p *Picture) currencyWidth() int { return utf8.RuneCountInString(p.currency) }
