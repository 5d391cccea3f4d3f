package cond

import (
	"errors"
	"fmt"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/field"
)

// Compile returns the test for a clause that has an operator, given the codec of its field.
// It refuses a value that the field cannot hold, since that test could never match.
func Compile(codec *field.Codec, clause Clause) (*Test, error) {
	t, err := compileClause(codec, clause)
	if err != nil {
		return nil, err
	}
	t.shortcut = t.findShortcut()
	return t, nil
}

func compileClause(codec *field.Codec, clause Clause) (*Test, error) {
	switch clause.Operator {
	case Like:
		return compileLike(codec, clause)
	case Is:
		return compileClass(codec, clause), nil
	}
	c := compiler{
		test:   &Test{codec: codec, negated: clause.Operator == NotEqual},
		origin: commandLine,
	}
	for _, value := range clause.Values {
		var err error
		if clause.Operator.isEquality() {
			err = c.addValue(value)
		} else {
			err = c.addComparison(clause.Operator, value)
		}
		if err != nil {
			return nil, err
		}
	}
	return c.test, nil
}

// CompileLevel88 returns the test for the values of an 88 level, given the codec of its field.
func CompileLevel88(codec *field.Codec, values []copybook.Range) (*Test, error) {
	c := compiler{test: &Test{codec: codec}, origin: valueClause}
	for _, value := range values {
		var err error
		if value.To == nil {
			err = c.addValue(value.From)
		} else {
			err = c.addThrough(value.From, *value.To)
		}
		if err != nil {
			return nil, err
		}
	}
	c.test.shortcut = c.test.findShortcut()
	return c.test, nil
}

// An origin is where a literal was written, which decides how it becomes a field's bytes.
type origin uint8

const (
	commandLine origin = iota // it is spelled as the output would show the value
	valueClause               // it follows COBOL's rules for VALUE
)

// A compiler adds values and ranges to one test.
type compiler struct {
	test   *Test
	origin origin
}

// addValue makes the test match one value.
func (c compiler) addValue(literal copybook.Literal) error {
	t := c.test
	asksForNull := literal.Text == "" && c.origin == commandLine && t.codec.Type != field.Text
	if asksForNull {
		t.keys = append(t.keys, "")
		return nil
	}
	raw, err := c.encode(literal)
	if err != nil {
		return err
	}
	t.samples = append(t.samples, raw)
	var value Value
	value.Read(t.codec, raw)

	// x'..' and figurative constants such as LOW-VALUES name bytes and not a value. Compared
	// by value, LOW-VALUES would equal SPACES, since both are trimmed away.
	isFigurative := literal.All && literal.Kind != copybook.NumberLiteral
	if literal.Kind == copybook.BytesLiteral || isFigurative || value.Err != nil {
		t.exact = append(t.exact, string(raw))
	} else {
		t.keys = append(t.keys, string(value.key))
		number, err := decimal.Parse(value.key)
		if err == nil && t.codec.Type == field.Decimal {
			t.numbers = append(t.numbers, number)
		}
	}
	return nil
}

// addComparison makes the test match everything on one side of a value.
func (c compiler) addComparison(operator Operator, literal copybook.Literal) error {
	limit, err := c.newBound(literal)
	if err != nil {
		return err
	}
	limit.excluded = operator == Less || operator == Greater
	if operator == Less || operator == LessOrEqual {
		c.test.ranges = append(c.test.ranges, valueRange{high: limit})
	} else {
		c.test.ranges = append(c.test.ranges, valueRange{low: limit})
	}
	return nil
}

// addThrough makes the test match the range of VALUE from THRU to.
func (c compiler) addThrough(from, to copybook.Literal) error {
	low, lowErr := c.newBound(from)
	high, highErr := c.newBound(to)
	if err := errors.Join(lowErr, highErr); err != nil {
		return err
	}
	c.test.ranges = append(c.test.ranges, valueRange{low: low, high: high})
	return nil
}

// newBound returns one end of a range. A number need not fit its field: AMOUNT<1000 makes sense
// for a field of three digits.
func (c compiler) newBound(literal copybook.Literal) (*bound, error) {
	codec := c.test.codec
	if isNumber(codec) {
		number, err := decimal.Parse(literal.Text)
		if err != nil {
			return nil, fmt.Errorf("%s is a number, and %q is not", codec.Item.Name, literal.Text)
		}
		return &bound{number: number}, nil
	}
	text, err := c.encode(literal)
	if err == nil && codec.Type == field.Date {
		text, err = codec.Append(nil, text)
	}
	if err != nil {
		return nil, err
	}
	return &bound{text: text}, nil
}

// encode returns the bytes that the field has when it holds a literal.
func (c compiler) encode(literal copybook.Literal) ([]byte, error) {
	codec := c.test.codec
	raw := make([]byte, codec.Size)
	var err error
	switch {
	case c.origin == valueClause:
		err = codec.EncodeLiteral(raw, literal)
	case literal.Kind != copybook.BytesLiteral:
		err = codec.Encode(raw, []byte(literal.Text))
	default:
		set := codec.Charset()
		raw = set.FromFile([]byte(literal.Text))
		if len(raw) != codec.Size {
			return nil, fmt.Errorf("x'%X' is not the %d %ss of %s",
				literal.Text, codec.Size/set.Unit(), set.UnitName(), codec.Item.Name)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s cannot hold %q: %w", codec.Item.Name, literal.Text, err)
	}
	return raw, nil
}
