package plan

import (
	"iter"
	"sort"
)

// This file holds the ways to go through the tokens of a loaded record.

// A Cell is one token at its place in one record.
type Cell struct {
	*Token
	Offset, Size, Slot, Column int
	lost                       bool
}

// Placed reports whether the cell's offset is known. After an unusable count it is not.
func (c Cell) Placed() bool { return !c.lost }

// Cell places one of the block's tokens in the given pass of the span, counted from 0.
func (s *Span) Cell(t *Token, pass int) Cell {
	b := s.Block
	c := Cell{
		Token:  t,
		Offset: s.Base + pass*b.Stride + t.Offset,
		Slot:   s.Slot + pass*b.Slots + t.Slot,
		Column: s.Column + pass*b.Columns + t.Column,
		lost:   s.lost,
	}
	if t.Codec != nil {
		c.Size = t.Codec.Size - s.shrink
	}
	return c
}

// Tokens yields every token of the record in order.
func (r *Record) Tokens() iter.Seq[Cell] {
	return func(yield func(Cell) bool) { eachCell(r.Spans(), allTokens, yield) }
}

// Values yields the record's Value tokens in order.
func (r *Record) Values() iter.Seq[Cell] {
	return func(yield func(Cell) bool) { eachCell(r.Spans(), valueTokens, yield) }
}

// A tokenFilter says which tokens eachCell yields.
type tokenFilter bool

const (
	allTokens   tokenFilter = true
	valueTokens tokenFilter = false
)

func eachCell(spans []Span, which tokenFilter, yield func(Cell) bool) {
	for i := range spans {
		span := &spans[i]
		tokens := span.Block.Values
		if which == allTokens {
			tokens = span.Block.Tokens
		}
		for pass := 0; pass < span.Count && len(tokens) > 0; pass++ {
			for j := range tokens {
				if !yield(span.Cell(&tokens[j], pass)) {
					return
				}
			}
		}
	}
}

// Contents is an iterator that yields one cell for each slot that the record has: the Value token
// of a field, and the Close token of a group or a table. With a table it yields the number of its
// elements, and otherwise 0.
func (r *Record) Contents(yield func(c Cell, count int) bool) {
	r.counts = r.counts[:0]
	walked := func(yield func(Cell) bool) { eachCell(r.spans, allTokens, yield) } // never flat
	for c := range walked {
		startsElement := c.Node.Parent.Kind == Table && c.Kind != Close
		if startsElement {
			r.counts[len(r.counts)-1]++
		}
		count := 0
		switch {
		case c.Node.Kind != Table:
		case c.Kind == Open:
			r.counts = append(r.counts, 0)
		default:
			innermost := len(r.counts) - 1
			count = r.counts[innermost]
			r.counts = r.counts[:innermost]
		}
		if c.Kind != Open && !yield(c, count) {
			return
		}
	}
}

// Find returns the value at a slot, if this record has it.
func (r *Record) Find(slot int) (Cell, bool) {
	// Slots rise from span to span, so only the last span that starts by the slot can have it.
	for i := len(r.spans) - 1; i >= 0; i-- {
		span := &r.spans[i]
		values := span.Block.Values
		if len(values) > 0 && span.Slot+values[0].Slot <= slot {
			return span.find(slot)
		}
	}
	return Cell{}, false
}

// find returns the value at a slot that is not before the span's first value.
func (s *Span) find(slot int) (Cell, bool) {
	values := s.Block.Values
	pass := 0
	if s.Count > 1 {
		pass = min((slot-s.Slot-values[0].Slot)/s.Block.Slots, s.Count-1)
	}
	want := slot - s.Slot - pass*s.Block.Slots
	i := sort.Search(len(values), func(i int) bool { return values[i].Slot >= want })
	if i == len(values) || values[i].Slot != want {
		return Cell{}, false
	}
	return s.Cell(&values[i], pass), true
}
