// Package stream is the contract between the conversion engine and each format.
//
// A record is the bytes in a mainframe file, and a row is the same data in a format such as
// JSON, CSV or Parquet. The engine finds the records, runs the workers, and decides what a fault
// does to the run. A format only turns records into rows, with a [Sink], and rows into values,
// with a [Source]. It learns the names and types of the fields from a [plan.Plan], and needs to
// know nothing of COBOL.
//
// # Decoding: from records to rows
//
// The engine makes these calls, with several batches under way at once:
//
//	sink, err := format.NewSink(w, p, options)
//	rows := sink.NewRows()    // once for each batch under way; batches are reused
//	for each batch of records:
//	    rows.Reset()          // in parallel with other batches
//	    rows.Append(row)      // in parallel too, once for each record
//	    sink.Write(rows)      // one batch at a time, in the order of the file
//	warnings, err := sink.Close()
//
// # Encoding: from rows to records
//
//	source, err := format.NewSource(r, p, options)
//	chunk := source.NewChunk()    // once for each chunk under way; chunks are reused
//	until the input ends:
//	    source.Read(chunk)        // one chunk at a time
//	    chunk.Next(values)        // in parallel with other chunks, once for each row
//	warnings := source.Close()
//
// In both directions, the steps that run one at a time limit the speed of the whole run. So do as
// little as possible in [Sink.Write] and [Source.Read], and the rest in [Rows.Append] and
// [Chunk.Next]. Those two run once for each record, and should not allocate.
//
// # Adding a format
//
// Implement [Sink] and [Rows] (sink.go) to write it, and [Source] and [Chunk] (source.go) to read
// it. A [Format] ties the two together, and [Options] (options.go) carries the user's flags.
// [FastRows] and [FastChunk] are optional, and add nothing but speed. Package csv is a complete
// example, package textin does much of the work of reading text, and package readtest tests a
// Source. A format that supports --lossless also needs raw.go.
package stream

import (
	"io"

	"github.com/mfrec/mfrec/internal/plan"
)

// A Format is a way to store rows. It holds no state, so one value serves any number of runs.
type Format interface {
	// NewSink returns a sink that writes rows to w, or an error if the format cannot go with
	// the plan or the options.
	NewSink(w io.Writer, p *plan.Plan, o Options) (Sink, error)

	// NewSource returns a source of the rows of one input. If the input is a regular file, r
	// is also an io.ReaderAt and an io.Seeker.
	NewSource(r io.Reader, p *plan.Plan, o Options) (Source, error)

	// Flat reports whether the format is like CSV: it has no groups or arrays, and it shows
	// null and "" alike. Under --lossless, the engine uses this to tell which records could
	// not be rebuilt from their rows, and so need [Row.Raw].
	Flat() bool
}
