// Package colread holds what the readers of Parquet and Arrow share. Package colbuf does the same
// for their writers.
//
// A reader describes its input's schema as a tree of Column, and has Bind match that to the plan,
// once. Then it walks each row and hands the values to a Filler, which turns them into the text
// that the fields' codecs take.
//
//	column.go      the schema of an input
//	bind.go        which column holds which field
//	pandas.go      the column that pandas keeps in the metadata
//	calendar.go    dates in the Julian calendar
//	fill.go        nulls, structs, lists and strings
//	scalar.go      integers, decimals and dates
//	float.go       floats, and whether their digits can be trusted
//	stage.go       the fast path, which writes records a column at a time
//	fast.go        the usual values, for the fast path
//	input.go       reading from a file or a pipe without trusting the sizes in it
//	decompress.go  the compression formats
//	damage.go      how a parser reports a damaged input
package colread

import (
	"time"

	"github.com/mfrec/mfrec/internal/plan"
)

// A Column is one field of the input's schema.
type Column struct {
	Name     string
	Shape    plan.NodeKind // Group for a struct, Table for a list
	Children []*Column     // a list has one, for its elements
	Scalar                 // the type of a leaf

	// Bind sets the rest.
	node *plan.Node // nil for _raw, and for a column that is ignored
	slot int
	raw  bool // the column is _raw
	flat bool // the input is flat like CSV, so its nulls may once have been empty text

	unknown bool // the layout lacks it, and --ignore-unknown passes over its values
}

// A Kind says what a value means, however it is stored.
type Kind uint8

// The kinds. A column of an Unsupported kind is read only as long as it holds nulls.
const (
	Unsupported Kind = iota
	Text
	Binary
	Number // an integer or a decimal
	Float
	Boolean
	Instant // a date or a timestamp
)

// A Scalar is the type of a column that is neither a struct nor a list.
type Scalar struct {
	Kind     Kind
	TypeName string // what the input's format calls it, for messages

	Scale        int            // the digits after a Number's decimal point
	UnsignedBits int            // the size of a Number that has no sign, else 0
	FloatBits    int            // the size of a Float
	PerSecond    int64          // an Instant's units in a second, or 0 if it counts days
	Zone         *time.Location // an Instant's time zone; nil for UTC or none
	Julian       bool           // an Instant before 15 October 1582 is in the Julian calendar
}

const (
	// MaxDepth bounds the nesting of a schema. It is far past any layout's, and keeps a damaged
	// schema from exhausting the stack.
	MaxDepth = 500

	// maxScale is past any field's scale, and keeps a damaged one from making a huge text.
	maxScale = 200
)

// Decimal returns the type of a decimal with so many digits after the point.
func Decimal(scale int64) Scalar {
	if scale < -maxScale || scale > maxScale {
		return Scalar{Kind: Unsupported}
	}
	return Scalar{Kind: Number, Scale: int(scale)}
}

// describe completes the sentence "the column is ...".
func (c *Column) describe() string {
	if c.Shape == plan.Leaf {
		return "of type " + c.TypeName
	}
	return describeShape(c.Shape)
}

func describeShape(shape plan.NodeKind) string {
	if shape == plan.Table {
		return "a list"
	}
	return "a struct"
}

// ChunkRows returns how many rows make a chunk about as much work as a chunk of text.
func ChunkRows(p *plan.Plan) int {
	const (
		chunkBytes = 512 << 10 // of the records that the rows become
		maxRows    = 4096      // short records cost by their number rather than by their size
	)
	return min(max(chunkBytes/p.MaxLength, 1), maxRows)
}
