package record

// The engine is the part of this package that runs a plan over whole inputs. Every entry point
// is a thin layer over it, so that each rule exists once:
//
//	                      reading records              writing records
//	entry points          Decode, DecodeTables,        Encode, EncodeTables, Writer
//	                      Reader, Check, Dump
//	one record            streamReader.readRecord      recordFramer.add, and then
//	                                                   writeRun.countRows
//	start of a stream     readRun.beginStream          writeRun.encodeStream
//	end of a stream       streamReader.end             writeRun.encodeStream
//	end of the run        readRun.close, run.summary   writeRun.close, run.summary
//
// Records go through in batches. Workers fill batches in parallel, and each batch counts what it
// met in a tally of its own. Then one batch at a time, in file order, is written and its tally is
// committed to the run. Only that serial step changes the run, so the result does not depend on
// the number of workers.
//
// The engine's files are:
//
//	engine.go         what both directions share: counts, limits, and what a fault does to a run
//	engine_stream.go  reading: the start and the end of a stream, and the pipeline between them
//	engine_read.go    reading: one batch and one record
//	engine_carry.go   reading: the values that rows carry from earlier records
//	engine_survey.go  reading: the counts behind the warnings about views
//	engine_write.go   writing: one record, and the start and the end of the run
//	engine_family.go  writing: keeping each child with its own parent
//	warnings.go       the warnings that count records
//	drop.go           counting the records that are dropped unread
//	stated.go         applying the record format that a stream states
//	sanity.go         noticing that a stream is being read the wrong way
//	strict.go         what warnings do to a run under Options.Strict
//	rejects.go        the file of faulty records

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/mfrec/mfrec/internal/source"
)

// unlimited stands for the absence of a limit on a count.
const unlimited = math.MaxInt64

// errLimit ends a run that has written all that was asked for.
var errLimit = errors.New("limit reached")

// A run is one pass over some inputs, in either direction.
type run struct {
	settings
	onError errorPolicy
	// inspecting is set for Check and Dump, which report what they find instead of converting it.
	inspecting bool
	unpacking  source.Unpacking

	total    counts // of the batches that have been committed
	bytes    int64  // the size of their records
	warnings []string
	survey   runSurvey
}

// counts are the figures of a batch or of a whole run. They mean the same as in a Summary.
type counts struct {
	read       int64
	written    int64
	filtered   int64
	rejected   int64
	faulty     int64
	nulls      int64
	dropped    int64 // not part of read or filtered, so that Conversion.Skip does not count them
	firstFault *Error
	notices    notices
}

// add takes in the counts of later records.
func (c *counts) add(later *counts) {
	c.read += later.read
	c.written += later.written
	c.filtered += later.filtered
	c.rejected += later.rejected
	c.faulty += later.faulty
	c.nulls += later.nulls
	if c.firstFault == nil {
		c.firstFault = later.firstFault
	}
	c.notices.add(&later.notices)
}

// A tally is what one batch adds to its run.
type tally struct {
	counts
	rejects []reject
	err     error // ends the run, after the batch's records are written
}

// A budget is how many more records a batch may skip, may write, and may find faulty.
type budget struct {
	skip   int64
	write  int64
	faults int64
}

// budget returns what the committed batches have left of the run's limits.
func (r *run) budget() budget {
	return budget{
		skip:   max(r.Skip-r.total.read, 0),
		write:  r.maxWritten - r.total.written,
		faults: r.maxFaulty - r.total.faulty,
	}
}

// needsDetails reports whether anyone will read about a batch's next faulty record. Putting
// faults into words is slow, so it is done only for the rejects file, for the first fault and
// for the one that ends the run.
func (r *run) needsDetails(t *tally, left budget) bool {
	return r.Rejects != nil || t.faulty == 0 || t.faulty >= left.faults
}

// countFaulty counts a faulty record, and sets t.err if the run cannot tolerate it. kept says
// that the record is in the output all the same. details may be nil unless needsDetails.
func (r *run) countFaulty(t *tally, left budget, details *reject, kept bool) {
	t.faulty++
	if !kept {
		t.rejected++
	}
	if details == nil {
		return
	}
	if t.firstFault == nil {
		t.firstFault = details.fault
	}
	if r.Rejects != nil {
		t.rejects = append(t.rejects, *details)
	}
	switch {
	case !r.onError.tolerates():
		t.err = details.fault
	case t.faulty > left.faults:
		t.err = fmt.Errorf("more than %d faulty records, which is all that --max-errors allows; the last:\n%w",
			r.maxFaulty, details.fault)
	}
}

// commit takes in the tally of a batch whose records have been written, and which had so many
// bytes. If the run must end, it returns why.
func (r *run) commit(t *tally, bytes int64) error {
	r.total.add(&t.counts)
	r.bytes += bytes
	if r.Progress != nil {
		r.Progress(r.total.read, r.bytes)
	}
	if err := writeRejects(r.Rejects, t.rejects); err != nil {
		return err
	}
	if t.err == nil && r.reachedLimit() {
		return errLimit
	}
	return t.err
}

func (r *run) reachedLimit() bool { return r.total.written >= r.maxWritten }

func (r *run) warn(warnings ...string) { r.warnings = append(r.warnings, warnings...) }

// eachStream converts the streams of the inputs in turn, until the run reaches its limit.
func (r *run) eachStream(inputs []Input, convert func(*source.Stream) error) error {
	if r.reachedLimit() {
		return nil
	}
	for _, input := range inputs {
		sizeWarnings := input.source.Watch()
		err := input.eachStream(r.unpacking, convert)
		r.warn(sizeWarnings()...)
		if errors.Is(err, errLimit) {
			return nil
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// summary returns the result of the run so far. Every entry point takes its counts and its
// warnings from here.
func (r *run) summary() Summary {
	return Summary{
		Read:       r.total.read + r.total.dropped,
		Written:    r.total.written,
		Filtered:   r.total.filtered + r.total.dropped,
		Rejected:   r.total.rejected,
		Faulty:     r.total.faulty,
		Nulls:      r.total.nulls,
		FirstFault: r.total.firstFault,
		Warnings:   slices.Concat(r.warnings, r.total.notices.warnings(r.inspecting), r.surveyWarnings()),
	}
}

// A backoff limits the time lost on a fast path that keeps failing. After 16 misses in a row,
// the fast path is tried for only one record in 16, until it succeeds.
type backoff struct{ misses int }

// shouldTry reports whether to try the fast path. It counts a miss, which succeeded undoes.
func (b *backoff) shouldTry() bool {
	const patience = 16
	b.misses++
	return b.misses <= patience || b.misses%patience == 0
}

func (b *backoff) succeeded() { b.misses = 0 }
