package json

import (
	"strings"
	"sync"

	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// A node is a node of the plan, with what the parser needs to find its keys. All the chunks of a
// source share one tree of them.
type node struct {
	*plan.Node
	label   string  // `"KEY":` as decode writes it; empty if the key would need an escape
	element *node   // for a table
	members []*node // for a group
	// names finds a member by any spelling. It is built when a prediction first fails.
	names func() *textin.Names
}

func newNode(from *plan.Node) *node {
	n := &node{Node: from}
	if !strings.ContainsFunc(from.Key, needsEscape) {
		n.label = `"` + from.Key + `":`
	}
	switch from.Kind {
	case plan.Table:
		n.element = newNode(from.Element)
	case plan.Group:
		keys := make([]string, len(from.Children))
		for i, child := range from.Children {
			keys[i] = child.Key
			n.members = append(n.members, newNode(child))
		}
		n.names = sync.OnceValue(func() *textin.Names { return textin.NewNames(keys) })
	}
	return n
}

func needsEscape(r rune) bool { return r < ' ' || r == '"' || r == '\\' }

// predict finds a group's member without parsing its key or looking it up. Keys usually come in
// the layout's order, so text most likely starts with the label of the member at index expected.
// If that member can be absent, as a view can, those after it are tried too. predict returns the
// member's index, or -1.
func (n *node) predict(text []byte, expected int) int {
	for i := expected; i < len(n.members); i++ {
		member := n.members[i]
		size := len(member.label)
		if 0 < size && size <= len(text) && string(text[:size]) == member.label {
			return i
		}
		if !member.Conditional {
			break
		}
	}
	return -1
}

// findPath returns the path of a field that has this key, at any depth inside n, or "". It serves
// the advice for a key that is in the wrong object.
func (n *node) findPath(key []byte) string {
	if n.element != nil {
		return n.element.findPath(key)
	}
	if n.Kind != plan.Group {
		return ""
	}
	if found := n.names().Find(key); len(found) > 0 {
		return strings.Join(n.members[found[0]].Keys(), ".")
	}
	for _, member := range n.members {
		if path := member.findPath(key); path != "" {
			return path
		}
	}
	return ""
}
