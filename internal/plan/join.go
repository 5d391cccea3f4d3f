package plan

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
)

// This file is the reverse of rows.go: it puts the rows of relations together into a record's values.

// InputPlan describes the relation's rows to a format that is to read them. It is like rel.Plan, but
// has the given key columns first, as text. Key i has slot i+1.
func (rel *Relation) InputPlan(keys []string) *Plan {
	root := &Node{Kind: Group, Item: rel.Plan.Root.Item}
	add := func(n Node) {
		n.Parent = root
		n.Column = len(root.Children)
		n.ID = n.Column + 1
		n.Slot = n.Column + 1
		root.Children = append(root.Children, &n)
	}
	for _, key := range keys {
		add(Node{Kind: Leaf, Key: key, Codec: &field.Codec{Type: field.Text}, Conditional: true, Slots: 1, Columns: 1})
	}
	for _, column := range rel.Plan.Root.Children {
		add(*column)
	}
	root.members = root.Children
	root.Columns = len(root.Children)
	root.Slots = root.Columns + 1

	p := &Plan{Layout: rel.Plan.Layout, Options: rel.Plan.Options, Root: root, Nodes: append([]*Node{root}, root.Children...)}
	p.MaxLength = len(keys) // readers size their chunks by it
	for _, leaf := range rel.leaves {
		p.MaxLength += leaf.Codec.Size
	}
	p.columnsOnce.Do(func() { // they have their names already
		for _, n := range root.Children {
			p.columns = append(p.columns, Column{Name: n.Key, Leaf: n, Slot: n.Slot})
		}
	})
	return p
}

// HasKeyColumn reports whether the plan is from [Relation.InputPlan], and has a key such as _record.
func (p *Plan) HasKeyColumn(key string) bool {
	for _, n := range p.Root.Children {
		if n.Item != nil {
			break
		}
		if n.Key == key {
			return true
		}
	}
	return false
}

// Text returns the value that a slot was given, or nil.
func (v *Values) Text(slot int) []byte {
	if v.state(slot) != given {
		return nil
	}
	return v.text(slot)
}

// A RowStore keeps copies of rows, whose own text lasts only until the next is read. The zero value
// is ready to use.
type RowStore struct {
	cells []slotValue
	text  []byte
}

// A StoredRow is a row in a RowStore.
type StoredRow struct {
	Relation *Relation
	// Shift is the number of slots from the first element of an OCCURS table to the row's.
	Shift int

	cells []slotValue // one for each of the relation's leaves
	raw   []byte
}

// Reset forgets the rows, and keeps their memory.
func (s *RowStore) Reset() {
	s.cells = s.cells[:0]
	s.text = s.text[:0]
}

// Size returns roughly how many bytes the rows take.
func (s *RowStore) Size() int {
	const cellSize = 40
	return len(s.text) + cellSize*len(s.cells)
}

// KeepText returns a copy of text that lasts until Reset.
func (s *RowStore) KeepText(text []byte) []byte {
	if len(text) == 0 {
		return []byte{}
	}
	s.text = append(s.text, text...)
	return s.text[len(s.text)-len(text):]
}

// Keep copies the values that were read under the relation's InputPlan.
func (s *RowStore) Keep(rel *Relation, v *Values) StoredRow {
	start := len(s.cells)
	for slot := len(v.slots) - len(rel.leaves); slot < len(v.slots); slot++ {
		s.cells = append(s.cells, slotValue{state: v.state(slot), text: s.KeepText(v.Text(slot))})
	}
	row := StoredRow{Relation: rel, cells: s.cells[start:]}
	if v.Raw != nil {
		row.raw = s.KeepText(v.Raw)
	}
	return row
}

// Leaves returns the nodes of the whole plan that are the relation's columns.
func (rel *Relation) Leaves() []*Node { return rel.leaves }

// Tables returns the OCCURS tables that enclose the relation's fields: one for each of rel.Indexes.
func (rel *Relation) Tables() []*Node { return rel.tables }

// A Joiner makes a record's values from its rows: Start, Add for each row, and Finish. It belongs to
// one goroutine.
type Joiner struct {
	plan *Plan
	// complete has, by the ID of a table's node, its relation if every element in use must have a row.
	complete []*Relation

	values *Values
	types  []*part // the record types that have had a row
	// seen opens the slot of each element that has had a row, and gives each table the highest
	// subscript of any row within it.
	seen *Values
}

// NewJoiner returns a Joiner for an input that has the given relations of a relational plan.
func (p *Plan) NewJoiner(present []*Relation) *Joiner {
	j := &Joiner{plan: p, complete: make([]*Relation, len(p.Nodes)), seen: p.NewValues()}
	for _, rel := range present {
		if !rel.isRecordType() && alwaysHasLeaf(rel.source.body) {
			j.complete[rel.source.node.ID] = rel
		}
	}
	return j
}

// alwaysHasLeaf reports whether every instance of a part has a value outside any further table.
func alwaysHasLeaf(at *part) bool {
	if at.kind == Leaf {
		return at.node != nil
	}
	return slices.ContainsFunc(at.sets, func(set *viewSet) bool {
		lacksLeaf := func(view *part) bool { return !alwaysHasLeaf(view) }
		if set.chooses() {
			return !slices.ContainsFunc(set.views, lacksLeaf)
		}
		return slices.ContainsFunc(set.views, alwaysHasLeaf)
	})
}

// Start begins a record, whose values go into v.
func (j *Joiner) Start(v *Values) {
	j.values = v
	j.types = j.types[:0]
	j.seen.Reset()
}

// Add takes a row. Those of record types must come before those of OCCURS tables.
func (j *Joiner) Add(row *StoredRow) *fault.Error {
	v, rel := j.values, row.Relation
	holder := rel.source // the record type, or the element
	if rel.isRecordType() {
		j.types = append(j.types, holder)
	} else {
		holder = holder.body
		if err := j.addElement(row); err != nil {
			return err
		}
	}
	if holder.kind == Group && holder.node != nil {
		v.SetGroup(holder.slot + row.Shift)
	}
	if row.raw != nil {
		if v.Raw != nil && !bytes.Equal(v.Raw, row.raw) {
			return disagreement(RawKey)
		}
		v.Raw = row.raw
	}
	for i, cell := range row.cells {
		slot := rel.leaves[i].Slot + row.Shift
		switch {
		case cell.state == absent:
		case v.state(slot) == given: // by the row of another record type, which shares the field
			if !bytes.Equal(v.text(slot), cell.text) {
				return disagreement(rel.leaves[i].Path(slot))
			}
		case cell.state == given:
			v.Set(slot, cell.text)
		default:
			v.put(slot, cell.state)
		}
	}
	return nil
}

func disagreement(name string) *fault.Error {
	return &fault.Error{Field: name, Cause: "the row of another table with the same _record has another value"}
}

// addElement notes that an element has a row, unless the record has no place for it.
func (j *Joiner) addElement(row *StoredRow) *fault.Error {
	rel := row.Relation
	for _, other := range j.plan.Relations {
		if other.isRecordType() && rel.source.within(other.source) && !slices.Contains(j.types, other.source) {
			return &fault.Error{Field: RecordKey, Cause: other.Name + " has no row with this _record"}
		}
	}
	element := rel.source.body.slot + row.Shift
	if j.seen.Has(element) {
		return &fault.Error{
			Field: IndexKey,
			Cause: "an earlier row has the same _record and _index",
			Mend:  "give a new row the next _index",
		}
	}
	j.seen.SetGroup(element)
	shift := 0
	for _, table := range rel.tables {
		i := (row.Shift - shift) / table.Element.Slots
		highest, _ := j.seen.Count(table.Slot + shift)
		j.seen.SetCount(table.Slot+shift, max(highest, i+1))
		shift += i * table.Element.Slots
	}
	return nil
}

// Finish gives the tables their lengths, so that the encoder finds a count that disagrees with them.
func (j *Joiner) Finish() *fault.Error { return j.finish(j.plan.top, 0) }

// finish does so within the instance of a part that is shift slots past the first.
func (j *Joiner) finish(at *part, shift int) *fault.Error {
	if at.kind == Leaf {
		return nil
	}
	// A length would make it seem that the record has a view which it lacks.
	mayBeLacking := at.isView() || at.set != nil && at.set.chooses()
	if mayBeLacking && j.values.presenceOf(at, shift) == notPresent {
		return nil
	}
	if at.kind == Table && at.node != nil {
		return j.finishTable(at, shift)
	}
	for _, set := range at.sets {
		for _, view := range set.views {
			if err := j.finish(view, shift); err != nil {
				return err
			}
		}
	}
	return nil
}

func (j *Joiner) finishTable(table *part, shift int) *fault.Error {
	rel := j.complete[table.node.ID]
	element := table.body
	n, _ := j.seen.Count(table.slot + shift)
	switch {
	case !table.varies():
		n = table.node.Max
	case rel != nil:
		j.values.SetCount(table.slot+shift, n)
	}
	for i := range n {
		at := shift + i*element.slots
		if rel != nil && !j.seen.Has(element.slot+at) {
			if table.varies() || j.seen.anyInState(element.slot+at, element.slots, opened) {
				return &fault.Error{
					Field: element.node.Path(element.slot + at),
					Cause: fmt.Sprintf("%s has no row for this element, but there are rows after it or within it", rel.Name),
					Mend:  "number a record's rows from 1 with no gap, and delete those of a deleted element",
				}
			}
			// The row was deleted. Were its fields merely absent, _raw would bring them back.
			for _, leaf := range rel.leaves {
				j.values.SetNull(leaf.Slot + at)
			}
		}
		if err := j.finish(element, at); err != nil {
			return err
		}
	}
	return nil
}
