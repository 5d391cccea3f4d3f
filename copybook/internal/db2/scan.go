// Package db2 reads the statements that describe a table of Db2 for z/OS and its unloaded rows:
// the DECLARE TABLE of a DCLGEN, CREATE TABLE, and the LOAD statement that an unload comes with.
// It only parses. Package copybook lays the columns out.
//
//	scan.go   finds the code in a member or a job, and cuts it into tokens
//	cursor.go walks the tokens
//	type.go   data types, which all the statements spell much alike
//	table.go  DECLARE TABLE and CREATE TABLE
//	load.go   LOAD
package db2

import (
	"strings"
	"unicode"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// A Pos is a place in the source. Line and Column count from 1.
type Pos struct{ Line, Column int }

// An Error is a problem at one place.
type Error struct {
	Pos
	Msg string
}

type tokenKind uint8

const (
	endOfText  tokenKind = iota
	word                 // a keyword, a name or a number, in capitals
	quotedName           // "NAME"
	text                 // 'text'
	hexText              // X'C1'; the token has the digits
	symbol               // any other character
)

type token struct {
	Pos
	kind tokenKind
	text string // without quotes
}

// The columns of a card, counting from 0.
const (
	indicatorColumn = 6  // in COBOL; a sequence number comes before it
	tagColumn       = 72 // from here on is a sequence number or a tag
	cardWidth       = 80
)

// mentions is a quick test that saves scanning the many sources that have no statement of Db2.
func mentions(source, keyword string) bool { return strings.Contains(strings.ToUpper(source), keyword) }

// codeLines returns the lines of a source, less sequence numbers, JCL and COBOL's comments.
func codeLines(source string) [][]rune {
	upper := strings.ToUpper(source)
	isCOBOL := strings.Contains(upper, "END-EXEC")
	isJob := strings.HasPrefix(source, "//") || strings.Contains(source, "\n//")
	var lines [][]rune
	for line := range strings.SplitSeq(source, "\n") {
		isJCL := isJob && (strings.HasPrefix(line, "//") || strings.HasPrefix(line, "/*"))
		if isJCL {
			line = ""
		}
		if isCOBOL {
			line, _, _ = strings.Cut(line, "*>")
		}
		lines = append(lines, []rune(strings.TrimRight(line, " ")))
	}
	dropTags(lines)
	if isCOBOL {
		dropCOBOLMargin(lines, !freeFormSQL().MatchString(upper))
	}
	return lines
}

// freeFormSQL matches an EXEC SQL that starts where fixed form has its sequence number.
var freeFormSQL = lang.LazyRegexp(`(?m)^( {0,6}|\s*\t\s*)EXEC\s+SQL`)

// dropTags removes columns 73 to 80 where they hold no code. In a line that just runs on, they may
// hold a NOT NULL, so a tag must be a sequence number, or else be one word on most of the lines.
func dropTags(lines [][]rune) {
	tagOf := func(line []rune) string {
		if len(line) <= tagColumn || len(line) > cardWidth {
			return ""
		}
		return strings.TrimSpace(string(line[tagColumn:]))
	}
	isWord := func(tag string) bool {
		return tag != "" && !strings.ContainsFunc(tag, func(r rune) bool { return !isWordPart(r) })
	}
	tagged, written := 0, 0
	for _, line := range lines {
		if isWord(tagOf(line)) {
			tagged++
		}
		if len(line) > 0 {
			written++
		}
	}
	for i, line := range lines {
		tag := tagOf(line)
		isNumbered := len(tag) == cardWidth-tagColumn && isWord(tag) && isDigits(tag[len(tag)/2:])
		if isNumbered || isWord(tag) && 2*tagged > written {
			lines[i] = line[:tagColumn]
		}
	}
}

// dropCOBOLMargin empties the comment lines, and in fixed form blanks the sequence numbers.
func dropCOBOLMargin(lines [][]rune, fixed bool) {
	for i, line := range lines {
		if fixed {
			copy(line, []rune(strings.Repeat(" ", indicatorColumn)))
		}
		code := strings.TrimSpace(string(line))
		isPageBreak := fixed && len(line) > indicatorColumn && line[indicatorColumn] == '/'
		if isPageBreak || strings.HasPrefix(code, "*") {
			lines[i] = nil
		}
	}
}

func isWordPart(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_$#@", r)
}

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// scan returns the tokens of a source, of which the last is endOfText. It never fails, since most
// of the source may be in another language.
func scan(source string) []token {
	var tokens []token
	inComment := false
	lines := codeLines(source)
	for number, line := range lines {
		for i := 0; i < len(line); {
			pair := string(line[i:min(i+2, len(line))])
			switch {
			case inComment && pair == "*/", !inComment && pair == "/*":
				inComment = !inComment
				i += len(pair)
			case inComment, unicode.IsSpace(line[i]):
				i++
			case pair == "--":
				i = len(line)
			default:
				t, size := scanToken(line[i:])
				t.Pos = Pos{Line: number + 1, Column: i + 1}
				tokens = append(tokens, t)
				i += size
			}
		}
	}
	return append(tokens, token{Pos: Pos{Line: max(len(lines)-1, 1), Column: 1}})
}

// scanToken returns the token that rest starts with, and how many characters it takes.
func scanToken(rest []rune) (token, int) {
	switch first := rest[0]; {
	case first == '"':
		return scanQuoted(rest, quotedName)
	case first == '\'':
		return scanQuoted(rest, text)
	case unicode.ToUpper(first) == 'X' && len(rest) > 1 && rest[1] == '\'':
		t, size := scanQuoted(rest[1:], hexText)
		return t, size + 1
	case !isWordPart(first):
		return token{kind: symbol, text: string(first)}, 1
	}
	size := 1
	for size < len(rest) && isWordPart(rest[size]) {
		size++
	}
	return token{kind: word, text: strings.ToUpper(string(rest[:size]))}, size
}

// scanQuoted reads up to the closing quote. One that is not closed on its line is just a symbol.
func scanQuoted(rest []rune, kind tokenKind) (token, int) {
	quote := rest[0]
	var inside []rune
	for i := 1; i < len(rest); i++ {
		if rest[i] == quote {
			isDoubled := i+1 < len(rest) && rest[i+1] == quote
			if !isDoubled {
				return token{kind: kind, text: string(inside)}, i + 1
			}
			i++
		}
		inside = append(inside, rest[i])
	}
	return token{kind: symbol, text: string(quote)}, 1
}
