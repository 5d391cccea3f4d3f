package plan

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/mfrec/mfrec/internal/field"
)

// This file is patch.go for the fast path. The row has been encoded as if it had no original, so a
// field that has the same bytes in both records is unedited, and only the others need be decoded.

// WritesByShape reports whether the counts and views of a record settle its length and all the bytes
// outside its fields, and whether each field is written from its own value alone.
func (p *Plan) WritesByShape() bool {
	hasRules := p.lengthField != nil || p.lengths != nil || p.hasNullIf || p.carried != nil
	hasCounts := p.top.contains(func(at *part) bool { return at.hasCounts })
	return !hasRules && !hasCounts && !p.IsFlat() && !p.Options.Filler && p.Unit() == 1
}

// Patch takes the bytes of a row's _raw, the record that Encode has just returned for it, and the
// offsets of the fields that were written as null, which it sorts. It writes the edited values into
// raw, or reports false if the row needs the general path.
func (e *FastEncoder) Patch(raw, record []byte, nulls []int) bool {
	if e.original == nil || len(raw) != len(record) || !e.hasSameShape(raw) {
		return false
	}
	slices.Sort(nulls)
	e.nullsLeft = nulls
	for i := range e.spans {
		span := &e.spans[i]
		for pass := range span.Count {
			if !e.patchPass(raw, record, span, span.Base+pass*span.Block.Stride) {
				return false
			}
		}
	}
	return len(e.nullsLeft) == 0
}

// hasSameShape reports whether raw has its fields where the record that was just encoded has them.
func (e *FastEncoder) hasSameShape(raw []byte) bool {
	e.original.Load(raw, false, false)
	samePlace := func(a, b Span) bool {
		return a.Block == b.Block && a.Base == b.Base && a.Slot == b.Slot && a.Count == b.Count
	}
	return len(e.original.faults) == 0 && e.original.Complete() && slices.EqualFunc(e.spans, e.original.spans, samePlace)
}

// patchPass is Patch for one pass of a span, whose offsets count from base.
func (e *FastEncoder) patchPass(raw, record []byte, span *Span, base int) bool {
	values := span.Block.Values
	blockEnd := base + span.Block.end
	agreed := 0 // the records agree from the start of the current field up to here
	for i := range values {
		codec := values[i].Codec
		start := base + values[i].Offset
		end := start + codec.Size
		if len(e.nullsLeft) > 0 && e.nullsLeft[0] == start && !span.Overlaid() {
			e.nullsLeft = e.nullsLeft[1:]
			if codec.Check(raw[start:end]) == nil {
				return false // an edit has taken its value away
			}
			continue
		}
		if end > agreed {
			agreed = start + commonPrefix(raw[start:max(end, min(blockEnd, len(raw)))], record[start:])
		}
		if end > agreed && !e.patchField(raw[start:end], record[start:end], codec, span.Overlaid()) {
			return false
		}
	}
	return true
}

// patchField is Patch for a field that has other bytes in the original.
func (e *FastEncoder) patchField(original, written []byte, codec *field.Codec, overlaid bool) bool {
	var oldErr, newErr error
	e.oldText, oldErr = codec.Append(e.oldText[:0], original)
	e.newText, newErr = codec.Append(e.newText[:0], written)
	switch {
	case newErr != nil:
		return overlaid && oldErr != nil // null in the row, as it was
	case oldErr == nil && bytes.Equal(e.oldText, e.newText):
		return true
	case !e.static || codec.Fast.Kind == field.NotFast:
		return false // the edit may change a count, a view, or the bits of another field
	}
	copy(original, written)
	return true
}

// commonPrefix returns how many bytes at the start of a are also those of b, which is no shorter.
func commonPrefix(a, b []byte) int {
	const wordSize = 8
	b = b[:len(a)]
	n := 0
	for ; n+wordSize <= len(a); n += wordSize {
		difference := binary.LittleEndian.Uint64(a[n:n+wordSize]) ^ binary.LittleEndian.Uint64(b[n:n+wordSize])
		if difference != 0 {
			return n + bits.TrailingZeros64(difference)/8
		}
	}
	for n < len(a) && a[n] == b[n] {
		n++
	}
	return n
}
