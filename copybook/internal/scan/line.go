package scan

import (
	"slices"
	"strings"
	"unicode"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// Format says which columns hold code.
type Format int

// The source formats.
const (
	Auto     Format = iota // worked out for each line
	Fixed                  // columns 7 to 72
	Variable               // from column 7
	Free                   // every column
)

const (
	indicator   = 6 // the index of column 7, and so the width of the sequence area
	fixedMargin = lang.RightMargin
	tagWidth    = lang.TagWidth
	tabWidth    = 8 // columns between tab stops
	// tabFill follows a tab up to the next stop, so that an index into a line is a column.
	tabFill = '\f'
)

type lineKind int

const (
	ignored lineKind = iota // a comment, a debugging line or a blank line
	code
	continuation // goes on with a word or a literal of the line before
	directive    // an instruction to the compiler
)

// A line is one line of source. Its code is text[from:to].
type line struct {
	number   int
	text     []rune // with tabs expanded, so that column n is text[n-1]
	from, to int
	kind     lineKind
	format   Format // as the caller or a directive gave it; Auto if neither did

	note      string // a doubt about how the line was read
	noteIndex int    // where in text the doubt is
	ambiguous bool   // the note is an error, not a warning
}

// content returns the line's code without the spaces around it.
func (l *line) content() string { return strings.TrimSpace(string(l.text[l.from:l.to])) }

// columns returns text[from:to], as far as the line reaches.
func (l *line) columns(from, to int) string {
	return string(l.text[min(from, len(l.text)):min(to, len(l.text))])
}

// rest returns the text from an index to the end of the line.
func (l *line) rest(from int) string { return l.columns(from, len(l.text)) }

// sequenceArea returns columns 1 to 6 without the spaces around them.
func (l *line) sequenceArea() string { return strings.TrimSpace(l.columns(0, indicator)) }

// at returns the character at i. Any white space, and any index past the end, gives ' '.
func (l *line) at(i int) rune {
	if i >= len(l.text) || unicode.IsSpace(l.text[i]) {
		return ' '
	}
	return l.text[i]
}

// column turns an index into a line into a count of the characters in the file.
func (l *line) column(index int) int32 {
	return int32(index + 1 - strings.Count(l.columns(0, index), string(tabFill)))
}

// warn notes that the line was read in a way that its author may not have meant.
func (l *line) warn(index int, note string) {
	l.note = note
	l.noteIndex = index
	l.ambiguous = false
}

// refuse notes that the line has two readings, and that nothing shows which is right.
func (l *line) refuse(index int, note string) {
	l.warn(index, note)
	l.ambiguous = true
}

// readLines returns the lines that hold code or directives, each with its margins set.
func readLines(source []string, format Format, debugging bool) []*line {
	var lines []*line
	for i, s := range source {
		s = strings.TrimRightFunc(s, unicode.IsSpace)
		if s != "" {
			text := expandTabs(s)
			lines = append(lines, &line{number: i + 1, text: text, to: len(text), format: format})
		}
	}
	left := inspectLeftMargin(lines)
	left.classifyLines(lines, format)
	enableDebuggingLines(lines, debugging)
	lines = slices.DeleteFunc(lines, func(l *line) bool { return l.kind == ignored && l.note == "" })
	lines = dropNonDeclarations(lines)
	setRightMargins(lines, left.isFree())
	lines = slices.DeleteFunc(lines, func(l *line) bool { return listingLine.MatchString(l.content()) })
	return dropEndCard(lines)
}

// expandTabs returns the characters of a line, each at the index of its column.
func expandTabs(s string) []rune {
	text := make([]rune, 0, len(s))
	for _, r := range s {
		text = append(text, r)
		for r == '\t' && len(text)%tabWidth != 0 {
			text = append(text, tabFill)
		}
	}
	return text
}
