package colbuf

import (
	"encoding/binary"
	"strings"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// An action is what a token does to the columns.
type action uint8

const (
	openStruct   action = iota // add an entry to a struct
	closeStruct                // add a null to each of its optional children that this record lacks
	openList                   // add an entry, with no elements yet, to a list
	generalValue               // add a value, as its codec reads it

	// These read a usual value directly, and treat any other as generalValue does.
	fastText
	fastZoned
	fastLongZoned
	fastPacked
	fastBinary
)

// A step is a token with its column and its action settled.
type step struct {
	action action
	column int // in Table.Columns
	list   int // the column that counts this one's entries as its elements, or 0
	offset int // of the value in its block
	width  int // the column's Field.Width
	field  *Field
	token  *plan.Token

	// For the fast actions.
	size       int
	signed     bool
	unusedBits uint8 // the bits of the first word loaded that are not wanted
	signs      *field.SignTable
}

// compile turns a block's tokens into steps. A token that changes no column gets none.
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
			s.fast.choose(&next)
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

// rows is a batch of rows, which one worker fills. It implements stream.FastRows.
type rows struct {
	Table
	schema *Schema
	size   int   // of the columns, in bytes
	ends   []int // size after each row
	opened []int // for each struct that has optional children, its present entries

	uniform    *uniform // the shape of all records, once AppendFast has found that they have one
	triedShape bool     // it has looked for that shape since the last Reset

	rounded      rounding  // of the rows that were kept
	inexact      int       // how many floats of the current row were rounded
	firstRounded plan.Cell // the first of them

	file     string // the name of the last row's file
	fileText string // the same, as valid UTF-8

	// Scratch space for one value: its text, and the text and bytes of its round trip.
	text, textAgain, stored []byte
}

func (s *Schema) newRows() *rows { return &rows{schema: s, Table: *s.NewTable()} }

// Reset empties the batch. It must be called before the first Append.
func (b *rows) Reset() {
	b.Table.Reset()
	b.size = 0
	b.ends = b.ends[:0]
	b.rounded = rounding{}
	b.triedShape = false
	if b.opened == nil {
		b.opened = make([]int, len(b.Columns))
	}
	clear(b.opened)
}

// Append adds a row to the columns as it reads the values. Only then is it known whether the
// record has faults, so a row that is not to be kept is taken out again.
func (b *rows) Append(row *stream.Row) {
	s := b.schema
	r := row.Record
	sizeBefore := b.size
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
		b.size = sizeBefore
		return
	}
	b.ends = append(b.ends, b.size)
	if b.inexact > 0 && s.raw == nil && row.Raw == nil { // with the raw bytes kept, nothing is lost
		if b.rounded.values == 0 {
			cell := b.firstRounded
			b.rounded = rounding{field: cell.Node.Path(cell.Slot), file: row.File, record: row.Number}
		}
		b.rounded.values += int64(b.inexact)
	}
}

// run adds one pass of a span. The fast path takes as many steps as it can, the general path
// takes the one that stopped it, and so on.
func (b *rows) run(r *plan.Record, span *plan.Span, pass int) {
	steps := b.schema.blocks[span.Block.ID]
	data := r.Data()
	fast := r.Complete() && span.Placed() && cap(data)-len(data) >= wordSize
	for len(steps) > 0 {
		if fast {
			steps = b.runFast(steps, data, span.Base+pass*span.Block.Stride)
			if len(steps) == 0 {
				return
			}
		}
		b.runGeneral(&steps[0], r, span, pass)
		steps = steps[1:]
	}
}

// runGeneral takes any one step.
func (b *rows) runGeneral(s *step, r *plan.Record, span *plan.Span, pass int) {
	c := &b.Columns[s.column]
	before := len(c.Data)
	present := byte(1)
	switch s.action {
	case closeStruct:
		b.nullAbsent(s.field, b.opened[s.column])
		return
	case openStruct:
		b.opened[s.column]++
	case openList:
		c.Lengths = append(c.Lengths, 0)
	default:
		added := b.addValue(c, s.field, r, span.Cell(s.token, pass))
		if !added {
			present = 0
		}
	}
	b.endEntry(s, c, present)
	b.size += entrySize + len(c.Data) - before
}

// endEntry records whether an entry is present, and counts it in the list that holds it, if any.
func (b *rows) endEntry(s *step, c *Column, present byte) {
	c.Present = append(c.Present, present)
	if s.list != 0 {
		counts := b.Columns[s.list].Lengths
		counts[len(counts)-1]++
	}
}

// entrySize is the most that an entry takes beyond its data: its flag, and a string's length.
const entrySize = 5

// nullAbsent adds a null to each child that the struct's last entry lacks.
func (b *rows) nullAbsent(f *Field, entries int) {
	for _, child := range f.optional {
		if c := &b.Columns[child.Index]; len(c.Present) < entries {
			c.Present = append(c.Present, 0)
			b.size++
		}
	}
}

// dropRow takes out the row that was added last.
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

// appendKeys adds the row's file name and keys, where the output has them.
func (b *rows) appendKeys(row *stream.Row) {
	if f := b.schema.file; f != nil {
		if row.File != b.file {
			b.file = row.File
			b.fileText = strings.ToValidUTF8(row.File, "\uFFFD")
		}
		b.size += appendString(&b.Columns[f.Index], b.fileText)
	}
	for i, f := range b.schema.keys {
		c := &b.Columns[f.Index]
		b.size += entrySize + f.Width
		if row.Keys[i] < 0 {
			c.Present = append(c.Present, 0)
		} else {
			c.Present = append(c.Present, 1)
			c.Data = binary.LittleEndian.AppendUint64(c.Data, uint64(row.Keys[i]))
		}
	}
}

// appendRaw adds the record's bytes if its values would not give them back, and else a null.
func (b *rows) appendRaw(row *stream.Row) {
	c := &b.Columns[b.schema.raw.Index]
	if row.Raw == nil && b.inexact == 0 {
		c.Present = append(c.Present, 0)
		b.size++
	} else {
		b.size += appendString(c, row.Record.InFile())
	}
}

// appendString adds a present entry to a column of strings, and returns the size that it added.
func appendString[T string | []byte](c *Column, value T) int {
	c.Present = append(c.Present, 1)
	c.Lengths = append(c.Lengths, int32(len(value)))
	c.Data = append(c.Data, value...)
	return entrySize + len(value)
}
