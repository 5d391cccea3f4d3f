package colread

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

// Compression is a format of compressed bytes.
type Compression uint8

// The compression formats.
const (
	Snappy Compression = iota
	Gzip
	Brotli
	Zstd
	LZ4Block  // one bare block
	LZ4Frame  // LZ4's own framing, which Arrow uses
	LZ4Hadoop // blocks in Hadoop's framing, which Spark writes to Parquet
)

// Both formats say how large a buffer will be once it is decompressed. A damaged file may claim
// gigabytes there, so memory is taken in advance only for a claim that is plausible.
const (
	smallClaim = 1 << 20 // costs too little to doubt
	maxRatio   = 256     // more than LZ4 or Snappy can shrink anything by
)

// A Decompressor keeps the working memory of each format between calls. The zero value is ready
// for use by one goroutine.
type Decompressor struct {
	gzip   gzip.Reader
	brotli *brotli.Reader
	zstd   *zstd.Decoder
	lz4    *lz4.Reader
}

// Decompress returns the content of src, in buffer if that has room. It gives up unless the
// content has exactly the claimed size.
func (d *Decompressor) Decompress(buffer, src []byte, format Compression, claim int64) []byte {
	if claim == 0 {
		return buffer[:0]
	}
	if format == Gzip || format == Brotli {
		// These have no useful bound on their ratio, and are read piece by piece in any case.
		return readAll(buffer, d.open(src, format), claim)
	}
	if !canHold(src, format, claim) {
		wrongClaim(src, claim)
	}
	buffer = slices.Grow(buffer[:0], int(claim))[:claim]

	var content []byte
	var err error
	switch format {
	case Snappy:
		content, err = decodeSnappy(buffer, src)
	case Zstd:
		content, err = d.zstdDecoder().DecodeAll(src, buffer[:0])
	case LZ4Block:
		content, err = decodeLZ4Block(buffer, src)
	case LZ4Hadoop:
		content, err = decodeLZ4Hadoop(buffer, src)
	default:
		content = readAll(buffer, d.open(src, format), claim)
	}
	if err != nil {
		Damaged("a buffer cannot be decompressed: %v", err)
	}
	if int64(len(content)) != claim {
		wrongClaim(src, claim)
	}
	return content
}

func wrongClaim(src []byte, claim int64) {
	Damaged("a compressed buffer of %d bytes claims to hold %d", len(src), claim)
}

// canHold reports whether src may really decompress to so many bytes.
func canHold(src []byte, format Compression, claim int64) bool {
	switch {
	case claim < 0 || claim > math.MaxInt:
		return false
	case claim <= smallClaim || claim/maxRatio <= int64(len(src)):
		return true
	case format == Zstd:
		return zstdHolds(src, claim)
	}
	return false
}

// zstdHolds finds out by trying, since Zstandard's ratio has no useful bound. It needs a decoder of
// its own: one that is left in the middle of a stream blocks in DecodeAll.
func zstdHolds(src []byte, size int64) bool {
	r, err := zstd.NewReader(bytes.NewReader(src), zstd.WithDecoderConcurrency(1))
	if err != nil {
		return false
	}
	defer r.Close()
	_, err = io.CopyN(io.Discard, r, size)
	return err == nil
}

// open returns a reader of the content of src, which is Gzip, Brotli or LZ4Frame.
func (d *Decompressor) open(src []byte, format Compression) io.Reader {
	compressed := bytes.NewReader(src)
	switch format {
	case Gzip:
		Check(d.gzip.Reset(compressed))
		return &d.gzip
	case Brotli:
		if d.brotli == nil {
			d.brotli = brotli.NewReader(nil)
		}
		Check(d.brotli.Reset(compressed))
		return d.brotli
	default:
		if d.lz4 == nil {
			d.lz4 = lz4.NewReader(nil)
		}
		d.lz4.Reset(compressed)
		return d.lz4
	}
}

func (d *Decompressor) zstdDecoder() *zstd.Decoder {
	if d.zstd == nil {
		// With a concurrency of 1 the decoder starts no goroutine, and so need not be closed.
		decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
		Check(err)
		d.zstd = decoder
	}
	return d.zstd
}

// readAll reads a stream of the claimed size to its end, where its checksum is verified.
func readAll(buffer []byte, r io.Reader, claim int64) []byte {
	content := ReadExactly(buffer, r, claim)
	var extra [1]byte
	if _, err := io.ReadFull(r, extra[:]); err != io.EOF {
		Check(err)
		Damaged("a compressed buffer holds more than the %d bytes that it claims", claim)
	}
	return content
}

func decodeSnappy(buffer, src []byte) ([]byte, error) {
	// A Snappy block starts with a size of its own, which the library would allocate.
	size, err := s2.DecodedLen(src)
	if err != nil || size != len(buffer) {
		return nil, err
	}
	return s2.Decode(buffer, src)
}

func decodeLZ4Block(buffer, src []byte) ([]byte, error) {
	size, err := lz4.UncompressBlock(src, buffer)
	if err != nil {
		return nil, err
	}
	return buffer[:size], nil
}

// decodeLZ4Hadoop also takes a bare block, which some writers have stored under the same name.
func decodeLZ4Hadoop(buffer, src []byte) ([]byte, error) {
	if fillFromHadoopFrames(buffer, src) {
		return buffer, nil
	}
	return decodeLZ4Block(buffer, src)
}

// fillFromHadoopFrames reports whether src is a series of frames whose content just fills dst.
// A frame is the size of its content, and then as many blocks as that takes, each after its own
// compressed size. The sizes have four bytes, big-endian.
func fillFromHadoopFrames(dst, src []byte) bool {
	const sizeBytes = 4
	frameLeft := 0 // how much of the current frame's content is still to come
	for len(src) >= sizeBytes {
		size := int64(binary.BigEndian.Uint32(src))
		src = src[sizeBytes:]
		if frameLeft == 0 {
			if size > int64(len(dst)) {
				return false
			}
			frameLeft = int(size)
			continue
		}
		if size > int64(len(src)) {
			return false
		}
		n, err := lz4.UncompressBlock(src[:size], dst[:frameLeft])
		if err != nil {
			return false
		}
		src = src[size:]
		dst = dst[n:]
		frameLeft -= n
	}
	return len(src) == 0 && len(dst) == 0
}
