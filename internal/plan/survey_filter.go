package plan

import (
	"github.com/mfrec/mfrec/internal/cond"
	"github.com/mfrec/mfrec/internal/field"
)

// An invalid number that another view may excuse fails a test such as AMT>0, with no fault. If it
// is damage, a record is lost. This file counts the records that --where leaves out for that alone.

// isExcusable reports whether a term tests the value of a number in a view that is read with others.
func (t *term) isExcusable() bool {
	testsValue := !t.test.ComparesBytes() && t.ref != nil && t.codec == t.ref.codec
	return testsValue && t.codec.Type != field.Text && !t.codec.Total && t.ref.part.optionalView() != nil
}

func (p *Plan) filtersExcusable() bool {
	for _, c := range p.filters {
		for t := range c.allTerms {
			if t.isExcusable() {
				return true
			}
		}
	}
	return false
}

// WatchesFiltered reports whether each record that the filter leaves out needs Add or AddFiltered.
func (s *Survey) WatchesFiltered() bool { return s.watched.filtersExcusable }

// AddFiltered counts a loaded record that the filter left out, if a valid number might have kept it.
func (s *Survey) AddFiltered(r *Record, at Place) {
	faults := len(r.faults)
	r.doubtsExcusable = true
	r.doubted = nil
	verdict := r.Verdict()
	r.doubtsExcusable = false
	r.faults = r.faults[:faults]
	if verdict == cond.Unknown && r.doubted != nil {
		s.Findings.note(filteredValue, r.doubted.optionalView(), r.doubted, at)
	}
}
