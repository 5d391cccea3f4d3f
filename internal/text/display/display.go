// Package display prepares text for a person at a terminal: it makes foreign text harmless,
// and lines it up in columns.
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
		if unicode.IsGraphic(r) && (r != utf8.RuneError || size > 1) {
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

func runeWidth(r rune) int {
	if r < utf8.RuneSelf {
		return 1
	}
	if unicode.In(r, unicode.Mn, unicode.Me) {
		return 0
	}
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

// Chop cuts text into lines of at most so many columns, once they are made safe.
func Chop(text string, columns int) []string {
	var lines []string
	start, used := 0, 0
	for i, r := range text {
		w := runeWidth(r)
		if !unicode.IsGraphic(r) {
			w = len(Safe(string(r)))
		}
		if used += w; used > columns && i > start {
			lines, start, used = append(lines, text[start:i]), i, w
		}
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
