package record

import (
	"github.com/mfrec/mfrec/internal/cond"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/carry"
	"github.com/mfrec/mfrec/internal/plan/hierarchy"
	"github.com/mfrec/mfrec/internal/plan/lossless"
	"github.com/mfrec/mfrec/internal/plan/walkcache"
)

// A readBatch is some records of one stream, and the rows that they become.
type readBatch struct {
	frame.Batch
	loadErr error            // why the records' bytes could not be read
	toSkip  int64            // what is left of Conversion.Skip at the first record
	links   []hierarchy.Link // one for each record, or nil if no record has a parent
	carried carry.Log        // empty without Options.Carry

	tally
	row    stream.Row // the record that was read last
	rows   stream.Rows
	survey surveyor

	// stored decides what depends on the record format: which bytes lie past the layout's end,
	// and whether the values would give the same bytes again. It is row.Record, unless the
	// stream states a format that would answer differently from the one the sink was made for.
	stored    *plan.Record
	roundTrip *lossless.Checker // nil unless Conversion.Lossless is set

	fast        stream.FastRows // rows, or nil if there is no fast path
	stated      statedLengths
	backoff     backoff
	filter      *walkcache.Filter // for the fast path; nil if it has no records to leave out
	passUntil   int               // the records before this one are known to pass the filter
	carriedSpan plan.Span         // kept here, so that it is not allocated for each stretch
}

// locatingRows are rows that tell where in the file each field lies. They need the batch of
// records as well as each stream.Row.
type locatingRows interface{ Attach(*frame.Batch) }

func (s *streamReader) newBatch() *readBatch {
	b := &readBatch{
		row:  stream.Row{Record: s.rowPlan.NewRecord(), File: s.in.Name},
		rows: s.sink.NewRows(),
	}
	// Only the file shows whether the slots of Micro Focus state their records' lengths.
	b.row.Record.SetVariable(s.streamPlan.core.Variable() || s.streamPlan.framing.Format == frame.Relative)
	b.survey.Survey = s.core.NewSurvey()
	if rows, ok := b.rows.(locatingRows); ok {
		rows.Attach(&b.Batch)
	}
	b.stored = b.row.Record
	storedCore := s.core
	if s.formatChangesLengths() {
		storedCore = s.streamPlan.core
		b.stored = storedCore.NewRecord()
	}
	if s.Lossless {
		b.roundTrip = lossless.NewChecker(storedCore, s.Format.Flat() || s.core.Options.Flatten)
	}
	if s.allowsFastPath() {
		b.fast, _ = b.rows.(stream.FastRows)
		if s.formatChangesLengths() {
			b.stated.walks = walkcache.New(storedCore)
		}
		if !s.inspecting { // the fast path of an inspection applies the filter itself
			b.filter = walkcache.NewFilter(s.core)
		}
	}
	return b
}

// formatChangesLengths reports whether the record format that the stream states gives records
// other lengths than the run's plan expects, in a way that matters to this run.
func (s *streamReader) formatChangesLengths() bool {
	expected := s.plan.core
	fixedLength := s.streamPlan.core.Options.RecordLength // 0 for variable records
	if fixedLength == expected.Options.RecordLength {
		return false
	}
	// A variable record ends with its own view, but a fixed one has room for the longest.
	endsEarlier := fixedLength == 0 && expected.MinLength() != expected.MaxLength
	return s.Lossless || endsEarlier
}

// allowsFastPath reports whether readRecord would do nothing with a valid record but append it.
// Any rule that must see every record has to turn the fast path off here.
func (s *streamReader) allowsFastPath() bool {
	addsColumns := s.Lossless || s.WithFile || s.WithRecordNumber || s.WithOffset
	return !addsColumns && s.parents == nil
}

// readRecords turns the records of a batch into rows, as far as the budget goes.
func (s *streamReader) readRecords(b *readBatch, left budget) {
	b.rows.Reset()
	b.survey.reset()
	b.passUntil = 0
	b.stated.fitsUntil = 0
	skipped := min(left.skip, int64(b.Len()))
	b.tally = tally{counts: counts{read: skipped, filtered: skipped}}

	for i := int(skipped); i < b.Len() && b.written < left.write && b.err == nil; i++ {
		if b.fast != nil && b.backoff.shouldTry() {
			i = s.readFast(b, i, left)
			if i == b.Len() || b.written == left.write {
				return
			}
		}
		s.readRecord(b, i, left)
	}
}

// readFast takes records through the fast path, starting with record i. It returns the index of
// the first one that it leaves to readRecord, which is always so for a header or a trailer.
func (s *streamReader) readFast(b *readBatch, i int, left budget) int {
	end := i + int(min(int64(b.Len()-i), left.write-b.written))
	if b.Last && s.core.Options.Trailer != "" {
		end = min(end, b.Len()-1)
	}
	isHeader := b.IsFirst(i) && s.core.Options.Header != ""
	end = b.stated.fitting(&b.Batch, i, end)
	if isHeader || i >= end {
		return i
	}
	if s.carries != nil {
		return b.appendCarrying(i, end)
	}
	return b.appendPassing(i, end)
}

// appendPassing is appendFast for the records that pass any filter.
func (b *readBatch) appendPassing(i, end int) int {
	if b.filter != nil {
		return b.appendFiltered(i, end)
	}
	return b.appendFast(i, end)
}

// appendFast gives the fast path the records from i up to end, and returns the first that it left.
func (b *readBatch) appendFast(i, end int) int {
	next := b.fast.AppendFast(&b.Batch, i, end)
	if next > i {
		b.backoff.succeeded()
		b.surveyFast(i, next, true)
	}
	b.read += int64(next - i)
	b.written += int64(next - i)
	return next
}

// appendFiltered is appendFast under Options.Where. It gives the fast path each run of records that
// pass, and stops at one whose verdict hangs on a fault.
func (b *readBatch) appendFiltered(i, end int) int {
	for i < end {
		verdict := cond.True
		for b.passUntil = max(b.passUntil, i); b.passUntil < end; b.passUntil++ {
			verdict = b.filter.Verdict(b.Record(b.passUntil))
			if verdict != cond.True {
				break
			}
		}
		if runEnd := min(b.passUntil, end); i < runEnd {
			i = b.appendFast(i, runEnd)
		}
		if i < b.passUntil || verdict != cond.False {
			return i
		}
		b.backoff.succeeded()
		b.surveyFast(i, i+1, false)
		b.read++
		b.filtered++
		i++
	}
	return i
}

// readRecord holds the rules for reading one record. It loads record i of the batch, filters it,
// appends it to the batch's rows, and counts it. It reports whether the record is in the output.
// If the run cannot go on after this record, it sets b.err.
func (s *streamReader) readRecord(b *readBatch, i int, left budget) (kept bool) {
	row := &b.row
	record := row.Record
	b.read++

	// The record's place in the file makes it the header or the trailer; otherwise its bytes
	// choose its views.
	row.Number = b.First + int64(i)
	first := b.IsFirst(i)
	last := isLastRecord(s.in, &b.Batch, i)
	record.Load(b.Record(i), first, last)
	if b.links != nil {
		row.Link = b.links[i]
		if row.IsOrphan() {
			record.NoteOrphan(row.Segment)
		}
	}

	if !record.Matches() && !record.Misplaced() {
		b.surveyRecord(false)
		b.filtered++
		return false
	}

	if s.carries != nil {
		values, _ := b.carried.At(i, b.Len())
		record.Carry(values)
	}
	row.Keys = row.Keys[:0]
	if s.WithRecordNumber {
		row.Keys = append(row.Keys, row.Number)
	}
	if s.WithOffset {
		row.Keys = append(row.Keys, b.Offset(i))
	}
	if s.withParent {
		row.Keys = append(row.Keys, row.Parent)
	}
	if b.stored != record {
		b.stored.Load(b.Record(i), first, last)
	}
	row.Raw = nil
	if b.roundTrip != nil && !b.roundTrip.RoundTrips(b.stored) {
		row.Raw = record.InFile()
	}

	// Appending reads every value, so the record's faults are known only afterwards.
	if !record.IsOfOtherType() {
		b.rows.Append(row)
	}
	kept = record.Keep()
	b.surveyRecord(kept)
	if kept {
		b.written++
	}
	if len(record.Faults()) > 0 {
		s.countFaulty(&b.tally, left, s.describeFaulty(b, i, left), kept)
		if b.err != nil {
			return kept
		}
	}

	if extra := b.stored.ExtraBytes(); extra > 0 && row.Raw == nil {
		stored := b.stored.Stored()
		size := s.core.Options.Field.Charset.SizeInFile(stored[len(stored)-extra:])
		b.notices.note(extraBytesNotice, row.File, row.Number, int64(size))
	}
	return kept
}

// describeFaulty puts the faults of record i into words, or returns nil if nobody would read them.
func (s *streamReader) describeFaulty(b *readBatch, i int, left budget) *reject {
	if !s.needsDetails(&b.tally, left) {
		return nil
	}
	return newReject(b.describeFaults(i, maxListedFaults)...).withBytes(b.Offset(i), b.row.Record.InFile())
}

// describeFaults returns the first faults of record i, which is the one that was read last.
func (b *readBatch) describeFaults(i, limit int) []*Error {
	record := b.row.Record
	faults := record.Faults()
	errs := make([]*Error, min(len(faults), limit))
	for j := range errs {
		errs[j] = errorInBatch(b.row.File, &b.Batch, i, record.Describe(faults[j]))
	}
	return errs
}
