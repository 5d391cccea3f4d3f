package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// This file binds --select and --exclude, which choose the parts that get nodes.

// Selects reports whether --select or --exclude may leave fields out.
func (o *Options) Selects() bool { return len(o.Select)+len(o.Exclude) > 0 }

// bindSelect selects each item of a list, with all that it holds and the groups around it.
func (p *Plan) bindSelect(list string) error {
	parts, err := p.findListed(list)
	for _, found := range parts {
		found.selectWithAncestors()
	}
	return err
}

// bindExclude leaves out each item of a list, and any group that has nothing else to show.
func (p *Plan) bindExclude(list string) error {
	parts, err := p.findListed(list)
	if err != nil {
		return err
	}
	isWritten := func(at *part) bool { return at.selected && !at.hidden && p.isShownLeaf(at) }
	for _, found := range parts {
		for in := range found.all {
			in.selected = false
		}
		for up := found.parent; up != nil && !up.contains(isWritten); up = up.parent {
			up.selected = false
		}
	}
	if !p.top.contains(isWritten) {
		return errors.New("it leaves no field to write")
	}
	return nil
}

// findListed returns the parts that a list of names and patterns means.
func (p *Plan) findListed(list string) ([]*part, error) {
	var all []*part
	for name := range strings.SplitSeq(list, ",") {
		parts, err := p.findNamedOrLike(name)
		if err != nil {
			return nil, err
		}
		parts = slices.DeleteFunc(parts, func(at *part) bool { return !at.contains(p.isShownLeaf) })
		if len(parts) == 0 {
			return nil, fmt.Errorf("%s holds nothing but FILLER; add --filler", name)
		}
		if !slices.ContainsFunc(parts, func(at *part) bool { return !at.hidden || at.carried }) {
			return nil, fmt.Errorf("%s is not in the records that --only %s keeps; "+
				"--carry brings a field from an earlier record", name, p.Options.Only)
		}
		all = append(all, parts...)
	}
	return all, nil
}

// findNamedOrLike is findParts for a name that may have a * in it. A pattern means an 01 level only
// if it matches nothing else, or else ORDER-* would mean all of ORDER-RECORD.
func (p *Plan) findNamedOrLike(name string) ([]*part, error) {
	if !strings.Contains(name, "*") {
		return p.findParts(name)
	}
	items, err := p.index.FindLike(strings.TrimSpace(name))
	var records, inner []*part
	for _, item := range items {
		if item.Parent == nil {
			records = append(records, p.parts[item])
		} else {
			inner = append(inner, p.parts[item])
		}
	}
	if len(inner) == 0 {
		return records, err
	}
	return inner, err
}

// isShownLeaf reports whether a part is a field that the output has, unless a flag drops it.
func (p *Plan) isShownLeaf(at *part) bool {
	return at.kind == Leaf && (!at.item.Filler || p.Options.Filler)
}

func (p *part) selectAll() {
	for in := range p.all {
		in.selected = true
	}
}

func (p *part) selectWithAncestors() {
	p.selectAll()
	for up := p.parent; up != nil; up = up.parent {
		up.selected = true
	}
}
