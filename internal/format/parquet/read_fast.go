package parquet

import (
	"github.com/mfrec/mfrec/internal/format/colread"
	"github.com/mfrec/mfrec/internal/plan"
)

// A stagedLeaf is a leaf outside any list, which has one entry in each row.
type stagedLeaf struct {
	*column
	parentDefinition int16 // an entry with this level is a null of the leaf itself
}

// prepareStage gives the chunk its fast path, if the columns and the plan allow one.
func (c *rowChunk) prepareStage() {
	c.prepared = true
	if !c.findStaged(c.columns, 0) {
		return
	}
	leaves := make([]*colread.Column, len(c.staged))
	for i, leaf := range c.staged {
		leaves[i] = &leaf.Column
	}
	c.stage = colread.NewStage(c.plan, leaves, c.fillStage)
}

// findStaged adds the leaves of some columns to c.staged. It reports false if it meets a list,
// or a number that is not stored as an integer.
func (c *rowChunk) findStaged(columns []*column, parentDefinition int16) bool {
	for _, col := range columns {
		switch {
		case col.Shape == plan.Leaf && col.holdsBytes() != (col.Kind == colread.Number):
			c.staged = append(c.staged, stagedLeaf{column: col, parentDefinition: parentDefinition})
		case col.Shape != plan.Group || !c.findStaged(col.children, col.definition):
			return false
		}
	}
	return true
}

// NextFast implements stream.FastChunk.
func (c *rowChunk) NextFast(encoder *plan.FastEncoder) (record []byte, ok bool) {
	if !c.prepared {
		c.prepareStage()
	}
	if c.stage == nil || c.rows == 0 {
		return nil, false
	}
	if !c.isStaged {
		c.stage.Reset(c.allRows)
		c.isStaged = true
	}
	record, ok = c.stage.Encode(encoder, c.allRows-c.rows)
	if ok {
		c.rows--
		c.skipped++
	}
	return record, ok
}

// fillStage hands over each leaf's entries, in runs that have one definition level.
func (c *rowChunk) fillStage() {
	for _, leaf := range c.staged {
		e := &c.entries[leaf.firstLeaf]
		rest := e.values
		for from, to := 0, 0; from < len(e.definitions); from = to {
			definition := e.definitions[from]
			for to < len(e.definitions) && e.definitions[to] == definition {
				to++
			}
			switch {
			case definition == leaf.definition && !leaf.IsRaw():
				c.stageValues(leaf.column, from, to-from, &rest)
			case definition == leaf.parentDefinition && definition < leaf.definition:
				c.stage.Nullify(&leaf.Column, from, to)
			default:
				for row := from; row < to; row++ {
					c.stage.Decline(row)
				}
			}
		}
	}
}

// stageValues hands over the first n values of v, for a row and those after it, and drops them from v.
func (c *rowChunk) stageValues(leaf *column, row, n int, v *values) {
	words := v.words[:n]
	v.words = v.words[n:]
	if leaf.Kind == colread.Number {
		c.stage.Integers(&leaf.Column, row, words)
		return
	}
	size := sum(words)
	c.stage.Texts(&leaf.Column, row, words, v.data[:size])
	v.data = v.data[size:]
}

// catchUp moves each leaf past the rows that the fast path has taken.
func (c *rowChunk) catchUp() {
	for _, leaf := range c.staged {
		e := &c.entries[leaf.firstLeaf]
		present := countLevel(e.definitions[e.nextEntry:][:c.skipped], leaf.definition)
		if leaf.holdsBytes() {
			e.nextByte += sum(e.words[e.nextWord:][:present])
		}
		e.nextWord += present
		e.nextEntry += c.skipped
	}
	c.skipped = 0
}

func sum(lengths []int64) (total int) {
	for _, n := range lengths {
		total += int(n)
	}
	return total
}
