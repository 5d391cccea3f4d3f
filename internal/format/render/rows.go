package render

import (
	"errors"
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
	// Spell appends a value that the kernel leaves, given its canonical text. It may decline.
	Spell func(dst []byte, codec *field.Codec, text []byte) (out []byte, ok bool)
	// Watch is shown every record that is rendered.
	Watch Watch

	walks   *walkcache.Cache
	shapes  []shape // by the ID of a cached walk
	value   []byte  // the text of one that the kernel leaves
	scratch []byte
	lead    []byte // starts each row; see SetLead
}

// A shape is how the records with one walk are rendered.
type shape struct {
	program  *kernel.Program // nil until such a record is met
	values   []plan.Token    // the program's fields
	watched  []watched       // the fields at risk
	spelled  []*plan.Token   // the fields that SpellsEmpty picks
	oneByOne bool            // each record needs a look, or has a value that the kernel leaves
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
		if walk.ID >= len(c.shapes) || c.shapes[walk.ID].program == nil {
			c.addShape(walk)
		}
		s := &c.shapes[walk.ID]
		if len(s.spelled) > 0 && c.mayBeEmpty(s.spelled, data) {
			break
		}
		if alike && !s.oneByOne {
			data = data[:(to-from-1)*b.Stride()+len(data)]
			if n := c.countNotEmpty(walk, data, b.Stride(), to-from); n > 1 {
				var done int
				dst, done = c.appendMany(dst, s.program, len(s.values), data, b.Stride(), n)
				c.watch(s, b, from, from+done)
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
		dst, stop = s.program.Run(dst, data, 0, 0, 1, 0)
		if stop >= 0 {
			dst, stop = c.finishRow(dst, s, data, stop)
		}
		if stop >= 0 || len(dst)-start == c.EmptyRow {
			return dst[:start], from
		}
		if len(s.watched) > 0 {
			c.watch(s, b, from, from+1)
		}
		from++
	}
	return dst, from
}

// finishRow goes on with a row whose program has stopped, and gives each value that the kernel leaves
// to its codec. It returns -1, or else the field that needs the general path.
func (c *FastRows) finishRow(dst []byte, s *shape, data []byte, stop int) ([]byte, int) {
	for stop >= 0 {
		t := &s.values[stop]
		var err error
		c.value, err = t.Codec.Append(c.value[:0], data[t.Offset:t.Offset+t.Codec.Size])
		ok := false
		switch {
		case err == nil:
			dst, ok = c.Spell(dst, t.Codec, c.value)
		case errors.Is(err, field.Null):
			dst, ok = append(dst, c.Null...), true
		}
		if !ok {
			break
		}
		dst, stop = s.program.Run(dst, data, 0, 0, 1, stop+1)
	}
	return dst, stop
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
func (c *FastRows) watch(s *shape, b *frame.Batch, from, to int) {
	for i := from; i < to && len(s.watched) > 0; i++ {
		c.Watch.values(s.watched, b.Record(i), 0, b.First+int64(i))
	}
}

// addShape compiles the shape of a walk that is met for the first time.
func (c *FastRows) addShape(walk *walkcache.Walk) {
	for walk.ID >= len(c.shapes) {
		c.shapes = append(c.shapes, shape{})
	}
	s := &c.shapes[walk.ID]
	s.program, s.values = c.compile(walk)
	s.watched = c.Watch.fieldsAtRisk(&walk.Block)
	s.spelled = c.spelledFields(walk)
	s.oneByOne = len(s.spelled) > 0 || s.program.AlwaysStops()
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

// compile returns the program for a whole row, and its fields. Those that are null in every record
// with this walk become part of the literals.
func (c *FastRows) compile(walk *walkcache.Walk) (*kernel.Program, []plan.Token) {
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
	return NewTemplate(c.Dialect, values, literals).program, values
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
