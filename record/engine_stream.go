package record

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/pipeline"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/carry"
	"github.com/mfrec/mfrec/internal/plan/hierarchy"
	"github.com/mfrec/mfrec/internal/source"
)

// A readRun is a run from records to a sink.
type readRun struct {
	run
	plan    *Plan
	core    *plan.Plan // plan.core, or a variant of it
	rowPlan *plan.Plan // the one that the sink was made for: core, or its flat form
	sink    stream.Sink
}

func (p *Plan) newReadRun(core *plan.Plan, sink stream.Sink, s settings) *readRun {
	r := &readRun{run: run{settings: s, onError: p.keywords.onError}, plan: p, core: core, rowPlan: core, sink: sink}
	r.unpacking = p.options.unpacking()
	r.survey.plan = core
	return r
}

// newInspection returns a run for Check or Dump, which goes on past every faulty record.
func (p *Plan) newInspection(core *plan.Plan, sink stream.Sink, s settings) *readRun {
	r := p.newReadRun(core, sink, s)
	r.onError = onErrorNull
	r.inspecting = true
	return r
}

// A streamReader reads the records of one stream for a run.
type streamReader struct {
	*readRun
	in *source.Stream
	// streamPlan is the run's plan, with the record format that the stream states, if any.
	streamPlan *Plan
	sanity     *sanityCheck
	before     counts // the run's total at the start of the stream

	// For the step that reads batches, which is serial.
	frames  *frame.Reader
	parents *hierarchy.Tracker // nil if no record has a parent
	carries *carry.Tracker     // nil without Options.Carry
	toSkip  int64

	// outputErr is set if the sink or the rejects file ended the run, rather than the stream.
	outputErr error
	findings  streamFindings
	seams     notice // lines that show where text files were joined
	loneCRs   notice // short lines that hold a CR
}

// streamFindings are what an inspection learned about one stream.
type streamFindings struct {
	records int64 // whole ones
	faulty  int64
	misread *Error // why a conversion would refuse the stream
	stopped error  // why the stream could not be read to its end
}

// beginStream does what comes before the first record of each stream.
func (r *readRun) beginStream(in *source.Stream) (*streamReader, error) {
	streamPlan, err := r.plan.forStream(in)
	if err != nil {
		return nil, err
	}
	r.survey.partial++ // until endSurvey knows better
	r.beginUsual()
	s := &streamReader{
		readRun:    r,
		in:         in,
		streamPlan: streamPlan,
		before:     r.total,
		parents:    hierarchy.NewTracker(r.core),
		carries:    carry.NewTracker(streamPlan.carrySource, in.Range.Start > 0),
		toSkip:     r.budget().skip,
	}
	// The sanity check comes first, because it may wrap the content that the frames are read from.
	s.sanity = newSanityCheck(streamPlan, in)
	s.frames = streamPlan.newFrameReader(in)
	return s, nil
}

// readStream passes all the records of a stream to the sink.
func (r *readRun) readStream(ctx context.Context, in *source.Stream) (*streamReader, error) {
	s, err := r.beginStream(in)
	if err != nil {
		return nil, err
	}
	// A worker cannot know how much of the run's limits the batches before its own will use up,
	// so it assumes that there are none. writeBatch corrects that.
	work := func(b *readBatch) {
		s.loadBatch(b)
		if b.loadErr == nil {
			s.readRecords(b, budget{skip: b.toSkip, write: unlimited, faults: unlimited})
		}
	}
	err = pipeline.Run(ctx, r.Workers, s.newBatch, s.nextBatch, work, s.writeBatch)
	if s.outputErr == nil && r.inspecting && ctx.Err() != nil {
		return s, ctx.Err()
	}
	return s, s.end(err)
}

// nextBatch fills a batch with the next records, or returns io.EOF. It also does what depends on
// the records before, and so cannot be left to a worker.
func (s *streamReader) nextBatch(b *readBatch) error {
	if err := s.frames.Next(&b.Batch); err != nil {
		return nameError(s.in.Name, err)
	}
	b.toSkip = s.toSkip
	s.toSkip = max(s.toSkip-int64(b.Len()), 0)
	if s.carries != nil {
		if err := s.followCarried(b); err != nil {
			return err
		}
	}
	if s.parents == nil {
		return nil
	}
	s.loadBatch(b)
	if b.loadErr != nil {
		return b.loadErr
	}
	b.links = b.links[:0]
	for i := range b.Len() {
		link := s.parents.Next(b.Record(i), b.First+int64(i), b.IsFirst(i), isLastRecord(s.in, &b.Batch, i))
		b.links = append(b.links, link)
	}
	return nil
}

// loadBatch reads the bytes of a batch, if the frame reader left that to be done in parallel.
func (s *streamReader) loadBatch(b *readBatch) { b.loadErr = nameError(s.in.Name, b.Load()) }

// admitBatch decides whether the records of a loaded batch may be used. It sees each batch in order.
func (s *streamReader) admitBatch(b *readBatch) error {
	if b.loadErr != nil {
		return b.loadErr
	}
	s.surveyUsual(b)
	s.countSeams(b)
	s.countLoneCRs(b)
	alarm, certain := s.sanity.check(&b.Batch)
	switch {
	case alarm == nil:
	case !certain:
		s.warn(alarm.Error())
	case s.inspecting:
		s.findings.misread = alarm
	default:
		return alarm
	}
	return nil
}

// writeBatch gives the rows of a batch to the sink, and commits its tally.
func (s *streamReader) writeBatch(b *readBatch) error {
	if err := s.admitBatch(b); err != nil {
		return err
	}
	// If a limit falls inside this batch, read it again to stop at the right record.
	left := s.budget()
	if b.written >= left.write || b.faulty > left.faults {
		s.readRecords(b, left)
	}
	if err := s.sink.Write(b.rows); err != nil {
		s.outputErr = err
		return err
	}
	s.survey.findings.Add(b.survey.findings())
	err := s.commit(&b.tally, int64(len(b.Head())))
	if b.err == nil {
		s.outputErr = err
	}
	return err
}

// end does what comes after the last record of each stream. stopped is the error that ended the
// reading, or nil if it reached the end. The result is the error that ends the run, if any.
func (s *streamReader) end(stopped error) error {
	s.endSurvey(stopped)
	s.countDropped(stopped)
	if s.outputErr != nil {
		return s.outputErr
	}
	s.findings.records = s.total.read - s.before.read + s.total.dropped - s.before.dropped
	s.findings.faulty = s.total.faulty - s.before.faulty
	s.findings.stopped = stopped
	if stopped == nil {
		s.warnOfEmptyLines()
		s.warnOfSeams()
		s.warnOfLoneCRs()
	}

	cut := cutRecord(stopped)
	if cut != nil {
		// The records before it are sound, so this is just one more faulty record. Any other fault
		// in the framing ends the stream, because the records after it cannot be found.
		t := tally{counts: counts{read: 1}}
		s.countFaulty(&t, s.budget(), cut, false)
		if err := s.commit(&t, 0); err != nil {
			return s.sanity.explain(err)
		}
	}
	switch {
	case s.inspecting:
		return nil // its report is made from the findings
	case stopped != nil && cut == nil:
		return s.sanity.explain(stopped)
	}
	s.warnOfMissingEnds()
	return nil
}

// cutRecord returns what there is of a record that the stream ends inside, if err is about one.
func cutRecord(err error) *reject {
	framing, isFraming := errors.AsType[*frame.Error](err)
	fault, isFault := errors.AsType[*Error](err)
	if !isFraming || !isFault || len(framing.Rest) == 0 {
		return nil
	}
	return newReject(fault).withBytes(framing.Offset, framing.Rest)
}

// warnOfMissingEnds warns of a file with too few records to have its header and its trailer.
func (s *streamReader) warnOfMissingEnds() {
	var expected []string
	for _, name := range []string{s.plan.options.Header, s.plan.options.Trailer} {
		if name != "" {
			expected = append(expected, name)
		}
	}
	records := s.total.read - s.before.read
	if !s.in.Range.IsWhole() || records >= int64(len(expected)) {
		return
	}
	missing := strings.Join(expected[records:], " or ")
	s.warn(fmt.Sprintf("%s ends with no %s record; it may have been cut short", nameInSentence(s.in.Name), missing))
}

// newFrameReader returns a reader of the records in a stream.
func (p *Plan) newFrameReader(in *source.Stream) *frame.Reader {
	framing := p.framing
	framing.FirstRecord = in.Range.FirstRecord
	framing.FirstOffset = in.Range.Start
	hasEnd := in.Range.HasEnd()
	if !hasEnd {
		framing.SkipTailBytes = 0
		framing.DropLast = 0
	}
	if framing.Format == frame.Layout {
		measure := p.core.NewMeasure()
		// Only the end of the file has the trailer, and a range may stop short of it.
		framing.Measure = func(rest []byte, first, eof bool) (int, error) { return measure(rest, first, eof && hasEnd) }
	}
	return frame.NewReader(in.Content, framing)
}

// isLastRecord reports whether record i of a batch is the last of its file.
func isLastRecord(in *source.Stream, b *frame.Batch, i int) bool {
	return b.Last && i == b.Len()-1 && in.Range.HasEnd()
}
