// Package schema describes what decode writes: as a JSON Schema, as SQL tables or as Go structs.
//
// A type always covers all that a field's bytes can hold, so nothing that decode writes is
// rounded, cut or refused under it.
package schema

import (
	"bytes"
	"errors"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// An Output is one file that decode writes.
type Output struct {
	Name    string
	Source  *plan.Plan
	Options stream.Options
	// Relation is the part of Source that the file holds under --tables, and otherwise nil.
	Relation *plan.Relation
}

// rows returns the plan that describes the output's rows.
func (o *Output) rows() *plan.Plan {
	if o.Relation != nil {
		return o.Relation.Plan
	}
	return o.Source
}

// required reports whether a node is present wherever its parent is.
func (o *Output) required(n *plan.Node) bool {
	if o.Relation != nil {
		return o.Source.InEveryRow(o.Relation, n.Item)
	}
	return !n.Conditional
}

// nullable reports whether a leaf can be null.
func (o *Output) nullable(leaf *plan.Node) bool {
	c := leaf.Codec
	if o.Source.Lenient(leaf.Item) || c.Type == field.Date {
		return true
	}
	for _, unit := range []string{c.Charset().Blank(), "\x00", "\xFF"} {
		if errors.Is(c.Check(bytes.Repeat([]byte(unit), c.Size)[:c.Size]), field.Null) {
			return true
		}
	}
	return false
}

// textForm returns the most characters that a Text field gives, or 0 if that is unknown, and
// their class in a regular expression if it is a narrow one.
func textForm(c *field.Codec) (most int, class string) {
	ones, err := c.Append(nil, bytes.Repeat([]byte{0xFF}, c.Size))
	switch {
	case err == nil && string(ones) == strings.Repeat("FF", c.Size):
		return len(ones), "[0-9A-F]"
	case errors.Is(err, field.Null) && c.Charset() == charset.UTF16:
		return c.Size / 2, ""
	case errors.Is(err, field.Null):
		return c.Size, ""
	case c.Item.Kind == copybook.Bits:
		return c.Item.BitLength, "[01]"
	}
	return 0, ""
}

// declaration says how the copybook declares an item.
func declaration(item *copybook.Item) string {
	text := item.Usage
	if item.Picture != "" && text == "PICTURE" {
		text = "PIC '" + item.Picture + "'"
	} else if item.Picture != "" {
		text = "PIC " + item.Picture + " " + strings.TrimSuffix(text, "DISPLAY")
	}
	return strings.TrimSpace(text)
}

// oneLine makes any text safe inside a comment that ends with its line.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if !strconv.IsPrint(r) {
			return '?'
		}
		return r
	}, text)
}

// distinct returns the names cut to at most limit bytes, with _2, _3 on those that would then
// repeat another or a reserved one in any letter case. Names that need no change keep theirs.
func distinct(names []string, limit int, reserved ...string) []string {
	taken := map[string]bool{}
	take := func(name string) bool {
		folded := strings.ToLower(name)
		free := !taken[folded]
		taken[folded] = true
		return free
	}
	for _, name := range reserved {
		take(name)
	}
	result := make([]string, len(names))
	for i, name := range names {
		if len(name) <= limit && take(name) {
			result[i] = name
		}
	}
	next := map[string]int{}
	for i, name := range names {
		for stem := cut(name, limit); result[i] == ""; next[stem]++ {
			suffix := ""
			if next[stem] > 0 {
				suffix = "_" + strconv.Itoa(next[stem]+1)
			}
			if candidate := cut(name, limit-len(suffix)) + suffix; take(candidate) {
				result[i] = candidate
			}
		}
	}
	return result
}

// cut shortens a name in the middle, since its end has the field's own name and its subscripts.
func cut(name string, limit int) string {
	if len(name) <= limit {
		return name
	}
	head := limit / 3
	tail := len(name) - (limit - head - 1)
	return strings.ToValidUTF8(name[:head]+"_"+name[tail:], "")
}
