package source

import (
	"fmt"
	"path"
	"slices"
	"strings"
)

// An Entry describes a member in its container's directory.
type Entry struct {
	Name    string
	Aliases []string
	Format  RecordFormat
}

// A ChoiceError says that a container has several members and none was named, or that none has
// the name.
type ChoiceError struct {
	Pattern string
	Entries []Entry // as many as are known
}

func (e *ChoiceError) Error() string {
	const shown = 8
	var names []string
	for _, entry := range e.Entries[:min(len(e.Entries), shown)] {
		names = append(names, fmt.Sprintf("%q", entry.Name))
	}
	list := strings.Join(names, ", ")
	if more := len(e.Entries) - shown; more > 0 {
		list += fmt.Sprintf(" and %d more, which mfrec detect lists", more)
	}
	switch {
	case e.Pattern == "":
		return "it has several members: " + list + "; name one with --member NAME, or all with --member '*'"
	case list == "":
		return fmt.Sprintf("no member matches %q: it is not a zip file or an XMIT library, and has none to choose from", e.Pattern)
	}
	return fmt.Sprintf("no member matches %q; there are: %s", e.Pattern, list)
}

// everyMember is the pattern that takes the members of inner containers too.
const everyMember = "*"

// match reports whether a pattern chooses a member. OUTER(INNER) chooses members of a member, and
// inner is the pattern for those.
func (e Entry) match(pattern string) (inner string, ok bool) {
	if pattern == "" || pattern == everyMember {
		return pattern, true
	}
	if e.hasName(pattern) {
		return "", true
	}
	for i, c := range pattern {
		if c == '(' && strings.HasSuffix(pattern, ")") && e.hasName(pattern[:i]) {
			return pattern[i+1 : len(pattern)-1], true
		}
	}
	return "", false
}

// hasName compares in any letter case, with the whole name and with the name without its folders.
func (e Entry) hasName(pattern string) bool {
	pattern = strings.ToUpper(pattern)
	matches := func(name string) bool {
		name = strings.ToUpper(name)
		matched, _ := path.Match(pattern, name) // a malformed pattern can still be the very name
		return matched || name == pattern
	}
	base := e.Name[strings.LastIndexAny(e.Name, `/\`)+1:]
	return e.Name != "" && (matches(e.Name) || matches(base) || slices.ContainsFunc(e.Aliases, matches))
}
