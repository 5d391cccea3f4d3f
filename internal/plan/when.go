package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// This file binds --when and --where to the views and fields that they name.

// bindWhenView is the first pass over a --when. It notes that the view has a rule.
func (p *Plan) bindWhenView(option string) error {
	view, text, err := p.splitWhen(option)
	if err != nil {
		return err
	}
	if view.position != anywhere && isElse(text) {
		return fmt.Errorf("%s is already chosen by its place in the file", view.item.Name)
	}
	if view.position != anywhere {
		return nil // the condition guards the view, and leaves the others as they are
	}
	view.named = true
	view.set.named = true
	return nil
}

// bindWhenCondition is the second pass over a --when. It gives the view its condition.
func (p *Plan) bindWhenCondition(option string) error {
	view, text, err := p.splitWhen(option)
	if err != nil {
		return err
	}
	if isElse(text) {
		return p.checkElse(view)
	}
	c, err := p.bindCondition(text, place{user: view, lengthUnknown: p.walkFindsLength()})
	if err != nil {
		return err
	}
	view.when = append(view.when, c)
	return nil
}

func isElse(text string) bool { return strings.EqualFold(text, "else") }

// checkElse refuses else for a view that another --when gives a condition.
func (p *Plan) checkElse(view *part) error {
	for _, option := range p.Options.When {
		other, text, _ := p.splitWhen(option) // the first pass has reported any error
		if other == view && !isElse(text) {
			return fmt.Errorf("%s has a condition too; with else alone it takes whatever no other view does", view.item.Name)
		}
	}
	return nil
}

// splitWhen returns the view that a --when names, and the text of its condition.
func (p *Plan) splitWhen(option string) (view *part, text string, err error) {
	name, text, _ := strings.Cut(option, ":")
	if text == "" {
		return nil, "", errors.New("write it as VIEW:FIELD=A,B or VIEW:AN-88-NAME or VIEW:else")
	}
	view, err = p.findView(name)
	return view, strings.TrimSpace(text), err
}

// findView returns the one view that a name means.
func (p *Plan) findView(name string) (*part, error) {
	parts, err := p.findParts(name)
	if err != nil {
		return nil, err
	}
	var views []*part
	for _, found := range parts {
		// A FILLER that redefines has no name, so a child stands for it.
		for !found.isView() && found.isInFiller() {
			found = found.parent
		}
		if found.isView() && !slices.Contains(views, found) {
			views = append(views, found)
		}
	}
	switch len(views) {
	case 0:
		return nil, fmt.Errorf("%s is not a view: it is not one of several 01 levels, "+
			"and it neither redefines nor is redefined; --where picks records by value", name)
	case 1:
		return views[0], nil
	}
	return nil, ambiguous(name, views)
}

// isInFiller reports whether the part's parent is a FILLER.
func (p *part) isInFiller() bool {
	return p.parent != nil && p.parent.item != nil && p.parent.item.Filler
}

// bindWhere adds the filter for one --where.
func (p *Plan) bindWhere(text string) error {
	c, err := p.bindCondition(text, place{})
	if err != nil {
		return err
	}
	p.filters = append(p.filters, c)
	return nil
}

// nearestTarget picks the target that is in the view itself, or else in the smallest group around
// it. The search always ends, because the top holds every target.
func nearestTarget(name string, targets []target, view *part) (target, error) {
	for scope := view; ; scope = scope.parent {
		var found []target
		var parts []*part
		for _, t := range targets {
			if t.part.within(scope) {
				found = append(found, t)
				parts = append(parts, t.part)
			}
		}
		if len(found) == 0 {
			continue
		}
		if !sameBytes(parts) {
			return target{}, ambiguous(name, parts)
		}
		return found[0], nil
	}
}

// sameBytes reports whether the parts read the same bytes in the same way, so that it does not
// matter which of them a name means.
func sameBytes(parts []*part) bool {
	first := parts[0]
	for _, other := range parts[1:] {
		samePlace := other.start == first.start && other.end == first.end
		sameType := other.item.Kind == first.item.Kind && other.item.Scale == first.item.Scale
		if !samePlace || !sameType {
			return false
		}
	}
	return true
}

// inRivalViews reports whether a and b lie in different views of one set.
func inRivalViews(a, b *part) bool {
	for up := a; up.parent != nil && !b.within(up); up = up.parent {
		if b.within(up.parent) {
			return up.set == up.parent.childToward(b).set
		}
	}
	return false
}
