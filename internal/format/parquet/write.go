package parquet

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/mfrec/mfrec/internal/format/colbuf"
	"github.com/mfrec/mfrec/internal/format/stream"
)

const (
	// groupBytes ends a row group unless a number of rows is asked for. Up to two are held.
	groupBytes = 32 << 20
	// maxEncoders is more than it takes to keep up with the one goroutine that fills row groups.
	maxEncoders = 8
	// manyColumns have so many small buffers that a second row group would take too much memory.
	manyColumns = 2000
	// outputBufferBytes gathers the many small column chunks of a wide file into fewer writes.
	outputBufferBytes = 64 << 10
)

// Options are the choices for writing.
type Options struct {
	Compression string // snappy or "", zstd, gzip, lz4 or none
	GroupRows   int    // the rows in a row group, or 0 to bound its size instead
}

// A writer is a colbuf.Writer that writes each table as a row group.
//
// It encodes one row group in the background while the next is filled. Only its caller's
// goroutine writes to the output, so a run that fails need not close it.
type writer struct {
	out         *bufio.Writer
	schema      *colbuf.Schema
	compression int
	encoders    []encoder     // one for each background goroutine
	chunks      []columnChunk // one for each leaf
	oneAtATime  bool          // to save memory, a row group is written before the next is begun

	pending *colbuf.Table // the row group that is being encoded, or nil
	encoded sync.WaitGroup

	// What has been written so far.
	offset, rows int64
	groups       int
	descriptions spool // of the row groups, for the footer
}

// NewSink returns a sink that writes a Parquet file.
func NewSink(out io.Writer, s *colbuf.Schema, options Options, o stream.Options) (stream.Sink, error) {
	compression, err := parseCompression(options.Compression)
	if err != nil {
		return nil, err
	}
	workers := cmp.Or(o.Workers, runtime.GOMAXPROCS(0))
	w := &writer{
		out:         bufio.NewWriterSize(out, outputBufferBytes),
		schema:      s,
		compression: compression,
		encoders:    make([]encoder, min(workers, maxEncoders, len(s.Leaves))),
		oneAtATime:  workers == 1 || o.Tables > 1 || len(s.Leaves) >= manyColumns,
		offset:      int64(len(magic)),
	}
	for i := range w.encoders {
		w.encoders[i].compression = compression
	}
	for _, f := range s.Leaves {
		w.chunks = append(w.chunks, columnChunk{field: f})
	}
	limits := colbuf.Limits{Rows: options.GroupRows, Bytes: colbuf.MaxBytes}
	if options.GroupRows == 0 {
		limits.Bytes = colbuf.Share(groupBytes, o.Tables)
	}
	_, err = w.out.WriteString(magic)
	return colbuf.NewSink(s, limits, w), err
}

// Write implements colbuf.Writer. It writes the previous row group, and starts to encode this one.
func (w *writer) Write(t *colbuf.Table) (*colbuf.Table, error) {
	previous := w.pending
	if err := w.finishGroup(); err != nil {
		return nil, err
	}
	w.startGroup(t)
	if w.oneAtATime {
		return t, w.finishGroup()
	}
	return previous, nil
}

// startGroup starts the encoders. Each takes the next leaf that no other has, until none is left.
func (w *writer) startGroup(t *colbuf.Table) {
	w.pending = t
	var taken atomic.Int64
	for i := range w.encoders {
		w.encoded.Go(func() {
			for {
				leaf := int(taken.Add(1)) - 1
				if leaf >= len(w.chunks) {
					return
				}
				w.encoders[i].encode(&w.chunks[leaf], t)
			}
		})
	}
}

// finishGroup waits for the row group that is being encoded, if there is one, and writes it.
func (w *writer) finishGroup() error {
	if w.pending == nil {
		return nil
	}
	w.encoded.Wait()
	rows := w.pending.Rows
	w.pending = nil
	w.rows += int64(rows)
	w.groups++

	description := thriftWriter{out: w.descriptions.recent}
	description.rowGroup(w.chunks, rows, w.offset, w.compression)
	w.descriptions.recent = description.out

	for i := range w.chunks {
		n, err := w.out.Write(w.chunks[i].pages)
		if err != nil {
			return err
		}
		w.offset += int64(n)
	}
	return w.descriptions.spill()
}

// Close implements colbuf.Writer. It writes the last row group and the footer.
func (w *writer) Close() error {
	defer w.descriptions.release()
	if err := w.finishGroup(); err != nil {
		return err
	}
	// The footer is one struct, with the row groups' descriptions in its middle.
	var start thriftWriter
	start.footerStart(w.schema, w.rows, w.groups)
	end := thriftWriter{lastField: start.lastField}
	end.footerEnd(w.schema)

	size := int64(len(start.out)+len(end.out)) + w.descriptions.size()
	if size > math.MaxInt32 {
		return fmt.Errorf("%d row groups of %d columns are more than a Parquet file can describe; "+
			"raise --row-group-size, or use --select", w.groups, len(w.chunks))
	}
	end.out = binary.LittleEndian.AppendUint32(end.out, uint32(size))
	end.out = append(end.out, magic...)

	_, startErr := w.out.Write(start.out)
	groupsErr := w.descriptions.writeTo(w.out)
	_, endErr := w.out.Write(end.out)
	return cmp.Or(startErr, groupsErr, endErr, w.out.Flush())
}
