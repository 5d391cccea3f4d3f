package tables

import (
	"context"
	"fmt"
	"maps"
	"slices"
)

// A fileOrder works out the order of the files that the records came from. No column holds it, but
// each table lists some of the files in that order.
type fileOrder struct {
	later   map[string][]string // for each _file, those that follow it directly in some table
	unnamed error               // about the first row that has no _file
}

// checkOrder reads a whole table, and refuses it if it is not in the order of the records. alone
// says that the layout has no other table.
func (o *fileOrder) checkOrder(ctx context.Context, f File, alone bool) error {
	t, err := openTable(f)
	if err != nil {
		return err
	}
	defer t.close()
	var (
		file  string  // of the row above
		floor float64 // the least _record that may follow it
		seen  = map[string]bool{}
	)
	doubts := newDoubts(f)
	for {
		if err := t.advance(); err != nil {
			return err
		}
		if t.done {
			return doubts.settle(f)
		}
		doubts.note(t)
		if err := ctx.Err(); err != nil {
			return err
		}
		if t.number == 1 || t.file != file {
			if seen[t.file] {
				return t.stop(fmt.Sprintf("the rows of _file %q are not together; put the table back in its order", t.file))
			}
			seen[t.file] = true
			o.note(t, file)
			file, floor = t.file, 0
		}
		switch {
		case t.record == 0 && t.parent == 0 && floor == 0 && !alone:
			return t.stop("the row has no _record, and no row above it to follow; " +
				"keep that column, and give a new first row a number such as 1.5")
		case t.record == 0:
			floor = max(floor, t.parent)
		case t.record < floor:
			return t.stop(fmt.Sprintf("its _record is %s, but the row above it belongs at %s or later; "+
				"sort the table by _record, as a number", show(t.record), show(floor)))
		default:
			floor = t.record
		}
	}
}

// note takes the first row that a table has of some file. previous is the file of the row above.
func (o *fileOrder) note(t *table, previous string) {
	if t.file == "" && o.unnamed == nil {
		o.unnamed = t.stop("the row has no _file, and others have; restore it")
	}
	if _, known := o.later[t.file]; !known {
		o.later[t.file] = nil
	}
	if t.number > 1 {
		o.later[previous] = append(o.later[previous], t.file)
	}
}

// ranks numbers the files, by taking again and again one that no file still left comes before.
func (o *fileOrder) ranks() (ranks map[string]int, warnings []string, err error) {
	if o.unnamed != nil {
		if len(o.later) > 2 {
			return nil, nil, o.unnamed
		}
		return nil, nil, nil // there is one file, whether or not a table names it
	}
	earlier := map[string]int{}
	for _, files := range o.later {
		for _, file := range files {
			earlier[file]++
		}
	}
	names := slices.Sorted(maps.Keys(o.later))
	ready := slices.DeleteFunc(slices.Clone(names), func(file string) bool { return earlier[file] > 0 })
	ranks = map[string]int{}
	for len(ready) > 0 {
		slices.Sort(ready)
		if len(ready) > 1 && warnings == nil {
			warnings = []string{fmt.Sprintf("no table shows whether the records of %q came before those of %q, "+
				"so they are written in order of name; decode each file into a folder of its own", ready[0], ready[1])}
		}
		file := ready[0]
		ready = ready[1:]
		ranks[file] = len(ranks)
		for _, next := range o.later[file] {
			earlier[next]--
			if earlier[next] == 0 {
				ready = append(ready, next)
			}
		}
	}
	if i := slices.IndexFunc(names, func(file string) bool { return earlier[file] > 0 }); i >= 0 {
		return nil, nil, fmt.Errorf("the tables disagree on where the rows of _file %q belong; sort them all alike", names[i])
	}
	return ranks, warnings, nil
}
