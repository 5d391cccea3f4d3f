package check

import (
	"slices"

	"github.com/mfrec/mfrec/internal/cond"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/walkcache"
)

const (
	stretchSize = 128  // records that are summed up together, while they stay in the cache
	mostQueued  = 4096 // passes of one block; tables may have many in each record
)

// A batch sums up the records that one worker takes at a time. It implements stream.FastRows.
//
// Summing up and finding faults are separate jobs. To sum up, it takes a stretch of records, puts
// each block of each record in that block's queue, and then runs down the queue once for each
// field. That loop is tight, since every value in it is stored the same way. A record in which it
// meets an invalid value becomes a suspect. Only suspects are then read in full, one at a time,
// to learn whether the value is a fault or belongs to a view that the record does not have.
type batch struct {
	*Checker
	Totals
	found  faultGroups
	source *frame.Batch

	summed   int    // records before this index have been summed up
	suspects []bool // by index

	record  *plan.Record
	walks   *walkcache.Cache
	filter  *walkcache.Filter // nil without --where
	shapes  []shape           // by the ID of a cached walk
	loaded  shape             // of a record that has no cached walk
	queues  []queue           // by block ID
	waiting []int             // the blocks whose queues are not empty
	padded  []byte            // copies of the short lines that are queued
	scratch []byte
}

// A shape is the blocks and the views of one kind of record.
type shape struct {
	known bool // spans and views are filled in, and hold for every record with this walk
	spans []plan.Span
	views []int // in Totals.Views
}

// A queue holds the passes of one block that are yet to be summed up.
type queue struct {
	rows   [][]byte // the bytes of each pass, from its first value on
	owners []int    // the index of each pass's record
}

// Attach says where the batch's records come from.
func (b *batch) Attach(source *frame.Batch) { b.source = source }

// Reset empties the batch for the records that are attached to it.
func (b *batch) Reset() {
	b.reset()
	clear(b.found.index)
	b.found.groups = b.found.groups[:0]
	b.summed = 0
	b.suspects = append(b.suspects[:0], make([]bool, b.source.Len())...)
}

// AppendFast implements stream.FastRows. It may sum up records past the one that it returns,
// and passes over those that --where leaves out.
func (b *batch) AppendFast(_ *frame.Batch, from, to int) int {
	for i := from; i < to; i++ {
		if i >= b.summed {
			b.sumStretch(i, min(i+stretchSize, to))
		}
		if i == b.summed || b.suspects[i] { // sumStretch stopped at it, or met an invalid value in it
			return i
		}
	}
	return to
}

// sumStretch sums up records until it meets one whose structure is at fault: it is short, long,
// or has a count that is unusable. It leaves b.summed at that record, or else at to.
func (b *batch) sumStretch(from, to int) {
	for b.summed = from; b.summed < to; b.summed++ {
		stored := b.source.Record(b.summed)
		verdict := cond.True
		if b.filter != nil {
			verdict = b.filter.Verdict(stored)
		}
		if verdict == cond.False {
			continue
		}
		if verdict == cond.Unknown {
			break
		}
		s := b.shapeOf(stored)
		if s.known {
			b.enqueue(b.summed, s, stored, len(stored))
			continue
		}
		r := b.record
		r.Load(stored, false, false)
		if !r.Complete() || len(r.Faults()) > 0 || r.ExtraBytes() > 0 || r.Suspicious() {
			break
		}
		b.describe(s, r)
		s.known = s != &b.loaded
		b.enqueue(b.summed, s, b.stableData(r), len(stored))
	}
	b.flush()
	b.padded = b.padded[:0]
}

// shapeOf returns the shape that a record shares with others, or else b.loaded.
func (b *batch) shapeOf(stored []byte) *shape {
	walk := b.walks.Find(stored)
	if walk == nil {
		return &b.loaded
	}
	for walk.ID >= len(b.shapes) {
		b.shapes = append(b.shapes, shape{})
	}
	return &b.shapes[walk.ID]
}

// describe fills in the shape of a loaded record.
func (b *batch) describe(s *shape, r *plan.Record) {
	s.spans = append(s.spans[:0], r.Spans()...)
	s.views = s.views[:0]
	for i, view := range b.Inspection.Views {
		if r.Has(view) {
			s.views = append(s.views, i)
		}
	}
}

// stableData returns a record's data in memory that the next Load leaves alone.
func (b *batch) stableData(r *plan.Record) []byte {
	data := r.Data()
	if len(data) == len(r.Stored()) {
		return data
	}
	start := len(b.padded)
	b.padded = append(slices.Grow(b.padded, len(data)+wordSize), data...)
	return b.padded[start:]
}

// enqueue counts record i and queues its blocks. data has a word of capacity past its end.
func (b *batch) enqueue(i int, s *shape, data []byte, length int) {
	one := Records{Count: 1, Shortest: length, Longest: length}
	b.Records.merge(one)
	for _, view := range s.views {
		b.Views[view].merge(one)
	}
	for j := range s.spans {
		span := &s.spans[j]
		id := span.Block.ID
		p := &b.programs[id]
		q := &b.queues[id]
		for pass := 0; pass < span.Count && len(p.ops) > 0; pass++ {
			if len(q.rows) == mostQueued {
				b.flush()
			}
			if len(q.rows) == 0 {
				b.waiting = append(b.waiting, id)
			}
			start := span.Base + pass*span.Block.Stride + p.start
			q.rows = append(q.rows, data[start:cap(data)])
			q.owners = append(q.owners, i)
		}
	}
}

// flush sums up all that is queued.
func (b *batch) flush() {
	for _, id := range b.waiting {
		q := &b.queues[id]
		ops := b.programs[id].ops
		for i := range ops {
			b.run(&ops[i], q)
		}
		q.rows = q.rows[:0]
		q.owners = q.owners[:0]
	}
	b.waiting = b.waiting[:0]
}

// Append finds the faults of any record, and sums it up if that is yet to do.
func (b *batch) Append(row *stream.Row) {
	r := row.Record
	i := int(row.Number - b.source.First)
	if i >= b.summed {
		b.sumOne(i, r)
	}
	if b.suspects[i] {
		r.Validate()
	}
	faults := r.Faults()
	for j := range faults {
		b.addFault(row, &faults[j])
	}
}

// sumOne sums up record i by itself. If it lacks some fields, all take the general path.
func (b *batch) sumOne(i int, r *plan.Record) {
	b.describe(&b.loaded, r)
	if !r.Complete() {
		b.loaded.spans = b.loaded.spans[:0]
		b.suspects[i] = true
		for c := range r.Values() {
			f := &b.Fields[b.fields[c.Node.ID]]
			if raw, ok := r.Peek(c); ok {
				f.add(c.Codec, raw, &b.scratch)
			} else {
				f.Missing++
			}
		}
	}
	b.enqueue(i, &b.loaded, r.Data(), len(r.Stored()))
	b.flush()
}
