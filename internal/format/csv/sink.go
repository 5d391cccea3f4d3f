// This file writes records as CSV or TSV.
//
// Every cell is written with a delimiter after it, and the last of a row becomes the line end.
package csv

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/kernel"
	"github.com/mfrec/mfrec/internal/format/render"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

type sink struct {
	w         io.Writer
	options   stream.Options
	delimiter byte
	templates []render.Template
	gap       []byte // a delimiter for each of the plan's columns
	cells     int    // in a row
	header    []byte // until it is written
	formulas  formulas
	clean     render.FastRows // copied into each batch
}

// formulas counts the cells that a spreadsheet would evaluate.
type formulas struct {
	count  int64
	record int64 // of the first
	field  *plan.Node
}

// NewSink returns a sink that writes a header and then one row for each record.
func NewSink(w io.Writer, p *plan.Plan, o stream.Options) stream.Sink {
	s := &sink{w: w, options: o, delimiter: cmp.Or(o.Delimiter, ',')}
	s.gap = bytes.Repeat([]byte{s.delimiter}, p.Root.Columns)

	style := render.Style(p)
	style.Delimiter = s.delimiter
	if o.Spreadsheet {
		// Text with an apostrophe may need another, which only the general path knows.
		table := *style.Table
		if i := slices.Index(table[:], '\''); i >= 0 {
			table[i] = -1
		}
		style.Table = &table
	}
	dialect := kernel.NewDialect(style)
	for _, b := range p.Blocks {
		s.templates = append(s.templates, render.NewTemplate(dialect, b.Values, Literals(b, s.delimiter)))
	}

	if o.Spreadsheet {
		s.header = []byte("\uFEFF")
	}
	for _, name := range Header(p, o) {
		s.header = append(s.appendText(s.header, []byte(name)), s.delimiter)
		s.cells++
	}
	s.header = s.endRow(s.header)
	s.clean = render.FastRows{Plan: p, Dialect: dialect, Literals: s.rowLiterals, EmptyRow: len(s.endRow(slices.Clone(s.gap)))}
	return s
}

// Literals returns the text before each of a block's values, and after the last.
func Literals(b *plan.Block, delimiter byte) []string {
	literals := slices.Repeat([]string{string(delimiter)}, len(b.Values)+1)
	literals[0] = ""
	return literals
}

func (s *sink) rowLiterals(row *plan.Block) []string {
	var literals []string
	column := 0
	for _, t := range row.Values {
		literals, column = append(literals, string(s.gap[column:t.Column])), t.Column
	}
	return append(literals, string(s.endRow(slices.Clone(s.gap[column:]))))
}

// Header returns the names of the columns.
func Header(p *plan.Plan, o stream.Options) []string {
	var names []string
	if o.WithFile {
		names = append(names, plan.FileKey)
	}
	names = append(names, o.Keys...)
	for _, column := range p.Columns() {
		names = append(names, column.Name)
	}
	if o.Lossless {
		names = append(names, plan.RawKey)
	}
	return names
}

func (s *sink) endRow(text []byte) []byte {
	if s.options.Spreadsheet {
		return append(text[:len(text)-1], '\r', '\n')
	}
	text[len(text)-1] = '\n'
	return text
}

// IsFormula reports whether text needs an apostrophe before it in a spreadsheet. It looks past
// those that are there, so that adding one can be undone.
func IsFormula(text []byte) bool {
	text = bytes.TrimLeft(text, "'")
	return len(text) > 0 && strings.IndexByte(kernel.FormulaStarts, text[0]) >= 0
}

// appendText appends a cell, in quotes if it would not be read back as it is without them.
func (s *sink) appendText(dst, text []byte) []byte {
	quoted := len(text) > 0 && (text[0] == ' ' || text[len(text)-1] == ' ')
	for _, c := range text {
		quoted = quoted || c == s.delimiter || c == '"' || c == '\r' || c == '\n'
	}
	if quoted {
		dst = append(dst, '"')
	}
	if s.options.Spreadsheet && IsFormula(text) {
		dst = append(dst, '\'')
	}
	if !quoted {
		return append(dst, text...)
	}
	for _, c := range text {
		if dst = append(dst, c); c == '"' {
			dst = append(dst, '"')
		}
	}
	return append(dst, '"')
}

func (s *sink) NewRows() stream.Rows { return &rows{sink: s, clean: s.clean} }

func (s *sink) writeHeader() error {
	if s.header == nil {
		return nil
	}
	_, err := s.w.Write(s.header)
	s.header = nil
	return err
}

func (s *sink) Write(batch stream.Rows) error {
	b := batch.(*rows)
	if len(b.text) == 0 {
		return nil
	}
	if s.formulas.count == 0 {
		s.formulas = b.found
	} else {
		s.formulas.count += b.found.count
	}
	if err := s.writeHeader(); err != nil {
		return err
	}
	_, err := s.w.Write(b.text)
	return err
}

func (s *sink) Close() (warnings []string, err error) {
	if f := s.formulas; f.count > 0 {
		warnings = append(warnings, fmt.Sprintf("a spreadsheet would take %d of the text cells for a formula, "+
			"first %s in record %d; --spreadsheet writes a file that is safe to open in one",
			f.count, strings.Join(f.field.Keys(), "."), f.record))
	}
	return warnings, s.writeHeader()
}

type rows struct {
	*sink
	clean         render.FastRows
	text, scratch []byte
	found         formulas
	number        int64 // of the record being written
}

func (b *rows) Reset() { b.text, b.found = b.text[:0], formulas{} }

func (b *rows) AppendFast(batch *frame.Batch, from, to int) (next int) {
	b.text, next = b.clean.Append(b.text, batch, from, to)
	return next
}

func (b *rows) Append(row *stream.Row) {
	text, r, start, formulasBefore := b.text, row.Record, len(b.text), b.found.count
	b.number = row.Number
	if o := &b.options; o.WithFile || len(o.Keys) > 0 {
		text = b.appendKeys(text, row)
	}
	column, spans := 0, r.Spans()
	for i := range spans {
		span := &spans[i]
		values := span.Block.Values
		if len(values) == 0 {
			continue
		}
		first := span.Column + values[0].Column
		if first > column {
			text = append(text, b.gap[column:first]...)
		}
		text = b.templates[span.Block.ID].Append(text, r, span, b)
		column = first + span.Count*len(values)
	}
	if !r.Keep() {
		b.text, b.found.count = text[:start], formulasBefore
		return
	}
	if column < len(b.gap) {
		text = append(text, b.gap[column:]...)
	}
	if row.Raw != nil {
		text = stream.AppendRaw(text, row.Raw)
	}
	if b.options.Lossless {
		text = append(text, b.delimiter)
	}
	if len(text)-start == b.cells {
		// Readers skip a row with nothing in it.
		text = slices.Insert(text, start, '"', '"')
	}
	b.text = b.endRow(text)
}

func (b *rows) appendKeys(text []byte, row *stream.Row) []byte {
	if b.options.WithFile {
		b.scratch = append(b.scratch[:0], row.File...)
		text = append(b.appendText(text, b.scratch), b.delimiter)
	}
	for _, key := range row.Keys {
		if key >= 0 {
			text = strconv.AppendInt(text, key, 10)
		}
		text = append(text, b.delimiter)
	}
	return text
}

// AppendValue implements render.ValueWriter.
func (b *rows) AppendValue(dst []byte, r *plan.Record, c plan.Cell) []byte {
	if c.Codec.Type != field.Text {
		dst, _ = r.Append(dst, c)
		return dst
	}
	b.scratch, _ = r.Append(b.scratch[:0], c)
	if !b.options.Spreadsheet && IsFormula(b.scratch) && b.scratch[0] != '\'' {
		if b.found.count++; b.found.count == 1 {
			b.found.record, b.found.field = b.number, c.Node
		}
	}
	return b.appendText(dst, b.scratch)
}
