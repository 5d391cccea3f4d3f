package structs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/plan"
)

// Resolve returns the nodes below a group that a name can mean: the one whose keys it spells
// out, or else those that it matches as on the command line. For a table it returns the
// innermost element.
func Resolve(p *plan.Plan, group *plan.Node, name string) ([]*plan.Node, error) {
	if n := follow(group, name); n != nil {
		return []*plan.Node{n}, nil
	}
	nodes, err := p.Find(name)
	if err != nil {
		return nil, err
	}
	if nodes = slices.DeleteFunc(nodes, func(n *plan.Node) bool { return !isBelow(n, group) }); len(nodes) > 0 {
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
	for n = n.Parent; n != nil && n != group; {
		n = n.Parent
	}
	return n != nil
}

var noSeparators = strings.NewReplacer("-", "", "_", "")

// follow walks a path of keys, which may differ in letter case and, if no sibling is a rival, in
// hyphens and underscores.
func follow(n *plan.Node, path string) *plan.Node {
	for key := range strings.SplitSeq(path, ".") {
		var matches []*plan.Node
		for _, child := range n.Children {
			if strings.EqualFold(child.Key, key) {
				matches = append(matches[:0], child)
				break
			}
			if strings.EqualFold(noSeparators.Replace(child.Key), noSeparators.Replace(key)) {
				matches = append(matches, child)
			}
		}
		if len(matches) != 1 {
			return nil
		}
		for n = matches[0]; n.Kind == plan.Table; {
			n = n.Element
		}
	}
	return n
}
