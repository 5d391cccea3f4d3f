package arrowin

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// A binder matches the input's columns to the plan's nodes. A column that is nested otherwise
// than its node is left to the filler, since a column of nulls may have any type.
type binder struct {
	plan        *plan.Plan
	full, short *textin.Names // of plan.Columns, made when first needed
	taken       map[int]*column
	flat        []*column // those that stand for a nested field
}

// bind returns the top-level columns that are to be read, by their place in the schema.
func bind(columns []*column, p *plan.Plan) (read []int, err error) {
	b := &binder{plan: p, taken: map[int]*column{}}
	members := memberNames(p.Root)
	for i, c := range columns {
		if isIgnored(c.name) {
			continue
		}
		if read, err = append(read, i), b.top(c, members); err != nil {
			return nil, err
		}
	}
	if len(read) == 0 {
		return nil, errors.New("the input has no column that holds a field of the layout")
	}
	for _, c := range columns {
		c.flat = len(b.flat) > 0
	}
	return read, b.checkOverlap()
}

func isIgnored(name string) bool {
	own := textin.OwnKey([]byte(name))
	return own != "" && own != plan.RawKey || strings.EqualFold(name, plan.ParentKey) ||
		strings.HasPrefix(name, "__index_level_") // pandas adds these
}

func memberNames(group *plan.Node) *textin.Names {
	keys := make([]string, len(group.Children))
	for i, child := range group.Children {
		keys[i] = child.Key
	}
	return textin.NewNames(keys)
}

// top binds a column to a member of the root, or else to a column of the CSV output.
func (b *binder) top(c *column, members *textin.Names) error {
	name, root := []byte(c.name), b.plan.Root
	if c.raw = textin.OwnKey(name) == plan.RawKey; c.raw {
		return b.take(c, -1)
	}
	found := members.Find(name)
	if c.shape != plan.Leaf || len(found) == 1 && root.Children[found[0]].Key == c.name && root.Children[found[0]].Kind == plan.Leaf {
		return b.member(c, root, members)
	}
	switch flat := b.findFlat(c.name); {
	case len(flat) == 1:
		match := b.plan.Columns()[flat[0]]
		if match.Leaf.Parent != root {
			b.flat = append(b.flat, c)
		}
		c.node = match.Leaf
		return b.take(c, match.Slot)
	case len(flat) == 0 && len(found) > 0:
		return b.member(c, root, members)
	default:
		// The error is not wrapped, because a RowError would mean that reading can go on.
		return errors.New(b.full.Mismatch("column", name, flat).Error())
	}
}

// findFlat returns the CSV columns that a name may mean. It may have more groups than they do.
func (b *binder) findFlat(name string) []int {
	columns := b.plan.Columns()
	if b.full == nil {
		full, short := make([]string, len(columns)), make([]string, len(columns))
		for i, c := range columns {
			full[i], short[i] = c.Name, c.Name[strings.LastIndexByte(c.Name, '.')+1:]
		}
		b.full, b.short = textin.NewNames(full), textin.NewNames(short)
	}
	if found := b.full.Find([]byte(name)); len(found) > 0 {
		return found
	}
	path := strings.Split(name, ".")
	groups, last := path[:len(path)-1], path[len(path)-1]
	return slices.DeleteFunc(slices.Clone(b.short.FindFolded([]byte(last))), func(i int) bool {
		wanted := groups
		for _, key := range columns[i].Leaf.Parent.Keys() {
			if len(wanted) > 0 && textin.Fold(key) == textin.Fold(wanted[0]) {
				wanted = wanted[1:]
			}
		}
		return len(wanted) > 0
	})
}

func (b *binder) member(c *column, group *plan.Node, members *textin.Names) error {
	found := members.Find([]byte(c.name))
	if len(found) == 1 {
		return b.nested(c, group.Children[found[0]])
	}
	mismatch := members.Mismatch("column", []byte(c.name), found)
	mismatch.Field = strings.Join(group.Keys(), ".")
	return errors.New(mismatch.Error())
}

func (b *binder) nested(c *column, n *plan.Node) error {
	c.node = n
	if err := b.take(c, n.Slot); err != nil || c.shape != n.Kind || c.shape == plan.Leaf {
		return err
	}
	if c.shape == plan.Table {
		return b.nested(c.children[0], n.Element)
	}
	members := memberNames(n)
	for _, child := range c.children {
		if err := b.member(child, n, members); err != nil {
			return err
		}
	}
	return nil
}

func (b *binder) take(c *column, slot int) error {
	if other := b.taken[slot]; other != nil {
		return sameField(other, c)
	}
	c.slot, b.taken[slot] = slot, c
	return nil
}

// checkOverlap refuses a flat column for an element of a table that also comes as a list.
func (b *binder) checkOverlap() error {
	for _, c := range b.flat {
		for _, table := range c.node.Tables() {
			if list := b.taken[table.Slot]; list != nil && list.shape == plan.Table {
				return sameField(list, c)
			}
		}
	}
	return nil
}

func sameField(a, b *column) error {
	return fmt.Errorf("the columns %q and %q hold the same field; keep one", a.name, b.name)
}
