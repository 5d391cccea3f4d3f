package plan

import (
	"encoding/binary"
	"math"
	"slices"
)

// Limits on what one WalkCache remembers. Past them the walk is a small part of a record's cost,
// or records vary too much for remembering to pay.
const (
	mostOutlineTokens = 256
	mostTokens        = 8192
	mostBranches      = 4096
)

// An CachedWalk is all the tokens of one kind of record, at their places in it. Records with the
// same counts and views share one.
type CachedWalk struct {
	Block // its ID counts from 0 in each WalkCache

	extent, reach int // the bytes that it reads, and that are not surplus
}

// WalkCache remembers the result of each walk by the bytes that decided it, so that a later record
// with those bytes needs no walk. It belongs to one goroutine.
type WalkCache struct {
	record   *Record
	root     branch
	count    int
	tokens   int
	branches int
}

// A branch reads up to eight bytes and goes on by their value, unless it has the outline.
type branch struct {
	outline     *CachedWalk
	offset, end int
	mask        uint64
	edges       []edge // a hash table, at most half full; nil until the branch is explored
	used        int
}

type edge struct {
	value uint64
	to    *branch
}

// A probe is some bytes that a walk read.
type probe struct{ offset, size int }

// NewWalkCache returns an empty WalkCache.
func (p *Plan) NewWalkCache() *WalkCache {
	r := p.NewRecord()
	r.probes = []probe{}
	return &WalkCache{record: r}
}

// Find returns the outline of a record that is neither a header nor a trailer. It returns nil if
// there is anything to report of the record's structure or length, or no room to remember it.
// data must have eight bytes of capacity past its end.
func (o *WalkCache) Find(data []byte) *CachedWalk {
	at := &o.root
	for at.outline == nil {
		if at.edges == nil {
			return o.learn(data)
		}
		if at.end > len(data) {
			return nil
		}
		if at = at.slot(at.read(data)).to; at == nil {
			return o.learn(data)
		}
	}
	outline := at.outline
	if len(data) < outline.extent || len(data) > outline.reach && !o.record.plan.isPadding(data[outline.reach:]) {
		return nil
	}
	return outline
}

func (b *branch) read(data []byte) uint64 {
	return binary.LittleEndian.Uint64(data[b.offset:b.offset+8]) & b.mask
}

// slot returns the edge for a value, or the free one where it belongs.
func (b *branch) slot(value uint64) *edge {
	const spread = 0x9E3779B97F4A7C15 // 2^64 over the golden ratio
	for i := value * spread >> 48; ; i++ {
		if e := &b.edges[int(i)&(len(b.edges)-1)]; e.value == value || e.to == nil {
			return e
		}
	}
}

// learn walks a record, and remembers its outline for the next one like it.
func (o *WalkCache) learn(data []byte) *CachedWalk {
	r := o.record
	if o.tokens > mostTokens || o.branches > mostBranches {
		return nil
	}
	r.probes = r.probes[:0]
	r.Load(data, false, false)
	short := r.extent > len(data) || slices.ContainsFunc(r.probes, func(p probe) bool { return p.offset+p.size > len(data) })
	if o.branches++; short || len(r.faults) > 0 || !r.Complete() {
		return nil
	}
	outline := &CachedWalk{Block: Block{ID: o.count}, extent: r.extent, reach: r.reach()}
	for c := range r.Tokens() {
		t := Token{Kind: c.Kind, Node: c.Node, Codec: c.Codec, Offset: c.Offset, Slot: c.Slot, Column: c.Column}
		if outline.Tokens = append(outline.Tokens, t); t.Kind == Value {
			outline.Values = append(outline.Values, t)
		}
		if len(outline.Tokens) > mostOutlineTokens {
			outline = &CachedWalk{extent: math.MaxInt} // so that Find passes such records on at once
			break
		}
	}
	at := &o.root
	for _, p := range slices.Compact(r.probes) {
		for done := 0; done < p.size; done += 8 {
			at = o.extend(at, data, p.offset+done, min(p.size-done, 8))
		}
	}
	at.outline, o.count, o.tokens = outline, o.count+1, o.tokens+len(outline.Tokens)
	return o.Find(data)
}

// extend returns the branch that some bytes of a record lead to, which it adds if need be.
func (o *WalkCache) extend(b *branch, data []byte, offset, size int) *branch {
	if b.edges == nil {
		b.offset, b.end, b.mask, b.edges = offset, offset+size, ^uint64(0)>>(64-8*size), make([]edge, 16)
	}
	if old := b.edges; 2*b.used >= len(old) {
		b.edges = make([]edge, 4*len(old))
		for _, e := range old {
			if e.to != nil {
				*b.slot(e.value) = e
			}
		}
	}
	e := b.slot(b.read(data))
	if e.to == nil {
		*e = edge{b.read(data), new(branch)}
		b.used++
		o.branches++
	}
	return e.to
}
