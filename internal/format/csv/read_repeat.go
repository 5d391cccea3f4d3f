package csv

import (
	"bytes"
	"slices"
	"unicode"

	"github.com/mfrec/mfrec/internal/format/textin"
)

// This file notices a header among the rows, as in files that were joined end to end. Fields of
// text would take it for values. It may also be data, so it gets a warning and is no fault.

// A nameSet has the names in a header, as they were written.
type nameSet struct {
	names [][]byte
	// starts rules out nearly every row at once. It has, for the first byte of each name in either
	// case, a bit for each second byte.
	starts [256]uint32
}

// secondBit returns the bit in nameSet.starts for a byte. A letter has the same one in either case.
func secondBit(b byte) uint32 { return 1 << (b % 32) }

func (s *nameSet) add(name []byte) {
	s.names = append(s.names, name)
	seconds := ^uint32(0)
	if len(name) > 1 {
		seconds = secondBit(name[1])
	}
	s.starts[name[0]] |= seconds
	if first := rune(name[0]); first <= unicode.MaxASCII {
		s.starts[unicode.ToLower(first)] |= seconds
		s.starts[unicode.ToUpper(first)] |= seconds
	}
}

func (s *nameSet) has(text []byte) bool {
	return slices.ContainsFunc(s.names, func(name []byte) bool { return bytes.EqualFold(name, text) })
}

// atHeader reports whether the row at the cursor has the header's names, in any order.
func (c *chunk) atHeader() bool {
	h := c.header
	text := c.Padded()
	i := c.Pos
	for text[i] == '"' || text[i] == ' ' || text[i] == h.delimiter {
		i++
	}
	mayBeName := h.written.starts[text[i]]&secondBit(text[i+1]) != 0 || text[i] == textin.BOM[0]
	return mayBeName && h.isRepeatedBy(c.Text[c.Pos:])
}

// isRepeatedBy reports whether the row that text starts with is all names, and has as many as h.
func (h *header) isRepeatedBy(text []byte) bool {
	text = bytes.TrimPrefix(text, []byte(textin.BOM))
	names := 0
	for i := 0; ; {
		cell, end := h.cellAt(text, i)
		if len(cell.text) > 0 {
			if !h.written.has(cell.text) {
				return false
			}
			names++
		}
		if h.endsRow(text, end) {
			return names == len(h.written.names)
		}
		i = end + 1
	}
}

func (c *chunk) warnOfHeader() {
	mend := "if files were joined end to end, give each to encode as an input of its own"
	if c.header.implied {
		mend = "if it is a header, leave out --no-column-names"
	}
	c.Warn(textin.RepeatedHeader, "the row has the names of the columns, but is taken as a row of data; %s", mend)
}
