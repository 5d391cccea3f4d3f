package textin

import (
	"bytes"
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/fault"
)

// A Chunk is whole rows of text, and a cursor.
type Chunk struct {
	Text  []byte // followed by Slack zero bytes
	Start int    // of the row that was parsed last
	Pos   int    // where that row ends, and parsing goes on

	input          *Input
	set            *charset // nil if the text is all ASCII
	checked, valid bool     // whether all of Text is UTF-8
	warned         uint8

	// Lines are counted only when asked for: Text[counted] is on this line.
	line    int64
	counted int
	lineEnd [1]byte
}

// Padded returns the text with its slack, which stops a search that has no bound of its own.
func (c *Chunk) Padded() []byte { return c.Text[:len(c.Text)+Slack] }

// Last returns the line on which the row just parsed starts, and its text.
func (c *Chunk) Last() (line int64, text []byte) {
	return c.LineAt(c.Start), bytes.TrimRight(c.Text[c.Start:c.Pos], "\r\n")
}

// LineAt returns the line of Text[i].
func (c *Chunk) LineAt(i int) int64 {
	c.line += int64(bytes.Count(c.Text[c.counted:max(i, c.counted)], c.lineEnd[:]))
	c.line -= int64(bytes.Count(c.Text[min(i, c.counted):c.counted], c.lineEnd[:]))
	c.counted = i
	return c.line
}

// CheckEncoding refuses the row just parsed if it had bytes that its encoding lacks.
func (c *Chunk) CheckEncoding() error {
	if c.set == nil || c.valid {
		return nil
	}
	return c.checkEncoding()
}

func (c *Chunk) checkEncoding() error {
	if !c.checked {
		c.checked, c.valid = true, utf8.Valid(c.Text)
	}
	if c.valid || utf8.Valid(c.Text[c.Start:c.Pos]) {
		return nil
	}
	cause := "the row has bytes that are not valid " + c.set.name
	if c.set == guessed {
		cause = "the input is not UTF-8, and this row does not look like Windows-1252 either"
	}
	return &fault.Error{Cause: cause, Mend: "save all of the file as UTF-8, or name its encoding with --input-encoding"}
}

// Warned reports whether this chunk has given a warning of this kind already.
func (c *Chunk) Warned(kind Warning) bool { return c.warned&(1<<kind) != 0 }

// Warn notes a warning about the current row.
func (c *Chunk) Warn(kind Warning, format string, args ...any) {
	c.warned |= 1 << kind
	c.input.warn(kind, notice{c.LineAt(c.Start), fmt.Sprintf(format, args...)})
}

// Quote shows a piece of the input in a message: escaped, and shortened if it is long.
func Quote(text []byte) string {
	const most = 60
	if len(text) <= most {
		return strconv.Quote(string(text))
	}
	return strconv.Quote(string(bytes.ToValidUTF8(text[:most], nil))) + "..."
}
