package kernel

import (
	"cmp"

	"github.com/mfrec/mfrec/internal/field"
)

// Style describes both sides of a conversion: the file's conventions and the text's.
type Style struct {
	field.Conventions

	JSON         bool // else CSV
	Delimiter    byte // CSV only; 0 means a comma
	QuoteNumbers bool // JSON only
}

// A Dialect holds the tables of one Style. It is immutable and shareable.
//
// A character is "plain" if it is one byte in the file and one byte in the text, and needs no
// escape and no quotes. Text of plain characters is translated many bytes at a time. Any other
// text takes the "careful" path, which looks at each character.
type Dialect struct {
	vectors vectors // must be first: the assembly reaches both through one register

	// From bytes to text.
	chars       [256]char // the text of each byte
	plain       [256]byte // the ASCII character that needs no special care, else 0
	carefulEdge [256]byte // 1 where a CSV cell that starts or ends with this byte needs care
	// minus has a table for each field.SignForm, which gives 0, 1 or invalid for a sign's byte.
	minus   [int(field.SignForms) * signTableSize]byte
	punched [256]byte // the digit under an overpunched sign

	// From text to bytes. Where a table goes by "minus", that is 1 for a minus and 0 for a plus.
	plainStored [256]byte                  // the byte of each plain character, else 0
	classes     [256]byte                  // class bits of each byte of text
	unescape    [256]byte                  // what the letter after a backslash stands for, else 0
	hex         [256]byte                  // the value of a hex digit, else invalid
	pages       [0x10000 / pageSize]byte   // see byteOf
	runes       [maxPages * pageSize]int16 // see byteOf
	punch       [2 * 16]byte               // the overpunched byte, by minus*16 + digit
	nibbles     [2]byte                    // the packed sign, by minus
	separate    [2]byte                    // the separate sign, by minus

	space        byte
	zone         byte // the byte of the digit 0
	trimLeft     bool
	trimRight    bool
	json         bool
	quoteNumbers bool
	blankIsNull  bool
	nullLen      byte // how much of "null" is written
	delimiter    byte
}

// signTableSize is the size of each table in Dialect.minus: an entry for every byte.
const signTableSize = 256

// A char is one byte's text, ready to be stored as a whole word.
type char struct {
	text  [6]byte
	flags byte
	size  byte
}

// Flags of a char.
const (
	charUnmapped = 1 << iota // the byte is no character on its own
	charQuoted               // CSV: the cell must be quoted
	charSpace                // CSV: the cell must be quoted if this starts or ends it
	charFormula              // CSV: a spreadsheet would run a cell that starts with this
)

// Classes of a byte of text.
const (
	classEnd        = 1 << iota // ends a JSON string or an unquoted cell
	classSpace                  // CSV: may not start or end an unquoted cell
	classFormula                // CSV: see charFormula
	classApostrophe             // CSV: may be there to defuse a formula
	classQuote                  // CSV: opens a quoted cell
)

// FormulaStarts are the characters that make a spreadsheet evaluate a cell.
const FormulaStarts = "=+-@\t\r"

const (
	escaped       = "\"\\\b\f\n\r\t" // the characters that have a short escape in JSON
	escapeLetters = "\"\\bfnrt"      // what follows the backslash for each of them
	hexDigits     = "0123456789abcdef"
	invalid       = 0x80 // in the tables of signs and hex digits
)

// NewDialect builds the tables for s.
func NewDialect(s Style) *Dialect {
	d := &Dialect{
		space:        s.Space,
		zone:         s.Zero,
		trimLeft:     s.TrimLeft,
		trimRight:    s.TrimRight,
		blankIsNull:  s.BlankIsNull,
		json:         s.JSON,
		quoteNumbers: s.JSON && s.QuoteNumbers,
	}
	if s.JSON {
		d.nullLen = byte(len("null"))
	} else {
		d.delimiter = cmp.Or(s.Delimiter, ',')
	}
	d.buildSyntax()
	d.buildChars(s.Table)
	d.buildInverse(s.Table)
	d.buildReadSigns(s.Conventions)
	d.buildWrittenSigns(s.Conventions)
	d.vectors.build(d)
	return d
}

// buildSyntax fills in the tables that depend only on the format: hex, unescape and classes.
func (d *Dialect) buildSyntax() {
	for b := range d.hex {
		d.hex[b] = invalid
	}
	for value := range byte(16) {
		d.hex[hexDigits[value]] = value
		d.hex["0123456789ABCDEF"[value]] = value
	}
	for i := range len(escaped) {
		d.unescape[escapeLetters[i]] = escaped[i]
	}
	d.unescape['/'] = '/'
	if d.json {
		d.classes['"'] = classEnd
		return
	}
	for _, c := range FormulaStarts {
		d.classes[c] = classFormula
	}
	d.classes[' '] = classSpace
	d.classes['\''] = classApostrophe
	d.classes['"'] = classQuote
	// Ending a cell overrides the other classes, but a tab or a CR can still start a formula.
	for _, c := range []byte{d.delimiter, '\r', '\n'} {
		d.classes[c] = d.classes[c]&classFormula | classEnd
	}
}

// buildReadSigns copies the codecs' rules for reading a sign into minus and punched.
func (d *Dialect) buildReadSigns(c field.Conventions) {
	for form := range field.SignForms {
		minus := d.minus[int(form)*signTableSize:]
		for b, meaning := range c.Signs(form) {
			switch meaning.Sign {
			case 0:
				minus[b] = invalid
			case -1:
				minus[b] = 1
			}
			// The two forms share one table. Under --strict-signs each has bytes that the other lacks.
			if meaning.Sign != 0 && (form == field.Overpunch || form == field.OverpunchUnsigned) {
				d.punched[b] = byte(meaning.Digit)
			}
		}
	}
}

// buildWrittenSigns copies the codecs' rules for writing a sign into nibbles, separate and punch.
func (d *Dialect) buildWrittenSigns(c field.Conventions) {
	for i, minus := range []bool{false, true} {
		d.nibbles[i] = c.SignByte(field.PackedSign, 0, minus)
		d.separate[i] = c.SignByte(field.SeparateSign, 0, minus)
		for digit := range 10 {
			d.punch[i*16+digit] = c.SignByte(field.Overpunch, byte(digit), minus)
		}
	}
}
