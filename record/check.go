package record

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/check"
	"github.com/mfrec/mfrec/internal/source"
)

// CheckOptions are the choices for one run of [Plan.Check].
type CheckOptions struct {
	// Expect (--expect) holds comparisons that each input must meet, such as count=1000,
	// count(POSTING)=POSTING-COUNT or sum(AMOUNT)=123.45.
	Expect   []string
	Examples int       // --examples: how many are kept of each kind of fault; 3 if 0
	Workers  int       // --workers: every core if 0; the report does not depend on it
	Rejects  io.Writer // --rejects: gets one JSON line for each faulty record
	// Progress is called as [Conversion.Progress] is.
	Progress func(records, bytes int64)
}

const (
	defaultExamples = 3
	maxExamples     = 1000 // examples are kept in memory
)

// Check reads every record of the inputs and converts none. It ignores Options.OnError.
//
// Whatever is wrong with an input is in the report, even a failure to read it. An error
// means that the check itself failed: it is an *[OptionError], or comes from ctx or from Rejects.
func (p *Plan) Check(ctx context.Context, o CheckOptions, inputs ...Input) (*Report, error) {
	s, err := Conversion{Workers: o.Workers, Rejects: o.Rejects, Progress: o.Progress}.parse()
	if err != nil {
		return nil, err
	}
	if o.Examples < 0 || o.Examples > maxExamples {
		err := fmt.Errorf("--examples %d: use 1 to %d; --rejects keeps every faulty record", o.Examples, maxExamples)
		return nil, &OptionError{err}
	}
	checker, err := check.New(p.core, o.Expect, cmp.Or(o.Examples, defaultExamples))
	if err != nil {
		return nil, &OptionError{err}
	}
	c := &checkRun{
		readRun: p.newInspection(checker.Inspection.Plan, checker, s),
		checker: checker,
		report:  newReport(),
	}
	c.report.filters = p.options.filterFlags()
	for _, input := range inputs {
		if err := c.checkInput(ctx, input); err != nil {
			return nil, err
		}
	}
	c.report.Shortest, c.report.Longest = lengths(checker.All.Records, checker.Inspection.Unit())
	c.report.unit = p.charset().UnitName()
	c.report.addTypes(checker)
	c.report.addFaults(checker)
	c.report.addFields(checker)
	c.report.Warnings = append(c.report.Warnings, c.summary().Warnings...)
	if p.judge(c.report.Warnings) != nil {
		c.report.OK = false
	}
	return c.report, nil
}

// filterFlags names the flags in use that leave records out.
func (o *Options) filterFlags() string {
	var flags []string
	if len(o.Where) > 0 {
		flags = append(flags, "--where")
	}
	if o.Only != "" {
		flags = append(flags, "--only")
	}
	if o.DropFirst > 0 {
		flags = append(flags, "--drop-first")
	}
	if o.DropLast > 0 {
		flags = append(flags, "--drop-last")
	}
	return strings.Join(flags, " or ")
}

// newReport returns a report whose empty lists are [] in JSON, not null.
func newReport() *Report {
	return &Report{OK: true, Files: []FileReport{}, Types: []TypeReport{}, Faults: []FaultReport{}, Warnings: []string{}}
}

// A checkRun is one call of Plan.Check.
type checkRun struct {
	*readRun
	checker *check.Checker // the run's sink
	report  *Report
}

// checkInput adds each stream of an input to the report, as a file. If the input cannot be
// opened, or its next stream cannot, that is reported as one more file.
func (c *checkRun) checkInput(ctx context.Context, input Input) error {
	var checkErr error
	sizeWarnings := input.source.Watch()
	err := input.eachStream(c.unpacking, func(in *source.Stream) error {
		checkErr = c.checkStream(ctx, in)
		return checkErr
	})
	c.warn(sizeWarnings()...)
	if err == nil || checkErr != nil || errors.As(err, new(*OptionError)) {
		return err
	}
	file := FileReport{Name: input.source.Name}
	file.setStopped(err)
	c.addFile(file)
	return nil
}

func (c *checkRun) checkStream(ctx context.Context, in *source.Stream) error {
	stream, err := c.readStream(ctx, in)
	if err != nil {
		return err
	}
	found := stream.findings
	file := FileReport{
		Name:    in.Name,
		OK:      found.faulty == 0 && found.stopped == nil && found.misread == nil,
		Records: found.records,
		Faulty:  found.faulty,
		Misread: found.misread,
	}
	if found.stopped != nil {
		file.setStopped(found.stopped)
	}
	// A file that is misread has a diagnosis in that error already.
	doubtful := errors.As(found.stopped, new(*frame.Error)) || mostlyFaulty(file.Faulty, file.Records)
	mayDiagnose := in.Range.HasStart() && !c.plan.options.NoSanityCheck
	if doubtful && mayDiagnose && file.Misread == nil {
		file.Diagnosis = stream.sanity.diagnose()
	}
	c.addFile(file)
	return nil
}

// mostlyFaulty reports whether so many records are faulty that wrong options are a likelier
// cause than damage.
func mostlyFaulty(faulty, records int64) bool { return 2*faulty > records }

// setStopped notes why the file could not be read to its end.
func (f *FileReport) setStopped(err error) {
	fault, ok := errors.AsType[*Error](err)
	if !ok {
		cause := strings.TrimPrefix(err.Error(), f.Name+": ")
		fault = &Error{File: f.Name, Offset: noOffset, Cause: cause, Err: err}
	}
	f.Stopped = fault
	f.Cut = endsInsideRecord(err) || errors.Is(err, io.ErrUnexpectedEOF)
}

// addFile tests the expectations against the file that was read last, and adds it to the report.
func (c *checkRun) addFile(file FileReport) {
	checked, outcomes := c.checker.EndFile()
	file.Filtered = file.Records - checked
	file.Expectations = []Expectation{}
	for _, outcome := range outcomes {
		file.Expectations = append(file.Expectations, Expectation(outcome))
		file.OK = file.OK && outcome.Holds
	}
	r := c.report
	r.Files = append(r.Files, file)
	r.OK = r.OK && file.OK
	r.Records += file.Records
	r.Filtered += file.Filtered
	r.Faulty += file.Faulty
}

func (r *Report) addTypes(c *check.Checker) {
	for i, view := range c.Inspection.Views {
		t := TypeReport{Name: view.Name, Header: view.Header, Trailer: view.Trailer, Records: c.All.Views[i].Count}
		t.Shortest, t.Longest = lengths(c.All.Views[i], c.Inspection.Unit())
		r.Types = append(r.Types, t)

		// Each file should have one header and one trailer, but a filter may have left them out.
		onePerFile := t.Header || t.Trailer
		if onePerFile && t.Records < int64(len(r.Files)) && r.Filtered == 0 {
			warning := fmt.Sprintf("a file has no %s record; --expect 'count(%[1]s)=1' makes that a failure", t.Name)
			r.Warnings = append(r.Warnings, warning)
		}
	}
}

// lengths returns those of the shortest and the longest record, which are 0 if there is none.
func lengths(r check.Records, unit int) (shortest, longest int) {
	return min(r.Shortest, r.Longest) / unit, r.Longest / unit
}

func (r *Report) addFaults(c *check.Checker) {
	for _, group := range c.Faults() {
		f := FaultReport{Cause: group.Cause, Count: group.Count}
		for _, e := range group.Examples {
			f.Examples = append(f.Examples, &Error{
				File:   e.File,
				Record: e.Record,
				Offset: e.FileOffset,
				Field:  e.Field,
				Bytes:  e.Bytes,
				Cause:  e.Cause,
				Mend:   e.Mend,
				Err:    e.Err,
			})
		}
		// A group covers all the elements of a table, so its field has no subscripts.
		f.Field, _, _ = strings.Cut(f.Examples[0].Field, "(")
		r.Faults = append(r.Faults, f)
	}
}

func (r *Report) addFields(c *check.Checker) {
	for i := range c.All.Fields {
		f := &c.All.Fields[i]
		least, most := f.Range()
		r.Fields = append(r.Fields, FieldReport{
			Name:     f.Name(),
			Type:     f.Node.Codec.Type.String(),
			Shared:   c.Inspection.Shared(f.Node),
			Values:   f.Values,
			Empty:    f.Empty,
			Unranked: f.Unranked,
			Nulls:    f.Nulls,
			Missing:  f.Missing,
			Faults:   f.Faulty,
			Excused:  f.Invalid - f.Faulty,
			Min:      least,
			Max:      most,
			Sum:      f.Sum(),
		})
	}
	if slices.ContainsFunc(r.Fields, func(f FieldReport) bool { return f.Shared }) {
		r.Warnings = append(r.Warnings, "some bytes have several views and nothing says which applies, "+
			"so the figures of each view include bytes that were meant for another; "+
			"--when VIEW:FIELD=VALUE tells them apart")
	}
}
