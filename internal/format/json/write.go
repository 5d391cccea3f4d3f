package json

import (
	"io"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/render"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// elementPrefix comes before every row of an array, since a worker cannot know which row will be
// the first. The output then turns the very first comma into the opening bracket.
const elementPrefix = ",\n"

// An output is where the text of rows goes. If they form an array, it adds the brackets.
type output struct {
	w      io.Writer
	array  bool
	opened bool // the array's [ has been written
}

// write writes the text of some rows, and may change it.
func (o *output) write(text []byte) error {
	if len(text) == 0 {
		return nil
	}
	if o.array && !o.opened {
		text[0] = '[' // in place of the comma of elementPrefix
		o.opened = true
	}
	_, err := o.w.Write(text)
	return err
}

// finish closes the array, if there is one.
func (o *output) finish() error {
	if !o.array {
		return nil
	}
	ending := "[]\n"
	if o.opened {
		ending = "\n]\n"
	}
	_, err := io.WriteString(o.w, ending)
	return err
}

// A sink is a stream.Sink that writes one object for each record.
type sink struct {
	output
	options  stream.Options
	blocks   []blockWriter   // by block ID
	fastRows render.FastRows // never used here: each batch takes a copy
	nulls    *nullColumns    // nil unless rows are flat
	long     render.Tally    // the numbers that a double would round
}

// A blockWriter writes the keys and values of one block.
type blockWriter struct {
	render.Template
	startsWithClose bool
}

// NewSink returns a sink that writes one object on each line, inside an array if array is true.
func NewSink(w io.Writer, p *plan.Plan, o stream.Options, array bool) stream.Sink {
	return newSink(w, p, o, array)
}

func newSink(w io.Writer, p *plan.Plan, o stream.Options, array bool) *sink {
	dialect := newDialect(p, o)
	s := &sink{output: output{w: w, array: array}, options: o, nulls: newNullColumns(p, newSpacing(false))}
	s.fastRows = render.FastRows{Plan: p, Dialect: dialect, Literals: s.rowLiterals, Null: "null", Spell: s.spell}
	if !o.NumbersAsStrings {
		s.fastRows.Watch = render.NewWatch(p, render.Risk{Field: render.MayBeLong, Value: render.DoubleMayRound, KeepsWhole: true})
	}
	for _, b := range p.Blocks {
		s.blocks = append(s.blocks, blockWriter{
			Template:        render.NewTemplate(dialect, b.Values, blockLiterals(b)),
			startsWithClose: startsWithClose(b),
		})
	}
	return s
}

// rowLiterals is blockLiterals for the fast path, in which one block is a whole row.
func (s *sink) rowLiterals(row *plan.Block) []string {
	opening, closing := s.opening(), "}\n"
	if s.array {
		closing = "}"
	}
	carried := len(s.fastRows.Plan.CarriedNodes)
	if carried > 0 {
		opening = "" // it goes to SetLead
	}
	literals := blockLiterals(row)
	if s.nulls != nil {
		literals = s.nulls.rowLiterals(row, carried)
	}
	last := len(literals) - 1
	literals[0] = opening + literals[0]
	literals[last] = strings.TrimSuffix(literals[last], ",") + closing
	return literals
}

// opening returns the text before a row's first key.
func (s *sink) opening() string {
	if s.array {
		return elementPrefix + "{"
	}
	return "{"
}

// NewRows implements stream.Sink.
func (s *sink) NewRows() stream.Rows { return &rows{sink: s, fast: s.fastRows} }

// Write implements stream.Sink.
func (s *sink) Write(batch stream.Rows) error {
	b := batch.(*rows)
	s.long.Add(b.fast.Watch.Tally)
	return s.write(b.text)
}

// Close implements stream.Sink.
func (s *sink) Close() (warnings []string, err error) { return s.warnings(), s.finish() }

func (s *sink) warnings() []string {
	return s.long.Warnings("jq, JavaScript and other programs that read numbers as doubles may round %d of the numbers, " +
		"first %s; --numbers string keeps every digit")
}

// rows is a batch of rows, as the text that will be written.
type rows struct {
	sink    *sink
	fast    render.FastRows
	text    []byte
	scratch []byte // holds one value before it is quoted
}

// Reset implements stream.Rows.
func (b *rows) Reset() {
	b.text = b.text[:0]
	b.fast.Watch.Tally = render.Tally{}
}

// AppendFast implements stream.FastRows.
func (b *rows) AppendFast(batch *frame.Batch, from, to int) (next int) {
	b.text, next = b.fast.Append(b.text, batch, from, to)
	return next
}

// Carry implements stream.CarryingRows. It declines values that a warning counts row by row.
func (b *rows) Carry(r *plan.Record, span *plan.Span) bool {
	return b.fast.SetLead(b.sink.opening(), &b.sink.blocks[span.Block.ID].Template, r, span, b)
}

// Append implements stream.Rows.
func (b *rows) Append(row *stream.Row) {
	s := b.sink
	record := row.Record
	text := b.text
	if s.array {
		text = append(text, elementPrefix...)
	}
	text = append(text, '{')
	if s.options.HasLeadingColumns() {
		text = s.appendLeadingKeys(text, row)
	}

	if s.nulls == nil {
		text = b.appendNested(text, record)
	} else {
		text = b.appendFlat(text, record)
	}
	if !record.Keep() {
		b.text = text[:len(b.text)] // drops the row, but keeps any memory that it added
		return
	}
	b.fast.Watch.Record(record, row.Number)

	if row.Raw != nil {
		text = append(text, `"`+plan.RawKey+`":"`...)
		text = stream.AppendRaw(text, row.Raw)
		text = append(text, '"')
	}
	text = append(dropComma(text), '}')
	if !s.array {
		text = append(text, '\n')
	}
	b.text = text
}

// appendNested appends the keys of a record, each with a comma after it.
func (b *rows) appendNested(text []byte, record *plan.Record) []byte {
	spans := record.Spans()
	for i := range spans {
		block := &b.sink.blocks[spans[i].Block.ID]
		if block.startsWithClose {
			text = dropComma(text)
		}
		text = block.Append(text, record, &spans[i], b)
	}
	return text
}

// appendLeadingKeys appends _file, _record and the like, each with a comma after it.
func (s *sink) appendLeadingKeys(text []byte, row *stream.Row) []byte {
	if s.options.WithFile {
		text = append(text, `"`+plan.FileKey+`":`...)
		text = AppendString(text, row.File)
		text = append(text, ',')
	}
	for i, value := range row.Keys {
		text = appendKey(text, s.options.Keys[i])
		if value < 0 {
			text = append(text, "null"...)
		} else {
			text = strconv.AppendInt(text, value, 10)
		}
		text = append(text, ',')
	}
	return text
}

// AppendValue implements render.ValueWriter. It is the general path, for the values that the
// kernels leave.
func (b *rows) AppendValue(dst []byte, r *plan.Record, c plan.Cell) []byte {
	value, ok := r.Append(b.scratch[:0], c)
	b.scratch = value
	if !ok {
		return append(dst, "null"...)
	}
	dst, _ = b.sink.spell(dst, c.Codec, value)
	return dst
}

// spell appends a value that is not null, given its canonical text. It declines none.
func (s *sink) spell(dst []byte, codec *field.Codec, value []byte) (out []byte, ok bool) {
	switch codec.Type {
	case field.Bool:
		return append(dst, value...), true
	case field.Decimal, field.Float, field.Number:
		// JSON has no number for NaN or Infinity, so they are strings. They end in a letter.
		finite := value[len(value)-1] <= '9'
		if finite && !s.options.NumbersAsStrings && !codec.ZeroFilled {
			return append(dst, value...), true
		}
	}
	return AppendString(dst, value), true
}
