// Package lossless helps a record to survive decoding and encoding byte for byte.
//
// Lossless output adds the original bytes, as _raw, to each record whose values would not give them
// back. When decoding, a [Checker] finds those records (checker.go, with its fast path in
// stencil.go). When encoding, plan.Encoder patches the edited values into _raw, and [Doubles] keeps
// a float that merely lost some bits on the way from passing for an edit (doubles.go).
package lossless

import (
	"bytes"
	"slices"

	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/walkcache"
)

// A Checker finds the records whose values do not determine their bytes, by encoding them again.
// It belongs to one goroutine.
type Checker struct {
	plan    *plan.Plan
	encoder *plan.Encoder // nil if the plan leaves fields out, so that no record can be rebuilt
	values  *plan.Values
	flat    bool

	dialect  *dialect // nil if there is no fast path
	walks    *walkcache.Cache
	shapes   []shape // by the ID of a cached walk
	text     []byte  // the value of one field
	reformed []byte  // the bytes that it is written as
}

// A shape is what is known of the records that have one walk.
type shape struct {
	seen    bool
	stencil *stencil // nil if they need the general path
}

// NewChecker returns a Checker for output in a flat or a nested format.
func NewChecker(p *plan.Plan, flat bool) *Checker {
	if p.Options.Selects() {
		return &Checker{}
	}
	c := &Checker{plan: p, encoder: p.NewEncoder(), values: p.NewValues(), flat: flat}
	// In a flat format, the counts and views that the encoder finds depend on which cells are empty.
	if p.WritesByShape() && (!flat || p.Static() != nil) {
		c.dialect = newDialect(p.Options.Field)
		c.walks = walkcache.New(p)
	}
	return c
}

// RoundTrips reports whether encoding the record's values gives back its bytes.
func (c *Checker) RoundTrips(r *plan.Record) bool {
	if c.encoder == nil {
		return false
	}
	data := r.Stored()
	s := c.stencilFor(r)
	if s != nil {
		switch fate := c.fateOfFields(s, data); {
		case fate == changed, fate == nulled && c.plan.Static() != nil:
			return false
		case fate == nulled:
			s = nil // the encoder may leave out a view that has only nulls
		case s.encoded != nil && len(s.encoded) == len(data):
			return s.gapsFit(data)
		}
	}

	c.values.Reset()
	r.Fill(c.values, c.flat)
	encoded, faults := c.encoder.Encode(c.values)
	// A null is never safe: its bytes depend on the --null of the run that will encode it.
	if len(faults) > 0 || c.encoder.WroteNull() {
		return false
	}
	if s != nil && s.encoded == nil {
		s.learn(data, encoded)
	}
	return bytes.Equal(encoded, data)
}

// stencilFor returns the stencil of a record's shape, or nil if it needs the general path.
func (c *Checker) stencilFor(r *plan.Record) *stencil {
	data := r.Stored()
	first, last := r.Place()
	isWhole := r.Complete() && len(data) == len(r.Data())
	if c.dialect == nil || first || last || !isWhole || cap(data)-len(data) < wordSize {
		return nil
	}
	block, id := c.plan.Static(), 0
	if block == nil {
		walk := c.walks.Find(data)
		if walk == nil {
			return nil
		}
		block, id = &walk.Block, walk.ID
	}
	for id >= len(c.shapes) {
		c.shapes = append(c.shapes, shape{})
	}
	if !c.shapes[id].seen {
		c.shapes[id] = shape{seen: true, stencil: c.dialect.newStencil(c.plan, block.Values)}
	}
	return c.shapes[id].stencil
}

// A fate is what becomes of a field's bytes when they are decoded and encoded again.
type fate uint8

const (
	kept fate = iota
	changed
	nulled // they are blank or invalid
)

// fateOfFields returns the fate of some field that is not kept, or else kept.
func (c *Checker) fateOfFields(s *stencil, data []byte) fate {
	doubtful := s.others
	if !s.wordsFit(data) {
		doubtful = s.values
	}
	for i := range doubtful {
		if fate := c.fateOf(&doubtful[i], data); fate != kept {
			return fate
		}
	}
	for i := range s.signs {
		sign := &s.signs[i]
		if sign.sure[data[sign.offset]] {
			continue
		}
		if fate := c.fateOf(sign.value, data); fate != kept {
			return fate
		}
	}
	return kept
}

// fateOf decodes and encodes one field.
func (c *Checker) fateOf(t *plan.Token, data []byte) fate {
	raw := data[t.Offset : t.Offset+t.Codec.Size]
	var err error
	c.text, err = t.Codec.Append(c.text[:0], raw)
	if err != nil {
		return nulled
	}
	c.reformed = slices.Grow(c.reformed[:0], len(raw))[:len(raw)]
	if t.Codec.Encode(c.reformed, c.text) != nil || !bytes.Equal(c.reformed, raw) {
		return changed
	}
	return kept
}
