package json

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/format/textin"
)

func (c *chunk) fail(err *fault.Error) int {
	c.err, c.broken = err, false
	return failed
}

// refuse fails for well-formed JSON that does not suit the layout at s.
func (c *chunk) refuse(s *shape, shift int, err *fault.Error) int {
	err.Field = s.Path(s.Slot + shift)
	return c.fail(err)
}

// syntax fails for text at i that is not JSON. It quotes only one character, which is in the
// chunk wherever that ends.
func (c *chunk) syntax(i int, expected string) int {
	end, _ := rowEnd(c.Text, c.Start, c.array)
	err := &fault.Error{Cause: "invalid JSON: expected " + expected}
	r, size := utf8.DecodeRune(c.text[i:])
	switch {
	case i >= end:
		err.Cause += ", but the row ends"
		err.Mend = "it may have been cut short"
	case isLineEnd(c.text[i]):
		err.Cause += " before the end of " + c.place(i)
	default:
		err.Cause += ", but found " + textin.Quote(c.text[i:i+size]) + " at " + c.place(i)
		if (r == '}' || r == ']') && bytes.HasSuffix(bytes.TrimSpace(c.text[c.Start:i]), []byte(",")) {
			err.Mend = "remove the comma before it"
		}
	}
	c.err, c.broken = err, true
	return failed
}

// place says where i is, for a message that already gives the row's first line.
func (c *chunk) place(i int) string {
	before := c.text[c.Start:i]
	lineStart := bytes.LastIndexAny(before, "\r\n") + 1
	column := utf8.RuneCount(before[lineStart:]) + 1
	switch {
	case isLineEnd(c.text[i]):
		return fmt.Sprintf("line %d", c.LineAt(i))
	case lineStart == 0:
		return fmt.Sprintf("character %d of the row", column)
	}
	return fmt.Sprintf("line %d, column %d", c.LineAt(i), column)
}

func (c *chunk) notAnObject(i int) int {
	end, _ := rowEnd(c.Text, i, c.array)
	row := c.Text[i:end]
	err := &fault.Error{Cause: "expected a JSON object, but found " + textin.Quote(row), Mend: "each record is one {...}"}
	switch row[0] {
	case '/', '#':
		err.Mend = "JSON has no comments, so remove it"
	case '`':
		err.Mend = "remove the code fence"
	}
	return c.fail(err)
}
