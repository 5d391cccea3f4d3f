package parquet

import (
	"bytes"

	"github.com/mfrec/mfrec/internal/format/colbuf"
)

// A run is consecutive entries of a leaf that have the same levels. The definition level says
// how much of the path to the leaf is present, and the repetition level at which list, counted
// from the outermost, the entry starts a new element: 0 for a new row.
type run struct {
	count                  int32
	definition, repetition uint8
}

// levels works out a leaf's runs, so that its cost follows the changes and not the rows.
type levels struct {
	runs, spare            []run
	definition, repetition uint8 // the largest
}

// find sets the levels to those of f's entries, or of its elements if it is a list.
func (l *levels) find(t *colbuf.Table, f *colbuf.Field) {
	if f.Parent == nil {
		l.runs, l.definition, l.repetition = append(l.runs[:0], run{count: int32(t.Rows)}), 0, 0
		return
	}
	l.find(t, f.Parent)
	c := &t.Columns[f.Index]
	l.splitAtNulls(c.Present)
	if f.Type == colbuf.List {
		l.repeat(c.Lengths)
	}
}

// rewrite starts the runs again, and returns the old ones.
func (l *levels) rewrite() []run {
	l.runs, l.spare = l.spare[:0], l.runs
	return l.spare
}

func (l *levels) add(count int, definition, repetition uint8) {
	if n := len(l.runs) - 1; n >= 0 && l.runs[n].definition == definition && l.runs[n].repetition == repetition {
		l.runs[n].count += int32(count)
	} else if count > 0 {
		l.runs = append(l.runs, run{int32(count), definition, repetition})
	}
}

// splitAtNulls goes one field down. It takes one flag for each entry that has come this far.
func (l *levels) splitAtNulls(present []byte) {
	reached := l.definition
	l.definition++
	if bytes.IndexByte(present, 0) < 0 {
		for i := range l.runs {
			if r := &l.runs[i]; r.definition == reached {
				r.definition++
			}
		}
		return
	}
	for _, r := range l.rewrite() {
		if r.definition < reached {
			l.add(int(r.count), r.definition, r.repetition)
			continue
		}
		for flags := present[:r.count]; len(flags) > 0; {
			n := bytes.IndexByte(flags, flags[0]^1)
			if n < 0 {
				n = len(flags)
			}
			l.add(n, reached+flags[0], r.repetition)
			flags = flags[n:]
		}
		present = present[r.count:]
	}
}

// repeat turns each list that is present into its elements.
func (l *levels) repeat(lengths []int32) {
	reached := l.definition
	l.definition++
	l.repetition++
	for _, r := range l.rewrite() {
		if r.definition < reached {
			l.add(int(r.count), r.definition, r.repetition)
			continue
		}
		for _, n := range lengths[:r.count] {
			if n == 0 {
				l.add(1, reached, r.repetition)
			} else {
				l.add(1, l.definition, r.repetition)
				l.add(int(n)-1, l.definition, l.repetition)
			}
		}
		lengths = lengths[r.count:]
	}
}

// A page is the levels of whole rows.
type page struct {
	runs            []run
	entries, values int
}

// cut moves at least size entries from runs to p, or all that are left, and returns the rest.
func (l *levels) cut(p *page, runs []run, size int) []run {
	*p = page{runs: p.runs[:0]}
	for len(runs) > 0 && (p.entries < size || runs[0].repetition > 0) {
		r := runs[0]
		if r.repetition == 0 {
			r.count = int32(min(int(r.count), size-p.entries))
		}
		if runs[0].count -= r.count; runs[0].count == 0 {
			runs = runs[1:]
		}
		p.runs, p.entries = append(p.runs, r), p.entries+int(r.count)
		if r.definition == l.definition {
			p.values += int(r.count)
		}
	}
	return runs
}
