package plan

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
)

// This file has the header and the trailer, the views that a record's place in its file picks.
//
// A file that has lost its last records still has a last record, so place alone proves nothing. A
// --when for such a view is its guard, and a record that fails the guard is a fault. Without one,
// the record is suspicious if it lacks the view's VALUE, or else meets the --when of another view.

// ErrMisplaced is the fault of a first or last record that fails the --when of its view.
var ErrMisplaced = errors.New("the record is not the header or the trailer")

// A constant is a field with a VALUE that tells its view from others, such as a type code.
type constant struct {
	ref  *reference
	text []byte // the value's canonical text
	raw  []byte // and its bytes
}

func (p *Plan) bindHeader(name string) (err error) {
	p.header, err = p.bindPosition(name, firstRecord)
	return err
}

func (p *Plan) bindTrailer(name string) (err error) {
	p.trailer, err = p.bindPosition(name, lastRecord)
	return err
}

// bindPosition makes a view that of a file's first or last record, and returns it.
func (p *Plan) bindPosition(name string, where position) (*part, error) {
	view, err := p.findRecordType(name)
	if err != nil {
		return nil, err
	}
	switch {
	case !view.isView():
		return nil, errors.New("it is the only 01 level, so nothing would describe the other records")
	case p.isInTable(view.parent):
		return nil, errors.New("it is in a table, so it describes an element and not a record")
	case view.position != anywhere:
		return nil, errors.New("one view cannot be both the header and the trailer")
	}
	view.position = where
	view.constant = p.firstConstant(view)
	return view, nil
}

// firstConstant returns the first constant of a view, or nil. Later ones are often just initial
// values, which the program overwrites, and so are spaces and zeros anywhere.
func (p *Plan) firstConstant(view *part) *constant {
	for in := range view.all {
		value := in.item.Value
		if in.kind != Leaf || value == nil || value.All || p.isInTable(in) || p.slidesBetween(nil, in) {
			continue
		}
		if value.Kind != copybook.BytesLiteral && strings.Trim(value.Text, " 0.+-") == "" {
			continue
		}
		codec, err := field.New(in.item, "", p.Options.Field)
		if err != nil {
			continue
		}
		raw := bytes.Repeat([]byte{p.space}, codec.Size)
		if codec.EncodeLiteral(raw, *value) != nil || p.IsPadding(raw) {
			continue
		}
		if text, err := codec.Append(nil, raw); err == nil {
			return &constant{ref: &reference{part: in, codec: codec}, text: text, raw: raw}
		}
	}
	return nil
}

// flag returns the flag that gives a view this position.
func (where position) flag() string {
	if where == firstRecord {
		return "--header"
	}
	return "--trailer"
}

func (where position) String() string {
	if where == firstRecord {
		return "first"
	}
	return "last"
}

// pickByPosition picks the view for the first or the last record, and reports whether there is one.
func (r *Record) pickByPosition(c *choiceStep, roles []role, where position) bool {
	for i := range c.views {
		if view := c.views[i].part; view.position == where {
			roles[i] = primary
			r.checkPosition(view)
			return true
		}
	}
	return false
}

// checkPosition notes any sign that the record is not the view that its place has picked.
func (r *Record) checkPosition(view *part) {
	switch {
	case r.at.lost: // its fields cannot be found
	case view.when != nil:
		if !r.meetsWhen(view) {
			r.faults = append(r.faults, Fault{
				Err: ErrMisplaced, Slot: view.slot, Offset: r.at.base + view.start,
				about: view, layoutOffset: view.start,
			})
		}
	case view.constant != nil:
		if !r.hasConstant(view.constant) {
			r.suspect(lacksConstant, view, view.constant.ref.part)
		}
	default:
		for _, other := range view.set.views {
			if r.meetsWhen(other) {
				r.suspect(looksLikeOther, view, other)
				return
			}
		}
	}
}

func (r *Record) hasConstant(c *constant) bool {
	raw, _, ok := r.bytesAt(c.ref)
	if !ok {
		return false
	}
	text, err := c.ref.codec.Append(nil, raw) // at most twice in a file, so it may allocate
	return err == nil && bytes.Equal(text, c.text)
}

// LacksConstant reports whether the record is a header or a trailer that contradicts its VALUE.
func (r *Record) LacksConstant() bool {
	return slices.ContainsFunc(r.suspicions, func(s suspicion) bool { return s.kind == lacksConstant })
}

// DescribeLackedConstant returns the warning for having written such a header, or else such a trailer.
func (p *Plan) DescribeLackedConstant(header bool) string {
	view := p.trailer
	if header {
		view = p.header
	}
	return fmt.Sprintf("%s was written with a %s that is not the copybook's VALUE %q, so a reader may not know it; "+
		"give that value, or say with --when %s:FIELD=VALUE how to recognise the record",
		view.viewName(), view.constant.ref.part.item.Name, view.constant.text, view.whenName())
}

// suspectStrays notes a record that no condition claims, if it meets the guard or has the type code
// of the header or the trailer. Files that were joined end to end have such records.
func (r *Record) suspectStrays(set *viewSet) {
	for _, view := range [...]*part{r.plan.header, r.plan.trailer} {
		if view != nil && view.set == set && (r.meetsWhen(view) || r.hasTypeCode(view)) {
			r.suspect(strayed, view, nil)
		}
	}
}

// hasTypeCode reports whether the record has the VALUE of a header or a trailer with no guard. Any text
// may happen to match it, so that counts only in bytes that the --when of another view tests.
func (r *Record) hasTypeCode(view *part) bool {
	c := view.constant
	if view.when != nil || c == nil || !view.set.tests(c.ref.part) {
		return false
	}
	raw, _, ok := r.bytesAt(c.ref)
	return ok && bytes.Equal(raw, c.raw)
}

// tests reports whether the condition of some view looks at just the bytes of a field.
func (s *viewSet) tests(leaf *part) bool {
	for _, view := range s.views {
		for _, when := range view.when {
			for _, terms := range when.terms {
				if ref := terms[0].ref; ref != nil && ref.part.start == leaf.start && ref.part.end == leaf.end {
					return true
				}
			}
		}
	}
	return false
}

// Misplaced reports whether the record has the fault ErrMisplaced, which no filter may hide.
func (r *Record) Misplaced() bool {
	for i := range r.faults {
		if errors.Is(r.faults[i].Err, ErrMisplaced) {
			return true
		}
	}
	return false
}

func describeMisplaced(e *fault.Error, view *part) {
	e.Cause = fmt.Sprintf("%s makes it the %s record, but that does not meet its condition, %s",
		view.position.flag(), view.position, view.describeWhen())
	e.Mend = fmt.Sprintf("the file may be incomplete; if it has no such record by design, leave out %s", view.position.flag())
}

// describeWhen returns the conditions of a view as the user wrote them.
func (p *part) describeWhen() string {
	var texts []string
	for _, when := range p.when {
		texts = append(texts, when.Text)
	}
	return strings.Join(texts, " or ")
}
