package arrow

import (
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/mfrec/mfrec/internal/format/colread"
	"github.com/mfrec/mfrec/internal/plan"
)

// A layout says which buffers and children an array has, after its validity bitmap.
type layout uint8

const (
	layoutNull       layout = iota // nothing, and no bitmap
	layoutBits                     // a bit for each value
	layoutNumbers                  // values of one width, in the schema's byte order
	layoutFixedBytes               // strings of one width
	layoutStrings                  // offsets, and the bytes that they point into
	layoutViews                    // a view of each string, and any number of buffers of bytes
	layoutStruct                   // a child for each member
	layoutList                     // offsets into one child
	layoutListView                 // offsets and sizes, and one child
	layoutFixedList                // one child, with the same number of elements for each list
	layoutDictionary               // indexes into the values of other messages
	layoutRunEnd                   // no bitmap; a child with the end of each run, and one with its value
	layoutUnion                    // type codes and perhaps offsets, which are never read
)

// A dataType says how the arrays of a field are stored, and what their values mean.
type dataType struct {
	layout layout
	// width is the bytes of a value, an offset or an index, or the elements of a fixed list.
	width    int
	children []*dataType
	shape    plan.NodeKind
	scalar   colread.Scalar // of a leaf, and of a dictionary's indexes

	dictionaryID int64
	values       *dataType // of a dictionary
}

// A schema is the types of an input.
type schema struct {
	types        []*dataType         // of the top-level fields
	columns      []*colread.Column   // the same fields
	dictionaries map[int64]*dataType // the type of each dictionary's values
	bigEndian    bool
}

func readSchema(t table) *schema {
	s := &schema{
		dictionaries: map[int64]*dataType{},
		bigEndian:    t.int16(schemaEndianness, 0) == orderBigEndian,
	}
	for _, field := range t.tables(schemaFields) {
		typ, column := s.readField(field, 0)
		s.types = append(s.types, typ)
		s.columns = append(s.columns, column)
	}
	return s
}

// readRangeIndex returns the index that pandas keeps in a schema's metadata.
func readRangeIndex(t table) colread.RangeIndex {
	for _, pair := range t.tables(schemaMetadata) {
		if pair.string(pairKey) == colread.PandasKey {
			return colread.ParseRangeIndex(pair.string(pairValue))
		}
	}
	return colread.RangeIndex{}
}

// readField returns a field's type and its column. A dictionary and a run-end encoding are only
// ways to store values, so they show in the type and not in the column.
func (s *schema) readField(field table, depth int) (*dataType, *colread.Column) {
	if depth > colread.MaxDepth {
		colread.Damaged("its schema is nested more than %d deep", colread.MaxDepth)
	}
	name := field.string(fieldName)
	typ := readType(field.int8(fieldTypeID), field.table(fieldType))
	var children []*colread.Column
	for _, child := range field.tables(fieldChildren) {
		childType, childColumn := s.readField(child, depth+1)
		typ.children = append(typ.children, childType)
		children = append(children, childColumn)
	}
	if !typ.childrenFit() {
		colread.Damaged("the column %q does not have the children that its type needs", name)
	}
	if extension := opaqueExtension(field); extension != "" {
		typ.shape = plan.Leaf
		typ.scalar = unsupported("extension<" + extension + ">")
	}

	column := &colread.Column{Shape: typ.shape, Scalar: typ.scalar}
	switch {
	case typ.layout == layoutRunEnd:
		column = children[1]
	case typ.shape == plan.Table:
		column.Children = children
		children[0].Name = name
	case typ.shape == plan.Group:
		column.Children = children
	}
	column.Name = name

	if encoding := field.table(fieldDictionary); encoding.exists() {
		typ = s.dictionaryType(encoding, typ)
	}
	return typ, column
}

func (t *dataType) childrenFit() bool {
	switch t.layout {
	case layoutStruct, layoutUnion:
		return true
	case layoutList, layoutListView, layoutFixedList:
		return len(t.children) == 1
	case layoutRunEnd:
		return len(t.children) == 2 && t.children[0].isInteger()
	}
	return len(t.children) == 0
}

func (t *dataType) isInteger() bool {
	return t.layout == layoutNumbers && t.scalar.Kind == colread.Number && t.width <= 8
}

// opaqueExtension returns the name of a field's extension type, if that is one whose values are not
// what they are stored as. Any other extension, such as those of pandas, is read as it is stored.
func opaqueExtension(field table) string {
	for _, pair := range field.tables(fieldMetadata) {
		if pair.string(pairKey) != "ARROW:extension:name" {
			continue
		}
		switch name := pair.string(pairValue); name {
		case "arrow.bool8", "arrow.uuid", "arrow.opaque", "arrow.timestamp_with_offset",
			"arrow.parquet.variant", "parquet.variant":
			return name
		}
	}
	return ""
}

// dictionaryType returns the type of a field whose values are in a dictionary.
func (s *schema) dictionaryType(encoding table, values *dataType) *dataType {
	typ := integerType(32, true)
	if index := encoding.table(encodingIndexType); index.exists() {
		typ = readType(typeInt, index)
	}
	typ.layout = layoutDictionary
	typ.dictionaryID = encoding.int64(encodingID)
	typ.values = values

	if other, shared := s.dictionaries[typ.dictionaryID]; shared && !reflect.DeepEqual(other, values) {
		colread.Damaged("columns of different types share a dictionary")
	}
	s.dictionaries[typ.dictionaryID] = values
	return typ
}

// readType returns a type without its children. t is the table that has its parameters.
func readType(id int64, t table) *dataType {
	const small, large = 4, 8 // the widths of offsets
	switch id {
	case typeNull:
		return leafType(layoutNull, 0, unsupported("null"))
	case typeBool:
		return leafType(layoutBits, 0, colread.Scalar{Kind: colread.Boolean, TypeName: "bool"})
	case typeInt:
		return integerType(t.int32(intBitWidth, 0), t.bool(intIsSigned))
	case typeFloat:
		bits := pick(t.int16(floatPrecision, 0), 16, 32, 64)
		scalar := colread.Scalar{Kind: colread.Float, FloatBits: bits, TypeName: fmt.Sprint("float", bits)}
		return leafType(layoutNumbers, bits/8, scalar)
	case typeDecimal:
		return decimalType(t)
	case typeDate, typeTime, typeTimestamp, typeInterval, typeDuration:
		return temporalType(id, t)

	case typeUTF8:
		return leafType(layoutStrings, small, textScalar("utf8"))
	case typeLargeUTF8:
		return leafType(layoutStrings, large, textScalar("large_utf8"))
	case typeUTF8View:
		return leafType(layoutViews, viewBytes, textScalar("string_view"))
	case typeBinary:
		return leafType(layoutStrings, small, binaryScalar("binary"))
	case typeLargeBinary:
		return leafType(layoutStrings, large, binaryScalar("large_binary"))
	case typeBinaryView:
		return leafType(layoutViews, viewBytes, binaryScalar("binary_view"))
	case typeFixedSizeBinary:
		size := toCount(t.int32(fixedSize, 0))
		return leafType(layoutFixedBytes, size, binaryScalar(fmt.Sprintf("fixed_size_binary[%d]", size)))

	case typeStruct:
		return &dataType{layout: layoutStruct, shape: plan.Group}
	case typeList:
		return listType(layoutList, small)
	case typeLargeList:
		return listType(layoutList, large)
	case typeListView:
		return listType(layoutListView, small)
	case typeLargeListView:
		return listType(layoutListView, large)
	case typeFixedSizeList:
		return listType(layoutFixedList, toCount(t.int32(fixedSize, 0)))
	case typeRunEnd:
		return &dataType{layout: layoutRunEnd}
	case typeMap:
		return leafType(layoutList, small, unsupported("map"))
	case typeUnion:
		if t.int16(unionMode, 0) == unionDense {
			return leafType(layoutUnion, small, unsupported("dense_union"))
		}
		return leafType(layoutUnion, 0, unsupported("sparse_union"))
	}
	colread.Damaged("a column has the unknown type %d", id)
	return nil
}

func leafType(l layout, width int, scalar colread.Scalar) *dataType {
	return &dataType{layout: l, width: width, shape: plan.Leaf, scalar: scalar}
}

func listType(l layout, width int) *dataType {
	return &dataType{layout: l, width: width, shape: plan.Table}
}

func textScalar(name string) colread.Scalar {
	return colread.Scalar{Kind: colread.Text, TypeName: name}
}

func binaryScalar(name string) colread.Scalar {
	return colread.Scalar{Kind: colread.Binary, TypeName: name}
}

func unsupported(name string) colread.Scalar {
	return colread.Scalar{Kind: colread.Unsupported, TypeName: name}
}

// pick returns the choice that a value of one of the format's enumerations stands for.
func pick[T any](value int64, choices ...T) T {
	if value < 0 || value >= int64(len(choices)) {
		colread.Damaged("its metadata has the unknown choice %d", value)
	}
	return choices[value]
}

func integerType(bits int64, signed bool) *dataType {
	if bits != 8 && bits != 16 && bits != 32 && bits != 64 {
		colread.Damaged("a column has integers of %d bits", bits)
	}
	scalar := colread.Scalar{Kind: colread.Number, TypeName: fmt.Sprint("int", bits)}
	if !signed {
		scalar.UnsignedBits = int(bits)
		scalar.TypeName = "u" + scalar.TypeName
	}
	return leafType(layoutNumbers, int(bits/8), scalar)
}

func decimalType(t table) *dataType {
	bits := t.int32(decimalBitWidth, defaultDecimalBits)
	if bits != 32 && bits != 64 && bits != 128 && bits != 256 {
		colread.Damaged("a column has decimals of %d bits", bits)
	}
	name := "decimal"
	if bits != defaultDecimalBits {
		name += fmt.Sprint(bits)
	}
	scale := t.int32(decimalScale, 0)
	scalar := colread.Decimal(scale)
	scalar.TypeName = fmt.Sprintf("%s(%d, %d)", name, t.int32(decimalPrecision, 0), scale)
	return leafType(layoutNumbers, int(bits/8), scalar)
}

// temporalType reads the types that have a unit of time. Only dates and timestamps fit a field.
func temporalType(id int64, t table) *dataType {
	unitName := func(unit int64) string { return pick(unit, "s", "ms", "us", "ns") }
	switch id {
	case typeDate:
		return pick(t.int16(temporalUnit, unitMillisecond),
			leafType(layoutNumbers, 4, colread.Scalar{Kind: colread.Instant, TypeName: "date32"}),
			leafType(layoutNumbers, 8, colread.Scalar{Kind: colread.Instant, TypeName: "date64", PerSecond: 1e3}))
	case typeTime:
		typ := integerType(t.int32(timeBitWidth, defaultTimeBits), true)
		typ.scalar = unsupported(fmt.Sprintf("time%d[%s]", 8*typ.width, unitName(t.int16(temporalUnit, unitMillisecond))))
		return typ
	case typeDuration:
		return leafType(layoutNumbers, 8, unsupported("duration["+unitName(t.int16(temporalUnit, unitMillisecond))+"]"))
	case typeInterval:
		return pick(t.int16(temporalUnit, 0),
			leafType(layoutFixedBytes, 4, unsupported("month_interval")),
			leafType(layoutFixedBytes, 8, unsupported("day_time_interval")),
			leafType(layoutFixedBytes, 16, unsupported("month_day_nano_interval")))
	}

	unit := t.int16(temporalUnit, 0)
	zoneName := t.string(timestampTimezone)
	name := "timestamp[" + unitName(unit) + "]"
	if zoneName != "" {
		name = "timestamp[" + unitName(unit) + ", tz=" + zoneName + "]"
	}
	zone, known := findZone(zoneName)
	if !known {
		return leafType(layoutNumbers, 8, unsupported(name))
	}
	perSecond := pick[int64](unit, 1, 1e3, 1e6, 1e9)
	return leafType(layoutNumbers, 8, colread.Scalar{Kind: colread.Instant, TypeName: name, PerSecond: perSecond, Zone: zone})
}

// findZone takes a name such as Europe/Oslo, or an offset such as +09:00. It returns nil for UTC.
func findZone(name string) (zone *time.Location, known bool) {
	if name == "" || strings.EqualFold(name, "UTC") {
		return nil, true
	}
	if t, err := time.Parse("-07:00", name); err == nil {
		_, offset := t.Zone()
		return time.FixedZone(name, offset), true
	}
	zone, err := time.LoadLocation(name)
	return zone, err == nil
}
