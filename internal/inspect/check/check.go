// Package check sums up a file without converting it: records by type, faults by field and
// cause, and each field's counts, range and exact sum. It then tests expectations against that.
//
// A [Checker] is the sink of a decoding run. Workers sum up a batch each, and the batches are
// merged in order, so that the result does not depend on how many workers there are.
//
//	batch.go                         one worker's batch: queues records, and finds their faults
//	program.go, fast.go, window.go   the fast paths, which sum up a field over many records
//	field.go, sum.go                 one field's figures, and the general path to them
//	fault.go                         faults, grouped by place and cause
//	expect.go, outcome.go            reading expectations, and testing them
package check

import (
	"math"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/walkcache"
)

// Records counts records, and has their least and greatest length.
type Records struct {
	Count             int64
	Shortest, Longest int
}

// noRecords is the count of no records, whose Shortest gives way to any length.
var noRecords = Records{Shortest: math.MaxInt}

func (r *Records) merge(s Records) {
	r.Count += s.Count
	r.Shortest = min(r.Shortest, s.Shortest)
	r.Longest = max(r.Longest, s.Longest)
}

// Totals sum up some records.
type Totals struct {
	Records Records
	Views   []Records // one for each of Inspection.Views
	Fields  []Field   // one for each leaf, in order
}

func (t *Totals) reset() {
	t.Records = noRecords
	for i := range t.Views {
		t.Views[i] = noRecords
	}
	for i := range t.Fields {
		t.Fields[i].reset()
	}
}

func (t *Totals) merge(u *Totals) {
	t.Records.merge(u.Records)
	for i := range t.Views {
		t.Views[i].merge(u.Views[i])
	}
	for i := range t.Fields {
		t.Fields[i].merge(&u.Fields[i])
	}
}

// A Checker is the [stream.Sink] of one check, of any number of files.
type Checker struct {
	Inspection *plan.Inspection
	All        Totals // of the files that have ended

	file         Totals // of the file being read
	faults       faultLog
	expectations []expectation
	fields       []int     // by node ID, the index in Totals.Fields
	programs     []program // by block ID
}

// New returns a Checker that keeps so many examples of each kind of fault.
func New(p *plan.Plan, expect []string, examples int) (*Checker, error) {
	expectations, needed, err := parseExpectations(p, expect)
	if err != nil {
		return nil, err
	}
	inspection, err := p.Inspection(needed...)
	if err != nil {
		return nil, err
	}
	c := &Checker{Inspection: inspection, expectations: expectations}
	c.faults.examples = examples
	c.All = c.newTotals()
	c.file = c.newTotals()
	c.fields = make([]int, len(inspection.Nodes))
	for i := range c.All.Fields {
		c.fields[c.All.Fields[i].Node.ID] = i
	}
	d := newDialect(inspection.Options.Field.Conventions())
	for _, block := range inspection.Blocks {
		c.programs = append(c.programs, d.compile(block, c.fields))
	}
	return c, c.bindExpectations()
}

// newTotals returns the totals of no records.
func (c *Checker) newTotals() Totals {
	t := Totals{Views: make([]Records, len(c.Inspection.Views))}
	for _, n := range c.Inspection.Nodes {
		if n.Kind == plan.Leaf {
			t.Fields = append(t.Fields, Field{Node: n})
		}
	}
	t.reset()
	return t
}

// NewRows implements stream.Sink. The batch must be attached to its records before it is filled.
func (c *Checker) NewRows() stream.Rows {
	return &batch{
		Checker: c,
		Totals:  c.newTotals(),
		record:  c.Inspection.NewRecord(),
		walks:   walkcache.New(c.Inspection.Plan),
		filter:  walkcache.NewFilter(c.Inspection.Plan),
		queues:  make([]queue, len(c.programs)),
	}
}

// Write implements stream.Sink.
func (c *Checker) Write(rows stream.Rows) error {
	b := rows.(*batch)
	c.file.merge(&b.Totals)
	c.faults.merge(&b.found)
	return nil
}

// Close implements stream.Sink.
func (c *Checker) Close() ([]string, error) { return nil, nil }

// EndFile adds the file to All, and returns how many of its records were checked, and what
// became of each expectation.
func (c *Checker) EndFile() (checked int64, outcomes []Outcome) {
	checked = c.file.Records.Count
	outcomes = make([]Outcome, len(c.expectations))
	for i := range c.expectations {
		outcomes[i] = c.expectations[i].test(&c.file)
	}
	c.All.merge(&c.file)
	c.file.reset()
	return checked, outcomes
}

// Faults returns the kinds of fault, in the order in which they were first met.
func (c *Checker) Faults() []*FaultGroup { return c.faults.groups }
