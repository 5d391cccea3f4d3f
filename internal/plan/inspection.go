package plan

import (
	"fmt"
)

// An Inspection is a variant of a plan for looking at a file, not converting it. It keeps faulty
// records, and can tell which views a record has.
type Inspection struct {
	*Plan
	// Views lists, in source order, the views that only some records have. Those inside a table
	// are left out, since they belong to an element and not to a record.
	Views []*View
}

// A View is a record type, or a redefinition that a --when chooses.
type View struct {
	Name            string
	Header, Trailer bool

	part     *part
	register int // valid in the records that have the view
}

// Inspection compiles the plan again, for inspecting. If the plan selects fields, the result
// selects the needed ones too. It shows a record's own fields, neither flat nor with carried ones.
func (p *Plan) Inspection(needed ...string) (*Inspection, error) {
	opts := p.Options
	opts.KeepFaulty = true
	opts.Relational = false
	opts.Flatten = false
	opts.purpose = forInspection
	if opts.Selects() {
		opts.needed = needed
	}
	variant, err := Compile(p.Layout, opts)
	if err != nil {
		return nil, err
	}
	inspection := &Inspection{Plan: variant}
	for at := range variant.top.all {
		isChosen := at.isView() && at.set.chooses() && (at.hasRule() || at.isFallback())
		if !isChosen || variant.isInTable(at.parent) {
			continue
		}
		inspection.Views = append(inspection.Views, &View{
			Name:     at.viewName(),
			Header:   at.position == firstRecord,
			Trailer:  at.position == lastRecord,
			part:     at,
			register: variant.markPresence(at),
		})
	}
	variant.steps, variant.Blocks = variant.flatten(decoding) // again, for the new marks
	return inspection, nil
}

// viewName returns a view's path. It calls a FILLER by the first name in it, as --when does.
func (p *part) viewName() string {
	for in := range p.all {
		if !in.item.Filler {
			return in.path()
		}
	}
	return p.path()
}

// Has reports whether a record, loaded under the view's Inspection, has the view.
func (r *Record) Has(v *View) bool { return r.registers[v.register].valid }

// FindView returns the index in Views of the view with that name, or -1 for the only 01 level,
// which every record has.
func (s *Inspection) FindView(name string) (int, error) {
	parts, err := s.findParts(name)
	if err != nil {
		return 0, err
	}
	if len(parts) > 1 {
		return 0, ambiguous(name, parts)
	}
	found := parts[0]
	for i, view := range s.Views {
		if view.part == found || view.Name == found.path() {
			return i, nil
		}
	}
	switch {
	case found == s.top:
		return -1, nil
	case found.isView() && !found.set.chooses():
		return 0, fmt.Errorf("nothing says which records are %s; add --when %[1]s:FIELD=VALUE", name)
	}
	return 0, fmt.Errorf("%s is not a record type; name an 01 level, a view that a --when chooses, or a field", name)
}
