package pli

import (
	"strings"
)

// A Replacement changes source text in any letter case. From matches only whole names, except
// at an end where it has an underscore or punctuation.
type Replacement struct{ From, To string }

// apply makes the replacement in every line.
func (r Replacement) apply(lines []line) {
	from := []rune(r.From)
	if len(from) == 0 {
		return
	}
	for i, l := range lines {
		var text []rune
		done := 0 // text is the result for l.text[:done]
		for at := l.left; at+len(from) <= len(l.text); at++ {
			if at >= done && matchesAt(l.text, at, from) {
				text = append(text, l.text[done:at]...)
				text = append(text, []rune(r.To)...)
				done = at + len(from)
			}
		}
		if done > 0 {
			lines[i].text = append(text, l.text[done:]...)
			lines[i].right = 0 // the text has moved, so it does not end at the margin
		}
	}
}

// matchesAt reports whether from stands at an index of text, and is not just part of a name there.
func matchesAt(text []rune, at int, from []rune) bool {
	end := at + len(from)
	if !strings.EqualFold(string(text[at:end]), string(from)) {
		return false
	}
	splitsAtStart := at > 0 && splitsName(from[0], text[at-1])
	splitsAtEnd := end < len(text) && splitsName(from[len(from)-1], text[end])
	return !splitsAtStart && !splitsAtEnd
}

// splitsName reports whether a match that ends in edge would cut a name that goes on with neighbor.
func splitsName(edge, neighbor rune) bool {
	return edge != '_' && isNamePart(edge) && isNamePart(neighbor)
}
