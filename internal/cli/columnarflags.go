package cli

import (
	"os"

	"github.com/spf13/pflag"

	"github.com/mfrec/mfrec/record"
	"github.com/mfrec/mfrec/record/columnar"
)

// columnarFlags tune Parquet and Arrow output.
type columnarFlags struct {
	compression string
	rows        int
	exactFloats bool
}

func (f *columnarFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.compression, "compression", "",
		"the `CODEC` inside Parquet (snappy by default, zstd, gzip, lz4, none) or Arrow (none, lz4, zstd)")
	flags.IntVar(&f.rows, "row-group-size", 0,
		"put `N` rows in each Parquet row group or Arrow batch (default: by size)")
	flags.BoolVar(&f.exactFloats, "exact-floats", false, "write floats to Parquet or Arrow as text, with every digit")
}

// apply returns the format as the flags and the output's name make it.
func (f columnarFlags) apply(format record.Format, output string) (record.Format, error) {
	switch format.(type) {
	case columnar.Parquet:
		return columnar.Parquet{Compression: f.compression, RowGroupSize: f.rows, ExactFloats: f.exactFloats}, nil
	case columnar.Arrow:
		return columnar.Arrow{
			File:        isArrowFile(output),
			Compression: f.compression,
			BatchSize:   f.rows,
			ExactFloats: f.exactFloats,
		}, nil
	}
	if f.compression != "" || f.rows != 0 {
		return nil, usagef("--compression and --row-group-size are for Parquet and Arrow; " +
			"to compress text, end its name with .gz or .zst")
	}
	return format, nil
}

// isArrowFile reports whether readers will expect the file format at path, and not a stream.
func isArrowFile(path string) bool {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return false
	}
	return extension(path) == ".arrow" || extension(path) == ".feather"
}
