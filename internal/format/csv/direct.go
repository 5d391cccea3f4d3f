package csv

import (
	"bytes"
	"slices"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/kernel"
	"github.com/mfrec/mfrec/internal/format/render"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// This file reads rows that are just as decode writes them, with no splitting into cells.

// newTemplates returns nil unless the header has every column in order, and at most _raw after them.
func newTemplates(p *plan.Plan, h *header) []render.Parser {
	columns := h.columns
	if last := len(columns) - 1; last >= 0 && columns[last].name == plan.RawKey {
		columns = columns[:last]
	}
	if !slices.EqualFunc(columns, p.Columns(), func(have column, want plan.Column) bool { return have.codec != nil && have.slot == want.Slot }) {
		return nil
	}
	style := render.Style(p)
	style.Delimiter = h.delimiter
	syntax := &render.Syntax{Dialect: kernel.NewDialect(style), Separator: string(h.delimiter), Value: h.plainValue}
	var templates []render.Parser
	for _, b := range p.EncodeBlocks() {
		templates = append(templates, render.NewParser(syntax, p, b, Literals(b, h.delimiter)))
	}
	return templates
}

// plainValue implements render.Syntax.Value. Text is padded, so a cell always ends within it.
func (h *header) plainValue(text []byte, t field.Type) (value []byte, used int, null bool) {
	used = h.nextStop(text, 0)
	switch value = text[:used]; {
	case text[used] != h.delimiter && !isLineEnd(text[used]):
		return nil, 0, false
	case used == 0:
		return value, 0, t != field.Text
	case !isPlainText(value):
		return nil, 0, false
	}
	return value, used, false
}

// A scanner is a plan.Scanner of one row.
type scanner struct {
	templates []render.Parser
	delimiter byte
	text      []byte
	at        int
	column    int  // of the cell that at is in, or at the end of
	blank     bool // the span scanned last had only empty cells
	state     render.ParseState

	checked, plain bool // whether the chunk needs nothing that only the full parser does
}

// NextFast implements stream.FastChunk.
func (c *chunk) NextFast(d *plan.FastEncoder) ([]byte, bool) {
	s := &c.scanner
	if !s.checked {
		const roundedNumber = "E+" // which gets a warning
		s.checked = true
		s.plain = s.templates != nil && c.speller.Mark != textin.Comma && !c.speller.DoubtPoint && !bytes.Contains(c.Text, []byte(roundedNumber))
	}
	if c.skipEmptyRows(); !s.plain || c.Pos == len(c.Text) {
		return nil, false
	}
	s.text, s.at, s.column, s.state.Nulls = c.Padded(), c.Pos, 0, 0
	record, ok := d.Encode(s)
	if !ok || !s.skipTo(len(c.header.columns)-1) || !isLineEnd(s.text[s.at]) {
		return nil, false
	}
	// Only characters that the code page has were taken, so the encoding needs no check.
	c.Start, c.Pos = c.Pos, s.at
	return record, true
}

func (s *scanner) Nulls() int { return s.state.Nulls }

// skipTo moves to a later cell, over cells that must be empty.
func (s *scanner) skipTo(column int) bool {
	for ; s.column < column; s.column++ {
		if s.text[s.at] != s.delimiter {
			return false
		}
		s.at++
	}
	return true
}

func (s *scanner) Span(record []byte, span *plan.Span) bool {
	values := span.Block.Values
	if len(values) == 0 {
		return true
	}
	if !s.skipTo(span.Column + values[0].Column) {
		return false
	}
	used, ok := s.templates[span.Block.ID].Read(record, s.text[s.at:], span, &s.state)
	cells := span.Count * len(values)
	s.at, s.column = s.at+used, s.column+cells-1
	blank := used < cells
	if !span.Overlaid() {
		s.blank = blank
	}
	// A view of empty cells is absent, so it is not the one that the others are compared with.
	return ok && (blank || !s.blank)
}

// Starts asks whether the next cell with anything in it is one of the view's.
func (s *scanner) Starts(_ *plan.Block, fromColumn, toColumn int) bool {
	next := s.at
	for s.text[next] == s.delimiter {
		next++
	}
	column := s.column + next - s.at
	return fromColumn <= column && column < toColumn && !isLineEnd(s.text[next])
}
