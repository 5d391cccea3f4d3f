package record

import (
	"slices"

	"github.com/mfrec/mfrec/internal/inspect/detect"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/walkcache"
)

// This file keeps a plan.Survey of the records that a run reads, for the warnings about views that
// depend on many records. readRecord adds each record that it loads. Those that the fast path took
// are counted afterwards, and only if the layout has something to count.

// A surveyor is the survey of one batch.
type surveyor struct {
	*plan.Survey // nil if the layout has nothing to count

	// For the records of the fast path; nil until there are some to count.
	record   *plan.Record
	walks    *walkcache.Cache
	outlines []*plan.Outline // by the ID of a cached walk
}

// findings returns what has been counted since the last call of reset.
func (v *surveyor) findings() plan.Findings {
	if v.Survey == nil {
		return nil
	}
	return v.Findings
}

func (v *surveyor) reset() { clear(v.findings()) }

// surveyRecord counts the record that was read last.
func (b *readBatch) surveyRecord(written bool) {
	if b.survey.Survey != nil {
		b.survey.Add(b.row.Record, written, plan.Place{File: b.row.File, Record: b.row.Number})
	}
}

// surveyFast counts the records that the fast path wrote or filtered out, from one index up to another.
func (b *readBatch) surveyFast(from, to int, written bool) {
	v := &b.survey
	if v.Survey == nil {
		return
	}
	watchesFiltered := !written && v.WatchesFiltered()
	if v.Idle() && !watchesFiltered {
		return
	}
	core := b.row.Record.Plan()
	if v.record == nil {
		v.record = core.NewRecord()
		v.walks = walkcache.New(core)
	}
	if watchesFiltered {
		for i := from; i < to; i++ {
			v.record.Load(b.Record(i), false, false)
			v.Add(v.record, false, plan.Place{File: b.row.File, Record: b.First + int64(i)})
		}
		return
	}
	static := core.Static() != nil
	for i := from; i < to && !v.Idle(); i++ {
		data := b.Record(i)
		place := plan.Place{File: b.row.File, Record: b.First + int64(i)}
		outline := v.outlineOf(data)
		switch {
		case outline == nil:
			v.record.Load(data, false, false)
			v.Add(v.record, written, place)
		case written && outline.HasTexts():
			v.Count(outline, 1, written)
			v.CheckTexts(outline, data, place)
		case static:
			v.Count(outline, int64(to-i), written)
			return
		default:
			v.Count(outline, 1, written)
		}
	}
}

// outlineOf returns the outline that a record shares with others, or nil if its walk is not cached.
func (v *surveyor) outlineOf(data []byte) *plan.Outline {
	walk := v.walks.Find(data)
	if walk == nil {
		return nil
	}
	for walk.ID >= len(v.outlines) {
		v.outlines = append(v.outlines, nil)
	}
	if v.outlines[walk.ID] == nil {
		v.outlines[walk.ID] = new(plan.Outline)
		v.record.Load(data, false, false)
		v.Outline(v.outlines[walk.ID], v.record, true)
	}
	return v.outlines[walk.ID]
}

// A runSurvey is the survey of a whole run. It is empty in a run that writes records.
type runSurvey struct {
	plan     *plan.Plan
	findings plan.Findings // of the batches that have been committed
	partial  int           // how many streams were begun, and not read from end to end
	// suggested has the values for --when that the first stream suggests, if there may be untold types.
	suggested []string
	// usual is the survey of the first records, written or not; nil if the run needs none.
	usual     *plan.Survey
	usualLeft int // how many more records it takes
}

// beginUsual starts runSurvey.usual, if the run may write too few records to show which views are valid.
func (r *readRun) beginUsual() {
	const usualRecords = 200
	leavesSomeOut := len(r.core.Options.Where) > 0 || r.Skip > 0 || r.maxWritten < unlimited
	if !leavesSomeOut || r.survey.usual != nil {
		return
	}
	if survey := r.core.NewSurvey(); survey != nil && survey.MayExcuse() {
		r.survey.usual = survey
		r.survey.usualLeft = usualRecords
	}
}

// surveyUsual adds the records of a batch to runSurvey.usual, until that has enough.
func (s *streamReader) surveyUsual(b *readBatch) {
	count := min(s.survey.usualLeft, b.Len())
	if count == 0 {
		return
	}
	s.survey.usualLeft -= count
	record := s.core.NewRecord()
	for i := range count {
		record.Load(b.Record(i), b.IsFirst(i), isLastRecord(s.in, &b.Batch, i))
		record.Validate()
		record.Faults() // which judges what is excused
		s.survey.usual.Add(record, true, plan.Place{})
	}
}

// surveyWarnings returns the warnings of the run's survey.
func (r *run) surveyWarnings() []string {
	core := r.survey.plan
	if core == nil {
		return nil
	}
	usual := surveyor{Survey: r.survey.usual}
	warnings := core.Warnings(r.survey.findings, plan.Scope{
		Records:    r.total.read,
		WholeFiles: r.survey.partial == 0 && r.Skip == 0,
		Inspecting: r.inspecting,
		Suggested:  r.survey.suggested,
		Usual:      usual.findings(),
	})
	var flags []detect.Flag
	for _, when := range r.survey.suggested {
		flags = append(flags, detect.Flag{Name: "when", Value: when})
	}
	untold := core.DescribeUntoldTypes(r.total.written, r.survey.suggested, detect.CommandLine(flags))
	if untold != "" && r.total.written > 0 && !r.inspecting {
		warnings = append(warnings, untold)
	}
	return warnings
}

// endSurvey notes how a stream ended. stopped is as in streamReader.end.
func (s *streamReader) endSurvey(stopped error) {
	if stopped == nil && s.in.Range.IsWhole() {
		s.survey.partial--
	}
	if s.before.read == 0 && !s.inspecting && s.in.Range.HasStart() && s.core.MayHaveUntoldTypes(s.survey.findings) {
		s.survey.suggested = s.suggestWhen()
	}
}

// suggestWhen returns the values for --when that detection finds in the start of the stream.
func (s *streamReader) suggestWhen() []string {
	const sampleSize = 32 << 10 // enough to see the usual types, and quick to search
	sample, err := s.sanity.sample()
	if err != nil {
		return nil
	}
	if len(sample.Head) > sampleSize {
		if sample.Size == int64(len(sample.Head)) {
			sample.Tail = sample.Head[len(sample.Head)-sampleSize:]
		}
		sample.Head = sample.Head[:sampleSize]
	}
	if !s.in.Range.HasEnd() {
		sample.Tail = nil
		sample.Size = unknownSize
	}
	options := s.streamPlan.options
	options.Reparse = nil
	options.Rearrange = nil
	report, err := detect.Detect(options.detectRequest(sample, options.layoutsToTry(s.plan.Layout())))
	if err != nil {
		return nil
	}
	return slices.Concat(report.Reading.When[len(options.When):], report.Proposed)
}
