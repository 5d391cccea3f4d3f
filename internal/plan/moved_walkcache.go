package plan

import (
	"encoding/binary"
	"math"
	"slices"
)

// This file is a copy of package walkcache under its former names. Delete it once its callers use that package.

const (
	// maxWalkTokens is the longest walk that is remembered. In a record with more tokens, the walk
	// is a small part of the cost.
	maxWalkTokens = 256
	// maxTokens and maxNodes bound the memory of one WalkCache. A file that reaches them has records
	// that vary too much for remembering to pay.
	maxTokens = 8192
	maxNodes  = 4096
)

// A CachedWalk is all the tokens of one shape of record as a single block, with their offsets from the
// record's start. Records with the same counts and views share one.
type CachedWalk struct {
	Block // its ID counts from 0 in each WalkCache

	extent int // the bytes that a record must have
	end    int // any bytes after these must be padding
}

// A WalkCache remembers walks. It belongs to one goroutine.
type WalkCache struct {
	plan   *Plan
	record *Record
	root   node

	walks  int
	tokens int // in all the walks
	nodes  int // with one more for each attempt to learn, so that a file of faults stops the attempts
}

// NewWalkCache returns an empty WalkCache.
func (p *Plan) NewWalkCache() *WalkCache {
	return &WalkCache{plan: p, record: p.NewRecord()}
}

// Find returns the walk of a record that is neither a header nor a trailer. It returns nil if
// there is anything to report of the record's structure or length, or no room to remember it.
// data must have eight bytes of capacity past its end.
func (c *WalkCache) Find(data []byte) *CachedWalk {
	at := &c.root
	for at.walk == nil {
		if at.edges == nil {
			return c.learn(data)
		}
		if at.end > len(data) {
			return nil
		}
		at = at.edgeFor(at.read(data)).to
		if at == nil {
			return c.learn(data)
		}
	}
	walk := at.walk
	if len(data) < walk.extent {
		return nil
	}
	if len(data) > walk.end && !c.plan.IsPadding(data[walk.end:]) {
		return nil
	}
	return walk
}

// learn walks a record of a new shape, remembers the result, and returns what Find then does.
func (c *WalkCache) learn(data []byte) *CachedWalk {
	if c.tokens > maxTokens || c.nodes > maxNodes {
		return nil
	}
	c.nodes++
	trace, ok := c.record.LoadTraced(data)
	if !ok {
		return nil
	}
	walk := c.newWalk(trace)
	c.walks++
	c.tokens += len(walk.Tokens)

	// The views of a set mostly test the same field, which needs only one node.
	at := &c.root
	for _, read := range slices.Compact(trace.Reads) {
		for done := 0; done < read.Size; done += wordSize {
			at = c.descend(at, data, read.Offset+done, min(read.Size-done, wordSize))
		}
	}
	at.walk = walk
	return c.Find(data)
}

// newWalk collects the tokens of the loaded record. If they are too many it returns a walk that no
// record is long enough for, so that Find turns such records down without walking them again.
func (c *WalkCache) newWalk(trace Trace) *CachedWalk {
	walk := &CachedWalk{Block: Block{ID: c.walks}, extent: trace.Extent, end: trace.End}
	for cell := range c.record.Tokens() {
		if len(walk.Tokens) == maxWalkTokens {
			return &CachedWalk{extent: math.MaxInt}
		}
		token := *cell.Token
		token.Offset = cell.Offset
		token.Slot = cell.Slot
		token.Column = cell.Column
		walk.Tokens = append(walk.Tokens, token)
		if token.Kind == Value {
			walk.Values = append(walk.Values, token)
		}
	}
	return walk
}

// descend returns the node that some bytes of a record lead to from n, and adds it if need be.
func (c *WalkCache) descend(n *node, data []byte, offset, size int) *node {
	if n.edges == nil {
		n.init(offset, size)
	}
	child, added := n.child(n.read(data))
	if added {
		c.nodes++
	}
	return child
}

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
	walk *CachedWalk

	offset, end int    // the bytes that it reads
	mask        uint64 // keeps just those bytes of a word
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
