package record

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/dump"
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

func (o *DumpOptions) internal(defaultLimit int64) (dump.Options, error) {
	choice, err := dump.ParseChoice(o.Records)
	if err != nil {
		return dump.Options{}, &OptionError{err}
	}
	limit := cmp.Or(o.Limit, defaultLimit)
	if o.Limit < 0 || o.Limit == 0 && !choice.All() {
		limit = math.MaxInt64
	}
	return dump.Options{Choice: choice, Faulty: o.Faulty, Limit: limit, Color: o.Color}, nil
}

const dumpedRecords, dumpedLines = 5, 32

// Dump shows records to a person, field by field: offsets, picture, hex and value. Text from
// the data never reaches w as a control character. The format may change from release to release.
//
// A fault in a record is marked, and is no error. A fault in the framing is returned as an
// *[Error], after the records before it have been shown.
func (p *Plan) Dump(ctx context.Context, w io.Writer, o DumpOptions, inputs ...Input) error {
	c := Conversion{Workers: o.Workers}
	options, err := o.internal(dumpedRecords)
	if err = cmp.Or(err, c.normalize()); err != nil {
		return err
	}
	dumper, err := dump.New(w, p.core, options)
	if err != nil {
		return &OptionError{err}
	}
	marked := *p
	marked.framing.MarkLast = p.framing.MarkLast || options.Choice.Last
	return eachDump(w, inputs, &dumper.Options, &dumper.Progress, "record", func(in *openInput) error {
		stopped, err := marked.newInspector(dumper.Judged.Plan, dumper, c).inspect(ctx, in, func(*frame.Batch) {})
		return cmp.Or(err, stopped)
	})
}

// HexDump is like [Plan.Dump] for a file that has no layout. It shows hex beside the characters
// of file.CodePage, or if that is empty, beside both EBCDIC and ASCII.
//
// If file says where records begin and end, the dump is by record. Otherwise it is by lines of
// 16 bytes, which Limit then counts, with 32 in place of 5.
func HexDump(ctx context.Context, w io.Writer, file Options, o DumpOptions, inputs ...Input) error {
	h := &dump.Hex{W: w}
	framing, byRecord, err := hexFraming(&file, &o, h)
	if err != nil {
		return &OptionError{err}
	}
	if slices.ContainsFunc(inputs, func(in Input) bool { return in.part != nil }) {
		return &OptionError{errors.New("a hex dump takes whole files, not ranges")}
	}
	if !byRecord {
		if h.Options, err = o.internal(dumpedLines); err != nil {
			return err
		}
		return eachDump(w, inputs, &h.Options, &h.Progress, "line", func(in *openInput) error {
			return in.named(h.Stream(ctx, in.name, in.content, file.SkipBytes, file.SkipTailBytes))
		})
	}
	if h.Options, err = o.internal(dumpedRecords); err != nil {
		return err
	}
	framing.MarkLast = h.Choice.Last
	return eachDump(w, inputs, &h.Options, &h.Progress, "record", func(in *openInput) error {
		return in.named(h.Records(ctx, in.name, frame.NewReader(in.content, framing)))
	})
}

// hexFraming gives h its code pages, and returns how to find records, if the options say.
func hexFraming(file *Options, o *DumpOptions, h *dump.Hex) (c frame.Config, byRecord bool, err error) {
	names := []string{file.CodePage}
	if file.CodePage == "" {
		names = []string{"037", "ascii"}
	}
	for _, name := range names {
		set, err := charset.Lookup(name)
		if err != nil {
			return c, false, fmt.Errorf("--codepage: %w", err)
		}
		h.Sets = append(h.Sets, set)
	}
	if c, err = file.framing(h.Sets[0]); err != nil {
		return c, false, err
	}
	c.Length = file.RecordLength
	byRecord = c.Format != frame.Fixed || c.Length > 0
	byField := len(file.Where)+len(file.Select)+len(file.When)+len(file.Fields)+len(file.Parents) > 0
	switch {
	case o.Faulty || byField || c.Format == frame.Layout || file.Record+file.Header+file.Trailer != "":
		err = errors.New("a flag that is about fields, record types or faults needs a copybook; name it with -c FILE")
	case !byRecord && (o.Records != "" || file.RecordFormat != "" || file.LineEnd != ""):
		err = errors.New("the length of a record is unknown: give --lrecl N, another --recfm, or a copybook with -c FILE")
	case !byRecord && file.SkipTailBytes > frame.MaxRecord:
		err = fmt.Errorf("--skip-tail-bytes %d: use at most %d", file.SkipTailBytes, frame.MaxRecord)
	default:
		valid := c
		valid.Length = max(c.Length, 1)
		err = valid.Validate()
	}
	return c, byRecord, err
}

// eachDump shows each input in turn, and says what was left out of it.
func eachDump(w io.Writer, inputs []Input, o *dump.Options, progress *dump.Progress, unit string, show func(*openInput) error) error {
	for _, input := range inputs {
		in, err := input.open()
		if err != nil {
			return err
		}
		*progress = dump.Progress{}
		err = show(in)
		in.close()
		if err != nil && !errors.Is(err, dump.ErrDone) {
			return err
		}
		if n := o.Choice.Beyond(progress.Read); err == nil && n > 0 {
			return fmt.Errorf("%s has %s, so there is no record %d", in.name, display.Count(progress.Read, unit), n)
		}
		page := display.Page{Color: o.Color}
		switch {
		case progress.More:
			page.Line(display.Faint, fmt.Sprintf("%s: stopped after %s; --limit N shows more, and --limit 0 all", in.name, display.Count(progress.Shown, unit)))
		case progress.Read == 0:
			page.Line(display.Plain, in.name+": there is nothing to show")
		case progress.Shown == 0 && o.Faulty:
			page.Line(display.Plain, in.name+": no record that was looked at has a fault")
		case progress.Shown == 0:
			page.Line(display.Plain, in.name+": no record matches")
		}
		if _, err := w.Write(page.Bytes()); err != nil {
			return err
		}
	}
	return nil
}
