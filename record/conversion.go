package record

import (
	"cmp"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/keyword"
	"github.com/mfrec/mfrec/internal/plan"
)

// maxWorkers keeps a typing mistake from exhausting memory.
const maxWorkers = 1024

// delimiters are the characters that may separate cells: the usual ones, and two control characters.
const delimiters = ",;\t|:^~!#\x01\x1f"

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
	NoColumnNames    bool // --no-column-names

	InputEncoding string // --input-encoding
	DecimalMark   string // --decimal-mark: point or comma
	KeepSpaces    bool   // --keep-spaces
	IgnoreUnknown bool   // --ignore-unknown

	// Progress, if set, is called now and then with the count of records read so far, and of
	// their bytes. Calls do not overlap.
	Progress func(records, bytes int64)
}

// A Summary says what a run did. Read = Written + Filtered + Rejected.
type Summary struct {
	Read     int64
	Written  int64
	Filtered int64 // left out by Skip, Where or Only
	Rejected int64 // left out for a fault
	// Faulty counts the records with faults: those rejected, and those written with nulls.
	Faulty int64
	// Nulls counts the fields that Encode wrote although the input had no value for them.
	Nulls int64
	// FirstFault is the first fault that was met, or nil.
	FirstFault *Error
	Warnings   []string
}

// settings are a Conversion that has been checked, with its defaults filled in.
type settings struct {
	Conversion
	maxWritten int64 // from Limit
	maxFaulty  int64 // from MaxErrors
	withParent bool  // rows have the column _parent
}

// parse checks a conversion. Its error is an *OptionError.
func (c Conversion) parse() (settings, error) {
	s := settings{Conversion: c, maxWritten: parseLimit(c.Limit), maxFaulty: parseLimit(c.MaxErrors)}
	if s.Format == nil {
		s.Format = JSONLines
	}
	s.Workers = cmp.Or(s.Workers, runtime.GOMAXPROCS(0))

	var err error
	switch {
	case s.Workers < 0 || s.Workers > maxWorkers:
		err = fmt.Errorf("--workers %d: use 1 to %d", s.Workers, maxWorkers)
	case s.Skip < 0:
		err = fmt.Errorf("--skip %d: it cannot be negative", s.Skip)
	case s.Delimiter != 0 && !strings.ContainsRune(delimiters, rune(s.Delimiter)):
		err = fmt.Errorf("--delimiter %q: use one of , ; | : ^ ~ ! # or tab", s.Delimiter)
	default:
		err = keyword.Normalize(&s.DecimalMark, "decimal-mark", keyword.NoDefault, stream.DecimalPoint, stream.DecimalComma)
	}
	if err != nil {
		return settings{}, &OptionError{err}
	}
	return s, nil
}

// parseLimit returns the count that a limit allows: any if it is 0, and none if it is negative.
func parseLimit(limit int64) int64 {
	if limit == 0 {
		return unlimited
	}
	return max(limit, 0)
}

// showParents gives child records their parent's number, unless the format nests them. Nesting
// loses the order among children of several types, so a lossless run then numbers the records.
func (s *settings) showParents(core *plan.Plan) {
	_, nests := s.Format.(jsonFormat)
	if len(core.Segments) > 0 && (!nests || !core.Nests()) {
		s.WithRecordNumber = true
		s.withParent = true
	}
	if s.Lossless && slices.ContainsFunc(core.Segments, func(parent *plan.Segment) bool { return len(parent.Children) > 1 }) {
		s.WithRecordNumber = true
	}
}

// formatOptions returns the choices that a format needs to know.
func (s *settings) formatOptions() stream.Options {
	// streamReader.readRecord gives the keys their values, in the same order.
	var keys []string
	if s.WithRecordNumber {
		keys = append(keys, plan.RecordKey)
	}
	if s.WithOffset {
		keys = append(keys, plan.OffsetKey)
	}
	if s.withParent {
		keys = append(keys, plan.ParentKey)
	}
	return stream.Options{
		Lossless:         s.Lossless,
		NumbersAsStrings: s.NumbersAsStrings,
		Spreadsheet:      s.Spreadsheet,
		Delimiter:        s.Delimiter,
		WithFile:         s.WithFile,
		Keys:             keys,
		Workers:          s.Workers,
		Encoding:         s.InputEncoding,
		DecimalMark:      s.DecimalMark,
		KeepSpaces:       s.KeepSpaces,
		NoColumnNames:    s.NoColumnNames,
		IgnoreUnknown:    s.IgnoreUnknown,
	}
}
