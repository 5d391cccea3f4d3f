package walkcache

import (
	"encoding/binary"

	"github.com/mfrec/mfrec/internal/plan"
)

const (
	// wordSize is how many bytes one node reads. A longer field takes a chain of nodes.
	wordSize = 8
	// A node's table starts with firstEdges entries and grows by edgeGrowth. Both are powers of
	// two, so that a mask can stand for the remainder.
	firstEdges = 16
	edgeGrowth = 4
)

// A node of the decision tree is either a leaf, which has a walk, or reads some bytes of the record
// and goes on by their value. A new node is neither.
type node struct {
	walk *Walk

	offset, end int        // the bytes that it reads
	mask        uint64     // keeps just those bytes of a word
	test        *plan.Read // if set, the node goes on by its outcome, and not by the bytes
	// edges is a hash table with linear probing, at most half full. It is looked up for every
	// record, where a Go map would cost about as much as the walk that it saves.
	edges []edge
	used  int
}

// An edge leads to the node for one value. It is free if to is nil.
type edge struct {
	value uint64
	to    *node
}

// init makes a new node read size bytes at offset.
func (n *node) init(offset, size int) {
	n.offset, n.end = offset, offset+size
	n.mask = ^uint64(0) >> (8 * (wordSize - size))
	n.edges = make([]edge, firstEdges)
}

// read returns the node's bytes of a record. It loads a whole word, which may reach past the
// record's length into its capacity.
func (n *node) read(data []byte) uint64 {
	return binary.LittleEndian.Uint64(data[n.offset:n.offset+wordSize]) & n.mask
}

// edgeFor returns the edge for a value, or the free one where it belongs.
func (n *node) edgeFor(value uint64) *edge {
	// This is Fibonacci hashing: the top bits of the product depend on all the bits of the value.
	const (
		multiplier = 0x9E3779B97F4A7C15 // 2^64 over the golden ratio
		hashBits   = 16                 // enough for a table of maxNodes edges
	)
	for i := value * multiplier >> (64 - hashBits); ; i++ {
		if e := &n.edges[int(i)&(len(n.edges)-1)]; e.value == value || e.to == nil {
			return e
		}
	}
}

// child returns the node that a value leads to, and whether it had to be added.
func (n *node) child(value uint64) (child *node, added bool) {
	if 2*n.used >= len(n.edges) {
		n.grow()
	}
	e := n.edgeFor(value)
	if e.to != nil {
		return e.to, false
	}
	*e = edge{value: value, to: new(node)}
	n.used++
	return e.to, true
}

func (n *node) grow() {
	old := n.edges
	n.edges = make([]edge, edgeGrowth*len(old))
	for _, e := range old {
		if e.to != nil {
			*n.edgeFor(e.value) = e
		}
	}
}
