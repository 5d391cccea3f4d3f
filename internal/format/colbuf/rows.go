package colbuf

import (
	"encoding/binary"
	"strings"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// An action is what a token does to the columns.
type action uint8

const (
	openStruct action = iota
	closeStruct
	openList
	anyValue
	// The others read clean bytes directly, and leave the rest to the codec as anyValue does.
	plainText
	plainZoned
	plainPacked
	plainBinary
)

// A step is a token with its column and its action settled.
type step struct {
	action       action
	column, list int // list is the column that counts this one's entries, or 0
	offset, size int
	width        int
	signed       bool
	unused       uint8  // the bits of a word that a plain number leaves over
	signs        uint16 // the sign nibbles of a plain packed value, as a set
	limit        int64  // what such a value stays below
	field        *Field
	token        *plan.Token
}

func (s *Schema) compile(b *plan.Block) []step {
	var steps []step
	for i := range b.Tokens {
		t := &b.Tokens[i]
		f := s.byNode[t.Node.ID]
		next := step{column: f.Index, offset: t.Offset, width: f.Width, field: f, token: t}
		if f.Parent.Type == List && t.Kind != plan.Close {
			next.list = f.Parent.Index
		}
		switch {
		case t.Kind == plan.Value:
			s.plain.choose(&next)
		case t.Kind == plan.Open && f.Type == List:
			next.action = openList
		case t.Kind == plan.Open:
			next.action = openStruct
		case len(f.optional) > 0:
			next.action = closeStruct
		default:
			continue
		}
		steps = append(steps, next)
	}
	return steps
}

// rows is a batch of rows.
type rows struct {
	Table
	schema *Schema
	size   int   // of the columns, in bytes
	ends   []int // size after each row
	opened []int // for each struct that has optional children, its present entries

	rounded  rounding
	inexact  int       // how many floats of the current row were rounded
	firstCut plan.Cell // the first of them

	file, fileText string
	scratch        [3][]byte
}

func (b *rows) Reset() {
	b.Table.Reset()
	b.size, b.ends, b.rounded = 0, b.ends[:0], rounding{}
	if b.opened == nil {
		b.opened = make([]int, len(b.Columns))
	}
	clear(b.opened)
}

func (b *rows) Append(row *stream.Row) {
	s, r, size := b.schema, row.Record, b.size
	b.inexact = 0
	b.appendKeys(row)
	spans := r.Spans()
	for i := range spans {
		for pass := range spans[i].Count {
			b.run(r, &spans[i], pass)
		}
	}
	b.Rows++
	b.nullAbsent(s.Root, b.Rows)
	if s.raw != nil {
		b.appendRaw(row)
	}
	if !r.Keep() {
		b.dropRow(spans)
		b.size = size
		return
	}
	b.ends = append(b.ends, b.size)
	if b.inexact > 0 && s.raw == nil {
		if b.rounded.values == 0 {
			b.rounded = rounding{field: b.firstCut.Node.Path(b.firstCut.Slot), file: row.File, record: row.Number}
		}
		b.rounded.values += int64(b.inexact)
	}
}

// run adds one pass of a span.
func (b *rows) run(r *plan.Record, span *plan.Span, pass int) {
	steps, data := b.schema.blocks[span.Block.ID], r.Data()
	direct := r.Complete() && cap(data)-len(data) >= wordSize
	for len(steps) > 0 {
		if direct {
			if steps = b.runPlain(steps, data, span.Base+pass*span.Block.Stride); len(steps) == 0 {
				return
			}
		}
		b.runAny(&steps[0], r, span, pass)
		steps = steps[1:]
	}
}

// runAny takes any one step.
func (b *rows) runAny(s *step, r *plan.Record, span *plan.Span, pass int) {
	c := &b.Columns[s.column]
	before, present := len(c.Data), byte(1)
	switch {
	case s.action == closeStruct:
		b.nullAbsent(s.field, b.opened[s.column])
		return
	case s.action == openStruct:
		b.opened[s.column]++
	case s.action == openList:
		c.Lengths = append(c.Lengths, 0)
	case !b.value(c, s.field, r, span.Cell(s.token, pass)):
		present = 0
	}
	b.enter(s, c, present)
	b.size += entrySize + len(c.Data) - before
}

// enter ends an entry.
func (b *rows) enter(s *step, c *Column, present byte) {
	c.Present = append(c.Present, present)
	if s.list != 0 {
		counts := b.Columns[s.list].Lengths
		counts[len(counts)-1]++
	}
}

// entrySize is about what an entry takes beyond its data, on average.
const entrySize = 3

// nullAbsent adds a null to each child that the struct's last entry lacks.
func (b *rows) nullAbsent(f *Field, entries int) {
	for _, child := range f.optional {
		if c := &b.Columns[child.Index]; len(c.Present) < entries {
			c.Present = append(c.Present, 0)
			b.size++
		}
	}
}

func (b *rows) dropRow(spans []plan.Span) {
	b.Rows--
	for _, f := range b.schema.Root.Children {
		b.dropLast(f, 1)
	}
	for _, span := range spans {
		steps := b.schema.blocks[span.Block.ID]
		for i := range steps {
			if steps[i].action == openStruct {
				b.opened[steps[i].column] -= span.Count
			}
		}
	}
}

func (b *rows) appendKeys(row *stream.Row) {
	if f := b.schema.file; f != nil {
		if row.File != b.file {
			b.file, b.fileText = row.File, strings.ToValidUTF8(row.File, "\uFFFD")
		}
		b.size += appendString(&b.Columns[f.Index], b.fileText)
	}
	for i, f := range b.schema.keys {
		c := &b.Columns[f.Index]
		if b.size += entrySize + f.Width; row.Keys[i] < 0 {
			c.Present = append(c.Present, 0)
		} else {
			c.Present, c.Data = append(c.Present, 1), binary.LittleEndian.AppendUint64(c.Data, uint64(row.Keys[i]))
		}
	}
}

func (b *rows) appendRaw(row *stream.Row) {
	c := &b.Columns[b.schema.raw.Index]
	if row.Raw == nil && b.inexact == 0 {
		c.Present = append(c.Present, 0)
		b.size++
	} else {
		b.size += appendString(c, row.Record.Stored())
	}
}

// appendString returns the size that it added.
func appendString[T string | []byte](c *Column, value T) int {
	c.Present, c.Lengths, c.Data = append(c.Present, 1), append(c.Lengths, int32(len(value))), append(c.Data, value...)
	return entrySize + len(value)
}
