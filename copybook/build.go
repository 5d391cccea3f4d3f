package copybook

import (
	"cmp"
	"strings"
)

// Limits on the tree, which TYPE and LIKE can make far larger than its source.
const (
	maxItems = 500_000
	maxDepth = 100
)

// A node is an item with what is needed to place it and to find it by name.
type node struct {
	*Item
	entry    *entry
	parent   *node
	children []*node
	depth    int
	// boundary is the multiple of bytes at which the item must start. It is 1 unless SYNC applies.
	boundary int
	// Nodes are numbered in source order, so this one and all under it are those from first up to,
	// but not including, end.
	first, end int
}

// lastChild must be called only on a group.
func (n *node) lastChild() *node { return n.children[len(n.children)-1] }

func (n *node) isGroup() bool { return len(n.children) > 0 }

// A builder makes the items of one record.
type builder struct {
	*cobolParser
	nodes []*node // in source order
	// tableBoundary is the largest boundary since the start of the table that is being placed.
	tableBoundary int
	tooLarge      bool // a limit has been reported, so sizes and offsets mean nothing
	warnedOfSync  bool
}

// buildIn takes a top-level entry through the last three stages, by the rules of a program.
func (p *cobolParser) buildIn(owner *program, root *entry) *Item {
	p.program = owner
	b := builder{cobolParser: p}
	record := b.build(root, nil, description{})
	b.placeAt(record, 0)
	if !b.tooLarge {
		b.resolveNames(record)
	}
	record.Scope = owner.scope
	return record.Item
}

// build makes the item for an entry and all below it, with lengths for elementary items. group
// holds the clauses that the entry inherits.
func (b *builder) build(e *entry, parent *node, group description) *node {
	n := b.newNode(e, parent)
	if e.err != nil {
		b.report(e.err) // TYPE and LIKE can bring an entry from another section
	}
	d := e.description
	d.inherit(&group)
	if len(e.children) > 0 {
		b.buildChildren(n, d)
	} else if err := b.describeField(n, d); err != nil && e.err == nil {
		b.fail(e.at, "%s: %v", e.name, err)
	}
	n.end = len(b.nodes)
	return n
}

func (b *builder) newNode(e *entry, parent *node) *node {
	item := &Item{
		Name:       e.name,
		Level:      e.level,
		Filler:     strings.EqualFold(e.name, fillerName),
		Pos:        positionOf(e.at),
		Kind:       Group,
		Value:      e.value,
		Conditions: e.conditions,
	}
	n := &node{Item: item, entry: e, parent: parent, boundary: 1, first: len(b.nodes)}
	if parent != nil {
		n.Parent = parent.Item
		n.depth = parent.depth + 1
	}
	b.nodes = append(b.nodes, n)
	return n
}

func (b *builder) buildChildren(group *node, d description) {
	for _, e := range group.entry.children {
		b.items++
		if b.items > maxItems || group.depth >= maxDepth {
			b.failLimit(group, "the source is over the limit of %d fields, nested %d deep", maxItems, maxDepth)
			break
		}
		isFirst := len(group.children) == 0
		if !isFirst && e.isEmptyView(d) {
			b.warnLeftOut(e)
			continue
		}
		child := b.build(e, group, d)
		group.children = append(group.children, child)
		group.Children = append(group.Children, child.Item)
		if isFirst && !b.rules.keepsSlackInside {
			group.boundary = child.boundary // so that the slack bytes come before the group
		}
	}
}

// isEmptyView reports whether e is a redefinition whose fields the program was meant to add.
// Unlike other items with no fields, it can be left out without moving anything.
func (e *entry) isEmptyView(group description) bool {
	usage := cmp.Or(e.usage, group.usage)
	hasSize := e.picture != nil || len(e.children) > 0 || usage != nil && usage.size != 0
	return e.redefines.Text != "" && !hasSize && e.err == nil
}

// failLimit reports the first limit that a record passes.
func (b *builder) failLimit(n *node, format string, args ...any) {
	if !b.tooLarge {
		b.tooLarge = true
		b.fail(n.entry.at, format, args...)
	}
}
