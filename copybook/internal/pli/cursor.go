package pli

import "slices"

// A cursor steps through some tokens.
type cursor struct {
	tokens []token
	at     int
}

func (c *cursor) done() bool { return c.at >= len(c.tokens) }

// peek returns the next token. Past the end, that is an endToken placed at the last one.
func (c *cursor) peek() token {
	switch {
	case !c.done():
		return c.tokens[c.at]
	case len(c.tokens) == 0:
		return token{}
	}
	return token{pos: c.tokens[len(c.tokens)-1].pos}
}

func (c *cursor) next() token {
	t := c.peek()
	if !c.done() {
		c.at++
	}
	return t
}

// accept moves past the next token if it is one of these keywords or symbols.
func (c *cursor) accept(words ...string) bool {
	if !c.peek().is(words...) {
		return false
	}
	c.at++
	return true
}

// acceptAll moves past the next tokens if they are these keywords or symbols, in this order.
func (c *cursor) acceptAll(words ...string) bool {
	start := c.at
	for _, word := range words {
		if !c.accept(word) {
			c.at = start
			return false
		}
	}
	return true
}

// cutStatement returns the tokens before the first semicolon, and those after it.
func cutStatement(tokens []token) (statement, rest []token) {
	end := slices.IndexFunc(tokens, func(t token) bool { return t.is(";") })
	if end < 0 {
		return tokens, nil
	}
	return tokens[:end], tokens[end+1:]
}

// parenthesized takes an opening parenthesis, and returns what lies between it and its match.
func (c *cursor) parenthesized() ([]token, *Error) {
	open := c.next()
	start := c.at
	for depth := 1; !c.done(); {
		t := c.next()
		switch {
		case t.kind == badToken:
			return nil, t.unexpected("")
		case t.is("("):
			depth++
		case t.is(")"):
			depth--
			if depth == 0 {
				return c.tokens[start : c.at-1], nil
			}
		}
	}
	return nil, errorAt(open.pos, "this parenthesis is not closed")
}

// splitAt cuts tokens at each separator that is outside parentheses.
func splitAt(tokens []token, separator string) [][]token {
	var parts [][]token
	var depth, start int
	for i, t := range tokens {
		switch {
		case t.is("("):
			depth++
		case t.is(")"):
			depth--
		case depth == 0 && t.is(separator):
			parts = append(parts, tokens[start:i])
			start = i + 1
		}
	}
	return append(parts, tokens[start:])
}

// indexOutside returns the index of the first keyword or symbol that is outside parentheses, or -1.
func indexOutside(tokens []token, word string) int {
	depth := 0
	for i, t := range tokens {
		switch {
		case t.is("("):
			depth++
		case t.is(")"):
			depth--
		case depth == 0 && t.is(word):
			return i
		}
	}
	return -1
}

// argumentsOf returns the argument if the tokens are exactly name(argument), else nil.
func argumentsOf(tokens []token, names ...string) []token {
	c := &cursor{tokens: tokens}
	if !c.accept(names...) || !c.peek().is("(") {
		return nil
	}
	args, err := c.parenthesized()
	if err != nil || !c.done() {
		return nil
	}
	return args
}
