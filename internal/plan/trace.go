package plan

import (
	"math"

	"github.com/mfrec/mfrec/internal/cond"
)

// A Read is some bytes of a record that a decision was taken from.
//
// For a count or a type code, what matters is the bytes themselves. But a condition may test a field
// that differs in every record, such as an amount. Then the Read IsTest, and what matters is only
// its Outcome. A test of the record's length has no bytes.
type Read struct {
	Offset, Size int
	term         *term
}

// Outcomes is how many results Read.Outcome has, counting from 0.
const Outcomes = int(passed|invalid) + 1

// IsTest reports whether the decision depends on Outcome alone.
func (r *Read) IsTest() bool { return r.term != nil }

// Outcome runs the test on a record that has the bytes. It uses scratch as its memory.
func (r *Read) Outcome(data []byte, scratch *cond.Value) uint64 {
	if r.term.codec == nil {
		return uint64(outcomeOf(r.term.test.HoldsForLength(len(data)), true))
	}
	return uint64(outcomeOf(r.term.test.Run(scratch, data[r.Offset:r.Offset+r.Size])))
}

func (r *Record) trace(read Read) {
	if r.tracing {
		r.reads = append(r.reads, read)
	}
}

// A Trace tells what a walk depended on. Any record with the same results in Reads has the same spans.
type Trace struct {
	Reads   []Read     // the counters and tested fields, in the order that the walk read them
	Extent  int        // the end of the last field, so the least length that has them all
	End     int        // where extra bytes would start; see Record.ExtraBytes
	Verdict cond.Truth // of --where, if that was traced too
}

// LoadTraced is Load for a record that is neither the first nor the last, and returns the trace of
// its walk, which lasts until the next call. It reports false if the record is short, has a fault
// in its structure, or is not Complete. With filter set, the trace covers --where as well,
// or that alone if the verdict does not depend on the walk.
func (r *Record) LoadTraced(data []byte, filter bool) (Trace, bool) {
	r.reads = r.reads[:0]
	r.tracing = true
	r.Load(data, false, false)
	standsAlone := filter && r.plan.filterStandsAlone()
	if standsAlone {
		r.reads = r.reads[:0]
	}
	verdict := cond.True
	if filter {
		verdict = r.Verdict()
	}
	r.tracing = false

	if r.extent > len(data) || len(r.faults) > 0 || !r.Complete() {
		return Trace{}, false
	}
	for _, read := range r.reads {
		if read.Offset+read.Size > len(data) {
			return Trace{}, false
		}
	}
	if standsAlone {
		return Trace{Reads: r.reads, End: math.MaxInt, Verdict: verdict}, true
	}
	return Trace{Reads: r.reads, Extent: r.extent, End: r.layoutEnd(), Verdict: verdict}, true
}
