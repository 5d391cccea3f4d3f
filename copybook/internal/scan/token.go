package scan

import "strings"

// A File is the source that tokens came from.
type File struct {
	Name  string
	Lines []string
}

// Kind is the class of a token.
type Kind uint8

// The kinds of token. Faults are tokens too, so that the parser can ignore those in the parts of
// a program that it skips.
const (
	End       Kind = iota // there are no more tokens
	Word                  // also a number, a parenthesis, a colon, or a piece of a picture
	Literal               // Text is what lies between the quotes
	Period                // the end of an entry
	Delimiter             // the == around pseudo-text
	Directive             // a whole line for the compiler
	Warning               // a doubt about the source; Text is the message
	Bad                   // an error in the source; Text is the message
)

// A Token is one text word, in the sense that COPY REPLACING compares them.
type Token struct {
	Text   string
	Prefix string // of a literal, in upper case: X, N, NX...
	File   *File
	// Doubt is set if conditional compilation may have left the token out. It is a Bad token that
	// says why, and the tokens of one branch share it.
	Doubt        *Token
	Line, Column int32
	Kind         Kind
	Joined       bool // no space separates it from the token before
	StartsLine   bool
}

// Is reports whether the token is one of these words, in any letter case.
func (t Token) Is(words ...string) bool {
	for _, w := range words {
		if t.Kind == Word && strings.EqualFold(t.Text, w) {
			return true
		}
	}
	return false
}

// As returns a token of another kind at the same place.
func (t Token) As(kind Kind, text string) Token {
	return Token{Kind: kind, Text: text, File: t.File, Line: t.Line, Column: t.Column, Doubt: t.Doubt}
}
