package record

import (
	"errors"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/source"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// A Detection says how a file is best read, and why.
type Detection struct {
	// Sure is false if the file is damaged, if the layout does not fit it, or if two readings
	// that give different values are both plausible. Findings then says which.
	Sure bool
	// Layout and Options are the best reading, ready for [Compile].
	Layout  *copybook.Layout
	Options Options
	// Flags lists what the reading adds to the options that were given.
	Flags []Flag
	// ProposedWhen holds values for Options.When that are likely but not certain.
	ProposedWhen []string
	// ProposedFlags holds the other flags that are likely but not certain, such as "header", and
	// those that only writing needs to give the same file back, such as "blksize".
	ProposedFlags []Flag
	Findings      []Finding // the gravest first
	Records       int       // how many the reading finds in the sample
}

// A Flag is a flag of the mfrec command, named without its dashes.
type Flag struct{ Name, Value string }

// A Finding is one thing that [Detect] learned, in whole sentences.
type Finding struct {
	// Kind is "damage", "misfit" or "doubt" for what stands in the way of reading the file,
	// and otherwise "note" or "evidence".
	Kind string `json:"kind"`
	// Topic is a keyword for programs, such as "cut" or "codepage". Later releases may add more.
	Topic string `json:"topic"`
	// Text and Mend, which says what to do and may be empty, are for people. Their wording may change.
	Text string `json:"text"`
	Mend string `json:"mend,omitempty"`
}

// Detect works out the options that an input needs, from its first mebibyte and, for an
// uncompressed file, its size and its end. Options that are set are taken as known; the dialect
// is searched only if opts.Reparse is set, and a prefix and Db2's formats only if opts.Rearrange is.
// With a nil layout it finds just the framing and whether the text is EBCDIC.
//
// It uses up the start of a [Stream]. To convert the stream afterwards, keep those bytes with
// [io.TeeReader].
func Detect(layout *copybook.Layout, opts Options, input Input) (*Detection, error) {
	longest, err := checkForDetection(layout, opts)
	if err != nil {
		return nil, err
	}
	streams, err := input.open(opts.unpacking())
	if err != nil {
		return nil, err
	}
	defer streams.Close()
	in, err := streams.Next()
	if choice, ok := errors.AsType[*source.ChoiceError](err); ok && choice.Pattern == "" {
		return detectMembers(choice.Entries, opts), nil
	}
	if err != nil {
		return nil, input.nameError(err)
	}
	// A record format that the stream states is known, just as if it had been given.
	opts, err = opts.forStream(in)
	if err != nil {
		return nil, err
	}
	firstRecordEnd := max(longest, opts.RecordLength) + int(min(opts.SkipBytes, frame.MaxRecord))
	sample, err := takeSample(in, firstRecordEnd)
	if err != nil {
		return nil, nameError(in.Name, err)
	}
	layouts := opts.layoutsToTry(layout)
	report, err := detect.Detect(opts.detectRequest(sample, layouts))
	if err != nil {
		return nil, &OptionError{err}
	}
	return newDetection(report, layouts, opts).addOrigin(in), nil
}

// takeSample reads the start of a stream, and the end too if it is a regular file.
func takeSample(in *source.Stream, firstRecordEnd int) (detect.Sample, error) {
	if file := source.Unread(in.Content); file != nil {
		return detect.SampleFile(file, firstRecordEnd)
	}
	return detect.SampleStream(in.Content, firstRecordEnd)
}

// checkForDetection refuses bad options before any input is read, and returns the length of
// the longest record that the layout describes, or 0 if there is no layout.
func checkForDetection(layout *copybook.Layout, opts Options) (int, error) {
	if layout != nil {
		p, err := Compile(layout, opts)
		if err != nil {
			return 0, err
		}
		return p.core.MaxLength, nil
	}
	page := charset.UTF8
	var err error
	if opts.CodePage != "" {
		page, err = charset.Lookup(opts.CodePage)
	}
	if err == nil {
		_, err = opts.framing(page)
	}
	if err != nil {
		return 0, &OptionError{err}
	}
	return 0, nil
}

func newDetection(report *detect.Report, layouts []*copybook.Layout, given Options) *Detection {
	d := &Detection{
		Sure:         report.Sure(),
		Options:      given.withReading(report.Reading),
		ProposedWhen: report.Proposed,
		Records:      report.Records,
	}
	for i, layout := range layouts {
		if i == 0 || layout.Dialect == report.Reading.Dialect {
			d.Layout = layout
		}
	}
	if report.Layout != nil {
		d.Layout = report.Layout
	}
	for _, flag := range report.Reading.Flags(given.reading()) {
		d.Flags = append(d.Flags, Flag(flag))
	}
	for _, flag := range report.ProposedFlags {
		d.ProposedFlags = append(d.ProposedFlags, Flag(flag))
	}
	for _, f := range report.Findings {
		d.Findings = append(d.Findings, Finding{Kind: f.Kind.String(), Topic: f.Topic, Text: f.Text, Mend: f.Mend})
	}
	return d
}

// layoutsToTry returns a layout, and then the same source under each other dialect that accepts it.
func (o *Options) layoutsToTry(layout *copybook.Layout) (layouts []*copybook.Layout) {
	if layout == nil {
		return nil
	}
	layouts = append(layouts, layout)
	for _, dialect := range []copybook.Dialect{copybook.IBM, copybook.MicroFocus, copybook.GnuCOBOL, copybook.IBMi} {
		if o.Reparse == nil || dialect == layout.Dialect {
			continue
		}
		if other, err := o.Reparse(dialect); err == nil {
			layouts = append(layouts, other)
		}
	}
	return layouts
}

// detectRequest asks detection for the options that o leaves open.
func (o *Options) detectRequest(sample detect.Sample, layouts []*copybook.Layout) detect.Request {
	// Every field of every record is evidence, so the options that hide some are dropped.
	base := *o
	base.Select = nil
	base.Exclude = nil
	base.Only = ""
	base.Carry = nil
	base.Flatten = false
	base.Where = nil
	base.Parents = nil
	base.Filler = false
	base.OnError = ""
	req := detect.Request{
		Sample:  sample,
		Layouts: layouts,
		Given:   o.reading(),
		Compile: func(layout *copybook.Layout, r detect.Reading) (*plan.Plan, frame.Config, error) {
			p, err := compile(layout, base.withReading(r))
			if err != nil {
				return nil, frame.Config{}, err
			}
			return p.core, p.framing, nil
		},
	}
	if o.Rearrange != nil {
		req.Rearrange = func(dialect copybook.Dialect, flag detect.Flag) (*copybook.Layout, error) {
			return base.Rearrange(dialect, Flag(flag))
		}
	}
	return req
}

// reading returns the options that detection can find.
func (o *Options) reading() detect.Reading {
	return detect.Reading{
		CodePage:      o.CodePage,
		Float:         o.Float,
		ODO:           o.ODO,
		When:          o.When,
		Format:        o.RecordFormat,
		Lengths:       o.Lengths,
		InsertNull:    o.InsertNull,
		RDW:           o.RDW,
		BDW:           o.BDW,
		LineEnd:       o.LineEnd,
		LengthField:   o.LengthField,
		Length:        o.RecordLength,
		Adjust:        o.RDWAdjust,
		SkipBytes:     o.SkipBytes,
		SkipTailBytes: o.SkipTailBytes,
	}
}

// withReading returns a copy of o that has the options of a reading.
func (o *Options) withReading(r detect.Reading) Options {
	opts := *o
	opts.CodePage = r.CodePage
	opts.Float = r.Float
	opts.ODO = r.ODO
	opts.When = r.When
	opts.RecordFormat = r.Format
	opts.RDW = r.RDW
	opts.BDW = r.BDW
	opts.LineEnd = r.LineEnd
	opts.LengthField = r.LengthField
	opts.Lengths = r.Lengths
	opts.InsertNull = r.InsertNull
	opts.RecordLength = r.Length
	opts.RDWAdjust = r.Adjust
	opts.SkipBytes = r.SkipBytes
	opts.SkipTailBytes = r.SkipTailBytes
	return opts
}
