// Package stream holds the interfaces between the conversion engine and each format.
//
// In both directions the engine works on batches: one goroutine at a time reads or writes,
// while several turn records into rows or rows into records.
package stream

import (
	"io"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// A Format is a way to store rows.
type Format interface {
	NewSink(w io.Writer, p *plan.Plan, o Options) (Sink, error)
	// NewSource reads one input, which is also an io.ReaderAt and an io.Seeker if it is a
	// regular file.
	NewSource(r io.Reader, p *plan.Plan, o Options) (Source, error)
	// Flat reports whether the format lacks groups and arrays, and shows null and "" alike.
	Flat() bool
}

// Options are the choices that shape a format's text, in either direction.
type Options struct {
	Lossless bool // rows end with the column _raw
	WithFile bool // rows start with the column _file
	// Keys names the integer columns, such as _record, that come before a record's own.
	Keys             []string
	NumbersAsStrings bool
	// Spreadsheet writes a BOM and an apostrophe before text that starts like a formula,
	// and takes that apostrophe off again when reading.
	Spreadsheet bool
	Delimiter   byte // 0 for the format's own, or to find it in the input
	// Workers bounds the goroutines that a sink starts; 0 is one for each core.
	Workers int
	// Tables is how many sinks share the run's memory, if there are several.
	Tables int

	// For reading only.
	Name        string // of the input
	Encoding    string // the input's character encoding; empty to find it
	DecimalMark string // "point" or "comma"; empty to refuse what is ambiguous
	KeepSpaces  bool   // spaces around an unquoted text cell are part of the value
}

// A Row is one record on its way out.
type Row struct {
	plan.ParentLink
	Record *plan.Record
	File   string
	Number int64   // of the record in its file
	Keys   []int64 // one for each of Options.Keys; negative for null
	Raw    []byte  // the record's bytes if its values do not determine them, else nil
}

// A Sink takes the decoded rows of a whole run.
type Sink interface {
	// NewRows returns an empty batch, which one goroutine fills at a time.
	NewRows() Rows
	// Write takes batches in record order. It must not keep them.
	Write(Rows) error
	// Close ends the output of a run that succeeded, and returns what to warn the user of.
	Close() (warnings []string, err error)
}

// Rows is a batch of rows in a format's own form.
type Rows interface {
	Reset()
	// Append reads or validates every value of the row's record, and then adds the row if
	// Record.Keep says so. It must not keep row or row.Record.
	Append(row *Row)
}

// FastRows can also take a stretch of records at once, for rows with no keys, file or Raw.
type FastRows interface {
	Rows
	// AppendFast adds the records of a batch from one index up to another, but stops at the
	// first that has anything unusual about it. It returns that record's index.
	AppendFast(b *frame.Batch, from, to int) (next int)
}

// A Source cuts one input into chunks of whole rows.
type Source interface {
	// NewChunk returns an empty chunk, which one goroutine uses at a time.
	NewChunk() Chunk
	// Read refills a chunk with the next rows, or returns io.EOF. Any other error ends the run.
	Read(Chunk) error
	// Close releases the source once every chunk is done, and returns what to warn the user of.
	Close() (warnings []string)
}

// A Chunk holds rows that are yet to be parsed.
type Chunk interface {
	// Next parses a row into v, which the caller has reset, or returns io.EOF. After a *fault.Error
	// it can go on to the next row; any other error ends the run.
	Next(v *plan.Values) error
	// Last returns the line on which the row just parsed starts, and its text. A format that
	// has no lines returns 0 and nil.
	Last() (line int64, text []byte)
}

// A FastChunk can also write the plainest rows straight into records.
type FastChunk interface {
	Chunk
	// NextFast returns the record for the next row, or leaves that row to Next.
	NextFast(d *plan.FastEncoder) (record []byte, ok bool)
}

// AppendRaw appends a record's bytes as the text of its _raw key: hex, or "-" if there are none.
func AppendRaw(dst, raw []byte) []byte {
	if len(raw) == 0 {
		return append(dst, '-')
	}
	const digits = "0123456789ABCDEF"
	for _, b := range raw {
		dst = append(dst, digits[b>>4], digits[b&15])
	}
	return dst
}
