package textin

import (
	"bytes"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/fault"
)

// A Chunk is the text of some whole rows, with a cursor. A format embeds it in its own chunk
// type, and moves the cursor as it parses, so that Text[Start:Pos] is the row parsed last.
type Chunk struct {
	Text  []byte
	Start int // where the row parsed last starts
	Pos   int // where that row ends, and parsing goes on

	set         *charset // the input's encoding; nil if it has been all ASCII so far
	utf8Checked bool     // Text has been checked as a whole
	utf8Valid   bool     // and found to be valid

	warnings  warningSet  // of this chunk's rows
	committed *warningSet // of the whole input; only Commit touches it

	// Lines are counted only when one is asked for, from the place that was asked for last.
	counted int     // an index in Text
	line    int64   // the line of Text[counted]
	lineEnd [1]byte // the byte by which lines are counted
}

// Padded returns the text followed by zero bytes. They stop a search that has no bound of its
// own, and let a parser look some way ahead without testing for the end.
func (c *Chunk) Padded() []byte { return c.Text[:len(c.Text)+slack] }

// Last implements stream.Chunk.
func (c *Chunk) Last() (line int64, text []byte) {
	return c.LineAt(c.Start), bytes.TrimRight(c.Text[c.Start:c.Pos], "\r\n")
}

// LineAt returns the number, in the whole input, of the line that holds Text[i].
func (c *Chunk) LineAt(i int) int64 {
	if i >= c.counted {
		c.line += c.countLines(c.counted, i)
	} else {
		c.line -= c.countLines(i, c.counted)
	}
	c.counted = i
	return c.line
}

func (c *Chunk) countLines(from, to int) int64 {
	return int64(bytes.Count(c.Text[from:to], c.lineEnd[:]))
}

// AcceptFast moves the cursor over a row that the fast path has turned into a record. Such a
// row needs no CheckEncoding, since that path takes only characters that the code page has.
func (c *Chunk) AcceptFast(start, end int) {
	c.Start = start
	c.Pos = end
}

// CheckEncoding returns a fault if the row just parsed had bytes that its encoding lacks.
func (c *Chunk) CheckEncoding() error {
	// This is the usual case, kept apart so that it is inlined.
	if c.set == nil || c.utf8Valid {
		return nil
	}
	return c.checkUTF8()
}

// checkUTF8 checks the whole chunk once, and each row only if that fails.
func (c *Chunk) checkUTF8() error {
	if !c.utf8Checked {
		c.utf8Checked = true
		c.utf8Valid = utf8.Valid(c.Text)
	}
	if c.utf8Valid || utf8.Valid(c.Text[c.Start:c.Pos]) {
		return nil
	}
	cause := "the row has bytes that are not valid " + c.set.name
	if c.set == guessed1252 {
		cause = "the input is not UTF-8, and this row does not look like Windows-1252 either"
	}
	return &fault.Error{Cause: cause, Mend: "save all of the file as UTF-8, or name its encoding with --input-encoding"}
}
