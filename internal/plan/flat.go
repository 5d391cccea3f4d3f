package plan

import "slices"

// This file has --flatten, which gives every format the columns of CSV.
//
// A flat plan has a leaf for each column, with the slot of that instance. The elements of a table
// then differ in their keys, so each block is copied for every place that it can have in a row. A
// record of a flat plan is walked and judged by the whole plan, and only shows other spans.

// MaxFlatColumns bounds the columns of --flatten. A format keeps a program or a buffer for each.
const MaxFlatColumns = 1 << 16

// Rows returns the plan that describes rows to a format that can nest. That is p itself, unless
// Options.Flatten is set. A flat plan can make records, but not encoders.
func (p *Plan) Rows() *Plan {
	if !p.Options.Flatten || p.top == nil {
		return p
	}
	p.flatOnce.Do(func() { p.flat = p.newFlatPlan() })
	return p.flat
}

// IsFlat reports whether Rows made the plan, so that each row is to have every column.
func (p *Plan) IsFlat() bool { return p.whole != nil }

func (p *Plan) newFlatPlan() *Plan {
	root := &Node{Kind: Group, Item: p.Root.Item, Slots: p.Root.Slots, Columns: p.Root.Columns}
	flat := &Plan{
		Layout: p.Layout, Options: p.Options, Root: root, MaxLength: p.MaxLength,
		whole: p, steps: p.steps, space: p.space,
	}
	for i, column := range p.Columns() {
		leaf := column.Leaf
		n := &Node{
			Kind: Leaf, ID: i + 1, Key: column.Name, Item: leaf.Item, Parent: root, Codec: leaf.Codec,
			Conditional: p.mayLack(leaf), Carried: leaf.Carried, origin: leaf,
			Slot: column.Slot, Slots: 1, Column: i, Columns: 1,
		}
		root.Children = append(root.Children, n)
	}
	root.members = root.Children
	flat.Nodes = append([]*Node{root}, root.Children...)
	flat.CarriedNodes = root.Children[:len(p.CarriedNodes)]
	flat.instances = newInstances(root, p.steps)
	flat.Blocks = flat.instances.Blocks
	return flat
}

// mayLack reports whether a record can be without some instance of a node.
func (p *Plan) mayLack(n *Node) bool {
	for ; n != nil; n = n.Parent {
		if n.Conditional || n.Kind == Table && p.partOf(n).varies() {
			return true
		}
	}
	return false
}

// Instances are the copies of some blocks, one for each place in a flat row.
type Instances struct {
	Blocks []*Block // by ID

	root     *Node
	byColumn [][]instance // by their first column; a field of --null-if has two
}

type instance struct{ original, copied *Block }

// EncodeInstances returns the instances of the EncodeBlocks, under Options.Flatten.
func (p *Plan) EncodeInstances() *Instances {
	p.compileEncoding()
	x := newInstances(p.Rows().Root, p.encodeSteps)
	if p.CarriedNodes != nil {
		x.addBlock(p.carriedEncodeBlock(), 0)
	}
	return x
}

func newInstances(root *Node, steps []step) *Instances {
	x := &Instances{root: root, byColumn: make([][]instance, root.Columns)}
	x.addSteps(steps, 0)
	return x
}

// addSteps visits every branch of the steps, and every element of their tables. shift is what the
// enclosing tables add to the columns.
func (x *Instances) addSteps(steps []step, shift int) {
	for _, s := range steps {
		switch {
		case s.block != nil:
			x.addBlock(s.block, shift)
		case s.sized != nil:
			x.addBlock(s.sized.block, shift)
		case s.nullable != nil:
			x.addSteps(s.nullable.value, shift)
			x.addSteps(s.nullable.null, shift)
		case s.choice != nil:
			for _, view := range s.choice.views {
				x.addSteps(view.steps, shift)
			}
		case s.table != nil && s.table.columns > 0:
			for i := range s.table.part.dimension.Max {
				x.addSteps(s.table.body, shift+i*s.table.columns)
			}
		}
	}
}

func (x *Instances) addBlock(b *Block, shift int) {
	if len(b.Values) == 0 {
		return
	}
	values := slices.Clone(b.Values)
	for i := range values {
		values[i].Node = x.root.Children[shift+values[i].Column]
	}
	copied := &Block{ID: len(x.Blocks), Tokens: values, Values: values}
	x.Blocks = append(x.Blocks, copied)
	first := shift + values[0].Column
	x.byColumn[first] = append(x.byColumn[first], instance{original: b, copied: copied})
}

// at returns the copy of a block that starts at a column.
func (x *Instances) at(column int, original *Block) *Block {
	instances := x.byColumn[column]
	if instances[0].original == original {
		return instances[0].copied
	}
	return instances[1].copied
}

// AppendSpans appends a span of an instance for each pass of s, if that has any values.
func (x *Instances) AppendSpans(spans []Span, s *Span) []Span {
	b := s.Block
	if len(b.Values) == 0 {
		return spans
	}
	pass := *s
	pass.Count = 1
	for range s.Count {
		pass.Block = x.at(pass.Column+b.Values[0].Column, b)
		spans = append(spans, pass)
		pass.Base += b.Stride
		pass.Slot += b.Slots
		pass.Column += b.Columns
	}
	return spans
}

// flattenSpans makes the spans that the record shows from those of its walk.
func (r *Record) flattenSpans() {
	r.flatSpans = r.flatSpans[:0]
	for i := range r.spans {
		r.flatSpans = r.flat.instances.AppendSpans(r.flatSpans, &r.spans[i])
	}
}
