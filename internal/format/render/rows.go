package render

import (
	"slices"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/kernel"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/walkcache"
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
	// SpellsEmpty, if set, picks the fields whose empty text the kernel would not write as it must be.
	SpellsEmpty func(*plan.Node) bool
	// Null is the text of a null.
	Null string
	// Watch is shown every record that is rendered.
	Watch Watch

	walks    *walkcache.Cache
	programs []*kernel.Program // by the ID of a cached walk
	watched  [][]watched       // the fields at risk, likewise
	spelled  [][]*plan.Token   // the fields that SpellsEmpty picks, likewise
	scratch  []byte
	lead     []byte // starts each row; see SetLead
}

// Append renders the records of a batch from one index up to another, and returns the index of
// the first that it leaves to the general path.
func (c *FastRows) Append(dst []byte, b *frame.Batch, from, to int) (out []byte, next int) {
	if c.walks == nil {
		c.walks = walkcache.New(c.Plan)
	}
	// Records with one structure and one length lie evenly spaced, so a kernel call can take many.
	alike := c.Plan.Static() != nil && b.Stride() > 0 && len(b.Record(from)) == c.Plan.MaxLength
	for from < to {
		data := b.Record(from)
		walk := c.walks.Find(data)
		if walk == nil || len(walk.Values) == 0 {
			break
		}
		program := c.program(walk)
		if c.mayBeEmpty(c.spelled[walk.ID], data) {
			break
		}
		if alike && len(c.spelled[walk.ID]) == 0 {
			data = data[:(to-from-1)*b.Stride()+len(data)]
			if n := c.countNotEmpty(walk, data, b.Stride(), to-from); n > 1 {
				var done int
				dst, done = c.appendMany(dst, program, len(walk.Values), data, b.Stride(), n)
				c.watch(walk, b, from, from+done)
				from += done
				if done < n {
					break
				}
				continue
			}
		}
		start := len(dst)
		var stop int
		if len(c.lead) > 0 {
			dst = append(dst, c.lead...)
		}
		dst, stop = program.Run(dst, data, 0, 0, 1, 0)
		if stop >= 0 || len(dst)-start == c.EmptyRow {
			return dst[:start], from
		}
		c.watch(walk, b, from, from+1)
		from++
	}
	return dst, from
}

// SetLead makes rows start with opening and the carried values of r, which Literals must leave out.
// t is the template of their span. It reports false if a value is at risk, since the Watch counts
// those row by row.
func (c *FastRows) SetLead(opening string, t *Template, r *plan.Record, span *plan.Span, general ValueWriter) bool {
	c.lead = append(c.lead[:0], opening...)
	stop := 0
	if c.gatherCarried(r, span) {
		c.lead, stop = t.program.Run(c.lead, c.scratch, 0, 0, 1, 0)
	}
	if stop >= 0 {
		c.lead = t.appendGeneral(c.lead[:len(opening)], r, span, general)
	}
	before := c.Watch.Tally
	c.Watch.unplaced(r, span, 0)
	safe := c.Watch.Count == before.Count
	c.Watch.Tally = before
	return safe
}

// gatherCarried puts the carried values end to end in c.scratch, which is where their offsets point.
// It reports false if one is null or cut short.
func (c *FastRows) gatherCarried(r *plan.Record, span *plan.Span) bool {
	const slack = 64 // the kernels are fastest with so much capacity to spare
	c.scratch = c.scratch[:0]
	for i := range span.Block.Values {
		value := &span.Block.Values[i]
		raw, ok := r.PeekCarried(value.Node)
		if !ok || len(raw) != value.Codec.Size {
			return false
		}
		c.scratch = append(c.scratch, raw...)
	}
	c.scratch = slices.Grow(c.scratch, slack)
	return true
}

// watch tallies the values at risk in some records, which all have the same walk.
func (c *FastRows) watch(walk *walkcache.Walk, b *frame.Batch, from, to int) {
	fields := c.watched[walk.ID]
	for i := from; i < to && len(fields) > 0; i++ {
		c.Watch.values(fields, b.Record(i), 0, b.First+int64(i))
	}
}

// program returns the program for a whole row, and compiles it when its walk is first met.
func (c *FastRows) program(walk *walkcache.Walk) *kernel.Program {
	if walk.ID >= len(c.programs) {
		c.programs = append(c.programs, make([]*kernel.Program, walk.ID+1-len(c.programs))...)
		c.watched = append(c.watched, make([][]watched, walk.ID+1-len(c.watched))...)
		c.spelled = append(c.spelled, make([][]*plan.Token, walk.ID+1-len(c.spelled))...)
	}
	if c.programs[walk.ID] == nil {
		c.programs[walk.ID] = c.compile(walk)
		c.watched[walk.ID] = c.Watch.fieldsAtRisk(&walk.Block)
		c.spelled[walk.ID] = c.spelledFields(walk)
	}
	return c.programs[walk.ID]
}

// spelledFields returns the fields of a row that SpellsEmpty picks, and that are not null.
func (c *FastRows) spelledFields(walk *walkcache.Walk) (fields []*plan.Token) {
	for i := range walk.Values {
		t := &walk.Values[i]
		if c.SpellsEmpty != nil && !t.Codec.IsNull() && c.SpellsEmpty(t.Node) {
			fields = append(fields, t)
		}
	}
	return fields
}

// mayBeEmpty reports whether one of some fields of a record starts as empty text does.
func (c *FastRows) mayBeEmpty(fields []*plan.Token, data []byte) bool {
	for _, t := range fields {
		if t.Codec.Size == 0 || c.isBlank(data[t.Offset]) {
			return true
		}
	}
	return false
}

func (c *FastRows) isBlank(b byte) bool {
	return b == c.Plan.Options.Field.Charset.Space() || b == 0x00 || b == 0xFF
}

// compile returns the program for a whole row. The fields that are null in every record with this
// walk become part of the literals.
func (c *FastRows) compile(walk *walkcache.Walk) *kernel.Program {
	around := c.Literals(&walk.Block)
	var values []plan.Token
	literals := []string{around[0]}
	for i, t := range walk.Values {
		if t.Codec.IsNull() {
			literals[len(values)] += c.Null + around[i+1]
			continue
		}
		values = append(values, t)
		literals = append(literals, around[i+1])
	}
	return NewTemplate(c.Dialect, values, literals).program
}

// appendMany renders up to n records in one call, and returns how many of them the kernel finished.
func (c *FastRows) appendMany(dst []byte, program *kernel.Program, values int, data []byte, stride, n int) ([]byte, int) {
	dst, stop := program.Run(dst, data, 0, stride, n, 0)
	if stop < 0 {
		return dst, n
	}
	// Rendering the unusual record alone shows how much of it to take back.
	n = stop / values
	c.scratch, _ = program.Run(c.scratch[:0], data, n*stride, 0, 1, 0)
	return dst[:len(dst)-len(c.scratch)], n
}

// lookAhead is the most records that countNotEmpty looks at. It is small, because the work is
// done again after each record that the kernel leaves to the general path.
const lookAhead = 256

// countNotEmpty returns how many consecutive records are sure not to give an empty row. It looks
// at one byte of the first field: a field with a byte that is not blank always has some text.
func (c *FastRows) countNotEmpty(walk *walkcache.Walk, data []byte, stride, most int) int {
	if c.EmptyRow == 0 {
		return most
	}
	first := &walk.Values[0]
	at := first.Offset
	if first.Codec.Type != field.Text {
		at += first.Codec.Size - 1 // a number may well start with zero bytes
	}
	space := c.Plan.Options.Field.Charset.Space()
	most = min(most, lookAhead)
	for n := range most {
		if b := data[at]; b == space || b == 0x00 || b == 0xFF {
			return n
		}
		at += stride
	}
	return most
}
