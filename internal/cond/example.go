package cond

import (
	"bytes"
	"slices"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/field"
)

// Example returns bytes of the field for which the test has the given outcome, or nil if it finds
// none. It tries the values that the test names, those at the ends of its ranges, and the usual
// contents of an indicator.
func (t *Test) Example(holds bool) []byte {
	var scratch Value
	for _, raw := range slices.Concat(t.samples, t.nearBounds(), t.usualContents()) {
		if outcome, _ := t.Run(&scratch, raw); outcome == holds {
			return raw
		}
	}
	return nil
}

// nearBounds returns the ends of the ranges, and for numbers their neighbours.
func (t *Test) nearBounds() (candidates [][]byte) {
	for _, r := range t.ranges {
		for _, b := range []*bound{r.low, r.high} {
			switch {
			case b == nil:
			case isNumber(t.codec):
				candidates = append(candidates, t.numbersAround(b.number)...)
			case t.codec.Type == field.Date:
				candidates = t.appendEncoded(candidates, b.text)
			default:
				candidates = append(candidates, b.text)
			}
		}
	}
	return candidates
}

// usualContents returns 0, -1 and 1 for a number, and then the three fills.
func (t *Test) usualContents() (candidates [][]byte) {
	if isNumber(t.codec) {
		candidates = t.numbersAround(decimal.New(0, 0))
	}
	fills := []string{t.codec.Charset().Blank(), "\x00", "\xFF"}
	if t.ComparesBytes() {
		fills[0], fills[1] = fills[1], fills[0] // the opposite of a flag such as x'FF' is x'00'
	}
	for _, unit := range fills {
		candidates = append(candidates, bytes.Repeat([]byte(unit), t.codec.Size)[:t.codec.Size])
	}
	return candidates
}

// numbersAround returns those of n, n-1 and n+1 that the field can hold.
func (t *Test) numbersAround(n decimal.Decimal) (candidates [][]byte) {
	for _, step := range []int64{0, -1, 1} {
		if near, err := n.Add(decimal.New(step, 0)); err == nil {
			candidates = t.appendEncoded(candidates, near.Append(nil))
		}
	}
	return candidates
}

func (t *Test) appendEncoded(candidates [][]byte, text []byte) [][]byte {
	raw := make([]byte, t.codec.Size)
	if t.codec.Encode(raw, text) != nil {
		return candidates
	}
	return append(candidates, raw)
}
