// Package keyword checks the value of a flag that takes one of a few words.
package keyword

import (
	"fmt"
	"slices"
	"strings"
)

// NoDefault takes the place of the default word where there is none, or the dialect decides.
const NoDefault = ""

// Normalize puts *word in lower case, or makes it "" if it is the flag's default. So the code that
// reads it needs to compare it only with the other words. An unknown word is an error.
func Normalize[T ~string](word *T, flag string, byDefault T, others ...T) error {
	lower := T(strings.ToLower(string(*word)))
	switch {
	case lower == "" || lower == byDefault:
		*word = ""
		return nil
	case slices.Contains(others, lower):
		*word = lower
		return nil
	}
	var choices []string
	if byDefault != NoDefault {
		choices = append(choices, string(byDefault))
	}
	for _, other := range others {
		choices = append(choices, string(other))
	}
	last := len(choices) - 1
	return fmt.Errorf("--%s %s: use %s or %s", flag, *word, strings.Join(choices[:last], ", "), choices[last])
}
