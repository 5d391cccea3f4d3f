package pli

import (
	"slices"
	"strings"
)

// Class is a family of data types.
type Class int

// The classes of field.
const (
	Structure Class = iota
	FixedDecimal
	FixedBinary
	Float
	DecimalFloat
	Character
	Graphic
	WideChar
	UChar
	Bit
	Pictured
	Locator // an address, meaningless outside the program that wrote it
)

// A Field is a structure or an elementary member, with its place in the record.
type Field struct {
	Name    string // "*" when it has none
	Level   int
	Pos     Pos
	Scope   []string // of a record: the procedures around it, outermost first
	Class   Class
	Usage   string // the type with its defaults written out
	Dims    []Dim
	Members []*Field
	Parent  *Field
	Union   bool
	Overlay bool // shares the storage of the member before it

	// Start counts bits from the start of the record to the first element. Bits is the size
	// of one element. Both take every REFER at its largest.
	Start, Bits int64

	Precision, Scale int
	Unsigned         bool
	LittleEndian     bool
	IEEE, Hex        bool
	Picture          *Picture
	Length           Extent // of a string, in characters or bits
	Varying          string // "", VARYING, VARYING4 or VARYINGZ
	Init             *Constant

	// These are for structure mapping, which mapping.go explains.
	boundary int64 // the alignment that the field needs, in bits
	hang     int64 // bits past a boundary at which the field starts
	offset   int64 // bits from the start of the parent
	padding  int64 // bits left unused before the field
}

// An Extent is a string's length, or the number of elements in a dimension.
type Extent struct {
	N     int64  // the largest, if there is a Refer
	Refer *Field // holds the length or the upper bound
	open  bool   // only the counter and the record limit bound N
}

// A Dim is one dimension of an array.
type Dim struct {
	Extent
	Lower  int64
	Stride int64 // in bits
}

// Filler reports whether the field has no name, or the one that stands for none by custom.
func (f *Field) Filler() bool { return f.Name == "*" || strings.EqualFold(f.Name, "FILLER") }

// displayName names the field in a message. Members that have no level 1 form a record with no name.
func (f *Field) displayName() string {
	if f.Name == "" {
		return "the record"
	}
	return f.Name
}

// walk visits the field and everything under it, in source order.
func (f *Field) walk(visit func(*Field)) {
	visit(f)
	for _, m := range f.Members {
		m.walk(visit)
	}
}

// root returns the level-1 name that holds the field.
func (f *Field) root() *Field {
	for f.Parent != nil {
		f = f.Parent
	}
	return f
}

// inside reports whether any structure around the field passes the test.
func (f *Field) inside(test func(*Field) bool) bool {
	return f.Parent != nil && (test(f.Parent) || f.Parent.inside(test))
}

func (f *Field) isArray() bool { return len(f.Dims) > 0 }

// allDims returns the dimensions of the enclosing structures, then the field's own.
func (f *Field) allDims() []Dim {
	if f.Parent == nil {
		return f.Dims
	}
	return slices.Concat(f.Parent.allDims(), f.Dims)
}

// span returns the bits from the field's Start to the end of its last element.
func (f *Field) span() int64 {
	bits := f.Bits
	for _, d := range f.Dims {
		bits += (d.N - 1) * d.Stride
	}
	return bits
}

// end returns the bit of the record that follows the field's last element.
func (f *Field) end() int64 { return f.Start + f.span() }

// endByte returns how many bytes of the record reach to the end of the field.
func (f *Field) endByte() int64 { return roundUp(f.end(), byteBits) / byteBits }

// prefixBits returns the size of the current length that precedes a varying string.
func (f *Field) prefixBits() int64 {
	switch f.Varying {
	case "VARYING":
		return halfwordBits
	case "VARYING4":
		return fullwordBits
	}
	return 0
}

// characterBits is the size of one character of a string, and 0 for other fields.
func (f *Field) characterBits() int64 {
	switch f.Class {
	case Bit:
		return 1
	case Character:
		return 8
	case Graphic, WideChar:
		return 16
	case UChar:
		return 32
	}
	return 0
}
