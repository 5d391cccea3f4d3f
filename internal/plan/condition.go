package plan

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/field"
)

// A condition tests one field's bytes.
type condition struct {
	ref     *reference
	negated bool
	keys    []string // values in the form that Plan.key gives
	exact   []string // bytes
	ranges  []valueRange
}

// A filter is one --where: a condition for each view that has the field.
type filter []*condition

// A valueRange holds numbers by value, and text in the order of its bytes, as COBOL compares.
type valueRange struct{ low, high *bound }

type bound struct {
	text     []byte
	number   decimal.Decimal
	excluded bool
}

func (p *Plan) newCondition(ref *reference, c clause, level88 []copybook.Range) (*condition, error) {
	test := &condition{ref: ref, negated: c.operator == "!="}
	for _, values := range level88 {
		if values.To == nil {
			if err := p.addValue(test, values.From, true); err != nil {
				return nil, err
			}
			continue
		}
		low, lowErr := p.newBound(ref, values.From, true)
		high, highErr := p.newBound(ref, *values.To, true)
		if err := errors.Join(lowErr, highErr); err != nil {
			return nil, err
		}
		test.ranges = append(test.ranges, valueRange{low, high})
	}
	for _, literal := range c.literals {
		if c.operator == "=" || c.operator == "!=" {
			if err := p.addValue(test, literal, false); err != nil {
				return nil, err
			}
			continue
		}
		limit, err := p.newBound(ref, literal, false)
		if err != nil {
			return nil, err
		}
		limit.excluded = len(c.operator) == 1
		if c.operator[0] == '<' {
			test.ranges = append(test.ranges, valueRange{high: limit})
		} else {
			test.ranges = append(test.ranges, valueRange{low: limit})
		}
	}
	return test, nil
}

// encodeLiteral returns a field's bytes for a literal of the copybook or of the command line.
func encodeLiteral(ref *reference, literal copybook.Literal, fromSource bool) ([]byte, error) {
	raw := make([]byte, ref.codec.Size)
	var err error
	switch {
	case fromSource:
		err = ref.codec.EncodeLiteral(raw, literal)
	case literal.Kind != copybook.BytesLiteral:
		err = ref.codec.Encode(raw, []byte(literal.Text))
	case len(literal.Text) == len(raw):
		copy(raw, literal.Text)
	default:
		return nil, fmt.Errorf("x'%X' is not the %d bytes of %s", literal.Text, len(raw), ref.part.item.Name)
	}
	if err != nil {
		return nil, fmt.Errorf("%s cannot hold %q: %w", ref.part.item.Name, literal.Text, err)
	}
	return raw, nil
}

func (p *Plan) addValue(test *condition, literal copybook.Literal, fromSource bool) error {
	if literal.Text == "" && !fromSource && test.ref.codec.Type != field.Text {
		test.keys = append(test.keys, "") // FIELD= asks for null
		return nil
	}
	raw, err := encodeLiteral(test.ref, literal, fromSource)
	if err != nil {
		return err
	}
	key, err := p.key(test.ref.codec, raw, new([]byte))
	if literal.Kind == copybook.BytesLiteral || literal.All && literal.Kind != copybook.NumberLiteral || err != nil {
		test.exact = append(test.exact, string(raw))
	} else {
		test.keys = append(test.keys, string(key))
	}
	return nil
}

func isNumber(codec *field.Codec) bool {
	return codec.Type == field.Decimal || codec.Type == field.Float || codec.Type == field.Number
}

func (p *Plan) newBound(ref *reference, literal copybook.Literal, fromSource bool) (*bound, error) {
	if isNumber(ref.codec) {
		number, err := decimal.Parse(literal.Text)
		if err != nil {
			return nil, fmt.Errorf("%s is a number, and %q is not", ref.part.item.Name, literal.Text)
		}
		return &bound{number: number}, nil
	}
	raw, err := encodeLiteral(ref, literal, fromSource)
	if err == nil && ref.codec.Type == field.Date {
		raw, err = ref.codec.Append(nil, raw)
	}
	return &bound{text: raw}, err
}

// key returns a form of a field's value in which equal values have equal bytes, whatever
// their padding or sign nibble. It is empty for null.
func (p *Plan) key(codec *field.Codec, raw []byte, scratch *[]byte) ([]byte, error) {
	if trimmed, ok := codec.TrimmedBytes(raw); ok {
		return trimmed, nil
	}
	key, err := codec.Append((*scratch)[:0], raw)
	*scratch = key
	if errors.Is(err, field.Null) {
		return nil, nil
	}
	return key, err
}

// holds tests a field, given its bytes and, if they are valid, its key.
func (c *condition) holds(raw, key []byte, valid bool) bool {
	for _, want := range c.exact {
		if string(raw) == want {
			return !c.negated
		}
	}
	if !valid {
		return c.negated
	}
	for _, want := range c.keys {
		if string(key) == want {
			return !c.negated
		}
	}
	if len(c.ranges) > 0 && c.inRange(raw, key) {
		return !c.negated
	}
	return c.negated
}

func (c *condition) inRange(raw, key []byte) bool {
	codec := c.ref.codec
	number, err := decimal.Parse(key)
	if isNumber(codec) && err != nil || codec.Type == field.Date && len(key) == 0 {
		return false
	}
	if codec.Type == field.Date {
		raw = key
	}
	// inside reports whether the value is on the given side of a bound.
	inside := func(b *bound, side int) bool {
		if b == nil {
			return true
		}
		order := bytes.Compare(raw, b.text)
		if isNumber(codec) {
			order = number.Cmp(b.number)
		}
		return order == side || order == 0 && !b.excluded
	}
	return slices.ContainsFunc(c.ranges, func(r valueRange) bool { return inside(r.low, +1) && inside(r.high, -1) })
}
