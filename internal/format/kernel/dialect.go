package kernel

import (
	"cmp"
	"strings"
	"unicode/utf8"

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
	chars   [256]char // the text of each byte
	plain   [256]byte // the ASCII character that needs no special care, else 0
	oddLead [256]byte // 1 where a CSV cell that starts with this byte needs care
	// minus has a table for each field.SignForm, which gives 0, 1 or invalid for a sign's byte.
	minus   [int(field.SignForms) * signTableSize]byte
	punched [256]byte // the digit under an overpunched sign

	// From text to bytes.
	unplain  [256]byte                  // the inverse of plain, else 0
	classes  [256]byte                  // class bits of each byte of text
	unescape [256]byte                  // what the letter after a backslash stands for, else 0
	hex      [256]byte                  // the value of a hex digit, else invalid
	pages    [0x10000 / pageSize]byte   // see byteOf
	runes    [maxPages * pageSize]int16 // see byteOf
	punch    [2 * 16]byte               // the overpunched byte, by minus*16 + digit
	nibbles  [2]byte                    // the packed sign, by minus
	separate [2]byte                    // the separate sign, by minus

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
	for _, c := range []byte{d.delimiter, '\r', '\n'} {
		d.classes[c] = d.classes[c]&classFormula | classEnd
	}
}

// buildChars fills in the tables from bytes to text: chars, oddLead and plain.
func (d *Dialect) buildChars(table *[256]rune) {
	for b, r := range table {
		c := d.spell(r)
		d.chars[b] = c
		if c.flags&(charSpace|charFormula) != 0 {
			d.oddLead[b] = 1
		}
		// A field of FF is null. A second byte for the space is not trimmed, and so may end a cell.
		secondSpace := r == ' ' && byte(b) != d.space
		careful := b == 0xFF || secondSpace || c.flags&charQuoted != 0
		if c.size == 1 && r >= ' ' && !careful {
			d.plain[b] = byte(r)
		}
	}
}

// spell gives r as it is written inside a JSON string or a CSV cell.
func (d *Dialect) spell(r rune) (c char) {
	if !utf8.ValidRune(r) {
		return char{flags: charUnmapped}
	}
	text := c.text[:0]
	switch escape := strings.IndexRune(escaped, r); {
	case d.json && escape >= 0:
		text = append(text, '\\', escapeLetters[escape])
	case d.json && r < ' ':
		text = append(text, '\\', 'u', '0', '0', hexDigits[r>>4], hexDigits[r&15])
	case r == '"':
		text = append(text, `""`...)
	default:
		text = utf8.AppendRune(text, r)
	}
	c.size = byte(len(text))
	if d.json || r >= utf8.RuneSelf {
		return c
	}
	if d.classes[r]&(classEnd|classQuote) != 0 {
		c.flags |= charQuoted
	}
	if d.classes[r]&classSpace != 0 {
		c.flags |= charSpace
	}
	if d.classes[r]&classFormula != 0 {
		c.flags |= charFormula
	}
	return c
}

// Dialect.runes is a two-level table. The code points are divided into pages, and Dialect.pages
// says where in runes each page is. Page 0 is empty and serves all the pages that the code page
// does not use. Pages 1 and 2 are ASCII. A character that finds no room is left to the caller.
const (
	pageSize = 64
	maxPages = 32
)

// byteOf gives the one byte that stands for r, or a negative number.
func (d *Dialect) byteOf(r rune) int {
	if r > 0xFFFF {
		return -1
	}
	return int(d.runes[int(d.pages[r/pageSize])*pageSize+int(r%pageSize)])
}

// buildInverse fills in the tables from text to bytes: pages, runes and unplain.
// A character that two bytes stand for is left out, since only the codec knows which to write.
func (d *Dialect) buildInverse(table *[256]rune) {
	const missing, ambiguous = -1, -2
	for i := range d.runes {
		d.runes[i] = missing
	}
	d.pages[0] = 1
	d.pages[1] = 2
	used := byte(3)
	for b, r := range table {
		if !utf8.ValidRune(r) || r >= utf8.RuneError {
			continue
		}
		page := &d.pages[r/pageSize]
		if *page == 0 {
			if used == maxPages {
				continue
			}
			*page = used
			used++
		}
		if entry := &d.runes[int(*page)*pageSize+int(r%pageSize)]; *entry == missing {
			*entry = int16(b)
		} else {
			*entry = ambiguous
		}
	}
	for b, c := range d.plain {
		if c != 0 && d.byteOf(rune(c)) == b {
			d.unplain[c] = byte(b)
		}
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
			if form == field.Overpunch {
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
