package plan

import (
	"cmp"
	"slices"
	"strconv"
)

// A Relation is one flat table of relational output: a record type, or an OCCURS table.
type Relation struct {
	Name string
	// Plan describes the rows to a format. Its root has only leaves, keyed by column name.
	Plan *Plan
	// Indexes names the columns for a row's subscripts. A record type has none.
	Indexes []string
	// Child is set for a record type that --parent gives a parent.
	Child bool

	tables   []*Node  // that enclose its leaves
	register int      // valid in the records of this type
	blocks   []*Block // its share of each of the source's blocks; nil where it has none
}

// recordTypes returns the views that get a table each: the 01 levels, or else the groups that
// the first --when inside one chooses between.
func (p *Plan) recordTypes() []*part {
	records := []*part{p.top}
	if p.top.item == nil {
		records = p.top.sets[0].views
	}
	var types []*part
	for _, record := range records {
		set := firstChoice(record)
		if record.named || set == nil {
			types = append(types, record)
		} else {
			types = append(types, set.views...)
		}
	}
	return slices.DeleteFunc(types, func(view *part) bool {
		return view.set != nil && view.set.named && !view.named && view.place == anywhere
	})
}

func firstChoice(in *part) *viewSet {
	for _, set := range in.sets {
		if set.named && slices.ContainsFunc(set.views, func(view *part) bool { return view.named && view.kind == Group }) {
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
// view are in the table of each.
func (p *Plan) buildRelations(types []*part) {
	for _, view := range types {
		rel := &Relation{Name: spell(cmp.Or(view.item.Name, "RECORD"), p.Options.Names), register: p.markPresence(view)}
		rel.Child = slices.ContainsFunc(p.Segments, func(s *Segment) bool {
			return s.Parent != nil && (s.view.within(view) || view.within(s.view))
		})
		p.addRelation(rel, leavesOf(p.top, view, nil))
	}
	p.top.each(func(at *part) {
		if at.kind != Table || at.node == nil {
			return
		}
		if leaves := leavesOf(at.body, nil, nil); len(leaves) > 0 {
			rel := &Relation{Name: at.node.Key, tables: append(at.node.Tables(), at.node), Indexes: []string{IndexKey}}
			if len(rel.tables) > 1 {
				rel.Indexes = nil
				for i := range rel.tables {
					rel.Indexes = append(rel.Indexes, IndexKey+"_"+strconv.Itoa(i+1))
				}
			}
			p.addRelation(rel, leaves)
		}
	})
	names := make([]*string, len(p.Relations))
	for i, rel := range p.Relations {
		names[i] = &rel.Name
	}
	makeDistinct(names)
}

// leavesOf collects the leaves of a part that are in no further table, and not in a rival of
// the given record type.
func leavesOf(from, recordType *part, leaves []*Node) []*Node {
	if from.kind == Leaf && from.node != nil {
		return append(leaves, from.node)
	}
	for _, set := range from.sets {
		views := set.views
		if i := slices.IndexFunc(views, recordType.within); i >= 0 {
			views = views[i : i+1]
		}
		for _, view := range views {
			leaves = leavesOf(view, recordType, leaves)
		}
	}
	return leaves
}

func (p *Plan) addRelation(rel *Relation, leaves []*Node) {
	columns := make([]Column, len(leaves))
	for i, leaf := range leaves {
		columns[i].Leaf = leaf
	}
	nameColumns(columns)

	root := &Node{Kind: Group, Slots: len(leaves) + 1, Columns: len(leaves)}
	rel.Plan = &Plan{Layout: p.Layout, Options: p.Options, Root: root, Nodes: []*Node{root}, hasSized: p.hasSized}
	rel.Plan.Options.KeepFaulty = true // the whole record has been judged already
	flat := map[*Node]*Node{}
	for i, leaf := range leaves {
		flat[leaf] = &Node{
			Kind: Leaf, ID: i + 1, Key: columns[i].Name, Item: leaf.Item, Parent: root, Codec: leaf.Codec,
			Conditional: true, Slot: i + 1, Slots: 1, Column: i, Columns: 1,
		}
		root.Children = append(root.Children, flat[leaf])
	}
	root.members, rel.Plan.Nodes = root.Children, append(rel.Plan.Nodes, root.Children...)

	rel.blocks = make([]*Block, len(p.Blocks))
	for _, from := range p.Blocks {
		b := &Block{ID: len(rel.Plan.Blocks)}
		for _, t := range from.Values {
			if n := flat[t.Node]; n != nil {
				b.Values = append(b.Values, Token{Kind: Value, Node: n, Codec: t.Codec, Offset: t.Offset, Slot: n.Slot, Column: n.Column})
			}
		}
		if b.Tokens = b.Values; len(b.Values) > 0 {
			rel.blocks[from.ID], rel.Plan.Blocks = b, append(rel.Plan.Blocks, b)
		}
	}
	p.Relations = append(p.Relations, rel)
}

// A RowSplitter cuts records into the rows of their relations. It belongs to one goroutine.
type RowSplitter struct {
	row     Record
	indexes []int64
}

// Rows calls emit with each row that a record has in a relation, and its subscripts from 1.
// The record must have been validated, since faults noted in a row are dropped.
func (d *RowSplitter) Rows(r *Record, rel *Relation, emit func(row *Record, indexes []int64)) {
	if !r.registers[rel.register].valid {
		return
	}
	row := &d.row
	row.plan, row.data, row.stored, row.settled = rel.Plan, r.data, r.stored, true
	row.extent, row.anyLost, row.spans = r.extent, r.anyLost, row.spans[:0]
	element := 0 // the slots from the first element to the row's
	flush := func() {
		d.indexes, row.faults = d.indexes[:0], row.faults[:0]
		rest := element
		for _, table := range rel.tables {
			d.indexes, rest = append(d.indexes, int64(rest/table.Element.Slots+1)), rest%table.Element.Slots
		}
		emit(row, d.indexes)
		row.spans = row.spans[:0]
	}
	for i := range r.spans {
		from := &r.spans[i]
		b := rel.blocks[from.Block.ID]
		for pass := 0; b != nil && pass < from.Count; pass++ {
			first := &from.Block.Values[0]
			at := from.Cell(first, pass).Slot - first.Node.Slot
			if at != element && len(row.spans) > 0 {
				flush()
			}
			element = at
			row.spans = append(row.spans, Span{Block: b, Base: from.Base + pass*from.Block.Stride, Count: 1, shrink: from.shrink, lost: from.lost})
		}
	}
	if len(row.spans) > 0 || len(rel.tables) == 0 {
		flush()
	}
}

// hasType reports whether the record belongs in the table of some record type.
func (r *Record) hasType() bool {
	return slices.ContainsFunc(r.plan.Relations, func(rel *Relation) bool {
		return len(rel.tables) == 0 && r.registers[rel.register].valid
	})
}
