package pli

import (
	"slices"
	"strings"
	"unicode"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

const digits = "0123456789"

// A scanner reads the tokens of one file.
type scanner struct {
	file           string
	lines          []line
	hasControl     bool // column 1 holds only blanks and carriage control
	guessedMargins bool
	row, col       int // the next character is lines[row].text[col]
	tokens         []token
	warnings       []*Error
}

// scan returns the tokens of one file. Preprocessor statements are still among them.
func scan(file string, raw []string, opts Options) (tokens []token, warnings []*Error, err *Error) {
	s := &scanner{file: file, guessedMargins: !opts.Margins.isGiven()}
	s.lines, s.hasControl = cutMargins(raw, opts.Margins)
	for _, r := range opts.Replace {
		r.apply(s.lines)
	}
	s.col = s.lines[0].left
	for s.row < len(s.lines) {
		if len(s.tokens) > lang.MaxTokens {
			return nil, nil, errorAt(s.pos(), "the source has more than %d tokens", lang.MaxTokens)
		}
		if err := s.scanToken(); err != nil {
			return nil, nil, err
		}
	}
	return s.tokens, s.warnings, nil
}

func (s *scanner) pos() Pos {
	return Pos{File: s.file, Line: s.row + 1, Column: s.col + 1, Source: s.lines[s.row].raw}
}

// peek returns the character n places ahead, or a newline past the end of the line.
func (s *scanner) peek(n int) rune {
	if text := s.lines[s.row].text; s.col+n < len(text) {
		return text[s.col+n]
	}
	return '\n'
}

func (s *scanner) nextLine() {
	s.row++
	if s.row < len(s.lines) {
		s.col = s.lines[s.row].left
	}
}

// continueLine moves to where a token goes on in the next line. On cards whose margins were guessed
// that is column 2, although a new token may start in column 1.
func (s *scanner) continueLine() {
	onCards := s.guessedMargins && s.lines[s.row].right > 0
	s.nextLine()
	if onCards {
		s.col++
	}
}

// advance takes one character. A token that reaches the right margin goes on at the left one.
func (s *scanner) advance() rune {
	r := s.peek(0)
	s.col++
	atMargin := s.col == s.lines[s.row].right
	if atMargin && s.row+1 < len(s.lines) && s.nextLineContinues() {
		s.continueLine()
	}
	return r
}

// nextLineContinues reports whether a token may run on into the next line. It may not if that line
// has text in the column that guessed margins would skip.
func (s *scanner) nextLineContinues() bool {
	next := s.lines[s.row+1]
	return !s.guessedMargins || len(next.text) <= next.left || next.text[next.left] == ' '
}

func (s *scanner) atLineEnd() bool { return s.col >= len(s.lines[s.row].text) }

// scanToken adds the next token, or moves past some white space or a comment.
func (s *scanner) scanToken() *Error {
	r := s.peek(0)
	pos := s.pos()
	switch {
	case s.atLineEnd(), r == '/' && s.peek(1) == '/':
		s.nextLine()
	case unicode.IsSpace(r), s.atCarriageControl():
		s.col++
	case r == '/' && s.peek(1) == '*':
		return s.skipComment()
	case r == '\'' || r == '"':
		return s.scanString()
	case isDigit(r) || r == '.' && isDigit(s.peek(1)):
		number := s.scanNumber()
		s.tokens = append(s.tokens, token{kind: numberToken, text: number, pos: pos})
	case isNamePart(r):
		name := s.take(isNamePart)
		s.tokens = append(s.tokens, token{kind: nameToken, text: name, word: strings.ToUpper(name), pos: pos})
	default:
		s.col++
		s.tokens = append(s.tokens, newSymbol(string(r), pos))
	}
	return nil
}

// atCarriageControl reports whether the next character is a carriage control in column 1. The hard
// case is a 1, which starts a new page in "1DCL X" but is a level number in "1 ORDER,".
func (s *scanner) atCarriageControl() bool {
	l := s.lines[s.row]
	r := s.peek(0)
	if !s.guessedMargins || s.col != l.left || !strings.ContainsRune(carriageControls, r) {
		return false
	}
	rest := strings.ToUpper(strings.TrimSpace(string(l.text[s.col+1:])))
	if r == '-' || r == '+' {
		isInclude := strings.HasPrefix(rest, "+INCLUDE") || strings.HasPrefix(rest, "INC ")
		return s.hasControl && !isInclude
	}
	if rest == "" {
		return true
	}
	first := rune(rest[0])
	if isDigit(s.peek(1)) || strings.ContainsRune(":),.", first) {
		return false // it is, or starts, a number
	}
	nameFollows := isNamePart(first) && !isDigit(first)
	if r == '0' || !nameFollows {
		return true
	}
	word, _, _ := strings.Cut(rest, " ")
	if word == "DCL" || word == "DECLARE" || strings.Contains(rest, ":") {
		return true // a statement follows
	}
	return !s.expectsLevel()
}

// expectsLevel reports whether a level number could follow the tokens so far.
func (s *scanner) expectsLevel() bool {
	if len(s.tokens) == 0 {
		return true
	}
	last := s.tokens[len(s.tokens)-1]
	omitsDeclare := s.tokens[0].kind == numberToken
	return last.isDeclare() || last.is(",") || omitsDeclare && last.is(";")
}

func (s *scanner) skipComment() *Error {
	start := s.pos()
	s.col += len("/*")
	for s.row < len(s.lines) {
		if s.atLineEnd() {
			s.nextLine()
			continue
		}
		r := s.advance()
		if r == '*' && s.peek(0) == '/' {
			s.col++
			s.checkCommentEnd(start)
			return nil
		}
	}
	err := errorAt(start, "this comment has no closing */")
	if slices.ContainsFunc(s.lines[start.Line-1:], func(l line) bool { return declaration().MatchString(l.raw) }) {
		return err
	}
	// It hides nothing that matters, like the /* with which JCL ends a program's text.
	s.tokens = append(s.tokens, token{kind: badToken, text: err.Msg, pos: start})
	return nil
}

var declaration = lang.LazyRegexp(`(?i)\b[01]?(?:DCL|DECLARE|DEFAULT|DFT|X?INCLUDE|DEFINE)\b`)

// commentedMember matches a member that has a comment after it.
var commentedMember = lang.LazyRegexp(`^\s*\d{1,3}\s+[^\s,;][^;]*[,;]\s*/\*`)

// checkCommentEnd warns of a comment that ends only with that of a later member. Its own end
// was probably lost, and the members between would go unnoticed.
func (s *scanner) checkCommentEnd(start Pos) {
	endLine := s.row + 1
	if endLine == start.Line || len(s.warnings) >= lang.MaxErrors {
		return
	}
	l := s.lines[s.row]
	if commentedMember().MatchString(string(l.text[min(l.left, s.col):s.col])) {
		s.warnings = append(s.warnings, errorAt(start,
			"this comment runs on to line %d, so the members up to there are left out; is its */ missing?", endLine))
	}
}

// scanString adds a string with any suffix, such as '0D'X. A string may span lines, and then holds
// the blanks up to each right margin.
func (s *scanner) scanString() *Error {
	start := s.pos()
	quote := s.advance()
	var text strings.Builder
	for s.row < len(s.lines) {
		if s.atLineEnd() {
			blanks := max(s.lines[s.row].right-s.col, 0)
			text.WriteString(strings.Repeat(" ", blanks))
			s.continueLine()
			continue
		}
		r := s.advance()
		if r == quote {
			if s.peek(0) != quote {
				s.addString(text.String(), start)
				return nil
			}
			s.advance() // two quotes stand for one
		}
		text.WriteRune(r)
	}
	return errorAt(start, "this string has no closing %c", quote)
}

// stringSuffixes say how to read a string's characters: as bits, as hexadecimal, and so on.
var stringSuffixes = strings.Fields("A B B1 B2 B3 B4 BX E G GX M U UX W WX X XN XU")

// addString adds a string whose closing quote has been taken. A word that touches the quote is its
// suffix, or else the next token, as in PIC'99'INIT(0).
func (s *scanner) addString(text string, start Pos) {
	str := token{kind: stringToken, text: text, pos: start}
	next := token{kind: nameToken, pos: s.pos()}
	next.text = s.take(isNamePart)
	next.word = strings.ToUpper(next.text)
	if next.word == "" || slices.Contains(stringSuffixes, next.word) {
		str.word = next.word
		s.tokens = append(s.tokens, str)
	} else {
		s.tokens = append(s.tokens, str, next)
	}
}

// scanNumber takes a constant with any exponent and suffix, such as 1.5E-3 or 101B.
func (s *scanner) scanNumber() string {
	text := s.take(func(r rune) bool { return isDigit(r) || r == '.' || r == '_' })
	signFollows := s.peek(1) == '+' || s.peek(1) == '-'
	if unicode.ToUpper(s.peek(0)) == 'E' && signFollows {
		text += string(s.advance()) // the E
		text += string(s.advance()) // the sign
	}
	return strings.ReplaceAll(text, "_", "") + s.take(isNamePart)
}

// take returns the characters from here on that pass the test.
func (s *scanner) take(test func(rune) bool) string {
	var text strings.Builder
	for test(s.peek(0)) {
		text.WriteRune(s.advance())
	}
	return text.String()
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// isNamePart includes £, § and ¥, which national code pages put in the places of $, # and @.
func isNamePart(r rune) bool {
	return unicode.IsLetter(r) || isDigit(r) || strings.ContainsRune("_$#@£§¥", r)
}
