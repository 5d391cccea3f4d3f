package frame

import (
	"fmt"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/text/charset"
)

// This file is for Config.Chars, where widths count the characters of a UTF-8 text file. A line
// becomes a record of charset.Cells when it is read, and a line again when it is written.

// addCells adds the next n bytes to b as a record of cells.
//
// Invalid UTF-8 ends the reading. Nothing says how many characters such bytes stood for, so every
// later field of the line is in doubt, and with it whatever other records take from this one.
func (s *textScanner) addCells(r *Reader, b *Batch, n, lead int) error {
	text := b.buf[r.pos:][:n]
	line := &s.cells
	line.begin(b.base+int64(r.pos), lead)
	line.data = charset.AppendCells(line.data, text)
	if !utf8.Valid(text) {
		r.pos += charset.UTF8.Locate(text)
		return certain(r.errorf(b, 1, "if the file is in another code page, name that and leave out --widths chars",
			"the line is not UTF-8"))
	}
	b.attach(line)
	return nil
}

// appendLine appends the UTF-8 form of a record of cells. On an error dst is unchanged.
func appendLine(dst, cells []byte) ([]byte, error) {
	if at := charset.IndexInvalidCell(cells); at >= 0 {
		return dst, fmt.Errorf("the record has the byte %02X at character %d, which is not UTF-8 as --widths chars needs",
			cells[at], at/charset.CellSize+1)
	}
	return charset.AppendUTF8(dst, cells), nil
}

// width returns the length of a line, as its layout counts.
func (c *Config) width(line []byte) int {
	if c.Chars {
		return utf8.RuneCount(line)
	}
	return len(line)
}

// fullLength returns how many bytes the line at the start of text has if it is as long as the layout.
func (c *Config) fullLength(text []byte) int {
	if !c.Chars {
		return c.MaxLength
	}
	return prefixSize(text, c.MaxLength)
}

// prefixSize returns the bytes of the first count characters of text, with one for each that it lacks.
func prefixSize(text []byte, count int) int {
	for i, b := range text {
		if !utf8.RuneStart(b) {
			continue
		}
		if count == 0 {
			return i
		}
		count--
	}
	return len(text) + count
}
