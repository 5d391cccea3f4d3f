package check

import (
	"slices"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

const (
	stretch    = 128  // records that are summed up together, while they stay in the cache
	mostQueued = 4096 // passes of one block; tables may have many in each record
)

// A batch sums up the records that one worker takes at a time.
//
// Summing up and finding faults are separate jobs. The first queues a stretch of records by
// block, and then takes each field down its queue in one tight loop. The second is needed only
// for the suspects: the records in which that met an invalid value.
type batch struct {
	*Checker
	Totals
	found  faultGroups
	source *frame.Batch

	summed   int    // records before this index have been summed up
	suspects []bool // by index

	record   *plan.Record
	outlines *plan.WalkCache
	shapes   []shape // by outline ID
	loaded   shape   // of a record that has no outline
	queues   []queue // by block ID
	waiting  []int   // the blocks whose queues are not empty
	padded   []byte  // copies of the short lines that are queued
	scratch  []byte
}

// A shape is the blocks and the views of one kind of record.
type shape struct {
	known bool
	spans []plan.Span
	views []int
}

// A queue holds passes of one block: the bytes from its first value on, and whose they are.
type queue struct {
	rows   [][]byte
	owners []int
}

// Attach says where the batch's records come from.
func (b *batch) Attach(source *frame.Batch) { b.source = source }

func (b *batch) Reset() {
	b.reset()
	clear(b.found.index)
	b.found.groups, b.summed = b.found.groups[:0], 0
	b.suspects = append(b.suspects[:0], make([]bool, b.source.Len())...)
}

// AppendFast implements stream.FastRows. It may sum up records past the one that it returns,
// and passes over those that --where leaves out.
func (b *batch) AppendFast(_ *frame.Batch, from, to int) int {
	for i := from; i < to; i++ {
		if i >= b.summed {
			b.sumStretch(i, min(i+stretch, to))
		}
		if i == b.summed || b.suspects[i] {
			return i
		}
	}
	return to
}

// sumStretch sums up records until it meets one with something to report of its structure.
func (b *batch) sumStretch(from, to int) {
	filters := len(b.Inspection.Options.Where) > 0
	for b.summed = from; b.summed < to; b.summed++ {
		stored := b.source.Record(b.summed)
		s := &b.loaded
		if !filters {
			s = b.shapeOf(stored)
		}
		if s.known {
			b.enqueue(b.summed, s, stored, len(stored))
			continue
		}
		r := b.record
		if r.Load(stored, false, false); !r.Matches() {
			continue
		}
		if !r.Complete() || len(r.Faults()) > 0 || r.ExtraBytes() > 0 {
			break
		}
		b.learn(s, r)
		s.known = s != &b.loaded
		b.enqueue(b.summed, s, b.lasting(r), len(stored))
	}
	b.flush()
	b.padded = b.padded[:0]
}

func (b *batch) shapeOf(stored []byte) *shape {
	outline := b.outlines.Find(stored)
	if outline == nil {
		return &b.loaded
	}
	for outline.ID >= len(b.shapes) {
		b.shapes = append(b.shapes, shape{})
	}
	return &b.shapes[outline.ID]
}

func (b *batch) learn(s *shape, r *plan.Record) {
	s.spans, s.views = append(s.spans[:0], r.Spans()...), s.views[:0]
	for i, view := range b.Inspection.Views {
		if r.Has(view) {
			s.views = append(s.views, i)
		}
	}
}

// lasting returns a record's data in memory that the next Load leaves alone.
func (b *batch) lasting(r *plan.Record) []byte {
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
	one := Records{1, length, length}
	b.Records.merge(one)
	for _, view := range s.views {
		b.Views[view].merge(one)
	}
	for j := range s.spans {
		span := &s.spans[j]
		id := span.Block.ID
		p, q := &b.programs[id], &b.queues[id]
		for pass := 0; pass < span.Count && len(p.ops) > 0; pass++ {
			if len(q.rows) == mostQueued {
				b.flush()
			}
			if len(q.rows) == 0 {
				b.waiting = append(b.waiting, id)
			}
			q.rows, q.owners = append(q.rows, data[span.Base+pass*span.Block.Stride+p.start:cap(data)]), append(q.owners, i)
		}
	}
}

func (b *batch) flush() {
	for _, id := range b.waiting {
		q, ops := &b.queues[id], b.programs[id].ops
		for i := range ops {
			b.run(&ops[i], q)
		}
		q.rows, q.owners = q.rows[:0], q.owners[:0]
	}
	b.waiting = b.waiting[:0]
}

// Append finds the faults of any record, and sums it up if that is yet to do.
func (b *batch) Append(row *stream.Row) {
	r, i := row.Record, int(row.Number-b.source.First)
	if i >= b.summed {
		b.sumOne(i, r)
	}
	if b.suspects[i] {
		r.Validate()
	}
	for j, faults := 0, r.Faults(); j < len(faults); j++ {
		b.addFault(row, &faults[j])
	}
}

func (b *batch) sumOne(i int, r *plan.Record) {
	b.learn(&b.loaded, r)
	if !r.Complete() {
		b.loaded.spans, b.suspects[i] = b.loaded.spans[:0], true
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
