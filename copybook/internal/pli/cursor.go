package pli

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

// statement takes the tokens up to the next semicolon, and moves past that.
func (c *cursor) statement() []token {
	start := c.at
	for !c.done() && !c.peek().is(";") {
		c.at++
	}
	tokens := c.tokens[start:c.at]
	c.accept(";")
	return tokens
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
