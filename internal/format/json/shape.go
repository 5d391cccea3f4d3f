package json

import (
	"strings"
	"sync"

	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// A shape is a node of the plan, with what is needed to find its keys.
type shape struct {
	*plan.Node
	label   string // "KEY": as decode writes it; empty if it would need an escape
	members []*shape
	element *shape
	names   func() *textin.Names // of members; built when a key is first out of place
}

func newShape(n *plan.Node) *shape {
	s := &shape{Node: n}
	if !strings.ContainsFunc(n.Key, func(r rune) bool { return r < ' ' || r == '"' || r == '\\' }) {
		s.label = `"` + n.Key + `":`
	}
	if n.Kind == plan.Table {
		s.element = newShape(n.Element)
	}
	if n.Kind != plan.Group {
		return s
	}
	keys := make([]string, len(n.Children))
	for i, child := range n.Children {
		keys[i] = child.Key
		s.members = append(s.members, newShape(child))
	}
	s.names = sync.OnceValue(func() *textin.Names { return textin.NewNames(keys) })
	return s
}

// predict returns which member's label starts text, among those that decode could write when
// the next one is due, or -1.
func (s *shape) predict(text []byte, due int) int {
	for ; due < len(s.members); due++ {
		member := s.members[due]
		if n := len(member.label); 0 < n && n <= len(text) && string(text[:n]) == member.label {
			return due
		}
		if !member.Conditional {
			break
		}
	}
	return -1
}

// locate returns the path of a field inside s that has this key, or "".
func (s *shape) locate(key []byte) string {
	if s.element != nil {
		return s.element.locate(key)
	}
	if s.Kind != plan.Group {
		return ""
	}
	if found := s.names().Find(key); len(found) > 0 {
		return strings.Join(s.members[found[0]].Keys(), ".")
	}
	for _, member := range s.members {
		if path := member.locate(key); path != "" {
			return path
		}
	}
	return ""
}
