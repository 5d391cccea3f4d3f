package names

import (
	"strconv"
	"strings"
	"unicode"
)

// A Style is a way to spell names as keys. The empty string stands for Copybook.
type Style string

// The values of --names.
const (
	Copybook Style = "copybook" // CUST-ID, the default
	Snake    Style = "snake"    // cust_id
	Camel    Style = "camel"    // custId
)

// Spell writes a name in the style.
func (s Style) Spell(name string) string {
	switch s {
	case Snake:
		return strings.ToLower(strings.ReplaceAll(name, "-", "_"))
	case Camel:
		return camelCase(name)
	}
	return name
}

func camelCase(name string) string {
	var key []rune
	for word := range strings.FieldsFuncSeq(strings.ToLower(name), isSeparator) {
		letters := []rune(word)
		if len(key) > 0 {
			letters[0] = unicode.ToUpper(letters[0])
		}
		key = append(key, letters...)
	}
	if len(key) == 0 {
		return name // it has nothing but separators
	}
	return string(key)
}

// MakeDistinct changes keys in place so that no two are equal and none is reserved. The first of
// several equal keys stays, and the others get _2, _3 and so on, passing over any that is in use:
// A, A and A_2 become A, A_3 and A_2. Letter case does not tell keys apart, since most databases
// ignore it.
func MakeDistinct(keys []*string, reserved []string) {
	const firstSuffix = 2
	inUse := map[string]bool{}
	for _, key := range keys {
		inUse[strings.ToLower(*key)] = true
	}
	// nextSuffix has an entry for each key that has been met.
	nextSuffix := map[string]int{}
	for _, key := range reserved {
		nextSuffix[strings.ToLower(key)] = firstSuffix
	}
	for _, key := range keys {
		lower := strings.ToLower(*key)
		suffix, repeated := nextSuffix[lower]
		if !repeated {
			nextSuffix[lower] = firstSuffix
			continue
		}
		for inUse[lower+"_"+strconv.Itoa(suffix)] {
			suffix++
		}
		*key += "_" + strconv.Itoa(suffix)
		inUse[strings.ToLower(*key)] = true
		nextSuffix[lower] = suffix + 1
	}
}
