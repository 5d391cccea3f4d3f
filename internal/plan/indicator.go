package plan

import (
	"bytes"

	"github.com/mfrec/mfrec/internal/field"
)

// An indicator such as that of IND=x'FF' holds x'00' beside a value, and programs test for that. If
// it is declared as text it is read as "", which would come back as spaces. This file prevents that.

// maxIndicatorSize tells an indicator from ordinary text that a --null-if tests.
const maxIndicatorSize = 2

// isBinaryIndicator reports whether a term tests short text for a mark, which x'00' does not have.
func (t *term) isBinaryIndicator() bool {
	return len(t.failing) > 0 && t.codec.Type == field.Text && t.codec.Size <= maxIndicatorSize &&
		t.test.ComparesBytes() && isAll(t.failing, 0)
}

func isAll(data []byte, b byte) bool { return bytes.Count(data, []byte{b}) == len(data) }

// blankIndicator returns the offset of a term's bytes, if they are a binary indicator that is all spaces.
func (r *Record) blankIndicator(t *term) (offset int, found bool) {
	if !t.isBinaryIndicator() {
		return 0, false
	}
	offset, reached := r.offsetOf(t)
	end := offset + t.codec.Size
	return offset, reached && end <= len(r.data) && isAll(r.data[offset:end], r.plan.space)
}

// clearIndicators writes x'00' into the free and blank indicators of a field that has a value.
func (w *nullWriter) clearIndicators(of *part) {
	if w.encoder.values.Raw != nil {
		return // it has the indicators as they were
	}
	for _, c := range of.nullIf {
		for t := range c.allTerms {
			offset, found := w.blankIndicator(t)
			if !found || !w.isFree(offset, t.codec.Size) {
				continue
			}
			w.put(offset, t.failing)
			if w.Record.isNull(of) { // x'00' meets another of its conditions
				spaces := [maxIndicatorSize]byte{w.plan.space, w.plan.space}
				w.put(offset, spaces[:t.codec.Size])
			}
		}
	}
}

// An indicatorFinder is a Record whose walk also looks for blank indicators. The fast path of encoding
// cannot tell whether their bytes are free, so it leaves such a row to the general path.
type indicatorFinder struct {
	*Record
	found bool
}

func newIndicatorFinder(p *Plan) *indicatorFinder {
	f := &indicatorFinder{Record: p.NewRecord()}
	f.decider = f
	return f
}

func (f *indicatorFinder) isNull(of *part) bool {
	for _, c := range of.nullIf {
		for t := range c.allTerms {
			if _, found := f.blankIndicator(t); found {
				f.found = true
			}
		}
	}
	return f.Record.isNull(of)
}
