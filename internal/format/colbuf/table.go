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
		c.Present, c.Lengths, c.Data = emptied(c.Present), emptied(c.Lengths), emptied(c.Data)
	}
}

// emptied lets go of a buffer that was hardly used. In a file sorted by record type, each
// column would otherwise stay as large as it was when its type had the table to itself.
func emptied[T any](buffer []T) []T {
	if cap(buffer) > 8*len(buffer)+1024 {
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

// extent returns how many Lengths and how much Data the present entries of a column have, and
// how many entries each of its children has. lengths returns n of the column's Lengths.
func (f *Field) extent(present int, lengths func(n int) []int32) (counted, data, children int) {
	switch f.Type {
	case Struct:
		return 0, 0, present
	case List:
		return present, 0, Sum(lengths(present))
	case String, Binary:
		return present, Sum(lengths(present)), 0
	}
	return 0, present * f.Width, 0
}

// dropLast removes the last n entries of f, with all that they hold.
func (t *Table) dropLast(f *Field, n int) {
	c := &t.Columns[f.Index]
	kept := len(c.Present) - n
	counted, data, children := f.extent(CountPresent(c.Present[kept:]), func(n int) []int32 { return c.Lengths[len(c.Lengths)-n:] })
	c.Present, c.Lengths, c.Data = c.Present[:kept], c.Lengths[:len(c.Lengths)-counted], c.Data[:len(c.Data)-data]
	for i := 0; i < len(f.Children) && children > 0; i++ {
		t.dropLast(f.Children[i], children)
	}
}

// moveFirst moves the first n entries of f, with all that they hold, from other columns.
func (t *Table) moveFirst(from []Column, f *Field, n int) {
	c := &from[f.Index]
	counted, data, children := f.extent(CountPresent(c.Present[:n]), func(n int) []int32 { return c.Lengths[:n] })
	t.Columns[f.Index].add(&Column{c.Present[:n], c.Lengths[:counted], c.Data[:data]})
	*c = Column{c.Present[n:], c.Lengths[counted:], c.Data[data:]}
	for i := 0; i < len(f.Children) && children > 0; i++ {
		t.moveFirst(from, f.Children[i], children)
	}
}

func (c *Column) add(more *Column) {
	if len(more.Present) > 0 {
		c.Present = append(c.Present, more.Present...)
		c.Lengths = append(c.Lengths, more.Lengths...)
		c.Data = append(c.Data, more.Data...)
	}
}
