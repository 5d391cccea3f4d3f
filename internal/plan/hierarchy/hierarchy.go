// Package hierarchy finds each record's parent, in a file whose record types --parent arranges in
// a tree.
//
// Such a file lists a parent and then its descendants, with no key that links them. With ORDER
// under CUSTOMER, and LINE under ORDER:
//
//	1 CUSTOMER
//	2   ORDER   parent 1
//	3     LINE  parent 2
//	4   ORDER   parent 1
//	5 OTHER
//	6   ORDER   an orphan
//
// A child follows its parent with nothing between them but that parent's other descendants. Any
// other record ends the family, because it might have been a parent whose type was damaged.
package hierarchy

import "github.com/mfrec/mfrec/internal/plan"

// NoParent is the Link.Parent of a record that has none.
const NoParent = -1

// A Link is a record's place in its family.
type Link struct {
	Segment *plan.Segment // nil for a record of a type that --parent does not name
	Parent  int64         // the number of its parent record, or NoParent
}

// IsOrphan reports whether the record should have a parent but has none.
func (l Link) IsOrphan() bool {
	return l.Parent == NoParent && l.Segment != nil && l.Segment.Parent != nil
}

// A Tracker follows the records of one file, in order, to find each one's parent.
type Tracker struct {
	record    *plan.Record
	ancestors []ancestor // the last record and its ancestors, outermost first
}

type ancestor struct {
	segment *plan.Segment
	number  int64
}

// NewTracker returns a Tracker for the start of a file, or nil if the plan has no segments.
func NewTracker(p *plan.Plan) *Tracker {
	if len(p.Segments) == 0 {
		return nil
	}
	return &Tracker{record: p.NewRecord()}
}

// Next takes the next record, its number and its place in the file, and returns its link.
func (t *Tracker) Next(data []byte, number int64, first, last bool) Link {
	t.record.Load(data, first, last)
	link := Link{Segment: t.record.Segment(), Parent: NoParent}
	if link.Segment == nil {
		t.ancestors = t.ancestors[:0]
		return link
	}
	// Leave the families that have ended, until the innermost ancestor is of the parent's type.
	for len(t.ancestors) > 0 {
		innermost := len(t.ancestors) - 1
		if t.ancestors[innermost].segment == link.Segment.Parent {
			link.Parent = t.ancestors[innermost].number
			break
		}
		t.ancestors = t.ancestors[:innermost]
	}
	t.ancestors = append(t.ancestors, ancestor{segment: link.Segment, number: number})
	return link
}
