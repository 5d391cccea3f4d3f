package record

import (
	"context"
	"io"

	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/source"
)

// Decode converts the records of each input in turn, and writes them to w as one output.
//
// A fault in the data that Options.OnError does not tolerate is returned as an *[Error], after
// the records before it have been written. The summary is valid even then.
func (p *Plan) Decode(ctx context.Context, w io.Writer, c Conversion, inputs ...Input) (Summary, error) {
	s, err := c.parse()
	if err != nil {
		return Summary{}, err
	}
	s.showParents(p.core)
	sink, err := s.Format.NewSink(w, s.rowPlan(p.core), s.formatOptions())
	if err != nil {
		return Summary{}, &OptionError{err}
	}
	r := p.newReadRun(p.core, sink, s)
	r.rowPlan = s.rowPlan(p.core)
	err = r.eachStream(inputs, func(in *source.Stream) error {
		_, err := r.readStream(ctx, in)
		return err
	})
	return r.close(err)
}

// rowPlan returns the plan that the format's sink is made for. A flat format needs no help to flatten.
func (s *settings) rowPlan(core *plan.Plan) *plan.Plan {
	if s.Format.Flat() {
		return core
	}
	return core.Rows()
}

// close ends a conversion. stopped is the error that ended it early, if there was one, and then
// the output is left unfinished.
func (r *readRun) close(stopped error) (Summary, error) {
	summary := r.summary()
	if stopped != nil {
		return summary, stopped
	}
	warnings, err := r.sink.Close()
	summary.Warnings = append(summary.Warnings, warnings...)
	if err != nil {
		return summary, err
	}
	return summary, r.plan.judge(summary.Warnings)
}
