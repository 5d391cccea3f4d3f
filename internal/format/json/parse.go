package json

import (
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// Each parsing method takes the index at which its part starts, and returns the index after
// it, or failed with c.err set. A shift is what enclosing tables add to a node's slot.
const failed = -1

func (c *chunk) record(i int) int {
	if c.text[i] != '{' {
		return c.notAnObject(i)
	}
	i = c.object(c.root, 0, i)
	if i == failed || c.array || c.text[i] == '\n' {
		return i
	}
	if end, _ := afterObject(c.Text, i); end != i {
		return c.syntax(skipBlanks(c.text, i), "the end of the line after the object's }")
	}
	return i
}

func (c *chunk) object(group *shape, shift, i int) int {
	c.values.SetGroup(group.Slot + shift)
	if i = c.skipSpace(i + 1); c.text[i] == '}' {
		return i + 1
	}
	for due := 0; ; i = c.skipSpace(i + 1) {
		if found := group.predict(c.text[i:], due); found >= 0 {
			member := group.members[found]
			i, due = c.value(member, shift, i+len(member.label)), found+1
		} else {
			i, due = c.member(group, shift, i, due)
		}
		if i == failed {
			return failed
		}
		if i = c.skipSpace(i); c.text[i] == '}' {
			return i + 1
		}
		if c.text[i] != ',' {
			return c.syntax(i, "a comma or }")
		}
	}
}

// member parses a key that was not predicted, and its value. It also returns the member now due.
func (c *chunk) member(group *shape, shift, i, due int) (int, int) {
	if c.text[i] != '"' {
		return c.syntax(i, "a key in double quotes"), due
	}
	key, i := c.string(i)
	if i == failed {
		return failed, due
	}
	if i = c.skipSpace(i); c.text[i] != ':' {
		return c.syntax(i, "a colon"), due
	}
	if own := textin.OwnKey(key); own != "" && group == c.root {
		return c.ownValue(own, c.skipSpace(i+1)), due
	}
	found := group.names().Find(key)
	if len(found) == 1 {
		return c.value(group.members[found[0]], shift, i+1), found[0] + 1
	}
	err := group.names().Mismatch("key", key, found)
	if path := c.root.locate(key); path != "" && len(found) == 0 {
		err.Mend = "the layout has it as " + path + ", and groups nest in JSON"
	}
	return c.refuse(group, shift, err), due
}

// ownValue parses the value of _raw, or skips that of _file, _record or _offset.
func (c *chunk) ownValue(key string, i int) int {
	if slices.Contains(c.ownKeys, key) {
		return c.fail(&fault.Error{Field: key, Cause: "the key is repeated", Mend: "keep one"})
	}
	c.ownKeys = append(c.ownKeys, key)
	text, kind, end := c.scalar(i)
	switch {
	case end == failed:
		return failed
	case kind == objectKind || kind == arrayKind || key == plan.RawKey && kind != stringKind && kind != nullKind:
		return c.fail(&fault.Error{Field: key, Cause: "its value cannot be " + kindNames[kind]})
	case key == plan.RawKey && kind == stringKind:
		if err := c.speller.SetRaw(c.values, text); err != nil {
			return c.fail(err)
		}
	}
	return end
}

func (c *chunk) value(s *shape, shift, i int) int {
	slot := s.Slot + shift
	if c.values.Has(slot) {
		return c.refuse(s, shift, &fault.Error{Cause: "the key is repeated", Mend: "keep one"})
	}
	i = c.skipSpace(i)
	text, kind, end := c.scalar(i)
	switch {
	case end == failed:
		c.err.Field = s.Path(slot)
		return failed
	case kind == nullKind:
		c.values.SetNull(slot)
		return end
	case s.Kind == plan.Leaf && fits(s.Codec.Type, kind):
		if s.Codec.Type != field.Text && (kind != numberKind || s.Codec.Type == field.Bool) {
			return c.spell(s, shift, text, end)
		}
		c.values.Set(slot, text)
		return end
	case s.Kind == plan.Group && kind == objectKind:
		return c.object(s, shift, i)
	case s.Kind == plan.Table && kind == arrayKind:
		return c.table(s, shift, i)
	}
	return c.refuse(s, shift, &fault.Error{Cause: "expected " + wanted(s.Node) + ", not " + kindNames[kind]})
}

func fits(t field.Type, k kind) bool {
	switch k {
	case stringKind:
		return true
	case numberKind:
		return t != field.Date
	case boolKind:
		return t == field.Bool
	case nonFiniteKind:
		return t == field.Float || t == field.Number
	}
	return false
}

func wanted(n *plan.Node) string {
	switch {
	case n.Kind == plan.Group:
		return "an object"
	case n.Kind == plan.Table:
		return "an array"
	case n.Codec.Type == field.Text:
		return "a string"
	case n.Codec.Type == field.Bool:
		return "true or false"
	case n.Codec.Type == field.Date:
		return `a date as "YYYY-MM-DD"`
	}
	return "a number"
}

func (c *chunk) spell(leaf *shape, shift int, text []byte, end int) int {
	text, err := c.speller.Spell(leaf.Codec, text)
	switch {
	case err != nil:
		return c.refuse(leaf, shift, err)
	case len(text) == 0:
		c.values.SetNull(leaf.Slot + shift)
	default:
		c.values.Set(leaf.Slot+shift, text)
	}
	return end
}

func (c *chunk) table(table *shape, shift, i int) int {
	count := 0
	for i = c.skipSpace(i + 1); count > 0 || c.text[i] != ']'; i++ {
		if count == table.Max {
			return c.surplus(table, shift, c.skipSpace(i))
		}
		if i = c.value(table.element, shift+count*table.element.Slots, i); i == failed {
			return failed
		}
		count++
		if i = c.skipSpace(i); c.text[i] == ']' {
			break
		}
		if c.text[i] != ',' {
			return c.syntax(i, "a comma or ]")
		}
	}
	c.values.SetCount(table.Slot+shift, count)
	return i + 1
}

func (c *chunk) surplus(table *shape, shift, i int) int {
	if _, _, end := c.scalar(i); end == failed {
		return failed
	}
	return c.refuse(table, shift, &fault.Error{Cause: fmt.Sprintf("the array has more than the %d elements that the table holds", table.Max)})
}

func (c *chunk) skipSpace(i int) int {
	for c.text[i] <= ' ' && isSpace(c.text[i]) {
		i++
	}
	return i
}
