package textin

import (
	"slices"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
)

// A DoubleWatch keeps from a fast path the rows that may have a number that [OutgrewDouble]. The
// kernels take fewer decimals than a field has, and would pass such a number with no warning. It
// has one wide field for each number of decimals, and so is empty for most layouts.
type DoubleWatch []*field.Codec

// NewDoubleWatch returns the watch for the rows of a plan.
func NewDoubleWatch(p *plan.Plan) (watch DoubleWatch) {
	const doubleDigits = 15
	for _, n := range p.Nodes {
		if n.Kind != plan.Leaf || n.Codec.Type != field.Decimal || n.Codec.Digits <= doubleDigits || n.Codec.Scale < 2 {
			continue
		}
		if !slices.ContainsFunc(watch, func(c *field.Codec) bool { return c.Scale == n.Codec.Scale }) {
			watch = append(watch, n.Codec)
		}
	}
	return watch
}

// Suspects reports whether a row has a number that one of the wide fields would warn of.
func (w DoubleWatch) Suspects(row []byte) bool { return len(w) > 0 && w.scan(row) }

// scan looks at a word at a time, since so long a number covers a whole one wherever it lies.
func (w DoubleWatch) scan(row []byte) bool {
	for i := 0; i+WordSize <= len(row); i += WordSize {
		if !isAllNumber(Load(row, i)) {
			continue
		}
		start, end := i, i+WordSize
		for start > 0 && isNumberByte(row[start-1]) {
			start--
		}
		for end < len(row) && isNumberByte(row[end]) {
			end++
		}
		for _, codec := range w {
			if OutgrewDouble(codec, row[start:end]) {
				return true
			}
		}
		i = end - WordSize
	}
	return false
}

func isNumberByte(b byte) bool { return IsDigit(b) || b == '.' }

// isAllNumber reports whether every byte is from the point to the nine. Each sum sets the high bit
// of the bytes that reach a bound.
func isAllNumber(w Word) bool {
	const high = 0x80
	fromPoint := w + lowBits*(high-'.')
	pastNine := w + lowBits*(high-'9'-1)
	return fromPoint&^pastNine&^w&(lowBits*high) == lowBits*high
}
