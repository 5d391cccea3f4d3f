package names

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
)

const (
	// maxListed is how many names a message lists, so that it stays about a line long.
	maxListed = 8
	// maxTypoLength is how many characters in a row a typo affects. Two covers a swapped pair.
	maxTypoLength = 2
	// minTypoName is the shortest name that is offered for a typo. A shorter one is within a
	// typo of nearly anything.
	minTypoName = 4
)

// suggest returns the advice for an unknown name. It offers the names that contain it, or that
// differ from it by a typo.
func (x *Index) suggest(unknown string) string {
	typed := fold(unknown)
	var near []string
	for name, items := range x.byName {
		if name == "" || typed == "" {
			continue
		}
		if strings.Contains(name, typed) || isTypoOf(name, typed) {
			near = append(near, Path(items[0]))
		}
	}
	if len(near) == 0 {
		return "'mfrec layout' lists the names"
	}
	slices.Sort(near)
	return "did you mean " + List(near) + "?"
}

// isTypoOf reports whether typed differs from name in just one short stretch. It removes what the
// two share at the start and at the end, and looks at what is left.
func isTypoOf(name, typed string) bool {
	if len(name) < minTypoName {
		return false
	}
	for name != "" && typed != "" && name[0] == typed[0] {
		name, typed = name[1:], typed[1:]
	}
	for name != "" && typed != "" && name[len(name)-1] == typed[len(typed)-1] {
		name, typed = name[:len(name)-1], typed[:len(typed)-1]
	}
	return len(name) <= maxTypoLength && len(typed) <= maxTypoLength
}

// List joins names for a message. Of a long list it gives the first few, and counts the rest.
func List(names []string) string {
	if len(names) > maxListed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:maxListed], ", "), len(names)-maxListed)
	}
	return strings.Join(names, ", ")
}

// Ambiguous returns the error for a name that matches several items where one is needed.
func Ambiguous(name string, items []*copybook.Item) error {
	paths := make([]string, len(items))
	for i, item := range items {
		paths[i] = Path(item)
		if !slices.Equal(scopeOf(items[0]), scopeOf(items[len(items)-1])) {
			paths[i] = scopedPath(item)
		}
	}
	return fmt.Errorf("%s could mean %s; qualify it as GROUP.NAME", name, List(paths))
}
