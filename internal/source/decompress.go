// Package source opens compressed input, and creates output that appears whole or not at all.
package source

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// The names that Decompress returns.
const (
	Gzip  = "gzip"
	Zstd  = "zstd"
	Bzip2 = "bzip2"
)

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

// A signature is how a compressed stream starts. Magic numbers alone are too weak for record
// data (1F 8B is two valid packed fields), so the header behind them is checked too.
type signature struct {
	compression string
	magic       string
	size        int
	valid       func(header []byte) bool
}

var signatures = []signature{
	{Gzip, "\x1f\x8b\x08", 10, func(h []byte) bool {
		flags, level, system := h[3], h[8], h[9]
		return flags < 0x20 && level&^6 == 0 && (system <= 19 || system == 255)
	}},
	{Zstd, "\x28\xb5\x2f\xfd", 5, func(h []byte) bool { return h[4]&0x08 == 0 }},
	// pzstd puts a skippable frame before each real one.
	{Zstd, "\x50\x2a\x4d\x18\x04\x00\x00\x00", 16, func(h []byte) bool { return string(h[12:]) == "\x28\xb5\x2f\xfd" }},
	{Bzip2, "BZh", 10, func(h []byte) bool {
		const block, end = "\x31\x41\x59\x26\x53\x59", "\x17\x72\x45\x38\x50\x90"
		return '1' <= h[3] && h[3] <= '9' && (string(h[4:]) == block || string(h[4:]) == end)
	}},
}

type plainFile struct{ randomAccess }

func (plainFile) Close() error { return nil }

// Decompress returns the content of r, and the name of the compression that it undoes, if any.
// For an uncompressed regular file the result is also an io.ReaderAt and an io.Seeker, at r's
// offset. From a pipe it reads no more than it takes to decide. Closing the result leaves r open.
func Decompress(r io.Reader) (rd io.ReadCloser, compression string, err error) {
	rest := Unread(r)
	if rest != nil {
		compression, _, err = identify(io.LimitReader(rest, 16))
	} else {
		var head []byte
		compression, head, err = identify(r)
		r = io.MultiReader(bytes.NewReader(head), r)
	}
	switch {
	case err != nil:
		return nil, "", err
	case compression != "":
		return expand(r, compression)
	case rest != nil:
		return plainFile{r.(randomAccess)}, "", nil
	}
	return io.NopCloser(r), "", nil
}

// identify reads from r for as long as what it has read could start a signature.
func identify(r io.Reader) (compression string, head []byte, err error) {
	head = make([]byte, 0, 4096)
	for {
		undecided := false
		for _, s := range signatures {
			n := min(len(head), len(s.magic))
			switch {
			case string(head[:n]) != s.magic[:n]:
			case len(head) < s.size:
				undecided = true
			case s.valid(head[:s.size]):
				return s.compression, head, nil
			}
		}
		if !undecided {
			return "", head, nil
		}
		n, err := io.ReadAtLeast(r, head[len(head):cap(head)], 1)
		if errors.Is(err, io.EOF) {
			return "", head, nil
		} else if err != nil {
			return "", nil, err
		}
		head = head[:len(head)+n]
	}
}

func expand(r io.Reader, compression string) (io.ReadCloser, string, error) {
	r = bufio.NewReaderSize(r, 64<<10)
	d := &decompressor{compression: compression}
	var err error
	switch compression {
	case Gzip:
		d.r, err = gzip.NewReader(r)
	case Zstd:
		// With a concurrency of 1 the decoder has no goroutines, and so needs no closing.
		d.r, err = zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
	default:
		d.r = bzip2.NewReader(r)
	}
	if err != nil {
		return nil, compression, d.explain(err)
	}
	return io.NopCloser(d), compression, nil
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
