package parquet

import (
	"bytes"

	"github.com/mfrec/mfrec/internal/format/colbuf"
)

// A run is consecutive entries of a leaf that have the same levels. The package comment explains
// the levels.
type run struct {
	count                  int32
	definition, repetition uint8
}

// A levelFinder works out the levels of a leaf's entries. It keeps them as runs, so that its cost
// follows the number of changes and not the number of rows.
//
// It starts with one run that has an entry for each row, and walks from the root down to the leaf.
// At each field, the entries that have come this far are those with the greatest definition level.
// Those for which the field is present go one level up, and the others stay behind for good. At a
// list, an entry also turns into one for each element. For the rows [7, null], [] and null, as
// (definition, repetition):
//
//	at the root         (0,0)       (0,0) (0,0)
//	the list's nulls    (1,0)       (1,0) (0,0)
//	its elements        (2,0) (2,1) (1,0) (0,0)
//	the leaf's nulls    (3,0) (2,1) (1,0) (0,0)
type levelFinder struct {
	runs                         []run
	spare                        []run // the memory for the next step
	maxDefinition, maxRepetition uint8
}

// find sets the levels to those of f's entries, or of its elements if it is a list.
func (l *levelFinder) find(t *colbuf.Table, f *colbuf.Field) {
	if f.Parent == nil {
		l.runs = append(l.runs[:0], run{count: int32(t.Rows)})
		l.maxDefinition = 0
		l.maxRepetition = 0
		return
	}
	l.find(t, f.Parent)
	c := &t.Columns[f.Index]
	l.splitAtNulls(c.Present)
	if f.Type == colbuf.List {
		l.expandLists(c.Lengths)
	}
}

// entries returns how many entries the runs have.
func (l *levelFinder) entries() int {
	n := 0
	for _, r := range l.runs {
		n += int(r.count)
	}
	return n
}

// takeRuns returns the runs, and leaves none, so that a step can add them again as it changes them.
func (l *levelFinder) takeRuns() []run {
	l.runs, l.spare = l.spare[:0], l.runs
	return l.spare
}

// add appends entries, to the last run if that has the same levels.
func (l *levelFinder) add(count int, definition, repetition uint8) {
	last := len(l.runs) - 1
	if last >= 0 && l.runs[last].definition == definition && l.runs[last].repetition == repetition {
		l.runs[last].count += int32(count)
	} else if count > 0 {
		l.runs = append(l.runs, run{count: int32(count), definition: definition, repetition: repetition})
	}
}

// splitAtNulls goes one field down. present has a flag, 0 or 1, for each entry that has come this far.
func (l *levelFinder) splitAtNulls(present []byte) {
	reached := l.maxDefinition
	l.maxDefinition++
	if bytes.IndexByte(present, 0) < 0 {
		// With no nulls, no run is split.
		for i := range l.runs {
			if r := &l.runs[i]; r.definition == reached {
				r.definition++
			}
		}
		return
	}
	for _, r := range l.takeRuns() {
		if r.definition < reached {
			l.add(int(r.count), r.definition, r.repetition)
			continue
		}
		for flags := present[:r.count]; len(flags) > 0; {
			same := bytes.IndexByte(flags, flags[0]^1)
			if same < 0 {
				same = len(flags)
			}
			l.add(same, reached+flags[0], r.repetition)
			flags = flags[same:]
		}
		present = present[r.count:]
	}
}

// expandLists turns each list that is present into its elements. An empty one keeps its entry.
func (l *levelFinder) expandLists(lengths []int32) {
	reached := l.maxDefinition
	l.maxDefinition++
	l.maxRepetition++
	for _, r := range l.takeRuns() {
		if r.definition < reached {
			l.add(int(r.count), r.definition, r.repetition)
			continue
		}
		for _, length := range lengths[:r.count] {
			if length == 0 {
				l.add(1, reached, r.repetition)
			} else {
				l.add(1, l.maxDefinition, r.repetition)
				l.add(int(length)-1, l.maxDefinition, l.maxRepetition)
			}
		}
		lengths = lengths[r.count:]
	}
}

// pageLevels are the levels of one page, which holds whole rows.
type pageLevels struct {
	runs    []run
	entries int
	values  int // how many of the entries have one
}

// cutPage moves size entries from runs to p, and more up to the end of a row, or all that are left.
// It returns the rest.
func (l *levelFinder) cutPage(p *pageLevels, runs []run, size int) []run {
	*p = pageLevels{runs: p.runs[:0]}
	for len(runs) > 0 {
		r := runs[0]
		if startsRows := r.repetition == 0; startsRows {
			if p.entries >= size {
				break
			}
			r.count = int32(min(int(r.count), size-p.entries))
		}
		runs[0].count -= r.count
		if runs[0].count == 0 {
			runs = runs[1:]
		}
		p.runs = append(p.runs, r)
		p.entries += int(r.count)
		if r.definition == l.maxDefinition {
			p.values += int(r.count)
		}
	}
	return runs
}
