package detect

import (
	"bytes"
	"fmt"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
)

// This file weighs the VALUE of FILLER, such as the separators of an export. A plan has no node for
// FILLER, so witness.go does not see it.

// A constant is a FILLER with a VALUE, which lies at the same place in every record.
type constant struct {
	offset int
	value  []byte
}

// findConstants returns the first constants of a layout. Where there are views or variable tables, a
// FILLER may be absent or elsewhere, so such a layout has none.
func findConstants(p *plan.Plan) (found []constant) {
	const maxConstants = 32
	isView := func(item *copybook.Item) bool { return item.Redefines != nil }
	if len(p.Layout.Records) != 1 || p.MinLength() != p.MaxLength || hasItem(p.Layout, isView) {
		return nil
	}
	for item := range p.Layout.Records[0].All() {
		if !item.Filler || item.Value == nil || len(found) == maxConstants || p.Options.Filler {
			continue
		}
		codec, err := field.New(item, "", p.Options.Field)
		if err != nil {
			continue
		}
		if value := initialValue(&plan.Node{Item: item, Codec: codec}); value != nil {
			found = append(found, constant{offset: item.Offset, value: value})
		}
	}
	return found
}

// weighConstants adds to a fit what the constants show in some records. Many programs never store a
// VALUE, so a blank proves nothing. But no program can name a FILLER to put other data in it.
func (s *scorer) weighConstants(f *fit, records [][]byte) {
	const heldBits, brokenBits = 3, 4
	for _, c := range s.constants {
		held, broken := 0, 0
		for _, data := range records {
			raw := data[min(c.offset, len(data)):min(c.offset+len(c.value), len(data))]
			if bytes.Equal(raw, c.value) {
				held++
			} else if s.alphabet.Filled(raw) > 0 {
				broken++
			}
		}
		total := float64(max(len(records), 1))
		f.support += heldBits * float64(held) / total
		f.against += brokenBits * float64(broken) / total
		if broken > 0 {
			words := fmt.Sprintf("the FILLER at offset %d does not hold its VALUE (%s)",
				c.offset/s.plan.Unit(), plural(broken, "time"))
			f.clashes = append(f.clashes, words)
		}
	}
}
