package json

import "github.com/mfrec/mfrec/internal/fault"

// skipValue passes over the value of a key that the layout lacks, which must still be JSON.
// depth counts the unknown objects and arrays around it.
func (c *chunk) skipValue(i, depth int) int {
	i = c.skipSpace(i)
	_, kind, end := c.parseScalar(i)
	if end == failed || kind != objectKind && kind != arrayKind {
		return end
	}
	if depth > maxDepth {
		return c.fail(&fault.Error{Cause: "the JSON is nested too deep"})
	}
	if kind == arrayKind {
		return c.scanList(i, ']', func(i int) int { return c.skipValue(i, depth+1) })
	}
	return c.scanList(i, '}', func(i int) int {
		_, i = c.scanKey(i)
		if i == failed {
			return failed
		}
		return c.skipValue(i, depth+1)
	})
}

// scanList calls item for each part of the object or the array that opens at i.
func (c *chunk) scanList(i int, closer byte, item func(int) int) int {
	i = c.skipSpace(i + 1)
	if c.padded[i] == closer {
		return i + 1
	}
	for {
		i = item(i)
		if i == failed {
			return failed
		}
		i = c.skipSpace(i)
		if c.padded[i] == closer {
			return i + 1
		}
		if c.padded[i] != ',' {
			return c.failSyntax(i, "a comma or "+string(closer))
		}
		i = c.skipSpace(i + 1)
	}
}

// scanKey parses a key and its colon.
func (c *chunk) scanKey(i int) (key []byte, end int) {
	if c.padded[i] != '"' {
		return nil, c.failSyntax(i, "a key in double quotes")
	}
	key, i = c.parseString(i)
	if i == failed {
		return nil, failed
	}
	i = c.skipSpace(i)
	if c.padded[i] != ':' {
		return nil, c.failSyntax(i, "a colon")
	}
	return key, i + 1
}
