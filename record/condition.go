package record

import (
	"sync"

	"github.com/mfrec/mfrec/internal/plan"
)

// A Condition is a test of whole records, made by [Plan.Condition]. It is safe for concurrent use.
type Condition struct {
	plan    *Plan
	core    *plan.Plan // has the condition as its only filter
	readers sync.Pool  // of *plan.Record
}

// Condition compiles the name of an 88 level, or anything else that Options.Where takes, such as
// "IS-OPEN and BALANCE>100". The error is a *[BindError].
func (p *Plan) Condition(text string) (*Condition, error) {
	core, err := p.core.WithFilter(text)
	if err != nil {
		return nil, &BindError{err}
	}
	c := &Condition{plan: p, core: core}
	c.readers.New = func() any { return core.NewRecord() }
	return c, nil
}

// Holds reports whether a record, with any changes made to it, meets the condition. If the answer
// hangs on an invalid field or on damage to the record, it returns that fault as an *[Error].
func (c *Condition) Holds(r *Record) (bool, error) {
	if r.plan.layout != c.plan.layout || r.plan.framing.Chars != c.plan.framing.Chars {
		return false, bindErrorf("the condition was made for another layout than the record's")
	}
	raw, err := r.data()
	if err != nil {
		return false, err
	}
	reader := c.readers.Get().(*plan.Record)
	defer c.readers.Put(reader)
	first, last := r.core.Place()
	reader.Load(raw, first, last)
	holds, fault := reader.Meets()
	if fault != nil {
		return false, r.describe(fault)
	}
	return holds, nil
}
