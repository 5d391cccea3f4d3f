package plan

import (
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/internal/cond"
)

// This file has --only, which is a filter and a change of shape. The filter passes the records that
// have one view. In the shape, that view and the groups around it are unwrapped, as FILLER groups
// are, and the views that compete with them are hidden. So the fields that all types share stay.

// bindOnly makes a view the one record type of the output.
func (p *Plan) bindOnly(name string) error {
	view, err := p.findRecordType(name)
	if err != nil {
		return err
	}
	if !view.isView() {
		return nil // the only 01 level, which every record has
	}
	for up := view; up.parent != nil; up = up.parent {
		if err := p.unwrap(up, name); err != nil {
			return err
		}
	}
	p.only = view
	p.markPresence(view)
	return p.checkFiltersUnderOnly()
}

// checkFiltersUnderOnly refuses a --where about a field that the kept records never have. It would
// have one outcome for all of them, whatever --carry shows in their rows.
func (p *Plan) checkFiltersUnderOnly() error {
	isKept := func(t *term) bool { return t.ref == nil || !t.ref.part.hidden }
	for _, c := range p.filters {
		for _, terms := range c.terms {
			if !slices.ContainsFunc(terms, isKept) {
				return fmt.Errorf("--where %s tests %s, which these records do not have; "+
					"a condition sees a record's own fields, and not those of --carry", c.Text, terms[0].name)
			}
		}
	}
	return nil
}

// findRecordType returns the 01 level or the view that a name means. An 01 level comes before any
// namesake inside one.
func (p *Plan) findRecordType(name string) (*part, error) {
	if record, err := p.Layout.FindRecord(name); err == nil && p.parts[record] != nil {
		return p.parts[record], nil
	}
	return p.findView(name)
}

// unwrap handles the view of --only, or a group around it.
func (p *Plan) unwrap(at *part, name string) error {
	if p.isInTable(at.parent) {
		return fmt.Errorf("%s is in a table, so it describes an element and not a record", name)
	}
	isTold := at.hasRule() || at.isFallback() && at.set.fallbacks() == 1
	if !isTold {
		return fmt.Errorf("nothing says which records are %s; add --when %[1]s:FIELD=VALUE", at.viewName())
	}
	at.unwrapped = true
	for _, rival := range at.set.views {
		for in := range rival.all {
			in.hidden = in.hidden || rival != at
		}
	}
	return nil
}

// Filters reports whether Record.Verdict can be anything but true.
func (p *Plan) Filters() bool { return len(p.filters) > 0 || p.only != nil }

// IsOfOtherType reports whether the record lacks the view of --only, so that no row has its shape.
// Such a record passes the filter only to have its fault reported.
func (r *Record) IsOfOtherType() bool {
	only := r.plan.only
	return only != nil && !r.registers[only.mark].valid && r.plan.Options.purpose != forInspection
}

// hasPart reports whether the record has a part outside any table, whose presence is marked in a
// register. The answer is unknown if the record is damaged so that it might be of that type.
func (r *Record) hasPart(at *part, register int) cond.Truth {
	if r.registers[register].valid {
		return cond.True
	}
	isRival := func(p pick) bool { return !p.view.within(at) && inRivalViews(p.view, at) }
	if slices.ContainsFunc(r.picked, isRival) {
		return cond.False
	}
	if where := at.recordPosition(); where == firstRecord && !r.first || where == lastRecord && !r.last {
		return cond.False
	}
	if r.hasStructureFault() || r.isTooShort() {
		return cond.Unknown
	}
	return cond.False
}

// recordPosition tells whether a part lies in the header or in the trailer.
func (p *part) recordPosition() position {
	for up := p; up != nil; up = up.parent {
		if up.position != anywhere {
			return up.position
		}
	}
	return anywhere
}
