package plan

import (
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/internal/names"
)

// A Column is one instance of a leaf, as a flat format shows it.
type Column struct {
	Name string
	Leaf *Node
	Slot int

	subscripts string // the end of Name, such as _2_1
}

// Columns lists the columns of a flat format, in order. Names do not depend on --select.
func (p *Plan) Columns() []Column {
	p.columnsOnce.Do(func() {
		all := appendColumns(nil, p.Root, 0, "")
		nameColumns(all)
		for _, column := range all {
			if !column.Leaf.unselected {
				p.columns = append(p.columns, column)
			}
		}
	})
	return p.columns
}

// appendColumns appends a column, as yet unnamed, for each value in the instance of n that is shift
// slots past the first. It includes those that --select left out.
func appendColumns(columns []Column, n *Node, shift int, subscripts string) []Column {
	switch n.Kind {
	case Leaf:
		return append(columns, Column{Leaf: n, Slot: n.Slot + shift, subscripts: subscripts})
	case Table:
		count := n.Max
		if n.unselected {
			count = min(count, 1) // one element is enough to take the names
		}
		for i := range count {
			columns = appendColumns(columns, n.Element, shift+i*n.Element.Slots, subscripts+"_"+strconv.Itoa(i+1))
		}
	case Group:
		for _, member := range n.members {
			columns = appendColumns(columns, member, shift, subscripts)
		}
	}
	return columns
}

// nameColumns qualifies each leaf's name with as few groups as keep the columns distinct.
//
// It starts from bare keys. Every leaf whose name clashes then gains one more group, until no clash
// is left or no group: BUYER.ID and SELLER.ID are qualified, while a lone BUYER.NAME stays NAME.
func nameColumns(columns []Column) {
	qualifiers := map[*Node]int{} // how many groups each leaf's name has
	for changed := true; changed; {
		for i := range columns {
			column := &columns[i]
			keys := column.Leaf.Keys()
			first := len(keys) - 1 - qualifiers[column.Leaf]
			column.Name = strings.Join(keys[first:], ".") + column.subscripts
		}
		changed = false
		for leaf := range clashingLeaves(columns) {
			if qualifiers[leaf] < len(leaf.Keys())-1 {
				qualifiers[leaf]++
				changed = true
			}
		}
	}
	// Siblings such as the field A_1 and the table A clash however they are qualified.
	keys := make([]*string, len(columns))
	for i := range columns {
		keys[i] = &columns[i].Name
	}
	names.MakeDistinct(keys, reservedKeys)
}

// clashingLeaves returns the leaves of the columns that share a name, in any letter case.
func clashingLeaves(columns []Column) map[*Node]bool {
	owners := make(map[string]*Node, len(columns))
	clashing := map[*Node]bool{}
	for _, column := range columns {
		name := strings.ToUpper(column.Name)
		if other, taken := owners[name]; taken {
			clashing[other] = true
			clashing[column.Leaf] = true
		}
		owners[name] = column.Leaf
	}
	return clashing
}
