package plan

import "github.com/mfrec/mfrec/internal/field"

// This file defines the compiled program. flatten.go writes it, and walk.go runs it.

// TokenKind says what a token does to the output.
type TokenKind uint8

// The kinds of token.
const (
	Open  TokenKind = iota // a group or a table starts
	Close                  // it ends
	Value                  // a field
)

// A Token is one event in a record's output. The root has none.
type Token struct {
	Kind  TokenKind
	Node  *Node
	Codec *field.Codec // of a Value
	// Offset, Slot and Column count from those of the span.
	Offset, Slot, Column int
}

// A Block is a straight run of tokens, with no decision inside it.
type Block struct {
	ID     int
	Tokens []Token
	Values []Token // the Value tokens alone
	// Stride, Slots and Columns separate one pass from the next, in a block that a table repeats.
	Stride, Slots, Columns int

	start, end int // its bytes, FILLER included; both 0 if it has none
	need       int // the end of the bytes that a record must have, which leaves out optional views
	presets    []preset
	nullable   bool // it is just one field, which --null-if names
	carried    bool // its values are not in the record, so its span is never placed

	// For a record that ends inside the block; see cut.go.
	texts    []byteRange // its text fields, shown or not
	viewEnds []int       // where each view that is read together with others ends
}

// A preset is bytes that encoding writes before any value, where the record does not start out as
// spaces: the VALUE of a FILLER, or the zeros under a string of bits.
type preset struct {
	offset int
	bytes  []byte
	err    error // why the VALUE cannot be written
}

// A step is one instruction for a walker. Exactly one field is set.
type step struct {
	block    *Block        // place this block
	table    *tableStep    // repeat some steps
	choice   *choiceStep   // run the steps of the views that apply
	sized    *sizedStep    // place a block that ends in a string of varying length
	nullable *nullableStep // place a field as a value or as null
	mark     int           // save the cursor in this register
}

// isStatic reports whether steps are just one block, so that they give the same span every time.
func isStatic(steps []step) bool { return len(steps) == 1 && steps[0].block != nil }

// A tableStep runs its body once for each element of a table.
type tableStep struct {
	part     *part
	body     []step
	repeated *Block // the body, if it is one block; then one span serves all the elements
	slides   bool   // what follows starts right after the last element in use

	// The bytes, slots and columns from one element to the next.
	stride, slots, columns int
}

// A choiceStep runs the steps of some of a set's views, each from the same cursor.
type choiceStep struct {
	set      *viewSet
	views    []viewSteps
	chooses  bool // set.chooses(), worked out once
	rigidEnd int  // the end of the longest view that does not slide, or 0 if all do
}

// viewSteps is one branch of a choiceStep.
type viewSteps struct {
	part   *part
	steps  []step
	slides bool

	// The fast encoder recognises the view in text by its first block with any tokens, which is nil
	// if it is all FILLER, and by the range of its columns.
	first                *Block
	fromColumn, toColumn int
}

// A sizedStep is a string whose length is in another field, as with REFER in PL/I.
type sizedStep struct {
	part  *part
	block *Block // holds the string alone
	unit  int    // bytes to a character
	most  int    // characters
}
