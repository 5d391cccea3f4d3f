package structs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/plan"
)

// Resolve returns the nodes below a group that a name can mean. It first tries the name as a path
// of keys from the group, such as WHO.NAME. Failing that, it searches at any depth, as a name on
// the command line does. For a table it returns the innermost element.
func Resolve(p *plan.Plan, group *plan.Node, name string) ([]*plan.Node, error) {
	if n := findChild(group, name); n != nil && n.Carried {
		return []*plan.Node{n}, nil // its key may have a dot in it
	}
	if n := followPath(group, name); n != nil {
		return []*plan.Node{n}, nil
	}
	nodes, err := p.Find(name)
	if err != nil {
		return nil, err
	}
	nodes = slices.DeleteFunc(nodes, func(n *plan.Node) bool { return !isBelow(n, group) })
	if len(nodes) > 0 {
		return nodes, nil
	}
	if group.Parent == nil {
		return nil, fmt.Errorf("%s is the whole record, not a field of it", name)
	}
	return nil, fmt.Errorf("%s is not inside %s", name, Name(group))
}

// Ambiguous returns the error for a name that means several nodes.
func Ambiguous(name string, nodes []*plan.Node) error {
	names := make([]string, len(nodes))
	for i, n := range nodes {
		names[i] = Name(n)
	}
	return fmt.Errorf("%s could mean %s; qualify it as GROUP.NAME", name, strings.Join(names, ", "))
}

// Name returns a node's qualified name, with no subscripts.
func Name(n *plan.Node) string { return strings.Join(n.Keys(), ".") }

func isBelow(n, group *plan.Node) bool {
	for ancestor := n.Parent; ancestor != nil; ancestor = ancestor.Parent {
		if ancestor == group {
			return true
		}
	}
	return false
}

// followPath returns the node at a path of keys below n, or nil.
func followPath(n *plan.Node, path string) *plan.Node {
	for key := range strings.SplitSeq(path, ".") {
		n = findChild(n, key)
		if n == nil {
			return nil
		}
		for n.Kind == plan.Table {
			n = n.Element
		}
	}
	return n
}

var noSeparators = strings.NewReplacer("-", "", "_", "")

// findChild returns the child of n that has a key, in any letter case. Hyphens and underscores
// may differ too, so that OrderID finds ORDER-ID, as long as just one child matches in that way.
// Otherwise it returns nil.
func findChild(n *plan.Node, key string) *plan.Node {
	var looseMatches []*plan.Node
	for _, child := range n.Children {
		if strings.EqualFold(child.Key, key) {
			return child
		}
		if strings.EqualFold(noSeparators.Replace(child.Key), noSeparators.Replace(key)) {
			looseMatches = append(looseMatches, child)
		}
	}
	if len(looseMatches) != 1 {
		return nil
	}
	return looseMatches[0]
}
