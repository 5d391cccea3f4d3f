package parquet

import (
	"encoding/binary"
	"io"
	"time"

	"github.com/mfrec/mfrec/internal/format/colread"
	"github.com/mfrec/mfrec/internal/plan"
)

func rowsDisagree() { colread.Damaged("its columns do not have the same rows") }

// entries holds one leaf's part of some rows: the levels of each entry, and the values of those
// that have one.
type entries struct {
	definitions, repetitions []int16
	values

	// How much of the levels, of the words and of the data has been put into rows.
	nextEntry, nextWord, nextByte int
}

func (e *entries) reset() {
	*e = entries{
		definitions: e.definitions[:0],
		repetitions: e.repetitions[:0],
		values:      values{words: e.words[:0], data: e.data[:0]},
	}
}

// nextDefinition returns the definition level of the next entry.
func (e *entries) nextDefinition() int16 {
	if e.nextEntry >= len(e.definitions) {
		rowsDisagree()
	}
	return e.definitions[e.nextEntry]
}

// advance moves past the next entry, and checks its levels against what other leaves have shown.
func (e *entries) advance(repetition, maxDefinition int16) {
	if e.nextDefinition() > maxDefinition || e.repetitions[e.nextEntry] != repetition {
		rowsDisagree()
	}
	e.nextEntry++
}

// listLength counts the elements of the list that starts at the next entry. Each further element
// starts at the list's own repetition level. A higher level belongs to a list within an element,
// and a lower one ends the list.
func (e *entries) listLength(repetition int16) int {
	n := 1
	for _, level := range e.repetitions[e.nextEntry+1:] {
		if level < repetition {
			break
		}
		if level == repetition {
			n++
		}
	}
	return n
}

// A rowChunk is a stream.FastChunk: some whole rows, as the entries of each leaf.
type rowChunk struct {
	filler  colread.Filler
	rounded *colread.Rounded // the source's
	columns []*column        // the top-level columns that are read
	entries []entries        // by leaf
	rows    int              // how many are left
	index   colread.RangeIndex

	// For the fast path.
	plan     *plan.Plan
	prepared bool           // stage has been set, which waits until the fast path is asked for
	stage    *colread.Stage // nil if there is none
	isStaged bool           // stage has been reset for these rows
	staged   []stagedLeaf
	allRows  int // how many the chunk had at first
	skipped  int // the rows that it has taken since entries were last moved on
}

// Commit implements stream.WarningChunk.
func (c *rowChunk) Commit() { c.rounded.Add(&c.filler.Rounded) }

// Last implements stream.Chunk. Parquet has no lines.
func (*rowChunk) Last() (int64, []byte) { return 0, nil }

// Next implements stream.Chunk.
func (c *rowChunk) Next(v *plan.Values) (err error) {
	if c.rows == 0 {
		return io.EOF
	}
	defer colread.Guard(formatName, &err)
	if c.skipped > 0 {
		c.catchUp()
	}
	c.rows--
	c.filler.Start(v)
	c.index.Fill(&c.filler)
	for _, col := range c.columns {
		c.assemble(col, 0, 0)
	}
	if c.rows == 0 {
		c.checkAllUsed()
	}
	return c.filler.Finish()
}

// checkAllUsed catches a leaf that has more elements than its neighbours in the chunk's last row.
// In any other row, the start of the next one shows that.
func (c *rowChunk) checkAllUsed() {
	for i := range c.entries {
		if e := &c.entries[i]; e.nextEntry != len(e.definitions) {
			rowsDisagree()
		}
	}
}

// assemble takes one value of a column out of its leaves, whose next entries must have the given
// repetition level. Every leaf within the column tells whether it is null and how long a list is,
// so the first is asked, and the others are checked as their entries are used.
//
// It goes on after a fault in the row, since that is the only way to find the next row.
func (c *rowChunk) assemble(col *column, shift int, repetition int16) {
	first := &c.entries[col.firstLeaf]
	definition := first.nextDefinition()
	switch {
	case definition < col.definition:
		c.filler.Null(&col.Column, shift)
		c.advanceAll(col, repetition, col.definition-1)
	case col.Shape == plan.Leaf:
		first.advance(repetition, col.definition)
		c.fillValue(col, shift, first)
	case col.Shape == plan.Group:
		c.filler.Struct(&col.Column, shift)
		for _, child := range col.children {
			c.assemble(child, shift, repetition)
		}
	case definition == col.definition:
		c.filler.List(&col.Column, shift, 0)
		c.advanceAll(col, repetition, col.definition)
	default:
		length := first.listLength(col.repetition)
		stride := c.filler.List(&col.Column, shift, length)
		for i := range length {
			c.assemble(col.children[0], shift+i*stride, repetition)
			repetition = col.repetition
		}
	}
}

// advanceAll moves past the one entry that each leaf has for a null or an empty list.
func (c *rowChunk) advanceAll(col *column, repetition, maxDefinition int16) {
	for i := col.firstLeaf; i < col.endLeaf; i++ {
		c.entries[i].advance(repetition, maxDefinition)
	}
}

// fillValue hands a leaf's next value to the filler.
func (c *rowChunk) fillValue(leaf *column, shift int, e *entries) {
	word := e.words[e.nextWord]
	e.nextWord++
	switch leaf.physical {
	case physicalBool, physicalInt32, physicalInt64:
		c.filler.Integer(&leaf.Column, shift, word)
		return
	case physicalFloat, physicalDouble:
		if leaf.Kind == colread.Float {
			c.filler.Float(&leaf.Column, shift, uint64(word))
		} else {
			c.filler.Unsupported(&leaf.Column, shift)
		}
		return
	}

	value := e.data[e.nextByte:][:word:word]
	e.nextByte += len(value)
	switch leaf.Kind {
	case colread.Float: // of 16 bits
		c.filler.Float(&leaf.Column, shift, uint64(binary.LittleEndian.Uint16(value)))
	case colread.Instant:
		c.filler.Time(&leaf.Column, shift, int96Time(value))
	default:
		c.filler.Bytes(&leaf.Column, shift, value)
	}
}

// int96Time decodes a timestamp of 12 bytes: the nanoseconds of the day, and then the Julian day.
func int96Time(value []byte) time.Time {
	const julianDayOf1970 = 2440588
	nanoseconds := int64(binary.LittleEndian.Uint64(value))
	days := int64(int32(binary.LittleEndian.Uint32(value[8:]))) - julianDayOf1970
	return time.Unix(days*colread.SecondsPerDay, nanoseconds)
}
