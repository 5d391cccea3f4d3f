package plan

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
)

// This file is the last stage of compiling. It visits the parts in order and adds their tokens to
// an open block. A part that needs a decision closes that block and adds a step of its own.
//
// Long blocks are what make the kernels fast, so two things that need no decision stay in the
// block. A small fixed table is unrolled: its element is added once for each subscript. And views
// that are always read together follow one another, with offsets that overlap.

// unrollLimit is how many slots a fixed table may have and still be unrolled. A larger one is
// repeated by the walker, so that a plan's size does not grow with OCCURS.
const unrollLimit = 512

// A direction says what steps are for. They differ in that encoding makes every set of views a
// choice, since just one view is written in full, and in that it writes the VALUE of FILLER.
type direction uint8

const (
	decoding direction = iota
	encoding
)

// flatten returns the steps for a whole record, and their blocks by ID.
func (p *Plan) flatten(d direction) ([]step, []*Block) {
	f := flattener{plan: p, direction: d}
	steps := f.stepsFor(p.top)
	if p.lengths != nil && d == decoding {
		for _, b := range f.blocks {
			b.shortenToValues()
		}
	}
	steps = f.addCarriedBlock(steps)
	return steps, f.blocks
}

// A flattener turns parts into steps.
type flattener struct {
	plan      *Plan
	direction direction
	blocks    []*Block // all so far, by ID

	steps     []step // the list that is being built
	open      *Block // the block that is being filled, which is not yet in steps
	optional  bool   // inside a view that another may excuse
	unrolling bool   // inside an unrolled table
	shift     elementShift
}

// An elementShift is how far the element being unrolled is from the first. It counts bits and not
// bytes, for PL/I's arrays of unaligned bits.
type elementShift struct{ bits, slots, columns int }

// noStart is the start of an open block that has no bytes yet.
const noStart = -1

// stepsFor returns the steps for one part, as a list of their own.
func (f *flattener) stepsFor(p *part) []step { return f.stepsFrom(p, f.addPart) }

// stepsFrom returns the steps that add makes for a part, as a list of their own.
func (f *flattener) stepsFrom(p *part, add func(*part)) []step {
	outerSteps, outerBlock := f.steps, f.open
	f.steps, f.open = nil, nil
	add(p)
	f.closeBlock()
	steps := f.steps
	f.steps, f.open = outerSteps, outerBlock
	return steps
}

// openBlock returns the open block, and starts one if there is none.
func (f *flattener) openBlock() *Block {
	if f.open == nil {
		f.open = &Block{ID: len(f.blocks), start: noStart}
		f.blocks = append(f.blocks, f.open)
	}
	return f.open
}

// closeBlock makes the open block a step, if there is one.
func (f *flattener) closeBlock() {
	if f.open == nil {
		return
	}
	if f.open.start == noStart {
		f.open.start = 0
	}
	f.steps = append(f.steps, step{block: f.open})
	f.open = nil
}

// addDecision adds a table or a choice, after the blocks so far.
func (f *flattener) addDecision(s step) {
	f.closeBlock()
	f.steps = append(f.steps, s)
}

// addMark adds the step for a mark, unless it has no register. The block can stay open, and so
// come after the mark, because the cursor does not move within a block.
func (f *flattener) addMark(register int) {
	if register != 0 {
		f.steps = append(f.steps, step{mark: register})
	}
}

// cover adds bytes to the open block. They are given as in the first element of an unrolled table.
func (f *flattener) cover(start, end int) {
	b := f.openBlock()
	start += f.shift.bits / 8
	end += f.shift.bits / 8
	if b.start == noStart || start < b.start {
		b.start = start
	}
	b.end = max(b.end, end)
	if !f.optional {
		b.need = max(b.need, end)
	}
}

func (f *flattener) newToken(kind TokenKind, n *Node) Token {
	return Token{Kind: kind, Node: n, Slot: n.Slot + f.shift.slots, Column: n.Column + f.shift.columns}
}

// addBracket adds the Open or Close token of a group or a table, unless it is hidden or the root.
func (f *flattener) addBracket(kind TokenKind, p *part) {
	if p.node != nil && p.node.Parent != nil {
		b := f.openBlock()
		b.Tokens = append(b.Tokens, f.newToken(kind, p.node))
	}
}

// needsDecision reports whether a part varies, may be null or holds a choice, and so cannot be in one block.
func (f *flattener) needsDecision(p *part) bool {
	return p.contains(func(in *part) bool {
		isChosen := in != p && in.isView() && (f.direction == encoding || in.set.chooses())
		return in.varies() || in.isNullable() || isChosen
	})
}

func (f *flattener) addPart(p *part) {
	f.addMark(p.mark)
	switch {
	case p.isNullable():
		f.addNullable(p)
	case p.kind == Leaf:
		f.addField(p)
	case p.kind == Table:
		f.addBracket(Open, p)
		f.addTable(p)
		f.addBracket(Close, p)
	default:
		f.addBracket(Open, p)
		f.addGroup(p)
		f.addBracket(Close, p)
	}
}

func (f *flattener) addField(p *part) {
	if p.counter != nil {
		f.addSizedString(p)
	} else {
		f.addLeaf(p)
	}
}

func (f *flattener) addGroup(p *part) {
	end := p.start
	for _, set := range p.sets {
		f.addSet(set)
		end = max(end, set.end)
	}
	if end < p.end {
		f.cover(end, p.end) // slack bytes, for alignment
	}
	// A group that shows nothing is like one FILLER, so its VALUE is written.
	hasValue := p.item != nil && p.item.Value != nil
	if hasValue && !f.needsDecision(p) && !p.contains(func(in *part) bool { return in.node != nil }) {
		f.addFillerValue(p, p.start+f.shift.bits/8)
	}
}

func (f *flattener) addSet(set *viewSet) {
	f.addMark(set.mark)
	switch {
	case len(set.views) == 1:
		f.addPart(set.views[0])
	case set.chooses() || f.direction == encoding || slices.ContainsFunc(set.views, f.needsDecision):
		f.addChoice(set)
	default:
		f.addAllViews(set)
	}
}

// addAllViews puts views that are always read together into the open block. A record need only be
// long enough for the shortest.
func (f *flattener) addAllViews(set *viewSet) {
	shortest := slices.MinFunc(set.views, func(a, b *part) int { return a.end - b.end })
	f.cover(shortest.start, shortest.end)

	wasOptional := f.optional
	f.optional = true
	for _, view := range set.views {
		f.addPart(view)
		b := f.openBlock()
		b.viewEnds = append(b.viewEnds, view.end+f.shift.bits/8)
	}
	f.optional = wasOptional
}

func (f *flattener) addChoice(set *viewSet) {
	choice := &choiceStep{set: set, chooses: set.chooses()}
	severalFallbacks := set.fallbacks() > 1
	wasOptional := f.optional
	for _, view := range set.views {
		f.optional = wasOptional || view.isFallback() && severalFallbacks
		branch := f.newViewSteps(view)
		choice.views = append(choice.views, branch)
		if !branch.slides {
			choice.rigidEnd = max(choice.rigidEnd, view.end)
		}
	}
	f.optional = wasOptional
	f.addDecision(step{choice: choice})
}

func (f *flattener) newViewSteps(view *part) viewSteps {
	v := viewSteps{part: view, steps: f.stepsFor(view), slides: f.plan.slides(view), fromColumn: -1}
	for _, s := range v.steps {
		if s.block != nil && len(s.block.Tokens) > 0 {
			v.first = s.block
			break
		}
	}
	for in := range view.all {
		if in.node == nil {
			continue
		}
		if v.fromColumn < 0 {
			v.fromColumn = in.node.Column
		}
		v.toColumn = max(v.toColumn, in.node.Column+in.node.Columns)
	}
	return v
}

func (f *flattener) addTable(p *part) {
	fixed := !f.needsDecision(p)
	switch {
	case fixed && p.slots == 0 && f.direction == decoding:
		f.cover(p.start, p.end) // nothing in it is shown
	case fixed && f.shouldUnroll(p):
		f.unroll(p)
	default:
		f.addDecision(step{table: f.newTableStep(p)})
	}
}

// shouldUnroll reports whether to write out each element of a fixed table.
func (f *flattener) shouldUnroll(table *part) bool {
	// A walker cannot step by bits, and it knows nothing of the shift of an unrolled element.
	if f.unrolling || table.dimension.StrideBits%8 != 0 {
		return true
	}
	// Under --flatten each element has keys of its own anyway, and one long block is faster than many.
	isSmall := table.slots <= unrollLimit || f.plan.Options.Flatten
	return table.slots > 0 && isSmall && !f.plan.Options.Relational
}

func (f *flattener) newTableStep(p *part) *tableStep {
	t := &tableStep{
		part:    p,
		body:    f.stepsFor(p.body),
		slides:  f.plan.slides(p),
		stride:  p.dimension.StrideBits / 8,
		slots:   p.body.slots,
		columns: p.elementColumns(),
	}
	if isStatic(t.body) {
		t.repeated = t.body[0].block
		t.repeated.Stride = t.stride
		t.repeated.Slots = t.slots
		t.repeated.Columns = t.columns
	}
	return t
}

// elementColumns returns how many columns each element of a table takes.
func (p *part) elementColumns() int {
	if p.node == nil {
		return 0
	}
	return p.node.Element.Columns
}

// unroll adds every element of a fixed table to the open block. In a relational plan each element
// gets a block of its own, because a block must belong to one row.
func (f *flattener) unroll(p *part) {
	wasUnrolling, outer := f.unrolling, f.shift
	f.unrolling = true
	for i := range p.dimension.Max {
		f.shift = elementShift{
			bits:    outer.bits + i*p.dimension.StrideBits,
			slots:   outer.slots + i*p.body.slots,
			columns: outer.columns + i*p.elementColumns(),
		}
		if f.plan.Options.Relational {
			f.closeBlock()
		}
		f.addPart(p.body)
	}
	if f.plan.Options.Relational {
		f.closeBlock()
	}
	f.unrolling, f.shift = wasUnrolling, outer
}

func (f *flattener) addLeaf(p *part) {
	item := p.item
	offset, size, codec := f.placeLeaf(p)
	unshifted := offset - f.shift.bits/8
	f.cover(unshifted, unshifted+size)

	b := f.open
	if isPlainText(item) {
		b.texts = append(b.texts, byteRange{offset: offset, size: size})
	}
	if p.node != nil {
		token := f.newToken(Value, p.node)
		token.Codec = codec
		token.Offset = offset
		b.Tokens = append(b.Tokens, token)
		b.Values = append(b.Values, token)
	}
	switch {
	case item.Kind == copybook.Bits:
		b.presets = append(b.presets, preset{offset: offset, bytes: make([]byte, size)}) // unused bits are zeros
	case item.Filler && item.Value != nil && p.counter == nil:
		f.addFillerValue(p, offset)
	}
}

// placeLeaf returns the bytes and the codec of a field in the element being unrolled. A string of
// unaligned bits can start at another bit in each element, and then needs a codec of its own.
func (f *flattener) placeLeaf(p *part) (offset, size int, codec *field.Codec) {
	item := p.item
	bit := item.BitOffset + f.shift.bits
	offset = item.Offset + bit/8
	startBit := bit % 8
	if item.Kind != copybook.Bits || item.Varying != copybook.NotVarying || startBit == item.BitOffset {
		return offset, item.Length, p.codec
	}
	if p.codec != nil {
		codec = p.codec.AtBit(startBit)
	}
	return offset, (startBit + item.BitLength + 7) / 8, codec
}

// addSizedString adds a string whose length is in another field, in a block of its own.
func (f *flattener) addSizedString(p *part) {
	f.closeBlock()
	f.addLeaf(p)
	sized := &sizedStep{part: p, block: f.open, unit: field.Unit(p.item) * f.plan.Unit()}
	sized.most = (p.item.Length - p.prefixSize()) / sized.unit
	f.steps = append(f.steps, step{sized: sized})
	f.open = nil
}

// addFillerValue makes a FILLER's VALUE a preset of the open block. A VALUE that cannot be written
// is kept as an error for the records that need it, so that it does not stop the others.
func (f *flattener) addFillerValue(p *part, offset int) {
	if f.direction != encoding {
		return
	}
	value := bytes.Repeat([]byte{f.plan.space}, p.item.Length)
	codec, err := field.New(p.item, "", f.plan.Options.Field)
	if err == nil {
		err = codec.EncodeLiteral(value, *p.item.Value)
	}
	if err != nil {
		err = fmt.Errorf("the VALUE of the FILLER at %s cannot be written: %w", p.item.Pos, err)
	}
	b := f.openBlock()
	b.presets = append(b.presets, preset{offset: offset, bytes: value, err: err})
}
