package csv

import (
	"bytes"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// A pointWatch keeps from the fast path a text such as 1.2E17, which the kernels would copy with no
// warning. To spare a search of every row, it looks where the record would have that number's point.
type pointWatch struct {
	plan    *plan.Plan
	point   byte    // in the file's code page
	offsets [][]int // by block ID, of the text fields that are wide enough
}

// prepare must wait until the fast path is chosen, since the plan of a table has no blocks.
func (w *pointWatch) prepare() {
	if w.offsets != nil {
		return
	}
	p := w.plan
	for _, b := range p.EncodeBlocks() {
		var offsets []int
		for _, t := range b.Values {
			if t.Codec.Fast.Kind == field.FastText && t.Codec.Size >= len("1.0E16") {
				offsets = append(offsets, t.Offset)
			}
		}
		w.offsets = append(w.offsets, offsets)
	}
	point, err := p.Options.Field.Charset.Encode(nil, []byte("."))
	if err == nil && len(point) > 0 {
		w.point = point[0]
	}
}

// suspects reports whether a text of a span has a point after one digit, with or without a sign.
func (w *pointWatch) suspects(record []byte, span *plan.Span) bool {
	for _, offset := range w.offsets[span.Block.ID] {
		for pass := range span.Count {
			at := span.Base + pass*span.Block.Stride + offset
			if at+2 < len(record) && (record[at+1] == w.point || record[at+2] == w.point) {
				return true
			}
		}
	}
	return false
}

// hasWideDouble reports whether one of some cells is a number that a double has rounded.
func hasWideDouble(cells []byte, delimiter byte) bool {
	for len(cells) > 0 {
		var cell []byte
		cell, cells, _ = bytes.Cut(cells, []byte{delimiter})
		if textin.IsWideDouble(bytes.Trim(cell, `"`)) {
			return true
		}
	}
	return false
}
