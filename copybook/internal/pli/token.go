package pli

import "strconv"

type tokenKind int

const (
	endToken tokenKind = iota
	nameToken
	numberToken
	stringToken
	symbolToken
	badToken // stands for text that could not be read, such as a missing member; text says why
)

// A token is a name, a constant or a single symbol. Keywords are names, since PL/I reserves none.
type token struct {
	kind tokenKind
	text string // as spelled; a string's characters
	word string // a name in upper case, a symbol, or a string's suffix
	pos  Pos

	block   *block // the scope in which it stands
	doubt   *Error // why the preprocessor cannot tell whether it is there, or what it stands for
	isMacro bool   // it is a name that the preprocessor would replace with unknown text
}

func newSymbol(text string, pos Pos) token {
	return token{kind: symbolToken, text: text, word: text, pos: pos}
}

// is reports whether the token is one of these keywords or symbols.
func (t token) is(words ...string) bool {
	if t.kind != nameToken && t.kind != symbolToken {
		return false
	}
	for _, w := range words {
		if t.word == w {
			return true
		}
	}
	return false
}

func (t token) isDeclare() bool { return t.is("DCL", "DECLARE") }

// level returns the value of a level number. Any other token gives a level that is out of range.
func (t token) level() int {
	n, _ := strconv.Atoi(t.text)
	return n
}

func (t token) isLevelOne() bool { return t.kind == numberToken && t.level() == 1 }

// unexpected reports the token as being where something else should be.
func (t token) unexpected(want string) *Error {
	switch t.kind {
	case badToken:
		return errorAt(t.pos, "%s", t.text)
	case endToken:
		return errorAt(t.pos, "expected %s after this", want)
	}
	return errorAt(t.pos, "expected %s, found %.40q", want, t.text)
}
