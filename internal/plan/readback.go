package plan

import (
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/internal/fault"
)

// This file checks that an encoded record will be read as the views that it was written from.
// A SALE whose type code says REFUND would otherwise come back as a REFUND, with other amounts.

// A pick is one instance of a view, in a set that chooses.
type pick struct {
	view  *part
	shift int // the slots from the first instance to this one
}

// ReadBack reads the record that Draft made last, which the caller may have changed. It returns the
// record's faults, with more if a reader would find another length, count, view or null.
func (e *Encoder) ReadBack(record []byte) []fault.Error {
	if e.plan.lengths != nil && !e.hasFatalFault() {
		e.checkLength(record)
	}
	if len(e.ruled) > 0 && !e.hasFatalFault() {
		e.checkCounts(record)
	}
	if len(e.written) > 0 && !e.hasFatalFault() {
		e.checkViews(record)
	}
	if e.nullWriter != nil && !e.hasFatalFault() {
		e.nullWriter.do(checkingPass, record)
	}
	return e.faults
}

func (e *Encoder) hasFatalFault() bool {
	return slices.ContainsFunc(e.faults, func(f fault.Error) bool { return f.Fatal })
}

// checkViews adds a fault if a reader would not find a view that has values.
func (e *Encoder) checkViews(record []byte) {
	header, trailer := e.Place()
	e.reread.Load(record, header, trailer)
	unmatched := e.reread.picked
	for _, written := range e.written {
		// Both lists are in the order of the walk.
		i := slices.Index(unmatched, written)
		if i < 0 || written.view.position != anywhere && e.reread.Misplaced() {
			e.failOtherView(written)
			break
		}
		unmatched = unmatched[i+1:]
	}
}

func (e *Encoder) failOtherView(written pick) {
	view := written.view
	cause := "its values do not meet its --when, " + view.describeWhen()
	if view.when == nil {
		cause = "the --when flags do not pick it for these values"
	}
	for _, read := range e.reread.picked {
		if read.view != view && read.view.set == view.set && read.shift == written.shift {
			cause += fmt.Sprintf(", so the record would be read as %s", read.view.viewName())
			break
		}
	}
	name := view.viewName()
	if view.node != nil {
		name = view.node.Path(view.slot + written.shift)
	}
	e.fail(ErrContradiction, name, cause, "correct the field that gives the type, or put the values under the right view")
}
