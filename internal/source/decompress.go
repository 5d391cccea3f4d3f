package source

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/zstd"
)

// The names that Decompress returns.
const (
	Gzip  = "gzip"
	Zstd  = "zstd"
	Bzip2 = "bzip2"
)

// compressedBufferSize is how much compressed input is read at a time, to save system calls.
const compressedBufferSize = 64 << 10

// maxZstdWindow bounds memory as the zstd command does by default.
const maxZstdWindow = 128 << 20

var extensions = map[string]string{".gz": Gzip, ".gzip": Gzip, ".zst": Zstd, ".zstd": Zstd, ".bz2": Bzip2}

func compressionByName(name string) string {
	return extensions[strings.ToLower(filepath.Ext(name))]
}

// StripCompression returns name without an ending such as .gz, .zst or .bz2.
func StripCompression(name string) string {
	if compressionByName(name) == "" {
		return name
	}
	return strings.TrimSuffix(name, filepath.Ext(name))
}

const zstdMagic = "\x28\xb5\x2f\xfd"

// compressions lists the ways in which compressed data can start.
var compressions = []struct {
	name      string
	signature Signature
}{
	{Gzip, Signature{Magic: "\x1f\x8b\x08", Size: 10, Valid: isGzipHeader}},
	{Zstd, Signature{Magic: zstdMagic, Size: 5, Valid: isZstdHeader}},
	{Bzip2, Signature{Magic: "BZh", Size: 10, Valid: isBzip2Header}},
}

// isGzipHeader checks the bytes for which RFC 1952 allows only some values.
func isGzipHeader(header []byte) bool {
	const (
		reservedFlags = 0xE0
		levelFlags    = 0x02 | 0x04 // best and fastest compression
		lastSystem    = 19          // the highest code for an operating system that is in use
		unknownSystem = 255
	)
	flags := header[3]
	level := header[8]
	system := header[9]
	knownSystem := system <= lastSystem || system == unknownSystem
	return flags&reservedFlags == 0 && level&^levelFlags == 0 && knownSystem
}

func isZstdHeader(header []byte) bool {
	const reservedBit = 0x08 // in the frame header's descriptor
	return header[4]&reservedBit == 0
}

// isBzip2Header expects a block size from 1 to 9, and then a block or the end of the data.
func isBzip2Header(header []byte) bool {
	const (
		blockMagic = "\x31\x41\x59\x26\x53\x59"
		endMagic   = "\x17\x72\x45\x38\x50\x90"
	)
	size, next := header[3], string(header[4:])
	return '1' <= size && size <= '9' && (next == blockMagic || next == endMagic)
}

// Decompress returns the content of r, and the name of the compression that it undoes, if any.
// For an uncompressed regular file the result is also an io.ReaderAt and an io.Seeker, at r's
// offset. From a pipe it reads no more than it takes to decide.
func Decompress(r io.Reader) (content io.Reader, compression string, err error) {
	signatures := make([]Signature, len(compressions))
	for i, c := range compressions {
		signatures[i] = c.signature
	}
	match, r, err := identify(r, signatures)
	if err != nil {
		return nil, "", err
	}
	if match != noMatch {
		compression = compressions[match].name
	} else {
		var found bool
		found, r, err = startsWithSkippable(r)
		if err != nil || !found {
			return r, "", err
		}
		compression = Zstd
	}
	content, err = newDecompressor(r, compression)
	return content, compression, err
}

func newDecompressor(r io.Reader, compression string) (io.Reader, error) {
	stored := bufio.NewReaderSize(r, compressedBufferSize)
	d := &decompressor{compression: compression}
	var err error
	switch compression {
	case Gzip:
		d.r, err = newPaddedGzip(stored)
	case Zstd:
		// With a concurrency of 1 the decoder has no goroutines, and so needs no closing.
		d.r, err = zstd.NewReader(stored, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
	case Bzip2:
		d.r = newPaddedBzip2(stored)
	}
	if err != nil {
		return nil, d.explain(err)
	}
	return d, nil
}

// A decompressor names the compression in the errors of the reader that undoes it.
type decompressor struct {
	r           io.Reader
	compression string
}

func (d *decompressor) Read(p []byte) (int, error) {
	n, err := d.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = d.explain(err)
	}
	return n, err
}

func (d *decompressor) explain(err error) error {
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("the %s data is cut short; copy the file again: %w", d.compression, io.ErrUnexpectedEOF)
	case errors.Is(err, zstd.ErrWindowSizeExceeded):
		return fmt.Errorf("the zstd data needs over %d MiB of memory; pipe it through zstd -dc --long=31: %w", maxZstdWindow>>20, err)
	}
	return fmt.Errorf("cannot read the %s data: %w", d.compression, err)
}
