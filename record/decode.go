package record

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/pipeline"
	"github.com/mfrec/mfrec/internal/plan"
)

// Decode converts the records of each input in turn, and writes them to w as one output.
//
// A fault in the data that Options.OnError does not tolerate is returned as an *[Error], after
// the records before it have been written. The summary is valid even then.
func (p *Plan) Decode(ctx context.Context, w io.Writer, c Conversion, inputs ...Input) (Summary, error) {
	if err := c.normalize(); err != nil {
		return Summary{}, err
	}
	c.showParents(p.core)
	sink, err := c.Format.NewSink(w, p.core, c.streamOptions())
	if err != nil {
		return Summary{}, &OptionError{err}
	}
	return p.decodeTo(ctx, p.core, sink, c, inputs)
}

// A decoder is one run from records to a sink.
type decoder struct {
	run
	plan    *Plan
	core    *plan.Plan // plan's, or a variant of it
	sink    stream.Sink
	surplus surplus
}

// surplus counts the records that go on past their layout.
type surplus struct {
	records, bytes int64
	file           string // of the first
	record         int64
}

type decodeBatch struct {
	frame.Batch
	tally
	surplus surplus
	skip    int64 // of its records, for Conversion.Skip

	row       stream.Row
	kin       []plan.ParentLink // of each record, if the plan has segments
	rows      stream.Rows
	rebuilder *plan.RoundTripChecker
	clean     stream.FastRows // rows, if they have a fast path that this run can take
	attempts  attempts
}

// decodeTo runs a conversion that has been normalized.
func (p *Plan) decodeTo(ctx context.Context, core *plan.Plan, sink stream.Sink, c Conversion, inputs []Input) (Summary, error) {
	d := &decoder{run: run{Conversion: c, onError: p.options.OnError}, plan: p, core: core, sink: sink}
	err := d.eachInput(inputs, func(in Input) error { return d.decodeInput(ctx, in) })
	d.summary.Warnings = d.surplus.warn(d.summary.Warnings)
	if err != nil {
		return d.summary, err
	}
	warnings, err := sink.Close()
	d.summary.Warnings = append(d.summary.Warnings, warnings...)
	return d.summary, err
}

func (d *decoder) decodeInput(ctx context.Context, input Input) error {
	in, err := input.open()
	if err != nil {
		return err
	}
	defer in.close()
	watch, before := d.plan.watchStart(in), d.summary.Read
	reader, lineage, skip := d.plan.newFrameReader(in), d.core.NewParentTracker(), d.allowance().skip
	err = pipeline.Run(ctx, d.Workers, d.newBatch,
		func(b *decodeBatch) error {
			if err := reader.Next(&b.Batch); err != nil {
				return in.named(err)
			}
			b.skip, skip = skip, max(skip-int64(b.Len()), 0)
			return in.named(b.trace(lineage, in))
		},
		func(b *decodeBatch) {
			if err := b.Load(); err != nil {
				b.rows.Reset()
				b.tally, b.surplus = tally{err: in.named(err)}, surplus{}
				return
			}
			// A worker cannot know how much of the other allowances earlier batches will use up.
			d.work(b, in, allowance{skip: b.skip, write: math.MaxInt64, faults: math.MaxInt64})
		},
		func(b *decodeBatch) error {
			if err := watch.check(&b.Batch, &d.summary); err != nil {
				return err
			}
			return d.write(b, in)
		})
	if err = watch.explain(d.tolerateCut(err)); err == nil {
		d.summary.Warnings = d.warnOfMissingEnds(d.summary.Warnings, in, d.summary.Read-before)
	}
	return err
}

// warnOfMissingEnds notes a file too short to have its header and trailer, which is how a cut shows.
func (d *decoder) warnOfMissingEnds(warnings []string, in *openInput, records int64) []string {
	o := &d.core.Options
	expected := slices.DeleteFunc([]string{o.Header, o.Trailer}, func(name string) bool { return name == "" })
	if !in.starts || !in.ends || records >= int64(len(expected)) {
		return warnings
	}
	return append(warnings, fmt.Sprintf("%s ends with no %s record; it may have been cut short",
		cmp.Or(in.name, "the stream"), strings.Join(expected[records:], " or ")))
}

func (d *decoder) newBatch() *decodeBatch {
	b := &decodeBatch{rows: d.sink.NewRows(), row: stream.Row{Record: d.core.NewRecord()}}
	if d.Lossless {
		b.rebuilder = d.core.NewRoundTripChecker(d.Format.Flat())
	} else if !d.WithFile && !d.WithRecordNumber && !d.WithOffset && len(d.core.Options.Where)+len(d.core.Segments) == 0 {
		b.clean, _ = b.rows.(stream.FastRows)
	}
	return b
}

// trace finds each record's parent. It depends on the batches before, so it is done in order.
func (b *decodeBatch) trace(lineage *plan.ParentTracker, in *openInput) error {
	if lineage == nil {
		return nil
	}
	if err := b.Load(); err != nil {
		return err
	}
	b.kin = b.kin[:0]
	for i := range b.Len() {
		b.kin = append(b.kin, lineage.Next(b.Record(i), b.First+int64(i), in.isLast(&b.Batch, i)))
	}
	return nil
}

// work turns a batch's records into rows.
func (d *decoder) work(b *decodeBatch, in *openInput, left allowance) {
	b.rows.Reset()
	b.tally, b.surplus = tally{}, surplus{}
	row, r, n := &b.row, b.row.Record, b.Len()
	row.File = in.name
	b.Read = min(left.skip, int64(n))
	b.Filtered = b.Read
	for i := int(b.Read); i < n && b.Written < left.write; i++ {
		if b.clean != nil && b.attempts.due() {
			if i = d.appendClean(b, i, left); i == n || b.Written == left.write {
				break
			}
		}
		d.load(b, i, in)
		if b.Read++; !r.Matches() {
			b.Filtered++
			continue
		}
		if row.Raw = nil; b.rebuilder != nil && !b.rebuilder.RoundTrips(r) {
			row.Raw = r.Stored()
		}
		b.rows.Append(row)
		if r.Keep() {
			b.Written++
		}
		if len(r.Faults()) > 0 && !d.fault(&b.tally, left, d.describe(b, i, left), r.Keep()) {
			return
		}
		if extra := r.ExtraBytes(); extra > 0 && row.Raw == nil {
			b.surplus.add(surplus{1, int64(extra), in.name, row.Number})
		}
	}
}

// appendClean takes the fast path from record i, and returns the first that it leaves.
func (d *decoder) appendClean(b *decodeBatch, i int, left allowance) int {
	end := i + int(min(int64(b.Len()-i), left.write-b.Written))
	if b.Last && d.core.Options.Trailer != "" {
		end = min(end, b.Len()-1)
	}
	if i >= end || b.First+int64(i) == 1 && d.core.Options.Header != "" {
		return i
	}
	taken := b.clean.AppendFast(&b.Batch, i, end) - i
	b.attempts.note(taken > 0)
	b.Read, b.Written = b.Read+int64(taken), b.Written+int64(taken)
	return i + taken
}

// load makes record i the batch's row.
func (d *decoder) load(b *decodeBatch, i int, in *openInput) {
	row := &b.row
	row.Number, row.Keys = b.First+int64(i), row.Keys[:0]
	row.Record.Load(b.Record(i), row.Number == 1, in.isLast(&b.Batch, i))
	if b.kin != nil {
		if row.ParentLink = b.kin[i]; row.IsOrphan() {
			row.Record.NoteOrphan(row.Segment)
		}
	}
	if d.WithRecordNumber {
		row.Keys = append(row.Keys, row.Number)
	}
	if d.WithOffset {
		row.Keys = append(row.Keys, b.Offset(i))
	}
	if d.withParent {
		row.Keys = append(row.Keys, row.Parent)
	}
}

func (s *surplus) add(more surplus) {
	if s.records == 0 {
		s.file, s.record = more.file, more.record
	}
	s.records, s.bytes = s.records+more.records, s.bytes+more.bytes
}

func (s *surplus) warn(warnings []string) []string {
	if s.records == 0 {
		return warnings
	}
	return append(warnings, fmt.Sprintf("%d of the records have data past the end of the layout (%d bytes in all), "+
		"first record %d of %s; check the copybook and --odo, or keep those bytes with --lossless", s.records, s.bytes, s.record, s.file))
}

// describe puts the faults of record i into words, unless nobody would read them.
func (d *decoder) describe(b *decodeBatch, i int, left allowance) *reject {
	if !d.wantsDetails(&b.tally, left) {
		return nil
	}
	r := b.row.Record
	var faults []*Error
	for _, fault := range r.Faults()[:min(len(r.Faults()), mostFaults)] {
		faults = append(faults, faultError(b.row.File, &b.Batch, i, r.Describe(fault)))
	}
	return newReject(faults...).withBytes(b.Offset(i), r.Stored())
}

func (d *decoder) write(b *decodeBatch, in *openInput) error {
	if left := d.allowance(); b.Written >= left.write || b.Faulty > left.faults {
		d.work(b, in, left)
	}
	if err := d.sink.Write(b.rows); err != nil {
		return err
	}
	d.surplus.add(b.surplus)
	return d.add(&b.tally, int64(len(b.Head())))
}

// tolerateCut counts a last record that the file ends inside as one more faulty record. Any
// other fault in the framing ends the run, since the records after it cannot be found.
func (d *decoder) tolerateCut(err error) error {
	cut, ok := errors.AsType[*frame.Error](err)
	fault, _ := errors.AsType[*Error](err)
	if !ok || len(cut.Rest) == 0 || fault == nil {
		return err
	}
	t := tally{Summary: Summary{Read: 1}}
	d.fault(&t, d.allowance(), newReject(fault).withBytes(cut.Offset, cut.Rest), false)
	return d.add(&t, 0)
}
