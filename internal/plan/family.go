package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/fault"
)

// ErrOrphan is the fault of a child record that does not follow its parent.
var ErrOrphan = errors.New("a child record has no parent")

// A Segment is a record type that --parent names.
type Segment struct {
	Key      string // of the array that holds such records in their parent
	Parent   *Segment
	Children []*Segment

	view     *part
	register int
}

func (p *Plan) bindParent(option string) error {
	childName, parentName, _ := strings.Cut(option, ":")
	if parentName == "" {
		return fmt.Errorf("write it as CHILD:PARENT, with the names of two views")
	}
	child, err := p.segment(childName)
	if err != nil {
		return err
	}
	parent, err := p.segment(parentName)
	if err != nil {
		return err
	}
	if child.Parent != nil {
		return fmt.Errorf("%s already has the parent %s", childName, child.Parent.view.item.Name)
	}
	for up := parent; up != nil; up = up.Parent {
		if up == child {
			return fmt.Errorf("%s would be its own ancestor", childName)
		}
	}
	child.Parent, parent.Children = parent, append(parent.Children, child)
	return nil
}

func (p *Plan) segment(name string) (*Segment, error) {
	parts, err := p.names.find(name)
	if err != nil {
		return nil, err
	}
	parts = slices.DeleteFunc(parts, func(view *part) bool { return !view.named && view.place == anywhere })
	if len(parts) == 0 {
		return nil, fmt.Errorf("%s is not a record type; say which records it describes with --when %[1]s:FIELD=VALUE", name)
	}
	if len(parts) > 1 {
		return nil, ambiguous(name, parts)
	}
	view := parts[0]
	if i := slices.IndexFunc(p.Segments, func(s *Segment) bool { return s.view == view }); i >= 0 {
		return p.Segments[i], nil
	}
	s := &Segment{Key: spell(view.item.Name, p.Options.Names), view: view, register: p.markPresence(view)}
	p.Segments = append(p.Segments, s)
	return s, checkUnsubscripted(view.parent, p.top)
}

// markPresence returns a register that is valid after the walk of a record that has the part.
func (p *Plan) markPresence(of *part) int {
	if len(of.marks) == 0 {
		of.marks = []int{p.newRegister()}
	}
	return of.marks[0]
}

// A ParentLink is a record's place in its family.
type ParentLink struct {
	Segment *Segment // nil for a record of another type
	Parent  int64    // the number of its parent record, or -1
}

// IsOrphan reports whether the record should have a parent but has none.
func (k ParentLink) IsOrphan() bool {
	return k.Parent < 0 && k.Segment != nil && k.Segment.Parent != nil
}

// A ParentTracker follows the records of one file, in order, to find each one's parent.
//
// A child follows its parent with nothing between them but that parent's other descendants.
// Any other record ends the family: it might have been a parent whose type was damaged.
type ParentTracker struct {
	record *Record
	open   []ancestor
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

// Next takes the next record and its number.
func (l *ParentTracker) Next(data []byte, number int64, last bool) ParentLink {
	r := l.record
	r.Load(data, number == 1, last)
	k := ParentLink{Parent: -1}
	for _, s := range r.plan.Segments {
		if r.registers[s.register].valid {
			k.Segment = s
			break
		}
	}
	for len(l.open) > 0 && (k.Segment == nil || l.open[len(l.open)-1].segment != k.Segment.Parent) {
		l.open = l.open[:len(l.open)-1]
	}
	if len(l.open) > 0 {
		k.Parent = l.open[len(l.open)-1].number
	}
	if k.Segment != nil {
		l.open = append(l.open, ancestor{k.Segment, number})
	}
	return k
}

// NoteOrphan adds the fault that the record, of the given type, has no parent.
func (r *Record) NoteOrphan(s *Segment) {
	r.faults = append(r.faults, Fault{Err: ErrOrphan, Slot: -1, about: s.view})
}

func (p *Plan) describeOrphan(problem *fault.Error, f Fault) {
	s := p.Segments[slices.IndexFunc(p.Segments, func(s *Segment) bool { return s.view == f.about })]
	problem.Field = ""
	problem.Cause = fmt.Sprintf("this %s record does not follow a %s record, or the other descendants of one",
		s.view.item.Name, s.Parent.view.item.Name)
	problem.Mend = "give every record type inside a family its own --parent"
}
