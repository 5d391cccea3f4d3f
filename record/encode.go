package record

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/pipeline"
	"github.com/mfrec/mfrec/internal/plan"
)

// Encode converts the rows of each input in turn, and writes them to w as one file of records.
// Faults are handled as in [Plan.Decode]. A row that null in place of a value would not mend,
// such as one with an unknown key, is left out under OnError "null".
func (p *Plan) Encode(ctx context.Context, w io.Writer, c Conversion, inputs ...Input) (Summary, error) {
	if err := c.normalize(); err != nil {
		return Summary{}, err
	}
	core, err := p.whole()
	if err != nil {
		return Summary{}, &OptionError{err}
	}
	e := &encoder{
		run:  run{Conversion: c, onError: p.options.OnError},
		core: core, framing: p.framing, out: frame.NewWriter(w, p.framing),
	}
	if p.options.SkipBytes > 0 || p.options.SkipTailBytes > 0 {
		e.summary.Warnings = []string{"the bytes that --skip-bytes and --skip-tail-bytes pass over are not written"}
	}
	err = e.eachInput(inputs, func(in Input) error { return e.encodeInput(ctx, in) })
	if closeErr := e.out.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		e.summary.Warnings = e.ends.warn(e.summary.Warnings, &p.options, e.summary.Written)
	}
	return e.summary, err
}

// An encoder is one run from rows to records.
type encoder struct {
	run
	core    *plan.Plan
	framing frame.Config
	out     *frame.Writer
	ends    ends
}

// ends follows where headers and trailers are written, since a reader goes by position alone.
type ends struct {
	headers, trailers int64
	header, trailer   int64 // the number of the latest
}

func (e *ends) note(row *outcome, number int64) {
	if row.header {
		e.headers, e.header = e.headers+1, number
	}
	if row.trailer {
		e.trailers, e.trailer = e.trailers+1, number
	}
}

func (e *ends) warn(warnings []string, o *Options, written int64) []string {
	const format = "the output does not have just one %s record, as its %s, so it will be misread under %s"
	if o.Header != "" && written > 0 && (e.headers != 1 || e.header != 1) {
		warnings = append(warnings, fmt.Sprintf(format, o.Header, "first", "--header"))
	}
	if o.Trailer != "" && written > 0 && (e.trailers != 1 || e.trailer != written) {
		warnings = append(warnings, fmt.Sprintf(format, o.Trailer, "last", "--trailer"))
	}
	return warnings
}

// An encodeBatch is a chunk of rows and their records. A worker knows neither the numbers of
// its rows nor what the run still allows, so it notes each row's outcome for the writer.
type encodeBatch struct {
	file     string
	chunk    stream.Chunk
	framed   []byte
	outcomes []outcome
	err      error

	values   *plan.Values
	encoder  *plan.Encoder
	filter   *plan.Record // for Options.Where
	attempts attempts
	direct   *plan.FastEncoder // nil if there is no fast path
}

// full reports whether the batch must be written before it takes more rows. A short row can
// make a long record.
func (b *encodeBatch) full() bool { return len(b.framed) >= 4<<20 }

type outcome struct {
	end, nulls      int32 // the end of the row's record in framed, and its count of nulls
	written         bool
	header, trailer bool
	faults          *reject
}

func (e *encoder) encodeInput(ctx context.Context, input Input) error {
	in, err := input.open()
	if err != nil {
		return err
	}
	defer in.close()
	options := e.streamOptions()
	options.Name = in.name
	source, err := e.Format.NewSource(in.content, e.core, options)
	if err != nil {
		return in.named(err)
	}
	before := e.summary.Read
	err = pipeline.Run(ctx, e.Workers,
		func() *encodeBatch { return e.newBatch(source) },
		func(b *encodeBatch) error { return in.named(source.Read(b.chunk)) },
		func(b *encodeBatch) { e.work(b, in) },
		func(b *encodeBatch) error {
			for {
				if err := e.write(b, e.summary.Read-before); err != nil || !b.full() {
					return err
				}
				if err := ctx.Err(); err != nil {
					return err
				}
				e.work(b, in)
			}
		})
	e.summary.Warnings = append(e.summary.Warnings, source.Close()...)
	return err
}

func (e *encoder) newBatch(source stream.Source) *encodeBatch {
	b := &encodeBatch{chunk: source.NewChunk(), values: e.core.NewValues(), encoder: e.core.NewEncoder()}
	if len(e.core.Options.Where) > 0 {
		b.filter = e.core.NewRecord()
	} else if _, ok := b.chunk.(stream.FastChunk); ok && e.core.EncodeBlocks() != nil {
		b.direct = e.core.NewFastEncoder()
	}
	return b
}

// work turns a chunk's rows into framed records, until the chunk is done or the batch is full.
func (e *encoder) work(b *encodeBatch, in *openInput) {
	b.file, b.framed, b.outcomes, b.err = in.name, b.framed[:0], b.outcomes[:0], nil
	for !b.full() {
		if b.direct != nil && b.attempts.due() {
			b.attempts.note(e.encodeDirect(b))
		}
		b.values.Reset()
		var result outcome
		var problems []fault.Error
		if err := b.chunk.Next(b.values); err == nil {
			problems, result.written = e.encodeRow(b)
			result.nulls = int32(b.encoder.Nulls())
			result.header, result.trailer = b.encoder.Place()
		} else if bad, ok := errors.AsType[*fault.Error](err); ok {
			problems = []fault.Error{{Err: err, Field: bad.Field, Cause: bad.Cause, Mend: bad.Mend}}
		} else {
			if !errors.Is(err, io.EOF) {
				b.err = in.named(err)
			}
			return
		}
		if len(problems) > 0 {
			result.faults = describeRow(b.chunk, b.file, problems)
		}
		result.end = int32(len(b.framed))
		b.outcomes = append(b.outcomes, result)
	}
}

// encodeDirect adds records for as long as the fast path can, and reports whether it could at all.
func (e *encoder) encodeDirect(b *encodeBatch) bool {
	chunk, before := b.chunk.(stream.FastChunk), len(b.outcomes)
	for !b.full() {
		record, ok := chunk.NextFast(b.direct)
		if !ok {
			break
		}
		result := outcome{nulls: int32(b.direct.Nulls())}
		if problems := e.frame(b, record, nil); problems == nil {
			result.written = true
		} else {
			result.faults = describeRow(chunk, b.file, problems)
		}
		result.end = int32(len(b.framed))
		b.outcomes = append(b.outcomes, result)
	}
	return len(b.outcomes) > before
}

// frame adds a record, or else one more problem.
func (e *encoder) frame(b *encodeBatch, record []byte, problems []fault.Error) []fault.Error {
	var err error
	if b.framed, err = e.framing.Append(b.framed, record); err != nil {
		return append(problems, fault.Error{Err: err, Cause: err.Error()})
	}
	return problems
}

// encodeRow adds the record for the batch's values, unless it is filtered out or too faulty.
func (e *encoder) encodeRow(b *encodeBatch) (problems []fault.Error, written bool) {
	record, problems := b.encoder.Encode(b.values)
	for i := range problems {
		if problems[i].Fatal || !e.core.Options.KeepFaulty {
			return problems, false
		}
	}
	if b.filter != nil && len(problems) == 0 {
		if b.filter.Load(record, false, false); !b.filter.Matches() {
			return nil, false
		}
	}
	all := e.frame(b, record, problems)
	return all, len(all) == len(problems)
}

func describeRow(chunk stream.Chunk, file string, problems []fault.Error) *reject {
	line, text := chunk.Last()
	var faults []*Error
	for _, p := range problems[:min(len(problems), mostFaults)] {
		faults = append(faults, &Error{
			File: file, Offset: -1, Line: line, Field: p.Field, Cause: p.Cause, Mend: p.Mend, Err: p.Err,
		})
	}
	details := newReject(faults...)
	details.Text = string(text)
	return details
}

// write takes as many of a batch's records as the run allows. before rows of the input precede them.
func (e *encoder) write(b *encodeBatch, before int64) error {
	var t tally
	var start, end int32
	left := e.allowance()
	for i := 0; i < len(b.outcomes) && t.Written < left.write; i++ {
		row := &b.outcomes[i]
		if t.Read++; t.Read <= left.skip {
			t.Filtered++
			start, end = row.end, row.end
			continue
		}
		if row.written {
			t.Written, t.Nulls, end = t.Written+1, t.Nulls+int64(row.nulls), row.end
			e.ends.note(row, e.summary.Written+t.Written)
		}
		if row.faults != nil {
			row.faults.Record, row.faults.fault.Record = before+t.Read, before+t.Read
			if !e.fault(&t, left, row.faults, row.written) {
				break
			}
		} else if !row.written {
			t.Filtered++
		}
	}
	if t.err == nil && t.Written < left.write {
		t.err = b.err
	}
	if err := e.out.Write(b.framed[start:end]); err != nil {
		return err
	}
	return e.add(&t, int64(end-start))
}
