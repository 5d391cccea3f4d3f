package tables

import (
	"fmt"

	"github.com/mfrec/mfrec/internal/plan"
)

// A column is qualified only as far as the other columns of its table make necessary. So in a table
// that has NAME but not BUYER.NAME, the column may be either field.

// A doubt is what the rows so far show of two such columns.
type doubt struct {
	plan.Namesakes
	hasShort, hasLong bool
}

type doubts []doubt

func newDoubts(f File) doubts {
	if f.Selected {
		return nil
	}
	var all doubts
	for _, pair := range f.Relation.InputPlan(f.Keys).Namesakes() {
		all = append(all, doubt{Namesakes: pair})
	}
	return all
}

// note takes the row in hand.
func (all doubts) note(t *table) {
	for i := range all {
		d := &all[i]
		d.hasShort = d.hasShort || t.fault == nil && len(t.values.Text(d.Short.Slot)) > 0
		d.hasLong = d.hasLong || !t.values.IsAbsent(d.Long.Slot)
	}
}

// settle refuses a table whose values could go into the wrong field.
func (all doubts) settle(f File) error {
	for _, d := range all {
		if d.hasShort && !d.hasLong {
			return fmt.Errorf("%s has no column %s, so its %s may be that field or the other of that name; "+
				"say which fields it has with --select or --exclude, as for decode", f.Name, d.Long.Key, d.Short.Key)
		}
	}
	return nil
}
