// Package parquet writes records as a Parquet file.
//
// It makes the pages and the footer itself. The writer of arrow-go keeps the description of
// every chunk in memory until the end, which for wide records is far more than a row group.
package parquet

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/klauspost/compress/s2"

	"github.com/mfrec/mfrec/internal/format/colbuf"
	"github.com/mfrec/mfrec/internal/format/stream"
)

const (
	magic = "PAR1"
	// groupBytes ends a row group unless a number of rows is asked for. Up to two are held.
	groupBytes = 32 << 20
	// maxEncoders is more than it takes to keep up with the one goroutine that fills row groups.
	maxEncoders = 8
	// manyColumns have so many small buffers that a second row group would take too much memory.
	manyColumns = 2000
)

var codecs = map[string]compress.Compression{
	"": compress.Codecs.Snappy, "snappy": compress.Codecs.Snappy, "zstd": compress.Codecs.Zstd,
	"gzip": compress.Codecs.Gzip, "lz4": compress.Codecs.Lz4Raw, "none": compress.Codecs.Uncompressed,
}

// A writer encodes one row group in the background while the next is filled. Only its caller's
// goroutine writes, so a run that fails need not close it.
type writer struct {
	out      *bufio.Writer
	schema   *colbuf.Schema
	codec    compress.Compression
	encoders []encoder
	chunks   []chunk
	frugal   bool // a row group is written before the next is begun

	encoding *colbuf.Table // or nil
	encoded  sync.WaitGroup

	offset, rows int64
	groups       int
	footer       footer
}

// New returns a sink whose row groups have groupRows rows, or if that is 0 a bounded size.
func New(w io.Writer, s *colbuf.Schema, compression string, groupRows int, o stream.Options) (stream.Sink, error) {
	codec, ok := codecs[strings.ToLower(compression)]
	if !ok {
		return nil, fmt.Errorf("--compression %s: for Parquet use snappy, zstd, gzip, lz4 or none", compression)
	}
	compressor, err := newCompressor(codec)
	if err != nil {
		return nil, err
	}
	pw := &writer{
		out: bufio.NewWriterSize(w, 64<<10), schema: s, codec: codec, offset: int64(len(magic)),
		encoders: make([]encoder, min(cmp.Or(o.Workers, runtime.GOMAXPROCS(0)), maxEncoders, len(s.Leaves))),
		frugal:   o.Tables > 1 || len(s.Leaves) >= manyColumns,
	}
	for i := range pw.encoders {
		pw.encoders[i].compress = compressor
	}
	for _, f := range s.Leaves {
		pw.chunks = append(pw.chunks, chunk{field: f})
	}
	limits := colbuf.Limits{Rows: groupRows, Bytes: colbuf.Share(groupBytes, o.Tables)}
	if groupRows > 0 {
		limits.Bytes = colbuf.MaxBytes
	}
	_, err = pw.out.WriteString(magic)
	return colbuf.NewSink(s, limits, pw), err
}

func newCompressor(codec compress.Compression) (func(dst, src []byte) []byte, error) {
	switch codec {
	case compress.Codecs.Uncompressed:
		return nil, nil
	case compress.Codecs.Snappy:
		return s2.EncodeSnappy, nil // the library's takes a slower setting
	}
	library, err := compress.GetCodec(codec)
	return func(dst, src []byte) []byte {
		if bound := int(library.CompressBound(int64(len(src)))); len(dst) < bound {
			dst = make([]byte, bound)
		}
		return library.Encode(dst[:0], src)
	}, err
}

func (w *writer) Write(t *colbuf.Table) (*colbuf.Table, error) {
	free := w.encoding
	if err := w.finishGroup(); err != nil {
		return nil, err
	}
	w.encoding = t
	var taken atomic.Int64
	for i := range w.encoders {
		w.encoded.Go(func() {
			for next := taken.Add(1); next <= int64(len(w.chunks)); next = taken.Add(1) {
				w.encoders[i].encode(&w.chunks[next-1], t)
			}
		})
	}
	if w.frugal {
		return t, w.finishGroup()
	}
	return free, nil
}

// finishGroup writes the row group that is being encoded.
func (w *writer) finishGroup() error {
	t := w.encoding
	if t == nil {
		return nil
	}
	w.encoded.Wait()
	description := thrift{out: w.footer.recent}
	description.rowGroup(w.chunks, t.Rows, w.offset, int(w.codec))
	w.footer.recent = description.out
	w.encoding, w.rows, w.groups = nil, w.rows+int64(t.Rows), w.groups+1
	for i := range w.chunks {
		n, err := w.out.Write(w.chunks[i].pages)
		if w.offset += int64(n); err != nil {
			return err
		}
	}
	return w.footer.spill()
}

func (w *writer) Close() error {
	defer w.footer.release()
	if err := w.finishGroup(); err != nil {
		return err
	}
	var start thrift
	start.fileStart(w.schema, w.rows, w.groups)
	end := thrift{last: start.last}
	end.fileEnd(w.schema)
	size := int64(len(start.out)+len(end.out)) + w.footer.size()
	if size >= 1<<31 {
		return fmt.Errorf("%d row groups of %d columns are more than a Parquet file can describe; "+
			"raise --row-group-size, or use --select", w.groups, len(w.chunks))
	}
	_, startErr := w.out.Write(start.out)
	groupsErr := w.footer.writeTo(w.out)
	_, endErr := w.out.Write(append(binary.LittleEndian.AppendUint32(end.out, uint32(size)), magic...))
	return cmp.Or(startErr, groupsErr, endErr, w.out.Flush())
}
