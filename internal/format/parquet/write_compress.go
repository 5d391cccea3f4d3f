package parquet

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

func parseCompression(name string) (int, error) {
	switch strings.ToLower(name) {
	case "", "snappy":
		return compressionSnappy, nil
	case "zstd":
		return compressionZstd, nil
	case "gzip":
		return compressionGzip, nil
	case "lz4":
		return compressionLZ4Raw, nil
	case "none":
		return compressionNone, nil
	}
	return 0, fmt.Errorf("--compression %s: for Parquet use snappy, zstd, gzip, lz4 or none", name)
}

// The libraries' working memory is large, so all writers share it. A run with --tables has many.
var (
	gzipWriters    = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}
	lz4Compressors = sync.Pool{New: func() any { return new(lz4.Compressor) }}
	zstdEncoder    = sync.OnceValue(func() *zstd.Encoder {
		// Packed numbers have few repeats, but still gain from entropy coding.
		encoder, _ := zstd.NewWriter(nil, zstd.WithZeroFrames(true), zstd.WithAllLitEntropyCompression(true))
		return encoder
	})
)

// compress returns a page compressed, in buffer if that has room. None of the libraries can fail
// here: the options are fixed, and the output goes to memory that is large enough.
func compress(buffer, page []byte, compression int) []byte {
	switch compression {
	case compressionSnappy:
		return s2.EncodeSnappy(buffer[:cap(buffer)], page)
	case compressionZstd:
		return zstdEncoder().EncodeAll(page, buffer[:0])
	case compressionGzip:
		out := bytes.NewBuffer(buffer[:0])
		w := gzipWriters.Get().(*gzip.Writer)
		defer gzipWriters.Put(w)
		w.Reset(out)
		_, _ = w.Write(page)
		_ = w.Close()
		return out.Bytes()
	default:
		c := lz4Compressors.Get().(*lz4.Compressor)
		defer lz4Compressors.Put(c)
		bound := lz4.CompressBlockBound(len(page))
		buffer = slices.Grow(buffer[:0], bound)[:bound]
		size, _ := c.CompressBlock(page, buffer)
		return buffer[:size]
	}
}
