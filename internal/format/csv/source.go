// Package csv reads records from CSV and TSV as programs, spreadsheets and people save them.
//
// The source finds the header (header.go) and where rows end (syntax.go). Each chunk parses its
// own rows (row.go).
package csv

import (
	"fmt"
	"io"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/render"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// surveyLength is how many bytes of rows may show which decimal mark the file uses.
const surveyLength = 64 << 10

type source struct {
	*textin.Input
	plan      *plan.Plan
	options   stream.Options
	mark      textin.Mark
	header    *header
	templates []render.Parser

	evidence textin.Evidence
	surveyed int // bytes of rows
	held     int // how many of those are not yet in a chunk
}

// NewSource returns a source of the records in r. A fault in the header is returned by the first Read.
func NewSource(r io.Reader, p *plan.Plan, o stream.Options) (stream.Source, error) {
	if d := o.Delimiter; d != 0 && !canDelimit(d) {
		return nil, fmt.Errorf("--delimiter cannot be %q", d)
	}
	input, err := textin.NewInput(r, p, o)
	if err != nil {
		return nil, err
	}
	input.Overlong = "look there for a quote that is never closed"
	mark, err := textin.ParseMark(o.DecimalMark)
	return &source{Input: input, plan: p, options: o, mark: mark}, err
}

func (s *source) NewChunk() stream.Chunk { return &chunk{options: s.options} }

func (s *source) Read(into stream.Chunk) (err error) {
	c := into.(*chunk)
	if s.header == nil {
		if s.header, err = s.findHeader(&c.Chunk); err != nil {
			return err
		}
		s.templates = newTemplates(s.plan, s.header)
	}
	if err := s.Input.Read(&c.Chunk, s.cut); err != nil {
		return err
	}
	c.header = s.header
	c.scanner.templates, c.scanner.delimiter, c.scanner.checked = s.templates, s.header.delimiter, false
	c.speller.Mark, c.speller.Proved = s.mark, s.evidence.Mark()
	c.speller.DoubtPoint = s.header.delimiter == ';' || s.evidence.Comma
	return nil
}

// cut holds rows back while one has an ambiguous number that the rest of the survey may settle.
func (s *source) cut(text []byte, eof bool) int {
	n := len(text)
	if !eof {
		n = s.header.lastRowEnd(text)
	}
	if s.mark != 0 || s.surveyed >= surveyLength {
		return n
	}
	// Rows count by where they start, and the line end after one is never part of it, so the
	// same rows are surveyed wherever chunks end.
	for s.held < n && s.surveyed < surveyLength {
		end := s.survey(text[:n], s.held)
		s.surveyed, s.held = s.surveyed+end-s.held, end
	}
	if s.evidence.Ambiguous && s.surveyed < surveyLength && !eof {
		return 0
	}
	s.held = 0
	return n
}

// survey notes the numbers of the row at i, and returns where the next starts.
func (s *source) survey(text []byte, i int) int {
	for n := 0; ; n++ {
		var cell cell
		cell, i = s.header.cell(text, i)
		if n < len(s.header.columns) {
			if codec := s.header.columns[n].codec; codec != nil && codec.Type != field.Text && codec.Type != field.Date {
				s.evidence.Add(cell.text)
			}
		}
		if i == len(text) || text[i] != s.header.delimiter {
			return min(i+1, len(text))
		}
		i++
	}
}
