// Package walkcache spares most records their walk.
//
// A file usually has few shapes of record, and a few bytes decide which one a record has: its type
// code and its counts. A [Cache] remembers the result of each walk under the bytes that the walk
// read, and gives it to any later record with the same bytes (walkcache.go).
//
// Which bytes a walk reads next can depend on those that it has read so far, so the cache is a
// decision tree (tree.go). For a layout in which only the records of type B have a table:
//
//	read TYPE --A--> the walk of an A
//	          --B--> read COUNT --1--> the walk of a B with one element
//	                            --2--> the walk of a B with two
package walkcache

import (
	"math"

	"github.com/mfrec/mfrec/internal/cond"
	"github.com/mfrec/mfrec/internal/plan"
)

const (
	// maxWalkTokens is the longest walk that is remembered. In a record with more tokens, the walk
	// is a small part of the cost.
	maxWalkTokens = 256
	// maxTokens and maxNodes bound the memory of one Cache. A file that reaches them has records
	// that vary too much for remembering to pay.
	maxTokens = 8192
	maxNodes  = 4096
)

// A Walk is all the tokens of one shape of record as a single block, with their offsets from the
// record's start. Records with the same counts and views share one.
type Walk struct {
	plan.Block // its ID counts from 0 in each Cache

	extent  int        // the bytes that a record must have
	end     int        // any bytes after these must be padding
	verdict cond.Truth // of --where, in the cache of a Filter
}

// A Cache remembers walks. It belongs to one goroutine.
type Cache struct {
	plan    *plan.Plan
	record  *plan.Record
	root    node
	filters bool // it belongs to a Filter
	scratch cond.Value

	walks  int
	tokens int // in all the walks
	nodes  int // with one more for each attempt to learn, so that a file of faults stops the attempts
}

// New returns an empty Cache.
func New(p *plan.Plan) *Cache {
	return &Cache{plan: p, record: p.NewRecord()}
}

// Find returns the walk of a record that is neither a header nor a trailer. It returns nil if
// there is anything to report of the record's structure or length, or no room to remember it.
// data must have eight bytes of capacity past its end.
func (c *Cache) Find(data []byte) *Walk {
	at := &c.root
	for at.walk == nil {
		if at.edges == nil {
			return c.learn(data)
		}
		if at.end > len(data) {
			return nil
		}
		if at.test == nil {
			at = at.edgeFor(at.read(data)).to
		} else {
			at = at.edges[at.test.Outcome(data, &c.scratch)].to
		}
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
func (c *Cache) learn(data []byte) *Walk {
	if c.tokens > maxTokens || c.nodes > maxNodes {
		return nil
	}
	c.nodes++
	trace, ok := c.record.LoadTraced(data, c.filters)
	if !ok {
		return nil
	}
	walk := c.newWalk(trace)
	c.walks++
	c.tokens += len(walk.Tokens)

	// The views of a set mostly test the same field, which needs only one node.
	at := &c.root
	seen := map[plan.Read]bool{}
	for _, read := range trace.Reads {
		if seen[read] {
			continue
		}
		seen[read] = true
		if read.IsTest() {
			at = c.descendByTest(at, data, read)
			continue
		}
		for done := 0; done < read.Size; done += wordSize {
			at = c.descend(at, data, read.Offset+done, min(read.Size-done, wordSize))
		}
	}
	at.walk = walk
	return c.Find(data)
}

// newWalk collects the tokens of the loaded record. If they are too many, or the record is
// suspicious, it returns a walk that no record is long enough for, so that Find turns such records down
// without walking them again.
func (c *Cache) newWalk(trace plan.Trace) *Walk {
	if c.record.Suspicious() && !c.filters {
		return &Walk{extent: math.MaxInt}
	}
	walk := &Walk{Block: plan.Block{ID: c.walks}, extent: trace.Extent, end: trace.End, verdict: trace.Verdict}
	if c.filters {
		return walk // a Filter has no use for the tokens
	}
	for cell := range c.record.Tokens() {
		if cell.Node.Carried {
			continue // it is not in the record
		}
		if len(walk.Tokens) == maxWalkTokens {
			return &Walk{extent: math.MaxInt}
		}
		token := *cell.Token
		token.Offset = cell.Offset
		token.Slot = cell.Slot
		token.Column = cell.Column
		walk.Tokens = append(walk.Tokens, token)
		if token.Kind == plan.Value {
			walk.Values = append(walk.Values, token)
		}
	}
	return walk
}

// descend returns the node that some bytes of a record lead to from n, and adds it if need be.
func (c *Cache) descend(n *node, data []byte, offset, size int) *node {
	if n.edges == nil {
		n.init(offset, size)
	}
	child, added := n.child(n.read(data))
	if added {
		c.nodes++
	}
	return child
}

// descendByTest is descend for a test. Its few outcomes index the edges directly.
func (c *Cache) descendByTest(n *node, data []byte, read plan.Read) *node {
	if n.edges == nil {
		n.test = &read
		n.end = read.Offset + read.Size
		n.edges = make([]edge, plan.Outcomes)
	}
	e := &n.edges[read.Outcome(data, &c.scratch)]
	if e.to == nil {
		e.to = new(node)
		c.nodes++
	}
	return e.to
}
