package arrow

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/mfrec/mfrec/internal/format/colbuf"
	"github.com/mfrec/mfrec/internal/format/stream"
)

const (
	// batchBytes ends a record batch unless a number of rows is asked for.
	batchBytes = 4 << 20
	// paddedBytes bounds a batch once its nulls have been given room, as Arrow has it.
	paddedBytes = 32 << 20

	// alignment is what the size of a message's metadata and of each buffer is padded to.
	alignment = 8
)

// Options are the choices for writing.
type Options struct {
	File        bool   // write a file rather than a stream
	Compression string // none or "", lz4 or zstd
	BatchRows   int    // the rows in a record batch, or 0 to bound its size instead
}

// A writer is a colbuf.Writer that writes each table as a record batch.
type writer struct {
	out      *bufio.Writer // it keeps the first error, and Flush returns that
	offset   int64         // how much has been written
	isFile   bool
	root     *builder
	metadata *metadataBuilder
	batch    batch
	blocks   []block // where the batches of a file are

	compressor compressor // or nil
	compressed bytes.Buffer
}

// A compressor is the writer of a compression library.
type compressor interface {
	io.WriteCloser
	Reset(io.Writer)
}

// A block says where a message is in a file.
type block struct {
	offset, metadataSize, bodySize int64
}

// NewSink returns a sink that writes an Arrow stream or file.
func NewSink(out io.Writer, s *colbuf.Schema, options Options, o stream.Options) (stream.Sink, error) {
	w := &writer{
		out:      bufio.NewWriterSize(out, bufferBytes),
		isFile:   options.File,
		root:     newBuilder(s.Root),
		metadata: newMetadataBuilder(),
	}
	if err := w.setCompression(options.Compression); err != nil {
		return nil, err
	}
	limits := colbuf.Limits{Rows: options.BatchRows, Bytes: colbuf.MaxBytes}
	if options.BatchRows == 0 {
		limits.Rows = max(colbuf.Share(paddedBytes, o.Tables)/w.root.nullSize(), 1)
		limits.Bytes = colbuf.Share(batchBytes, o.Tables)
	}
	return colbuf.NewSink(s, limits, w), nil
}

func (w *writer) setCompression(name string) (err error) {
	switch strings.ToLower(name) {
	case "", "none":
		return nil
	case "lz4":
		frames := lz4.NewWriter(nil)
		w.compressor = frames
		w.batch.codec = codecLZ4
		err = frames.Apply(lz4.ChecksumOption(false), lz4.BlockSizeOption(lz4.Block64Kb))
	case "zstd":
		w.compressor, err = zstd.NewWriter(nil)
		w.batch.codec = codecZstd
	default:
		return fmt.Errorf("--compression %s: for Arrow use none, lz4 or zstd", name)
	}
	w.batch.compressed = true
	return err
}

// Write implements colbuf.Writer.
func (w *writer) Write(t *colbuf.Table) (*colbuf.Table, error) {
	w.start()
	b := &w.batch
	b.reset(t.Rows)
	for _, column := range w.root.children {
		column.build(b, t, t.Rows, nil)
	}
	if b.compressed {
		if err := w.compressBuffers(); err != nil {
			return nil, err
		}
	}

	start := w.offset
	w.writeMetadata(w.metadata.batchMessage(b))
	bodyStart := w.offset
	for _, buffer := range b.buffers {
		w.writePadded(buffer)
	}
	if w.isFile {
		w.blocks = append(w.blocks, block{offset: start, metadataSize: bodyStart - start, bodySize: w.offset - bodyStart})
	}
	return t, w.out.Flush()
}

// compressBuffers replaces each buffer of the batch by its size and its compressed bytes. An empty
// one stays empty.
func (w *writer) compressBuffers() error {
	buffers := w.batch.buffers
	ends := make([]int, len(buffers))
	w.compressed.Reset()
	for i, buffer := range buffers {
		if len(buffer) > 0 {
			w.compressed.Write(binary.LittleEndian.AppendUint64(w.compressed.AvailableBuffer(), uint64(len(buffer))))
			w.compressor.Reset(&w.compressed)
			_, err := w.compressor.Write(buffer)
			if err := cmp.Or(err, w.compressor.Close()); err != nil {
				return err
			}
		}
		ends[i] = w.compressed.Len()
	}
	// Only now are the compressed bytes sure to stay where they are.
	start := 0
	for i, end := range ends {
		buffers[i] = w.compressed.Bytes()[start:end]
		start = end
	}
	return nil
}

// Close implements colbuf.Writer.
func (w *writer) Close() error {
	w.start()
	w.write([]byte(endMark))
	if w.isFile {
		footer := w.metadata.footer(w.root.Field, w.blocks)
		w.write(footer)
		w.writeSize(len(footer))
		w.write([]byte(fileMagic))
	}
	return w.out.Flush()
}

// start writes what comes before the first batch, unless that has been done. It is put off so that
// a run which fails at once writes nothing.
func (w *writer) start() {
	if w.offset > 0 {
		return
	}
	if w.isFile {
		w.write([]byte(fileStart))
	}
	w.writeMetadata(w.metadata.schemaMessage(w.root.Field))
}

func (w *writer) writeMetadata(metadata []byte) {
	w.write([]byte(continuation))
	w.writeSize(roundUp(len(metadata), alignment))
	w.writePadded(metadata)
}

func (w *writer) writeSize(size int) {
	w.write(binary.LittleEndian.AppendUint32(nil, uint32(size)))
}

var padding [alignment]byte

func (w *writer) writePadded(data []byte) {
	w.write(data)
	w.write(padding[:roundUp(len(data), alignment)-len(data)])
}

func (w *writer) write(data []byte) {
	_, _ = w.out.Write(data) // Flush returns the error
	w.offset += int64(len(data))
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
