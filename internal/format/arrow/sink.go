// Package arrow writes records as an Arrow IPC stream or file.
package arrow

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/mfrec/mfrec/internal/format/colbuf"
	"github.com/mfrec/mfrec/internal/format/stream"
)

const (
	// batchBytes ends a record batch unless a number of rows is asked for.
	batchBytes = 4 << 20
	// paddedBytes bounds a batch once its nulls have been given room, as Arrow has it.
	paddedBytes = 32 << 20
)

type writer struct {
	out    *bufio.Writer
	schema *arrow.Schema
	arrays []*builder
	ipc    interface {
		Write(arrow.RecordBatch) error
		Close() error
	}
}

// New returns a sink whose record batches have batchRows rows, or if that is 0 a bounded size.
func New(w io.Writer, s *colbuf.Schema, file bool, compression string, batchRows, tables int) (stream.Sink, error) {
	root := newBuilder(s.Root)
	aw := &writer{
		out: bufio.NewWriterSize(w, 64<<10), arrays: root.children,
		schema: arrow.NewSchema(root.typ.(*arrow.StructType).Fields(), nil),
	}
	options := []ipc.Option{ipc.WithSchema(aw.schema)}
	switch strings.ToLower(compression) {
	case "", "none":
	case "lz4":
		options = append(options, ipc.WithLZ4())
	case "zstd":
		options = append(options, ipc.WithZstd())
	default:
		return nil, fmt.Errorf("--compression %s: for Arrow use none, lz4 or zstd", compression)
	}
	var err error
	if file {
		aw.ipc, err = ipc.NewFileWriter(aw.out, options...)
	} else {
		aw.ipc = ipc.NewWriter(aw.out, options...)
	}
	limits := colbuf.Limits{Rows: batchRows, Bytes: colbuf.MaxBytes}
	if batchRows == 0 {
		limits = colbuf.Limits{Rows: max(colbuf.Share(paddedBytes, tables)/root.nullSize(), 1), Bytes: colbuf.Share(batchBytes, tables)}
	}
	return colbuf.NewSink(s, limits, aw), err
}

func (w *writer) Write(t *colbuf.Table) (*colbuf.Table, error) {
	columns := make([]arrow.Array, len(w.arrays))
	for i, b := range w.arrays {
		columns[i] = array.MakeFromData(b.build(t, t.Rows, nil))
	}
	return t, cmp.Or(w.ipc.Write(array.NewRecordBatch(w.schema, columns, int64(t.Rows))), w.out.Flush())
}

func (w *writer) Close() error { return cmp.Or(w.ipc.Close(), w.out.Flush()) }
