// Package arrowin reads rows from Parquet files and from Arrow IPC streams and files.
//
// Each format describes its schema as a tree of column. That is bound to the plan once
// (bind.go), and a filler then turns each typed value into the text that codecs take (fill.go).
package arrowin

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	"github.com/mfrec/mfrec/internal/plan"
)

// A column is one field of the input's schema.
type column struct {
	name     string
	shape    plan.NodeKind
	children []*column // a list has one
	scalar

	// What it is bound to. node is nil for _raw and for a column that is ignored.
	node *plan.Node
	slot int
	raw  bool
	flat bool // the file is flat, so its nulls may have been empty text

	levels // in Parquet
}

// A kind says what a value means, however it is stored.
type kind uint8

const (
	unsupported kind = iota
	text
	binary
	number // an integer or a decimal
	float
	boolean
	instant // a date or a timestamp
)

type scalar struct {
	kind     kind
	typeName string // for messages

	scale        int            // of a number
	unsignedBits int            // of a number that has no sign, else 0
	floatBits    int            // of a float
	perDay       int64          // an instant's units in a day
	zone         *time.Location // of an instant; nil for UTC or none
}

const secondsPerDay = 24 * 60 * 60

func (c *column) describe() string {
	return [...]string{plan.Group: "a struct", plan.Table: "a list", plan.Leaf: "of type " + c.typeName}[c.shape]
}

// chunkRows returns how many rows make a chunk about as much work as a chunk of text.
func chunkRows(p *plan.Plan) int { return min(max(512<<10/p.MaxLength, 1), 4096) }

// unreadable words an error from the library, unless it is the system's.
func unreadable(format string, err error) error {
	if _, ok := errors.AsType[*fs.PathError](err); ok || err == nil {
		return err
	}
	if errors.Is(err, errByteOrder) {
		return fmt.Errorf("cannot read this as %s: %w", format, errByteOrder)
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF // to the engine, io.EOF is a clean end
	}
	return fmt.Errorf("cannot read this as %s: %w; it may be damaged or cut short, or have been transferred as text", format, err)
}

// guard is deferred around the library's calls and the use of what they return, since it
// trusts the offsets and counts in a file.
func guard(format string, err *error) {
	if cause := recover(); cause != nil {
		*err = unreadable(format, fmt.Errorf("its parts do not agree (%v)", cause))
	}
}
