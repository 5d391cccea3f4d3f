package plan

import (
	"errors"
	"slices"

	"github.com/mfrec/mfrec/internal/field"
)

// This file decides which of the things that were noted in a record count as faults.
//
// Where nothing says which view applies, all are read, and the wrong ones often hold invalid
// values:
//
//	05 NAME   PIC X(4).
//	05 AMOUNT REDEFINES NAME PIC 9(6).
//
// The rule is that a view which is wholly valid excuses the faults of the other views, in the
// fields that start within its own bytes. So for "ANNA  ", NAME excuses AMOUNT. A field that starts
// past the end of every valid view is not excused, since nothing else explains its bytes, unless
// the record simply ends before it. A view that a condition or a position picked is never excused.
//
// Views nest, so the faults are judged from the inside out: a view is valid if all of its faults
// were excused within it. Each element of a table is judged by itself. With the faults sorted by
// slot, those of any one element or view are a run, and the tree is entered only where a run is.

// Faults in a record's structure. Any other Fault.Err comes from a field's codec.
var (
	ErrShort  = errors.New("the record is too short")
	ErrCount  = errors.New("a count is out of range")
	ErrNoView = errors.New("no view applies")
)

// noSlot is the slot of a fault that lies in no view, so that none can excuse it.
const noSlot = -1

// A Fault is something wrong with a record. Record.Describe puts it into words.
type Fault struct {
	Err          error
	Node         *Node // the field or table at fault, if the output has one
	Slot         int
	Offset, Size int // of the bytes at fault, within the record

	codec        *field.Codec // of those bytes
	about        *part        // the table, view or hidden field, where Node does not tell all
	layoutOffset int          // where the layout puts the first instance of the faulty part
	excused      bool
}

// A Site is the part of the layout that a fault is about, whatever its subscripts. It can be the
// key of a map.
type Site struct {
	node  *Node
	about *part
}

// Site returns where in the layout the fault lies.
func (f *Fault) Site() Site { return Site{node: f.Node, about: f.about} }

// InValue reports whether the fault is that of Node's codec, and not of the record's structure.
func (f *Fault) InValue() bool {
	return f.Node != nil && f.about == nil && f.Err != ErrShort //nolint:errorlint // never wrapped
}

// Faults returns what is wrong with the record, once its values have been read or validated.
func (r *Record) Faults() []Fault {
	if len(r.faults) > 0 || len(r.data) < r.need {
		r.judge()
	}
	return r.faults
}

// isTooShort reports whether the record lacks bytes that it must have.
func (r *Record) isTooShort() bool { return len(r.data) < r.need && !r.cutAllowed }

// judge leaves in r.faults only those that count, in the order of their slots.
func (r *Record) judge() {
	if r.judged {
		return
	}
	r.judged = true
	slices.SortStableFunc(r.faults, func(a, b Fault) int { return a.Slot - b.Slot })
	judgePart(r.plan.top, 0, r.faults)

	r.excuses = r.excuses[:0]
	kept := r.faults[:0]
	keptShort := false
	for _, fault := range r.faults {
		switch {
		case fault.excused:
			if fault.Node != nil && fault.about == nil {
				r.excuses = append(r.excuses, excuse{node: fault.Node, missing: !fault.InValue()})
			}
			continue
		case errors.Is(fault.Err, ErrShort):
			// A short record is one fault, however many fields it lacks.
			if keptShort {
				continue
			}
			keptShort = true
		case errors.Is(fault.Err, ErrCount):
			// So is a bad counter, although it may be invalid as a field and count several tables.
			if slices.ContainsFunc(kept, func(f Fault) bool { return f.Offset == fault.Offset }) {
				continue
			}
		}
		kept = append(kept, fault)
	}
	r.faults = kept

	// If only FILLER or unselected fields are missing, no value has noted that the record is short.
	if r.isTooShort() && !keptShort {
		r.faults = append(r.faults, Fault{Err: ErrShort, Offset: len(r.data)})
	}
}

// judgePart excuses what it can of the faults, which are sorted and lie in the instance of p that
// is shift slots past the first. It reports whether that instance is valid.
func judgePart(p *part, shift int, faults []Fault) (valid bool) {
	valid = true
	for len(faults) > 0 {
		// Take the run of faults that share an element or a set with the first.
		slot := faults[0].Slot - shift
		var run []Fault
		var runValid bool
		if p.kind == Table && slot >= p.body.slot && p.body.slots > 0 {
			index := (slot - p.body.slot) / p.body.slots
			elementShift := shift + index*p.body.slots
			run = faultsBelow(faults, elementShift+p.body.endSlot())
			runValid = judgePart(p.body, elementShift, run)
		} else if set := p.setAt(slot); set != nil {
			run = faultsBelow(faults, shift+set.endSlot())
			runValid = judgeSet(set, shift, run)
		} else {
			run = faults[:1] // a fault in p itself
		}
		valid = valid && runValid
		faults = faults[len(run):]
	}
	return valid
}

// judgeSet is judgePart for a set of views.
func judgeSet(set *viewSet, shift int, faults []Fault) (valid bool) {
	// Judge each view by itself, and find the end of the longest valid one that applies by default.
	anyValid := false
	validEnd := 0
	rest := faults
	for _, view := range set.views {
		run := faultsBelow(rest, shift+view.endSlot())
		viewValid := judgePart(view, shift, run)
		if viewValid && view.isFallback() {
			anyValid = true
			validEnd = max(validEnd, view.end)
		}
		rest = rest[len(run):]
	}

	// Let that one excuse the others.
	valid = true
	rest = faults
	for _, view := range set.views {
		run := faultsBelow(rest, shift+view.endSlot())
		excusable := anyValid && view.isFallback()
		for i := range run {
			fault := &run[i]
			if excusable && (fault.layoutOffset < validEnd || errors.Is(fault.Err, ErrShort)) {
				fault.excused = true
			}
			valid = valid && fault.excused
		}
		rest = rest[len(run):]
	}
	return valid
}

// setAt returns the set of a group's children that holds a slot, or nil.
func (p *part) setAt(slot int) *viewSet {
	// Find the first set that ends after the slot.
	i, _ := slices.BinarySearchFunc(p.sets, slot+1, func(set *viewSet, end int) int { return set.endSlot() - end })
	if i == len(p.sets) || slot < p.sets[i].views[0].slot {
		return nil
	}
	return p.sets[i]
}

// faultsBelow returns the first of the sorted faults, up to the given slot.
func faultsBelow(faults []Fault, slot int) []Fault {
	n := 0
	for n < len(faults) && faults[n].Slot < slot {
		n++
	}
	return faults[:n]
}
