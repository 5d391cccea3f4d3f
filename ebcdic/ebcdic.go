// Package ebcdic provides IBM's EBCDIC code pages as encodings of golang.org/x/text.
//
// EBCDIC is a family of code pages, each known by a number, its CCSID. They agree on the
// digits, the capital letters and the space (40), and differ in punctuation and national
// letters: byte 5B is $ in 037, £ in 285 and Å in 277. Nothing in a file says which was used.
//
// The Japanese, Korean and Chinese pages are mixed. Shift-out (0E) opens a run of double-byte
// characters and shift-in (0F) closes it. Their tables are unpacked on first use.
//
// Unlike those of x/text, these decoders never write U+FFFD: bytes that are no character give
// a [*DecodeError]. A character that the page lacks gives an [*EncodeError], unless the
// encoder is wrapped in [encoding.ReplaceUnsupported].
//
// Convert only text. Packed and binary fields are not characters, and conversion destroys them.
package ebcdic

import (
	"fmt"

	"golang.org/x/text/encoding"

	"github.com/mfrec/mfrec/internal/text/codepage"
)

// A CodePage is an EBCDIC code page. It may be shared between goroutines.
type CodePage struct {
	ccsid int
	page  *codepage.Page
}

var _ encoding.Encoding = (*CodePage)(nil)

// Lookup returns the code page with that CCSID, however it is spelled: "37", "cp037" and
// "IBM-037" are the same. With ",swaplfnl" after the name, byte 15 is the line feed and 25 is
// U+0085, as in the text files of z/OS UNIX.
func Lookup(name string) (*CodePage, error) {
	e, swap, ok := codepage.Find(name)
	if !ok {
		return nil, fmt.Errorf("ebcdic: unknown code page %q", name)
	}
	return &CodePage{ccsid: e.CCSID, page: e.Page(swap)}, nil
}

// Names lists the code pages in order of CCSID.
func Names() []string {
	var names []string
	for _, e := range codepage.Entries() {
		names = append(names, e.Name())
	}
	return names
}

// CCSID returns IBM's number for the code page.
func (c *CodePage) CCSID() int { return c.ccsid }

// String returns a name that [Lookup] accepts, such as "037".
func (c *CodePage) String() string { return c.page.Name }

// NewDecoder returns a decoder from the code page to UTF-8.
func (c *CodePage) NewDecoder() *encoding.Decoder {
	return &encoding.Decoder{Transformer: &decoder{state{page: c.page}}}
}

// NewEncoder returns an encoder from UTF-8 to the code page.
func (c *CodePage) NewEncoder() *encoding.Encoder {
	return &encoding.Encoder{Transformer: &encoder{state{page: c.page}}}
}

// A DecodeError reports bytes that are no character of the code page.
type DecodeError struct {
	CodePage string
	Offset   int64 // from the start of the input
	Bytes    []byte
}

func (e *DecodeError) Error() string {
	return fmt.Sprintf("ebcdic: % X at offset %d is not a character of code page %s", e.Bytes, e.Offset, e.CodePage)
}

// An EncodeError reports a character that the code page lacks.
type EncodeError struct {
	CodePage string
	Offset   int64 // from the start of the input
	Rune     rune  // utf8.RuneError for invalid UTF-8
}

func (e *EncodeError) Error() string {
	return fmt.Sprintf("ebcdic: code page %s has no character %q (%U), which is at offset %d",
		e.CodePage, e.Rune, e.Rune, e.Offset)
}

// Replacement returns EBCDIC's substitute character, for [encoding.ReplaceUnsupported].
func (e *EncodeError) Replacement() byte { return 0x3F }
