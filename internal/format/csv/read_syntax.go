package csv

import (
	"bytes"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/format/textin"
)

// A syntax cuts text into rows and cells. The rules are those of RFC 4180, loosened:
//
//   - LF, CRLF and CR all end a row. CRLF is read as CR and an empty row, and those are skipped.
//   - Spaces around a cell are padding, and not part of its value.
//   - A quote opens a quoted cell only at the cell's start, padding aside. Anywhere else it is
//     an ordinary character, as in 5" disk.
type syntax struct {
	delimiter byte
}

// canDelimit reports whether b can serve as a delimiter.
func canDelimit(b byte) bool {
	return 0 < b && b < utf8.RuneSelf && b != '"' && !textin.IsLineEnd(b)
}

// isPadding reports whether b is dropped from around a cell. A tab is not, because other programs
// leave text that starts or ends with one unquoted.
func (s syntax) isPadding(b byte) bool { return b == ' ' && b != s.delimiter }

func (s syntax) endsCell(b byte) bool { return b == s.delimiter || textin.IsLineEnd(b) }

// endsRow reports whether the cell that ends at i is the last of its row.
func (s syntax) endsRow(text []byte, i int) bool { return i == len(text) || text[i] != s.delimiter }

func (s syntax) skipPadding(text []byte, i int) int {
	for i < len(text) && s.isPadding(text[i]) {
		i++
	}
	return i
}

// A cell is one value as it is written.
type cell struct {
	text    []byte // without padding and outer quotes
	quoting quoting
}

// A quoting says how a cell uses quotes.
type quoting uint8

const (
	unquoted       quoting = iota // abc
	quoted                        // "abc"
	quotedEscapes                 // "a""c", whose text still has both quotes of each pair
	unclosedQuote                 // "abc, and no quote in the rest of the input
	textAfterQuote                // "ab"c
)

// misquoted reports whether the cell's quotes are wrong, so that it has no sure value.
func (c cell) misquoted() bool { return c.quoting == unclosedQuote || c.quoting == textAfterQuote }

// cellAt returns the cell that starts at i, and the index of the delimiter or the line end after
// it, or len(text).
func (s syntax) cellAt(text []byte, i int) (c cell, end int) {
	i = s.skipPadding(text, i)
	if i == len(text) || text[i] != '"' {
		end = s.cellEnd(text, i)
		valueEnd := end
		for valueEnd > i && s.isPadding(text[valueEnd-1]) {
			valueEnd--
		}
		return cell{text: text[i:valueEnd], quoting: unquoted}, end
	}
	closing, how := closingQuote(text, i+1)
	c = cell{text: text[i+1 : closing], quoting: how}
	if how == unclosedQuote {
		return c, len(text)
	}
	end = s.skipPadding(text, closing+1)
	if end < len(text) && !s.endsCell(text[end]) {
		c.quoting = textAfterQuote
		end = s.cellEnd(text, end)
	}
	return c, end
}

// cellEnd returns the index of the next delimiter or line end, or len(text).
func (s syntax) cellEnd(text []byte, i int) int {
	for ; ; i++ {
		i = s.nextStop(text, i)
		if i == len(text) || s.endsCell(text[i]) {
			return i
		}
	}
}

// nextStop returns the index of the next byte that may end a cell, or len(text). Such a byte is
// the delimiter, or any control character up to CR. That one test finds both line ends, and the
// zero bytes after a chunk's text, on which the loop relies to stop.
func (s syntax) nextStop(text []byte, i int) int {
	for ; ; i += textin.WordSize {
		w := textin.Load(text, i)
		if marks := w.Equal(s.delimiter) | w.Below('\r'+1); marks != 0 {
			return min(i+marks.First(), len(text))
		}
	}
}

// closingQuote returns the index of the quote that closes a cell whose text starts at i, or
// len(text) if there is none.
func closingQuote(text []byte, i int) (int, quoting) {
	how := quoted
	for {
		n := bytes.IndexByte(text[i:], '"')
		if n < 0 {
			return len(text), unclosedQuote
		}
		i += n
		if i+1 == len(text) || text[i+1] != '"' {
			return i, how
		}
		how = quotedEscapes
		i += len(`""`)
	}
}

// lastRowEnd returns the length of the whole rows in text, which starts at a row.
//
// A line end ends a row unless it is inside a quoted cell. So lastRowEnd jumps from one quoted
// cell to the next, and notes the last line end in each stretch between them. Merely counting
// quotes would go wrong after one that is an ordinary character.
func (s syntax) lastRowEnd(text []byte) int {
	end := 0
	for i := 0; i < len(text); {
		opening := s.openingQuote(text, i)
		for at := opening; at > i; at-- {
			if textin.IsLineEnd(text[at-1]) {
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

// appendUnescaped appends text with each "" made single.
func appendUnescaped(dst, text []byte) []byte {
	for {
		before, after, found := bytes.Cut(text, []byte(`""`))
		dst = append(dst, before...)
		if !found {
			return dst
		}
		dst = append(dst, '"')
		text = after
	}
}
