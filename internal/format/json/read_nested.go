package json

// This file reads the children that write_nested.go puts inside their parents. A top-level object
// is first scanned for the records in it. Each is then parsed as a row of its own, in which the
// arrays of children are passed over.

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// childTypes finds the record type that an array of children holds, by its key.
type childTypes struct {
	segments []*plan.Segment // with the children of each in the order in which decode writes them
	keys     *textin.Names
}

// newChildTypes returns nil unless the plan nests records.
func newChildTypes(p *plan.Plan) *childTypes {
	if !p.Nests() {
		return nil
	}
	var segments []*plan.Segment
	var keys []string
	for _, parent := range p.Segments {
		for _, child := range parent.Children {
			isOwnArray := func(n *plan.Node) bool { return n.Key == child.Key && n.Kind == plan.Table }
			if !slices.ContainsFunc(p.Root.Children, isOwnArray) {
				segments = append(segments, child)
				keys = append(keys, child.Key)
			}
		}
	}
	return &childTypes{segments: segments, keys: textin.NewNames(keys)}
}

// A relative is one record within a top-level object.
type relative struct {
	start, end int // of its text, with that of its descendants
	depth      int
	childType  int     // its index in childTypes.segments; -1 at the top level
	number     float64 // its _record, or 0
	size       int     // how many relatives it and its descendants are
	hasArrays  bool    // of children, even empty ones
}

// A family is the records of the top-level object that is being read.
type family struct {
	members []relative // in the order of the text
	order   []int      // indexes in members, in the order of the records
	taken   int        // how many of those have been parsed
	sibling []sibling  // a stack of lists, for arrange
}

// A sibling is a child, and the number that it is sorted by.
type sibling struct {
	member int
	rank   float64
}

func (f *family) reset() {
	f.members = f.members[:0]
	f.order = f.order[:0]
	f.taken = 0
}

// Descent implements stream.FamilyChunk.
func (c *chunk) Descent() stream.Descent {
	if c.family.taken == 0 {
		return stream.Descent{}
	}
	member := &c.family.members[c.family.order[c.family.taken-1]]
	descent := stream.Descent{Depth: member.depth, Explicit: member.hasArrays}
	if member.depth > 0 {
		descent.Segment = c.childTypes.segments[member.childType]
	}
	return descent
}

// leaveFamily moves past the top-level object, and reports true, unless it has more records.
func (c *chunk) leaveFamily() bool {
	f := &c.family
	if f.taken < len(f.order) {
		return false
	}
	if f.taken > 0 {
		c.Pos = f.members[0].end
	}
	f.reset()
	return true
}

// enterFamily finds the records in the row at start. It sets c.err and reports false if the row
// is not one whole object.
func (c *chunk) enterFamily(start int) bool {
	f := &c.family
	if c.endRow(c.scanRelative(start, 0, -1)) == failed {
		f.reset()
		return false
	}
	c.arrange(0)
	return true
}

// nextRelative parses the family's next record.
func (c *chunk) nextRelative() error {
	f := &c.family
	member := &f.members[f.order[f.taken]]
	f.taken++
	c.Start = member.start
	c.Pos = member.end
	var end int
	if c.padded[c.Start] == '{' {
		end = c.parseObject(c.root, 0, c.Start)
	} else {
		end = c.fail(&fault.Error{
			Field: c.childTypes.segments[member.childType].Key,
			Cause: "expected a child record, but found " + fault.Quote(c.Text[c.Start:c.Pos]),
			Mend:  "each record is one {...}",
		})
	}
	if err := c.CheckEncoding(); err != nil || end != failed {
		return err
	}
	return c.err
}

// mayHoldChildren reports whether the key at i, which is that of a group's member, has an array that
// may be one of children. A record type has the same key for its view and for that array.
func (c *chunk) mayHoldChildren(group *node, member, i int) bool {
	return c.childTypes != nil && group == c.root && c.padded[c.skipSpace(i+len(group.members[member].label))] == '['
}

// childTypeAt returns the type of the children under a key whose value is at i, or -1 if it has none.
func (c *chunk) childTypeAt(key []byte, i int) int {
	if c.childTypes == nil || c.padded[c.skipSpace(i)] != '[' {
		return -1
	}
	found := c.childTypes.keys.Find(key)
	if len(found) != 1 {
		return -1
	}
	return found[0]
}

// scanRelative adds the record at i, and its descendants, to the family.
func (c *chunk) scanRelative(i, depth, childType int) int {
	if depth > maxDepth {
		return c.fail(&fault.Error{Cause: "the JSON is nested too deep"})
	}
	f := &c.family
	at := len(f.members)
	f.members = append(f.members, relative{start: i, depth: depth, childType: childType})
	if c.padded[i] == '{' {
		i = c.scanList(i, '}', func(i int) int { return c.scanMember(at, i) })
	} else {
		i = c.skipValue(i, 0)
	}
	f.members[at].end = i
	f.members[at].size = len(f.members) - at
	return i
}

// scanMember scans a key, and its value, of the relative with the given index.
func (c *chunk) scanMember(at, i int) int {
	key, i := c.scanKey(i)
	if i == failed {
		return failed
	}
	i = c.skipSpace(i)
	member := &c.family.members[at]
	if childType := c.childTypeAt(key, i); childType >= 0 {
		member.hasArrays = true
		depth := member.depth + 1
		return c.scanList(i, ']', func(i int) int { return c.scanRelative(i, depth, childType) })
	}
	if textin.MetadataKey(key) == plan.RecordKey {
		if text, kind, _ := c.parseScalar(i); len(text) > 0 && kind != nullKind {
			member.number, _ = strconv.ParseFloat(string(text), 64) // what is no number orders nothing
		}
	}
	return c.skipValue(i, 0)
}

// arrange appends a relative and its descendants to the order of the records.
//
// Children of several types may have been interleaved, which their arrays do not show and _record
// does. Each array keeps its own order, so a child is ranked by the highest number up to it in its
// array. One that has no number thus follows the one before it.
func (c *chunk) arrange(parent int) {
	f := &c.family
	f.order = append(f.order, parent)
	base := len(f.sibling)
	previousType, rank := -1, 0.0
	mixed, numbered := false, false
	for i := parent + 1; i < parent+f.members[parent].size; i += f.members[i].size {
		child := &f.members[i]
		if child.childType != previousType {
			mixed = previousType >= 0
			previousType, rank = child.childType, 0
		}
		rank = max(rank, child.number)
		numbered = numbered || rank > 0
		f.sibling = append(f.sibling, sibling{member: i, rank: rank})
	}
	if mixed {
		slices.SortStableFunc(f.sibling[base:], func(a, b sibling) int {
			return cmp.Or(cmp.Compare(a.rank, b.rank), f.members[a.member].childType-f.members[b.member].childType)
		})
	}
	if mixed && !numbered && c.Count(textin.UnorderedChildren) {
		c.Warn(textin.UnorderedChildren, "children of several types were written one type after another; "+
			"if their order among each other matters, decode with --with-record-number or --lossless")
	}
	for i, end := base, len(f.sibling); i < end; i++ {
		c.arrange(f.sibling[i].member)
	}
	f.sibling = f.sibling[:base]
}
