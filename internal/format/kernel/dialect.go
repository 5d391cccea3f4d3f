package kernel

import (
	"strings"
	"unicode/utf8"
)

// Style describes both sides of a conversion: the file's conventions and the text's.
type Style struct {
	Table        *[256]rune // the character of each byte, or -1
	EBCDIC       bool       // spaces, digits and signs are EBCDIC's, not ASCII's
	Trim         string     // "" or "right", "none", "both"
	JSON         bool       // else CSV
	Delimiter    byte       // CSV only; 0 means a comma
	QuoteNumbers bool       // JSON only
	BlankIsNull  bool       // a zoned or packed field of spaces, 00 or FF is null
	PlusNibble   byte       // the plus sign written: 0xC (also for 0) or 0xF
	ASCIILetters bool       // ASCII signs are written as {A-I}J-R, not 0-9 and p-y
}

// A Dialect holds the tables of one Style. It is immutable and shareable.
type Dialect struct {
	vectors vectors // must be first: the assembly reaches both through one register

	// From bytes to text.
	chars   [256]char
	plain   [256]byte // the ASCII character that needs no special care, else 0
	oddLead [256]byte // 1 where a CSV cell that starts with this byte needs care
	minus   [signTables * 256]byte
	punched [256]byte // the digit under an overpunched sign

	// From text to bytes.
	unplain  [256]byte // the inverse of plain, else 0
	classes  [256]byte // class bits of each byte of text
	unescape [256]byte // what the letter after a backslash stands for, else 0
	hex      [256]byte // the value of a hex digit, else invalid
	pages    [0x10000 / pageSize]byte
	runes    [maxPages * pageSize]int16 // see byteOf
	punch    [2 * 16]byte               // the overpunched byte, by minus*16 + digit
	nibbles  [2]byte                    // the packed sign, by minus
	separate [2]byte                    // the separate sign, by minus

	space, zone  byte
	trim         trim
	json         bool
	quoteNumbers bool
	blankIsNull  bool
	nullLen      byte // how much of "null" is written
	delimiter    byte
}

type trim uint8

const (
	trimRight trim = iota
	trimNone
	trimBoth
)

// A char is one byte's text, ready to be stored as a whole word.
type char struct {
	text  [6]byte
	flags byte
	size  byte
}

// Flags of a char.
const (
	charUnmapped = 1 << iota
	charQuoted   // CSV: the cell must be quoted
	charSpace    // CSV: the cell must be quoted if this starts or ends it
	charFormula  // CSV: a spreadsheet would run a cell that starts with this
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
	escaped       = "\"\\\b\f\n\r\t"
	escapeLetters = "\"\\bfnrt"
	hexDigits     = "0123456789abcdef"
	invalid       = 0x80 // in the tables of signs and hex digits
)

// The tables in Dialect.minus, which give 0, 1 or invalid for the byte that holds a sign.
const (
	signsPacked = iota
	signsPackedUnsigned
	signsPunched
	signsPunchedUnsigned
	signsSeparate
	signTables
)

// NewDialect builds the tables for s.
func NewDialect(s Style) *Dialect {
	d := &Dialect{
		space: ' ', zone: '0', separate: [2]byte{'+', '-'},
		json: s.JSON, quoteNumbers: s.JSON && s.QuoteNumbers, blankIsNull: s.BlankIsNull,
	}
	if s.EBCDIC {
		d.space, d.zone, d.separate = 0x40, 0xF0, [2]byte{0x4E, 0x60}
	}
	switch s.Trim {
	case "none":
		d.trim = trimNone
	case "both":
		d.trim = trimBoth
	}
	if s.JSON {
		d.nullLen = byte(len("null"))
	} else if d.delimiter = s.Delimiter; d.delimiter == 0 {
		d.delimiter = ','
	}
	d.buildSyntax()
	d.buildChars(s.Table)
	d.buildInverse(s.Table)
	d.buildReadSigns(s.EBCDIC)
	d.buildWrittenSigns(s)
	d.vectors.build(d)
	return d
}

func (d *Dialect) buildSyntax() {
	for b := range d.hex {
		d.hex[b] = invalid
	}
	for value := range byte(16) {
		d.hex[hexDigits[value]], d.hex["0123456789ABCDEF"[value]] = value, value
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
	d.classes[' '], d.classes['\''], d.classes['"'] = classSpace, classApostrophe, classQuote
	for _, c := range []byte{d.delimiter, '\r', '\n'} {
		d.classes[c] = d.classes[c]&classFormula | classEnd
	}
}

func (d *Dialect) buildChars(table *[256]rune) {
	for b, r := range table {
		c := d.spell(r)
		d.chars[b] = c
		if c.flags&(charSpace|charFormula) != 0 {
			d.oddLead[b] = 1
		}
		// FF may be a null and a second space may end a cell: the careful path sees to both.
		careful := b == 0xFF || r == ' ' && byte(b) != d.space || c.flags&charQuoted != 0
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

// Dialect.runes is a two-level table. Its page 0 is empty, and its page 1 starts at U+0000.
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

func (d *Dialect) buildInverse(table *[256]rune) {
	const missing, ambiguous = -1, -2
	for i := range d.runes {
		d.runes[i] = missing
	}
	d.pages[0], d.pages[1] = 1, 2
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

const (
	plusLetters  = "{ABCDEFGHI"
	minusLetters = "}JKLMNOPQR"
)

func (d *Dialect) buildReadSigns(ebcdic bool) {
	for i := range d.minus {
		d.minus[i] = invalid
	}
	// Each signed table is followed by its unsigned one, which takes no minus.
	set := func(table int, b, minus byte) {
		d.minus[table*256+int(b)] = minus
		if minus == 0 {
			d.minus[(table+1)*256+int(b)] = 0
		}
	}
	punch := func(b, digit, minus byte) {
		set(signsPunched, b, minus)
		d.punched[b] = digit
	}
	for digit := range byte(10) {
		for i, minus := range []byte{0, 1, 0, 1, 0, 0} {
			nibble := 0xA + byte(i)
			set(signsPacked, digit<<4|nibble, minus)
			if ebcdic {
				punch(nibble<<4|digit, digit, minus)
			}
		}
		if !ebcdic {
			punch('0'+digit, digit, 0)
			punch('p'+digit, digit, 1)
			punch(plusLetters[digit], digit, 0)
			punch(minusLetters[digit], digit, 1)
		}
	}
	for minus, b := range d.separate {
		d.minus[signsSeparate*256+int(b)] = byte(minus)
	}
}

func (d *Dialect) buildWrittenSigns(s Style) {
	d.nibbles = [2]byte{0xC, 0xD}
	if s.PlusNibble != 0 {
		d.nibbles[0] = s.PlusNibble
	}
	for digit := range byte(10) {
		plus, minus := '0'+digit, 'p'+digit
		if s.EBCDIC {
			plus, minus = d.nibbles[0]<<4|digit, 0xD0|digit
		} else if s.ASCIILetters {
			plus, minus = plusLetters[digit], minusLetters[digit]
		}
		d.punch[digit], d.punch[16+digit] = plus, minus
	}
}
