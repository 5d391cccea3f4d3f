package plan

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
)

// Keys that mfrec adds to a record's own. No Node has one of them.
const (
	RawKey    = "_raw"    // the record's original bytes, in lossless output
	FileKey   = "_file"   // the name of its file
	RecordKey = "_record" // its number in that file
	OffsetKey = "_offset" // the byte at which it starts
	ParentKey = "_parent" // the number of its parent record
	IndexKey  = "_index"  // a row's subscript, in relational output
)

var reservedKeys = []string{RawKey, FileKey, RecordKey, OffsetKey, ParentKey, IndexKey}

// NodeKind tells objects, arrays and values apart.
type NodeKind uint8

// The kinds of node.
const (
	Group NodeKind = iota
	Table
	Leaf
)

// A Node is one part of the shape that every format shares. FILLER is gone from it, and
// keys are final.
//
// Each instance of a node has a slot, and each instance of a leaf also has a column. Those
// given here are for the first element of every enclosing table; element i of a table adds
// i*Element.Slots and i*Element.Columns to all that it holds.
type Node struct {
	Kind   NodeKind
	ID     int            // index in Plan.Nodes
	Key    string         // empty for the root; an element repeats its table's key
	Item   *copybook.Item // nil for a root that stands for several 01 levels
	Parent *Node

	Children []*Node      // of a Group
	Element  *Node        // of a Table
	Min, Max int          // a Table's count
	Codec    *field.Codec // of a Leaf

	// Conditional is set where a record may lack this node although it has the parent.
	Conditional bool
	// Carried is set for a leaf whose value comes from an earlier record; see carry.go.
	Carried bool

	Slot, Slots     int // its own slot, and how many it takes with all that it holds
	Column, Columns int // its first column, and how many it takes

	nullable   bool    // --null-if names it
	unselected bool    // --select left it out
	members    []*Node // Children, and those that --select left out
	origin     *Node   // in a flat plan, the leaf that this is an instance of
}

// Tables returns the tables that enclose n, outermost first.
func (n *Node) Tables() []*Node {
	var tables []*Node
	for up := n.Parent; up != nil; up = up.Parent {
		if up.Kind == Table {
			tables = append(tables, up)
		}
	}
	slices.Reverse(tables)
	return tables
}

// Keys returns the keys that lead from the root to n.
func (n *Node) Keys() []string {
	var keys []string
	for ; n.Parent != nil; n = n.Parent {
		if n.Parent.Kind != Table {
			keys = append(keys, n.Key)
		}
	}
	slices.Reverse(keys)
	return keys
}

// Path names the instance of n at slot for messages, as in ORDER.PRICE(2).
func (n *Node) Path(slot int) string {
	path := strings.Join(n.Keys(), ".")
	var subscripts []string
	for _, subscript := range appendSubscripts(nil, n.Tables(), slot-n.Slot) {
		subscripts = append(subscripts, strconv.FormatInt(subscript, 10))
	}
	if len(subscripts) == 0 {
		return path
	}
	return path + "(" + strings.Join(subscripts, ",") + ")"
}

// appendSubscripts appends the subscripts, from 1, of the instance that lies shift slots past the
// first one in the given tables, outermost first. They are the digits of shift, in a number system
// whose place values are the slots of each table's element.
func appendSubscripts(subscripts []int64, tables []*Node, shift int) []int64 {
	for _, table := range tables {
		subscripts = append(subscripts, int64(shift/table.Element.Slots+1))
		shift %= table.Element.Slots
	}
	return subscripts
}
