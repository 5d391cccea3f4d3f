package colbuf

import (
	"errors"
	"slices"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// This file fills a batch a column at a time, which it can if no byte of a record decides where
// its fields are. It takes the records in stretches that fit in the processor's cache.

const (
	// A stretch of fewer records is faster a row at a time.
	shortestStretch = 4
	longestStretch  = 512
	// maxUniformValues bounds the memory of a uniform, which has a place for each value of a record.
	maxUniformValues = 1 << 12
)

// A uniform is the shape that all records share, and the working memory to read them.
type uniform struct {
	extent, end int       // as in plan.Trace
	places      [][]place // by column: where a record has its values
	model       *rows     // one row, whose entries serve every row in the columns without places
	baseSize    int       // of a row, but for the data of its values

	stretch int // how many records to try next; it shrinks where faults are many
	longest int // the limit of stretch, which is lower if a column has many values in each record

	records, values [][]byte
	sizes           []int // of each row's data
	numbers         []int64
	before          []Column // the batch's columns, as they were before the stretch
}

// A place is where every record has one value.
type place struct {
	step *step
	cell plan.Cell
}

// AppendFast implements stream.FastRows.
func (b *rows) AppendFast(batch *frame.Batch, from, to int) (next int) {
	if to-from < shortestStretch {
		return from
	}
	if b.uniform == nil && !b.triedShape {
		b.uniform = b.schema.newUniform(batch.Record(from))
		b.triedShape = true
	}
	u := b.uniform
	for u != nil && from < to {
		u.records = u.records[:0]
		end := min(from+u.stretch, to)
		for i := from; i < end && b.hasShape(batch.Record(i)); i++ {
			u.records = append(u.records, batch.Record(i))
		}
		from += b.appendStretch(u.records)
		if from < end {
			u.stretch = max(u.stretch/2, shortestStretch)
			break
		}
		u.stretch = min(u.stretch*2, u.longest)
	}
	return from
}

// hasShape reports whether a record has all its fields, and nothing but padding after them.
func (b *rows) hasShape(data []byte) bool {
	u := b.uniform
	return len(data) >= u.extent && (len(data) <= u.end || b.schema.plan.IsPadding(data[u.end:]))
}

// newUniform returns the shape of a record. It returns nil if other records may have another, or if
// this one is too faulty to tell.
func (s *Schema) newUniform(data []byte) *uniform {
	r := s.plan.NewRecord()
	trace, ok := r.LoadTraced(data, false)
	addsColumns := s.file != nil || s.keys != nil || s.raw != nil
	if !ok || len(trace.Reads) > 0 || addsColumns || r.Suspicious() {
		return nil
	}
	u := &uniform{extent: trace.Extent, end: trace.End, longest: longestStretch}
	u.places = s.findPlaces(r.Spans())
	if u.places == nil {
		return nil
	}
	u.model = s.newRows()
	u.model.Reset()
	u.model.Append(&stream.Row{Record: r})
	if u.model.Rows == 0 {
		return nil
	}
	u.baseSize = u.model.size
	for i, places := range u.places {
		c := &u.model.Columns[i]
		u.baseSize -= len(c.Data)
		u.longest = min(u.longest, shortestStretch*maxUniformValues/max(len(places), 1))
		if places != nil && len(places) != len(c.Present) {
			return nil // some elements of a list lack the field
		}
	}
	u.stretch = u.longest
	return u
}

// findPlaces sorts a record's values by column. It returns nil if they are too many, or if some
// are not in the record.
func (s *Schema) findPlaces(spans []plan.Span) [][]place {
	values := 0
	for _, span := range spans {
		values += span.Count * len(span.Block.Values)
		if values > maxUniformValues || !span.Placed() {
			return nil
		}
	}
	places := make([][]place, len(s.Fields))
	for i := range spans {
		span := &spans[i]
		steps := s.blocks[span.Block.ID]
		for pass := range span.Count {
			for j := range steps {
				if st := &steps[j]; st.token.Kind == plan.Value {
					places[st.column] = append(places[st.column], place{step: st, cell: span.Cell(st.token, pass)})
				}
			}
		}
	}
	return places
}

// appendStretch adds the records up to the first that Append must see, and returns how many those are.
func (b *rows) appendStretch(records [][]byte) int {
	u := b.uniform
	n := len(records)
	if n == 0 {
		return 0
	}
	u.before = append(u.before[:0], b.Columns...)
	u.sizes = slices.Grow(u.sizes[:0], n)[:n]
	clear(u.sizes)
	rowSize := u.baseSize
	for i, places := range u.places {
		if places != nil && n > 0 {
			n = b.appendColumn(&b.Columns[i], places, records[:n])
			rowSize += len(places) * places[0].step.width
		}
	}
	if n < len(records) {
		// The earlier columns have gone too far.
		copy(b.Columns, u.before)
		return b.appendStretch(records[:n])
	}

	for i := range b.Columns {
		if c, model := &b.Columns[i], &u.model.Columns[i]; u.places[i] == nil {
			c.Present = appendRepeated(c.Present, model.Present, n)
			c.Lengths = appendRepeated(c.Lengths, model.Lengths, n)
			b.opened[i] += n * u.model.opened[i]
		}
	}
	size, ends := b.size, b.ends
	for _, extra := range u.sizes {
		size += rowSize + extra
		ends = append(ends, size)
	}
	b.size, b.ends = size, ends
	b.Rows += n
	return n
}

// appendColumn adds one column's values, and returns how many of the records come before the first
// that Append must see. As in run, the fast path takes as many values as it can, the general path
// takes the one that stopped it, and so on.
func (b *rows) appendColumn(c *Column, places []place, records [][]byte) int {
	u := b.uniform
	s := places[0].step
	values, offset := u.locate(places, records)
	firstEntry, firstLength := len(c.Present), len(c.Lengths)
	c.Present = appendRepeated(c.Present, []byte{1}, len(values))
	present := c.Present[firstEntry:]

	// Text is gathered before it is judged, so little is tried just after a value was refused.
	window := len(values)
	for i := 0; i < len(values); {
		end := min(i+window, len(values))
		i += b.appendUsual(c, s, values[i:end], offset)
		if i == end {
			window = min(2*window, len(values))
			continue
		}
		window = shortestStretch
		row, cell := i/len(places), places[i%len(places)].cell
		b.inexact = 0
		err := b.addStored(c, s.field, cell, records[row][cell.Offset:][:cell.Size])
		switch {
		case errors.Is(err, field.Null):
			present[i] = 0
			u.sizes[row] -= s.width
		case err != nil || b.inexact > 0:
			return row
		}
		i++
	}
	if s.field.Type == String {
		addLengths(u.sizes[:len(records)], present, c.Lengths[firstLength:])
	}
	return len(records)
}

// locate returns a slice for each value of a column, and the offset of the value in each.
func (u *uniform) locate(places []place, records [][]byte) (values [][]byte, offset int) {
	if len(places) == 1 {
		return records, places[0].cell.Offset
	}
	u.values = u.values[:0]
	for _, record := range records {
		for i := range places {
			u.values = append(u.values, record[places[i].cell.Offset:])
		}
	}
	return u.values, 0
}

// appendUsual adds values for as long as the step's fast action takes them, and returns how many.
func (b *rows) appendUsual(c *Column, s *step, values [][]byte, offset int) int {
	switch s.action {
	case generalValue:
		return 0
	case fastText:
		return b.schema.fast.texts(c, s.size, values, offset)
	}
	u := b.uniform
	u.numbers = slices.Grow(u.numbers[:0], len(values))[:len(values)]
	n := b.schema.fast.numbers(u.numbers, s, values, offset)
	c.Data = appendIntegers(c.Data, s.width, u.numbers[:n])
	return n
}

// addLengths adds the lengths of a column's strings to the sizes of their rows.
func addLengths(sizes []int, present []byte, lengths []int32) {
	perRow := len(present) / len(sizes)
	if perRow == 1 && len(lengths) == len(sizes) {
		for i, n := range lengths {
			sizes[i] += int(n)
		}
		return
	}
	for i := range sizes {
		n := CountPresent(present[i*perRow:][:perRow])
		sizes[i] += Sum(lengths[:n])
		lengths = lengths[n:]
	}
}

// appendRepeated appends a pattern n times, which must be at least once.
func appendRepeated[T any](dst, pattern []T, n int) []T {
	start, size := len(dst), n*len(pattern)
	dst = slices.Grow(dst, size)[:start+size]
	added := dst[start:]
	for done := copy(added, pattern); done < size; done *= 2 {
		copy(added[done:], added[:done])
	}
	return dst
}
