package record

import (
	"cmp"
	"context"
	"io"
	"io/fs"
	"iter"
	"slices"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// A Reader reads the records of one file, one at a time. It gives just those that
// [Plan.Decode] would write, and is for one goroutine at a time.
//
// The exported fields may be set before the first read.
type Reader struct {
	MaxErrors int64     // as in Conversion
	Rejects   io.Writer // as in Conversion

	ctx       context.Context
	input     Input
	decoder   decoder
	in        *openInput // nil until it is opened
	watch     *startWatch
	frames    *frame.Reader // nil until the first read
	lineage   *plan.ParentTracker
	batch     decodeBatch
	next      int // in batch
	record    *Record
	validator validator
	err       error // what every further read returns
}

// Open opens a file of records, which may be compressed. Once ctx is done, reading fails with
// its error. The caller must close the reader.
func (p *Plan) Open(ctx context.Context, path string) (_ *Reader, err error) {
	r := p.newReader(ctx, File(path))
	if r.in, err = r.input.open(); err != nil {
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
	r := &Reader{ctx: ctx, input: input, record: p.wrap(p.core.NewRecord())}
	r.decoder.plan, r.decoder.core, r.decoder.onError = p, p.core, p.options.OnError
	r.batch.row.Record, r.validator.templates = r.record.core, r.record.catalog.templates()
	return r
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
		if kept, r.err = r.step(); kept && r.err == nil {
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
			if isEnd(err) || !yield(record, err) || err != nil {
				return
			}
		}
	}
}

// isEnd tells the end of a file from a failure that wraps io.EOF, as a dropped connection's may.
func isEnd(err error) bool { return err == io.EOF } //nolint:errorlint // as the comment says

// Summary counts the records so far. Written is how many Read has returned.
func (r *Reader) Summary() Summary {
	s := r.decoder.summary
	s.Warnings = r.decoder.surplus.warn(slices.Clip(s.Warnings))
	return s
}

// Close releases the file that Open opened, and any decompressor. It does not close a stream.
func (r *Reader) Close() error {
	if r.in != nil {
		r.in.close()
	}
	r.in, r.err = nil, fs.ErrClosed
	return nil
}

// step takes in one more record or one more batch, and reports whether there is a record to give.
func (r *Reader) step() (kept bool, err error) {
	if err := r.ctx.Err(); err != nil {
		return false, err
	}
	if r.frames == nil {
		return false, r.start()
	}
	if r.next == r.batch.Len() {
		if err := r.readBatch(); err != nil {
			return false, r.finish(err)
		}
		return false, nil
	}
	r.next++
	if kept, err = r.judge(r.next - 1); err != nil {
		return false, r.watch.explain(err)
	}
	return kept, nil
}

func (r *Reader) start() (err error) {
	if r.in == nil {
		if r.in, err = r.input.open(); err != nil {
			return err
		}
	}
	d := &r.decoder
	d.Conversion = Conversion{MaxErrors: r.MaxErrors, Rejects: r.Rejects}
	r.watch = d.plan.watchStart(r.in)
	r.frames, r.lineage = d.plan.newFrameReader(r.in), d.core.NewParentTracker()
	r.batch.row.File, r.record.source.File, r.record.batch = r.in.name, r.in.name, &r.batch.Batch
	return d.normalize()
}

func (r *Reader) readBatch() error {
	b := &r.batch
	r.next = 0
	err := r.frames.Next(&b.Batch)
	if err == nil {
		err = b.Load()
	}
	if err == nil {
		err = b.trace(r.lineage, r.in)
	}
	if err != nil {
		return r.in.named(err)
	}
	return r.watch.check(&b.Batch, &r.decoder.summary)
}

// finish treats the error that ends the file as Decode does.
func (r *Reader) finish(err error) error {
	if isEnd(err) {
		err = nil
	}
	if err = r.watch.explain(r.decoder.tolerateCut(err)); err == nil {
		return io.EOF
	}
	return err
}

// judge loads record i of the batch, and counts it.
func (r *Reader) judge(i int) (kept bool, err error) {
	d, b, core := &r.decoder, &r.batch, r.record.core
	d.load(b, i, r.in)
	if d.summary.Read++; !core.Matches() {
		d.summary.Filtered++
		return false, nil
	}
	r.validator.validate(core)
	r.present(i)
	if kept = core.Keep(); len(core.Faults()) > 0 {
		if err := r.tolerate(i); err != nil {
			return false, err
		}
	}
	if extra := core.ExtraBytes(); extra > 0 {
		d.surplus.add(surplus{1, int64(extra), cmp.Or(r.in.name, "the stream"), b.row.Number})
	}
	if kept {
		d.summary.Written++
	}
	return kept, nil
}

// present makes the reader's Record stand for record i, which has been loaded.
func (r *Reader) present(i int) {
	b, record := &r.batch, r.record
	s := &record.source
	s.Raw, s.Number, s.Offset = b.Record(i), b.row.Number, b.Offset(i)
	if r.lineage != nil {
		s.Parent = b.row.Parent
	}
	record.index, record.first, record.last = i, s.Number == 1, r.in.isLast(&b.Batch, i)
	record.original, record.stale, record.listed, record.faults = s.Raw, false, false, nil
	if len(record.edits) > 0 {
		clear(record.edits)
	}
}

// tolerate counts a faulty record, and returns an error if it ends the file.
func (r *Reader) tolerate(i int) error {
	d, b, core := &r.decoder, &r.batch, r.record.core
	if core.Keep() {
		for _, fault := range core.Faults() {
			r.record.faults = append(r.record.faults, faultError(r.in.name, &b.Batch, i, core.Describe(fault)))
		}
	}
	left := d.allowance()
	b.tally = tally{}
	d.fault(&b.tally, left, d.describe(b, i, left), core.Keep())
	return d.add(&b.tally, 0)
}
