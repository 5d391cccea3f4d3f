package plan

import (
	"fmt"
	"slices"
)

// A Inspection is a variant of a plan for looking at a file, not converting it. It keeps faulty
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
	register int
}

// Inspection returns the plan's survey. If the plan selects fields, it selects the named ones too.
func (p *Plan) Inspection(needed ...string) (*Inspection, error) {
	opts := p.Options
	opts.KeepFaulty, opts.Relational = true, false
	if len(opts.Select) > 0 {
		opts.Select = slices.Concat(opts.Select, needed)
	}
	variant, err := Compile(p.Layout, opts)
	if err != nil {
		return nil, err
	}
	s := &Inspection{Plan: variant}
	s.top.each(func(at *part) {
		if !at.isView() || !at.set.chooses() || checkUnsubscripted(at.parent, s.top) != nil {
			return
		}
		if at.named || at.place != anywhere || at.fallback() {
			s.Views = append(s.Views, &View{at.viewName(), at.place == firstRecord, at.place == lastRecord, at, s.markPresence(at)})
		}
	})
	flat := flattener{plan: variant} // again, for the new marks
	s.steps, s.Blocks = flat.sequence(s.top), flat.blocks
	return s, nil
}

// viewName calls a FILLER by the first name in it, as --when does.
func (p *part) viewName() string {
	name := p.path()
	p.any(func(in *part) bool {
		if !in.item.Filler {
			name = in.path()
		}
		return !in.item.Filler
	})
	return name
}

// Has reports whether a record, loaded under the view's survey, has the view.
func (r *Record) Has(v *View) bool { return r.registers[v.register].valid }

// Knows reports whether the layout has an item of that name, selected or not.
func (p *Plan) Knows(name string) bool {
	_, err := p.names.find(name)
	return err == nil
}

// IsField reports whether a name matches only elementary fields.
func (p *Plan) IsField(name string) bool {
	parts, err := p.names.find(name)
	return err == nil && !slices.ContainsFunc(parts, func(at *part) bool { return at.element().kind != Leaf })
}

// FindView returns the index in Views of the view with that name, or -1 for the only 01 level,
// which every record has.
func (s *Inspection) FindView(name string) (int, error) {
	parts, err := s.names.find(name)
	if err != nil {
		return 0, err
	}
	if len(parts) > 1 {
		return 0, ambiguous(name, parts)
	}
	if i := slices.IndexFunc(s.Views, func(v *View) bool { return v.part == parts[0] || v.Name == parts[0].path() }); i >= 0 || parts[0] == s.top {
		return i, nil
	}
	if parts[0].isView() && !parts[0].set.chooses() {
		return 0, fmt.Errorf("nothing says which records are %s; add --when %[1]s:FIELD=VALUE", name)
	}
	return 0, fmt.Errorf("%s is not a record type; name an 01 level, a view that a --when chooses, or a field", name)
}

// Shared reports whether a node is in a view that is read although another view of the same
// bytes may be the one that is meant.
func (p *Plan) Shared(n *Node) bool { return p.names.byItem[n.Item].inOptionalView() }

// A Site is the part of the layout that a fault is about, whatever its subscripts.
type Site struct {
	node  *Node
	about *part
}

// Site returns where in the layout the fault lies.
func (f *Fault) Site() Site { return Site{f.Node, f.about} }

// InValue reports whether the fault is that of Node's codec, and not of the record's structure.
func (f *Fault) InValue() bool {
	return f.Node != nil && f.about == nil && f.Err != ErrShort //nolint:errorlint // never wrapped
}

// Placed reports whether the cell's offset is known. After an unusable count it is not.
func (c Cell) Placed() bool { return !c.lost }

// Place reports whether the record was loaded as the first of its file, and as the last.
func (r *Record) Place() (first, last bool) { return r.first, r.last }
