package plan

import (
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
)

// A record is encoded under a plan that has all its fields, but its rows may have been decoded under
// --select. This file carries such a selection over from the one plan to the other.

// A leafIdentity is the same for a leaf in every plan of one layout.
type leafIdentity struct {
	item    *copybook.Item
	carried bool
}

func (p *Plan) leafIdentities() map[leafIdentity]bool {
	leaves := map[leafIdentity]bool{}
	for _, n := range p.Nodes {
		if n.Kind == Leaf && !n.unselected {
			leaves[leafIdentity{n.Item, n.Carried}] = true
		}
	}
	return leaves
}

// ColumnsNotIn returns the columns that another plan of the layout leaves out, or nil.
func (p *Plan) ColumnsNotIn(selected *Plan) []Column {
	if !selected.Options.Selects() {
		return nil
	}
	kept := selected.leafIdentities()
	var columns []Column
	for _, column := range p.Columns() {
		if !kept[leafIdentity{column.Leaf.Item, column.Leaf.Carried}] {
			columns = append(columns, column)
		}
	}
	return columns
}

// SelectRelations leaves just the tables and columns of another relational plan of the layout, under
// the names that they have there. It changes p, which must not be in use yet.
func (p *Plan) SelectRelations(selected *Plan) {
	kept := selected.leafIdentities()
	isLeftOut := func(n *Node) bool { return !kept[leafIdentity{n.Item, n.Carried}] }
	places := p.valuePlaces()
	all := p.Relations
	p.Relations = nil
	for _, chosen := range selected.Relations {
		rel := all[slices.IndexFunc(all, func(rel *Relation) bool {
			return rel.source.item == chosen.source.item && len(rel.tables) == len(chosen.tables)
		})]
		rel.Name = chosen.Name
		rel.wholes = nil
		p.addRelation(rel, slices.DeleteFunc(rel.leaves, isLeftOut), places)
	}
}

// Namesakes are two columns of a relation, such as NAME and BUYER.NAME. Had --select left out the
// first, the second would have been written under its name.
type Namesakes struct{ Short, Long *Node }

// Namesakes returns every such pair among the children of a flat root.
func (p *Plan) Namesakes() []Namesakes {
	byName := map[string]*Node{}
	for _, n := range p.Root.Children {
		byName[strings.ToUpper(n.Key)] = n
	}
	var pairs []Namesakes
	for _, long := range p.Root.Children {
		groups := strings.Split(strings.ToUpper(long.Key), ".")
		for i := 1; i < len(groups); i++ {
			if short := byName[strings.Join(groups[i:], ".")]; short != nil && !short.Carried {
				pairs = append(pairs, Namesakes{short, long})
			}
		}
	}
	return pairs
}

// IsAbsent reports whether the input said nothing of a slot, not even that it is null or empty.
func (v *Values) IsAbsent(slot int) bool { return v.state(slot) == absent }
