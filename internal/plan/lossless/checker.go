// Package lossless helps a record to survive decoding and encoding byte for byte.
//
// Lossless output adds the original bytes, as _raw, to each record whose values would not give them
// back. When decoding, a [Checker] finds those records (checker.go). When encoding, plan.Encoder
// patches the edited values into _raw, and [Doubles] keeps a float that merely lost some bits on
// the way from passing for an edit (doubles.go).
package lossless

import (
	"bytes"

	"github.com/mfrec/mfrec/internal/plan"
)

// A Checker finds the records whose values do not determine their bytes, by encoding them again.
// It belongs to one goroutine.
type Checker struct {
	encoder *plan.Encoder // nil if the plan leaves fields out, so that no record can be rebuilt
	values  *plan.Values
	flat    bool
}

// NewChecker returns a Checker for output in a flat or a nested format.
func NewChecker(p *plan.Plan, flat bool) *Checker {
	if p.Options.Selects() {
		return &Checker{}
	}
	return &Checker{encoder: p.NewEncoder(), values: p.NewValues(), flat: flat}
}

// RoundTrips reports whether encoding the record's values gives back its bytes.
func (c *Checker) RoundTrips(r *plan.Record) bool {
	if c.encoder == nil {
		return false
	}
	c.values.Reset()
	r.Fill(c.values, c.flat)
	encoded, faults := c.encoder.Encode(c.values)
	// A null is never safe: its bytes depend on the --null of the run that will encode it.
	return len(faults) == 0 && !c.encoder.WroteNull() && bytes.Equal(encoded, r.Stored())
}
