package plan

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/mfrec/mfrec/internal/names"
)

// This file divides a layout into the flat tables of relational output: one for each record type,
// and one for each OCCURS table. Each gets a small plan of its own, whose blocks are those of the
// whole plan with the other tables' fields left out. A format then writes a row as it would write
// any flat record, from the same bytes. rows.go cuts a record into such rows, and join.go
// puts it together again.

// A Relation is one flat table of relational output: a record type, or an OCCURS table.
type Relation struct {
	Name string
	// Plan describes the rows to a format. Its root has only leaves, keyed by column name.
	// It has no steps, so it cannot walk or encode a record.
	Plan *Plan
	// Indexes names the columns for a row's subscripts. A record type has none.
	Indexes []string
	// Child is set for a record type that --parent gives a parent.
	Child bool

	source   *part   // the record type, or the OCCURS table
	leaves   []*Node // of the whole plan, one for each column
	tables   []*Node // that enclose its leaves, outermost first
	register int     // valid in the records that can have rows
	wholes   []int   // for each of Plan.Blocks, the ID of the whole plan's block that it is a share of
}

func (rel *Relation) isRecordType() bool { return len(rel.tables) == 0 }

// markRecordTypes returns the views that get a relation each, and marks them. They are the 01
// levels, or else the groups that the first --when inside one chooses between.
func (p *Plan) markRecordTypes() []*part {
	records := []*part{p.top}
	if p.top.item == nil {
		records = p.top.sets[0].views
	}
	var types []*part
	for _, record := range records {
		if set := firstChoice(record); set != nil && !record.named && record != p.only {
			types = append(types, set.views...)
		} else {
			types = append(types, record)
		}
	}
	neverApplies := func(view *part) bool { return view.hidden || view.set != nil && view.set.named && !view.hasRule() }
	types = slices.DeleteFunc(types, neverApplies)
	for _, view := range types {
		p.markPresence(view)
	}
	return types
}

// firstChoice returns the first set in which a --when names a group, or nil. It does not look
// inside tables or other views.
func firstChoice(in *part) *viewSet {
	for _, set := range in.sets {
		if slices.ContainsFunc(set.views, func(view *part) bool { return view.named && view.kind == Group }) {
			return set
		}
		if len(set.views) == 1 {
			if inner := firstChoice(set.views[0]); inner != nil {
				return inner
			}
		}
	}
	return nil
}

// buildRelations divides the leaves among relations. Fields outside every record type's own
// view are in the relation of each.
func (p *Plan) buildRelations(recordTypes []*part) {
	places := p.valuePlaces()
	for _, view := range recordTypes {
		rel := &Relation{
			Name:     p.Spell(cmp.Or(view.item.Name, "RECORD")),
			Child:    p.isChildType(view),
			source:   view,
			register: view.mark,
		}
		p.addRelation(rel, appendLeaves(slices.Clone(p.CarriedNodes), p.top, view), places)
	}
	for at := range p.top.all {
		if at.kind != Table || at.node == nil {
			continue
		}
		if leaves := appendLeaves(nil, at.body, nil); len(leaves) > 0 {
			tables := append(at.node.Tables(), at.node)
			rel := &Relation{Name: at.node.Key, Indexes: indexKeys(len(tables)), source: at, tables: tables}
			p.addRelation(rel, leaves, places)
		}
	}
	keys := make([]*string, len(p.Relations))
	for i, rel := range p.Relations {
		keys[i] = &rel.Name
	}
	names.MakeDistinct(keys, reservedKeys)
}

// isChildType reports whether --parent gives a parent to any records of a type.
func (p *Plan) isChildType(view *part) bool {
	return slices.ContainsFunc(p.Segments, func(s *Segment) bool {
		return s.Parent != nil && (s.view.within(view) || view.within(s.view))
	})
}

// indexKeys names the columns for n subscripts: _index alone, or else _index_1, _index_2 and so on.
func indexKeys(n int) []string {
	if n == 1 {
		return []string{IndexKey}
	}
	keys := make([]string, n)
	for i := range keys {
		keys[i] = IndexKey + "_" + strconv.Itoa(i+1)
	}
	return keys
}

// appendLeaves appends the leaves of a part that are in no further table, and not in a rival of
// the given record type, which may be nil.
func appendLeaves(leaves []*Node, from, recordType *part) []*Node {
	if from.kind == Leaf && from.node != nil {
		return append(leaves, from.node)
	}
	for _, set := range from.sets {
		views := set.views
		if i := slices.IndexFunc(views, recordType.within); i >= 0 {
			views = views[i : i+1]
		}
		for _, view := range views {
			leaves = appendLeaves(leaves, view, recordType)
		}
	}
	return leaves
}

// A valuePlace is where a leaf has a value: p.Blocks[block].Values[index].
type valuePlace struct{ block, index int }

// valuePlaces returns the places of each leaf, so that a relation need not search every block.
func (p *Plan) valuePlaces() map[*Node][]valuePlace {
	places := map[*Node][]valuePlace{}
	for b, block := range p.Blocks {
		for i, t := range block.Values {
			places[t.Node] = append(places[t.Node], valuePlace{b, i})
		}
	}
	return places
}

// addRelation completes a relation that has the given leaves as its columns, and adds it to the plan.
func (p *Plan) addRelation(rel *Relation, leaves []*Node, places map[*Node][]valuePlace) {
	rel.leaves = leaves
	root := newFlatRoot(leaves)
	rel.Plan = &Plan{
		Layout:   p.Layout,
		Options:  p.Options,
		Root:     root,
		Nodes:    append([]*Node{root}, root.Children...),
		hasSized: p.hasSized,
	}
	rel.Plan.Options.KeepFaulty = true // the whole record has been judged already
	rel.Plan.Options.Flatten = false   // it is flat already

	columnOf := map[*Node]*Node{}
	var own []valuePlace
	for i, leaf := range leaves {
		columnOf[leaf] = root.Children[i]
		own = append(own, places[leaf]...)
	}
	slices.SortFunc(own, func(a, b valuePlace) int { return cmp.Or(a.block-b.block, a.index-b.index) })
	var share *Block
	for i, at := range own {
		whole := p.Blocks[at.block]
		if i == 0 || at.block != own[i-1].block {
			share = &Block{ID: len(rel.Plan.Blocks)}
			rel.Plan.Blocks = append(rel.Plan.Blocks, share)
			rel.wholes = append(rel.wholes, whole.ID)
		}
		t := whole.Values[at.index]
		n := columnOf[t.Node]
		value := Token{Kind: Value, Node: n, Codec: t.Codec, Offset: t.Offset, Slot: n.Slot, Column: n.Column}
		share.Values = append(share.Values, value)
		share.Tokens = share.Values
	}
	p.Relations = append(p.Relations, rel)
}

// newFlatRoot returns a root whose children are copies of the leaves, keyed by column name.
func newFlatRoot(leaves []*Node) *Node {
	columns := make([]Column, len(leaves))
	for i, leaf := range leaves {
		columns[i].Leaf = leaf
	}
	nameColumns(columns)

	root := &Node{Kind: Group, Slots: len(leaves) + 1, Columns: len(leaves)}
	for i, leaf := range leaves {
		root.Children = append(root.Children, &Node{
			Kind: Leaf, ID: i + 1, Key: columns[i].Name, Item: leaf.Item, Parent: root, Codec: leaf.Codec,
			Conditional: true, Carried: leaf.Carried, Slot: i + 1, Slots: 1, Column: i, Columns: 1,
		})
	}
	root.members = root.Children
	return root
}
