// Package pipeline runs batches through read, work and write, with the work done in parallel and
// the result the same as if one goroutine had done it all.
//
// There is no reader or writer goroutine. Each worker takes its turn to read, works on what it
// read while that is still in its cache, and then writes whatever is next in order. With two
// workers and batches numbered from 0:
//
//	worker A:  read 0 | work 0 ............ | write 0, write 1 | read 3 ...
//	worker B:           read 1 | work 1 | read 2 | work 2 ....... | write 2 ...
//
// B finishes batch 1 before its turn to be written, so it leaves the batch in a queue and goes on.
// A finds it there after writing batch 0. waiter.go says how a worker waits.
package pipeline

import (
	"context"
	"io"
	"slices"
	"sync"
	"time"
)

const (
	// batchesPerWorker lets a worker go on while its last batch waits for an earlier one.
	batchesPerWorker = 2
	// readGrace is how long a failed run waits for a read, which may be blocked for ever on a pipe.
	readGrace = 50 * time.Millisecond
)

// Run calls read until it returns io.EOF, and passes each batch to work and then to write.
// Calls of read are serial, those of work parallel, and those of write serial and in read order.
// An error from read is returned after all earlier batches are written. Batches are made when
// first needed, at most two for each worker, and reused.
//
// A write error or the end of ctx stops the run. Neither work nor write is running once Run has
// returned, but a read that is blocked is left behind, and its batch dropped. With one worker or
// fewer everything runs on the caller's goroutine, which sees ctx only between batches.
func Run[B any](ctx context.Context, workers int, newBatch func() B, read func(B) error, work func(B), write func(B) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if workers <= 1 {
		return runInline(ctx, newBatch(), read, work, write)
	}
	limit := workers * batchesPerWorker
	r := &run[B]{
		ctx:      ctx,
		workers:  workers,
		newBatch: newBatch,
		read:     read,
		work:     work,
		write:    write,
		turn:     make(chan struct{}, 1),
		inFlight: make(chan struct{}, limit),
		stopped:  make(chan struct{}),
		ready:    make([]*job[B], limit),
	}
	r.startWorker()
	select {
	case <-r.stopped:
	case <-ctx.Done():
		r.stop(ctx.Err())
	}
	r.busy.Wait()
	r.awaitWorkers()
	if r.errFromRead {
		return withoutEOF(r.err)
	}
	return r.err
}

// runInline is Run for one worker.
func runInline[B any](ctx context.Context, b B, read func(B) error, work func(B), write func(B) error) error {
	for ctx.Err() == nil {
		if err := read(b); err != nil {
			return withoutEOF(err)
		}
		work(b)
		if err := write(b); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// withoutEOF takes an error from read, and turns the end of the input into success.
func withoutEOF(err error) error {
	if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure, not the end
		return nil
	}
	return err
}

// A job is a batch on its way through, or the read error that ends the run in its place.
type job[B any] struct {
	batch  B
	worker int // who last had the batch in its cache
	seq    int // the batch's position in read order, from 0
	err    error
}

// A run is the state that the workers of one call of Run share.
type run[B any] struct {
	ctx      context.Context
	workers  int
	newBatch func() B
	read     func(B) error
	work     func(B)
	write    func(B) error

	turn     chan struct{}  // full while a worker reads; never emptied after the last read
	inFlight chan struct{}  // one element for each job not yet written
	stopped  chan struct{}  // closed when err is set
	alive    sync.WaitGroup // all workers
	busy     sync.WaitGroup // the workers in work or write

	// Owned by the worker whose turn it is.
	started  int // how many workers there are so far
	nextRead int // the seq of the next job

	mu          sync.Mutex
	free        []*job[B]
	ready       []*job[B] // finished jobs, at seq modulo the length
	nextWrite   int       // the seq of the job to write next
	err         error     // why the run stopped
	errFromRead bool
}

// startWorker adds a worker. Each successful read adds one, so a short input starts only a few.
func (r *run[B]) startWorker() {
	id := r.started
	r.started++
	r.alive.Go(func() {
		w := waiter{stopped: r.stopped}
		for r.step(id, &w) {
		}
	})
}

// step takes one batch through, and reports whether to go on.
func (r *run[B]) step(worker int, w *waiter) bool {
	if !r.awaitTurn(w) {
		return false
	}
	j := r.takeJob(worker)
	j.seq = r.nextRead
	r.nextRead++
	j.err = r.read(j.batch)
	if !r.enter() {
		return false
	}
	defer r.busy.Done()
	if j.err != nil {
		r.finish(j)
		return false
	}
	if r.started < r.workers {
		r.startWorker()
	}
	<-r.turn // the next worker may read
	r.work(j.batch)
	r.finish(j)
	return true
}

// awaitTurn waits until no other worker is reading and there is room for another batch. It
// reports false if the run stops first.
func (r *run[B]) awaitTurn(w *waiter) bool {
	return w.acquire(r.turn) && w.acquire(r.inFlight) && !r.halted()
}

// halted reports whether the run has stopped, and stops it if the context has ended.
func (r *run[B]) halted() bool {
	select {
	case <-r.stopped:
		return true
	default:
	}
	err := r.ctx.Err()
	if err != nil {
		r.stop(err)
	}
	return err != nil
}

// takeJob returns a free job, by preference one whose batch this worker used last.
func (r *run[B]) takeJob(worker int) *job[B] {
	r.mu.Lock()
	if len(r.free) == 0 {
		r.mu.Unlock()
		return &job[B]{batch: r.newBatch(), worker: worker}
	}
	defer r.mu.Unlock()
	i := len(r.free) - 1
	for i > 0 && r.free[i].worker != worker {
		i--
	}
	j := r.free[i]
	r.free = slices.Delete(r.free, i, i+1)
	j.worker = worker
	return j
}

// enter counts the worker as busy, unless the run has stopped.
func (r *run[B]) enter() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.err == nil {
		r.busy.Add(1)
	}
	return r.err == nil
}

// finish queues j and writes every job that is next in order. The slot of the job being written
// is empty, so a second worker finds nothing to write and leaves its job to the first.
func (r *run[B]) finish(j *job[B]) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.ready[j.seq%len(r.ready)] = j
	for r.err == nil {
		slot := &r.ready[r.nextWrite%len(r.ready)]
		next := *slot
		if next == nil {
			return
		}
		*slot = nil
		if next.err != nil {
			r.errFromRead = true
			r.stopLocked(next.err)
			return
		}
		r.mu.Unlock()
		err := r.write(next.batch)
		r.mu.Lock()
		if err != nil {
			r.stopLocked(err)
			return
		}
		r.nextWrite++
		r.free = append(r.free, next)
		<-r.inFlight
	}
}

// stop ends the run with err, unless it has ended already.
func (r *run[B]) stop(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stopLocked(err)
}

func (r *run[B]) stopLocked(err error) {
	if r.err == nil {
		r.err = err
		close(r.stopped)
	}
}

// awaitWorkers waits for the workers to end, but not long for one that is inside read.
func (r *run[B]) awaitWorkers() {
	gone := make(chan struct{})
	go func() {
		r.alive.Wait()
		close(gone)
	}()
	select {
	case <-gone:
	case <-time.After(readGrace):
	}
}
