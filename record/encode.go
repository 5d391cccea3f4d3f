package record

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/pipeline"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/source"
)

// Encode converts the rows of each input in turn, and writes them to w as one file of records.
// Faults are handled as in [Plan.Decode]. A row that null in place of a value would not mend,
// such as one with an unknown key, is left out under OnError "null". So is a faulty row whose
// record fails Options.Where; it counts as rejected.
func (p *Plan) Encode(ctx context.Context, w io.Writer, c Conversion, inputs ...Input) (Summary, error) {
	s, err := c.parse()
	if err != nil {
		return Summary{}, err
	}
	r, err := p.newWriteRun(w, s)
	if err != nil {
		return Summary{}, err
	}
	r.unpacking = source.ForRows
	err = r.eachStream(inputs, func(in *source.Stream) error { return r.encodeStream(ctx, in) })
	err = r.close(err)
	return r.summary(), err
}

// A streamEncoder turns the rows of one stream into records.
type streamEncoder struct {
	*writeRun
	name       string
	rows       stream.Source
	rowsBefore int64 // in the run's earlier streams
}

// encodeStream writes the records for all the rows of a stream.
func (r *writeRun) encodeStream(ctx context.Context, in *source.Stream) error {
	if in.Format.IsStated() {
		return fmt.Errorf("%s holds mainframe records, not rows to encode; did you mean decode?", nameInSentence(in.Name))
	}
	options := r.formatOptions()
	options.Name = in.Name
	if r.NoColumnNames {
		options.Columns = r.decodedColumns()
	}
	rows, err := r.Format.NewSource(in.Content, r.core, options)
	if err != nil {
		return nameError(in.Name, err)
	}
	return r.encodeSource(ctx, in.Name, rows)
}

// encodeSource writes the records for all the rows of a source, and closes it.
func (r *writeRun) encodeSource(ctx context.Context, name string, rows stream.Source) error {
	r.families.explicit = false
	e := &streamEncoder{writeRun: r, name: name, rows: rows, rowsBefore: r.total.read}
	write := func(b *encodeBatch) error { return e.writeChunk(ctx, b) }
	err := pipeline.Run(ctx, r.Workers, e.newBatch, e.readChunk, e.encodeRows, write)
	r.warn(rows.Close()...)
	return err
}

// maxFramedBytes bounds the memory of a batch, since a short row can make a long record.
const maxFramedBytes = 4 << 20

// An encodeBatch is a chunk of rows and their records. A worker knows neither the numbers of
// its rows nor what the run still allows, so it notes each row's outcome for the step that writes.
type encodeBatch struct {
	recordFramer
	chunk    stream.Chunk
	outcomes []rowOutcome
	err      error  // ends the run, after these rows
	stray    string // a field that has a value in these rows, although it is not selected

	values  *plan.Values
	encoder *plan.Encoder
	fast    *plan.FastEncoder // nil if there is no fast path
	backoff backoff

	family stream.FamilyChunk // chunk, or nil if it names no parents
	reader *plan.Record       // finds the type of a record
	kin    []kin              // one for each outcome, if there is a family
}

// full reports whether the batch must be written before it takes more rows of its chunk.
func (b *encodeBatch) full() bool { return len(b.framed) >= maxFramedBytes }

func (e *streamEncoder) newBatch() *encodeBatch {
	b := &encodeBatch{
		recordFramer: e.newFramer(),
		chunk:        e.rows.NewChunk(),
		values:       e.core.NewValues(),
		encoder:      e.core.NewEncoder(),
	}
	if _, isJoined := b.chunk.(stream.JoinedChunk); isJoined || len(e.core.Segments) > 0 {
		b.family, _ = b.chunk.(stream.FamilyChunk)
		b.reader = e.core.NewRecord()
	}
	_, isFast := b.chunk.(stream.FastChunk)
	if isFast && e.core.EncodeBlocks() != nil && e.unselected == nil && !e.plan.noFastEncoding {
		b.fast = e.core.NewFastEncoder()
	}
	return b
}

func (e *streamEncoder) readChunk(b *encodeBatch) error {
	return nameError(e.name, e.rows.Read(b.chunk))
}

// encodeRows turns a chunk's rows into records, until the chunk is done or the batch is full.
func (e *streamEncoder) encodeRows(b *encodeBatch) {
	b.framed = b.framed[:0]
	b.outcomes = b.outcomes[:0]
	b.kin = b.kin[:0]
	b.err = nil
	b.stray = ""
	for !b.full() {
		if b.fast != nil && b.backoff.shouldTry() {
			e.encodeFast(b)
		}
		row, err := b.encodeNext()
		if errors.Is(err, io.EOF) {
			return
		}
		if err != nil {
			b.err = nameError(e.name, err)
			return
		}
		if b.stray == "" {
			b.stray = e.findUnselected(b.values)
		}
		e.addRow(b, &row)
	}
}

// addRow adds the row that the chunk gave last.
func (e *streamEncoder) addRow(b *encodeBatch, row *encodedRow) {
	outcome := b.newOutcome()
	b.add(row, outcome)
	if outcome.faulty != nil {
		outcome.faulty.setOrigin(e.origin(b, outcome.faulty.Field))
	}
	if b.family != nil {
		e.noteKin(b, row, outcome)
	}
}

// encodeFast adds rows for as long as the fast path takes them.
func (e *streamEncoder) encodeFast(b *encodeBatch) {
	chunk := b.chunk.(stream.FastChunk)
	for !b.full() {
		data, ok := chunk.NextFast(b.fast)
		if !ok {
			return
		}
		b.backoff.succeeded()
		e.addRow(b, &encodedRow{data: data, nulls: b.fast.Nulls()})
	}
}

// encodeNext parses and encodes the chunk's next row on the general path, or returns io.EOF.
// A row that cannot be parsed is no error, but has a fatal fault.
func (b *encodeBatch) encodeNext() (encodedRow, error) {
	var row encodedRow
	b.values.Reset()
	if err := b.chunk.Next(b.values); err != nil {
		bad, ok := errors.AsType[*fault.Error](err)
		if !ok {
			return row, err
		}
		row.faults = []fault.Error{{Err: err, Field: bad.Field, Cause: bad.Cause, Mend: bad.Mend, Fatal: true}}
		return row, nil
	}
	row.data, row.faults = b.encoder.Encode(b.values)
	row.header, row.trailer = b.encoder.Place()
	row.unplaced = b.encoder.Unplaced()
	row.nulls = b.encoder.Nulls()
	return row, nil
}

// newOutcome makes room for the outcome of one more row.
func (b *encodeBatch) newOutcome() *rowOutcome {
	b.outcomes = append(b.outcomes, rowOutcome{})
	return &b.outcomes[len(b.outcomes)-1]
}

// endOf returns how many bytes of b.framed belong to the first so many rows.
func (b *encodeBatch) endOf(rows int) int32 {
	if rows == 0 {
		return 0
	}
	return b.outcomes[rows-1].end
}

// origin says where a field, which may be "", of the row that the chunk gave last comes from.
func (e *streamEncoder) origin(b *encodeBatch, field string) stream.Origin {
	if joined, ok := b.chunk.(stream.JoinedChunk); ok {
		return joined.Origin(field)
	}
	line, text := b.chunk.Last()
	return stream.Origin{File: e.name, Line: line, Text: text}
}

// writeChunk writes a batch. If that did not hold all of its chunk, it encodes and writes the
// rest too, since the next batch must come after it.
func (e *streamEncoder) writeChunk(ctx context.Context, b *encodeBatch) error {
	for {
		if chunk, ok := b.chunk.(stream.WarningChunk); ok {
			chunk.Commit()
		}
		if err := e.writeBatch(b); err != nil || !b.full() {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		e.encodeRows(b)
	}
}

// writeBatch writes as many of a batch's records as the run's limits allow, and commits them.
func (e *streamEncoder) writeBatch(b *encodeBatch) error {
	left := e.budget()
	e.rejectOrphans(b, left)
	e.stray = cmp.Or(e.stray, b.stray)
	skipped := min(left.skip, int64(len(b.outcomes)))
	t := tally{counts: counts{read: skipped, filtered: skipped}}
	firstNumber := e.total.read - e.rowsBefore + skipped + 1
	taken := e.countRows(&t, left, b.outcomes[skipped:], firstNumber)
	if t.err == nil && t.written < left.write {
		t.err = b.err
	}
	records := b.framed[b.endOf(int(skipped)):b.endOf(int(skipped)+taken)]
	if err := e.out.Write(records); err != nil {
		return err
	}
	return e.commit(&t, int64(len(records)))
}
