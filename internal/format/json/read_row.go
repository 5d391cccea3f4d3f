package json

// This file is the general path: a recursive-descent parser that walks the plan and the text
// together. Its parse methods have these things in common:
//
//   - Each takes the index i at which its part of the text starts, and returns the index after
//     that part. On a fault it sets c.err and returns failed.
//   - A node inside a table has a slot for each element. The argument shift is what the enclosing
//     tables add to the node's first slot, to reach that of the current element.
//   - None tests for the end of the text. The zero bytes after it match nothing, so the end shows
//     as a syntax error.

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// failed is what a parse method returns in place of an index after a fault.
const failed = -1

// A chunk is a stream.Chunk of JSON rows, and their parser.
type chunk struct {
	textin.Chunk
	plan       *plan.Plan
	root       *node
	array      bool // the rows are the elements of an array
	normalizer textin.Normalizer
	scanner    fastScanner
	doubles    textin.DoubleWatch

	flat        bool // rows are as --flatten writes them
	flatScanner flatScanner

	ignoreUnknown bool

	childTypes *childTypes // nil without --parent
	family     family

	// The state of the row that is being parsed.
	padded       []byte // Text, and the zero bytes after it
	values       *plan.Values
	metadataKeys []string // which of _raw, _file and the like the row has had
	err          *fault.Error
	errIsSyntax  bool // the row is not JSON at all
}

// Next implements stream.Chunk.
func (c *chunk) Next(v *plan.Values) error {
	c.values = v
	c.metadataKeys = c.metadataKeys[:0]
	c.normalizer.Reset()
	if !c.leaveFamily() {
		return c.nextRelative()
	}
	start := skipGap(c.Text, c.Pos, c.array)
	c.Start = start
	c.Pos = start
	if start == len(c.Text) {
		return io.EOF
	}
	if c.array && c.Text[start] == ']' {
		return c.closeArray()
	}

	c.padded = c.Padded()
	if c.childTypes != nil && c.padded[start] == '{' {
		if !c.enterFamily(start) {
			return c.skipFaultyRow()
		}
		return c.nextRelative()
	}
	end := c.parseRow(start)
	if end == failed {
		return c.skipFaultyRow()
	}
	c.Pos = end
	return c.CheckEncoding()
}

// closeArray returns io.EOF if nothing follows the ] at the cursor, and otherwise an error.
func (c *chunk) closeArray() error {
	rest := bytes.TrimLeft(c.Text[c.Pos+1:], gapBytes)
	if len(rest) == 0 {
		return io.EOF
	}
	return fmt.Errorf("line %d: text follows the ] that closes the JSON array", c.LineAt(len(c.Text)-len(rest)))
}

// skipFaultyRow moves past a row that could not be parsed. It returns the row's fault, or an
// error that ends the run if the next row cannot be found.
func (c *chunk) skipFaultyRow() error {
	end, status := rowEnd(c.Text, c.Start, c.array)
	c.Pos = end
	if status == rowTooDeep {
		return fmt.Errorf("line %d: the JSON is nested more than %d deep, which is the limit", c.LineAt(c.Start), maxDepth)
	}
	if c.errIsSyntax && c.array {
		// An array has no line ends to go by, so the next row could only be guessed at. The
		// fault is not wrapped, because that would tell the engine to go on.
		return fmt.Errorf("line %d: %s", c.LineAt(c.Start), c.err.Error())
	}
	// A wrong encoding is reported first, since it may be the cause of the other fault.
	if err := c.CheckEncoding(); err != nil {
		return err
	}
	return c.err
}

// parseRow parses a row's object, and checks that no stray text follows it.
func (c *chunk) parseRow(i int) int {
	if c.padded[i] != '{' {
		return c.failNotObject(i)
	}
	return c.endRow(c.parseObject(c.root, 0, i))
}

// endRow checks what follows a row's object, which ends at i unless that is failed.
func (c *chunk) endRow(i int) int {
	if i == failed || c.array || c.padded[i] == '\n' {
		return i
	}
	if end, _ := endAfterObject(c.Text, i); end != i {
		return c.failSyntax(skipBlanks(c.padded, i), "the end of the line after the object's }")
	}
	return i
}

// parseObject parses the object of a group, whose { is at i.
func (c *chunk) parseObject(group *node, shift, i int) int {
	c.values.SetGroup(group.Slot + shift)
	i = c.skipSpace(i + 1)
	if c.padded[i] == '}' {
		return i + 1
	}
	expected := 0 // the index of the member that is likely to come next
	for {
		if found := group.predict(c.padded[i:], expected); found >= 0 && !c.mayHoldChildren(group, found, i) {
			member := group.members[found]
			i = c.parseValue(member, shift, i+len(member.label))
			expected = found + 1
		} else {
			i, expected = c.parseMember(group, shift, i, expected)
		}
		if i == failed {
			return failed
		}
		i = c.skipSpace(i)
		if c.padded[i] == '}' {
			return i + 1
		}
		if c.padded[i] != ',' {
			return c.failSyntax(i, "a comma or }")
		}
		i = c.skipSpace(i + 1)
	}
}

// parseMember parses a key that was not predicted, and its value. It also returns the index of
// the member to expect after it.
func (c *chunk) parseMember(group *node, shift, i, expected int) (end, nextExpected int) {
	if c.padded[i] != '"' {
		return c.failSyntax(i, "a key in double quotes"), expected
	}
	key, i := c.parseString(i)
	if i == failed {
		return failed, expected
	}
	i = c.skipSpace(i)
	if c.padded[i] != ':' {
		return c.failSyntax(i, "a colon"), expected
	}
	if name := textin.MetadataKey(key); name != "" && group == c.root && !c.plan.HasKeyColumn(name) {
		return c.parseMetadata(name, c.skipSpace(i+1)), expected
	}
	if group == c.root && c.childTypeAt(key, i+1) >= 0 {
		return c.skipValue(i+1, 0), expected // they are rows of their own
	}
	found := group.names().Find(key)
	if len(found) == 0 && c.ignoreUnknown {
		return c.skipValue(i+1, 0), expected
	}
	if len(found) != 1 {
		return c.failKey(group, shift, key, found), expected
	}
	return c.parseValue(group.members[found[0]], shift, i+1), found[0] + 1
}

// parseMetadata parses the value of a key that mfrec adds. Only _raw matters to the record, so
// the others are checked and dropped.
func (c *chunk) parseMetadata(key string, i int) int {
	if slices.Contains(c.metadataKeys, key) {
		return c.fail(repeatedKey(key))
	}
	c.metadataKeys = append(c.metadataKeys, key)
	text, kind, end := c.parseScalar(i)
	if end == failed {
		return failed
	}
	allowed := kind != objectKind && kind != arrayKind
	if key == plan.RawKey {
		allowed = kind == stringKind || kind == nullKind
	}
	if !allowed {
		return c.fail(&fault.Error{Field: key, Cause: "its value cannot be " + kindNames[kind]})
	}
	if key == plan.RawKey && kind == stringKind {
		if err := c.normalizer.SetRaw(c.values, text); err != nil {
			return c.fail(err)
		}
	}
	return end
}

// parseValue parses the value of any node. White space may come first.
func (c *chunk) parseValue(n *node, shift, i int) int {
	slot := n.Slot + shift
	if c.values.Has(slot) {
		return c.fail(repeatedKey(n.Path(slot)))
	}
	i = c.skipSpace(i)
	text, kind, end := c.parseScalar(i)
	switch {
	case end == failed:
		c.err.Field = n.Path(slot)
		return failed
	case c.flat && (kind == nullKind || kind == stringKind && len(text) == 0):
		c.values.SetEmpty(slot) // as in CSV, it may be a column that the record lacks
		return end
	case kind == nullKind:
		c.values.SetNull(slot)
		return end
	case n.Kind == plan.Leaf && accepts(n.Codec.Type, kind):
		if needsNormalizing(n.Codec.Type, kind) {
			return c.setNormalized(n, shift, text, kind, end)
		}
		isShortened := textin.LooksRounded(text) && textin.PastDouble(text)
		if isShortened || textin.IsWideDouble(text) || textin.OutgrewDouble(n.Codec, text) {
			c.warnRounded(n, slot, text, kind)
		}
		c.values.Set(slot, text)
		return end
	case n.Kind == plan.Group && kind == objectKind:
		return c.parseObject(n, shift, i)
	case n.Kind == plan.Table && kind == arrayKind:
		return c.parseArray(n, shift, i)
	}
	return c.failKind(n, shift, kind)
}

// warnRounded warns of a long number that has been through a double on its way here. An exponent
// is normal in a floating-point field, and a string for a text field is just text.
func (c *chunk) warnRounded(leaf *node, slot int, text []byte, kind valueKind) {
	everyDigitMatters := leaf.Codec.Type == field.Decimal || leaf.Codec.Type == field.Text && kind == numberKind
	if everyDigitMatters && c.Count(textin.RoundedNumber) {
		c.WarnOfDouble(leaf.Path(slot), text)
	}
}

// accepts reports whether a field of type t can take a JSON value of some kind.
func accepts(t field.Type, kind valueKind) bool {
	switch kind {
	case stringKind:
		return true
	case numberKind:
		return t != field.Date
	case boolKind:
		return t == field.Bool
	case nonFiniteKind:
		return t == field.Float || t == field.Number
	}
	return false
}

// needsNormalizing reports whether an accepted value may be spelled otherwise than codecs want.
// Text is taken as it is, and a JSON number has only one reading, unless it is a boolean's 0 or 1.
func needsNormalizing(t field.Type, kind valueKind) bool {
	return t != field.Text && (kind != numberKind || t == field.Bool)
}

// setNormalized gives a leaf the canonical form of text, and returns end. A blank text is null.
func (c *chunk) setNormalized(leaf *node, shift int, text []byte, kind valueKind, end int) int {
	text, err := c.normalizer.Normalize(leaf.Codec, text)
	switch {
	case err != nil:
		return c.failAt(leaf, shift, err)
	case len(text) == 0:
		c.values.SetNull(leaf.Slot + shift)
	default:
		isShortened := textin.LooksRounded(text) && textin.PastDouble(text)
		if isShortened || textin.WasDouble(leaf.Codec, text) {
			c.warnRounded(leaf, leaf.Slot+shift, text, kind)
		}
		c.values.Set(leaf.Slot+shift, text)
	}
	return end
}

// parseArray parses the array of a table, whose [ is at i.
func (c *chunk) parseArray(table *node, shift, i int) int {
	i = c.skipSpace(i + 1)
	if c.padded[i] == ']' {
		c.values.SetCount(table.Slot+shift, 0)
		return i + 1
	}
	for index := range table.Max {
		i = c.parseValue(table.element, shift+index*table.element.Slots, i)
		if i == failed {
			return failed
		}
		i = c.skipSpace(i)
		if c.padded[i] == ']' {
			c.values.SetCount(table.Slot+shift, index+1)
			return i + 1
		}
		if c.padded[i] != ',' {
			return c.failSyntax(i, "a comma or ]")
		}
		i++
	}
	return c.failTooManyElements(table, shift, c.skipSpace(i))
}

func (c *chunk) skipSpace(i int) int {
	// Most bytes are ruled out by the first comparison.
	for c.padded[i] <= ' ' && isSpace(c.padded[i]) {
		i++
	}
	return i
}
