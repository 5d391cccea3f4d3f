package record

import (
	"cmp"
	"context"
	"io"
	"io/fs"
	"iter"
	"math"
	"slices"

	"github.com/mfrec/mfrec/internal/source"
)

// A Reader reads the records of one file, one at a time. It gives just those that
// [Plan.Decode] would write, and is for one goroutine at a time.
//
// The exported fields may be set before the first read.
type Reader struct {
	MaxErrors int64     // as in Conversion
	Rejects   io.Writer // as in Conversion

	ctx    context.Context
	input  Input
	run    *readRun
	record *Record // what Read returns
	err    error   // what every further read returns

	streams *source.Streams // nil until the input is opened
	opened  *source.Stream  // the stream to begin next, if it has been opened already
	stream  *streamReader   // nil between streams
	batch   *readBatch      // of stream; its tally is committed at a fault, and at its end
	next    int             // the index in batch of the next record

	sizeWarnings func() []string // of the input, once it has been read

	_ [0]func() // forbids ==, which would otherwise be promised for good
}

// Open opens a file of records, which may be compressed, or a folder of them as [File] does. Once
// ctx is done, reading fails with its error. The caller must close the reader.
func (p *Plan) Open(ctx context.Context, path string) (*Reader, error) {
	r := p.newReader(ctx, File(path))
	if err := r.openStream(); err != nil {
		_ = r.Close() // it never fails
		return nil, err
	}
	return r, nil
}

// NewReader is like [Plan.Open], for a stream. A read that is waiting for the stream is not
// interrupted by ctx.
func (p *Plan) NewReader(ctx context.Context, stream io.Reader) *Reader {
	return p.newReader(ctx, Stream("", stream))
}

func (p *Plan) newReader(ctx context.Context, input Input) *Reader {
	sink := validatingSink{p.catalog.templates()}
	return &Reader{
		ctx:    ctx,
		input:  input,
		run:    p.newReadRun(p.core, sink, settings{}), // beginStream fills in the settings
		record: p.wrap(nil),                            // present fills in the record
	}
}

// Read returns the next record, or io.EOF. The record and its bytes are reused by the next
// call: to keep one, use [Record.Clone] or [Record.Decode].
//
// A fault that Options.OnError does not tolerate is an *[Error]. After any error, Read returns
// that error again. Compare with io.EOF by ==, since a stream's failure may wrap it.
func (r *Reader) Read() (*Record, error) {
	if r.err == nil {
		r.err = r.record.misuse
	}
	for r.err == nil {
		var kept bool
		kept, r.err = r.step()
		if kept {
			return r.record, nil
		}
	}
	return nil, r.err
}

// All yields what Read returns, up to the end of the file or through the first error.
func (r *Reader) All() iter.Seq2[*Record, error] {
	return func(yield func(*Record, error) bool) {
		for {
			record, err := r.Read()
			if isEnd(err) {
				return
			}
			if !yield(record, err) || err != nil {
				return
			}
		}
	}
}

// Summary counts the records so far. Written is how many Read has returned.
func (r *Reader) Summary() Summary {
	if r.run == nil {
		return Summary{}
	}
	soFar := r.run.run
	if r.batch != nil {
		soFar.total.add(&r.batch.counts)
		soFar.survey.findings = slices.Clone(soFar.survey.findings)
		soFar.survey.findings.Add(r.batch.survey.findings())
	}
	return soFar.summary()
}

// Close releases the file that Open opened, and any decompressor. It does not close a stream.
func (r *Reader) Close() error {
	if r.streams != nil {
		r.streams.Close()
		r.streams = nil
	}
	r.err = fs.ErrClosed
	return nil
}

// step takes in one more stream, batch or record, and reports whether there is a record to give.
// It does on one goroutine, and a piece at a time, what readRun.readStream does for Decode.
func (r *Reader) step() (kept bool, err error) {
	if err := r.ctx.Err(); err != nil {
		return false, err
	}
	switch {
	case r.stream == nil:
		return false, r.beginStream()
	case r.next == r.batch.Len():
		return false, r.readBatch()
	}
	return r.readRecord()
}

// openStream sets r.opened to the input's next stream, or returns io.EOF.
func (r *Reader) openStream() (err error) {
	if r.streams == nil {
		r.sizeWarnings = r.input.source.Watch()
		r.streams, err = r.input.open(r.run.unpacking)
		if err != nil {
			return err
		}
	}
	r.opened, err = r.streams.Next()
	if isEnd(err) {
		r.run.warn(r.sizeWarnings()...)
		return cmp.Or(r.run.plan.judge(r.Summary().Warnings), io.EOF)
	}
	return r.input.nameError(err)
}

func (r *Reader) beginStream() (err error) {
	if r.opened == nil {
		if err := r.openStream(); err != nil {
			return err
		}
	}
	r.run.settings, err = Conversion{MaxErrors: r.MaxErrors, Rejects: r.Rejects}.parse()
	if err != nil {
		return err
	}
	r.stream, err = r.run.beginStream(r.opened)
	if err != nil {
		return err
	}
	r.opened = nil
	r.batch = r.stream.newBatch()
	r.next = 0
	return nil
}

// readBatch moves on to the next batch, or else ends the stream.
func (r *Reader) readBatch() error {
	if err := r.commit(); err != nil {
		return err
	}
	r.run.survey.findings.Add(r.batch.survey.findings())
	r.batch.survey.reset()
	r.next = 0
	err := r.stream.nextBatch(r.batch)
	if err == nil {
		r.stream.loadBatch(r.batch)
		err = r.stream.admitBatch(r.batch)
	}
	switch {
	case err == nil:
		return nil
	case isEnd(err):
		return r.endStream(nil)
	}
	return r.endStream(err)
}

func (r *Reader) endStream(stopped error) error {
	err := r.stream.end(stopped)
	r.stream = nil
	return err
}

// readRecord takes the next record of the batch through the engine.
func (r *Reader) readRecord() (kept bool, err error) {
	b, i := r.batch, r.next
	r.next++
	kept = r.stream.readRecord(b, i, r.run.budget())
	r.present(i)
	if b.faulty == 0 {
		return kept, nil
	}

	if kept {
		r.record.faults = b.describeFaults(i, math.MaxInt)
	}
	if err := r.commit(); err != nil {
		if kept {
			r.run.total.written-- // the caller gets the error in place of this record
		}
		return false, r.endStream(err)
	}
	return kept, nil
}

// commit adds to the run what the batch has counted since the last commit.
func (r *Reader) commit() error {
	err := r.run.commit(&r.batch.tally, 0)
	r.batch.tally = tally{}
	return err
}

// present makes the reader's Record stand for record i of the batch, which was read last.
func (r *Reader) present(i int) {
	b, record := r.batch, r.record
	if record.core != b.row.Record { // the first record of a stream
		record.core = b.row.Record
		record.batch = &b.Batch
		record.source.File = b.row.File
		record.source.SlotIndex = nil
	}
	record.index = i
	record.first, record.last = record.core.Place()
	record.faults = nil
	record.indexed = false

	record.source.Raw = b.Record(i)
	record.source.Number = b.row.Number
	record.source.Offset = b.Offset(i)
	if b.links != nil {
		record.source.Parent = b.row.Parent
	}
	record.reset(record.source.Raw)
}
