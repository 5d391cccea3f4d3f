package record

import (
	"errors"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/infer"
	"github.com/mfrec/mfrec/internal/plan"
)

// A Draft is a copybook that [Infer] made from a file's bytes.
type Draft struct {
	// Copybook is COBOL source. Its comments say what is known of each field, and what is not.
	Copybook string
	// Options read the file with the copybook. Flags lists what they add to those that were given.
	Options Options
	Flags   []Flag
}

// Infer drafts a copybook for an input that has none, from the same sample as [Detect]. Options
// that are set are taken as known, and must not name fields. An empty dialect is IBM's.
//
// The draft reads the sample without faults, but it is a guess: above all, its numbers have no
// decimal places, since those are not stored.
func Infer(dialect copybook.Dialect, opts Options, input Input) (*Draft, error) {
	if _, err := checkForDetection(nil, opts); err != nil {
		return nil, err
	}
	streams, err := input.open(opts.unpacking())
	if err != nil {
		return nil, err
	}
	defer streams.Close()
	in, err := streams.Next()
	if err != nil {
		return nil, input.nameError(err)
	}
	known, err := opts.forStream(in)
	if err != nil {
		return nil, err
	}
	sample, err := takeSample(in, known.RecordLength+int(min(known.SkipBytes, frame.MaxRecord)))
	if err != nil {
		return nil, nameError(in.Name, err)
	}

	given := known.reading()
	given.Dialect = dialect
	draft, err := infer.Infer(infer.Request{
		Sample: sample,
		Given:  given,
		Compile: func(layout *copybook.Layout, s infer.Settings) (*plan.Plan, frame.Config, error) {
			p, err := compile(layout, known.withSettings(s))
			if err != nil {
				return nil, frame.Config{}, err
			}
			return p.core, p.framing, nil
		},
	})
	if errors.Is(err, infer.ErrFlags) {
		return nil, &OptionError{err}
	}
	if err != nil {
		return nil, nameError(in.Name, err)
	}
	result := &Draft{Copybook: draft.Copybook, Options: known.withSettings(draft.Settings)}
	for _, flag := range draft.Settings.Flags(given) {
		result.Flags = append(result.Flags, Flag(flag))
	}
	return result, nil
}

// withSettings returns a copy of o that has the options of a draft.
func (o *Options) withSettings(s infer.Settings) Options {
	opts := o.withReading(s.Reading)
	opts.Fields = slices.Concat(o.Fields, s.Fields)
	if s.Header != "" {
		opts.Header = s.Header
	}
	if s.Trailer != "" {
		opts.Trailer = s.Trailer
	}
	if s.Short != "" {
		opts.Short = s.Short
	}
	return opts
}
