package schema

import (
	"bytes"
	stdjson "encoding/json"
	"fmt"
	"math/big"
	"net/url"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/json"
	"github.com/mfrec/mfrec/internal/plan"
)

// An object is a JSON object that keeps its keys in order.
type object []member

type member struct {
	key   string
	value any
}

func (o *object) add(key string, value any) { *o = append(*o, member{key, value}) }

// appendJSON writes objects one key a line, and lists of plain values on one line.
func appendJSON(dst []byte, value any, indent string) []byte {
	inner := indent + "  "
	switch v := value.(type) {
	case object:
		dst = append(dst, '{')
		for _, m := range v {
			dst = append(json.AppendString(append(dst, inner...), m.key), ": "...)
			dst = append(appendJSON(dst, m.value, inner), ',')
		}
		return append(append(bytes.TrimSuffix(dst, []byte(",")), indent...), '}')
	case []object:
		dst = append(dst, '[')
		for _, element := range v {
			dst = append(appendJSON(append(dst, inner...), element, inner), ',')
		}
		return append(append(bytes.TrimSuffix(dst, []byte(",")), indent...), ']')
	}
	text, _ := stdjson.Marshal(value) // strings, numbers and lists of them
	return append(dst, text...)
}

// JSON returns a JSON Schema for one row of the outputs. Under --tables each has a definition
// of its own.
func JSON(title string, outputs []Output) []byte {
	document := object{{"$schema", "https://json-schema.org/draft/2020-12/schema"}, {"title", title}}
	switch first := &outputs[0]; {
	case first.Relation != nil:
		var tables object
		for i := range outputs {
			tables.add(outputs[i].Name, outputs[i].row(nil))
		}
		document = append(document, anyDefinition(tables)...)
	case len(first.Source.Segments) > 0:
		document = append(document, anyDefinition(first.families())...)
	default:
		document = append(document, first.row(nil)...)
	}
	return append(appendJSON(nil, document, "\n"), '\n')
}

func anyDefinition(definitions object) object {
	var references []object
	for _, definition := range definitions {
		references = append(references, reference(definition.key))
	}
	return object{{"anyOf", references}, {"$defs", definitions}}
}

func reference(name string) object {
	return object{{"$ref", "#/$defs/" + url.PathEscape(strings.NewReplacer("~", "~0", "/", "~1").Replace(name))}}
}

// families defines each record type that --parent names, with arrays for its children, and then
// all the other records. Any may stand at the top level, since its parent may be left out.
func (o *Output) families() object {
	var definitions object
	for _, s := range o.Source.Segments {
		definitions.add(o.definitionName(s), o.row(s))
	}
	definitions.add("other records", o.row(nil))
	return definitions
}

func (o *Output) definitionName(s *plan.Segment) string {
	var keys []string
	for _, other := range o.Source.Segments {
		keys = append(keys, other.Key)
	}
	return distinct(keys, noLimit)[slices.Index(o.Source.Segments, s)]
}

// A shape is the keys of a JSON object.
type shape struct {
	properties object
	required   []string
}

func (s *shape) add(key string, value object, required bool) {
	if s.properties.add(key, value); required {
		s.required = append(s.required, key)
	}
}

// row describes a whole record, of the given type if that is not nil.
func (o *Output) row(segment *plan.Segment) object {
	var s shape
	if o.Options.WithFile {
		s.add(plan.FileKey, object{{"type", "string"}}, true)
	}
	for _, key := range o.Options.Keys {
		s.add(key, keySchema(key), true)
	}
	root := o.rows().Root
	for _, n := range root.Children {
		if !o.excludes(segment, n) {
			s.add(n.Key, o.node(n), o.required(n) || segment != nil && segment.View() == n)
		}
	}
	if o.Options.Lossless {
		s.add(plan.RawKey, object{{"type", "string"}, {"pattern", "^(-|([0-9A-F]{2})+)$"}}, false)
	}
	if segment != nil {
		for _, child := range segment.Children {
			s.add(child.Key, object{{"type", "array"}, {"items", reference(o.definitionName(child))}}, true)
		}
	}
	return o.group(root, s)
}

// excludes reports whether records of one type cannot have n, a child of the root, as their view.
func (o *Output) excludes(segment *plan.Segment, n *plan.Node) bool {
	if o.Relation != nil {
		return false
	}
	if segment == nil {
		return slices.ContainsFunc(o.Source.Segments, func(s *plan.Segment) bool { return s.View() == n })
	}
	return slices.ContainsFunc(segment.Children, func(child *plan.Segment) bool { return child.Key == n.Key })
}

func keySchema(key string) object {
	switch key {
	case plan.OffsetKey:
		return object{{"type", "integer"}, {"minimum", 0}}
	case plan.ParentKey:
		return object{{"type", []string{"integer", "null"}}, {"minimum", 1}}
	}
	return object{{"type", "integer"}, {"minimum", 1}}
}

func (o *Output) group(n *plan.Node, s shape) object {
	result := object{{"type", "object"}, {"properties", s.properties}}
	if len(s.required) > 0 {
		result.add("required", s.required)
	}
	result.add("additionalProperties", false)
	if o.Relation != nil {
		return result
	}
	var choices []object
	for _, views := range o.Source.Choices(n) {
		var either []object
		for _, view := range views {
			either = append(either, object{{"required", []string{view.Key}}})
		}
		choices = append(choices, object{{"anyOf", either}})
	}
	if len(choices) > 0 {
		result.add("allOf", choices)
	}
	return result
}

func (o *Output) node(n *plan.Node) object {
	switch n.Kind {
	case plan.Group:
		var s shape
		for _, child := range n.Children {
			s.add(child.Key, o.node(child), o.required(child))
		}
		return o.group(n, s)
	case plan.Table:
		least := n.Min
		if o.Source.Counted(n) && o.Source.Lenient(n.Item) {
			least = 0
		}
		return object{{"type", "array"}, {"items", o.node(n.Element)}, {"minItems", least}, {"maxItems", n.Max}}
	}
	types, limits := o.value(n.Codec)
	if o.nullable(n) {
		types = append(types, "null")
	}
	result := object{{"type", types}}
	if len(types) == 1 {
		result[0].value = types[0]
	}
	if text := declaration(n.Item); text != "" {
		result.add("description", text)
	}
	return append(result, limits...)
}

// Patterns for numbers in strings.
const (
	anyNumber = `-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?`
	notFinite = `NaN|-?Infinity`
)

func pattern(alternatives ...string) object {
	return object{{"pattern", "^(" + strings.Join(alternatives, "|") + ")$"}}
}

// value returns the JSON types of a field's values, and the keywords that narrow them.
func (o *Output) value(c *field.Codec) (types []string, limits object) {
	quoted, text := o.Options.NumbersAsStrings, []string{"string"}
	switch {
	case c.Type == field.Bool:
		return []string{"boolean"}, nil
	case c.Type == field.Date:
		return text, append(object{{"format", "date"}}, pattern(`[0-9]{4}-[0-9]{2}-[0-9]{2}`)...)
	case c.Type == field.Text:
		most, class := textForm(c)
		if class != "" {
			limits = pattern(class + "*")
		}
		if most > 0 {
			limits.add("maxLength", most)
		}
		return text, limits
	case c.Type == field.Decimal && quoted:
		return text, pattern(decimalPattern(c))
	case c.Type == field.Decimal:
		// multipleOf is left out: validators work in binary floats, where 0.07 is no multiple of 0.01.
		least, most := field.Range(c)
		limits = object{{"minimum", withPoint(least, c.Scale)}, {"maximum", withPoint(most, c.Scale)}}
		if c.Scale <= 0 {
			return []string{"integer"}, limits
		}
		return []string{"number"}, limits
	case quoted && field.HasNaN(c):
		return text, pattern(anyNumber, notFinite)
	case quoted:
		return text, pattern(anyNumber)
	case field.HasNaN(c):
		return []string{"number", "string"}, pattern(notFinite)
	}
	return []string{"number"}, nil
}

func withPoint(coefficient *big.Int, scale int) stdjson.Number {
	scale = max(scale, 0)
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	return stdjson.Number(new(big.Rat).SetFrac(coefficient, unit).FloatString(scale))
}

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
