// Package render writes a record's blocks as text and reads that text back, for JSON and CSV alike.
//
// The text of a block is fixed literals with a value between each two. In JSON the literals
// hold the keys and the punctuation, and in CSV they are the delimiters:
//
//	{"ID":  42  ,"NAME":  "SMITH"  }
//
// Each block is compiled into a kernel program, which converts the usual values. It hands the
// others back one at a time, and those take the format's general path.
//
// render.go writes one block, rows.go writes whole rows, and parse.go reads a block back. watch.go
// and double.go count the values that another program would change.
package render

import (
	"github.com/mfrec/mfrec/internal/format/kernel"
	"github.com/mfrec/mfrec/internal/plan"
)

// Style returns the file's half of a kernel style. The format fills in the rest.
func Style(p *plan.Plan) kernel.Style {
	return kernel.Style{Conventions: p.Options.Field.Conventions()}
}

// A Template renders one block.
type Template struct {
	program  *kernel.Program
	literals []string
}

// NewTemplate compiles a block, given the text before each of its values and after the last.
func NewTemplate(d *kernel.Dialect, values []plan.Token, literals []string) Template {
	program := kernel.NewProgram(d)
	for i := range values {
		program.Literal(literals[i])
		program.Field(values[i].Offset, values[i].Codec.Fast)
	}
	program.Literal(literals[len(values)])
	program.Finish()
	return Template{program: program, literals: literals}
}

// A ValueWriter appends any one value in a format's own syntax.
type ValueWriter interface {
	AppendValue(dst []byte, r *plan.Record, c plan.Cell) []byte
}

// Append renders one span of a record.
func (t *Template) Append(dst []byte, r *plan.Record, span *plan.Span, general ValueWriter) []byte {
	values := span.Block.Values
	if !r.Complete() || !span.Placed() || len(values) == 0 {
		return t.appendGeneral(dst, r, span, general)
	}
	dst, stop := t.program.Run(dst, r.Data(), span.Base, span.Block.Stride, span.Count, 0)
	for stop >= 0 {
		// The kernel has left one value to the format, and goes on after it.
		pass := stop / len(values)
		index := stop % len(values)
		dst = general.AppendValue(dst, r, span.Cell(&values[index], pass))
		dst, stop = t.program.Run(dst, r.Data(), span.Base, span.Block.Stride, span.Count, stop+1)
	}
	return dst
}

// appendGeneral renders a span without the kernel, which must not read a record that lacks fields.
func (t *Template) appendGeneral(dst []byte, r *plan.Record, span *plan.Span, general ValueWriter) []byte {
	values := span.Block.Values
	for pass := range span.Count {
		for i := range values {
			dst = append(dst, t.literals[i]...)
			dst = general.AppendValue(dst, r, span.Cell(&values[i], pass))
		}
		dst = append(dst, t.literals[len(values)]...)
	}
	return dst
}
