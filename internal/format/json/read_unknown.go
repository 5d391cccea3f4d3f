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
	closer := byte(']')
	if kind == objectKind {
		closer = '}'
	}
	i = c.skipSpace(i + 1)
	if c.padded[i] == closer {
		return i + 1
	}
	for {
		if kind == objectKind {
			i = c.skipKey(i)
		}
		if i != failed {
			i = c.skipValue(i, depth+1)
		}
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

// skipKey passes over a key and its colon.
func (c *chunk) skipKey(i int) int {
	if c.padded[i] != '"' {
		return c.failSyntax(i, "a key in double quotes")
	}
	_, i = c.parseString(i)
	if i == failed {
		return failed
	}
	i = c.skipSpace(i)
	if c.padded[i] != ':' {
		return c.failSyntax(i, "a colon")
	}
	return i + 1
}
