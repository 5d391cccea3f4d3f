package stream

import "github.com/mfrec/mfrec/internal/plan"

// MaxFamilySize limits the JSON of one top-level record with all its descendants, since that is
// held in memory until it is whole.
const MaxFamilySize = 256 << 20

// A FamilyChunk is a chunk whose input says which record is whose child. A file of records shows
// that only by their order, so the engine must know it to leave out the children of a parent that
// it leaves out.
type FamilyChunk interface {
	Chunk

	// Descent describes the row just parsed, even if that had a fault.
	Descent() Descent
}

// A Descent is what an input says of a row's place in its family.
type Descent struct {
	// Depth counts the row's ancestors, and its parent is the latest row of one less. It is
	// NoDepth for a faulty row that has no place.
	Depth int
	// Segment is the record type that the row is given as, or nil.
	Segment *plan.Segment
	// Explicit is set once it is known that the input names the parents of its rows. Until then,
	// their order alone may be meant to.
	Explicit bool
}

// NoDepth is the [Descent.Depth] of a row that is no part of any family.
const NoDepth = -1

// A JoinedChunk is a chunk each of whose rows is put together from rows of several files.
type JoinedChunk interface {
	Chunk

	// Origin finds the row that gave a field to the one just parsed, or else its main row. The
	// field is named as in a fault, and may be empty.
	Origin(field string) Origin
}

// An Origin is where a row comes from.
type Origin struct {
	File   string
	Number int64 // in that file, from 1; 0 if the engine is to count it
	Line   int64
	Text   []byte
	Note   string // what else may explain a fault in it
}
