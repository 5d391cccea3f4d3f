package record

import (
	"errors"
	"fmt"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan/walkcache"
	"github.com/mfrec/mfrec/internal/source"
)

// forStream returns the plan for one stream: p itself, unless the stream states its record format.
func (p *Plan) forStream(in *source.Stream) (*Plan, error) {
	if !in.Format.IsStated() {
		return p, nil
	}
	options, err := p.options.forStream(in)
	if err != nil {
		return nil, err
	}
	stated, err := compile(p.Layout(), options)
	if err != nil {
		return nil, statedFormatError(in, fmt.Errorf("that cannot be applied: %w", err))
	}
	stated.framing.MarkLast = p.framing.MarkLast
	return stated, nil
}

// forStream returns the options with the record format that a stream states, if it states one.
//
// The container made the stream's bytes, so its word on their framing replaces the options'.
// But options that ask for another kind of record, or another length, show that the user has
// another file in mind, and are refused.
func (o *Options) forStream(in *source.Stream) (Options, error) {
	if !in.Format.IsStated() {
		return *o, nil
	}
	stated, err := frame.ParseFormat(in.Format.Name)
	if err != nil {
		return *o, statedFormatError(in, errors.New("that record format cannot be read"))
	}
	given, err := o.recordFormat()
	if err != nil {
		return *o, &OptionError{err}
	}
	length := 0
	if stated == frame.Fixed {
		length = in.Format.Length
	}

	givesFormat := o.RecordFormat != "" || given != frame.Fixed
	sameKind := given == stated || hasDescriptorWords(given) && hasDescriptorWords(stated)
	switch {
	case givesFormat && !sameKind:
		err := fmt.Errorf("the flags ask for --recfm %s; leave out those about the record format", given)
		return *o, statedFormatError(in, err)
	case o.RecordLength != 0 && o.RecordLength != length:
		return *o, statedFormatError(in, fmt.Errorf("the flags ask for --lrecl %d; leave that out", o.RecordLength))
	}

	options := *o
	options.RecordFormat = stated
	options.RecordLength = length
	options.RDW = ""
	options.RDWAdjust = 0
	options.BDW = ""
	if in.Format.OnHost != "" && hasDescriptorWords(stated) {
		options.BDW = frame.WithoutBDW // a record may itself look like a block
	}
	options.LineEnd = ""
	return options, nil
}

// statedLengths keeps from the fast path the records that have extra bytes under a stated variable
// format. That path runs the plan for fixed records, which allows for the longest view in each.
type statedLengths struct {
	walks     *walkcache.Cache // of the stream's own plan; nil if that expects the same lengths
	fitsUntil int              // the records of the batch before this one have been looked at
}

// fitting returns the end of the run of records from i, and before end, that the fast path may take.
func (l *statedLengths) fitting(b *frame.Batch, i, end int) int {
	if l.walks == nil {
		return end
	}
	l.fitsUntil = max(l.fitsUntil, i)
	for l.fitsUntil < end && l.walks.Find(b.Record(l.fitsUntil)) != nil {
		l.fitsUntil++
	}
	return min(l.fitsUntil, end)
}

// hasDescriptorWords reports whether a format is one of the mainframe's variable ones.
func hasDescriptorWords(format string) bool {
	return format == frame.Variable || format == frame.Blocked || format == frame.Spanned
}

func statedFormatError(in *source.Stream, err error) error {
	stated := "--recfm " + in.Format.Name
	if format, _ := frame.ParseFormat(in.Format.Name); format == frame.Fixed && in.Format.Length > 0 {
		stated += fmt.Sprintf(" --lrecl %d", in.Format.Length)
	}
	return &OptionError{fmt.Errorf("%s states that it has %s, but %w", nameInSentence(in.Name), stated, err)}
}
