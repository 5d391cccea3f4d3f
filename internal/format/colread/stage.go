package colread

import (
	"bytes"
	"slices"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// A Stage is the fast path of encoding. It writes the records of a chunk a column at a time, with
// no text between a number and its bytes, and then hands them to a plan.FastEncoder one by one.
// It declines any row that needs more than each value put in its field, and a Filler takes that row.
//
// It implements plan.Scanner, and belongs to one goroutine.
type Stage struct {
	plan    *plan.Plan
	writer  *fastWriter
	targets map[*Column]*plan.Token // the field of each leaf but _raw
	fill    func()                  // gives the Stage every column of the chunk

	rows   int
	row    int  // the one that is being encoded
	filled bool // fill has been called for this chunk

	blank    []byte // a record with its FILLER, and spaces in its texts
	records  []byte
	nulls    []int // for each row
	declined []bool
	stored   []byte // a column's texts, in the file's code page
}

// NewStage returns a Stage for the leaves of bound columns, none of which is in a list. It calls fill
// when it needs a chunk's values. It returns nil unless all records have one shape, and the leaves
// have all its fields as integers, decimals and strings.
func NewStage(p *plan.Plan, leaves []*Column, fill func()) *Stage {
	blocks := p.EncodeBlocks()
	if p.Static() == nil || p.CarriedNodes != nil || len(blocks) != 1 {
		return nil
	}
	bySlot := map[int]*plan.Token{}
	end := 0
	for i := range blocks[0].Values {
		t := &blocks[0].Values[i]
		if t.Offset < end {
			return nil // fields that share bytes must be written in their order
		}
		end = t.Offset + t.Codec.Size
		bySlot[t.Slot] = t
	}
	s := &Stage{plan: p, targets: map[*Column]*plan.Token{}, fill: fill}
	for _, c := range leaves {
		if c.raw {
			continue
		}
		t := bySlot[c.slot]
		if t == nil || t.Node != c.node || !c.suits(t.Codec) {
			return nil
		}
		s.targets[c] = t
	}
	if len(s.targets) < len(bySlot) {
		return nil
	}
	s.writer = newFastWriter(p.Options.Field)
	return s
}

// suits reports whether a column's values mean to a codec just what they say.
func (c *Column) suits(codec *field.Codec) bool {
	isNumber := c.Kind == Number && c.UnsignedBits == 0
	return isNumber && codec.Type == field.Decimal || c.Kind == Text && codec.Type == field.Text
}

// IsRaw reports whether the column is _raw.
func (c *Column) IsRaw() bool { return c.raw }

// Reset starts a chunk of so many rows.
func (s *Stage) Reset(rows int) {
	s.rows = rows
	s.filled = false
}

// Encode returns the record of one of the chunk's rows, as stream.FastChunk.NextFast does.
func (s *Stage) Encode(encoder *plan.FastEncoder, row int) (record []byte, ok bool) {
	s.row = row
	return encoder.Encode(s)
}

// Span implements plan.Scanner. The span is the whole record.
func (s *Stage) Span(record []byte, _ *plan.Span) bool {
	size := s.plan.MaxLength
	if !s.filled {
		s.clearRecords(record[:size])
		s.fill()
		s.filled = true
	}
	if s.declined[s.row] {
		return false
	}
	copy(record, s.records[s.row*size:][:size])
	return true
}

// Starts implements plan.Scanner. There are no views to choose from.
func (*Stage) Starts(*plan.Block, int, int) bool { return false }

// Nulls implements plan.Scanner.
func (s *Stage) Nulls() int { return s.nulls[s.row] }

// clearRecords makes every row blank. It takes the bytes between the fields from the encoder's record.
func (s *Stage) clearRecords(record []byte) {
	if s.blank == nil {
		s.blank = slices.Clone(record)
		for _, t := range s.targets {
			if t.Codec.Fast.Kind == field.FastText {
				copy(s.blank[t.Offset:], bytes.Repeat([]byte{s.writer.space}, t.Codec.Size))
			}
		}
	}
	s.records = s.records[:0]
	for range s.rows {
		s.records = append(s.records, s.blank...)
	}
	s.nulls = append(s.nulls[:0], make([]int, s.rows)...)
	s.declined = append(s.declined[:0], make([]bool, s.rows)...)
}

// Decline leaves a row to the Filler.
func (s *Stage) Decline(row int) { s.declined[row] = true }

// field returns the bytes of a field in a row's record.
func (s *Stage) field(t *plan.Token, row int) []byte {
	return s.records[row*s.plan.MaxLength+t.Offset:][:t.Codec.Size]
}

// Nullify takes the nulls of a leaf in the rows from one up to another, where its parent is present.
func (s *Stage) Nullify(c *Column, from, to int) {
	if c.raw {
		return
	}
	t := s.targets[c]
	mayBeEmptyText := c.flat && t.Codec.Type == field.Text
	isSimple := !mayBeEmptyText && !t.Node.Conditional && s.plan.NullIsSimple(t.Node)
	for row := from; row < to; row++ {
		t.Codec.EncodeNull(s.field(t, row))
		s.nulls[row]++
		s.declined[row] = s.declined[row] || !isSimple
	}
}

// Integers takes the values of a Number in consecutive rows.
func (s *Stage) Integers(c *Column, row int, numbers []int64) {
	t := s.targets[c]
	stride := s.plan.MaxLength
	for len(numbers) > 0 {
		if c.Scale == t.Codec.Fast.Scale {
			n := s.writer.putNumbers(s.records[row*stride+t.Offset:], stride, t.Codec, numbers)
			if n == len(numbers) {
				return
			}
			numbers = numbers[n:]
			row += n
		}
		if t.Codec.EncodeDecimal(s.field(t, row), decimal.New(numbers[0], c.Scale)) != nil {
			s.Decline(row)
		}
		numbers = numbers[1:]
		row++
	}
}

// Texts takes the values of a Text in consecutive rows. data has just those, end to end.
func (s *Stage) Texts(c *Column, row int, lengths []int64, data []byte) {
	t := s.targets[c]
	s.stored = s.writer.translate(s.stored, data)
	isFast := t.Codec.Fast.Kind == field.FastText
	allPlain := bytes.IndexByte(s.stored, notPlain) < 0
	start := 0
	for i, length := range lengths {
		end := start + int(length)
		dst, stored := s.field(t, row+i), s.stored[start:end]
		switch {
		case textin.LooksRounded(data[start:end]), textin.IsWideDouble(data[start:end]):
			s.Decline(row + i) // the Filler warns of it
		case isFast && len(stored) <= len(dst) && (allPlain || bytes.IndexByte(stored, notPlain) < 0):
			copy(dst, stored)
		case length == 0 && c.flat, t.Codec.Encode(dst, data[start:end]) != nil:
			s.Decline(row + i)
		}
		start = end
	}
}
