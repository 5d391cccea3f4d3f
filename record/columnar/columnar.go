// Package columnar adds Parquet and Arrow to the formats of package record. It stands apart so
// that programs that need neither do not link them.
//
// Both keep the shape of the JSON output: a group is a struct, a table is a list, and a view
// that a record lacks is null. A number is an integer or a decimal that holds all that its
// bytes can, or else its exact text. Every type is one that Spark has.
//
// For encoding, the columns may be nested like that or flat as in CSV, in any order, and of
// any type that converts exactly to their field. The options below are for writing only.
//
// Give either type as the Format of a record.Conversion. Their methods are for package record
// alone, and may change in any release.
package columnar

import (
	"fmt"
	"io"

	"github.com/mfrec/mfrec/internal/format/arrow"
	"github.com/mfrec/mfrec/internal/format/colbuf"
	"github.com/mfrec/mfrec/internal/format/parquet"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// Parquet is the record.Format of Apache Parquet files. The zero value is ready to use.
// An input that cannot seek is first copied to a temporary file.
type Parquet struct {
	// Compression is snappy (the default), zstd, gzip, lz4 or none.
	Compression string
	// RowGroupSize is the number of rows in a row group. If it is 0, a row group ends at 32 MiB
	// of values, or less if it is one of many tables. Up to two row groups are in memory at once.
	RowGroupSize int
	// ExactFloats writes floating-point fields as text. Otherwise they are doubles, and the
	// summary warns of 8-byte hexadecimal floats that lose their last digits that way.
	ExactFloats bool
}

// Arrow is the record.Format of Apache Arrow IPC. The zero value writes a stream. Streams and
// files are both read.
type Arrow struct {
	// File writes the file format, also known as Feather, which ends with an index.
	File bool
	// Compression is none (the default), lz4 or zstd.
	Compression string
	// BatchSize is the number of rows in a record batch. If it is 0, a batch ends at 4 MiB of values.
	BatchSize int
	// ExactFloats is as for Parquet.
	ExactFloats bool
}

// NewSink is for package record.
func (f Parquet) NewSink(w io.Writer, p *plan.Plan, o stream.Options) (stream.Sink, error) {
	if err := checkRowCount(f.RowGroupSize); err != nil {
		return nil, err
	}
	options := parquet.Options{Compression: f.Compression, GroupRows: f.RowGroupSize}
	return parquet.NewSink(w, colbuf.NewSchema(p, o, f.ExactFloats), options, o)
}

// NewSource is for package record.
func (Parquet) NewSource(r io.Reader, p *plan.Plan, o stream.Options) (stream.Source, error) {
	return parquet.NewSource(r, p, o)
}

// Flat is for package record.
func (Parquet) Flat() bool { return false }

// NewSink is for package record.
func (f Arrow) NewSink(w io.Writer, p *plan.Plan, o stream.Options) (stream.Sink, error) {
	if err := checkRowCount(f.BatchSize); err != nil {
		return nil, err
	}
	options := arrow.Options{File: f.File, Compression: f.Compression, BatchRows: f.BatchSize}
	return arrow.NewSink(w, colbuf.NewSchema(p, o, f.ExactFloats), options, o)
}

// NewSource is for package record.
func (Arrow) NewSource(r io.Reader, p *plan.Plan, o stream.Options) (stream.Source, error) {
	return arrow.NewSource(r, p, o)
}

// Flat is for package record.
func (Arrow) Flat() bool { return false }

func checkRowCount(rows int) error {
	if rows < 0 {
		return fmt.Errorf("--row-group-size %d: it cannot be negative", rows)
	}
	return nil
}
