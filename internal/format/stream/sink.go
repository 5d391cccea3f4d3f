package stream

import (
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/hierarchy"
)

// A Sink writes the rows of a whole run, which may have several inputs, to one output.
type Sink interface {
	// NewRows returns an empty batch. Several batches are filled at once, so they must share
	// nothing that changes.
	NewRows() Rows

	// Write outputs a batch that came from this sink's NewRows, and that may be empty. Calls
	// come one at a time, in the order of the records. Write must not keep the batch, which
	// is reused.
	Write(Rows) error

	// Close finishes the output and returns what to warn the user of. It is called only if
	// the run has succeeded, and does not close the underlying writer.
	Close() (warnings []string, err error)
}

// Rows is a batch of rows in the format's own form, such as text or columns. One goroutine uses
// it at a time.
type Rows interface {
	// Reset empties the batch, and keeps its memory for the next rows.
	Reset()

	// Append adds a row, unless its record is too faulty to keep.
	//
	// A record finds its faults only as its values are read. So Append must first read every
	// value (or call [plan.Record.Validate]), and then ask [plan.Record.Keep]. If that reports
	// false, Append takes back whatever it has added of the row. The engine reports the faults.
	//
	// Append must not keep row or row.Record, which are reused.
	Append(row *Row)
}

// FastRows is a batch that also has a fast path, which takes many records in one call. The
// engine uses it only for rows that have nothing but the record's own fields.
type FastRows interface {
	Rows

	// AppendFast adds the records of b from index from up to, but not including, index to. It
	// must write just what Append would. It may stop at any record, and must stop at one that
	// has a fault. It returns the index of the first record that it did not add, and the
	// engine passes that record to Append.
	AppendFast(b *frame.Batch, from, to int) (next int)
}

// CarryingRows is a batch whose fast path can start each row with the fields of --carry.
type CarryingRows interface {
	FastRows

	// Carry takes the carried values of r for the rows that AppendFast adds from now on. The span
	// is r's CarriedSpan. It reports false if such rows must go to Append instead.
	Carry(r *plan.Record, span *plan.Span) bool
}

// A Row is one record on its way to a sink, with the values of the columns that mfrec adds.
type Row struct {
	Record *plan.Record
	// ParentLink gives the record's parent under --parent.
	hierarchy.Link

	File   string  // the name of the input that holds the record
	Number int64   // the record's number in that input, from 1
	Keys   []int64 // a value for each of [Options.Keys]; a negative one stands for null

	// Raw is the record's bytes if [Options.Lossless] is set and encoding the values would not
	// give those bytes back. Otherwise it is nil.
	Raw []byte
}
