// Package colbuf turns records into typed columns, for Parquet and Arrow alike.
//
// A [Schema] has a [Field] for each group, table and field of the plan, and a [Table] has a
// [Column] for each Field. A column has an entry only where its parent is present, so a view that
// a record lacks costs one byte however many fields it has. The three rows
//
//	{"A":{"N":[7,8]}}   {"A":null}   {"A":{"N":[null]}}
//
// are held as
//
//	A            Present 1 0 1
//	A.N          Present 1 1      Lengths 2 1
//	A.N.element  Present 1 1 0    Data 7 8
//
// Workers each fill a batch of rows (rows.go), reading values by the fast path (fast.go) or with
// their codecs (value.go). Where all records have one shape, they go a column at a time (uniform.go,
// fast_column.go). The sink (sink.go) joins and cuts the batches into tables (table.go) of the
// size that a [Writer] wants. schema.go chooses the columns' types.
package colbuf

import (
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// Type is the type of a column.
type Type uint8

// The types. Spark has every one of them.
const (
	Struct Type = iota
	List
	String
	Binary
	Bool
	Int32
	Int64
	Decimal
	Double
	Date      // days since 1970
	Timestamp // microseconds since 1970, with no zone
)

// The digits that always fit in 32 and in 64 bits.
const (
	digits32 = 9
	digits64 = 18
)

// A Field describes one column. Every field is nullable.
type Field struct {
	Index    int // in Schema.Fields and Table.Columns
	Name     string
	Type     Type
	Parent   *Field
	Children []*Field // a List has one

	Precision, Scale int // of a Decimal: 0 <= Scale <= Precision <= 38
	// Width is the size of a value in Column.Data, or 0 if it has none or it varies.
	Width int

	optional []*Field // the children that a record may lack
}

// A Schema is the columns of one output.
type Schema struct {
	Root   *Field
	Fields []*Field // parents first
	Leaves []*Field

	file, raw *Field   // the columns of the file's name and the record's bytes, or nil
	keys      []*Field // one for each of stream.Options.Keys
	byNode    []*Field // by Node.ID
	blocks    [][]step // by Block.ID
	fast      *fastReader
	plan      *plan.Plan
}

// NewSchema gives a type to each node of a plan. Floats become text if exactFloats is set.
func NewSchema(p *plan.Plan, o stream.Options, exactFloats bool) *Schema {
	s := &Schema{plan: p, byNode: make([]*Field, len(p.Nodes)), fast: newFastReader(p.Options.Field.Conventions())}
	s.Root = s.add(nil, Field{Type: Struct})
	if o.WithFile {
		s.file = s.add(s.Root, Field{Name: plan.FileKey, Type: String})
	}
	for _, key := range o.Keys {
		s.keys = append(s.keys, s.add(s.Root, Field{Name: key, Type: Int64, Width: 8}))
	}
	for _, child := range p.Root.Children {
		s.addNode(s.Root, child, exactFloats)
	}
	if o.Lossless {
		s.raw = s.add(s.Root, Field{Name: plan.RawKey, Type: Binary})
	}
	for _, b := range p.Blocks {
		s.blocks = append(s.blocks, s.compile(b))
	}
	return s
}

// add makes f the last child of parent.
func (s *Schema) add(parent *Field, f Field) *Field {
	f.Index = len(s.Fields)
	f.Parent = parent
	s.Fields = append(s.Fields, &f)
	if parent != nil {
		parent.Children = append(parent.Children, &f)
	}
	if f.Type != Struct && f.Type != List {
		s.Leaves = append(s.Leaves, &f)
	}
	return &f
}

// addNode adds the field of a node, and those of all the nodes under it.
func (s *Schema) addNode(parent *Field, n *plan.Node, exactFloats bool) {
	f := Field{Type: Struct}
	children := n.Children
	switch n.Kind {
	case plan.Table:
		f.Type = List
		children = []*plan.Node{n.Element}
	case plan.Leaf:
		f = leafField(n.Codec, exactFloats)
	}
	f.Name = n.Key
	if parent.Type == List {
		f.Name = "element" // as Parquet's specification names it
	}
	added := s.add(parent, f)
	s.byNode[n.ID] = added
	if n.Conditional && parent.Type == Struct {
		parent.optional = append(parent.optional, added)
	}
	for _, child := range children {
		s.addNode(added, child, exactFloats)
	}
}

// leafField falls back on the value's text wherever no common type holds it exactly.
func leafField(c *field.Codec, exactFloats bool) Field {
	switch {
	case c.ZeroFilled, c.HasTime && c.Scale > field.MicroDecimals:
		return Field{Type: String}
	case c.HasTime:
		return Field{Type: Timestamp, Width: 8}
	case c.Type == field.Decimal:
		return decimalField(c)
	case c.Type == field.Float && c.Size <= 8 && !exactFloats:
		return Field{Type: Double, Width: 8}
	case c.Type == field.Bool:
		return Field{Type: Bool, Width: 1}
	case c.Type == field.Date:
		return Field{Type: Date, Width: 4}
	}
	return Field{Type: String}
}

// decimalField picks the narrowest type that holds all that the field's bytes can.
func decimalField(c *field.Codec) Field {
	precision, scale := field.Precision(c)
	switch {
	case precision > decimal.MaxDigits:
		return Field{Type: String}
	case field.FitsInteger(c, 32, true):
		return Field{Type: Int32, Width: 4}
	case field.FitsInteger(c, 64, true):
		return Field{Type: Int64, Width: 8}
	}
	f := Field{Type: Decimal, Precision: precision, Scale: scale, Width: 16}
	if precision <= digits32 {
		f.Width = 4
	} else if precision <= digits64 {
		f.Width = 8
	}
	return f
}
