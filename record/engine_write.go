package record

import (
	"fmt"
	"io"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// The rules for writing one record come in two halves. recordFramer.add decides what becomes of
// it, which workers can do in parallel. writeRun.countRows then counts it, in order.

// A writeRun is a run from rows to one file of records.
type writeRun struct {
	run
	selection
	plan *Plan
	core *plan.Plan // plan.core, with all its fields
	out  *frame.Writer

	// A reader knows the header and the trailer only by position, so the run notes where they went.
	headers  placement
	trailers placement
	unplaced placement // raw records of no known type, which may be either
	tooLong  placement // for z/OS

	unlikeHeader, unlikeTrailer bool // one was written that contradicts its VALUE

	families families
}

// A placement says how many records of one type were written, and the number of the latest.
type placement struct {
	count  int64
	latest int64
}

func (p *placement) note(number int64) {
	p.count++
	p.latest = number
}

// isOnlyAt reports whether the record with that number is the one record of the type.
func (p *placement) isOnlyAt(number int64) bool { return p.count == 1 && p.latest == number }

// newWriteRun does what comes before the first record of a file.
func (p *Plan) newWriteRun(w io.Writer, s settings) (*writeRun, error) {
	core, err := p.withAllFields()
	if err != nil {
		return nil, &OptionError{err}
	}
	r := &writeRun{
		run:  run{settings: s, onError: p.keywords.onError},
		plan: p,
		core: core,
		out:  frame.NewWriter(w, p.framing),
	}
	r.unselected = core.ColumnsNotIn(p.core)
	if p.options.SkipBytes > 0 || p.options.SkipTailBytes > 0 {
		r.warn("the bytes that --skip-bytes and --skip-tail-bytes pass over are not written")
	}
	if p.options.dropsRecords() {
		r.warn("the records that --drop-first and --drop-last leave out are not written, so read the output without those flags")
	}
	return r, nil
}

// close does what comes after the last record. stopped is the error that ended the run early, if
// there was one. The result is that, or else any error from ending the file.
func (r *writeRun) close(stopped error) error {
	err := r.out.Close()
	if stopped != nil {
		return stopped
	}
	if err != nil {
		return err
	}
	r.warnOfUnselected()
	r.warnOfLongRecords()
	r.warnOfMisplacedEnds()
	r.warn(r.families.warnings()...)
	return r.plan.judge(r.summary().Warnings)
}

// warnOfMisplacedEnds warns if a reader of the file would not find its header or its trailer.
func (r *writeRun) warnOfMisplacedEnds() {
	if r.total.written == 0 {
		return
	}
	if r.trailers.count == 0 && r.unplaced.latest == r.total.written {
		r.trailers.note(r.total.written)
	}
	const misplaced = "the output does not have just one %s record, as its %s, so it will be misread under %s"
	options := &r.plan.options
	if options.Header != "" && !r.headers.isOnlyAt(1) {
		r.warn(fmt.Sprintf(misplaced, options.Header, "first", "--header"))
	}
	if options.Trailer != "" && !r.trailers.isOnlyAt(r.total.written) {
		r.warn(fmt.Sprintf(misplaced, options.Trailer, "last", "--trailer"))
	}
	if r.unlikeHeader {
		r.warn(r.core.DescribeLackedConstant(true))
	}
	if r.unlikeTrailer {
		r.warn(r.core.DescribeLackedConstant(false))
	}
}

// An encodedRow is the record that was made of one row, and what is wrong with it.
type encodedRow struct {
	data    []byte // has null in place of each faulty value; of no use if a fault is fatal
	header  bool
	trailer bool
	// unplaced is set for raw bytes of no known type, which may be the header or the trailer.
	unplaced bool
	nulls    int
	faults   []fault.Error
}

// A rowOutcome is what became of one row. It is small, since a batch keeps one for each row.
type rowOutcome struct {
	end      int32 // the length of recordFramer.framed after this row
	written  bool
	header   bool // a header was written
	trailer  bool // a trailer was written
	unplaced bool // as in an encodedRow
	unlike   bool // the header or the trailer contradicts its VALUE
	tooLong  bool // the record is over the host's limit
	nulls    int32
	faulty   *reject // nil if the row has no fault
}

// A recordFramer gathers records as they are to be stored. It belongs to one goroutine.
type recordFramer struct {
	framing    frame.Appender
	keepFaulty bool
	hostLimit  int
	filter     *plan.Record // nil if there is no Options.Where
	ends       *plan.Record // reads back a header or a trailer; nil if there can be none
	framed     []byte
}

func (r *writeRun) newFramer() recordFramer {
	f := recordFramer{framing: r.plan.framing.Appender(), keepFaulty: r.onError == onErrorNull}
	f.hostLimit = r.plan.hostLimit()
	if len(r.core.Options.Where) > 0 {
		f.filter = r.core.NewRecord()
	}
	if r.core.Options.Header != "" || r.core.Options.Trailer != "" {
		f.ends = r.core.NewRecord()
	}
	return f
}

// add appends a row's record to f.framed, unless it is too faulty or fails the filter. It says
// which in outcome, which must be zero.
func (f *recordFramer) add(row *encodedRow, outcome *rowOutcome) {
	if f.tolerates(row.faults) && (f.filter == nil || f.passesFilter(row)) {
		framed, err := f.framing.Append(f.framed, row.data)
		if err == nil {
			outcome.tooLong = len(framed)-len(f.framed) > f.hostLimit
			outcome.unplaced = row.unplaced
			f.framed = framed
			outcome.written = true
			outcome.nulls = int32(row.nulls)
			outcome.header = row.header
			outcome.trailer = row.trailer
			outcome.unlike = (row.header || row.trailer) && f.lacksConstant(row)
		} else {
			row.faults = append(row.faults, fault.Error{Err: err, Cause: err.Error()})
		}
	}
	outcome.end = int32(len(f.framed))
	// A faulty row that fails the filter still counts as faulty. The filter saw null in place of
	// the faulty value, so it may have left out a row that the user wants.
	if len(row.faults) > 0 {
		outcome.faulty = newRowReject(row.faults)
	}
}

// tolerates reports whether a record with these faults may be written.
func (f *recordFramer) tolerates(faults []fault.Error) bool {
	for i := range faults {
		if faults[i].Fatal || !f.keepFaulty {
			return false
		}
	}
	return true
}

// passesFilter reads the record back, as a reader of the file would, and applies Options.Where.
func (f *recordFramer) passesFilter(row *encodedRow) bool {
	f.filter.Load(row.data, row.header, row.trailer)
	return f.filter.Matches()
}

// lacksConstant reads a header or a trailer back, and reports whether it contradicts its VALUE.
func (f *recordFramer) lacksConstant(row *encodedRow) bool {
	if f.ends == nil {
		return false
	}
	f.ends.Load(row.data, row.header, row.trailer)
	return f.ends.LacksConstant()
}

// notePlace notes the number, in the output, of a record that the end of the run must know about.
func (r *writeRun) notePlace(row *rowOutcome, number int64) {
	if row.header || row.unplaced && number == 1 {
		r.headers.note(number)
	}
	if row.trailer {
		r.trailers.note(number)
	}
	if row.unlike {
		r.unlikeHeader = r.unlikeHeader || row.header
		r.unlikeTrailer = r.unlikeTrailer || row.trailer
	}
	if row.unplaced {
		r.unplaced.note(number)
	}
	if row.tooLong {
		r.tooLong.note(number)
	}
}

// countRows counts rows, the first of which has the given number in its input. It stops when the
// budget is used up or a fault sets t.err, and returns how many rows it took.
func (r *writeRun) countRows(t *tally, left budget, rows []rowOutcome, firstNumber int64) (taken int) {
	for taken < len(rows) && t.written < left.write && t.err == nil {
		row := &rows[taken]
		if row.written {
			t.written++
			t.nulls += int64(row.nulls)
		}
		if row.header || row.trailer || row.unplaced || row.tooLong {
			r.notePlace(row, r.total.written+t.written)
		}
		switch {
		case row.faulty != nil:
			row.faulty.setNumber(firstNumber + int64(taken))
			r.countFaulty(t, left, row.faulty, row.written)
		case !row.written:
			t.filtered++
		}
		taken++
	}
	t.read += int64(taken)
	return taken
}
