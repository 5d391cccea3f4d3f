// Package codepage holds the tables of single-byte and mixed EBCDIC code pages, and converts
// text with them. Every mapping is one-to-one: there are no fallback or substitute characters.
package codepage

//go:generate go run gen.go

import (
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// The shift codes that open and close a run of double-byte characters.
const (
	shiftOut = 0x0E
	shiftIn  = 0x0F
)

// Unmapped stands in a table for a byte that is no character by itself.
const Unmapped = -1

// A Page maps bytes to characters and back. It is immutable.
type Page struct {
	Name  string
	Runes [256]rune

	latin   [256]int16 // the byte of each of the first 256 characters, or Unmapped
	others  map[rune]byte
	double  func() *doubleTable // nil in a single-byte page
	graphic bool                // always double-byte, with no shift codes
}

// An Entry describes one EBCDIC page without building its tables.
type Entry struct {
	CCSID int
	Use   string // the languages or countries that it serves

	chars  string // the character of each byte, U+FFFD where there is none
	double string // the file that holds the double-byte half
	xtext  *charmap.Charmap
}

// Entries lists the EBCDIC pages by CCSID.
var Entries = sync.OnceValue(func() []Entry {
	all := append([]Entry{
		{CCSID: 37, Use: "USA, Canada, Netherlands, Portugal, Brazil", xtext: charmap.CodePage037},
		{CCSID: 1047, Use: "Latin-1 on z/OS UNIX", xtext: charmap.CodePage1047},
		{CCSID: 1140, Use: "037 with the euro", xtext: charmap.CodePage1140},
	}, generated...)
	slices.SortFunc(all, func(a, b Entry) int { return a.CCSID - b.CCSID })
	return all
})

// Name returns the CCSID with at least three digits.
func (e Entry) Name() string {
	s := strconv.Itoa(e.CCSID)
	return strings.Repeat("0", max(3-len(s), 0)) + s
}

// Page builds the page. With swap, NL (15) and LF (25) change places, as on z/OS UNIX.
func (e Entry) Page(swap bool) *Page {
	name, runes := e.Name(), RunesOfString(e.chars)
	if e.xtext != nil {
		runes = RunesOfCharmap(e.xtext)
	}
	if swap {
		name += swapSuffix
		runes[0x15], runes[0x25] = runes[0x25], runes[0x15]
	}
	p := New(name, runes)
	if e.double != "" {
		p.double = doubleTables()[e.double]
	}
	return p
}

// RunesOfString makes a table from the character of each byte in turn, with U+FFFD for none.
func RunesOfString(chars string) (runes [256]rune) {
	for b := range runes {
		r, size := utf8.DecodeRuneInString(chars)
		runes[b], chars = r, chars[size:]
		if r == utf8.RuneError {
			runes[b] = Unmapped
		}
	}
	return runes
}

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

// Graphic returns the double-byte half of a mixed page, or nil if there is none.
func (p *Page) Graphic() *Page {
	if p.double == nil {
		return nil
	}
	g := New(p.Name+" (double-byte)", RunesOfString(""))
	g.double, g.graphic = p.double, true
	return g
}
