package stream

import "github.com/mfrec/mfrec/internal/plan"

// A Source cuts one input into chunks of whole rows. It leaves the parsing to the chunks.
type Source interface {
	// NewChunk returns an empty chunk. Several chunks are parsed at once, while Read fills
	// another, so they must share nothing that changes.
	NewChunk() Chunk

	// Read fills a chunk that came from this source's NewChunk with the next rows, in place
	// of those it had. Calls come one at a time. Read returns io.EOF when no rows are left,
	// and any other error ends the run.
	Read(Chunk) error

	// Close releases the source and returns what to warn the user of. It is called once no
	// chunk is in use, even if the run has failed, and does not close the underlying reader.
	Close() (warnings []string)
}

// A Chunk holds rows that are yet to be parsed. One goroutine uses it at a time.
type Chunk interface {
	// Next parses the next row into v, which the caller has reset. The values may point into
	// the chunk's memory, since they are used before the next call. The error is one of:
	//
	//   - nil: v holds the row.
	//   - io.EOF: the chunk has no more rows.
	//   - a *fault.Error, even a wrapped one: this row is bad, and the next call goes on to
	//     the row after it.
	//   - anything else: the input cannot be read further, and the run ends.
	Next(v *plan.Values) error

	// Last returns the line on which the row just parsed starts, and the row's text, for
	// messages and the rejects file. A format that has no lines returns 0 and nil.
	Last() (line int64, text []byte)
}

// A WarningChunk is a chunk whose rows may give warnings.
type WarningChunk interface {
	Chunk

	// Commit adds the warnings of the rows parsed so far to those that [Source.Close] returns.
	// Calls come one at a time, in the order of the input. None comes for a chunk that a worker
	// parsed ahead of a run that ended early, so warnings do not depend on the number of workers.
	Commit()
}

// A FastChunk is a chunk that also has a fast path, which turns a row straight into a record
// without going through [plan.Values].
type FastChunk interface {
	Chunk

	// NextFast returns the record for the next row, which is valid until the next call. It
	// must be the very record that Next would lead to. NextFast may decline any row, and must
	// decline one that has a fault. It then reports false, and leaves the row for Next.
	NextFast(encoder *plan.FastEncoder) (record []byte, ok bool)
}
