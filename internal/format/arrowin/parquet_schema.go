package arrowin

import (
	"fmt"
	"strings"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/mfrec/mfrec/internal/plan"
)

// levels place a column in Parquet's flattening of nested values.
type levels struct {
	// defined is the least definition level at which the column is not null. A list has
	// elements from the next level on.
	defined int16
	// repeated is the repetition level of a list's further elements, or the largest of a leaf.
	repeated int16
	// first and end bound the leaves that it holds, counted through the whole schema.
	first, end int
	physical   parquet.Type
}

// A schemaReader turns Parquet's schema into columns.
type schemaReader struct{ leaves int }

func (s *schemaReader) members(group *schema.GroupNode, at levels) []*column {
	columns := make([]*column, group.NumFields())
	for i := range columns {
		columns[i] = s.field(group.Field(i), at)
	}
	return columns
}

func (s *schemaReader) field(n schema.Node, at levels) *column {
	switch n.RepetitionType() {
	case parquet.Repetitions.Repeated:
		return s.list(n.Name(), at, func(inside levels) *column { return s.value(n, inside) })
	case parquet.Repetitions.Optional:
		at.defined++
	}
	return s.value(n, at)
}

func (s *schemaReader) list(name string, at levels, element func(levels) *column) *column {
	inside := levels{defined: at.defined + 1, repeated: at.repeated + 1}
	c := &column{name: name, shape: plan.Table, children: []*column{element(inside)}}
	c.levels = levels{defined: at.defined, repeated: inside.repeated, first: c.children[0].first, end: s.leaves}
	return c
}

// value returns the column for n, whose own repetition has been counted.
func (s *schemaReader) value(n schema.Node, at levels) *column {
	c := &column{name: n.Name(), shape: plan.Leaf, levels: at}
	c.first = s.leaves
	if leaf, ok := n.(*schema.PrimitiveNode); ok {
		c.scalar, c.physical = parquetScalar(leaf), leaf.PhysicalType()
		c.typeName = strings.ToLower(leaf.PhysicalType().String())
		if !leaf.LogicalType().IsNone() {
			c.typeName, _, _ = strings.Cut(strings.ToLower(leaf.LogicalType().String()), "(")
		}
		s.leaves++
	} else if group := n.(*schema.GroupNode); isList(group) {
		return s.list(n.Name(), at, func(inside levels) *column { return s.element(group, inside) })
	} else {
		c.shape, c.children = plan.Group, s.members(group, at)
	}
	if c.end = s.leaves; c.first == c.end {
		panic(fmt.Sprintf("the struct %q has no fields", c.name))
	}
	return c
}

func isList(group *schema.GroupNode) bool {
	return group.LogicalType().Equals(schema.ListLogicalType{}) && group.NumFields() == 1 &&
		group.Field(0).RepetitionType() == parquet.Repetitions.Repeated
}

// element follows the format's rules for the lists of older writers, whose repeated field is
// the element itself.
func (s *schemaReader) element(list *schema.GroupNode, at levels) *column {
	inner, ok := list.Field(0).(*schema.GroupNode)
	if !ok || inner.NumFields() != 1 || inner.Field(0).RepetitionType() == parquet.Repetitions.Repeated ||
		inner.Name() == "array" || inner.Name() == list.Name()+"_tuple" {
		return s.value(list.Field(0), at)
	}
	return s.field(inner.Field(0), at)
}

var unitsPerSecond = map[schema.TimeUnitType]int64{schema.TimeUnitMillis: 1e3, schema.TimeUnitMicros: 1e6, schema.TimeUnitNanos: 1e9}

func parquetScalar(n *schema.PrimitiveNode) scalar {
	switch t := n.LogicalType().(type) {
	case schema.StringLogicalType, schema.EnumLogicalType, schema.JSONLogicalType:
		return scalar{kind: text}
	case schema.DecimalLogicalType:
		return decimalScalar(t.Scale())
	case schema.IntLogicalType:
		if t.IsSigned() {
			return scalar{kind: number}
		}
		return scalar{kind: number, unsignedBits: max(int(t.BitWidth()), 32)}
	case schema.DateLogicalType:
		return scalar{kind: instant, perDay: 1}
	case schema.TimestampLogicalType:
		return scalar{kind: instant, perDay: secondsPerDay * unitsPerSecond[t.TimeUnit()]}
	case schema.Float16LogicalType:
		return scalar{kind: float, floatBits: 16}
	case schema.NoLogicalType:
		return physicalScalars[n.PhysicalType()]
	}
	return scalar{}
}

var physicalScalars = map[parquet.Type]scalar{
	parquet.Types.Boolean: {kind: boolean}, parquet.Types.Int96: {kind: instant},
	parquet.Types.Int32: {kind: number}, parquet.Types.Int64: {kind: number},
	parquet.Types.Float: {kind: float, floatBits: 32}, parquet.Types.Double: {kind: float, floatBits: 64},
	parquet.Types.ByteArray: {kind: binary}, parquet.Types.FixedLenByteArray: {kind: binary},
}
