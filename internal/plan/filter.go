package plan

import (
	"slices"

	"github.com/mfrec/mfrec/internal/cond"
)

// This file applies --where to a loaded record.

// Matches reports whether the record passes every --where. It passes too if the answer hangs on a
// fault in its structure or in a tested field, so that the fault is not filtered away unseen.
func (r *Record) Matches() bool {
	return !r.plan.Filters() || r.Verdict() != cond.False // the first test is inlined
}

// Verdict returns the outcome of --only and every --where together. If it is Unknown, the record
// has a fault once its values have been read.
func (r *Record) Verdict() cond.Truth {
	verdict := cond.True
	if only := r.plan.only; only != nil {
		verdict = r.hasPart(only, only.mark)
		if verdict == cond.False {
			return cond.False
		}
	}
	for _, c := range r.plan.filters {
		r.doubts = r.doubts[:0]
		truth := c.Evaluate(func(clause int) cond.Truth { return r.judgeClause(c, c.terms[clause]) })
		switch truth {
		case cond.False:
			return cond.False
		case cond.Unknown:
			verdict = cond.Unknown
			r.faults = append(r.faults, r.doubts...)
		}
	}
	return verdict
}

// filterStandsAlone reports whether Verdict reads only bytes that lie in the same place, and mean
// the same, whatever counts and views a record has.
func (p *Plan) filterStandsAlone() bool {
	for _, c := range p.filters {
		for t := range c.allTerms {
			if t.register() != 0 || t.nullCodec != nil || t.ref != nil && t.ref.part.isUnpadded() {
				return false
			}
		}
	}
	return p.only == nil
}

// judgeClause returns the outcome of one clause, which holds if any of its terms does.
func (r *Record) judgeClause(c *condition, terms []*term) cond.Truth {
	truth := cond.False
	present := false
	for _, t := range terms {
		outcome := r.try(t)
		if outcome == missing {
			if r.faultHides(t) {
				truth = cond.Unknown
			}
			continue
		}
		present = true
		// A lone != keeps a record whose field is invalid in any case, so nothing hangs on that.
		inDoubt := outcome&invalid != 0 && t.expectsValid() && (!outcome.holds() || !c.IsOneClause())
		switch {
		case inDoubt:
			truth = cond.Unknown
			r.noteDoubt(t)
		case r.doubtsExcusable && outcome&invalid != 0 && !outcome.holds() && t.isExcusable():
			truth = cond.Unknown
			r.doubted = t.ref.part
		case outcome.holds():
			return cond.True
		}
	}
	if present || truth == cond.Unknown {
		return truth
	}
	if terms[0].ref == nil {
		return cond.TruthOf(terms[0].test.HoldsForNothing())
	}
	return cond.TruthOf(terms[0].test.HoldsIfAbsent())
}

// expectsValid reports whether invalid bytes in a term are a fault. They are not if the test is about
// bytes, or if they may just belong to another view.
func (t *term) expectsValid() bool {
	return !t.test.ComparesBytes() && t.ref != nil && t.codec == t.ref.codec && !t.ref.part.inOptionalView()
}

// faultHides reports whether a term's bytes are missing because the record is damaged, and not just
// because it is of another type.
func (r *Record) faultHides(t *term) bool {
	if t.ref != nil && !r.registers[t.ref.register].valid {
		return r.hasStructureFault()
	}
	return r.isTooShort()
}

// noteDoubt keeps the fault of the invalid field that was just tested, in case the outcome hangs on
// it. A field of the output gets its fault when it is read, but nothing will read any other.
func (r *Record) noteDoubt(t *term) {
	tested := t.ref.part
	isNoted := func(f Fault) bool { return f.about == tested && f.codec == t.codec }
	inOutput := tested.node != nil && tested.kind == Leaf
	if inOutput || slices.ContainsFunc(r.doubts, isNoted) || slices.ContainsFunc(r.faults, isNoted) {
		return
	}
	r.doubts = append(r.doubts, Fault{
		Err: r.tested.Err, Slot: tested.slot, Offset: r.tested.offset, Size: t.codec.Size,
		codec: t.codec, about: tested,
	})
}

// hasStructureFault reports whether the walk met a fault that no other view can excuse.
func (r *Record) hasStructureFault() bool {
	for i := range r.faults {
		if about := r.faults[i].about; about != nil && !about.inOptionalView() {
			return true
		}
	}
	return false
}
