package arrowin

import (
	byteorder "encoding/binary"
	"fmt"
	"io"

	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/klauspost/compress/zstd"
)

// The library takes as much memory as a buffer claims to need, before it decompresses any.
const (
	smallClaim = 1 << 20
	lz4Ratio   = 256 // more than LZ4 can shrink anything by
	maxPage    = 1 << 30
)

// checkClaim refuses a compressed Arrow buffer that cannot hold as many bytes as it starts by saying.
func checkClaim(buffer *io.SectionReader, zstandard bool) error {
	prefix, err := readExactly(buffer, 8)
	if err != nil {
		return err
	}
	claim := int64(byteorder.LittleEndian.Uint64(prefix))
	if claim <= smallClaim || claim/lz4Ratio <= buffer.Size() || zstandard && zstdHolds(buffer, claim) {
		return nil
	}
	return fmt.Errorf("a compressed buffer of %d bytes claims to hold %d", buffer.Size(), claim)
}

// zstdHolds finds out by trying, since Zstandard's ratio has no useful bound.
func zstdHolds(compressed io.Reader, size int64) bool {
	r, err := zstd.NewReader(compressed, zstd.WithDecoderConcurrency(1))
	if err != nil {
		return false
	}
	defer r.Close()
	_, err = io.CopyN(io.Discard, r, size)
	return err == nil
}

// A boundedAllocator refuses the room that a damaged Parquet page asks for, by a panic for guard.
type boundedAllocator struct{ memory.GoAllocator }

func (a *boundedAllocator) Allocate(size int) []byte {
	return a.GoAllocator.Allocate(checkedSize(size))
}

func (a *boundedAllocator) Reallocate(size int, old []byte) []byte {
	return a.GoAllocator.Reallocate(checkedSize(size), old)
}

func checkedSize(size int) int {
	if size/2 > maxPage { // a buffer is rounded up to a power of two
		panic(fmt.Sprintf("a buffer claims %d bytes", size))
	}
	return size
}
