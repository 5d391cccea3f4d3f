package plan

import (
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/copybook"
)

// This file answers what schemas and reports ask of a plan: what a name means, and what can be
// missing from the output.

// Find returns the nodes of the items that a name matches, in any letter case and perhaps
// qualified as GROUP.NAME. For a table it returns the innermost element.
func (p *Plan) Find(name string) ([]*Node, error) {
	parts, err := p.findParts(name)
	if err != nil {
		return nil, err
	}
	var nodes []*Node
	for _, found := range parts {
		if n := found.element().node; n != nil {
			nodes = append(nodes, n)
		}
	}
	if len(nodes) == 0 {
		return nil, fmt.Errorf("%s is not part of the output", name)
	}
	return nodes, nil
}

// Knows reports whether the layout has an item of that name, selected or not.
func (p *Plan) Knows(name string) bool {
	_, err := p.findParts(name)
	return err == nil
}

// IsField reports whether a name matches only elementary fields.
func (p *Plan) IsField(name string) bool {
	parts, err := p.findParts(name)
	return err == nil && !slices.ContainsFunc(parts, func(at *part) bool { return at.element().kind != Leaf })
}

// partOf returns the part that a node was made from.
func (p *Plan) partOf(n *Node) *part {
	if n.Parent == nil {
		return p.top
	}
	at := p.parts[n.Item]
	for at.node != n {
		at = at.body // a table and its element share one item
	}
	return at
}

// Counted reports whether a table's count differs from record to record.
func (p *Plan) Counted(table *Node) bool { return p.partOf(table).varies() }

// IsView reports whether a node is an alternative to some of its siblings, or to FILLER.
func (p *Plan) IsView(n *Node) bool {
	if n.Carried {
		return false
	}
	// Look also at the FILLER groups between the node and its parent.
	for at := p.partOf(n); at != nil && at.node != n.Parent; at = at.parent {
		if at.isView() && !at.unwrapped {
			return true
		}
	}
	return n.Conditional
}

// Shared reports whether a node is in a view that is read although another view of the same
// bytes may be the one that is meant.
func (p *Plan) Shared(n *Node) bool { return p.parts[n.Item].inOptionalView() }

// Lenient reports whether a record can be kept although an item's bytes are invalid or missing.
func (p *Plan) Lenient(item *copybook.Item) bool {
	return p.Options.KeepFaulty || p.Options.ShortNull || p.parts[item].inOptionalView()
}

// Choices returns the sets of a group's children of which every record has at least one.
func (p *Plan) Choices(group *Node) [][]*Node {
	if p.Lenient(group.Item) {
		return nil
	}
	var choices [][]*Node
	for _, set := range p.partOf(group).sets {
		var views []*Node
		for _, view := range set.views {
			views = append(views, view.node)
		}
		// If a view has no node, a record with that view has none of the others.
		if set.chooses() && !slices.Contains(views, nil) {
			choices = append(choices, views)
		}
	}
	return choices
}

// InEveryRow reports whether each row of a relation has the given one of its items. It does unless
// a choice lies between the item and the table or record type that makes the row.
func (p *Plan) InEveryRow(rel *Relation, item *copybook.Item) bool {
	for at := p.parts[item].element(); at != nil; at = at.parent {
		if at.kind == Table || rel.isRecordType() && at.mark == rel.register {
			return true
		}
		if at.set != nil && at.set.chooses() && !at.unwrapped {
			return false
		}
	}
	return true
}
