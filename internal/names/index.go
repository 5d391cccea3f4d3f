// Package names connects the names in a layout with the names that people type and read.
//
// An [Index] finds the items that a name on the command line means, and suggests some if it means
// none (index.go, suggest.go). A name may be typed in any letter case, with or without its hyphens
// and underscores, and qualified by any of the groups around it: for CUST-ID in the group BUYER
// of ORDER, custId, buyer.cust_id and ORDER.CUST-ID all serve.
//
// In the other direction, a [Style] spells an item's name as a key of the output, and
// [MakeDistinct] tells equal keys apart (keys.go).
package names

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/mfrec/mfrec/copybook"
)

// An Index finds items by the names that users type.
type Index struct {
	items  []*copybook.Item
	byName map[string][]*copybook.Item // by folded name
}

// NewIndex returns an index of the given items, without their children. Searches return items in
// the order that they have here.
func NewIndex(items []*copybook.Item) *Index {
	x := &Index{items: items, byName: map[string][]*copybook.Item{}}
	for _, item := range items {
		name := fold(item.Name)
		x.byName[name] = append(x.byName[name], item)
	}
	return x
}

// Find returns the items that NAME or GROUP.NAME matches. It is an error if there are none.
func (x *Index) Find(qualified string) ([]*copybook.Item, error) {
	qualifiers, name := split(qualified)
	var found []*copybook.Item
	if folded := fold(name); folded != "" {
		for _, item := range x.byName[folded] {
			if isInside(item.Parent, withoutScope(item, qualifiers)) {
				found = append(found, item)
			}
		}
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("the copybook has no item %s; %s", qualified, x.suggest(name))
	}
	// A-B and AB may both exist, and so may R.A and R.G.A. The closer spelling wins.
	found = prefer(found, func(item *copybook.Item) bool { return strings.EqualFold(item.Name, name) })
	if len(qualifiers) > 0 {
		found = prefer(found, func(item *copybook.Item) bool { return Equal(Path(item), qualified) })
		found = prefer(found, func(item *copybook.Item) bool { return Equal(scopedPath(item), qualified) })
	}
	return found, nil
}

// A Level88 is a condition name of the layout.
type Level88 struct {
	Item   *copybook.Item // the field that it tests
	Values []copybook.Range
}

// FindLevel88 returns the 88 levels that a name matches, if any. The name may be qualified by
// the level's own field as well as by groups.
func (x *Index) FindLevel88(qualified string) []Level88 {
	qualifiers, name := split(qualified)
	var found []Level88
	for _, item := range x.items {
		for _, level := range item.Conditions {
			if Equal(level.Name, name) && isInside(item, withoutScope(item, qualifiers)) {
				found = append(found, Level88{Item: item, Values: level.Values})
			}
		}
	}
	return found
}

// Equal reports whether a and b are spellings of one name.
func Equal(a, b string) bool { return fold(a) == fold(b) }

// fold returns the same string for a name in any letter case and in any Style.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if isSeparator(r) {
			return -1
		}
		return unicode.ToUpper(r)
	}, strings.TrimSpace(name))
}

func isSeparator(r rune) bool { return r == '-' || r == '_' }

// Path returns an item's name after those of the named groups around it, as in ORDER.BUYER.ID.
func Path(item *copybook.Item) string {
	var path []string
	for up := item; up != nil; up = up.Parent {
		if up.Name != "" && (!up.Filler || up == item) {
			path = append(path, up.Name)
		}
	}
	slices.Reverse(path)
	return strings.Join(path, ".")
}

// scopedPath returns an item's Path after the procedure or program that declares its record.
func scopedPath(item *copybook.Item) string {
	scope := scopeOf(item)
	if len(scope) == 0 {
		return Path(item)
	}
	return scope[len(scope)-1] + "." + Path(item)
}

// scopeOf returns the procedures or programs around an item's record.
func scopeOf(item *copybook.Item) []string {
	for item.Parent != nil {
		item = item.Parent
	}
	return item.Scope
}

// split divides A.B.C into the qualifiers A and B, and the name C.
func split(qualified string) (qualifiers []string, name string) {
	words := strings.Split(qualified, ".")
	last := len(words) - 1
	return words[:last], words[last]
}

// isInside reports whether the qualifiers, outermost first, all name parent or the groups around
// it. As in COBOL, they may skip levels.
func isInside(parent *copybook.Item, qualifiers []string) bool {
	for up := parent; up != nil && len(qualifiers) > 0; up = up.Parent {
		innermost := len(qualifiers) - 1
		if Equal(up.Name, qualifiers[innermost]) {
			qualifiers = qualifiers[:innermost]
		}
	}
	return len(qualifiers) == 0
}

// withoutScope drops the first qualifiers where they name the procedures or programs around the
// item's record.
func withoutScope(item *copybook.Item, qualifiers []string) []string {
	for _, outer := range scopeOf(item) {
		if len(qualifiers) > 0 && Equal(outer, qualifiers[0]) {
			qualifiers = qualifiers[1:]
		}
	}
	return qualifiers
}

// prefer narrows items to those that pass the test, if any do.
func prefer(items []*copybook.Item, test func(*copybook.Item) bool) []*copybook.Item {
	if !slices.ContainsFunc(items, test) {
		return items
	}
	return slices.DeleteFunc(items, func(item *copybook.Item) bool { return !test(item) })
}
