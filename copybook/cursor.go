package copybook

import (
	"fmt"

	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// A cursor walks a list of COBOL tokens. Past either end it finds tokens of kind End.
type cursor struct {
	tokens []scan.Token
	at     int
}

func (c *cursor) done() bool { return c.at >= len(c.tokens) }

// peek returns a token without moving: 0 gives the next one, 1 that after it, and -1 the last taken.
func (c *cursor) peek(ahead int) scan.Token {
	if i := c.at + ahead; i >= 0 && i < len(c.tokens) {
		return c.tokens[i]
	}
	return scan.Token{}
}

// here returns the token to blame for a problem: the next one, or at the end the last.
func (c *cursor) here() scan.Token {
	if c.done() {
		return c.peek(-1)
	}
	return c.peek(0)
}

func (c *cursor) next() scan.Token {
	t := c.peek(0)
	c.at = min(c.at+1, len(c.tokens))
	return t
}

// accept moves past the next token if it is one of these words.
func (c *cursor) accept(words ...string) bool {
	found := c.peek(0).Is(words...)
	if found {
		c.at++
	}
	return found
}

// skip moves past each of these optional words, in order.
func (c *cursor) skip(words ...string) {
	for _, w := range words {
		c.accept(w)
	}
}

func (c *cursor) acceptPeriod() bool {
	found := c.peek(0).Kind == scan.Period
	if found {
		c.at++
	}
	return found
}

// skipSentence moves past the next period.
func (c *cursor) skipSentence() {
	for !c.done() && !c.acceptPeriod() {
		c.at++
	}
}

// expected describes the next token as the wrong one, or gives the scanner's complaint about it.
func (c *cursor) expected(what string) *Error {
	t := c.peek(0)
	switch t.Kind {
	case scan.Bad:
		return errorAt(t, "%s", t.Text)
	case scan.End:
		return errorAt(c.here(), "expected %s, but the source ends here", what)
	}
	return errorAt(t, "expected %s, found %.60q", what, t.Text)
}

func positionOf(t scan.Token) Position {
	return Position{File: t.File.Name, Line: int(t.Line), Column: int(t.Column)}
}

func errorAt(t scan.Token, format string, args ...any) *Error {
	return &Error{Pos: positionOf(t), Msg: fmt.Sprintf(format, args...), Source: t.File.Lines[t.Line-1]}
}
