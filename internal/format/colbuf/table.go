package colbuf

import "bytes"

// A Column holds the entries of one Field: one for each present entry of a parent that is a
// struct, or for each element of a parent that is a list.
type Column struct {
	Present []byte // for each entry, 1, or 0 if it is null
	// Lengths has, for each present entry, the elements of a list or the bytes of a string.
	Lengths []int32
	// Data has the present values. Numbers are little-endian, except that a 16-byte decimal is
	// big-endian, all as in Parquet.
	Data []byte
}

// A Table is a run of rows, column by column.
type Table struct {
	Rows    int
	Columns []Column // by Field.Index; the root's is unused
}

// NewTable returns a table with no rows.
func (s *Schema) NewTable() *Table { return &Table{Columns: make([]Column, len(s.Fields))} }

// Reset empties the table, and keeps the memory that the next rows are likely to need.
func (t *Table) Reset() {
	if t.Rows == 0 {
		return
	}
	t.Rows = 0
	for i := range t.Columns {
		c := &t.Columns[i]
		c.Present = emptied(c.Present)
		c.Lengths = emptied(c.Lengths)
		c.Data = emptied(c.Data)
	}
}

// emptied lets go of a buffer that was hardly used. In a file sorted by record type, each
// column would otherwise stay as large as it was when its type had the table to itself.
func emptied[T any](buffer []T) []T {
	const (
		mostGrowth = 8    // well above what appending leaves spare
		alwaysKept = 1024 // elements; so small a buffer is not worth allocating again
	)
	if cap(buffer) > mostGrowth*len(buffer)+alwaysKept {
		return nil
	}
	return buffer[:0]
}

// CountPresent returns how many of these entries are not null.
func CountPresent(present []byte) int { return bytes.Count(present, []byte{1}) }

// Sum adds up lengths.
func Sum(lengths []int32) (total int) {
	for _, n := range lengths {
		total += int(n)
	}
	return total
}

// An extent says how much some entries of a column hold.
type extent struct {
	lengths  int // elements of Column.Lengths
	data     int // bytes of Column.Data
	children int // entries in each child's column
}

// measure returns the extent of some entries, given how many of them are present.
// lengths returns the n elements of the column's Lengths that belong to them.
func (f *Field) measure(present int, lengths func(n int) []int32) extent {
	switch f.Type {
	case Struct:
		return extent{children: present}
	case List:
		return extent{lengths: present, children: Sum(lengths(present))}
	case String, Binary:
		return extent{lengths: present, data: Sum(lengths(present))}
	}
	return extent{data: present * f.Width}
}

// dropLast removes the last n entries of f, with all that they hold.
func (t *Table) dropLast(f *Field, n int) {
	c := &t.Columns[f.Index]
	kept := len(c.Present) - n
	lastLengths := func(n int) []int32 { return c.Lengths[len(c.Lengths)-n:] }
	e := f.measure(CountPresent(c.Present[kept:]), lastLengths)
	c.Present = c.Present[:kept]
	c.Lengths = c.Lengths[:len(c.Lengths)-e.lengths]
	c.Data = c.Data[:len(c.Data)-e.data]
	if e.children > 0 {
		for _, child := range f.Children {
			t.dropLast(child, e.children)
		}
	}
}

// moveFirst moves the first n entries of f, with all that they hold, from other columns.
func (t *Table) moveFirst(from []Column, f *Field, n int) {
	c := &from[f.Index]
	firstLengths := func(n int) []int32 { return c.Lengths[:n] }
	e := f.measure(CountPresent(c.Present[:n]), firstLengths)
	t.Columns[f.Index].add(&Column{Present: c.Present[:n], Lengths: c.Lengths[:e.lengths], Data: c.Data[:e.data]})
	*c = Column{Present: c.Present[n:], Lengths: c.Lengths[e.lengths:], Data: c.Data[e.data:]}
	if e.children > 0 {
		for _, child := range f.Children {
			t.moveFirst(from, child, e.children)
		}
	}
}

// reserve makes room for the entries of another column. A buffer that lacks it gets growth times
// the size that it needs.
func (c *Column) reserve(more *Column, growth float64) {
	c.Present = reserved(c.Present, len(more.Present), growth)
	c.Lengths = reserved(c.Lengths, len(more.Lengths), growth)
	c.Data = reserved(c.Data, len(more.Data), growth)
}

// reserved uses make, which unlike slices.Grow does not touch fresh memory that may never be needed.
func reserved[T any](buffer []T, more int, growth float64) []T {
	needed := len(buffer) + more
	if needed <= cap(buffer) {
		return buffer
	}
	return append(make([]T, 0, int(float64(needed)*growth)), buffer...)
}

// add appends the entries of another column.
func (c *Column) add(more *Column) {
	if len(more.Present) > 0 {
		c.Present = append(c.Present, more.Present...)
		c.Lengths = append(c.Lengths, more.Lengths...)
		c.Data = append(c.Data, more.Data...)
	}
}
