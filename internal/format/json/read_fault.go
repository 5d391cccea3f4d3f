package json

// Each fail method in this file notes the fault of the current row, and returns failed.

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// fail is for any fault but one of syntax.
func (c *chunk) fail(err *fault.Error) int {
	c.err = err
	c.errIsSyntax = false
	return failed
}

// failAt is like fail, and blames the current instance of n.
func (c *chunk) failAt(n *node, shift int, err *fault.Error) int {
	err.Field = n.Path(n.Slot + shift)
	return c.fail(err)
}

// failSyntax is for text at i that is not JSON. It quotes only one character, so that the
// message is the same wherever the chunk ends.
func (c *chunk) failSyntax(i int, expected string) int {
	err := &fault.Error{Cause: "invalid JSON: expected " + expected}
	end, _ := rowEnd(c.Text, c.Start, c.array)
	switch {
	case i >= end:
		err.Cause += ", but the row ends"
		err.Mend = "it may have been cut short"
	case textin.IsLineEnd(c.padded[i]):
		err.Cause += fmt.Sprintf(" before the end of line %d", c.LineAt(i))
	default:
		found, size := utf8.DecodeRune(c.padded[i:])
		err.Cause += ", but found " + fault.Quote(c.padded[i:i+size]) + " at " + c.position(i)
		afterComma := bytes.HasSuffix(bytes.TrimSpace(c.padded[c.Start:i]), []byte(","))
		if afterComma && (found == '}' || found == ']') {
			err.Mend = "remove the comma before it"
		}
	}
	c.err = err
	c.errIsSyntax = true
	return failed
}

// position says where i is, for a message that already gives the row's first line.
func (c *chunk) position(i int) string {
	before := c.padded[c.Start:i]
	lineStart := bytes.LastIndexAny(before, "\r\n") + 1
	column := utf8.RuneCount(before[lineStart:]) + 1
	if lineStart == 0 {
		return fmt.Sprintf("character %d of the row", column)
	}
	return fmt.Sprintf("line %d, column %d", c.LineAt(i), column)
}

// failNotObject is for a row, at i, that does not start with {.
func (c *chunk) failNotObject(i int) int {
	end, _ := rowEnd(c.Text, i, c.array)
	row := c.Text[i:end]
	mend := "each record is one {...}"
	switch row[0] {
	case '/', '#':
		mend = "JSON has no comments, so remove it"
	case '`':
		mend = "remove the code fence"
	}
	return c.fail(&fault.Error{Cause: "expected a JSON object, but found " + fault.Quote(row), Mend: mend})
}

// failKey is for a key that matches no member of a group, or the several in found.
func (c *chunk) failKey(group *node, shift int, key []byte, found []int) int {
	err := group.names().Mismatch("key", key, found)
	if path := c.root.findPath(key); path != "" && len(found) == 0 {
		err.Mend = "the layout has it as " + path + ", and groups nest in JSON"
	}
	return c.failAt(group, shift, err)
}

// failKind is for a value of a kind that n cannot take.
func (c *chunk) failKind(n *node, shift int, kind valueKind) int {
	err := &fault.Error{Cause: "expected " + expectedValue(n.Node) + ", not " + kindNames[kind]}
	if kind == arrayKind && n.Kind == plan.Group && n.Conditional && n.Parent == c.root.Node {
		err.Mend = "if these are child records, give the --parent that decode had"
	}
	return c.failAt(n, shift, err)
}

// failTooManyElements is for the text at i, which follows the last element that a table holds.
func (c *chunk) failTooManyElements(table *node, shift, i int) int {
	// If no value is there, as after a trailing comma, the syntax error says more.
	_, _, end := c.parseScalar(i)
	if end == failed {
		return failed
	}
	cause := fmt.Sprintf("the array has more than the %d elements that the table holds", table.Max)
	return c.failAt(table, shift, &fault.Error{Cause: cause})
}

func repeatedKey(path string) *fault.Error {
	return &fault.Error{Field: path, Cause: "the key is repeated", Mend: "keep one"}
}

// expectedValue describes the JSON that decode writes for a node.
func expectedValue(n *plan.Node) string {
	switch {
	case n.Kind == plan.Group:
		return "an object"
	case n.Kind == plan.Table:
		return "an array"
	case n.Codec.Type == field.Text:
		return "a string"
	case n.Codec.Type == field.Bool:
		return "true or false"
	case n.Codec.HasTime:
		return `a timestamp as "YYYY-MM-DDThh:mm:ss"`
	case n.Codec.Type == field.Date:
		return `a date as "YYYY-MM-DD"`
	}
	return "a number"
}
