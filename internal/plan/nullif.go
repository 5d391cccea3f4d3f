package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/cond"
)

// This file binds --null-if, and reads the fields that it names. nullwrite.go writes them.
//
// Whether such a field is null is a decision of the walk, like a count. The field has a block of its
// own, and that block has a twin whose codec reads any bytes as null. The walker places one or the
// other. So no format knows of these nulls, and the bytes under them are never validated.

// bindNullIf handles NAMES:CONDITION. A group stands for all of its fields, and is their _value.
func (p *Plan) bindNullIf(option string) error {
	list, text, _ := strings.Cut(option, ":")
	if strings.TrimSpace(text) == "" {
		return errors.New("write it as NAMES:CONDITION, such as 'PRICE:PRICE-IND<0' or 'A,B:_value is spaces'")
	}
	for name := range strings.SplitSeq(list, ",") {
		subjects, err := p.findNullSubjects(strings.TrimSpace(name))
		if err != nil {
			return err
		}
		for _, subject := range subjects {
			for leaf := range subject.all {
				if !leaf.isNamedField() {
					continue
				}
				if err := p.addNullRule(leaf, subject, strings.TrimSpace(text)); err != nil {
					return fmt.Errorf("for %s: %w", leaf.item.Name, err)
				}
			}
		}
	}
	return nil
}

// findNullSubjects returns the fields and groups that a name means. A pattern means only fields.
func (p *Plan) findNullSubjects(name string) ([]*part, error) {
	var subjects []*part
	isPattern := strings.Contains(name, "*")
	find := p.index.Find
	if isPattern {
		find = p.index.FindLike
	}
	items, err := find(name)
	if err != nil {
		return nil, err
	}
	for _, item := range items {
		subject := p.parts[item].element()
		if subject.contains((*part).isNamedField) && (subject.kind == Leaf || !isPattern) {
			subjects = append(subjects, subject)
		}
	}
	if len(subjects) == 0 {
		return nil, fmt.Errorf("%s names no field", name)
	}
	return subjects, nil
}

// isNamedField reports whether a part is a field other than FILLER.
func (p *part) isNamedField() bool { return p.kind == Leaf && !p.item.Filler }

// addNullRule makes a leaf null when a condition holds, in which _value is the subject.
func (p *Plan) addNullRule(leaf, subject *part, text string) error {
	c, err := p.bindCondition(text, place{user: leaf, value: subject, lengthUnknown: p.walkFindsLength()})
	if err != nil {
		return err
	}
	for t := range c.allTerms {
		// A bit may share its byte with other fields, so it is not overwritten.
		if t.codec != nil && t.codec.Item.Kind != copybook.Bits {
			t.failing = t.test.Example(false)
			t.passing = t.test.Example(true)
		}
	}
	leaf.nullIf = append(leaf.nullIf, c)
	p.hasNullIf = true
	return nil
}

// locateAround returns a reference to a field that is being walked, or to a group around it.
func (p *Plan) locateAround(target *part) (*reference, error) {
	if p.slides(target) {
		return nil, fmt.Errorf("%s varies in length, so it cannot be tested as a whole", target.path())
	}
	register := 0
	if p.isInTable(target) || p.slidesBetween(nil, target) {
		register = p.markPresence(target)
	}
	return p.newReference(target, register)
}

// connectNulls runs once all conditions are bound. It lets --where see the nulls of --null-if. The
// walk may not have decided those yet when it tests a condition, so there "is null" is refused.
func (p *Plan) connectNulls() error {
	for _, c := range p.filters {
		for i, terms := range c.terms {
			for _, t := range terms {
				if t.readsNullable() && c.Clauses[i].Class != cond.Numeric {
					t.nullCodec = t.codec.AsNull()
				}
			}
		}
	}
	for at := range p.top.all {
		for _, c := range slices.Concat(at.when, at.nullIf, at.counts.conditions()) {
			for i, terms := range c.terms {
				t := terms[0]
				if c.Clauses[i].Class == cond.Null && t.readsNullable() && t.ref.part != at {
					return fmt.Errorf("%s: only --where can see the nulls of --null-if; test %s instead",
						c.Text, describeConditions(t.ref.part.nullIf))
				}
			}
		}
	}
	return nil
}

// readsNullable reports whether a term is about the whole of a field that --null-if names.
func (t *term) readsNullable() bool {
	return t.ref != nil && t.ref.part.nullIf != nil && t.codec == t.ref.codec
}

func describeConditions(alternatives []*condition) string {
	var texts []string
	for _, c := range alternatives {
		texts = append(texts, c.Text)
	}
	return strings.Join(texts, " or ")
}

// A nullableStep places a field that --null-if names.
type nullableStep struct {
	part  *part
	value []step // one block, or one sized string
	null  []step // the same, with the codec that reads null
}

// addNullable adds a leaf that --null-if names. Encoding has no twin, so that a field is in the
// same block whether or not an edit makes it null.
func (f *flattener) addNullable(p *part) {
	s := &nullableStep{part: p, value: f.stepsFrom(p, f.addField)}
	f.blocks[len(f.blocks)-1].nullable = true
	s.null = s.value
	if f.direction == decoding {
		s.null = f.stepsFrom(p, f.addField)
		twin := f.blocks[len(f.blocks)-1]
		null := p.codec.AsNull()
		twin.Tokens[0].Codec = null
		twin.Values[0].Codec = null
	}
	f.addDecision(step{nullable: s})
}

// isNullable reports whether the output has a field that --null-if names.
func (p *part) isNullable() bool { return p.nullIf != nil && p.node != nil }

func (w *walker) walkNullable(s *nullableStep) {
	if !w.decider.isNull(s.part) {
		w.walk(s.value)
		return
	}
	w.nulled = append(w.nulled, w.at.slot+s.part.slot)
	w.walk(s.null)
}

// isNulled reports whether --null-if made the field at a slot null in the last walk.
func (w *walker) isNulled(slot int) bool {
	_, found := slices.BinarySearch(w.nulled, slot)
	return found
}

func (r *Record) isNull(of *part) bool {
	for _, c := range of.nullIf {
		if r.holds(c) {
			return true
		}
	}
	return false
}

// NullIf returns the conditions under which an item is null, or "" if --null-if does not name it.
func (p *Plan) NullIf(item *copybook.Item) string {
	return describeConditions(p.parts[item].element().nullIf)
}
