package colread

import (
	"errors"
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// rawSlot stands for the slot of _raw, which has none in the plan.
const rawSlot = -1

// A binder matches the input's columns to the plan's nodes.
//
// A column may be nested as in JSON (a struct CUSTOMER that holds NAME), or flat as in CSV
// (CUSTOMER.NAME, or PRICE_1 for an element of a table). A column whose shape is not that of its
// node is no error here: a column of nulls may have any type, so the Filler judges each value.
type binder struct {
	plan        *plan.Plan
	bySlot      map[int]*Column // the columns bound so far
	flatColumns []*Column       // the top-level columns that stand for a nested field
	flatNames   *textin.ColumnIndex

	ignoreUnknown bool // a name that means no field is no fault
}

// Bind matches the top-level columns of an input, and all within them, to the plan. It returns
// the indexes of those that are to be read. It also binds index, if that names a field.
func Bind(columns []*Column, index *RangeIndex, p *plan.Plan, ignoreUnknown bool) (read []int, err error) {
	b := &binder{plan: p, bySlot: map[int]*Column{}, flatNames: textin.NewColumnIndex(p), ignoreUnknown: ignoreUnknown}
	members := memberNames(p.Root)
	for i, c := range columns {
		if b.isIgnored(c.Name) {
			continue
		}
		if err := b.bindTopLevel(c, members); err != nil {
			return nil, err
		}
		if !c.unknown {
			read = append(read, i)
		}
	}
	if len(read) == 0 {
		return nil, errors.New("the input has no column that holds a field of the layout")
	}
	// An index that names no field is a mere label, and one that repeats a column adds nothing.
	if c := index.column; c != nil && (b.isIgnored(c.Name) || !b.bindIndex(c)) {
		index.column = nil
	}
	for _, c := range columns {
		c.flat = len(b.flatColumns) > 0 || p.Options.Flatten
	}
	return read, b.checkOverlap()
}

// bindIndex binds an index to the one field that it names, if no column holds that field.
func (b *binder) bindIndex(c *Column) bool {
	found := b.flatNames.Find([]byte(c.Name))
	if len(found) != 1 {
		return false
	}
	match := b.flatNames.Columns[found[0]]
	c.node = match.Leaf
	return b.claimSlot(c, match.Slot) == nil
}

// isIgnored reports whether a column is one that mfrec or pandas adds, and no part of the record.
func (b *binder) isIgnored(name string) bool {
	if own := textin.MetadataKey([]byte(name)); own != "" {
		return own != plan.RawKey && !b.plan.HasKeyColumn(own)
	}
	return strings.HasPrefix(name, "__index_level_")
}

func memberNames(group *plan.Node) *textin.Names {
	keys := make([]string, len(group.Children))
	for i, child := range group.Children {
		keys[i] = child.Key
	}
	return textin.NewNames(keys)
}

// bindTopLevel binds a column to a member of the root, or else to a column of the CSV output.
func (b *binder) bindTopLevel(c *Column, members *textin.Names) error {
	name := []byte(c.Name)
	root := b.plan.Root
	if textin.MetadataKey(name) == plan.RawKey {
		c.raw = true
		return b.claimSlot(c, rawSlot)
	}

	found := members.Find(name)
	namesLeafExactly := false
	if len(found) == 1 {
		member := root.Children[found[0]]
		namesLeafExactly = member.Key == c.Name && member.Kind == plan.Leaf
	}
	if c.Shape != plan.Leaf || namesLeafExactly {
		return b.bindMember(c, root, members)
	}

	switch flat := b.flatNames.Find(name); {
	case len(flat) == 1:
		match := b.flatNames.Columns[flat[0]]
		if match.Leaf.Parent != root {
			b.flatColumns = append(b.flatColumns, c)
		}
		c.node = match.Leaf
		return b.claimSlot(c, match.Slot)
	case len(flat) == 0 && len(found) > 0:
		return b.bindMember(c, root, members)
	case len(flat) == 0 && b.ignoreUnknown:
		markUnknown(c)
		return nil
	default:
		return endsRun(b.flatNames.Mismatch(name, flat))
	}
}

// markUnknown has the Filler pass over a column and all within it.
func markUnknown(c *Column) {
	c.unknown = true
	for _, child := range c.Children {
		markUnknown(child)
	}
}

// endsRun keeps only the text of a fault. A *fault.Error would tell the engine that one row is
// bad, and that reading can go on.
func endsRun(err error) error { return errors.New(err.Error()) }

// bindMember binds a column to the member of a group that has its name.
func (b *binder) bindMember(c *Column, group *plan.Node, members *textin.Names) error {
	found := members.Find([]byte(c.Name))
	if len(found) == 1 {
		return b.bindNode(c, group.Children[found[0]])
	}
	if len(found) == 0 && b.ignoreUnknown {
		markUnknown(c)
		return nil
	}
	mismatch := members.Mismatch("column", []byte(c.Name), found)
	mismatch.Field = strings.Join(group.Keys(), ".")
	return endsRun(mismatch)
}

// bindNode binds a column to a node, and its children to the node's if their shapes agree.
func (b *binder) bindNode(c *Column, n *plan.Node) error {
	c.node = n
	if err := b.claimSlot(c, n.Slot); err != nil {
		return err
	}
	if c.Shape != n.Kind || c.Shape == plan.Leaf {
		return nil
	}
	if c.Shape == plan.Table {
		return b.bindNode(c.Children[0], n.Element)
	}
	members := memberNames(n)
	for _, child := range c.Children {
		if err := b.bindMember(child, n, members); err != nil {
			return err
		}
	}
	return nil
}

// claimSlot gives a slot to a column, unless another column has it.
func (b *binder) claimSlot(c *Column, slot int) error {
	if other := b.bySlot[slot]; other != nil {
		return sameFieldError(other, c)
	}
	c.slot = slot
	b.bySlot[slot] = c
	return nil
}

// checkOverlap refuses a flat column for an element of a table that also comes as a list.
func (b *binder) checkOverlap() error {
	for _, c := range b.flatColumns {
		for _, table := range c.node.Tables() {
			if list := b.bySlot[table.Slot]; list != nil && list.Shape == plan.Table {
				return sameFieldError(list, c)
			}
		}
	}
	return nil
}

func sameFieldError(a, b *Column) error {
	return fmt.Errorf("the columns %q and %q hold the same field; keep one", a.Name, b.Name)
}
