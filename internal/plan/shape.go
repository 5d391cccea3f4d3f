package plan

import (
	"errors"
	"fmt"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/names"
)

// maxElements is the most elements that any table can have: one for each bit of the longest record.
const maxElements = copybook.MaxRecordLength * 8

// buildShape is the third stage of compiling. It makes the tree of nodes, and numbers the slots
// and the columns. Keys are settled before --select takes any node away, so that the keys of a
// selection still mean the same to encode.
func (p *Plan) buildShape() error {
	p.Root = &Node{Kind: Group, Item: p.top.item}
	p.top.node = p.Root
	p.addMembers(p.Root, p.top, false)
	makeKeysDistinct(p.Root)
	p.addCarriedNodes()
	p.dropUnselected()
	if err := p.addCodecs(); err != nil {
		return err
	}
	if numberSlots(p.top, 0, len(p.CarriedNodes)) > MaxSlots {
		return fmt.Errorf("a record can have more than %d values, counting every table element; "+
			"choose some with --select, or read a table as one value with --field GROUP=hex", MaxSlots)
	}
	p.numberNodes(p.Root, 0)
	if p.Root.Columns == 0 {
		return errors.New("the layout has nothing but FILLER; --filler shows it")
	}
	if p.Options.Flatten && p.Root.Columns > MaxFlatColumns {
		return fmt.Errorf("--flatten would make %d columns, and the limit is %d; "+
			"choose some with --select, or use --tables", p.Root.Columns, MaxFlatColumns)
	}
	return nil
}

// addMembers gives a group a node for each child of a part. A FILLER group has no key, so its
// children take its place; they are conditional if it is. A group that --only unwraps is alike.
func (p *Plan) addMembers(group *Node, from *part, inConditionalFiller bool) {
	for child := range from.children {
		if child.hidden {
			continue
		}
		conditional := inConditionalFiller || child.set.chooses() && !child.unwrapped
		if child.kind == Group && (child.item.Filler || child.unwrapped) {
			p.addMembers(group, child, conditional)
			continue
		}
		if n := p.newNode(child, group); n != nil {
			n.Conditional = conditional
			group.members = append(group.members, n)
		}
	}
}

// newNode returns the node for a part, or nil if it holds nothing but FILLER.
func (p *Plan) newNode(from *part, parent *Node) *Node {
	n := &Node{Kind: from.kind, Key: p.Spell(from.item.Name), Item: from.item, Parent: parent}
	switch from.kind {
	case Leaf:
		if !p.isShownLeaf(from) {
			return nil
		}
	case Table:
		n.Min, n.Max = from.dimension.Min, from.dimension.Max
		n.Element = p.newNode(from.body, n)
		if n.Element == nil {
			return nil
		}
	case Group:
		p.addMembers(n, from, false)
		if len(n.members) == 0 {
			return nil
		}
	}
	from.node = n
	return n
}

// makeKeysDistinct renames the siblings that share a key, in n and everywhere below it.
func makeKeysDistinct(n *Node) {
	if n.Kind == Table {
		n.Element.Key = n.Key
		makeKeysDistinct(n.Element)
		return
	}
	keys := make([]*string, len(n.members))
	for i, member := range n.members {
		keys[i] = &member.Key
	}
	names.MakeDistinct(keys, reservedKeys)
	for _, member := range n.members {
		makeKeysDistinct(member)
	}
}

// dropUnselected takes their nodes from the parts that --select leaves out.
func (p *Plan) dropUnselected() {
	for at := range p.top.all {
		if at.node != nil && at != p.top && !at.selected {
			at.node.unselected = true
			at.node = nil
		}
	}
}

// addCodecs gives each leaf of the output its codec.
func (p *Plan) addCodecs() error {
	for at := range p.top.all {
		if at.kind != Leaf || at.node == nil {
			continue
		}
		codec, err := p.codecOf(at)
		if err != nil {
			return err
		}
		at.node.Codec = codec
		at.node.nullable = at.nullIf != nil
	}
	return nil
}

// numberSlots gives out slots from first, parents before children, and returns the next free one.
// The result stops growing just past MaxSlots, so that nested tables cannot overflow it.
// carried is how many to keep free before those of the children.
func numberSlots(at *part, first, carried int) int {
	next := first + carried
	// A hidden table or string with a counter takes a slot too, so that a fault in its count has a place.
	if at.node != nil || at.varies() {
		next++
	}
	for child := range at.children {
		end := numberSlots(child, next, 0)
		if at.kind == Table {
			end = next + min(at.dimension.Max, maxElements)*child.slots
		}
		next = min(end, MaxSlots+1)
	}
	at.slot, at.slots = first, next-first
	if at.node != nil {
		at.node.Slot, at.node.Slots = at.slot, at.slots
	}
	return next
}

// numberNodes lists the selected nodes in p.Nodes and in their groups' Children, and gives out
// columns from firstColumn.
func (p *Plan) numberNodes(n *Node, firstColumn int) {
	n.ID = len(p.Nodes)
	n.Column = firstColumn
	p.Nodes = append(p.Nodes, n)
	switch n.Kind {
	case Leaf:
		n.Columns = 1
	case Table:
		p.numberNodes(n.Element, firstColumn)
		n.Columns = n.Max * n.Element.Columns
	case Group:
		for _, member := range n.members {
			if member.unselected {
				continue
			}
			p.numberNodes(member, firstColumn+n.Columns)
			n.Children = append(n.Children, member)
			n.Columns += member.Columns
		}
	}
}
