package structs

import (
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
)

// Map returns the members of a group by their keys, in the shape that JSON gives them. shift is
// what the tables around the group add to its slots.
func Map(s *Source, group *plan.Node, shift int) map[string]any {
	members := make(map[string]any, len(group.Children))
	for _, child := range group.Children {
		if s.SlotIndex.Has(child.Slot + shift) {
			members[child.Key] = anyValue(s, child, shift)
		}
	}
	return members
}

func anyValue(s *Source, n *plan.Node, shift int) any {
	switch n.Kind {
	case plan.Group:
		return Map(s, n, shift)
	case plan.Table:
		elements := make([]any, s.SlotIndex.Count(n.Slot+shift))
		for i := range elements {
			elements[i] = anyValue(s, n.Element, shift+i*n.Element.Slots)
		}
		return elements
	}
	v, err := Find(s.SlotIndex, n.Slot+shift)
	if err == nil {
		s.Scratch, err = v.Append(s.Scratch[:0])
	}
	if err != nil {
		return nil
	}
	return v.typed(s.Scratch)
}

// typed returns a value that is not null, given its text. What no other type holds exactly, such
// as a decimal NaN, stays text.
func (v Value) typed(text []byte) (value any) {
	var err error
	switch c := v.Codec; {
	case c.Type == field.Text, c.ZeroFilled, c.HasTime && c.Scale > field.NanoDecimals:
		return string(text)
	case c.Type == field.Bool:
		return string(text) == "true"
	case c.Type == field.Date:
		value, err = c.Time(v.Raw)
	case field.FitsFloat64(c):
		value, err = c.Float(v.Raw)
	default:
		value, err = c.Decimal(v.Raw)
	}
	if err != nil {
		return string(text)
	}
	return value
}
