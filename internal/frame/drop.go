package frame

import (
	"errors"
	"fmt"
	"io"
)

// This file leaves out the records that Config.DropFirst and Config.DropLast ask for. The first are
// known by their numbers. The last are known only at the end of the input, so batches wait in a queue
// until enough records have been found after them. The records that are left keep their numbers.

// MaxDropLast bounds the queue, in which each record may have a batch to itself.
const MaxDropLast = 10_000

// A dropQueue holds the batches that have been read, but not yet delivered.
type dropQueue struct {
	waiting []*Batch // oldest first; none is empty
	records int64    // in waiting
	spare   []*Batch // whose memory can be used again
	dropped int64
	err     error // what follows the last of waiting; nil until that is known
}

// Dropped returns how many records were left out. It is for after Next has returned io.EOF.
func (r *Reader) Dropped() int64 { return r.queue.dropped }

// nextKept is Next for a Reader that drops records.
func (r *Reader) nextKept(b *Batch) error {
	q := &r.queue
	for q.err == nil && !q.canDeliver(r.cfg.DropLast) {
		r.enqueue()
	}
	if len(q.waiting) == 0 {
		b.reset(r.record, r.offset)
		return q.err
	}
	oldest := q.waiting[0]
	q.waiting = append(q.waiting[:0], q.waiting[1:]...)
	q.records -= int64(oldest.n)
	*b, *oldest = *oldest, *b
	q.spare = append(q.spare, oldest)
	b.Last = len(q.waiting) == 0 && errors.Is(q.err, io.EOF) || b.Last && r.cfg.DropLast == 0
	return nil
}

// canDeliver reports whether all the records of the oldest batch are sure to be kept. One more must
// follow them than are dropped, or else the batch might hold the last that is kept.
func (q *dropQueue) canDeliver(dropLast int64) bool {
	if len(q.waiting) == 0 {
		return false
	}
	return dropLast == 0 || q.records-int64(q.waiting[0].n) > dropLast
}

// enqueue reads one more batch, or finds what ends the input. After a fault no record is known to be
// among the last, so all that are waiting are kept.
func (r *Reader) enqueue() {
	q := &r.queue
	if len(q.spare) == 0 {
		q.spare = append(q.spare, new(Batch))
	}
	b := q.spare[len(q.spare)-1]
	q.err = r.nextBatch(b)
	if errors.Is(q.err, io.EOF) {
		r.dropLast()
	}
	if q.err != nil {
		return
	}
	unwanted := min(max(r.cfg.DropFirst+1-b.First, 0), int64(b.n))
	q.dropped += unwanted
	if unwanted == int64(b.n) {
		return
	}
	b.dropFirst(int(unwanted))
	q.spare = q.spare[:len(q.spare)-1]
	q.waiting = append(q.waiting, b)
	q.records += int64(b.n)
}

// dropLast takes the last records out of the queue, once the input has ended.
func (r *Reader) dropLast() {
	q := &r.queue
	mayHaveKeptSome := r.cfg.FirstRecord > r.cfg.DropFirst+1 // the range before this one
	if mayHaveKeptSome && r.cfg.DropLast > 0 && q.records <= r.cfg.DropLast {
		q.waiting = nil
		q.err = fmt.Errorf("the file's last range must have more records than --drop-last %d leaves out; "+
			"give that flag to split too", r.cfg.DropLast)
		return
	}
	for left := r.cfg.DropLast; left > 0 && len(q.waiting) > 0; {
		newest := q.waiting[len(q.waiting)-1]
		n := min(left, int64(newest.n))
		newest.n -= int(n)
		q.records -= n
		q.dropped += n
		left -= n
		if newest.n == 0 {
			q.waiting = q.waiting[:len(q.waiting)-1]
		}
	}
}

// dropFirst takes the first n records out of a sealed batch, which need not have been loaded.
func (b *Batch) dropFirst(n int) {
	b.First += int64(n)
	b.n -= n
	if b.stride == 0 {
		b.extents = append(b.extents[:0], b.extents[n:]...)
		return
	}
	size := n * b.stride
	b.buf = b.buf[size:]
	b.readSize -= size
	b.base += int64(size)
	b.filePos += int64(size)
}

func (c *Config) validateDrops() error {
	const mostFirst = 1 << 62 // so that record numbers cannot overflow
	switch {
	case c.DropFirst < 0 || c.DropFirst > mostFirst:
		return fmt.Errorf("--drop-first %d is not a number of records", c.DropFirst)
	case c.DropLast < 0 || c.DropLast > MaxDropLast:
		return fmt.Errorf("--drop-last %d: use 0 to %d", c.DropLast, MaxDropLast)
	}
	return nil
}
