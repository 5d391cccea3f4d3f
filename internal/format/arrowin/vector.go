package arrowin

import (
	"slices"
	"unsafe"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/endian"

	"github.com/mfrec/mfrec/internal/plan"
)

// maxScale is past any field's, and keeps a damaged scale from making a huge text.
const maxScale = 200

func arrowColumn(name string, t arrow.DataType) *column {
	c := &column{name: name, shape: plan.Leaf}
	switch t := t.(type) {
	case *arrow.DictionaryType:
		return arrowColumn(name, t.ValueType)
	case *arrow.RunEndEncodedType:
		return arrowColumn(name, t.Encoded())
	case *arrow.StructType:
		c.shape = plan.Group
		for _, f := range t.Fields() {
			c.children = append(c.children, arrowColumn(f.Name, f.Type))
		}
	case *arrow.MapType:
		c.typeName = "map"
	case arrow.ListLikeType:
		c.shape, c.children = plan.Table, []*column{arrowColumn(name, t.Elem())}
	default:
		c.scalar = arrowScalar(t)
		c.typeName = t.String()
	}
	return c
}

func arrowScalar(t arrow.DataType) scalar {
	switch t := t.(type) {
	case *arrow.StringType, *arrow.LargeStringType, *arrow.StringViewType:
		return scalar{kind: text}
	case *arrow.BinaryType, *arrow.LargeBinaryType, *arrow.BinaryViewType, *arrow.FixedSizeBinaryType:
		return scalar{kind: binary}
	case *arrow.Int8Type, *arrow.Int16Type, *arrow.Int32Type, *arrow.Int64Type:
		return scalar{kind: number}
	case *arrow.Uint8Type, *arrow.Uint16Type, *arrow.Uint32Type, *arrow.Uint64Type:
		return scalar{kind: number, unsignedBits: 64}
	case arrow.DecimalType:
		return decimalScalar(t.GetScale())
	case *arrow.Float16Type, *arrow.Float32Type, *arrow.Float64Type:
		return scalar{kind: float, floatBits: t.(arrow.FixedWidthDataType).BitWidth()}
	case *arrow.BooleanType:
		return scalar{kind: boolean}
	case *arrow.Date32Type:
		return scalar{kind: instant, perDay: 1}
	case *arrow.Date64Type:
		return scalar{kind: instant, perDay: 1000 * secondsPerDay}
	case *arrow.TimestampType:
		if zone, err := t.GetZone(); err == nil {
			return scalar{kind: instant, perDay: secondsPerDay * 1e9 / int64(t.Unit.Multiplier()), zone: zone}
		}
	}
	return scalar{}
}

func decimalScalar(scale int32) scalar {
	if scale < -maxScale || scale > maxScale {
		return scalar{}
	}
	return scalar{kind: number, scale: int(scale)}
}

// A vector is a column's array in one batch. Any number of goroutines may read it.
type vector struct {
	*column
	array arrow.Array
	give  giver // for a value that is not null
}

type giver func(f *filler, row, shift int)

func (v *vector) fill(f *filler, row, shift int) {
	if v.array.IsNull(row) {
		f.null(v.column, shift)
	} else {
		v.give(f, row, shift)
	}
}

func newVector(c *column, a arrow.Array) *vector {
	v := &vector{column: c, array: a}
	switch a := a.(type) {
	case *array.Null:
		v.give = func(f *filler, _, shift int) { f.null(c, shift) }
	case *array.Dictionary:
		values := newVector(c, a.Dictionary())
		v.give = func(f *filler, row, shift int) { values.fill(f, a.GetValueIndex(row), shift) }
	case *array.RunEndEncoded:
		values := newVector(c, a.Values())
		v.give = func(f *filler, row, shift int) { values.fill(f, a.GetPhysicalIndex(row), shift) }
	case *array.Struct:
		v.give = structs(c, a)
	default:
		if c.shape == plan.Table {
			v.give = lists(c, a.(array.ListLike))
		} else {
			v.give = scalars(c, a)
		}
	}
	return v
}

func structs(c *column, a *array.Struct) giver {
	members := make([]*vector, len(c.children))
	for i, child := range c.children {
		members[i] = newVector(child, a.Field(i))
	}
	return func(f *filler, row, shift int) {
		f.group(c, shift)
		for _, member := range members {
			member.fill(f, row, shift)
		}
	}
}

func lists(c *column, a array.ListLike) giver {
	elements := newVector(c.children[0], a.ListValues())
	return func(f *filler, row, shift int) {
		start, end := a.ValueOffsets(row)
		if start < 0 || end < start || end > int64(elements.array.Len()) {
			panic("a list lies outside its elements") // as the library's own checks do
		}
		stride := f.list(c, shift, int(end-start))
		for i := 0; i < int(end-start) && f.fault == nil; i++ {
			elements.fill(f, int(start)+i, shift+i*stride)
		}
	}
}

func scalars(c *column, a arrow.Array) giver {
	switch a := a.(type) {
	case array.StringLike:
		return func(f *filler, row, shift int) {
			value := a.Value(row) // shares the array's memory, and is only read
			f.bytes(c, shift, unsafe.Slice(unsafe.StringData(value), len(value)))
		}
	case interface{ Value(int) []byte }:
		return func(f *filler, row, shift int) { f.bytes(c, shift, a.Value(row)) }
	case *array.Decimal128, *array.Decimal256:
		return wideDecimals(c, a.Data())
	case *array.Float16:
		return func(f *filler, row, shift int) { f.float(c, shift, float64(a.Value(row).Float32())) }
	case *array.Float32:
		return func(f *filler, row, shift int) { f.float(c, shift, float64(a.Value(row))) }
	case *array.Float64:
		return func(f *filler, row, shift int) { f.float(c, shift, a.Value(row)) }
	case *array.Boolean:
		return func(f *filler, row, shift int) { f.integer(c, shift, bit(a.Value(row))) }
	}
	return integerScalars(c, a)
}

func integerScalars(c *column, a arrow.Array) giver {
	switch a := a.(type) {
	case *array.Int8:
		return integers(c, a.Value)
	case *array.Int16:
		return integers(c, a.Value)
	case *array.Int32:
		return integers(c, a.Value)
	case *array.Int64:
		return integers(c, a.Value)
	case *array.Uint8:
		return integers(c, a.Value)
	case *array.Uint16:
		return integers(c, a.Value)
	case *array.Uint32:
		return integers(c, a.Value)
	case *array.Uint64:
		return integers(c, a.Value)
	case *array.Decimal32:
		return integers(c, a.Value)
	case *array.Decimal64:
		return integers(c, a.Value)
	case *array.Date32:
		return integers(c, a.Value)
	case *array.Date64:
		return integers(c, a.Value)
	case *array.Timestamp:
		return integers(c, a.Value)
	}
	return func(f *filler, _, shift int) { f.integer(c, shift, 0) } // which refuses the type
}

func integers[T ~int8 | ~int16 | ~int32 | ~int64 | uint8 | uint16 | uint32 | uint64](c *column, value func(int) T) giver {
	return func(f *filler, row, shift int) { f.integer(c, shift, int64(value(row))) }
}

func bit(set bool) int64 {
	if set {
		return 1
	}
	return 0
}

// wideDecimals reads the stored bytes, since the library's values have their words in the wrong
// order on a big-endian machine.
func wideDecimals(c *column, data arrow.ArrayData) giver {
	size := data.DataType().(arrow.FixedWidthDataType).Bytes()
	return func(f *filler, row, shift int) {
		at := (data.Offset() + row) * size
		value := f.speller.Keep(append(f.speller.Scratch, data.Buffers()[1].Bytes()[at:at+size]...))
		if !endian.IsBigEndian {
			slices.Reverse(value)
		}
		f.bytes(c, shift, value)
	}
}
