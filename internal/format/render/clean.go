package render

import (
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/kernel"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// A FastRows renders whole rows for the records that have nothing unusual about them, with one
// kernel call for each record or, where all are alike, for many. It belongs to one goroutine.
type FastRows struct {
	Plan    *plan.Plan
	Dialect *kernel.Dialect
	// Literals returns the text around the values of a whole row.
	Literals func(row *plan.Block) []string
	// EmptyRow is the length of a row with no values in it, if such a row needs special care.
	EmptyRow int

	outlines *plan.WalkCache
	programs []*kernel.Program // by outline
	scratch  []byte
}

// Append renders the records of a batch from one index up to another, and returns the index of
// the first that it leaves to the general path.
func (c *FastRows) Append(dst []byte, b *frame.Batch, from, to int) (out []byte, next int) {
	if c.outlines == nil {
		c.outlines = c.Plan.NewWalkCache()
	}
	alike := c.Plan.Static() != nil && b.Stride() > 0 && len(b.Record(from)) == c.Plan.MaxLength
	for from < to {
		data := b.Record(from)
		outline := c.outlines.Find(data)
		if outline == nil || len(outline.Values) == 0 {
			break
		}
		program, start := c.program(outline), len(dst)
		if alike {
			data = data[:(to-from-1)*b.Stride()+len(data)]
			if n := c.countFilled(outline, data, b.Stride(), to-from); n > 1 {
				var done int
				dst, done = c.appendMany(dst, program, len(outline.Values), data, b.Stride(), n)
				if from += done; done < n {
					break
				}
				continue
			}
		}
		var stop int
		if dst, stop = program.Run(dst, data, 0, 0, 1, 0); stop >= 0 || len(dst)-start == c.EmptyRow {
			return dst[:start], from
		}
		from++
	}
	return dst, from
}

func (c *FastRows) program(outline *plan.CachedWalk) *kernel.Program {
	if outline.ID >= len(c.programs) {
		c.programs = append(c.programs, make([]*kernel.Program, outline.ID+1-len(c.programs))...)
	}
	if c.programs[outline.ID] == nil {
		c.programs[outline.ID] = NewTemplate(c.Dialect, outline.Values, c.Literals(&outline.Block)).program
	}
	return c.programs[outline.ID]
}

// appendMany renders up to n records in one call, and returns how many of them were clean.
func (c *FastRows) appendMany(dst []byte, program *kernel.Program, values int, data []byte, stride, n int) ([]byte, int) {
	dst, stop := program.Run(dst, data, 0, stride, n, 0)
	if stop < 0 {
		return dst, n
	}
	// Rendering the unclean record alone shows how much of it to take back.
	n = stop / values
	c.scratch, _ = program.Run(c.scratch[:0], data, n*stride, 0, 1, 0)
	return dst[:len(dst)-len(c.scratch)], n
}

// countFilled returns how many records in a row are sure not to be empty, by one byte of each.
func (c *FastRows) countFilled(outline *plan.CachedWalk, data []byte, stride, most int) int {
	if c.EmptyRow == 0 {
		return most
	}
	const window = 256 // records; a short look ahead is little lost if one of them is unclean
	first := &outline.Values[0]
	at, space := first.Offset, c.Plan.Options.Field.Charset.Space()
	if first.Codec.Type != field.Text {
		at += first.Codec.Size - 1
	}
	n := 0
	for most = min(most, window); n < most && data[at] != space && data[at] != 0 && data[at] != 0xFF; at += stride {
		n++
	}
	return n
}
