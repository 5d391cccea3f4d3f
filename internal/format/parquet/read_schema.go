package parquet

import (
	"github.com/mfrec/mfrec/internal/format/colread"
	"github.com/mfrec/mfrec/internal/plan"
)

// A column is a struct, a list or a leaf of the schema, with its place among the levels.
type column struct {
	colread.Column
	children []*column // the same as Column.Children

	// For a struct or a leaf these are the levels of an entry in which it is present. For a list,
	// definition is that of an empty one, and repetition that of each element after the first.
	levels

	// The leaves within it, counted through the whole schema, are those from firstLeaf up to endLeaf.
	firstLeaf, endLeaf int

	storage // of a leaf
}

// levels are a definition level and a repetition level. The package comment explains them.
type levels struct {
	definition, repetition int16
}

// storage says how a leaf's values are stored.
type storage struct {
	physical int
	width    int // a value's bytes in the plain encoding; 0 for booleans and strings
}

// holdsBytes reports whether a value is a string of bytes, rather than a number of up to 64 bits.
func (s storage) holdsBytes() bool {
	return s.physical == physicalBytes || s.physical == physicalFixed || s.physical == physicalInt96
}

// A schemaReader turns the footer's flat list of schema elements into a tree of columns.
type schemaReader struct {
	elements []schemaElement // those that are left; each is followed by its children
	leaves   int             // how many have been read
	depth    int
}

// readSchema returns the top-level columns, and the number of leaves in them.
func readSchema(elements []schemaElement) (columns []*column, leaves int) {
	s := schemaReader{elements: elements}
	root := s.next()
	for range root.children {
		columns = append(columns, s.field(levels{}))
	}
	return columns, s.leaves
}

func (s *schemaReader) peek() *schemaElement {
	if len(s.elements) == 0 {
		colread.Damaged("its schema ends too early")
	}
	return &s.elements[0]
}

func (s *schemaReader) next() *schemaElement {
	e := s.peek()
	s.elements = s.elements[1:]
	return e
}

// field reads the next element and all within it. parent has the levels of what encloses it.
func (s *schemaReader) field(parent levels) *column {
	e := s.next()
	switch e.repetition {
	case required:
		return s.value(e, parent)
	case optional:
		parent.definition++
		return s.value(e, parent)
	case repeated:
		// A field that repeats outside a LIST is a list by itself, and has no nulls.
		return newList(e.name, parent, s.value(e, parent.insideList()))
	}
	colread.Damaged("the column %q is neither required, optional nor repeated", e.name)
	return nil
}

// insideList returns the levels of the elements of a list that has the levels l.
func (l levels) insideList() levels {
	return levels{definition: l.definition + 1, repetition: l.repetition + 1}
}

// value returns the column for e, given levels that already count e's own repetition.
func (s *schemaReader) value(e *schemaElement, at levels) *column {
	s.depth++
	defer func() { s.depth-- }()
	if s.depth > colread.MaxDepth {
		colread.Damaged("its schema is nested more than %d deep", colread.MaxDepth)
	}
	if e.logical.id == logicalList && e.children == 1 && s.peek().repetition == repeated {
		return newList(e.name, at, s.listElement(e, at.insideList()))
	}

	c := &column{levels: at, firstLeaf: s.leaves}
	c.Name = e.name
	switch {
	case e.children > 0:
		c.Shape = plan.Group
		for range e.children {
			c.addChild(s.field(at))
		}
	case e.hasType:
		c.Shape = plan.Leaf
		c.storage = storageOf(e)
		c.Scalar = scalarOf(e)
		c.TypeName = typeName(e)
		s.leaves++
	default:
		colread.Damaged("the struct %q has no fields", e.name)
	}
	c.endLeaf = s.leaves
	return c
}

// listElement reads the repeated field within a LIST. Normally that only wraps the element. In
// the files of older writers it is the element itself, and the format has rules to tell.
func (s *schemaReader) listElement(list *schemaElement, at levels) *column {
	inner := s.next()
	hasOlderName := inner.name == "array" || inner.name == list.name+"_tuple"
	if inner.children != 1 || hasOlderName || s.peek().repetition == repeated {
		return s.value(inner, at)
	}
	return s.field(at)
}

func newList(name string, at levels, element *column) *column {
	c := &column{firstLeaf: element.firstLeaf, endLeaf: element.endLeaf}
	c.Name = name
	c.Shape = plan.Table
	c.levels = levels{definition: at.definition, repetition: at.repetition + 1}
	c.addChild(element)
	return c
}

func (c *column) addChild(child *column) {
	c.children = append(c.children, child)
	c.Children = append(c.Children, &child.Column)
}

func storageOf(e *schemaElement) storage {
	s := storage{physical: e.physical}
	switch e.physical {
	case physicalBool, physicalBytes:
	case physicalInt32, physicalFloat:
		s.width = 4
	case physicalInt64, physicalDouble:
		s.width = 8
	case physicalInt96:
		s.width = 12
	case physicalFixed:
		if e.length <= 0 {
			colread.Damaged("the column %q has values of %d bytes", e.name, e.length)
		}
		s.width = e.length
	default:
		colread.Damaged("the column %q has the unknown type %d", e.name, e.physical)
	}
	return s
}

// scalarOf says what a leaf's values mean. It gives up if they cannot be stored as the leaf says.
func scalarOf(e *schemaElement) colread.Scalar {
	var scalar colread.Scalar
	fits := true
	switch l := e.logical; l.id {
	case logicalNone:
		scalar = plainScalars[e.physical]
	case logicalString, logicalEnum, logicalJSON:
		scalar.Kind = colread.Text
		fits = e.physical == physicalBytes
	case logicalDecimal:
		scalar = colread.Decimal(l.scale)
		plain := plainScalars[e.physical].Kind
		fits = plain == colread.Number || plain == colread.Binary
	case logicalInt:
		scalar.Kind = colread.Number
		if !l.signed {
			scalar.UnsignedBits = max(l.bits, 32) // smaller integers are stored in 32 bits
		}
		if l.bits <= 32 {
			fits = e.physical == physicalInt32
		} else {
			fits = e.physical == physicalInt64 && l.bits == 64
		}
	case logicalDate:
		scalar.Kind = colread.Instant
		fits = e.physical == physicalInt32
	case logicalTimestamp:
		scalar = colread.Scalar{Kind: colread.Instant, PerSecond: l.perSecond}
		fits = e.physical == physicalInt64 && l.perSecond != 0
	case logicalFloat16:
		scalar = colread.Scalar{Kind: colread.Float, FloatBits: 16}
		fits = e.physical == physicalFixed && e.length == 2
	}
	if !fits {
		colread.Damaged("the column %q of type %s cannot be stored as %s", e.name, typeName(e), physicalNames[e.physical])
	}
	return scalar
}

// plainScalars has what each physical type means if there is no logical type.
var plainScalars = [...]colread.Scalar{
	physicalBool:   {Kind: colread.Boolean},
	physicalInt32:  {Kind: colread.Number},
	physicalInt64:  {Kind: colread.Number},
	physicalInt96:  {Kind: colread.Instant},
	physicalFloat:  {Kind: colread.Float, FloatBits: 32},
	physicalDouble: {Kind: colread.Float, FloatBits: 64},
	physicalBytes:  {Kind: colread.Binary},
	physicalFixed:  {Kind: colread.Binary},
}

func typeName(e *schemaElement) string {
	switch e.logical.id {
	case logicalNone:
		return physicalNames[e.physical]
	case logicalUnknown:
		return "unknown"
	}
	return logicalNames[e.logical.id]
}

var physicalNames = [...]string{
	physicalBool:   "boolean",
	physicalInt32:  "int32",
	physicalInt64:  "int64",
	physicalInt96:  "int96",
	physicalFloat:  "float",
	physicalDouble: "double",
	physicalBytes:  "byte_array",
	physicalFixed:  "fixed_len_byte_array",
}

var logicalNames = [...]string{
	logicalString:    "string",
	logicalMap:       "map",
	logicalList:      "list",
	logicalEnum:      "enum",
	logicalDecimal:   "decimal",
	logicalDate:      "date",
	logicalTime:      "time",
	logicalTimestamp: "timestamp",
	logicalInterval:  "interval",
	logicalInt:       "int",
	logicalNull:      "null",
	logicalJSON:      "json",
	logicalBSON:      "bson",
	logicalUUID:      "uuid",
	logicalFloat16:   "float16",
	logicalVariant:   "variant",
	logicalGeometry:  "geometry",
	logicalGeography: "geography",
}
