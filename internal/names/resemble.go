package names

import "strings"

// Resembles reports whether a word may be meant as a name: it is that of an item or an 88 level, or
// that of an 88 level with a typo, or is spelled as only names are where the layout has 88 levels.
func (x *Index) Resembles(word string) bool {
	_, name := split(word)
	typed := fold(name)
	if typed == "" {
		return false
	}
	for _, item := range x.items {
		for _, level := range item.Conditions {
			known := fold(level.Name)
			if known == typed || isTypoOf(known, typed) || strings.ContainsFunc(name, isSeparator) {
				return true
			}
		}
	}
	return len(x.byName[typed]) > 0
}
