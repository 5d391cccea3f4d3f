package json

// This file has what is particular to --flatten. Every row then has every column, as in CSV, and the
// columns that a record lacks are null.

import (
	"strings"

	"github.com/mfrec/mfrec/internal/plan"
)

// nullColumns is the text of a flat row in which every column is null, such as "A":null,"B":null,
type nullColumns struct {
	text   string
	starts []int // of each column's key, and lastly the length of text
}

// newNullColumns returns nil unless the plan is flat.
func newNullColumns(p *plan.Plan, spacing *strings.Replacer) *nullColumns {
	if !p.IsFlat() {
		return nil
	}
	var text []byte
	starts := []int{0}
	for _, n := range p.Root.Children {
		text = append(text, spacing.Replace(string(appendKey(nil, n.Key))+"null,")...)
		starts = append(starts, len(text))
	}
	return &nullColumns{text: string(text), starts: starts}
}

// between returns the text of the columns from one up to another.
func (n *nullColumns) between(from, to int) string { return n.text[n.starts[from]:n.starts[to]] }

// from returns the text of a column and all after it.
func (n *nullColumns) from(column int) string { return n.text[n.starts[column]:] }

// rowLiterals is blockLiterals for a whole row, from the given column on.
func (n *nullColumns) rowLiterals(row *plan.Block, column int) []string {
	var literals []string
	comma := ""
	for _, value := range row.Values {
		literals = append(literals, comma+n.between(column, value.Column)+string(appendKey(nil, value.Node.Key)))
		column = value.Column + 1
		comma = ","
	}
	return append(literals, comma+n.from(column))
}

// appendFlat appends every column of a record, each with a comma after it.
func (b *rows) appendFlat(text []byte, record *plan.Record) []byte {
	nulls := b.sink.nulls
	column := 0 // the next to be written
	spans := record.Spans()
	for i := range spans {
		span := &spans[i]
		first := span.Column + span.Block.Values[0].Column
		text = append(text, nulls.between(column, first)...)
		text = b.sink.blocks[span.Block.ID].Append(text, record, span, b)
		column = first + len(span.Block.Values)
	}
	return append(text, nulls.from(column)...)
}

// newSpacing returns what turns decode's spelling of keys and commas into Python's, or leaves it.
func newSpacing(spaced bool) *strings.Replacer {
	if spaced {
		return strings.NewReplacer(`":`, `": `, ",", ", ")
	}
	return strings.NewReplacer()
}
