// Package charset converts text between UTF-8 and a file's code page, EBCDIC or ASCII-family
// alike. What has no exact counterpart is an error, never a substitute character.
//
// Where package codepage converts a stream in pieces, a [Set] converts one whole field at a time,
// and hides how the work is done. The files are:
//
//	charset.go      Set, and the sets that are a codepage.Page
//	sets.go         the list of sets that are not EBCDIC
//	lookup.go       finding a set by name, and suggesting names
//	unicode.go      UTF-8 and UTF-16
//	cells.go        UTF-8 with a fixed size for each character
//	multibyte.go    the East Asian sets of the ASCII family, such as Shift JIS
//	multitable.go   their tables, which are built on first use
//	gen.go          the program that writes corrections/*.gz for those tables
//	bcd.go          the characters of the IBM 1401 and 1620
package charset

//go:generate go run gen.go

import (
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"

	"github.com/mfrec/mfrec/internal/text/codepage"
)

// The faults of decoding. Set.Locate finds the bytes at fault.
var (
	ErrUnmapped = codepage.ErrUnmapped
	ErrCut      = codepage.ErrCut
)

// A Set is a character set. It is immutable and may be shared between goroutines.
type Set struct {
	name       string
	table      [256]rune // see Table
	blank      string    // see Blank
	ebcdic     bool
	doubleByte bool
	graphic    *Set // the double-byte half, or nil

	// A set has either a page or a coder. A page is the usual case, and is called directly.
	page  *codepage.Page
	coder coder
}

// A coder converts whole texts, as a transform.Transformer does at the end of its input. On error,
// nSrc is the offset of the character at fault.
type coder interface {
	// decode may assume that dst is maxGrowth times as long as src.
	decode(dst, src []byte) (nDst, nSrc int, err error)
	// encode returns transform.ErrShortDst if dst is too short.
	encode(dst, src []byte) (nDst, nSrc int, err error)
}

// Name returns the set's usual name, which Lookup accepts.
func (s *Set) Name() string { return s.name }

// EBCDIC reports whether digits and signs have their EBCDIC codes.
func (s *Set) EBCDIC() bool { return s.ebcdic }

// Space returns the space byte; where a space takes two bytes, the higher of them.
func (s *Set) Space() byte { return max(s.blank[0], s.blank[len(s.blank)-1]) }

// Blank returns the bytes that pad a field. Every character's size is a multiple of their number.
func (s *Set) Blank() string { return s.blank }

// Total reports whether every byte sequence decodes.
func (s *Set) Total() bool { return !slices.Contains(s.table[:], codepage.Unmapped) }

// Table returns the character of each byte that is a character by itself, outside any double-byte
// run, and -1 for the others. The caller must not change it.
func (s *Set) Table() *[256]rune { return &s.table }

// SingleByte reports whether every character takes one byte.
func (s *Set) SingleByte() bool { return s.page != nil && s.page.SingleByte() }

// DoubleByte reports whether this is an East Asian set, which has a blank of double width.
func (s *Set) DoubleByte() bool { return s.doubleByte }

// Graphic returns the set's double-byte half, which has no shift codes.
func (s *Set) Graphic() (*Set, bool) { return s.graphic, s.graphic != nil }

func (s *Set) decode(dst, src []byte) (nDst, nSrc int, err error) {
	if s.page == nil {
		return s.coder.decode(dst, src)
	}
	shifted := false // every field starts with single bytes
	return s.page.Decode(dst, src, &shifted, true)
}

func (s *Set) encode(dst, src []byte) (nDst, nSrc int, err error) {
	if s.page == nil {
		return s.coder.encode(dst, src)
	}
	shifted := false
	return s.page.Encode(dst, src, &shifted, true)
}

// maxGrowth bounds the bytes that one byte becomes, in either direction.
const maxGrowth = 4

// Decode appends the UTF-8 form of src to dst. On error it returns dst as it was.
func (s *Set) Decode(dst, src []byte) ([]byte, error) {
	dst = slices.Grow(dst, maxGrowth*len(src))
	n, _, err := s.decode(dst[len(dst):cap(dst)], src)
	if err != nil {
		return dst, err
	}
	return dst[:len(dst)+n], nil
}

// Locate returns the offset of the first character of src that does not decode, or len(src).
func (s *Set) Locate(src []byte) int {
	_, at, _ := s.decode(make([]byte, maxGrowth*len(src)), src)
	return at
}

// Encode appends the bytes of text to dst, with shift codes closed. It uses dst's spare
// capacity if that is enough. On error it returns dst as it was.
func (s *Set) Encode(dst, text []byte) ([]byte, error) {
	out, _, err := s.appendEncoded(dst, text)
	if err == nil {
		return out, nil
	}
	if !utf8.Valid(text) {
		return dst, errors.New("the text is not valid UTF-8")
	}
	// A letter and its accent may have come as two characters, where the set has them as one.
	text = norm.NFC.Bytes(text)
	out, at, err := s.appendEncoded(dst, text)
	if err != nil {
		r, _ := utf8.DecodeRune(text[at:])
		return dst, fmt.Errorf("code page %s has no character %q (%U)", s.name, r, r)
	}
	return out, nil
}

// appendEncoded tries dst's spare capacity first, and grows dst only if that is too small. On
// error, at is the offset in text of the character at fault.
func (s *Set) appendEncoded(dst, text []byte) (out []byte, at int, err error) {
	n, at, err := s.encode(dst[len(dst):cap(dst)], text)
	if err != nil && errors.Is(err, transform.ErrShortDst) {
		dst = slices.Grow(dst, maxGrowth*len(text))
		n, at, err = s.encode(dst[len(dst):cap(dst)], text)
	}
	return dst[:len(dst)+n], at, err
}

// ebcdicWideBlank is the double-byte space of every mixed EBCDIC page.
const ebcdicWideBlank = "\x40\x40"

// fromPage returns the set that converts with p.
func fromPage(p *codepage.Page, ebcdic bool) *Set {
	space, _ := p.Byte(' ')
	s := &Set{name: p.Name, table: p.Runes, blank: string([]byte{space}), ebcdic: ebcdic, page: p}
	if g := p.Graphic(); g != nil {
		s.doubleByte = true
		s.graphic = &Set{name: g.Name, table: g.Runes, blank: ebcdicWideBlank, ebcdic: true, doubleByte: true, page: g}
	}
	return s
}
