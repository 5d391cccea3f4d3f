package schema

import (
	"net/url"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/plan"
)

// JSON returns a JSON Schema for one row of the outputs. Under --tables each has a definition
// of its own.
func JSON(title string, outputs []Output) []byte {
	var document object
	document.add("$schema", "https://json-schema.org/draft/2020-12/schema")
	document.add("title", title)
	switch first := &outputs[0]; {
	case first.isTable():
		var tables object
		for i := range outputs {
			tables.add(outputs[i].Name, outputs[i].rowSchema(nil))
		}
		document = append(document, anyDefinition(tables)...)
	case first.Source.Nests():
		document = append(document, anyDefinition(first.segmentDefinitions())...)
	default:
		document = append(document, first.rowSchema(nil)...)
	}
	return append(appendJSON(nil, document, "\n"), '\n')
}

// anyDefinition returns the keywords that hold some definitions, and let a row match any of them.
func anyDefinition(definitions object) object {
	var references []object
	for _, definition := range definitions {
		references = append(references, reference(definition.key))
	}
	return object{{"anyOf", references}, {"$defs", definitions}}
}

// pointerEscaper escapes a name for a JSON Pointer (RFC 6901).
var pointerEscaper = strings.NewReplacer("~", "~0", "/", "~1")

// reference returns a schema that refers to a definition.
func reference(name string) object {
	return object{{"$ref", "#/$defs/" + url.PathEscape(pointerEscaper.Replace(name))}}
}

// segmentDefinitions defines each segment, which is a record type that --parent names, and then
// all the other records. Any of them may stand at the top level, since its parent may be left out.
func (o *Output) segmentDefinitions() object {
	var definitions object
	for _, segment := range o.Source.Segments {
		definitions.add(o.definitionName(segment), o.rowSchema(segment))
	}
	definitions.add("other records", o.rowSchema(nil))
	return definitions
}

// definitionName returns a segment's key, with a suffix if another segment has the same.
func (o *Output) definitionName(segment *plan.Segment) string {
	var keys []string
	for _, s := range o.Source.Segments {
		keys = append(keys, s.Key)
	}
	return distinctNames(keys, noLimit)[slices.Index(o.Source.Segments, segment)]
}

// A propertyList gathers the keys that an object may have, with a schema for each.
type propertyList struct {
	schemas  object
	required []string
}

func (p *propertyList) add(key string, schema object, required bool) {
	p.schemas.add(key, schema)
	if required {
		p.required = append(p.required, key)
	}
}

// rowSchema describes a whole record of one segment, with an array for each type of child. If
// segment is nil, it describes the records that are of no segment.
func (o *Output) rowSchema(segment *plan.Segment) object {
	var properties propertyList
	if o.Options.WithFile {
		properties.add(plan.FileKey, object{{"type", "string"}}, true)
	}
	for _, key := range o.Options.Keys {
		properties.add(key, keySchema(key), true)
	}
	root := o.rows().Root
	for _, n := range root.Children {
		if o.excludes(segment, n) {
			continue
		}
		isSegmentView := segment != nil && segment.View() == n
		properties.add(n.Key, o.nodeSchema(n), o.required(n) || isSegmentView)
	}
	if o.Options.Lossless {
		properties.add(plan.RawKey, append(object{{"type", "string"}}, pattern(rawPattern)...), false)
	}
	if segment != nil {
		for _, child := range segment.Children {
			array := object{{"type", "array"}, {"items", reference(o.definitionName(child))}}
			properties.add(child.Key, array, true)
		}
	}
	return o.groupSchema(root, properties)
}

// excludes reports whether n, a child of the root, is a view that a segment's records cannot have.
func (o *Output) excludes(segment *plan.Segment, n *plan.Node) bool {
	if o.isTable() || !o.Source.Nests() {
		return false
	}
	if segment == nil {
		// A record that had the view of a segment would be of that segment.
		return slices.ContainsFunc(o.Source.Segments, func(s *plan.Segment) bool { return s.View() == n })
	}
	// The key of a child segment holds the array of those children instead.
	return slices.ContainsFunc(segment.Children, func(child *plan.Segment) bool { return child.Key == n.Key })
}

// keySchema describes one of the integer keys that mfrec adds. Only offsets count from 0.
func keySchema(key string) object {
	switch key {
	case plan.OffsetKey:
		return object{{"type", "integer"}, {"minimum", 0}}
	case plan.ParentKey:
		return object{{"type", []string{"integer", "null"}}, {"minimum", 1}}
	}
	return object{{"type", "integer"}, {"minimum", 1}}
}

// nodeSchema describes a group, a table or a field.
func (o *Output) nodeSchema(n *plan.Node) object {
	switch n.Kind {
	case plan.Group:
		var properties propertyList
		for _, child := range n.Children {
			properties.add(child.Key, o.nodeSchema(child), o.required(child))
		}
		return o.groupSchema(n, properties)
	case plan.Table:
		return o.tableSchema(n)
	}
	return o.leafSchema(n)
}

// groupSchema describes an object that has the given properties and no others.
func (o *Output) groupSchema(group *plan.Node, properties propertyList) object {
	result := object{{"type", "object"}, {"properties", properties.schemas}}
	if len(properties.required) > 0 {
		result.add("required", properties.required)
	}
	result.add("additionalProperties", false)
	if o.isFlat() {
		return result
	}

	// No one view is required, but wherever the group has a choice of views, one of them is.
	var choices []object
	for _, views := range o.Source.Choices(group) {
		var alternatives []object
		for _, view := range views {
			alternatives = append(alternatives, object{{"required", []string{view.Key}}})
		}
		choices = append(choices, object{{"anyOf", alternatives}})
	}
	if len(choices) > 0 {
		result.add("allOf", choices)
	}
	return result
}

// tableSchema describes the array of an OCCURS table.
func (o *Output) tableSchema(table *plan.Node) object {
	minItems := table.Min
	if o.Source.Counted(table) && o.Source.Lenient(table.Item) {
		minItems = 0 // the record may be kept although its counter is invalid
	}
	var result object
	result.add("type", "array")
	result.add("items", o.nodeSchema(table.Element))
	result.add("minItems", minItems)
	result.add("maxItems", table.Max)
	return result
}
