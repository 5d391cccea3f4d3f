// This file writes records as JSON Lines, or as one JSON array.
//
// Every value is written with a comma after it, and whatever closes an object or an array
// takes that comma back. So a block need not know what came before it.
package json

import (
	"io"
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
	w       io.Writer
	options stream.Options
	array   bool
	blocks  []block
	clean   render.FastRows // copied into each batch
	started bool
}

type block struct {
	render.Template
	closes bool // it starts by closing what an earlier block opened
}

// NewSink returns a sink that writes one object a line, inside an array if asked.
func NewSink(w io.Writer, p *plan.Plan, o stream.Options, array bool) stream.Sink {
	style := render.Style(p)
	style.JSON, style.QuoteNumbers = true, o.NumbersAsStrings
	dialect := kernel.NewDialect(style)
	s := &sink{w: w, options: o, array: array}
	s.clean = render.FastRows{Plan: p, Dialect: dialect, Literals: s.rowLiterals}
	for _, b := range p.Blocks {
		s.blocks = append(s.blocks, block{
			Template: render.NewTemplate(dialect, b.Values, Literals(b)),
			closes:   len(b.Tokens) > 0 && b.Tokens[0].Kind == plan.Close,
		})
	}
	return s
}

// Literals returns the JSON before each of a block's values, and after the last.
func Literals(b *plan.Block) []string {
	var literals []string
	var text []byte
	for _, t := range b.Tokens {
		if t.Kind != plan.Close && t.Node.Parent.Kind == plan.Group {
			text = append(AppendString(text, t.Node.Key), ':')
		}
		brackets := "{}"
		if t.Node.Kind == plan.Table {
			brackets = "[]"
		}
		switch t.Kind {
		case plan.Open:
			text = append(text, brackets[0])
		case plan.Close:
			text = append(dropComma(text), brackets[1], ',')
		case plan.Value:
			literals, text = append(literals, string(text)), append(text[:0], ',')
		}
	}
	return append(literals, string(text))
}

func (s *sink) rowLiterals(row *plan.Block) []string {
	opening, closing := "{", "}\n"
	if s.array {
		opening, closing = ",\n{", "}"
	}
	literals := Literals(row)
	last := len(literals) - 1
	literals[0] = opening + literals[0]
	literals[last] = strings.TrimSuffix(literals[last], ",") + closing
	return literals
}

func dropComma(text []byte) []byte {
	if n := len(text) - 1; n >= 0 && text[n] == ',' {
		return text[:n]
	}
	return text
}

func (s *sink) NewRows() stream.Rows { return &rows{sink: s, clean: s.clean} }

func (s *sink) Write(batch stream.Rows) error {
	text := batch.(*rows).text
	if len(text) == 0 {
		return nil
	}
	if s.array && !s.started {
		text[0], s.started = '[', true
	}
	_, err := s.w.Write(text)
	return err
}

func (s *sink) Close() ([]string, error) {
	var err error
	if s.started {
		_, err = io.WriteString(s.w, "\n]\n")
	} else if s.array {
		_, err = io.WriteString(s.w, "[]\n")
	}
	return nil, err
}

type rows struct {
	*sink
	clean         render.FastRows
	text, scratch []byte
}

func (b *rows) Reset() { b.text = b.text[:0] }

func (b *rows) AppendFast(batch *frame.Batch, from, to int) (next int) {
	b.text, next = b.clean.Append(b.text, batch, from, to)
	return next
}

func (b *rows) Append(row *stream.Row) {
	text, r := b.text, row.Record
	if b.array {
		text = append(text, ",\n"...)
	}
	text = append(text, '{')
	if o := &b.options; o.WithFile || len(o.Keys) > 0 {
		text = b.appendKeys(text, row)
	}
	spans := r.Spans()
	for i := range spans {
		block := &b.blocks[spans[i].Block.ID]
		if block.closes {
			text = dropComma(text)
		}
		text = block.Append(text, r, &spans[i], b)
	}
	if !r.Keep() {
		b.text = text[:len(b.text)]
		return
	}
	if row.Raw != nil {
		text = append(stream.AppendRaw(append(text, `"`+plan.RawKey+`":"`...), row.Raw), '"')
	}
	if text = append(dropComma(text), '}', '\n'); b.array {
		text = text[:len(text)-1]
	}
	b.text = text
}

func (b *rows) appendKeys(text []byte, row *stream.Row) []byte {
	if b.options.WithFile {
		text = append(AppendString(append(text, `"`+plan.FileKey+`":`...), row.File), ',')
	}
	for i, key := range row.Keys {
		if text = append(AppendString(text, b.options.Keys[i]), ':'); key < 0 {
			text = append(text, "null,"...)
		} else {
			text = append(strconv.AppendInt(text, key, 10), ',')
		}
	}
	return text
}

// AppendValue implements render.ValueWriter.
func (b *rows) AppendValue(dst []byte, r *plan.Record, c plan.Cell) []byte {
	value, ok := r.Append(b.scratch[:0], c)
	b.scratch = value
	if !ok {
		return append(dst, "null"...)
	}
	switch c.Codec.Type {
	case field.Bool:
		return append(dst, value...)
	case field.Decimal, field.Float, field.Number:
		// JSON has no number for NaN or Infinity, which end in a letter.
		if !b.options.NumbersAsStrings && value[len(value)-1] <= '9' {
			return append(dst, value...)
		}
	}
	return AppendString(dst, value)
}

// AppendString appends UTF-8 text as a JSON string.
func AppendString[T string | []byte](dst []byte, text T) []byte {
	const hex = "0123456789abcdef"
	const short = "btn?fr" // from \b on
	dst = append(dst, '"')
	plain := 0
	for i := range len(text) {
		c := text[i]
		if c >= ' ' && c != '"' && c != '\\' {
			continue
		}
		dst, plain = append(dst, text[plain:i]...), i+1
		switch {
		case c >= ' ':
			dst = append(dst, '\\', c)
		case '\b' <= c && c <= '\r' && c != '\v':
			dst = append(dst, '\\', short[c-'\b'])
		default:
			dst = append(dst, '\\', 'u', '0', '0', hex[c>>4], hex[c&15])
		}
	}
	return append(append(dst, text[plain:]...), '"')
}
