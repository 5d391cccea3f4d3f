package db2

import (
	"fmt"
	"strconv"
	"strings"
)

// maxNumber is above any length or position in a Db2 record, and keeps sums far from overflow.
const maxNumber = 1 << 20

// A cursor walks tokens. After its first error it stays at their end, so that every loop stops and
// a parser need look for the error just once.
type cursor struct {
	tokens []token
	at     int
	err    *Error
}

func (c *cursor) peek() token { return c.tokens[c.at] }

func (c *cursor) done() bool { return c.peek().kind == endOfText }

func (c *cursor) next() {
	if !c.done() {
		c.at++
	}
}

// sees reports whether the next tokens are the keywords or symbols of a phrase, such as "NOT NULL".
func (c *cursor) sees(phrase string) bool {
	at := c.at
	for want := range strings.SplitSeq(phrase, " ") {
		t := c.tokens[at]
		if t.text != want || t.kind != word && t.kind != symbol {
			return false
		}
		at++
	}
	return true
}

// take passes over the first of the phrases that comes next, and reports whether one did.
func (c *cursor) take(phrases ...string) bool {
	for _, phrase := range phrases {
		if c.sees(phrase) {
			c.at += strings.Count(phrase, " ") + 1
			return true
		}
	}
	return false
}

func (c *cursor) expect(phrase string) {
	if !c.take(phrase) {
		c.expected(phrase)
	}
}

func (c *cursor) fail(at Pos, format string, args ...any) {
	if c.err == nil {
		c.err = &Error{Pos: at, Msg: fmt.Sprintf(format, args...)}
	}
	c.at = len(c.tokens) - 1
}

func (c *cursor) expected(what string) {
	found := fmt.Sprintf("%.40q", c.peek().text)
	if c.done() {
		found = "the end of the source"
	}
	c.fail(c.peek().Pos, "expected %s, found %s", what, found)
}

func (c *cursor) number() int {
	n, err := strconv.Atoi(c.peek().text)
	if c.peek().kind != word || err != nil || n > maxNumber {
		c.expected(fmt.Sprintf("a number up to %d", maxNumber))
		return 0
	}
	c.next()
	return n
}

// numbers reads a list such as (9, 2), if one comes next.
func (c *cursor) numbers() []int {
	if !c.take("(") {
		return nil
	}
	list := []int{c.number()}
	for c.take(",") {
		list = append(list, c.number())
	}
	c.expect(")")
	return list
}

func (c *cursor) seesName() bool { return c.peek().kind == word || c.peek().kind == quotedName }

// name reads a name, and returns it without its qualifiers. A character that means something in a
// flag, as a space or a dot does, becomes an underscore.
func (c *cursor) name() string {
	for {
		name := strings.TrimSpace(c.peek().text)
		if !c.seesName() || name == "" {
			c.expected("a name")
			return ""
		}
		c.next()
		if c.take(".") {
			continue
		}
		return strings.Map(func(r rune) rune {
			if isWordPart(r) || r == '-' {
				return r
			}
			return '_'
		}, name)
	}
}

// skip passes over one token, or over parentheses with all that they hold.
func (c *cursor) skip() {
	for depth := 0; !c.done(); {
		switch {
		case c.sees("("):
			depth++
		case c.sees(")"):
			depth--
		}
		c.next()
		if depth <= 0 {
			return
		}
	}
}

// limitEntries refuses a list that is far longer than Db2's 750 columns, with a null byte for each.
func (c *cursor) limitEntries(count int) {
	const most = 4000
	if count > most {
		c.fail(c.peek().Pos, "a table can have at most %d fields", most)
	}
}

// endsEntry reports whether an entry of a list in parentheses ends here.
func (c *cursor) endsEntry() bool { return c.done() || c.sees(",") || c.sees(")") }
