// Package edited reads and writes numbers under the edited pictures of COBOL and PL/I. It works
// on UTF-8 text, and knows nothing of code pages.
//
// An edited picture is a template for printing a number, with about one symbol for each character:
//
//	picture        value      text
//	ZZ,ZZ9.99      1234.5     " 1,234.50"
//	$$,$$9.99CR    -12.3      "   $12.30CR"
//	**,**9.99-     12.3       "****12.30 "
//
// The symbols are:
//
//	9          a digit
//	Z *        a digit, or a space or an asterisk in place of a leading zero ("zero suppression")
//	Y          a digit, or a space in place of any zero (PL/I)
//	. , / B 0  characters that are inserted; B is a space, and in COBOL the period is the point
//	V P        the place of a point that is not shown
//	$          the currency sign
//	+ - S      the sign. Minus shows only when negative, and PL/I's plus only when not
//	CR DB      these letters if the number is negative, or else spaces
//	T I R      a digit that is "overpunched" with the sign, so that both share one character (PL/I)
//	E K        the start of an exponent; K is not shown
//
// A currency or sign symbol that is repeated "floats". It suppresses zeros as Z does, and is
// printed once, just in front of the first digit that shows.
//
// A picture is compiled into cells, one for each character of the text. The files are:
//
//	picture.go    compiling a picture
//	format.go     writing a number
//	parse.go      reading text that follows the picture cell by cell
//	loose.go      reading text that does not, but whose value is beyond doubt
//	float.go      pictures with an exponent
package edited

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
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

// The overpunched digits 0 to 9, as they appear in text. The name is from punched cards, where
// the sign was one more hole in the digit's column.
const (
	PunchedPlus  = "{ABCDEFGHI"
	PunchedMinus = "}JKLMNOPQR"
)

// A role says what one character position holds.
type role uint8

const (
	digit      role = iota // 9, Y, or an overpunched T, I or R
	suppressed             // Z, *, or a floating symbol after its first: a digit unless it is a leading zero
	insertion              // a character that zero suppression may replace
	point                  // COBOL's decimal point, which ends zero suppression
	sign                   // a fixed +, - or S
	credit                 // one letter of CR or DB
	currency               // one character of a fixed currency sign
	floatRoom              // the first of a floating symbol, which holds no digit so that the symbol always has room
)

// A cell is one character position.
type cell struct {
	role   role
	symbol byte // from the mask
	char   rune // what an insertion, a point, a currency cell or a credit cell shows
}

func (c cell) holdsDigit() bool { return c.role == digit || c.role == suppressed }

// A Picture is a compiled fixed-point picture. It is immutable.
type Picture struct {
	cells    []cell
	digits   int // the number of cells that hold a digit
	scale    int
	fraction int    // the first cell after the decimal point, whether that is shown or not
	floating byte   // the symbol that floats, or 0
	sign     byte   // the symbol that shows the sign: + - S T I R, C for CR, D for DB, or 0 for none
	fill     rune   // what replaces a leading zero: a space or an asterisk
	currency string // the text of the currency sign, or "" if the picture has none

	allSuppressed bool // every digit can be suppressed, so zero shows no digit at all
	pli           bool // the picture follows PL/I's rules and not COBOL's
	decimalComma  bool // in the text, the period and the comma change places
}

// noFraction is the value of Picture.fraction until Compile has found the point.
const noFraction = -1

// Compile prepares a mask. The value is the integer that its digits form, times 10^-scale.
func Compile(e copybook.Editing, scale int) (*Picture, error) {
	p := &Picture{
		scale:        scale,
		fraction:     noFraction,
		floating:     floatingSymbol(e.Mask),
		fill:         ' ',
		pli:          e.Language == copybook.PLI,
		decimalComma: e.DecimalComma,
	}
	for i := range len(e.Mask) {
		if err := p.addSymbol(e, i); err != nil {
			return nil, err
		}
	}
	if p.fraction == noFraction {
		p.fraction = len(p.cells)
	}
	p.digits = p.digitsFrom(0)
	p.allSuppressed = !slices.ContainsFunc(p.cells, func(c cell) bool { return c.role == digit })
	if p.digits == 0 || p.digits > decimal.MaxDigits {
		return nil, fmt.Errorf("picture %s must have 1 to %d digits", e.Mask, decimal.MaxDigits)
	}
	return p, nil
}

// floatingSymbol returns the currency or sign symbol that the mask repeats, or 0.
func floatingSymbol(mask string) (floating byte) {
	for _, symbol := range []byte("$+-S") {
		if strings.Count(mask, string(symbol)) > 1 {
			floating = symbol
		}
	}
	return floating
}

// addSymbol appends the cells of the mask's symbol i. That is one cell for most symbols, none for
// V and P, and several for a currency sign such as "EUR".
func (p *Picture) addSymbol(e copybook.Editing, i int) error {
	symbol := e.Mask[i]
	add := func(r role, char rune) {
		p.cells = append(p.cells, cell{role: r, symbol: symbol, char: char})
	}
	floatsAgain := symbol == p.floating && strings.IndexByte(e.Mask, symbol) < i
	switch {
	case i > 0 && startsWithCredit(e.Mask[i-1:]): // the R of CR or the B of DB
		add(credit, rune(symbol))
	case startsWithCredit(e.Mask[i:]):
		p.sign = symbol
		add(credit, rune(symbol))
	case symbol == '9', symbol == 'Y':
		add(digit, 0)
	case symbol == 'T', symbol == 'I', symbol == 'R':
		p.sign = symbol
		add(digit, 0)
	case symbol == '*':
		p.fill = '*'
		add(suppressed, 0)
	case symbol == 'Z', floatsAgain:
		add(suppressed, 0)
	case symbol == '$':
		p.currency = cmp.Or(e.Currency, "$")
		for _, char := range p.currency {
			add(p.roleUnlessFloating(symbol, currency), char)
		}
	case symbol == '+', symbol == '-', symbol == 'S':
		p.sign = symbol
		add(p.roleUnlessFloating(symbol, sign), 0)
	case symbol == 'V', symbol == 'P':
		if p.fraction == noFraction {
			p.fraction = len(p.cells)
		}
	case symbol == '.' && !p.pli: // PL/I's period is only inserted, and V alone places the point
		add(point, p.inserted(symbol))
		p.fraction = len(p.cells)
	case strings.IndexByte(".,/B0", symbol) >= 0:
		add(insertion, p.inserted(symbol))
	default:
		return fmt.Errorf("picture %s: %c is not an editing symbol", e.Mask, symbol)
	}
	return nil
}

func startsWithCredit(mask string) bool {
	return strings.HasPrefix(mask, "CR") || strings.HasPrefix(mask, "DB")
}

// roleUnlessFloating returns the role of the first occurrence of a currency or sign symbol.
func (p *Picture) roleUnlessFloating(symbol byte, fixed role) role {
	if symbol == p.floating {
		return floatRoom
	}
	return fixed
}

// inserted returns the character that an insertion symbol shows.
func (p *Picture) inserted(symbol byte) rune {
	switch {
	case symbol == 'B':
		return ' '
	case p.decimalComma && symbol == '.':
		return ','
	case p.decimalComma && symbol == ',':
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
		if p.isOverpunched(c) {
			return i, c.symbol
		}
	}
	return -1, 0
}

func (p *Picture) isOverpunched(c cell) bool { return c.role == digit && c.symbol == p.sign }

// showsOnlyPlus reports whether a number with no sign is negative, as under PL/I's I and +.
func (p *Picture) showsOnlyPlus() bool { return p.sign == 'I' || p.sign == '+' && p.pli }

// currencyWidth returns the number of cells that the currency sign takes.
func (p *Picture) currencyWidth() int { return utf8.RuneCountInString(p.currency) }

// startsWithCurrency reports whether the picture has a currency sign and text starts with it.
func (p *Picture) startsWithCurrency(text []byte) bool {
	return p.currency != "" && bytes.HasPrefix(text, []byte(p.currency))
}

// decimals returns the number of digit positions after the point.
func (p *Picture) decimals() int { return p.digitsFrom(p.fraction) }

// digitsFrom returns the number of digit positions from cell i on.
func (p *Picture) digitsFrom(i int) (n int) {
	for _, c := range p.cells[i:] {
		if c.holdsDigit() {
			n++
		}
	}
	return n
}
