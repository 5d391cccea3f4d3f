// Package json reads records from JSON Lines, a JSON array, or objects that follow one
// another, pretty-printed or not.
//
// The source only finds where rows end (bounds.go). Each chunk parses its own rows by walking
// the plan (parse.go), so nothing is built for a row and nesting is bounded by the layout.
package json

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

type source struct {
	*textin.Input
	root    *shape
	mark    textin.Mark
	scanner scanner // copied into each chunk

	started bool // something other than space has been seen
	array   bool
	closed  bool // the array has ended
}

// NewSource returns a source of the records in r.
func NewSource(r io.Reader, p *plan.Plan, o stream.Options) (stream.Source, error) {
	input, err := textin.NewInput(r, p, o)
	if err != nil {
		return nil, err
	}
	input.Overlong = "look there for a missing quote or bracket"
	mark, err := textin.ParseMark(o.DecimalMark)
	s := &source{Input: input, root: newShape(p.Root), mark: mark}
	s.scanner.compact = sync.OnceValue(func() []template { return newTemplates(p, o, false) })
	s.scanner.spaced = sync.OnceValue(func() []template { return newTemplates(p, o, true) })
	return s, err
}

func (s *source) NewChunk() stream.Chunk {
	return &chunk{root: s.root, speller: textin.Speller{Mark: s.mark}, scanner: s.scanner}
}

func (s *source) Read(into stream.Chunk) error {
	c := into.(*chunk)
	for !s.started {
		if err := s.Input.Read(&c.Chunk, s.cutOpening); err != nil {
			return err
		}
		if !s.array && s.started {
			return nil
		}
	}
	err := s.Input.Read(&c.Chunk, s.cut)
	c.array = s.array
	if s.array && !s.closed && errors.Is(err, io.EOF) {
		return errors.New("the input ends before the ] that closes its JSON array; it may have been cut short")
	}
	return err
}

// cutOpening takes what comes before the first row, or else the first rows.
func (s *source) cutOpening(text []byte, eof bool) int {
	rest := bytes.TrimLeft(text, " \t\r\n")
	if len(rest) == 0 {
		return len(text)
	}
	if rest[0] == '[' {
		s.started, s.array = true, true
		return len(text) - len(rest) + 1
	}
	n := s.cut(text, eof)
	s.started = n > 0
	return n
}

// cut hands over a fault that ends the run with the rows before it, for the chunk to report.
func (s *source) cut(text []byte, eof bool) int {
	i := 0
	if !s.array {
		i = lastSureStart(text)
	}
	for {
		if i = skipGap(text, i, s.array); s.array && i < len(text) && text[i] == ']' {
			if s.closed = eof || len(bytes.TrimLeft(text[i+1:], gap)) > 0; s.closed {
				return len(text)
			}
			return i // another array may follow
		}
		end, status := rowEnd(text, i, s.array)
		switch {
		case status == finished:
			i = end
		case status == tooDeep || eof:
			return len(text)
		default:
			return i
		}
	}
}

type chunk struct {
	textin.Chunk
	root    *shape
	array   bool
	speller textin.Speller
	scanner scanner

	text    []byte // the padded text
	values  *plan.Values
	ownKeys []string // which of _raw and its kin the row has had
	err     *fault.Error
	broken  bool // err is about syntax
}

func (c *chunk) Next(v *plan.Values) error {
	i := skipGap(c.Text, c.Pos, c.array)
	c.Start, c.Pos = i, i
	if i == len(c.Text) {
		return io.EOF
	}
	if c.array && c.Text[i] == ']' {
		return c.closeArray()
	}
	c.text, c.values, c.ownKeys = c.Padded(), v, c.ownKeys[:0]
	c.speller.Reset()
	if c.Pos = c.record(i); c.Pos == failed {
		return c.skipRow()
	}
	return c.CheckEncoding()
}

func (c *chunk) closeArray() error {
	rest := bytes.TrimLeft(c.Text[c.Pos+1:], gap)
	if len(rest) == 0 {
		return io.EOF
	}
	return fmt.Errorf("line %d: text follows the ] that closes the JSON array", c.LineAt(len(c.Text)-len(rest)))
}

// skipRow moves past a row that could not be parsed, and returns its fault.
func (c *chunk) skipRow() error {
	end, status := rowEnd(c.Text, c.Start, c.array)
	c.Pos = end
	if status == tooDeep {
		return fmt.Errorf("line %d: the JSON is nested more than %d deep, which is the limit", c.LineAt(c.Start), maxDepth)
	}
	if c.broken && c.array {
		// With no line ends to go by, the next row could only be guessed at.
		return fmt.Errorf("line %d: %s", c.LineAt(c.Start), c.err.Error())
	}
	if err := c.CheckEncoding(); err != nil {
		return err
	}
	return c.err
}
