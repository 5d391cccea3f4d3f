package render

// Some values are written correctly, and then changed by the program that reads them. A Watch
// counts them, so that the run can end with a warning. It looks at the records' bytes rather than
// at the text, so the kernels need know nothing of it, and a layout that has no field at risk
// pays nothing.

import (
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
)

// A Tally counts values of some kind, and remembers the first.
type Tally struct {
	Count       int64
	FirstRecord int64
	FirstField  *plan.Node
}

// Add includes the tally of values that come later in the output.
func (t *Tally) Add(later Tally) {
	if t.Count == 0 {
		*t = later
	} else {
		t.Count += later.Count
	}
}

// Warnings returns a warning if anything was counted. format takes the count and the first place.
func (t *Tally) Warnings(format string) []string {
	if t.Count == 0 {
		return nil
	}
	place := fmt.Sprintf("%s in record %d", strings.Join(t.FirstField.Keys(), "."), t.FirstRecord)
	return []string{fmt.Sprintf(format, t.Count, place)}
}

// A Risk says which values another program would change.
type Risk struct {
	// Field reports whether a field can hold such a value.
	Field func(*field.Codec) bool
	// Value reports whether the text of a value is one.
	Value func(*field.Codec, []byte) bool
	// KeepsWhole says that whole numbers below 2^53 are safe. Those of 15 digits always are.
	KeepsWhole bool
}

// A watched is a field at risk.
type watched struct {
	*plan.Token
	highBits uint64 // see highBits
}

// A Watch tallies the values that are at risk. It belongs to one goroutine, but may be copied
// before its first use. The zero value watches nothing.
type Watch struct {
	Tally
	risk    Risk
	blocks  [][]watched // the fields at risk, by block ID; nil if no block has any
	scratch []byte
}

// NewWatch returns a watch over the fields of a plan.
func NewWatch(p *plan.Plan, risk Risk) Watch {
	w := Watch{risk: risk}
	for _, b := range p.Blocks {
		if fields := w.fieldsAtRisk(b); len(fields) > 0 {
			if w.blocks == nil {
				w.blocks = make([][]watched, len(p.Blocks))
			}
			w.blocks[b.ID] = fields
		}
	}
	return w
}

func (w *Watch) fieldsAtRisk(b *plan.Block) (fields []watched) {
	for i := range b.Values {
		if codec := b.Values[i].Codec; w.risk.Field != nil && w.risk.Field(codec) {
			mask := highBits(codec.Fast, w.risk.KeepsWhole && codec.Scale == 0)
			fields = append(fields, watched{Token: &b.Values[i], highBits: mask})
		}
	}
	return fields
}

// Record tallies the values of a record that has been written.
func (w *Watch) Record(r *plan.Record, number int64) {
	if w.blocks == nil {
		return
	}
	spans := r.Spans()
	for i := range spans {
		span := &spans[i]
		fields := w.blocks[span.Block.ID]
		if !span.Placed() {
			w.unplaced(r, span, number)
			continue
		}
		for pass := 0; pass < span.Count && len(fields) > 0; pass++ {
			w.values(fields, r.Data(), span.Base+pass*span.Block.Stride, number)
		}
	}
}

// unplaced tallies the values of a span that is not in the record's bytes, such as carried ones.
func (w *Watch) unplaced(r *plan.Record, span *plan.Span, number int64) {
	if w.blocks == nil {
		return
	}
	for _, f := range w.blocks[span.Block.ID] {
		if stored, ok := r.Peek(span.Cell(f.Token, 0)); ok && w.isAtRisk(f.Codec, stored) {
			w.Add(Tally{Count: 1, FirstRecord: number, FirstField: f.Node})
		}
	}
}

// values tallies some fields, whose offsets count from base.
func (w *Watch) values(fields []watched, data []byte, base int, number int64) {
	for _, f := range fields {
		start := base + f.Offset
		end := start + f.Codec.Size
		if end > len(data) || f.highBits != 0 && leadingBits(&f.Codec.Fast, data[start:])&f.highBits == 0 {
			continue
		}
		if w.isAtRisk(f.Codec, data[start:end]) {
			w.Add(Tally{Count: 1, FirstRecord: number, FirstField: f.Node})
		}
	}
}

func (w *Watch) isAtRisk(codec *field.Codec, stored []byte) bool {
	text, err := codec.Append(w.scratch[:0], stored)
	if err != nil || len(text) == 0 {
		return false
	}
	w.scratch = text
	return w.risk.Value(codec, text)
}
