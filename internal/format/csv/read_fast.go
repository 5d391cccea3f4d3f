package csv

// This file is the fast path for reading. If the header has the plan's columns in order, and a
// row is spelled just as decode writes it, kernels can write its values straight into the record
// with no splitting into cells. At the first difference the fast path gives up, and the general
// path parses the row from its start.

import (
	"slices"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/kernel"
	"github.com/mfrec/mfrec/internal/format/render"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// NextFast implements stream.FastChunk.
func (c *chunk) NextFast(encoder *plan.FastEncoder) (record []byte, ok bool) {
	if !c.fastChecked {
		c.fastChecked = true
		c.fastAllowed = c.allowsFastPath()
		if c.fastAllowed {
			c.points.prepare()
		}
	}
	c.skipEmptyRows()
	if !c.fastAllowed || c.Pos == len(c.Text) || c.atHeader() {
		return nil, false
	}
	s := &c.scanner
	s.points = &c.points
	s.padded = c.Padded()
	s.pos = c.Pos
	s.column = 0
	s.state.Nulls = 0
	record, ok = encoder.Encode(s)
	if !ok {
		return nil, false
	}
	// Any cells that are left must be empty, that of _raw included.
	ok = s.skipEmptyCells(len(c.header.columns) - 1)
	if !ok || !textin.IsLineEnd(s.padded[s.pos]) || c.doubles.Suspects(s.padded[c.Pos:s.pos]) {
		return nil, false
	}
	c.AcceptFast(c.Pos, s.pos)
	return record, true
}

// allowsFastPath reports whether the chunk is free of what only the general path handles: a point
// that may not be a decimal point, and a rounded number, which gets a warning.
func (c *chunk) allowsFastPath() bool {
	pointIsDecimal := c.normalizer.Mark != textin.Comma && !c.normalizer.DoubtPoint
	return c.scanner.parsers != nil && pointIsDecimal && !textin.MayHaveRounded(c.Text)
}

// newFastParsers compiles the plan's blocks, or returns nil if the header rules out the fast path.
func newFastParsers(p *plan.Plan, h *header) []render.Parser {
	if p.HasKeyColumn(plan.RecordKey) || !h.matchesPlan(p) { // the row of a table is no whole record
		return nil
	}
	style := render.Style(p)
	style.Delimiter = h.delimiter
	syntax := &render.Syntax{
		Dialect:   kernel.NewDialect(style),
		Separator: string(h.delimiter),
		Value:     h.fastValue,
	}
	var parsers []render.Parser
	for _, b := range p.EncodeBlocks() {
		parsers = append(parsers, render.NewParser(syntax, p, b, blockLiterals(b, h.delimiter)))
	}
	return parsers
}

// matchesPlan reports whether the header has every column of the plan in order, and at most _raw
// after them.
func (h *header) matchesPlan(p *plan.Plan) bool {
	columns := h.columns
	if last := len(columns) - 1; last >= 0 && columns[last].name == plan.RawKey {
		columns = columns[:last]
	}
	return slices.EqualFunc(columns, p.Columns(), func(have column, want plan.Column) bool {
		return have.codec != nil && have.slot == want.Slot
	})
}

// fastValue implements render.Syntax.Value. The text is padded, so nextStop stops within it.
func (h *header) fastValue(padded []byte, t field.Type) (value []byte, used int, null bool) {
	used = h.nextStop(padded, 0)
	value = padded[:used]
	switch {
	case !h.endsCell(padded[used]):
		return nil, 0, false
	case used == 0:
		return value, 0, t != field.Text // an empty cell is "" for text, and otherwise null
	case !isSimpleText(value):
		return nil, 0, false
	}
	return value, used, false
}

// A fastScanner is a plan.Scanner of one row.
type fastScanner struct {
	parsers   []render.Parser // by block ID
	delimiter byte
	points    *pointWatch

	padded []byte // the chunk's text, and the zero bytes after it
	pos    int    // where the text that has been scanned ends
	column int    // the index of the cell that pos is at the start or the end of
	state  render.ParseState

	// primaryIsEmpty says that the last span that was written to the record, rather than
	// compared with it, had only empty cells.
	primaryIsEmpty bool
}

// Span implements plan.Scanner.
func (s *fastScanner) Span(record []byte, span *plan.Span) bool {
	values := span.Block.Values
	if len(values) == 0 {
		return true
	}
	reached := s.skipEmptyCells(span.Column + values[0].Column)
	if !reached {
		return false
	}
	used, ok := s.parsers[span.Block.ID].Read(record, s.padded[s.pos:], span, &s.state)
	if ok && s.points.suspects(record, span) && hasWideDouble(s.padded[s.pos:][:used], s.delimiter) {
		return false
	}
	cells := span.Count * len(values)
	s.pos += used
	s.column += cells - 1

	empty := used < cells // the text was only the delimiters between the cells
	if !span.Overlaid() {
		s.primaryIsEmpty = empty
	}
	// Of several views of the same bytes, the first is written and the others are compared with
	// it. But a view of empty cells is absent. If a later one has values, the general path must
	// write that one instead.
	return ok && (empty || !s.primaryIsEmpty)
}

// Starts implements plan.Scanner. The row goes on with a view if the next cell that has anything
// in it is one of the view's.
func (s *fastScanner) Starts(_ *plan.Block, fromColumn, toColumn int) bool {
	next := s.pos
	for s.padded[next] == s.delimiter {
		next++
	}
	column := s.column + next - s.pos
	return fromColumn <= column && column < toColumn && !textin.IsLineEnd(s.padded[next])
}

// Nulls implements plan.Scanner.
func (s *fastScanner) Nulls() int { return s.state.Nulls }

// skipEmptyCells moves to the start of a later column. It reports false if a cell on the way is
// not empty.
func (s *fastScanner) skipEmptyCells(column int) bool {
	for ; s.column < column; s.column++ {
		if s.padded[s.pos] != s.delimiter {
			return false
		}
		s.pos++
	}
	return true
}
