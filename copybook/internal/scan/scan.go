// Package scan cuts COBOL source into tokens.
//
// COBOL was made for punched cards, and in its fixed form each column has a purpose:
//
//	1-6    the sequence area: a line number or a change mark, which the compiler ignores
//	7      the indicator: * or / for a comment, - for a continuation, D for a debugging line
//	8-72   code
//	73-80  a tag, such as the member's name and a number, which the compiler ignores
//
// In free form every column is code. A file seldom says which form it has, and many mix the two,
// so the scanner first works out which columns of each line hold code.
//
//	line.go      the lines of a source, and the order of the steps
//	left.go      where a line's code starts, and whether the line is a comment
//	right.go     where a line's code ends
//	prose.go     drops the lines that declare nothing
//	patterns.go  what code looks like, as evidence for both margins
//	scan.go      joins continued lines and cuts them into tokens
//	token.go     the tokens
package scan

import (
	"slices"
	"strings"
	"unicode"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// Scan returns the tokens of a source whose lines end in \n. It stops soon after [lang.MaxTokens].
// If debugging is set, the source is a member of a program that says WITH DEBUGGING MODE.
func Scan(name, text string, format Format, debugging bool) []Token {
	s := scanner{file: &File{Name: name, Lines: strings.Split(text, "\n")}}
	for _, l := range readLines(s.file.Lines, format, debugging) {
		s.addLine(l)
	}
	s.flush()
	return s.tokens
}

// Words returns the tokens of a phrase that has no margins or comment lines.
func Words(name, phrase string) []Token {
	s := scanner{file: &File{Name: name, Lines: []string{phrase}}}
	text := []rune(phrase)
	s.addLine(&line{number: 1, text: text, to: len(text), kind: code})
	s.flush()
	return s.tokens
}

// A char is a character with its place in the file.
type char struct {
	r            rune
	line, column int32
}

// A scanner gathers a line and its continuations, then cuts them into tokens.
type scanner struct {
	file   *File
	tokens []Token
	chars  []char
	quote  rune // that of a literal left open at the end of chars
	width  int  // of the last line in chars
}

func (s *scanner) addLine(l *line) {
	if l.kind != continuation {
		if l.content() == "" && l.note == "" {
			return // a blank line may stand between a line and its continuation
		}
		s.flush()
	}
	if l.note != "" {
		kind := Warning
		if l.ambiguous {
			kind = Bad
		}
		s.emitAt(l, l.noteIndex, kind, l.note)
	}
	switch l.kind {
	case directive:
		s.emitAt(l, l.from, Directive, l.content())
	case continuation:
		from := s.startContinuation(l)
		s.appendChars(l, from)
	case code:
		s.appendChars(l, l.from)
	}
}

// emitAt adds a token whose position is an index into a line.
func (s *scanner) emitAt(l *line, index int, kind Kind, text string) {
	at := char{line: int32(l.number), column: l.column(index)}
	s.tokens = append(s.tokens, s.token(kind, text, at))
}

// startContinuation prepares to join a continuation line to the pending text, and returns the index
// at which the line's own text starts. A continued word goes on at the first character that is not
// a space. A continued literal goes on after a repeated opening quote:
//
//	     05 A PIC X(80) VALUE 'THIS RUNS TO COLUMN 72
//	-        'AND GOES ON HERE'.
func (s *scanner) startContinuation(l *line) int {
	from := l.from
	for from < l.to && l.at(from) == ' ' {
		from++
	}
	if s.quote != 0 {
		// A continued literal runs to the margin, although editors trim the spaces.
		for last := s.chars[len(s.chars)-1]; s.width < fixedMargin; s.width++ {
			s.chars = append(s.chars, char{r: ' ', line: last.line, column: last.column})
		}
		if l.at(from) == s.quote {
			from++
		}
		return from
	}
	for len(s.chars) > 0 && unicode.IsSpace(s.chars[len(s.chars)-1].r) {
		s.chars = s.chars[:len(s.chars)-1]
	}
	if n := len(s.chars); n > 0 && closingQuote(l.at(from)) != 0 {
		quote := l.at(from)
		quoteAtMargin := s.width == fixedMargin && s.chars[n-1].r == quote
		if quoteAtMargin && l.at(from+1) == quote {
			return from + 1 // a doubled quote, split at the margin
		}
		s.chars = append(s.chars, char{r: ' '})
	}
	return from
}

// dashes are what word processors make of a hyphen.
const dashes = "\u2010\u2011\u2012\u2013"

// appendChars adds a line's characters, up to any comment.
func (s *scanner) appendChars(l *line, from int) {
	column := l.column(from)
	last := ' ' // the last character that is not a space
	for i := from; i < l.to; i++ {
		r := l.text[i]
		switch {
		case r == tabFill:
			continue
		case s.quote != 0:
			if r == s.quote {
				s.quote = 0
			}
		case r == '*' && (l.at(i+1) == '>' || last == '.' && l.at(i-1) == ' '):
			return // a comment starts with *>, or with a lone * after the entry's period
		case r == '|' && last != ' ' && startsBarComment(last, l.columns(i-1, min(i+fixedMargin, l.to))):
			return
		case strings.ContainsRune(dashes, r):
			r = '-'
		default:
			s.quote = closingQuote(r)
		}
		if !unicode.IsSpace(r) {
			last = r
		}
		s.chars = append(s.chars, char{r: r, line: int32(l.number), column: column})
		s.width = i + 1
		column++
	}
}

// startsBarComment reports whether a | starts a comment, as it does in ACUCOBOL. text starts one
// character before the bar, and last is the last one that is no space. Within an entry, a bar before
// a clause is more likely to come from a table in a document.
func startsBarComment(last rune, text string) bool {
	comment, spaced := strings.CutPrefix(text, " | ")
	return last == '.' || spaced && !clauseStart.MatchString(comment)
}

// closingQuote returns what ends a literal that r opens, or 0. Word processors curl quotes.
func closingQuote(r rune) rune {
	switch r {
	case '\'', '"', '’', '”':
		return r
	case '‘':
		return '’'
	case '“':
		return '”'
	}
	return 0
}

func (s *scanner) token(kind Kind, text string, at char) Token {
	return Token{Kind: kind, Text: text, File: s.file, Line: at.line, Column: at.column}
}

// flush cuts the pending text, which is a line with all its continuations, into tokens.
func (s *scanner) flush() {
	joined := false
	first := true
	for i := 0; i < len(s.chars) && len(s.tokens) <= lang.MaxTokens; {
		if s.isSeparator(i) {
			joined = false
			i++
			continue
		}
		t, end := s.scanToken(i)
		t.Joined = joined
		t.StartsLine = first
		s.tokens = append(s.tokens, t)
		joined = t.Kind == Word || t.Kind == Literal
		first = false
		i = end
	}
	s.chars = s.chars[:0]
	s.quote = 0
}

// at returns the pending character at i. Any white space, and any index out of range, gives ' '.
func (s *scanner) at(i int) rune {
	if i < 0 || i >= len(s.chars) || unicode.IsSpace(s.chars[i].r) {
		return ' '
	}
	return s.chars[i].r
}

// isSeparator reports whether the character at i only stands between tokens. A comma does so before
// a space or beside a literal or pseudo-text. Elsewhere it is part of a picture or a number.
func (s *scanner) isSeparator(i int) bool {
	switch s.at(i) {
	case ' ', ';':
		return true
	case ',':
		return s.at(i+1) == ' ' || closingQuote(s.at(i+1)) != 0 || closingQuote(s.at(i-1)) != 0 || s.at(i-1) == '='
	}
	return false
}

func (s *scanner) isDelimiter(i int) bool { return s.at(i) == '=' && s.at(i+1) == '=' }

// isPeriod reports whether the character at i ends an entry, unlike the point in 9.99.
func (s *scanner) isPeriod(i int) bool {
	return s.at(i) == '.' && (s.at(i+1) == ' ' || s.isDelimiter(i+1))
}

// isPunctuation reports whether r is a word by itself. This is what lets COPY REPLACING find the
// :TAG: in :TAG:-NAME.
func isPunctuation(r rune) bool { return r == '(' || r == ')' || r == ':' }

// scanToken returns the token that starts at i, and the index after it.
func (s *scanner) scanToken(i int) (Token, int) {
	start := s.chars[i]
	switch {
	case s.isPeriod(i):
		return s.token(Period, ".", start), i + 1
	case s.isDelimiter(i):
		return s.token(Delimiter, "==", start), i + 2
	case isPunctuation(start.r):
		return s.token(Word, string(start.r), start), i + 1
	}
	var word strings.Builder
	for ; !s.endsWord(i); i++ {
		if closingQuote(s.at(i)) != 0 {
			if prefix := strings.ToUpper(word.String()); slices.Contains(literalPrefixes, prefix) {
				return s.scanLiteral(start, prefix, i)
			}
			break
		}
		word.WriteRune(s.at(i))
	}
	return s.token(Word, word.String(), start), i
}

// literalPrefixes are the letters that may stand before a literal's opening quote, as in X'0D'.
var literalPrefixes = []string{"", "X", "N", "NX", "G", "GX", "U", "UX", "Z", "H", "B", "NC"}

func (s *scanner) endsWord(i int) bool {
	return s.isSeparator(i) || s.isPeriod(i) || s.isDelimiter(i) || isPunctuation(s.at(i))
}

// scanLiteral returns the literal whose opening quote is at open, and the index after it.
func (s *scanner) scanLiteral(start char, prefix string, open int) (Token, int) {
	quote := closingQuote(s.at(open))
	var text strings.Builder
	for i := open + 1; i < len(s.chars); i++ {
		if s.at(i) == quote {
			if s.at(i+1) != quote {
				t := s.token(Literal, text.String(), start)
				t.Prefix = prefix
				return t, i + 1
			}
			i++ // two quotes stand for one
		}
		text.WriteRune(s.chars[i].r)
	}
	const msg = "this literal has no closing quote, and the next line has no - in column 7 to continue it"
	return s.token(Bad, msg, start), len(s.chars)
}
