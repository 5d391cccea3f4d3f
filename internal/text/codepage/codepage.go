// Package codepage holds the tables of single-byte and mixed EBCDIC code pages, and converts
// text with them. There are no fallback or substitute characters. A few pages have two codes for
// one character: both are read, and the one that is never written is called one-way.
//
// A single-byte page has one character for each byte. Japanese, Korean and Chinese need more, so
// their pages are mixed: text starts with single bytes, the byte shift-out (0E) switches to two
// bytes for each character, and shift-in (0F) switches back. In page 939:
//
//	C1   0E   45 62   45 66   0F   C2
//	A    out  日      本      in   B
//
// The shift codes take room in a field but are no characters, and what a byte means depends on
// those before it. A graphic field (PIC G) holds double-byte characters alone, with no shift codes.
//
// The files are:
//
//	codepage.go    Page, the tables of one code page
//	entries.go     the list of EBCDIC pages
//	names.go       finding a page by any of its names
//	decode.go      from a page to UTF-8
//	encode.go      from UTF-8 to a page
//	double.go      the double-byte tables, which are unpacked on first use
//	gen.go         the program that writes tables.go and double/*.gz
package codepage

//go:generate go run gen.go

import (
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// The shift codes that open and close a run of double-byte characters.
const (
	shiftOut = 0x0E
	shiftIn  = 0x0F
)

// The faults of conversion. The count of source bytes that comes with one says where it is.
var (
	ErrUnmapped = errors.New("not a character of the code page")
	ErrCut      = errors.New("a character is cut in two")
	ErrLacking  = errors.New("the code page lacks the character")
)

// Unmapped stands in a table for a byte that is no character by itself.
const Unmapped = -1

// A Page maps bytes to characters and back. It is immutable.
type Page struct {
	Name  string
	Runes [256]rune // the character of each byte, or Unmapped

	// These two are the inverse of Runes, less its one-way bytes. Most text is Latin-1,
	// which an array serves faster than a map.
	latin  [256]int16    // the byte of each of the first 256 characters, or Unmapped
	others map[rune]byte // the bytes of all other characters

	oneWay  []oneWayCode        // in order of code
	double  func() *doubleTable // nil in a single-byte page
	graphic bool                // always double-byte, with no shift codes
}

// A oneWayCode is a byte or a double-byte code whose character is written as another code.
type oneWayCode struct {
	code uint16
	char rune
}

// RunesOfString makes a table from the character of each byte in turn, with U+FFFD for none.
// The bytes past the end of chars have no character either.
func RunesOfString(chars string) (runes [256]rune) {
	for b := range runes {
		r, size := utf8.DecodeRuneInString(chars)
		chars = chars[size:]
		if r == utf8.RuneError {
			r = Unmapped
		}
		runes[b] = r
	}
	return runes
}

// NoRunes returns a table in which no byte is a character by itself.
func NoRunes() [256]rune { return RunesOfString("") }

// RunesOfCharmap makes a table from one of x/text.
func RunesOfCharmap(m *charmap.Charmap) [256]rune {
	var chars strings.Builder
	for b := range 256 {
		chars.WriteRune(m.DecodeByte(byte(b)))
	}
	return RunesOfString(chars.String())
}

// New returns the single-byte page that has the given characters.
func New(name string, runes [256]rune) *Page {
	p := &Page{Name: name, Runes: runes, others: map[rune]byte{}}
	for i := range p.latin {
		p.latin[i] = Unmapped
	}
	for b, r := range runes {
		if r >= 256 {
			p.others[r] = byte(b)
		} else if r != Unmapped {
			p.latin[r] = int16(b)
		}
	}
	return p
}

// Byte returns the single byte that stands for r.
func (p *Page) Byte(r rune) (byte, bool) {
	if uint32(r) < 256 {
		return byte(p.latin[r]), p.latin[r] != Unmapped
	}
	b, ok := p.others[r]
	return b, ok
}

// SingleByte reports whether every character takes one byte.
func (p *Page) SingleByte() bool { return p.double == nil }

// usesShifts reports whether the page is mixed, so that 0E and 0F are shift codes.
func (p *Page) usesShifts() bool { return p.double != nil && !p.graphic }

// Graphic returns the double-byte half of a mixed page, or nil if there is none.
func (p *Page) Graphic() *Page {
	if p.double == nil {
		return nil
	}
	g := New(p.Name+" (double-byte)", NoRunes())
	g.double = p.double
	g.oneWay = p.oneWay
	g.graphic = true
	return g
}
