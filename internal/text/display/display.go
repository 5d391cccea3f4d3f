// Package display prepares text for a person at a terminal: it makes text from a file harmless,
// and lines it up in columns.
//
// Escaping and measuring are in display.go, lines and colours in page.go, and tables in table.go.
package display

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Safe writes as a Go escape whatever a terminal might act on: control characters, bidi and other
// format controls, line separators, and bytes that are not UTF-8.
func Safe(text string) string {
	var out strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		invalid := r == utf8.RuneError && size == 1
		if unicode.IsGraphic(r) && !invalid {
			out.WriteString(text[:size])
		} else {
			out.WriteString(strings.Trim(strconv.Quote(text[:size]), `"`))
		}
		text = text[size:]
	}
	return out.String()
}

// SafeLines is like Safe, but keeps line feeds.
func SafeLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Safe(line)
	}
	return strings.Join(lines, "\n")
}

// Width returns how many columns safe text takes.
func Width(text string) int {
	n := 0
	for _, r := range text {
		n += runeWidth(r)
	}
	return n
}

// runeWidth is 0 for a combining mark, 2 for a wide East Asian character, and otherwise 1.
func runeWidth(r rune) int {
	if r < utf8.RuneSelf {
		return 1
	}
	if unicode.In(r, unicode.Mn, unicode.Me) {
		return 0
	}
	kind := width.LookupRune(r).Kind()
	if kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

// Chop cuts text into lines of at most so many columns, once they are made safe.
func Chop(text string, columns int) []string {
	var lines []string
	start := 0 // of the current line
	used := 0  // the columns that it has so far
	for i, r := range text {
		w := runeWidth(r)
		if !unicode.IsGraphic(r) {
			w = len(Safe(string(r)))
		}
		if used+w > columns && i > start {
			lines = append(lines, text[start:i])
			start = i
			used = 0
		}
		used += w
	}
	return append(lines, text[start:])
}

// Count returns a number with its noun, which takes an s unless there is just one.
func Count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.FormatInt(n, 10) + " " + noun
}
