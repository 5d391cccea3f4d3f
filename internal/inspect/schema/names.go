package schema

import (
	"strconv"
	"strings"
)

// oneLine makes any text safe inside a comment that ends with its line.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if !strconv.IsPrint(r) {
			return '?'
		}
		return r
	}, text)
}

// distinctNames makes names fit a limit of bytes, and differ in more than letter case from each
// other and from the reserved names. A name that would repeat another gets the suffix _2, _3 and
// so on.
func distinctNames(names []string, limit int, reserved ...string) []string {
	taken := nameSet{}
	for _, name := range reserved {
		taken.claim(name)
	}

	// The names that need no change go first, so that no changed name can take their place.
	result := make([]string, len(names))
	for i, name := range names {
		if len(name) > limit {
			continue
		}
		claimed := taken.claim(name)
		if claimed {
			result[i] = name
		}
	}

	// Counting the tries of each stem spares a long run of alike names from starting at _2 each time.
	tries := map[string]int{}
	for i, name := range names {
		stem := shorten(name, limit)
		for result[i] == "" {
			tries[stem]++
			suffix := ""
			if tries[stem] > 1 {
				suffix = "_" + strconv.Itoa(tries[stem])
			}
			candidate := shorten(name, limit-len(suffix)) + suffix
			claimed := taken.claim(candidate)
			if claimed {
				result[i] = candidate
			}
		}
	}
	return result
}

// A nameSet is a set of names in which letter case makes no difference.
type nameSet map[string]bool

// claim adds a name, and reports whether it was new.
func (s nameSet) claim(name string) bool {
	folded := strings.ToLower(name)
	isNew := !s[folded]
	s[folded] = true
	return isNew
}

// shorten fits a name to a limit of bytes by putting an underscore in place of its middle. It keeps
// twice as much of the end as of the start, since the end has the field's own name and subscripts.
func shorten(name string, limit int) string {
	if len(name) <= limit {
		return name
	}
	headSize := limit / 3
	tailSize := limit - headSize - len("_")
	return strings.ToValidUTF8(name[:headSize]+"_"+name[len(name)-tailSize:], "")
}
