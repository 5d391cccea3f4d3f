package parquet

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/mfrec/mfrec/internal/format/colread"
)

// A cursor is the part of a page that has not been read. Its methods give up if it is too short.
type cursor []byte

func pageTooShort() { colread.Damaged("a page ends before its values do") }

func (c *cursor) take(n int) []byte {
	if uint(n) > uint(len(*c)) {
		pageTooShort()
	}
	taken := (*c)[:n]
	*c = (*c)[n:]
	return taken
}

// takeArray takes n values of width bytes each.
func (c *cursor) takeArray(n, width int) []byte {
	if width > 0 && n > len(*c)/width {
		pageTooShort()
	}
	return c.take(n * width)
}

// takeBits takes the bytes that hold n packed numbers of width bits each.
func (c *cursor) takeBits(n, width int) []byte {
	size := (int64(n)*int64(width) + 7) / 8
	if size > int64(len(*c)) {
		pageTooShort()
	}
	return c.take(int(size))
}

// takeSized takes bytes that come after their length.
func (c *cursor) takeSized() []byte {
	return c.take(int(binary.LittleEndian.Uint32(c.take(lengthBytes))))
}

func (c *cursor) byte() byte { return c.take(1)[0] }

// uint reads a little-endian number of up to 8 bytes.
func (c *cursor) uint(size int) uint64 { return littleEndian(c.take(size)) }

func (c *cursor) uvarint() uint64 {
	n, size := binary.Uvarint(*c)
	if size <= 0 {
		pageTooShort()
	}
	*c = (*c)[size:]
	return n
}

func (c *cursor) varint() int64 {
	n, size := binary.Varint(*c)
	if size <= 0 {
		pageTooShort()
	}
	*c = (*c)[size:]
	return n
}

// count reads a varint that counts values, and so fits in 32 bits.
func (c *cursor) count() int {
	n := c.uvarint()
	if n > math.MaxInt32 {
		colread.Damaged("a count in a page is too large")
	}
	return int(n)
}

// littleEndian returns the number in the first 8 bytes, or in all if there are fewer.
func littleEndian(data []byte) uint64 {
	if len(data) >= 8 {
		return binary.LittleEndian.Uint64(data)
	}
	var n uint64
	for i, b := range data {
		n |= uint64(b) << (8 * i)
	}
	return n
}

// unpack fills dst with numbers of width bits each, from the one at index first on. The numbers
// follow each other without gaps, from the lowest bit of each byte up. packed must hold them all.
func unpack[T int16 | int64](dst []T, packed []byte, first, width int) {
	mask := uint64(1)<<width - 1
	position := uint64(first) * uint64(width)
	for i := range dst {
		rest := packed[position/8:]
		skipped := position % 8
		n := littleEndian(rest) >> skipped
		if skipped+uint64(width) > 64 {
			n |= uint64(rest[8]) << (64 - skipped) // the number reaches into a ninth byte
		}
		dst[i] = T(n & mask)
		position += uint64(width)
	}
}

// extend makes a slice longer by n elements, and returns those. They may hold old values.
func extend[T any](s *[]T, n int) []T {
	old := len(*s)
	*s = slices.Grow(*s, n)[:old+n]
	return (*s)[old:]
}

// A hybridDecoder reads small numbers of one width: levels, dictionary indexes or booleans.
//
// They are stored as a series of runs, each after a varint. If that is even, half of it is how
// often one number repeats, and the number follows. If it is odd, half of it is how many groups of
// eight packed numbers follow.
type hybridDecoder[T int16 | int64] struct {
	data  cursor
	width int // in bits; if it is 0, all numbers are 0

	// The current run.
	left     int    // how many of its numbers have not been read
	value    T      // the number that repeats
	packed   []byte // or else the packed numbers
	position int    // how many of those have been read
}

// read fills dst with the next numbers.
func (h *hybridDecoder[T]) read(dst []T) {
	if h.width == 0 {
		clear(dst)
		return
	}
	for len(dst) > 0 {
		for h.left == 0 {
			h.nextRun()
		}
		part := dst[:min(len(dst), h.left)]
		if h.packed != nil {
			unpack(part, h.packed, h.position, h.width)
			h.position += len(part)
		} else {
			for i := range part {
				part[i] = h.value
			}
		}
		h.left -= len(part)
		dst = dst[len(part):]
	}
}

func (h *hybridDecoder[T]) nextRun() {
	header := h.data.uvarint()
	count := int64(min(header>>1, math.MaxInt32)) // no page has more entries than that
	if header&1 == 0 {
		value := h.data.uint((h.width + 7) / 8)
		if value>>h.width != 0 {
			colread.Damaged("a repeated number has more than its %d bits", h.width)
		}
		h.left = int(count)
		h.value = T(value)
		h.packed = nil
		return
	}
	// Some writers leave out the padding of a page's last group.
	size := min(count*int64(h.width), int64(len(h.data)))
	h.left = int(min(size*8/int64(h.width), math.MaxInt32))
	h.packed = h.data.take(int(size))
	h.position = 0
}

// bitPackedToHybrid rewrites n levels of the oldest encoding as one packed run of the hybrid.
// That encoding has no runs, and fills each byte from its highest bit down.
func bitPackedToHybrid(packed []byte, n, width int) []byte {
	levels := make([]uint32, n)
	for bit := range n * width {
		level := &levels[bit/width]
		*level = *level<<1 | uint32(packed[bit/8]>>(7-bit%8)&1)
	}
	return appendPacked(nil, levels, width)
}
