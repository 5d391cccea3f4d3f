package tables

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// chunkSize is roughly how many bytes of rows a chunk takes.
const chunkSize = 256 << 10

// A key is a record's place in the output.
type key struct {
	file   int
	record float64
}

func (k key) compare(other key) int {
	return cmp.Or(cmp.Compare(k.file, other.file), cmp.Compare(k.record, other.record))
}

// A cursor is a table in the merge.
type cursor struct {
	*table
	rankedFile string // the _file that rank is for
	rank       int
}

func (c *cursor) at() key       { return key{c.rank, c.record} }
func (c *cursor) parentAt() key { return key{c.rank, c.parent} }

// A source is a stream.Source that merges tables.
type source struct {
	plan     *plan.Plan
	tables   []*cursor // those of record types first
	ranks    map[string]int
	warnings []string

	position  key   // of the latest record that had a number
	ancestors []key // the latest record and its ancestors, outermost first
}

// NewSource returns a source of the records in some of the tables of a relational plan. The files
// must be in the order of p.Relations.
func NewSource(ctx context.Context, p *plan.Plan, files []File) (stream.Source, error) {
	order := fileOrder{later: map[string][]string{}}
	for _, f := range files {
		if err := order.checkOrder(ctx, f, len(p.Relations) == 1); err != nil {
			return nil, err
		}
	}
	ranks, warnings, err := order.ranks()
	if err != nil {
		return nil, err
	}
	s := &source{plan: p, ranks: ranks, warnings: warnings}
	for _, f := range files {
		if err := s.open(f); err != nil {
			s.Close()
			return nil, err
		}
	}
	return s, nil
}

func (s *source) open(f File) error {
	t, err := openTable(f)
	if err != nil {
		return err
	}
	c := &cursor{table: t}
	s.tables = append(s.tables, c)
	return s.advance(c)
}

func (s *source) advance(c *cursor) error {
	err := c.advance()
	if c.file != c.rankedFile {
		c.rankedFile = c.file
		c.rank = s.ranks[c.file]
	}
	return err
}

// Close implements stream.Source.
func (s *source) Close() []string {
	for _, t := range s.tables {
		s.warnings = append(s.warnings, t.close()...)
	}
	return s.warnings
}

// Read implements stream.Source.
func (s *source) Read(into stream.Chunk) error {
	c := into.(*chunk)
	c.reset()
	for c.size() < chunkSize {
		t := s.next()
		if t == nil {
			break
		}
		if err := s.gather(c, t); err != nil {
			return err
		}
	}
	if len(c.records) == 0 {
		return io.EOF
	}
	return nil
}

// next returns the table that has the next record's first row, or nil.
//
// That is the row with the least key, unless a new row is due. A new row has no _record, and goes
// after the row above it in its table and after its parent. It also waits for any record that is
// deeper in the family than itself, which it would otherwise part from its parent.
func (s *source) next() *cursor {
	var least, leastRecord, added *cursor
	for _, t := range s.tables {
		switch {
		case t.done:
		case t.record > 0:
			if least == nil || t.at().compare(least.at()) < 0 {
				least = t
			}
			if t.holdsRecords() { // those tables come first, so least is one of them
				leastRecord = least
			}
		case added == nil || s.isDueBefore(t, added):
			added = t
		}
	}
	// The row of an OCCURS says nothing of what is next, since its record may lie behind a new row.
	switch {
	case added == nil:
		return least
	case leastRecord == nil:
		return added
	case added.parentAt().compare(s.position) > 0 || s.depth(leastRecord) > s.depth(added):
		return least
	}
	return added
}

// isDueBefore orders two new rows: one whose parent has been reached, and then the deeper one.
func (s *source) isDueBefore(a, b *cursor) bool {
	if a.parentAt().compare(s.position) > 0 || b.parentAt().compare(s.position) > 0 {
		return a.parentAt().compare(b.parentAt()) < 0
	}
	return s.depth(a) > s.depth(b)
}

// depth counts the ancestors of a row, or is stream.NoDepth if its parent is not one of s.ancestors.
func (s *source) depth(t *cursor) int {
	if t.parent == 0 || s.plan.Options.Only != "" { // under --only, the parents have no table
		return 0
	}
	i := slices.Index(s.ancestors, t.parentAt())
	if i < 0 {
		return stream.NoDepth
	}
	return i + 1
}

// gather adds a record to the chunk: the row that first has in hand, and all others with its key.
func (s *source) gather(c *chunk, first *cursor) error {
	at := first.at()
	depth, misplaced := s.locate(first)
	c.records = append(c.records, record{first: len(c.rows), depth: depth})
	if err := s.take(c, first, misplaced); err != nil {
		return err
	}
	if at.record == 0 || !first.holdsRecords() || at == s.position {
		return nil
	}
	s.position = at
	// A record has a row in several tables of record types if several views apply to it. It cannot
	// have more rows than slots, so the limit stops only rows that repeat.
	most := len(c.rows) + len(s.tables) + s.plan.Root.Slots
	for _, t := range s.tables {
		for t != first && !t.done && t.at() == at && len(c.rows) < most {
			if err := s.take(c, t, nil); err != nil {
				return err
			}
			if t.holdsRecords() {
				break
			}
		}
	}
	return nil
}

// locate puts the record that starts with a row into its family, or says why it has no place.
func (s *source) locate(t *cursor) (depth int, misplaced *fault.Error) {
	depth = s.depth(t)
	switch {
	case !t.holdsRecords():
		return stream.NoDepth, &fault.Error{
			Field: plan.RecordKey,
			Cause: "no record type's table has a row for record " + show(t.record) + ", which this row is a part of",
			Mend:  "delete this row too, or restore that one",
		}
	case t.record > 0 && t.at() == s.position:
		return stream.NoDepth, &fault.Error{
			Field: plan.RecordKey,
			Cause: "an earlier row has the number " + show(t.record) + " too",
			Mend:  "leave it empty in a new row, or give a number between two others, such as 4.5",
		}
	case depth == stream.NoDepth:
		return depth, &fault.Error{
			Field: plan.ParentKey,
			Cause: "the row does not follow record " + show(t.parent) + " or one of that record's descendants",
			Mend:  "if the parent was deleted, delete this row too; otherwise move it among the parent's other children",
		}
	}
	s.ancestors = append(s.ancestors[:depth], t.at())
	return depth, nil
}

// take moves the row in hand to the chunk's last record.
func (s *source) take(c *chunk, t *cursor, misplaced *fault.Error) error {
	line, text := t.chunk.Last()
	shift, badIndex := t.shift()
	r := row{
		StoredRow: c.store.Keep(t.Relation, t.values),
		origin:    stream.Origin{File: t.Name, Number: t.number, Line: line, Text: c.store.KeepText(text)},
		fault:     cmp.Or(t.fault, misplaced, badIndex),
	}
	r.Shift = shift
	c.rows = append(c.rows, r)
	c.records[len(c.records)-1].end = len(c.rows)
	return s.advance(t)
}
