package record

import (
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// Nested JSON and tables say whose child a record is, but a file of records shows it only by their
// order. So a child that is written without its parent would pass for a child of the one before.
// This file makes that a fault. Workers note each row's kin, and the step that writes judges them.

// A kin is what is known of one row's place in its family.
type kin struct {
	stream.Descent
	segment *plan.Segment // the type that its record will be read as
	origin  stream.Origin // set if it may be a child
}

// A fate is what became of a row that may have children.
type fate struct {
	segment  *plan.Segment
	written  bool
	rejected bool
}

// families follows the families of a run, in the input and in the output.
type families struct {
	explicit   bool            // as in a stream.Descent, for the current input
	input      []fate          // of the latest row and its ancestors, outermost first
	output     []*plan.Segment // the types of the latest record and its ancestors, as a reader finds them
	parentless int64           // children that were written with no parent at all
}

// noteKin notes the row that was added last.
func (e *streamEncoder) noteKin(b *encodeBatch, row *encodedRow, outcome *rowOutcome) {
	k := kin{Descent: b.family.Descent()}
	if outcome.written || outcome.faulty == nil {
		b.reader.Load(row.data, row.header, row.trailer)
		k.segment = b.reader.Segment()
	}
	if k.Depth > 0 || k.segment != nil && k.segment.Parent != nil {
		k.origin = e.origin(b, "")
	}
	b.kin = append(b.kin, k)
}

// rejectOrphans takes out of a batch the children that would not be read with their own parents.
// The records after them move up in b.framed, which keeps its length.
func (e *streamEncoder) rejectOrphans(b *encodeBatch, left budget) {
	f := &e.families
	var from, to int32
	for i := range b.kin {
		k, outcome := &b.kin[i], &b.outcomes[i]
		record := b.framed[from:outcome.end]
		from = outcome.end
		f.explicit = f.explicit || k.Explicit
		wanted := int64(i) >= left.skip && left.write > 0
		if wanted && outcome.written {
			if bad := f.admit(k, len(e.core.Segments) > 0); bad != nil {
				*outcome = rowOutcome{faulty: newRowReject([]fault.Error{*bad})}
				outcome.faulty.setOrigin(k.origin)
				record = nil
			} else {
				left.write--
			}
		}
		to += int32(copy(b.framed[to:], record))
		outcome.end = to
		if k.Depth != stream.NoDepth {
			f.input = append(f.input[:k.Depth], fate{
				segment:  k.segment,
				written:  wanted && outcome.written,
				rejected: wanted && !outcome.written && outcome.faulty != nil,
			})
		}
	}
}

// admit adds a record to the output's families, or says why it cannot be written. typed says that
// the plan has the record types of --parent.
func (f *families) admit(k *kin, typed bool) *fault.Error {
	isChild := k.segment != nil && k.segment.Parent != nil
	adopter := -1 // the index in f.output of the record that a reader will take for its parent
	if isChild {
		adopter = slices.Index(f.output, k.segment.Parent)
	}
	var parent fate
	if k.Depth > 0 {
		parent = f.input[k.Depth-1]
	}
	switch {
	case k.Depth == 0 && (!isChild || !f.explicit):
	case k.Depth == 0 && adopter >= 0:
		return orphanFault(fmt.Sprintf("this %s is given no parent, so it would be read as a child of the %s before it",
			k.segment.Key, k.segment.Parent.Key), "put it in its parent's array, or in a table give its _parent")
	case k.Segment != nil && k.Segment != k.segment:
		return orphanFault(fmt.Sprintf("it is in the array %s, but is not a record of that type", k.Segment.Key), "")
	case parent.rejected:
		return orphanFault("its parent was rejected", "")
	case parent.written && typed && (!isChild || k.segment.Parent != parent.segment):
		return orphanFault("under --parent, a record of its type cannot be a child of the one that it is given to", "")
	case parent.written && typed && adopter < 0:
		return orphanFault("a record that was written without its own parent stands between this one and its parent", "")
	case parent.written:
	case adopter >= 0 || !typed:
		return orphanFault("its parent was left out by --where or --skip, so it could be read as the child of another",
			"leave out its whole family, or keep the parent")
	default:
		f.parentless++
	}
	f.output = append(f.output[:adopter+1], k.segment)
	return nil
}

func orphanFault(cause, mend string) *fault.Error {
	return &fault.Error{Err: plan.ErrOrphan, Cause: cause, Mend: mend, Fatal: true}
}

// warnings returns what to say at the end of a run.
func (f *families) warnings() []string {
	if f.parentless == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d of the child records were written without a parent, so --parent will find them faulty; "+
		"keep their parents, or read the output without it", f.parentless)}
}
