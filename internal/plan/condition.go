package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/cond"
	"github.com/mfrec/mfrec/internal/field"
)

// This file binds a condition to the layout. Every flag that takes one calls bindCondition with the
// place where it is tested, and then Record.holds or Encoder.holds (holds.go) for each record.

// A place says when a condition is tested, which decides what its names mean and how their fields
// are found. The zero value is after the walk, where any field outside a table can be tested.
type place struct {
	// user is the view, table or field that the walker has reached. A name means the nearest field,
	// in the same element of any table. With the plan's top, it is before the walk.
	user *part
	// value is the field that _value stands for, or nil.
	value *part
	// lengthUnknown is set where the condition helps to find the record's length.
	lengthUnknown bool
}

// A condition is a parsed condition with the tests of its clauses.
type condition struct {
	*cond.Condition
	// terms has an entry for each clause. That is one term, except after the walk: there a field
	// may have namesakes in other views, and whichever of them a record has is tested.
	terms [][]*term
}

// A term is a test, and the way to find the bytes that it is about.
type term struct {
	name  string       // for messages
	ref   *reference   // the field, or nil for _data and _length
	skip  int          // the bytes of the field, or of the record, before those that are tested
	codec *field.Codec // of the tested bytes, or nil for _length
	test  *cond.Test
	// fewValues is set if the bytes are likely to be a type code. See Read.
	fewValues bool
	// onlyValue is the text that the field must have for the whole condition to hold, or nil.
	onlyValue []byte
	// passing and failing are bytes with each outcome, or nil. Encoding writes them for a --null-if.
	passing, failing []byte
	// nullCodec reads the field for a --where, in the records where --null-if makes it null.
	nullCodec *field.Codec
}

// A target is a field that a clause may be about.
type target struct {
	part   *part
	values []copybook.Range // of its 88 level, if the clause names one
}

// bindCondition parses a condition, and locates its fields as seen from a place.
func (p *Plan) bindCondition(text string, at place) (*condition, error) {
	parsed, err := cond.Parse(text, p.index.Resembles)
	if err != nil {
		return nil, err
	}
	c := &condition{Condition: parsed}
	for i, clause := range parsed.Clauses {
		terms, err := p.bindClause(clause, at)
		if err != nil {
			return nil, parsed.ErrorIn(clause, err)
		}
		namesCodes := clause.Operator == cond.Equal || clause.Operator == cond.NotEqual || clause.Operator == cond.Level88
		picksType := at.user != nil && parsed.IsOneClause() && namesCodes && clause.Slice.Size == 0
		for _, t := range terms {
			t.fewValues = t.codec != nil && (t.codec.Size == 1 || picksType && t.ref != nil)
			if parsed.Requires(i) {
				t.onlyValue = onlyValueOf(t)
			}
		}
		c.terms = append(c.terms, terms)
	}
	return c, nil
}

func (p *Plan) bindClause(clause cond.Clause, at place) ([]*term, error) {
	switch {
	case p.isBuiltIn(clause.Name, cond.RecordLength):
		if at.lengthUnknown {
			return nil, errors.New("_length cannot be tested here, since the record's length depends on the outcome")
		}
		test, err := cond.CompileLength(clause, p.Unit())
		return []*term{{name: cond.RecordLength, test: test}}, err
	case p.isBuiltIn(clause.Name, cond.RecordData):
		t, err := p.bindData(clause)
		return []*term{t}, err
	}
	targets, err := p.findTargets(clause, at)
	if err != nil {
		return nil, err
	}
	var terms []*term
	for _, target := range targets {
		t, err := p.bindTarget(clause, target, at)
		if err != nil {
			return nil, err
		}
		terms = append(terms, t)
	}
	return terms, nil
}

// isBuiltIn reports whether a name is the given one of the language's own. An item that is spelled
// just so, as it may be in PL/I, comes first.
func (p *Plan) isBuiltIn(name, builtIn string) bool {
	return strings.EqualFold(name, builtIn) && !p.top.contains(func(in *part) bool {
		return in.item != nil && strings.EqualFold(in.item.Name, builtIn)
	})
}

// bindData returns the term for a clause about _data.
func (p *Plan) bindData(clause cond.Clause) (*term, error) {
	if clause.Slice.Size == 0 {
		return nil, errors.New("say which bytes, as in _data(5:2)=FL")
	}
	longest := p.Options.RecordLength
	switch longest {
	case LayoutLength:
		longest = p.top.end
	case 0:
		longest = copybook.MaxRecordLength
	}
	t := &term{name: cond.RecordData}
	err := p.narrow(t, clause.Slice, longest)
	if err != nil {
		return nil, err
	}
	t.test, err = cond.Compile(t.codec, clause)
	return t, err
}

// findTargets returns the one or more fields that a clause is about.
func (p *Plan) findTargets(clause cond.Clause, at place) ([]target, error) {
	if p.isBuiltIn(clause.Name, cond.OwnValue) && clause.Operator != cond.Level88 {
		if at.value == nil {
			return nil, errors.New("_value stands for no field here; name the field")
		}
		return []target{{part: at.value}}, nil
	}
	targets, err := p.targetsNamed(clause)
	if err != nil {
		return nil, err
	}
	if at.user != nil {
		nearest, err := nearestTarget(clause.Name, targets, at.user)
		return []target{nearest}, err
	}
	var earlier []*part
	for _, t := range targets {
		if slices.ContainsFunc(earlier, func(other *part) bool { return !inRivalViews(other, t.part) }) {
			return nil, ambiguous(clause.Name, append(earlier, t.part))
		}
		earlier = append(earlier, t.part)
	}
	return targets, nil
}

// targetsNamed returns every field that a clause's name may mean.
func (p *Plan) targetsNamed(clause cond.Clause) ([]target, error) {
	var targets []target
	if clause.Operator != cond.Level88 {
		parts, err := p.findParts(clause.Name)
		for _, found := range parts {
			targets = append(targets, target{part: found.element()})
		}
		return targets, err
	}
	for _, level := range p.index.FindLevel88(clause.Name) {
		targets = append(targets, target{part: p.parts[level.Item].element(), values: level.Values})
	}
	if len(targets) == 0 {
		return nil, fmt.Errorf("the copybook has no 88 level %s; to test a field, write FIELD=VALUE, "+
			`in quotes if the value has "and" or "or" in it`, clause.Name)
	}
	return targets, nil
}

// bindTarget returns the term for a clause about a field.
func (p *Plan) bindTarget(clause cond.Clause, to target, at place) (*term, error) {
	ref, err := p.locateFrom(to.part, at)
	if err != nil {
		return nil, err
	}
	t := &term{name: to.part.item.Name, ref: ref, codec: ref.codec}
	switch {
	case clause.Slice.Size > 0:
		err = p.narrow(t, clause.Slice, ref.codec.Size)
	case clause.Class == cond.Numeric && ref.codec.Type == field.Date:
		t.codec, err = field.New(to.part.item, "", p.Options.Field) // digits need not be a date
	}
	if err != nil {
		return nil, err
	}
	if clause.Operator == cond.Level88 {
		t.test, err = cond.CompileLevel88(t.codec, to.values)
	} else {
		t.test, err = cond.Compile(t.codec, clause)
	}
	return t, err
}

func (p *Plan) locateFrom(target *part, at place) (*reference, error) {
	switch {
	case at.user == nil:
		return p.locateIfPresent(target)
	case at.value != nil && at.user.within(target):
		return p.locateAround(target)
	case at.user != p.top:
		return p.locate(target, at.user)
	case p.isInTable(target) || p.slidesBetween(nil, target):
		return nil, fmt.Errorf("%s is in a table or follows one of varying size, so it has no fixed place", target.path())
	}
	return p.newReference(target, 0)
}

// narrow makes a term about some of its size bytes, which it reads as text.
func (p *Plan) narrow(t *term, slice cond.Slice, size int) (err error) {
	name := fmt.Sprintf("%s(%d:%d)", t.name, slice.Offset+1, slice.Size)
	opts := p.Options.Field
	unit := p.Unit()
	if end := slice.Offset + slice.Size; end > size/unit {
		return fmt.Errorf("%s ends at %s %d, but %s has no more than %d", name, opts.Charset.UnitName(), end, t.name, size/unit)
	}
	if t.codec != nil && t.codec.Type == field.Text {
		opts.Charset = t.codec.Charset()
	}
	t.name = name
	t.skip = slice.Offset * unit
	t.codec, err = field.New(&copybook.Item{Name: name, Kind: copybook.Group, Length: slice.Size * unit}, "", opts)
	return err
}

// allTerms yields the terms in the order of the text.
func (c *condition) allTerms(yield func(*term) bool) {
	for _, terms := range c.terms {
		for _, t := range terms {
			if !yield(t) {
				return
			}
		}
	}
}

// String returns the text, and where the fields that it tests lie.
func (c *condition) String() string {
	var fields []string
	for t := range c.allTerms {
		if t.ref != nil {
			fields = append(fields, t.ref.String())
		}
	}
	if len(fields) == 0 {
		return c.Text
	}
	return fmt.Sprintf("%s (%s)", c.Text, strings.Join(fields, ", "))
}
