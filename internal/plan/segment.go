package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// This file binds --parent, which arranges record types in a tree. Following the records of a file
// through that tree is the job of package hierarchy.

// ErrOrphan is the fault of a child record that does not follow its parent.
var ErrOrphan = errors.New("a child record has no parent")

// A Segment is a record type that --parent names. The word is that of IMS, where such files
// mostly come from.
type Segment struct {
	Key      string // of the array that holds such records in their parent
	Parent   *Segment
	Children []*Segment

	view     *part
	register int // valid in the records of this type
}

// Nests reports whether JSON puts child records inside their parents. Rows of one type and flat rows
// have keys for that instead.
func (p *Plan) Nests() bool { return len(p.Segments) > 0 && p.Options.Only == "" && !p.Options.Flatten }

// View returns the node of the segment's record type, or nil if the output lacks it.
func (s *Segment) View() *Node { return s.view.node }

// bindParent handles CHILD:PARENT.
func (p *Plan) bindParent(option string) error {
	childName, parentName, _ := strings.Cut(option, ":")
	if parentName == "" {
		return errors.New("write it as CHILD:PARENT, with the names of two views")
	}
	child, err := p.bindSegment(childName)
	if err != nil {
		return err
	}
	parent, err := p.bindSegment(parentName)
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
	child.Parent = parent
	parent.Children = append(parent.Children, child)
	return nil
}

// bindSegment returns the segment for a record type, which it adds to the plan if need be.
func (p *Plan) bindSegment(name string) (*Segment, error) {
	parts, err := p.findParts(name)
	if err != nil {
		return nil, err
	}
	views := slices.DeleteFunc(parts, func(at *part) bool { return !at.hasRule() })
	if len(views) == 0 {
		return nil, fmt.Errorf("%s is not a record type; say which records it describes with --when %[1]s:FIELD=VALUE", name)
	}
	if len(views) > 1 {
		return nil, ambiguous(name, views)
	}
	view := views[0]
	if s := p.segmentOf(view); s != nil {
		return s, nil
	}
	if err := checkUnsubscripted(view.parent, p.top); err != nil {
		return nil, err
	}
	s := &Segment{Key: p.Spell(view.item.Name), view: view, register: p.markPresence(view)}
	p.Segments = append(p.Segments, s)
	return s, nil
}

// segmentOf returns the segment whose record type is the view, or nil.
func (p *Plan) segmentOf(view *part) *Segment {
	for _, s := range p.Segments {
		if s.view == view {
			return s
		}
	}
	return nil
}

// Segment returns the first of the plan's segments whose view the record has, or nil.
func (r *Record) Segment() *Segment {
	for _, s := range r.plan.Segments {
		if r.registers[s.register].valid {
			return s
		}
	}
	return nil
}

// NoteOrphan adds the fault that the record, of the given type, has no parent.
func (r *Record) NoteOrphan(s *Segment) {
	r.faults = append(r.faults, Fault{Err: ErrOrphan, Slot: noSlot, about: s.view})
}
