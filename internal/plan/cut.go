package plan

import (
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
)

// This file deals with a record that ends before its fields do. Such a cut is allowed
//
//   - under Options.ShortNull,
//   - where it falls in a view that a shorter one may excuse, and
//   - in a variable record, inside a last field that is text: programs drop its trailing spaces.
//
// Text that an allowed cut falls in keeps the characters that are there. Other fields are null.

// A byteRange is some bytes of a block.
type byteRange struct{ offset, size int }

// SetVariable says whether each record states its own length, for a file that overrules the plan.
func (r *Record) SetVariable(variable bool) { r.variable = variable }

// Variable reports whether each record states its own length.
func (p *Plan) Variable() bool {
	return p.Options.RecordLength == 0 && !p.walkFindsLength()
}

// isPlainText reports whether any first part of an item's bytes is text too.
func isPlainText(item *copybook.Item) bool {
	return item.Kind == copybook.Text && item.Varying == copybook.NotVarying && item.LengthFrom == nil
}

// allowsCut decides about a walked record that is shorter than its extent.
func (r *Record) allowsCut() bool {
	if len(r.data) >= r.need {
		// A record that is just as long as one view was not cut. It has none of the longer ones.
		return !slices.ContainsFunc(r.spans, r.endsWithView)
	}
	return r.plan.Options.ShortNull || r.variable && !r.anyLost && slices.ContainsFunc(r.spans, r.endsInLastText)
}

// lastBase returns the base of the span's last pass.
func (s *Span) lastBase() int { return s.Base + (s.Count-1)*s.Block.Stride }

func (r *Record) endsWithView(s Span) bool {
	end := len(r.data) - s.lastBase()
	return end == s.Block.end || slices.Contains(s.Block.viewEnds, end)
}

func (r *Record) endsInLastText(s Span) bool {
	end := len(r.data) - s.lastBase()
	need := r.need - s.lastBase()
	return slices.ContainsFunc(s.Block.texts, func(text byteRange) bool {
		return text.offset < end && need <= text.offset+text.size
	})
}

// cutText returns what the record has of a field that reaches past its end, if that is a value.
func (r *Record) cutText(codec *field.Codec, offset int) ([]byte, bool) {
	if !r.cutAllowed || offset < 0 || offset >= len(r.data) {
		return nil, false
	}
	if codec.Type != field.Text || !isPlainText(codec.Item) {
		return nil, false
	}
	return r.data[offset:], true
}

// paddedText is cutText for a term at offset, which needs its bytes at their full size. It returns
// nil if they are missing. The result lasts until the next call.
func (r *Record) paddedText(t *term, offset int) []byte {
	if t.ref == nil {
		return nil
	}
	codec := t.ref.codec
	text, ok := r.cutText(codec, offset-t.skip)
	if !ok {
		return nil
	}
	r.paddedField = resize(r.paddedField, codec.Size)
	blank := codec.Charset().Blank()
	for i := copy(r.paddedField, text); i < codec.Size; i++ {
		r.paddedField[i] = blank[i%len(blank)]
	}
	return r.paddedField[t.skip : t.skip+t.codec.Size]
}
