package tables

import (
	"io"
	"strconv"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/lossless"
)

// A chunk is a stream.Chunk of records, each as its rows.
type chunk struct {
	plan    *plan.Plan
	joiner  *plan.Joiner
	doubles lossless.Doubles

	store   plan.RowStore
	rows    []row
	records []record
	parsed  int  // how many records Next has returned
	blamed  *row // the row at fault in the last of those, if Next found one
}

// A row is one row of a table.
type row struct {
	plan.StoredRow
	origin stream.Origin
	fault  *fault.Error
}

// A record is the rows of a chunk from first up to end.
type record struct {
	first, end int
	depth      int
}

// NewChunk implements stream.Source.
func (s *source) NewChunk() stream.Chunk {
	var present []*plan.Relation
	for _, t := range s.tables {
		present = append(present, t.Relation)
	}
	return &chunk{plan: s.plan, joiner: s.plan.NewJoiner(present)}
}

func (c *chunk) reset() {
	c.store.Reset()
	c.rows = c.rows[:0]
	c.records = c.records[:0]
	c.parsed = 0
}

// size returns roughly how many bytes the chunk holds.
func (c *chunk) size() int {
	const rowSize = 160
	return c.store.Size() + rowSize*len(c.rows)
}

// current returns the rows of the record just parsed.
func (c *chunk) current() []row {
	r := c.records[c.parsed-1]
	return c.rows[r.first:r.end]
}

// Next implements stream.Chunk.
func (c *chunk) Next(v *plan.Values) error {
	if c.parsed == len(c.records) {
		return io.EOF
	}
	c.parsed++
	c.blamed = nil
	c.joiner.Start(v)
	rows := c.current()
	for i := range rows {
		bad := rows[i].fault
		if bad == nil {
			bad = c.joiner.Add(&rows[i].StoredRow)
		}
		if bad != nil {
			c.blamed = &rows[i]
			return bad
		}
	}
	if bad := c.joiner.Finish(); bad != nil {
		return bad
	}
	if v.Raw != nil {
		c.restoreDoubles(v)
	}
	return nil
}

// restoreDoubles does for a whole record what the readers of Parquet and Arrow do for a row.
func (c *chunk) restoreDoubles(v *plan.Values) {
	c.doubles.Reset()
	for _, r := range c.current() {
		if r.origin.Line > 0 { // a text format keeps every digit
			continue
		}
		for _, leaf := range r.Relation.Leaves() {
			text := v.Text(leaf.Slot + r.Shift)
			if text == nil || leaf.Codec.Type != field.Float && leaf.Codec.Type != field.Number {
				continue
			}
			if value, err := strconv.ParseFloat(string(text), 64); err == nil {
				c.doubles.Add(leaf.Slot+r.Shift, value)
			}
		}
	}
	c.doubles.Restore(c.plan, v)
}

// Last implements stream.Chunk.
func (c *chunk) Last() (line int64, text []byte) {
	origin := c.current()[0].origin
	return origin.Line, origin.Text
}

// Descent implements stream.FamilyChunk.
func (c *chunk) Descent() stream.Descent {
	return stream.Descent{Depth: c.records[c.parsed-1].depth, Explicit: true}
}

// Origin implements stream.JoinedChunk.
func (c *chunk) Origin(name string) stream.Origin {
	rows := c.current()
	if name == "" && c.blamed == nil {
		return rows[0].origin
	}
	blamed := c.blamed
	if blamed == nil {
		blamed = rowWithField(rows, name)
	}
	origin := blamed.origin
	for i := range rows {
		other := &rows[i]
		if other != blamed && len(other.Relation.Indexes) == 0 && len(blamed.Relation.Indexes) == 0 {
			origin.Note = "it is one record with " + place(other.origin.File, other.origin.Number, other.origin.Line) +
				", which has the same _record"
		}
	}
	return origin
}

// rowWithField returns the row that holds the named field, or else the first.
func rowWithField(rows []row, name string) *row {
	for i := range rows {
		for _, leaf := range rows[i].Relation.Leaves() {
			if leaf.Path(leaf.Slot+rows[i].Shift) == name {
				return &rows[i]
			}
		}
	}
	return &rows[0]
}
