// Package render writes a record's blocks as text, for JSON and CSV alike.
//
// A block is literals with a value between each two. A kernel program writes the clean values,
// and hands the others back one at a time to the format's general function.
package render

import (
	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/kernel"
	"github.com/mfrec/mfrec/internal/plan"
)

// Style returns the file's half of a kernel style. The format fills in the rest.
func Style(p *plan.Plan) kernel.Style {
	opts := &p.Options.Field
	return kernel.Style{
		Table:        opts.Charset.Table(),
		EBCDIC:       opts.Charset.EBCDIC(),
		Trim:         string(opts.Trim),
		BlankIsNull:  opts.Blank == "" || opts.Blank == "null",
		PlusNibble:   opts.PlusNibble(),
		ASCIILetters: opts.ASCIILetters(),
	}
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
		addField(program, &values[i])
	}
	program.Literal(literals[len(values)])
	program.Finish()
	return Template{program, literals}
}

func addField(program *kernel.Program, t *plan.Token) {
	codec, item := t.Codec, t.Codec.Item
	switch codec.Fast.Kind {
	case field.FastText:
		program.Text(t.Offset, codec.Size)
	case field.FastZoned:
		program.Zoned(t.Offset, codec.Size, codec.Scale, zonedSign(item))
	case field.FastPacked:
		program.Packed(t.Offset, codec.Size, item.Digits, codec.Scale, codec.Signed)
	case field.FastBinary:
		program.Binary(t.Offset, codec.Size, item.Digits, codec.Scale, codec.Signed, item.LittleEndian)
	default:
		program.Other()
	}
}

func zonedSign(item *copybook.Item) kernel.Sign {
	switch {
	case item.SignSeparate && item.SignLeading:
		return kernel.LeadingSeparate
	case item.SignSeparate:
		return kernel.TrailingSeparate
	case !item.Signed:
		return kernel.Unsigned
	case item.SignLeading:
		return kernel.Leading
	}
	return kernel.Trailing
}

// A ValueWriter appends any one value in a format's own syntax.
type ValueWriter interface {
	AppendValue(dst []byte, r *plan.Record, c plan.Cell) []byte
}

// Append renders one span of a record.
func (t *Template) Append(dst []byte, r *plan.Record, span *plan.Span, general ValueWriter) []byte {
	values := span.Block.Values
	if !r.Complete() || len(values) == 0 {
		return t.appendSlowly(dst, r, span, general)
	}
	dst, stop := t.program.Run(dst, r.Data(), span.Base, span.Block.Stride, span.Count, 0)
	for stop >= 0 {
		dst = general.AppendValue(dst, r, span.Cell(&values[stop%len(values)], stop/len(values)))
		dst, stop = t.program.Run(dst, r.Data(), span.Base, span.Block.Stride, span.Count, stop+1)
	}
	return dst
}

func (t *Template) appendSlowly(dst []byte, r *plan.Record, span *plan.Span, general ValueWriter) []byte {
	values := span.Block.Values
	for pass := range span.Count {
		for i := range values {
			dst = general.AppendValue(append(dst, t.literals[i]...), r, span.Cell(&values[i], pass))
		}
		dst = append(dst, t.literals[len(values)]...)
	}
	return dst
}
