package copybook

import "iter"

// A Layout describes the bytes of a file's records, whichever language declared them.
// It is not modified after parsing, and may be shared between goroutines.
type Layout struct {
	Language Language
	Dialect  Dialect
	// CodePage is the CCSID that the source gives in the compiler option CODEPAGE, or "".
	CodePage string
	// Records holds one item for each 01 level, all at offset 0. Source with no 01 level
	// gives one group with an empty Name and Level 0.
	Records []*Item
	// Files lists the source files that were read: the main one, then its members.
	Files []string
	// Warnings notes what was accepted although it may not mean what its author intended.
	Warnings []*Error
}

// An Item is a group or an elementary field.
type Item struct {
	Name   string // as spelled in the source; "FILLER" when it has none
	Level  int
	Filler bool
	Pos    Position
	Kind   Kind
	// Scope names the procedures or programs around a record, outermost first. It is empty for
	// other items, and for a record that is in none.
	Scope []string

	// Offset counts bytes from the start of the record to the first element, with every
	// table at its largest. Length is the size of one element.
	Offset, Length int
	// BitOffset is where the item starts within its first byte, from the high bit. BitLength
	// is the number of bits in a Bits item. Length counts every byte that they touch.
	BitOffset, BitLength int

	Occurs   []Dimension // outermost first; empty unless the item is a table
	Children []*Item
	Parent   *Item // nil for a record
	// Redefines is the first of the adjacent siblings that share this item's bytes, or nil
	// for that first one. Members of a PL/I union need not have the same Offset.
	Redefines *Item

	Picture string // as written
	Usage   string // the declared storage in the source's terms, such as "COMP-3" or "FIXED BIN(31)"

	// Digits counts the declared digits that are stored. The value is the stored integer
	// times 10^-Scale times 2^-BinaryScale.
	Digits, Scale, BinaryScale int
	Signed                     bool
	SignLeading, SignSeparate  bool // for Zoned items
	LittleEndian               bool // for Binary and DecimalFloat items
	IEEE, HexFloat             bool // the declaration itself fixes a Float item's format
	BlankWhenZero              bool
	Justified                  bool // text is aligned to the right

	Charset Charset  // how Text, Zoned, Edited and ExternalFloat items store characters
	Editing *Editing // for Edited and ExternalFloat items, and alphanumeric-edited Text
	// Varying says how a Text or Bits item records its current length. Length includes the
	// prefix or the terminator.
	Varying Varying
	// LengthFrom is an earlier field that holds this Text item's length in characters, as in
	// PL/I's REFER. Length is then the largest.
	LengthFrom *Item
	// Unpadded says that a record holds only the bytes in use of a string with a length in front, so
	// that what follows it moves. Length is then the largest.
	Unpadded bool

	// The statements of Db2 say what a copybook leaves to flags. These three are written as the
	// values of those flags are, and are usually empty.
	ReadAs string // as in --field, which overrides it
	NullIf string // the condition of a --null-if
	When   string // a condition that holds in every record with this item; it picks a view, as --when does

	Value      *Literal    // VALUE or INIT; nil if there is none
	Conditions []Condition // level 88
	Renames    []*Item     // level 66, on a record; they add no bytes
}

// All yields the item and everything under it, in source order.
func (it *Item) All() iter.Seq[*Item] {
	return func(yield func(*Item) bool) { it.visit(yield) }
}

// visit reports whether the iteration is to go on.
func (it *Item) visit(yield func(*Item) bool) bool {
	if !yield(it) {
		return false
	}
	for _, child := range it.Children {
		if !child.visit(yield) {
			return false
		}
	}
	return true
}

// Extent returns the bytes from the item's Offset to the end of its last possible element.
func (it *Item) Extent() int {
	bits := 0
	for _, d := range it.Occurs {
		bits += max(d.Max-1, 0) * d.StrideBits
	}
	if it.Kind == Bits && it.Varying == NotVarying {
		return (it.BitOffset + bits + it.BitLength + 7) / 8
	}
	return (bits+7)/8 + it.Length
}

// A Dimension is one OCCURS clause, or one dimension of a PL/I array.
type Dimension struct {
	Min, Max int // how many elements; equal unless DependingOn is set
	// MinAssumed is set if a DEPENDING ON table declares no minimum, so that Min is COBOL's default.
	MinAssumed bool
	// StrideBits is the distance between elements at their largest. It is a multiple of 8,
	// except in PL/I arrays of unaligned bits.
	StrideBits int
	Lower      int // the first subscript; 1 in COBOL
	// DependingOn is the integer field that holds the last subscript in use, so that there
	// are DependingOn - Lower + 1 elements.
	DependingOn *Item
}

// Kind says how an item's bytes hold its value.
type Kind string

// The kinds of item.
const (
	Group          Kind = "group"
	Text           Kind = "text"
	Zoned          Kind = "zoned"
	Packed         Kind = "packed"
	PackedUnsigned Kind = "packed-unsigned" // no sign nibble, as in COMP-6
	Binary         Kind = "binary"          // also pointers and indexes
	Float          Kind = "float"
	DecimalFloat   Kind = "decimal-float"
	Edited         Kind = "edited"
	ExternalFloat  Kind = "external-float"
	Bits           Kind = "bits"
)

// Charset says how an item stores characters.
type Charset string

// The ways to store characters.
const (
	CodePage Charset = ""         // the file's code page
	National Charset = "national" // UTF-16, big-endian
	Graphic  Charset = "graphic"  // the code page's double-byte characters, with no shift codes
	UTF8     Charset = "utf-8"
	Bytes    Charset = "bytes" // no characters at all, as under Db2's FOR BIT DATA; shown in hex
)

// Varying says how a PL/I string or a VARCHAR records its current length.
type Varying string

// The forms of varying string.
const (
	NotVarying Varying = ""
	Varying2   Varying = "varying"  // a two-byte count of characters or bits comes first
	Varying4   Varying = "varying4" // a four-byte count comes first
	VaryingZ   Varying = "varyingz" // a null character ends the value
)

// Editing describes an edited picture.
type Editing struct {
	// Mask is the picture in upper case with repeat counts written out. The currency symbol
	// is '$', the decimal point is '.' and the digit separator is ',', whatever the source
	// used. It has no PL/I F(n), which is part of the item's Scale.
	// In SQL a number has no picture. Mask is then "V" if one without a point has an implied one, or else "".
	Mask         string
	Language     Language // whose rules the mask follows
	Currency     string   // what '$' stands for in the data
	DecimalComma bool     // in the data, '.' and ',' change places
	// CurrencyBytes is how the currency sign is stored in every code page, if the source gave it in
	// hexadecimal. Currency then only stands in for it, with a character for each byte.
	CurrencyBytes string
}

// A Literal is a constant from the source.
type Literal struct {
	Kind LiteralKind
	// Text is a string's characters, a number as [-]digits[.digits][E[-]digits], or the
	// bytes of a BytesLiteral.
	Text string
	// All repeats the literal to fill its field. SPACE, QUOTE, LOW-VALUE, HIGH-VALUE and NULL
	// are such literals. ZERO is the number 0 with All set.
	All bool
}

// LiteralKind says how to read a literal's Text.
type LiteralKind string

// The kinds of literal.
const (
	StringLiteral LiteralKind = "string"
	NumberLiteral LiteralKind = "number"
	BytesLiteral  LiteralKind = "bytes"
)

// A Condition is a level 88 name.
type Condition struct {
	Name   string
	Values []Range
}

// A Range is one value of a condition, or the two ends of a THRU.
type Range struct {
	From Literal
	To   *Literal // nil for a single value
}

// Language is a source language.
type Language string

// The source languages.
const (
	COBOL Language = "cobol"
	PLI   Language = "pli"
	SQL   Language = "sql" // a Db2 table or LOAD statement; it is recognised, and is not for Options
)

// Dialect names the compiler whose storage rules apply.
type Dialect string

// The dialects.
const (
	IBM        Dialect = "ibm"
	IBMi       Dialect = "ibmi"
	MicroFocus Dialect = "mf"
	GnuCOBOL   Dialect = "gnucobol"
)
