package copybook

import (
	"slices"
	"strings"
)

// A nameIndex holds a record's items by upper-case name, each list in source order.
type nameIndex map[string][]*node

// resolveNames links DEPENDING ON and RENAMES to the items that they name.
func (b *builder) resolveNames(record *node) {
	index := nameIndex{}
	for _, n := range b.nodes {
		key := strings.ToUpper(n.Name)
		index[key] = append(index[key], n)
	}
	for _, n := range b.nodes {
		if o := n.entry.occurs; o != nil && o.dependingOn != nil {
			b.resolveCounter(n, o.dependingOn, index)
		}
	}
	for _, r := range record.entry.renames {
		if item := b.resolveRenames(record, r, index); item != nil {
			record.Renames = append(record.Renames, item)
		}
	}
}

// nearest returns the items that a reference names, from the smallest group around scope that holds
// any. It stops at two, which is enough to show that the reference is ambiguous.
func (x nameIndex) nearest(r reference, scope *node) (found []*node) {
	candidates := x.candidates(r)
	for ; scope != nil && len(found) == 0; scope = scope.parent {
		for _, n := range scope.among(candidates) {
			if n.fitsQualifiers(r) {
				found = append(found, n)
			}
			if len(found) == 2 {
				break
			}
		}
	}
	return found
}

// candidates narrows the items with a name by a unique qualifier, so that a name which every
// group repeats does not make resolving quadratic.
func (x nameIndex) candidates(r reference) []*node {
	candidates := x[strings.ToUpper(r[0].Text)]
	for _, qualifier := range r[1:] {
		if groups := x[strings.ToUpper(qualifier.Text)]; len(groups) == 1 {
			candidates = groups[0].among(candidates)
		}
	}
	return candidates
}

// among returns the part of a list in source order that is n or lies under it.
func (n *node) among(list []*node) []*node {
	byOrder := func(n *node, first int) int { return n.first - first }
	from, _ := slices.BinarySearchFunc(list, n.first, byOrder)
	to, _ := slices.BinarySearchFunc(list, n.end, byOrder)
	return list[from:to]
}

// fitsQualifiers reports whether the item lies in the groups that a reference names.
func (n *node) fitsQualifiers(r reference) bool {
	switch r.unmatchedQualifiers(n.groupNames) {
	case 0:
		return true
	case 1:
		// A fragment's 01 level is in the program that copies it, and may have any name.
		return n.root().Level == levelNone
	}
	return false
}

// groupNames yields the names of the groups around the item, from the inside out.
func (n *node) groupNames(yield func(string) bool) {
	for group := n.parent; group != nil; group = group.parent {
		if !yield(group.Name) {
			return
		}
	}
}

func (n *node) root() *node {
	for n.parent != nil {
		n = n.parent
	}
	return n
}

// holds reports whether other is n or lies under it.
func (n *node) holds(other *node) bool { return n.first <= other.first && other.first < n.end }

// resolveCounter links a table to the field that its DEPENDING ON names.
func (b *builder) resolveCounter(table *node, r reference, index nameIndex) {
	dimension := &table.Occurs[0]
	found := index.nearest(r, table)
	outside := b.arranger.findCounters(r)
	switch {
	case len(found) > 1:
		b.fail(r[0], "more than one field is named %s (lines %d and %d); "+
			"say which with OF", r, found[0].Pos.Line, found[1].Pos.Line)
	case len(found) == 1:
		if problem := counterProblem(found[0], table); problem != "" {
			b.fail(r[0], "%s cannot count the elements of %s, because %s", r, table.Name, problem)
		}
		dimension.DependingOn = found[0].Item
	case len(outside) > 1:
		b.fail(r[0], "more than one field is named %s (%s and %s); say which with OF", r, outside[0].Pos, outside[1].Pos)
	case len(outside) == 1:
		dimension.DependingOn = outside[0]
	case table.entry.occurs.unbounded:
		b.fail(r[0], "%s is not in this record, so %s needs a size; give one with --replace UNBOUNDED=1000", r, table.Name)
	case b.findEntry(r) != nil:
		b.warn(r[0], "%s is not in this record, so %s is read as always having %d elements", r, table.Name, dimension.Max)
		dimension.Min = dimension.Max
		dimension.MinAssumed = false
	default:
		b.fail(r[0], "the counter %s is not declared; name the right field with --replace %s=NAME, or if the table "+
			"always has %d elements use --replace 'DEPENDING ON %s='", r, r[0].Text, dimension.Max, r)
	}
}

// counterKinds are the kinds of field that can hold a count. Text can be a code that stands for one.
var counterKinds = []Kind{Text, Zoned, Packed, PackedUnsigned, Binary, Edited}

// counterProblem says why a field cannot count the elements of a table, or returns "" if it can.
func counterProblem(counter, table *node) string {
	switch {
	case counter.entry.err != nil:
		return "" // that has been reported
	case table.holds(counter):
		return "it lies inside that table"
	case !slices.Contains(counterKinds, counter.Kind) || counter.Scale > 0:
		return "it is not a whole number"
	case counter.first > table.first:
		return "it comes after the table"
	}
	for n := counter; n != nil; n = n.parent {
		if n.Occurs != nil && !n.holds(table) {
			return "it repeats in the table " + n.Name
		}
	}
	return ""
}

// resolveRenames makes the item for a level 66, or returns nil after an error. One that renames a
// single field has that field's type. One that renames a run of fields, or a table, is just bytes.
func (b *builder) resolveRenames(record *node, r renamesEntry, index nameIndex) *Item {
	from := b.findRenamed(record, r.from, index)
	if from == nil {
		return nil
	}
	var item Item
	switch {
	case r.through != nil:
		through := b.findRenamed(record, r.through, index)
		if through == nil {
			return nil
		}
		length := through.Offset + through.Extent() - from.Offset
		if through.Offset < from.Offset || length <= 0 {
			b.fail(r.through[0], "%s comes before %s", r.through, r.from)
			return nil
		}
		item = Item{Kind: Group, Offset: from.Offset, Length: length}
	case from.Occurs != nil:
		item = Item{Kind: Group, Offset: from.Offset, Length: from.Extent()}
	default:
		item = *from.Item
		item.Children = nil
		item.Redefines = nil
		item.Renames = nil
		item.Value = nil
	}
	item.Name = r.name
	item.Level = levelRenames
	item.Pos = positionOf(r.at)
	item.Parent = record.Item
	item.Conditions = r.conditions
	return &item
}

func (b *builder) findRenamed(record *node, r reference, index nameIndex) *node {
	found := index.nearest(r, record)
	if len(found) != 1 {
		b.fail(r[0], "RENAMES needs exactly one field named %s in the record above it", r)
		return nil
	}
	return found[0]
}
