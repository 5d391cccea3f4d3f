package plan

import (
	"cmp"
	"errors"
	"slices"

	"github.com/mfrec/mfrec/internal/cond"
	"github.com/mfrec/mfrec/internal/fault"
)

// This file answers a program that asks whether a record meets a condition.

// WithFilter compiles the plan again, with one condition in place of its --where.
func (p *Plan) WithFilter(condition string) (*Plan, error) {
	opts := p.Options
	opts.Where = []string{condition}
	opts.Relational = false
	variant, err := Compile(p.Layout, opts)
	return variant, cmp.Or(errors.Unwrap(err), err) // without the flag, which the program did not use
}

// Meets reports whether the record passes --where, or else returns the fault that hides the answer.
func (r *Record) Meets() (bool, *fault.Error) {
	verdict := r.Verdict()
	if verdict != cond.Unknown {
		return verdict == cond.True, nil
	}
	r.Validate()
	faults := r.Faults()
	if len(faults) == 0 {
		return false, nil // another view has excused the fault, so the field is not this record's
	}
	described := r.Describe(faults[max(slices.IndexFunc(faults, r.plan.concernsFilter), 0)])
	return false, &described
}

// concernsFilter reports whether a fault is in a record's structure, or in a field that --where tests.
func (p *Plan) concernsFilter(f Fault) bool {
	for _, c := range p.filters {
		for t := range c.allTerms {
			if t.ref != nil && t.ref.part.node == f.Node {
				return true
			}
		}
	}
	return !f.InValue()
}
