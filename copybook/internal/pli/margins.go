package pli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// The compiler reads only the columns between two margins, by default 2 to 72. Column 1 may hold a
// carriage control character for the printed listing, and columns 73 to 80 a sequence number.
// Source from a PC often ignores all of that. So unless the caller or a *PROCESS line gives the
// margins, they are guessed from what most lines look like:
//
//  1. If most lines start with a number of five to eight digits, the text starts after it.
//  2. Columns 73 to 80 are dropped where they look like a tag and not like source text.
//  3. If column 1 holds only blanks and carriage control, and no line then passes column 72, the
//     file is a deck of cards, on which a word or a string can run on from one line to the next.

// carriageControls are the characters that tell a printer how far to advance: two lines, a page,
// three lines, or not at all.
const carriageControls = "01-+"

// Margins says which columns hold source text.
type Margins struct {
	// Left and Right count from 1. A Right of 0 is the end of the line, and a Left of 0 means
	// that the margins are to be found from the text.
	Left, Right int
}

// isGiven reports whether the margins are known, and need not be guessed.
func (m Margins) isGiven() bool { return m.Left > 0 }

// A line is one line of source. Text past its right margin has been cut.
type line struct {
	raw   string // as it is in the file
	text  []rune // column n is text[n-1]
	left  int    // index of the first column of text
	right int    // the right margin, or 0 if the line ends where its text does
}

var (
	// trailingNumber matches a sequence number in any column: tabs or double-byte text before it move it.
	trailingNumber = lang.LazyRegexp(`(?:^|[\s,;/])([A-Z0-9]{3}\d{5})\s*$`)
	leadingNumber  = lang.LazyRegexp(`^\d{5,8}`)
)

// cutMargins returns the lines, and whether column 1 is left to carriage control.
func cutMargins(raw []string, m Margins) (lines []line, hasControl bool) {
	lines = make([]line, len(raw))
	for i, text := range raw {
		lines[i] = line{raw: text, text: []rune(strings.TrimRight(text, " \t\r"))}
	}
	if !m.isGiven() {
		return lines, guessMargins(lines)
	}
	for i := range lines {
		l := &lines[i]
		l.left = m.Left - 1
		l.right = m.Right
		if m.Right > 0 {
			l.text = l.text[:min(len(l.text), m.Right)]
		}
	}
	return lines, false
}

// guessMargins takes the three steps above, and reports whether column 1 is left to carriage control.
func guessMargins(lines []line) (hasControl bool) {
	if most(lines, func(l line) bool { return leadingNumber().MatchString(l.raw) }) {
		for i, l := range lines {
			lines[i].left = len(leadingNumber().FindString(l.raw))
		}
	}
	cutSequenceNumbers(lines)
	if slices.ContainsFunc(lines, line.hasTextInFirstColumn) {
		return false
	}
	tooWide := slices.ContainsFunc(lines, func(l line) bool { return len(l.text) > lang.RightMargin })
	if !tooWide {
		for i := range lines {
			lines[i].right = lang.RightMargin
		}
	}
	return true
}

func (l line) hasTextInFirstColumn() bool {
	return len(l.text) > l.left && !strings.ContainsRune(" \t"+carriageControls, l.text[l.left])
}

// most reports whether more than half of the lines that are not blank pass the test.
func most(lines []line, test func(line) bool) bool {
	balance := 0
	for _, l := range lines {
		switch {
		case len(l.text) == 0:
		case test(l):
			balance++
		default:
			balance--
		}
	}
	return balance > 0
}

// cutSequenceNumbers drops columns 73 to 80, unless they hold what is plainly source text.
func cutSequenceNumbers(lines []line) {
	numbered := most(lines, func(l line) bool { return trailingNumber().MatchString(l.raw) })
	const fewestLines = 3 // for a majority to mean anything
	tagged := len(lines) >= fewestLines && most(lines, func(l line) bool { return cardTag(l) != "" })
	fitsCards := !slices.ContainsFunc(lines, func(l line) bool { return len(l.text) > lang.RightMargin && cardTag(l) == "" })
	for i, l := range lines {
		tag := cardTag(l)
		switch {
		case tag != "" && (tagged || looksNumbered(l, tag) || fitsCards && looksLikeRemark(l, tag)):
			lines[i].text = l.text[:lang.RightMargin]
		case numbered && trailingNumber().MatchString(l.raw) && len(l.text) >= lang.TagWidth:
			lines[i].text = l.text[:len(l.text)-lang.TagWidth]
		}
	}
}

// cardTag returns columns 73 to 80 if the line ends there with none of PL/I's punctuation.
func cardTag(l line) string {
	if len(l.text) <= lang.RightMargin || len(l.text) > lang.CardWidth {
		return ""
	}
	tag := string(l.text[lang.RightMargin:])
	edge := string(l.text[lang.RightMargin-1:]) // a comment mark may straddle the margin
	if strings.ContainsAny(tag, `,;()'"`) || strings.Contains(edge, "*/") || strings.Contains(edge, "/*") {
		return ""
	}
	return tag
}

// looksNumbered reports whether a tag can be told by its own look, in a file where most lines have
// none. It accepts a sequence number such as ORDR0010 or a change mark such as @01A, but not an
// attribute or a level number that happens to end there.
func looksNumbered(l line, tag string) bool {
	const nameWidth = 4 // the part of a sequence number that may be letters
	tag = strings.TrimSpace(tag)
	if len(tag) == lang.TagWidth && strings.Trim(tag[nameWidth:], digits) == "" {
		return true
	}
	_, isKeyword := keywords[strings.ToUpper(tag)]
	standsApart := l.text[lang.RightMargin-1] == ' '
	longerThanLevel := len(tag) > len("255")
	return standsApart && longerThanLevel && strings.ContainsAny(tag, digits) && !isKeyword
}

// looksLikeRemark reports whether a tag is a word such as a name or a date, which starts in column 73
// after a comma, a semicolon, a comment or nothing, and cannot be the next part of a declaration.
func looksLikeRemark(l line, tag string) bool {
	before := strings.TrimSpace(string(l.text[min(l.left, lang.RightMargin):lang.RightMargin]))
	endsItem := before == "" || strings.TrimRight(before, ",;") != before || strings.HasSuffix(before, "*/")
	word, _, _ := strings.Cut(strings.ToUpper(tag), " ")
	_, isKeyword := keywords[cmp.Or(abbreviations[word], word)]
	isSource := isKeyword || slices.Contains(otherStatements, word) || strings.ContainsAny(tag, ":=%") ||
		slices.Contains([]string{"DCL", "DECLARE", "DEFAULT", "DFT", "TYPE", "VALUE", "AREA", "FILE", "LABEL"}, word)
	isLevel := len(word) <= len("255") && strings.Trim(word, digits) == ""
	return endsItem && !isSource && !isLevel
}
