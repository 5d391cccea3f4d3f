package field

import (
	"unicode"
	"unicode/utf8"
)

// A Control says what becomes of the control characters in text.
type Control string

// The values of --control.
const (
	ControlKeep  Control = "keep" // the default
	ControlSpace Control = "space"
	ControlDrop  Control = "drop"
)

func (c Control) keeps() bool { return c == "" || c == ControlKeep }

// apply replaces or drops the control characters of text[start:], in place.
func (c Control) apply(text []byte, start int) []byte {
	if c.keeps() {
		return text
	}
	out := text[:start]
	for rest := text[start:]; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		switch {
		case !unicode.IsControl(r):
			out = append(out, rest[:size]...)
		case c == ControlSpace:
			out = append(out, ' ')
		}
		rest = rest[size:]
	}
	return out
}

// fastTable returns a code page's table without the characters that apply would change. A fast
// path then leaves any text that has one to its Codec.
func (c Control) fastTable(table *[256]rune) *[256]rune {
	if c.keeps() {
		return table
	}
	without := *table
	for b, r := range without {
		if r >= 0 && unicode.IsControl(r) {
			without[b] = -1
		}
	}
	return &without
}
