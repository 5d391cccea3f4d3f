package record

import (
	"fmt"

	"github.com/mfrec/mfrec/internal/format/csv"
	"github.com/mfrec/mfrec/internal/plan"
)

// When encoding, Options.Select and Exclude say which fields the rows have. That is needed where the
// rows do not name their columns in full. It takes nothing out of the rows.

// A selection is what a run knows of the fields that are not selected.
type selection struct {
	unselected []plan.Column
	stray      string // the first of them that had a value all the same
}

// findUnselected returns the name of a column that has a value although it is not selected, or "".
func (s *selection) findUnselected(v *plan.Values) string {
	for _, column := range s.unselected {
		if len(v.Text(column.Slot)) > 0 {
			return column.Name
		}
	}
	return ""
}

func (r *writeRun) warnOfUnselected() {
	if r.stray != "" {
		r.warn(fmt.Sprintf("the rows have values for %s, which were written although --select or --exclude leaves it out; "+
			"to blank a field, give that flag to decode", r.stray))
	}
}

// decodedColumns returns the columns of the CSV that Decode would write under the run's options.
func (r *writeRun) decodedColumns() []string {
	s := r.settings
	s.Format = CSV
	s.showParents(r.plan.core)
	return csv.Header(r.plan.core, s.formatOptions())
}
