package schema

import (
	"encoding/json"
	"fmt"
	"math/big"
	"strings"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
)

// Regular expressions for values that are written as strings.
const (
	numberPattern    = `-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?`
	nonFinitePattern = `NaN|-?Infinity`
	datePattern      = `[0-9]{4}-[0-9]{2}-[0-9]{2}`
	clockPattern     = `T[0-9]{2}:[0-9]{2}:[0-9]{2}`
	rawPattern       = `-|([0-9A-F]{2})+`
)

// pattern returns the keyword that makes a whole string match one of the alternatives.
func pattern(alternatives ...string) object {
	return object{{"pattern", "^(" + strings.Join(alternatives, "|") + ")$"}}
}

// decimalsPattern matches a point and n digits, or nothing if there are none.
func decimalsPattern(n int) string {
	if n <= 0 {
		return ""
	}
	return fmt.Sprintf(`\.[0-9]{%d}`, n)
}

// leafSchema describes the values of one field.
func (o *Output) leafSchema(leaf *plan.Node) object {
	types, limits := valueTypes(leaf.Codec, o.Options.NumbersAsStrings)
	if o.nullable(leaf) {
		types = append(types, "null")
	}
	var result object
	if len(types) == 1 {
		result.add("type", types[0])
	} else {
		result.add("type", types)
	}
	if text := declaration(leaf.Item); text != "" {
		result.add("description", text)
	}
	return append(result, limits...)
}

// valueTypes returns the JSON types of a field's values, null aside, and the keywords that
// narrow them.
func valueTypes(c *field.Codec, numbersAsStrings bool) (types []string, limits object) {
	switch {
	case c.HasTime: // the format date-time would demand a zone
		return []string{"string"}, pattern(datePattern + clockPattern + decimalsPattern(c.Scale))
	case c.ZeroFilled:
		return []string{"string"}, pattern(fmt.Sprintf("-?[0-9]{%d,}", c.WholeDigits()) + decimalsPattern(c.Scale))
	}
	switch c.Type {
	case field.Bool:
		return []string{"boolean"}, nil
	case field.Date:
		return []string{"string"}, append(object{{"format", "date"}}, pattern(datePattern)...)
	case field.Text:
		return []string{"string"}, textKeywords(c)
	case field.Decimal:
		return decimalTypes(c, numbersAsStrings)
	}
	// The rest are numbers with no fixed scale. NaN and the infinities are always strings.
	switch {
	case numbersAsStrings && field.HasNaN(c):
		return []string{"string"}, pattern(numberPattern, nonFinitePattern)
	case numbersAsStrings:
		return []string{"string"}, pattern(numberPattern)
	case field.HasNaN(c):
		return []string{"number", "string"}, pattern(nonFinitePattern)
	}
	return []string{"number"}, nil
}

func textKeywords(c *field.Codec) object {
	var keywords object
	maxLength, class := textLimits(c)
	if class != "" {
		keywords = pattern(class + "*")
	}
	if maxLength > 0 {
		keywords.add("maxLength", maxLength)
	}
	return keywords
}

// decimalTypes is valueTypes for a fixed-point number.
func decimalTypes(c *field.Codec, numbersAsStrings bool) (types []string, limits object) {
	if numbersAsStrings {
		return []string{"string"}, pattern(decimalPattern(c))
	}
	// multipleOf is left out: validators work in binary floats, where 0.07 is no multiple of 0.01.
	least, most := field.Range(c)
	limits.add("minimum", withPoint(least, c.Scale))
	limits.add("maximum", withPoint(most, c.Scale))
	if c.Scale <= 0 {
		return []string{"integer"}, limits
	}
	return []string{"number"}, limits
}

// withPoint puts a decimal point before the last scale digits of a number: 12345 with a scale of
// 2 is 123.45.
func withPoint(coefficient *big.Int, scale int) json.Number {
	scale = max(scale, 0)
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	return json.Number(new(big.Rat).SetFrac(coefficient, unit).FloatString(scale))
}

// decimalPattern returns a regular expression for a fixed-point number as decode writes it: with
// no leading zeros, and with all of its decimal places.
func decimalPattern(c *field.Codec) string {
	digits, scale := field.Precision(c)
	text := "0"
	if digits > scale {
		text = fmt.Sprintf("(0|[1-9][0-9]{0,%d})", digits-scale-1)
	}
	if c.Signed {
		text = "-?" + text
	}
	if scale > 0 {
		text += fmt.Sprintf(`\.[0-9]{%d}`, scale)
	}
	return text
}
