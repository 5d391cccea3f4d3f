package plan

// This file is a copy of package hierarchy under its former names. Delete it once its callers use that package.

// noParent is the ParentLink.Parent of a record that has none.
const noParent = -1

// A ParentLink is a record's place in its family.
type ParentLink struct {
	Segment *Segment // nil for a record of a type that --parent does not name
	Parent  int64    // the number of its parent record, or noParent
}

// IsOrphan reports whether the record should have a parent but has none.
func (l ParentLink) IsOrphan() bool {
	return l.Parent == noParent && l.Segment != nil && l.Segment.Parent != nil
}

// A ParentTracker follows the records of one file, in order, to find each one's parent.
type ParentTracker struct {
	record    *Record
	ancestors []ancestor // the last record and its ancestors, outermost first
}

type ancestor struct {
	segment *Segment
	number  int64
}

// NewParentTracker returns a ParentTracker for the start of a file, or nil if the plan has no segments.
func (p *Plan) NewParentTracker() *ParentTracker {
	if len(p.Segments) == 0 {
		return nil
	}
	return &ParentTracker{record: p.NewRecord()}
}

// Next takes the next record and its number, counted from 1, and returns its link.
func (t *ParentTracker) Next(data []byte, number int64, last bool) ParentLink {
	t.record.Load(data, number == 1, last)
	link := ParentLink{Segment: t.record.Segment(), Parent: noParent}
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
