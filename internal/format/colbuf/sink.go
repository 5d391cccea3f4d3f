package colbuf

import (
	"fmt"
	"math"
	"slices"

	"github.com/mfrec/mfrec/internal/format/stream"
)

// A Writer stores tables in one format.
type Writer interface {
	// Write takes a full table, and returns one that it is done with, or nil if there is none yet.
	Write(*Table) (free *Table, err error)
	Close() error
}

// Limits say where a table ends: at Rows rows, or with the row that brings it to Bytes.
// Where a table ends therefore does not depend on how the rows came in batches.
type Limits struct{ Rows, Bytes int }

// MaxBytes is the largest Limits.Bytes, which leaves 32-bit offsets room for one more row.
const MaxBytes = 1 << 30

// mostShares is the most parts into which Share divides. Smaller tables would compress badly.
const mostShares = 128

// Share returns the byte limit for each of several tables that are filled at once, given the
// limit for one alone. Together they hold no more than that, unless there are very many.
func Share(bytes, tables int) int { return bytes / min(max(tables, 1), mostShares) }

// A sink gathers batches of rows into tables. It implements stream.Sink.
type sink struct {
	schema *Schema
	limits Limits
	writer Writer

	table   *Table   // the one being filled
	size    int      // of that table, in bytes
	rest    []Column // what is left of a batch that is being divided
	rounded rounding
}

// NewSink returns a sink that gathers rows into tables for w. A limit of 0 rows is none.
func NewSink(s *Schema, limits Limits, w Writer) stream.Sink {
	if limits.Rows == 0 {
		limits.Rows = math.MaxInt32
	}
	return &sink{schema: s, limits: limits, writer: w, table: s.NewTable()}
}

func (s *sink) NewRows() stream.Rows { return s.schema.newRows() }

// Write adds a batch to the table. Most batches fit whole, and are copied a column at a time.
func (s *sink) Write(batch stream.Rows) error {
	b := batch.(*rows)
	s.rounded.add(b.rounded)
	if s.table.Rows+b.Rows < s.limits.Rows && s.size+b.size < s.limits.Bytes {
		growth := s.growth(b)
		for i := range b.Columns {
			s.table.Columns[i].reserve(&b.Columns[i], growth)
			s.table.Columns[i].add(&b.Columns[i])
		}
		s.table.Rows += b.Rows
		s.size += b.size
		return nil
	}
	return s.divide(b)
}

// growth returns how many times as large the table will be when it is full as it is with a batch
// added, and a margin. A column that grows by that much at once is seldom copied again.
func (s *sink) growth(b *rows) float64 {
	const (
		margin = 1.125
		most   = 32 // the file may end long before the table does
	)
	byRows := float64(s.limits.Rows) / float64(s.table.Rows+b.Rows+1)
	byBytes := float64(s.limits.Bytes) / float64(s.size+b.size+1)
	return margin * min(byRows, byBytes, most)
}

// divide takes a batch in which at least one table ends.
func (s *sink) divide(b *rows) error {
	s.rest = append(s.rest[:0], b.Columns...)
	ends := b.ends // the batch's size after each row that is yet to move
	start := 0     // its size before the first of them
	for len(ends) > 0 {
		// Move the rows up to the one that fills the table, or all if none does.
		filling, _ := slices.BinarySearch(ends, start+s.limits.Bytes-s.size)
		n := min(filling+1, len(ends), s.limits.Rows-s.table.Rows)
		for _, f := range s.schema.Root.Children {
			s.table.moveFirst(s.rest, f, n)
		}
		s.table.Rows += n
		s.size += ends[n-1] - start
		start = ends[n-1]
		ends = ends[n:]
		if s.table.Rows == s.limits.Rows || s.size >= s.limits.Bytes {
			if err := s.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

// flush hands the table to the writer and starts another.
func (s *sink) flush() error {
	free, err := s.writer.Write(s.table)
	if free == nil {
		free = s.schema.NewTable()
	}
	free.Reset()
	s.table = free
	s.size = 0
	return err
}

// Close writes the last table, and warns of floats that were rounded.
func (s *sink) Close() (warnings []string, err error) {
	if s.table.Rows > 0 {
		if err := s.flush(); err != nil {
			return nil, err
		}
	}
	if r := s.rounded; r.values > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"%d of the floating-point values lost their last digit or two to fit a double, first %s in record %d of %s; "+
				"--exact-floats writes them as text, and --lossless keeps their bytes", r.values, r.field, r.record, r.file))
	}
	return warnings, s.writer.Close()
}

// rounding counts the floats that a double does not tell apart from their neighbours.
type rounding struct {
	values      int64
	field, file string // of the first
	record      int64
}

// add counts the floats of a later batch.
func (r *rounding) add(more rounding) {
	if r.values == 0 {
		*r = more
	} else {
		r.values += more.values
	}
}
