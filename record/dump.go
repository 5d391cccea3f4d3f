package record

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/dump"
	"github.com/mfrec/mfrec/internal/source"
	"github.com/mfrec/mfrec/internal/text/charset"
	"github.com/mfrec/mfrec/internal/text/display"
)

// DumpOptions are the choices for one run of [Plan.Dump] or [HexDump].
type DumpOptions struct {
	Records string // --records: a list such as "1,5-7,100-,last"; all if empty
	Faulty  bool   // --faulty: only the records that have a fault
	// Limit (--limit) is the most records to show of each input, and no limit if negative.
	// If 0 it is 5, unless Records is given.
	Limit   int64
	Color   bool // --color: use ANSI colours
	Workers int  // --workers: every core if 0
}

// A dumpUnit is what a dump counts, with the number of them that fills a screen or two.
type dumpUnit struct {
	name         string
	defaultLimit int64
}

var (
	dumpByRecord = dumpUnit{name: "record", defaultLimit: 5}
	dumpByLine   = dumpUnit{name: "line", defaultLimit: 32}
)

// parse checks the options, and fills in the limit. Its error is an *OptionError.
func (o *DumpOptions) parse(unit dumpUnit) (dump.Options, error) {
	choice, err := dump.ParseChoice(o.Records)
	if err != nil {
		return dump.Options{}, &OptionError{err}
	}
	limit := cmp.Or(o.Limit, unit.defaultLimit)
	showAllChosen := o.Limit == 0 && !choice.All()
	if o.Limit < 0 || showAllChosen {
		limit = unlimited
	}
	return dump.Options{Choice: choice, Faulty: o.Faulty, Limit: limit, Color: o.Color}, nil
}

// Dump shows records to a person, field by field: offsets, picture, hex and value. Text from
// the data never reaches w as a control character. The format may change from release to release.
//
// A fault in a record is marked, and is no error. A fault in the framing is returned as an
// *[Error], after the records before it have been shown.
func (p *Plan) Dump(ctx context.Context, w io.Writer, o DumpOptions, inputs ...Input) error {
	options, err := o.parse(dumpByRecord)
	if err != nil {
		return err
	}
	s, err := Conversion{Workers: o.Workers}.parse()
	if err != nil {
		return err
	}
	dumper, err := dump.New(w, p.core, options)
	if err != nil {
		return &OptionError{err}
	}
	// A dump is for looking at a file that seems wrong, so it needs no alarm about that.
	forDump := *p
	forDump.options.NoSanityCheck = true
	forDump.framing.MarkLast = p.framing.MarkLast || options.Choice.Last

	r := forDump.newInspection(dumper.Inspection.Plan, dumper, s)
	return r.eachStream(inputs, func(in *source.Stream) error {
		dumper.Progress = dump.Progress{}
		stream, err := r.readStream(ctx, in)
		if err == nil {
			err = stream.findings.stopped
		}
		return endDump(w, in.Name, dumpByRecord, &options, dumper.Progress, err)
	})
}

// HexDump is like [Plan.Dump] for a file that has no layout. It shows hex beside the characters
// of file.CodePage, or if that is empty, beside both EBCDIC and ASCII.
//
// If file says where records begin and end, the dump is by record. Otherwise it is by lines of
// 16 bytes, which Limit then counts, with 32 in place of 5.
func HexDump(ctx context.Context, w io.Writer, file Options, o DumpOptions, inputs ...Input) error {
	pages, err := hexCodePages(file.CodePage)
	if err != nil {
		return &OptionError{err}
	}
	// Refuse bad options before any input is read. But an input may yet state the length of its records.
	assumed := file
	if o.Records != "" && file.RecordFormat == "" && file.RecordLength == 0 {
		assumed.RecordLength = 1
	}
	_, unit, err := hexFraming(&assumed, &o, pages[0])
	if err != nil {
		return &OptionError{err}
	}
	if slices.ContainsFunc(inputs, func(in Input) bool { return in.source.Range != nil }) {
		return &OptionError{errors.New("a hex dump takes whole files, not ranges")}
	}
	if _, err := o.parse(unit); err != nil {
		return err
	}
	for _, input := range inputs {
		err := input.eachStream(file.unpacking(), func(in *source.Stream) error {
			return hexDumpStream(ctx, &dump.Hex{W: w, Sets: pages}, &file, &o, in)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// hexCodePages returns the code pages whose characters are shown beside the hex.
func hexCodePages(name string) ([]*charset.Set, error) {
	names := []string{name}
	if name == "" {
		names = []string{defaultCodePage, "ascii"}
	}
	var pages []*charset.Set
	for _, name := range names {
		page, err := lookUpCodePage(name)
		if err != nil {
			return nil, err
		}
		pages = append(pages, page)
	}
	return pages, nil
}

// hexFraming returns how to find records with no layout, or dumpByLine if the options do not say.
func hexFraming(file *Options, o *DumpOptions, page *charset.Set) (frame.Config, dumpUnit, error) {
	framing, err := file.framing(page)
	if err != nil {
		return framing, dumpUnit{}, err
	}
	framing.Length = file.RecordLength
	unit := dumpByRecord
	if framing.Format == frame.Fixed && framing.Length == 0 {
		unit = dumpByLine
	}

	namesFields := len(file.Where)+len(file.Select)+len(file.When)+len(file.Fields)+len(file.Parents)+
		len(file.Counts)+len(file.NullIf)+len(file.Exclude)+len(file.Carry) > 0
	namesTypes := file.Record != "" || file.Header != "" || file.Trailer != "" || file.Only != ""
	needsRecords := o.Records != "" || file.RecordFormat != "" || file.LineEnd != "" || file.dropsRecords()
	switch {
	case o.Faulty || namesFields || namesTypes || framing.Format == frame.Layout:
		err = errors.New("a flag that is about fields, record types or faults needs a copybook; name it with -c FILE")
	case unit == dumpByLine && needsRecords:
		err = errors.New("the length of a record is unknown: give --lrecl N, another --recfm, or a copybook with -c FILE")
	case unit == dumpByLine && file.SkipTailBytes > frame.MaxRecord:
		err = fmt.Errorf("--skip-tail-bytes %d: use at most %d", file.SkipTailBytes, frame.MaxRecord)
	default:
		// A dump by line has no record length, but its other options must still be valid.
		withLength := framing
		withLength.Length = max(framing.Length, 1)
		err = withLength.Validate()
	}
	return framing, unit, err
}

func hexDumpStream(ctx context.Context, h *dump.Hex, given *Options, o *DumpOptions, in *source.Stream) error {
	file, err := given.forStream(in)
	if err != nil {
		return err
	}
	framing, unit, err := hexFraming(&file, o, h.Sets[0])
	if err != nil {
		return &OptionError{err}
	}
	h.Options, err = o.parse(unit)
	if err != nil {
		return err
	}
	if unit == dumpByLine {
		err = h.Stream(ctx, in.Name, in.Content, file.SkipBytes, file.SkipTailBytes)
	} else {
		framing.MarkLast = h.Choice.Last
		err = h.Records(ctx, in.Name, frame.NewReader(in.Content, framing))
	}
	return endDump(h.W, in.Name, unit, &h.Options, h.Progress, nameError(in.Name, err))
}

// endDump says what the dump of one stream left out. stopped is the error that ended it, if any.
func endDump(w io.Writer, name string, unit dumpUnit, o *dump.Options, progress dump.Progress, stopped error) error {
	if stopped != nil && !errors.Is(stopped, dump.ErrDone) {
		return stopped
	}
	name = nameInSentence(name)
	if missing := o.Choice.Beyond(progress.Read); stopped == nil && missing > 0 {
		return fmt.Errorf("%s has %s, so there is no record %d", name, display.Count(progress.Read, unit.name), missing)
	}
	page := display.Page{Color: o.Color}
	switch {
	case progress.More:
		shown := display.Count(progress.Shown, unit.name)
		page.Line(display.Faint, fmt.Sprintf("%s: stopped after %s; --limit N shows more, and --limit 0 all", name, shown))
	case progress.Read == 0:
		page.Line(display.Plain, name+": there is nothing to show")
	case progress.Shown == 0 && o.Faulty:
		page.Line(display.Plain, name+": no record that was looked at has a fault")
	case progress.Shown == 0:
		page.Line(display.Plain, name+": no record matches")
	}
	_, err := w.Write(page.Bytes())
	return err
}
