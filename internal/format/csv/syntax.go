package csv

import (
	"bytes"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/format/textin"
)

// A syntax cuts text into rows and cells. A quote opens a cell only at its start, padding aside,
// and anywhere else is a character, as in 5" disk. LF, CRLF and CR all end a row.
type syntax struct {
	delimiter byte
}

func canDelimit(b byte) bool { return 0 < b && b < utf8.RuneSelf && b != '"' && !isLineEnd(b) }
func isLineEnd(b byte) bool  { return b == '\n' || b == '\r' }

// isPadding is false for a tab, which writers leave unquoted in text.
func (s syntax) isPadding(b byte) bool { return b == ' ' && b != s.delimiter }

func (s syntax) endsCell(b byte) bool { return b == s.delimiter || isLineEnd(b) }

func (s syntax) skipPadding(text []byte, i int) int {
	for i < len(text) && s.isPadding(text[i]) {
		i++
	}
	return i
}

// A cell is one value as it is written.
type cell struct {
	text []byte // without padding and outer quotes
	form form
}

type form uint8

const (
	bare     form = iota
	quoted        // text is the value
	doubled       // text has "" for each quote
	unclosed      // the closing quote is missing
	overrun       // something follows the closing quote
)

// cell returns the cell at i, and the index of the delimiter or the line end after it.
func (s syntax) cell(text []byte, i int) (cell, int) {
	i = s.skipPadding(text, i)
	if i == len(text) || text[i] != '"' {
		end := s.cellEnd(text, i)
		last := end
		for last > i && s.isPadding(text[last-1]) {
			last--
		}
		return cell{text[i:last], bare}, end
	}
	closing, form := closingQuote(text, i+1)
	c := cell{text[i+1 : closing], form}
	if form == unclosed {
		return c, len(text)
	}
	end := s.skipPadding(text, closing+1)
	if end < len(text) && !s.endsCell(text[end]) {
		c.form, end = overrun, s.cellEnd(text, end)
	}
	return c, end
}

// cellEnd returns the index of the next delimiter or line end, or len(text).
func (s syntax) cellEnd(text []byte, i int) int {
	for ; ; i++ {
		if i = s.nextStop(text, i); i == len(text) || s.endsCell(text[i]) {
			return i
		}
	}
}

// nextStop returns the index of the next delimiter or low control character, or len(text).
// It relies on the slack after a chunk's text.
func (s syntax) nextStop(text []byte, i int) int {
	for ; ; i += 8 {
		w := textin.Load(text, i)
		if marks := w.Equal(s.delimiter) | w.Below('\r'+1); marks != 0 {
			return min(i+marks.First(), len(text))
		}
	}
}

func closingQuote(text []byte, i int) (int, form) {
	for form := quoted; ; form = doubled {
		n := bytes.IndexByte(text[i:], '"')
		if n < 0 {
			return len(text), unclosed
		}
		if i += n; i+1 == len(text) || text[i+1] != '"' {
			return i, form
		}
		i += 2
	}
}

// lastRowEnd returns the length of the whole rows in text, which starts at a row. It visits
// only the quotes; counting them would go wrong after one that is just a character.
func (s syntax) lastRowEnd(text []byte) int {
	end := 0
	for i := 0; i < len(text); {
		opening := s.openingQuote(text, i)
		for at := opening; at > i; at-- {
			if isLineEnd(text[at-1]) {
				end = at
				break
			}
		}
		if opening == len(text) {
			break
		}
		closing, _ := closingQuote(text, opening+1)
		i = closing + 1
	}
	return end
}

// openingQuote returns the index of the next quote that starts a cell, or len(text).
func (s syntax) openingQuote(text []byte, i int) int {
	for ; ; i++ {
		n := bytes.IndexByte(text[i:], '"')
		if n < 0 {
			return len(text)
		}
		i += n
		before := i
		for before > 0 && s.isPadding(text[before-1]) {
			before--
		}
		if before == 0 || s.endsCell(text[before-1]) {
			return i
		}
	}
}

// appendUnquoted appends text with each "" made single.
func appendUnquoted(dst, text []byte) []byte {
	for {
		before, after, found := bytes.Cut(text, []byte(`""`))
		if dst = append(dst, before...); !found {
			return dst
		}
		dst, text = append(dst, '"'), after
	}
}
