// Package schema describes what decode writes: as a JSON Schema, as SQL tables or as Go structs.
//
// A type always covers all that a field's bytes can hold, so nothing that decode writes is
// rounded, cut or refused under it.
//
// The caller lists the files that a conversion writes, each as an [Output] (schema.go). There is
// then a generator for each language:
//
//   - [JSON] describes rows and groups in json.go, and single values in json_value.go. It builds
//     its document from the objects of json_object.go.
//   - [CreateTables] is in sql.go, and what differs between databases in sql_dialect.go.
//   - [Go] is in golang.go.
//
// names.go makes names fit a language's limits.
package schema

import (
	"bytes"
	"errors"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// An Output is one file that decode writes.
type Output struct {
	Name    string     // of the record, or of the table
	Source  *plan.Plan // the plan of the whole record
	Options stream.Options
	// Relation is the part of Source that the file holds under --tables, and otherwise nil.
	Relation *plan.Relation
}

// isTable reports whether the output is one of the files that --tables writes.
func (o *Output) isTable() bool { return o.Relation != nil }

// isFlat reports whether the output's rows have columns in place of groups and arrays.
func (o *Output) isFlat() bool { return o.isTable() || o.Source.Options.Flatten }

// rows returns the plan that describes the output's rows.
func (o *Output) rows() *plan.Plan {
	if o.isTable() {
		return o.Relation.Plan
	}
	return o.Source.Rows()
}

// required reports whether a node is present wherever its parent is.
func (o *Output) required(n *plan.Node) bool {
	if o.isTable() {
		return o.Source.InEveryRow(o.Relation, n.Item)
	}
	return !n.Conditional || o.isFlat()
}

// isOftenNull reports whether a leaf can be null for another reason than that it is blank.
func (o *Output) isOftenNull(leaf *plan.Node) bool {
	if leaf.Carried || leaf.Conditional && o.rows().IsFlat() {
		return true
	}
	return o.Source.Lenient(leaf.Item) || o.Source.NullIf(leaf.Item) != "" || leaf.Codec.Type == field.Date
}

// nullable reports whether a leaf can be null.
func (o *Output) nullable(leaf *plan.Node) bool {
	c := leaf.Codec
	if o.isOftenNull(leaf) {
		return true
	}
	// Whether spaces, low-values and high-values read as null depends on the field and on several
	// options. Rather than repeat those rules, ask the codec.
	for _, fill := range []string{c.Charset().Blank(), "\x00", "\xFF"} {
		filled := bytes.Repeat([]byte(fill), c.Size)[:c.Size]
		if errors.Is(c.Check(filled), field.Null) {
			return true
		}
	}
	return false
}

// textLimits returns the most characters that a Text field gives, or 0 if that is unknown. If they
// come from a small set, it also returns that set as a class for a regular expression.
func textLimits(c *field.Codec) (maxLength int, class string) {
	// What the codec makes of high-values shows which sort of field this is. One that is shown
	// as hex gives FFFF, and one of characters gives null.
	text, err := c.Append(nil, bytes.Repeat([]byte{0xFF}, c.Size))
	switch {
	case err == nil && string(text) == strings.Repeat("FF", c.Size):
		return len(text), "[0-9A-F]"
	case errors.Is(err, field.Null) && c.Charset().IsUTF16():
		return c.Size / 2, ""
	case errors.Is(err, field.Null):
		return c.Size / c.Charset().Unit(), ""
	case c.Item.Kind == copybook.Bits:
		return c.Item.BitLength, "[01]"
	}
	return 0, ""
}

// declaration says how the copybook declares an item.
func declaration(item *copybook.Item) string {
	text := item.Usage
	if item.Picture != "" && text == "PICTURE" { // PL/I
		text = "PIC '" + item.Picture + "'"
	} else if item.Picture != "" {
		text = "PIC " + item.Picture + " " + strings.TrimSuffix(text, "DISPLAY")
	}
	return strings.TrimSpace(text)
}
