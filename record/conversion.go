package record

import (
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"strings"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// maxWorkers keeps a slip of the keyboard from exhausting memory.
const maxWorkers = 1024

// A Conversion holds the choices for one run of [Plan.Decode] or [Plan.Encode]. As in
// [Options], each comment names the flag of the mfrec command that means the same.
type Conversion struct {
	Format  Format // --format: JSONLines if nil
	Workers int    // --workers: every core if 0; the result does not depend on it

	Skip  int64 // --skip: records to pass over, before Options.Where sees any
	Limit int64 // --limit: the most records to write; no limit if 0, none if negative

	// MaxErrors (--max-errors) is how many faulty records Options.OnError may tolerate:
	// any number if 0, none if negative.
	MaxErrors int64
	// Rejects (--rejects) gets one JSON line for each faulty record.
	Rejects io.Writer

	Lossless         bool // --lossless
	NumbersAsStrings bool // --numbers string
	WithFile         bool // --with-file
	WithRecordNumber bool // --with-record-number
	WithOffset       bool // --with-offset
	Spreadsheet      bool // --spreadsheet
	Delimiter        byte // --delimiter: the format's own if 0

	InputEncoding string // --input-encoding
	DecimalMark   string // --decimal-mark: point or comma
	KeepSpaces    bool   // --keep-spaces

	// Progress, if set, is called now and then with the count of records read so far, and of
	// their bytes. Calls do not overlap.
	Progress func(records, bytes int64)

	withParent bool
}

// normalize fills in the defaults.
func (c *Conversion) normalize() error {
	if c.Format == nil {
		c.Format = JSONLines
	}
	if c.Workers == 0 {
		c.Workers = runtime.GOMAXPROCS(0)
	}
	for _, most := range []*int64{&c.Limit, &c.MaxErrors} {
		if *most == 0 {
			*most = math.MaxInt64
		}
		*most = max(*most, 0)
	}
	err := keyword("decimal-mark", &c.DecimalMark, "", "point", "comma")
	switch {
	case c.Workers < 0 || c.Workers > maxWorkers:
		err = fmt.Errorf("--workers %d: use 1 to %d", c.Workers, maxWorkers)
	case c.Skip < 0:
		err = fmt.Errorf("--skip %d: it cannot be negative", c.Skip)
	case c.Delimiter != 0 && !strings.ContainsRune(",;\t|:^~!#\x01\x1f", rune(c.Delimiter)):
		err = fmt.Errorf("--delimiter %q: use one of , ; | : ^ ~ ! # or tab", c.Delimiter)
	}
	if err != nil {
		return &OptionError{err}
	}
	return nil
}

// showParents gives child records their parent's number, unless the format nests them.
func (c *Conversion) showParents(core *plan.Plan) {
	if _, nests := c.Format.(jsonFormat); len(core.Segments) > 0 && !nests {
		c.WithRecordNumber, c.withParent = true, true
	}
}

func (c *Conversion) streamOptions() stream.Options {
	var keys []string
	if c.WithRecordNumber {
		keys = append(keys, plan.RecordKey)
	}
	if c.WithOffset {
		keys = append(keys, plan.OffsetKey)
	}
	if c.withParent {
		keys = append(keys, plan.ParentKey)
	}
	return stream.Options{
		Lossless: c.Lossless, NumbersAsStrings: c.NumbersAsStrings, Spreadsheet: c.Spreadsheet, Delimiter: c.Delimiter,
		WithFile: c.WithFile, Keys: keys, Workers: c.Workers,
		Encoding: c.InputEncoding, DecimalMark: c.DecimalMark, KeepSpaces: c.KeepSpaces,
	}
}

// A Summary says what a run did. Read = Written + Filtered + Rejected.
type Summary struct {
	Read     int64
	Written  int64
	Filtered int64 // left out by Skip or Where
	Rejected int64 // left out for a fault
	// Faulty counts the records with faults: those rejected, and those written with nulls.
	Faulty int64
	// Nulls counts the fields that Encode wrote although the input had no value for them.
	Nulls int64
	// FirstFault is the first fault that was met, or nil.
	FirstFault *Error
	Warnings   []string
}

// A run is the state that the batches of one conversion share. Only the step that writes,
// which is serial, changes it.
type run struct {
	Conversion
	onError string
	summary Summary
	bytes   int64
}

// errLimit ends a run that has written all that was asked for.
var errLimit = errors.New("limit reached")

// A tally is what one batch adds to its run.
type tally struct {
	Summary
	rejects []reject
	err     error // ends the run, after the batch's records are written
}

// An allowance is how much a batch may still skip, write and tolerate.
type allowance struct{ skip, write, faults int64 }

func (r *run) allowance() allowance {
	return allowance{
		skip:   max(r.Skip-r.summary.Read, 0),
		write:  r.Limit - r.summary.Written,
		faults: r.MaxErrors - r.summary.Faulty,
	}
}

// wantsDetails reports whether a batch's next fault must be put into words.
func (r *run) wantsDetails(t *tally, left allowance) bool {
	return r.Rejects != nil || t.Faulty == 0 || t.Faulty >= left.faults
}

// fault counts a faulty record, of which details may be nil unless wantsDetails. It reports
// whether the run goes on.
func (r *run) fault(t *tally, left allowance, details *reject, kept bool) bool {
	if t.Faulty++; !kept {
		t.Rejected++
	}
	if details == nil {
		return true
	}
	if t.FirstFault == nil {
		t.FirstFault = details.fault
	}
	if r.Rejects != nil {
		t.rejects = append(t.rejects, *details)
	}
	switch {
	case r.onError == "":
		t.err = details.fault
	case t.Faulty > left.faults:
		t.err = fmt.Errorf("more than %d faulty records, which is all that --max-errors allows; the last:\n%w", r.MaxErrors, details.fault)
	}
	return t.err == nil
}

// add takes in a batch whose records have been written, and returns the error that ends the run.
func (r *run) add(t *tally, bytes int64) error {
	s := &r.summary
	s.Read, s.Written, s.Filtered = s.Read+t.Read, s.Written+t.Written, s.Filtered+t.Filtered
	s.Rejected, s.Faulty, s.Nulls = s.Rejected+t.Rejected, s.Faulty+t.Faulty, s.Nulls+t.Nulls
	s.Warnings = append(s.Warnings, t.Warnings...)
	if s.FirstFault == nil {
		s.FirstFault = t.FirstFault
	}
	if r.bytes += bytes; r.Progress != nil {
		r.Progress(s.Read, r.bytes)
	}
	if err := writeRejects(r.Rejects, t.rejects); err != nil {
		return err
	}
	if t.err == nil && s.Written >= r.Limit {
		return errLimit
	}
	return t.err
}

// eachInput converts the inputs in turn, until the run's limit is reached.
func (r *run) eachInput(inputs []Input, convert func(Input) error) error {
	for _, in := range inputs {
		if r.summary.Written >= r.Limit {
			break
		}
		if err := convert(in); err != nil && !errors.Is(err, errLimit) {
			return err
		}
	}
	return nil
}

// attempts keeps records that a fast path refuses, one after another, from each paying for a try.
type attempts struct{ misses int }

func (a *attempts) due() bool {
	const patience = 16
	a.misses++
	return a.misses <= patience || a.misses%patience == 0
}

func (a *attempts) note(succeeded bool) {
	if succeeded {
		a.misses = 0
	}
}
