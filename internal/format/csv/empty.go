package csv

import (
	"bytes"
	"slices"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// A column of Db2 can hold both a null and an empty string. As in Db2's own delimited files, the
// null is then an empty cell, and the string is a pair of quotes.

const emptyString = `""`

// quotesEmpty reports whether a field is text that its layout declares to be nullable.
// The columns that mfrec adds have no item.
func quotesEmpty(leaf *plan.Node) bool {
	return leaf.Item != nil && leaf.Item.NullIf != "" && leaf.Codec.Type == field.Text
}

// withoutKernel returns values in which such fields are left to the general path.
func withoutKernel(values []plan.Token) []plan.Token {
	values = slices.Clone(values)
	for i := range values {
		if quotesEmpty(values[i].Node) {
			codec := *values[i].Codec
			codec.Fast = field.Fast{}
			values[i].Codec = &codec
		}
	}
	return values
}

// isRowOfNulls reports whether the current row has only the quotes that keep an empty one from
// being skipped.
func (c *chunk) isRowOfNulls() bool {
	rest, found := bytes.CutPrefix(c.Text[c.Start:], []byte(emptyString))
	for len(rest) > 0 && rest[0] == c.header.delimiter {
		rest = rest[1:]
	}
	return found && (len(rest) == 0 || textin.IsLineEnd(rest[0]))
}
