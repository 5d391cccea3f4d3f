package plan

import (
	"slices"

	"github.com/mfrec/mfrec/internal/cond"
	"github.com/mfrec/mfrec/internal/field"
)

// This file tests a condition during a walk: on a record's bytes, or on the values to be encoded.
// filter.go does it after the walk.

// A testedField is the bytes that a condition read last. The views of a set usually all test the
// same ones, which are then read only once.
type testedField struct {
	cond.Value
	codec  *field.Codec
	offset int
}

// holds reports whether the record meets a condition, at the place that it was bound for. Invalid
// bytes match no value. A field that the record ends before meets no test, nor its opposite.
func (r *Record) holds(c *condition) bool {
	return cond.True == c.Evaluate(func(clause int) cond.Truth { return r.truthOf(c.terms[clause][0]) })
}

// truthOf is holds for one term.
func (r *Record) truthOf(t *term) cond.Truth {
	switch outcome := r.try(t); {
	case outcome != missing:
		return cond.TruthOf(outcome.holds())
	case t.ref == nil:
		return cond.TruthOf(t.test.HoldsForNothing())
	case r.plan.Options.ShortNull:
		return cond.TruthOf(t.test.HoldsIfAbsent())
	}
	return cond.Unknown
}

// An outcome is all that a condition learns from one term.
type outcome uint8

const (
	passed  outcome = 1 << iota // the test holds
	invalid                     // the bytes are not a value
	missing                     // the record lacks them; never together with the others
)

func outcomeOf(holds, valid bool) (o outcome) {
	if holds {
		o |= passed
	}
	if !valid {
		o |= invalid
	}
	return o
}

func (o outcome) holds() bool { return o&passed != 0 }

// try runs a term on the record.
func (r *Record) try(t *term) outcome {
	if t.codec == nil {
		r.trace(Read{term: t})
		return outcomeOf(t.test.HoldsForLength(r.stored), true)
	}
	offset, reached := r.offsetOf(t)
	if !reached {
		return missing
	}
	read := Read{Offset: offset, Size: t.codec.Size}
	if !t.fewValues {
		read.term = t
	}
	r.trace(read)
	var raw []byte
	switch {
	case t.ref != nil && t.ref.part.isUnpadded():
		raw = r.repadded(t, offset)
	case offset+read.Size <= len(r.data):
		raw = r.data[offset : offset+read.Size]
	default:
		raw = r.paddedText(t, offset)
	}
	if raw == nil {
		return missing
	}
	codec := t.codec
	if t.nullCodec != nil && r.isNull(t.ref.part) {
		codec = t.nullCodec
	}
	tested := &r.tested
	if tested.codec != codec || tested.offset != offset {
		tested.codec = codec
		tested.offset = offset
		tested.Read(codec, raw)
	}
	return outcomeOf(t.test.Holds(&tested.Value), tested.Err == nil)
}

// offsetOf returns where a term's bytes lie, and whether the walk has found that out.
func (r *Record) offsetOf(t *term) (offset int, reached bool) {
	from := &r.registers[t.register()]
	offset = from.base + t.layoutOffset()
	return offset, from.valid && offset >= 0
}

// register returns the one that a term's bytes are found from.
func (t *term) register() int {
	if t.ref == nil {
		return 0
	}
	return t.ref.register
}

// layoutOffset returns where the layout puts the first instance of a term's bytes.
func (t *term) layoutOffset() int {
	if t.ref == nil {
		return t.skip
	}
	return t.ref.part.start + t.skip
}

// holds reports whether the values are sure to meet a condition. Nothing is known yet of a field
// that they lack, or of _data and _length.
func (e *Encoder) holds(c *condition) bool { return e.evaluate(c) == cond.True }

func (e *Encoder) evaluate(c *condition) cond.Truth {
	return c.Evaluate(func(clause int) cond.Truth {
		t := c.terms[clause][0]
		if t.ref == nil {
			return cond.Unknown
		}
		_, raw, ok := e.valueAt(t.ref)
		if !ok {
			return cond.Unknown
		}
		holds, _ := t.test.Run(&e.tested, raw[t.skip:t.skip+t.codec.Size])
		return cond.TruthOf(holds)
	})
}

// fillDecidingFields gives the fields that the input leaves out the values that a view's conditions
// call for. It does so only if just one of the conditions can still hold.
func (e *Encoder) fillDecidingFields(view *part) {
	mayHold := func(c *condition) bool { return e.evaluate(c) != cond.False }
	first := slices.IndexFunc(view.when, mayHold)
	if first < 0 || slices.ContainsFunc(view.when[first+1:], mayHold) {
		return
	}
	e.fillTestedFields(view.when[first])
}

// fillTestedFields gives a value to each field that the input leaves out, if a condition allows just one.
func (e *Encoder) fillTestedFields(c *condition) {
	for t := range c.allTerms {
		if t.onlyValue == nil || t.ref.part.node == nil || t.ref.part.isCounter {
			continue
		}
		slot := e.registers[t.ref.register].slot + t.ref.part.slot
		if state := e.values.state(slot); state == absent || state == empty {
			e.values.put(slot, derived).text = t.onlyValue
		}
	}
}

// onlyValueOf returns the text of the one value that a term allows in a whole field, or nil.
func onlyValueOf(t *term) []byte {
	raw, ok := t.test.OnlyValue()
	if !ok || t.ref == nil || t.codec != t.ref.codec || t.ref.part.kind != Leaf {
		return nil
	}
	text, err := t.codec.Append([]byte{}, raw)
	if err != nil {
		return nil
	}
	// Text cannot stand for all bytes: low-values would be written as spaces.
	written := make([]byte, len(raw))
	err = t.codec.Encode(written, text)
	if err != nil || !slices.Equal(written, raw) {
		return nil
	}
	return text
}
