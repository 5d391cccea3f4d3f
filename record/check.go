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

// Check reads every record of the inputs and converts none. It ignores Options.OnError.
//
// Whatever is wrong with an input is in the report, even a failure to read it. An error
// means that the check itself failed: it is an *[OptionError], or comes from ctx or from Rejects.
func (p *Plan) Check(ctx context.Context, o CheckOptions, inputs ...Input) (*Report, error) {
	const defaultExamples, mostExamples = 3, 1000
	c := Conversion{Workers: o.Workers, Rejects: o.Rejects, Progress: o.Progress}
	if err := c.normalize(); err != nil {
		return nil, err
	}
	if o.Examples < 0 || o.Examples > mostExamples {
		return nil, &OptionError{fmt.Errorf("--examples %d: use 1 to %d; --rejects keeps every faulty record", o.Examples, mostExamples)}
	}
	checker, err := check.New(p.core, o.Expect, cmp.Or(o.Examples, defaultExamples))
	if err != nil {
		return nil, &OptionError{err}
	}
	d := p.newInspector(checker.Inspection.Plan, checker, c)
	report := &Report{OK: true, Files: []FileReport{}}
	for _, input := range inputs {
		file, err := d.checkInput(ctx, input)
		if err != nil {
			return nil, err
		}
		checked, outcomes := checker.EndFile()
		file.Filtered = file.Records - checked
		for _, outcome := range outcomes {
			file.Expectations = append(file.Expectations, Expectation(outcome))
			file.OK = file.OK && outcome.Holds
		}
		report.addFile(file)
	}
	report.addTotals(checker)
	report.Warnings = append(report.Warnings, d.summary.Warnings...)
	if s := d.surplus; s.records > 0 {
		report.Warnings = append(report.Warnings, fmt.Sprintf(
			"%d of the records have data past the end of the layout (%d bytes in all), first record %d of %s; "+
				"'mfrec dump --records %[3]d' shows it", s.records, s.bytes, s.record, s.file))
	}
	return report, nil
}

func (d *decoder) checkInput(ctx context.Context, input Input) (FileReport, error) {
	file := FileReport{Name: input.name, Expectations: []Expectation{}}
	in, err := input.open()
	if errors.As(err, new(*OptionError)) {
		return file, err
	} else if err != nil {
		file.stop(err)
		return file, nil
	}
	defer in.close()

	before, watch := d.summary, d.plan.watchStart(in)
	stopped, err := d.inspect(ctx, in, func(b *frame.Batch) {
		if alarm, ok := errors.AsType[*Error](watch.check(b, &d.summary)); ok {
			file.Misread = alarm
		}
	})
	if err != nil {
		return file, err
	}
	file.Records, file.Faulty = d.summary.Read-before.Read, d.summary.Faulty-before.Faulty
	file.OK = file.Faulty == 0 && stopped == nil && file.Misread == nil
	doubtful := errors.As(stopped, new(*frame.Error)) || 2*file.Faulty > file.Records
	if doubtful && in.starts && file.Misread == nil && !d.plan.options.NoSanityCheck {
		file.Diagnosis = watch.diagnose()
	}
	if stopped == nil {
		return file, nil
	}
	file.stop(stopped)
	// What there is of a cut record joins the rejects.
	if err := d.tolerateCut(stopped); !errors.Is(err, stopped) {
		return file, err
	}
	return file, nil
}

// stop notes why the file could not be read to its end.
func (f *FileReport) stop(err error) {
	fault, ok := errors.AsType[*Error](err)
	if !ok {
		fault = &Error{File: f.Name, Offset: -1, Cause: strings.TrimPrefix(err.Error(), f.Name+": "), Err: err}
	}
	framing, ok := errors.AsType[*frame.Error](err)
	f.Stopped, f.Cut = fault, ok && framing.Truncated || errors.Is(err, io.ErrUnexpectedEOF)
}

func (r *Report) addFile(file FileReport) {
	r.Files, r.OK = append(r.Files, file), r.OK && file.OK
	r.Records, r.Filtered, r.Faulty = r.Records+file.Records, r.Filtered+file.Filtered, r.Faulty+file.Faulty
}

func (r *Report) addTotals(c *check.Checker) {
	r.Types, r.Faults, r.Warnings = []TypeReport{}, []FaultReport{}, []string{}
	r.Shortest, r.Longest = lengths(c.All.Records)
	for i, view := range c.Inspection.Views {
		t := TypeReport{Name: view.Name, Header: view.Header, Trailer: view.Trailer, Records: c.All.Views[i].Count}
		t.Shortest, t.Longest = lengths(c.All.Views[i])
		r.Types = append(r.Types, t)
		if (t.Header || t.Trailer) && t.Records < int64(len(r.Files)) && r.Filtered == 0 {
			r.Warnings = append(r.Warnings, fmt.Sprintf("a file has no %s record; --expect 'count(%[1]s)=1' makes that a failure", t.Name))
		}
	}
	for _, group := range c.Faults() {
		r.Faults = append(r.Faults, newFaultReport(group))
	}
	for i := range c.All.Fields {
		f := &c.All.Fields[i]
		least, most := f.Range()
		r.Fields = append(r.Fields, FieldReport{
			Name: f.Name(), Type: f.Node.Codec.Type.String(), Shared: c.Inspection.Shared(f.Node),
			Values: f.Values, Empty: f.Empty, Unranked: f.Unranked, Nulls: f.Nulls, Missing: f.Missing,
			Faults: f.Faulty, Excused: f.Invalid - f.Faulty, Min: least, Max: most, Sum: f.Sum(),
		})
	}
	if slices.ContainsFunc(r.Fields, func(f FieldReport) bool { return f.Shared }) {
		r.Warnings = append(r.Warnings, "some bytes have several views and nothing says which applies, so the figures of each view "+
			"include bytes that were meant for another; --when VIEW:FIELD=VALUE tells them apart")
	}
}

func lengths(r check.Records) (shortest, longest int) { return min(r.Shortest, r.Longest), r.Longest }

func newFaultReport(group *check.FaultGroup) FaultReport {
	f := FaultReport{Cause: group.Cause, Count: group.Count}
	for _, e := range group.Examples {
		f.Examples = append(f.Examples, &Error{
			File: e.File, Record: e.Record, Offset: e.FileOffset, Field: e.Field, Bytes: e.Bytes, Cause: e.Cause, Mend: e.Mend, Err: e.Err,
		})
	}
	f.Field, _, _ = strings.Cut(f.Examples[0].Field, "(")
	return f
}
