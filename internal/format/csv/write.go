package csv

// Every cell is written with a delimiter after it, and the last delimiter of a row is then
// replaced by the line end. So no cell needs to know whether it is the first or the last.

import (
	"bytes"
	"cmp"
	"io"
	"slices"
	"strconv"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/kernel"
	"github.com/mfrec/mfrec/internal/format/render"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// postgresEnd, unquoted and alone on a line, makes PostgreSQL's COPY drop the rest of the file.
const postgresEnd = `\.`

// A sink is a stream.Sink that writes a header, and then one row for each record.
type sink struct {
	w         io.Writer
	options   stream.Options
	delimiter byte
	templates []render.Template // by block ID
	fastRows  render.FastRows   // never used here: each batch takes a copy

	// emptyCells has a delimiter for each of the plan's columns, so emptyCells[i:j] is the text
	// of the columns from i up to j when a record does not have them.
	emptyCells  []byte
	cellsPerRow int // with the columns that mfrec adds

	header    []byte // nil once it has been written
	formulas  render.Tally
	respelled render.Tally
}

// NewSink returns a sink that writes a header, and then one row for each record.
func NewSink(w io.Writer, p *plan.Plan, o stream.Options) stream.Sink {
	s := &sink{w: w, options: o, delimiter: cmp.Or(o.Delimiter, ',')}
	s.emptyCells = bytes.Repeat([]byte{s.delimiter}, p.Root.Columns)

	names := Header(p, o)
	s.cellsPerRow = len(names)
	s.header = s.headerText(names)

	style := render.Style(p)
	style.Delimiter = s.delimiter
	if o.Spreadsheet {
		style.Table = without(style.Table, guard)
	}
	if s.cellsPerRow == 1 {
		style.Table = without(style.Table, rune(postgresEnd[0]))
	}
	dialect := kernel.NewDialect(style)
	for _, b := range p.Blocks {
		s.templates = append(s.templates, render.NewTemplate(dialect, withoutKernel(b.Values), blockLiterals(b, s.delimiter)))
	}
	s.fastRows = render.FastRows{
		Plan:     p,
		Dialect:  dialect,
		Literals: s.rowLiterals,
		EmptyRow: len(s.rowEndFrom(0)),

		SpellsEmpty: quotesEmpty,
		Spell:       spellUnlessText,
	}
	if o.Spreadsheet {
		s.fastRows.Watch = render.NewWatch(p, respelling)
	}
	return s
}

// spellUnlessText implements render.FastRows.Spell. Text is left to AppendValue, which counts formulas.
func spellUnlessText(dst []byte, codec *field.Codec, value []byte) (out []byte, ok bool) {
	if codec.Type == field.Text {
		return dst, false
	}
	return append(dst, value...), true
}

// Header returns the names of the columns that a sink writes.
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

func (s *sink) headerText(names []string) []byte {
	var text []byte
	if s.options.Spreadsheet {
		text = []byte(textin.BOM) // without it, Excel does not read the file as UTF-8
	}
	if s.options.NoColumnNames {
		return text
	}
	for _, name := range names {
		text = s.appendText(text, []byte(name))
		text = append(text, s.delimiter)
	}
	return s.endRow(text)
}

// blockLiterals returns the fixed text before each of a block's values, and after the last. That
// is nothing before the first value, and a delimiter after each.
func blockLiterals(b *plan.Block, delimiter byte) []string {
	literals := slices.Repeat([]string{string(delimiter)}, len(b.Values)+1)
	literals[0] = ""
	return literals
}

// rowLiterals is blockLiterals for the fast path, in which one block is a whole row. Its literals
// include the empty cells of the columns that the record does not have.
func (s *sink) rowLiterals(row *plan.Block) []string {
	var literals []string
	column := len(s.fastRows.Plan.CarriedNodes)
	for _, value := range row.Values {
		literals = append(literals, string(s.emptyCells[column:value.Column]))
		column = value.Column
	}
	return append(literals, s.rowEndFrom(column))
}

// rowEndFrom returns the text after a column's value, if all the later columns are empty.
func (s *sink) rowEndFrom(column int) string {
	if len(s.emptyCells) == 0 {
		return string(s.endRow([]byte{s.delimiter})) // a table may have just the columns that mfrec adds
	}
	return string(s.endRow(slices.Clone(s.emptyCells[column:])))
}

// endRow replaces the delimiter at the end of text by a line end.
func (s *sink) endRow(text []byte) []byte {
	if s.options.Spreadsheet {
		return append(text[:len(text)-1], '\r', '\n')
	}
	text[len(text)-1] = '\n'
	return text
}

// appendText appends a text cell, with the quotes and the guard that it needs.
func (s *sink) appendText(dst, text []byte) []byte {
	quoted := s.needsQuotes(text)
	if quoted {
		dst = append(dst, '"')
	}
	if s.options.Spreadsheet && needsGuard(text) {
		dst = append(dst, guard)
	}
	if !quoted {
		return append(dst, text...)
	}
	for _, c := range text {
		dst = append(dst, c)
		if c == '"' {
			dst = append(dst, '"')
		}
	}
	return append(dst, '"')
}

// needsQuotes reports whether text would be read back differently without quotes.
func (s *sink) needsQuotes(text []byte) bool {
	for _, c := range text {
		if c == s.delimiter || c == '"' || textin.IsLineEnd(c) {
			return true
		}
	}
	if s.cellsPerRow == 1 && string(text) == postgresEnd {
		return true
	}
	// Spaces at either end would be taken for padding.
	return len(text) > 0 && (text[0] == ' ' || text[len(text)-1] == ' ')
}

// NewRows implements stream.Sink.
func (s *sink) NewRows() stream.Rows { return &rows{sink: s, fast: s.fastRows} }

// Write implements stream.Sink.
func (s *sink) Write(batch stream.Rows) error {
	b := batch.(*rows)
	if len(b.text) == 0 {
		return nil
	}
	s.formulas.Add(b.formulas)
	s.respelled.Add(b.fast.Watch.Tally)
	if err := s.writeHeader(); err != nil {
		return err
	}
	_, err := s.w.Write(b.text)
	return err
}

// Close implements stream.Sink. An output with no rows still gets its header.
func (s *sink) Close() (warnings []string, err error) {
	warnings = slices.Concat(s.formulas.Warnings(formulaWarning), s.respelled.Warnings(respelledWarning))
	return warnings, s.writeHeader()
}

// writeHeader writes the header, unless that has been done. The header waits for the first row,
// so that a run that fails before then writes nothing.
func (s *sink) writeHeader() error {
	if s.header == nil {
		return nil
	}
	_, err := s.w.Write(s.header)
	s.header = nil
	return err
}

// rows is a batch of rows, as the text that will be written.
type rows struct {
	sink     *sink
	fast     render.FastRows
	text     []byte
	scratch  []byte // holds one value before it is quoted
	formulas render.Tally
	number   int64 // the number of the record that is being appended
}

// Reset implements stream.Rows.
func (b *rows) Reset() {
	b.text = b.text[:0]
	b.formulas = render.Tally{}
	b.fast.Watch.Tally = render.Tally{}
}

// AppendFast implements stream.FastRows.
func (b *rows) AppendFast(batch *frame.Batch, from, to int) (next int) {
	b.text, next = b.fast.Append(b.text, batch, from, to)
	return next
}

// Carry implements stream.CarryingRows. It declines values that a warning counts row by row.
func (b *rows) Carry(r *plan.Record, span *plan.Span) bool {
	formulas := b.formulas
	quiet := b.fast.SetLead("", &b.sink.templates[span.Block.ID], r, span, b) && b.formulas == formulas
	b.formulas = formulas
	return quiet
}

// Append implements stream.Rows.
func (b *rows) Append(row *stream.Row) {
	s := b.sink
	text := b.text
	start := len(text)
	formulasBefore := b.formulas.Count
	b.number = row.Number

	if s.options.HasLeadingColumns() {
		text = b.appendLeadingCells(text, row)
	}
	text = b.appendFields(text, row.Record)
	if !row.Record.Keep() {
		b.text = text[:start]
		b.formulas.Count = formulasBefore
		return
	}
	b.fast.Watch.Record(row.Record, row.Number)
	if row.Raw != nil {
		text = stream.AppendRaw(text, row.Raw)
	}
	if s.options.Lossless {
		text = append(text, s.delimiter)
	}
	if len(text)-start == s.cellsPerRow {
		// The row is nothing but delimiters. Readers would skip it, so its first cell gets quotes.
		text = slices.Insert(text, start, '"', '"')
	}
	b.text = s.endRow(text)
}

// appendLeadingCells appends the cells of _file, _record and the like.
func (b *rows) appendLeadingCells(text []byte, row *stream.Row) []byte {
	s := b.sink
	if s.options.WithFile {
		b.scratch = append(b.scratch[:0], row.File...)
		text = s.appendText(text, b.scratch)
		text = append(text, s.delimiter)
	}
	for _, value := range row.Keys {
		if value >= 0 {
			text = strconv.AppendInt(text, value, 10)
		}
		text = append(text, s.delimiter)
	}
	return text
}

// appendFields appends a cell for each of the plan's columns. The columns that the record's spans
// leave out are other views and unused elements of tables, and their cells are empty.
func (b *rows) appendFields(text []byte, record *plan.Record) []byte {
	s := b.sink
	column := 0 // the next to be written
	spans := record.Spans()
	for i := range spans {
		span := &spans[i]
		values := span.Block.Values
		if len(values) == 0 {
			continue
		}
		first := span.Column + values[0].Column
		if first > column {
			text = append(text, s.emptyCells[column:first]...)
		}
		text = s.templates[span.Block.ID].Append(text, record, span, b)
		column = first + span.Count*len(values)
	}
	if column < len(s.emptyCells) {
		text = append(text, s.emptyCells[column:]...)
	}
	return text
}

// AppendValue implements render.ValueWriter. It is the general path, for the values that the
// kernels leave. A null appends nothing.
func (b *rows) AppendValue(dst []byte, r *plan.Record, c plan.Cell) []byte {
	if c.Codec.Type != field.Text {
		dst, _ = r.Append(dst, c)
		return dst
	}
	var hasValue bool
	b.scratch, hasValue = r.Append(b.scratch[:0], c)
	if hasValue && len(b.scratch) == 0 && quotesEmpty(c.Node) {
		return append(dst, emptyString...)
	}
	if !b.sink.options.Spreadsheet && isFormula(b.scratch) {
		b.formulas.Add(render.Tally{Count: 1, FirstRecord: b.number, FirstField: c.Node})
	}
	return b.sink.appendText(dst, b.scratch)
}
