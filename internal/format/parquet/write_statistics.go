package parquet

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/mfrec/mfrec/internal/format/colbuf"
)

// maxBoundBytes is the longest minimum or maximum that is worth its room in the footer.
const maxBoundBytes = 128

// findBounds sets the least and the greatest value, by which a query can skip the row group.
// Floats get none, since readers disagree on where NaN belongs, and nobody searches by _raw.
func (c *columnChunk) findBounds(values *colbuf.Column) {
	f := c.field
	c.hasBounds = false
	if len(values.Data) == 0 || f.Type == colbuf.Double || f.Type == colbuf.Binary {
		return
	}
	var least, greatest []byte
	switch physicalType(f) {
	case physicalInt32, physicalInt64:
		least, greatest = integerBounds(values.Data, f.Width)
	case physicalBytes:
		least, greatest = stringBounds(values)
	default:
		least, greatest = bigEndianBounds(values.Data, f.Width)
	}
	if max(len(least), len(greatest)) <= maxBoundBytes {
		c.hasBounds = true
		c.min = append(c.min[:0], least...)
		c.max = append(c.max[:0], greatest...)
	}
}

// integerBounds is for little-endian integers of 4 or 8 bytes.
func integerBounds(data []byte, width int) (least, greatest []byte) {
	low, high := int64(math.MaxInt64), int64(math.MinInt64)
	if width == 4 {
		for ; len(data) >= 4; data = data[4:] {
			n := int64(int32(binary.LittleEndian.Uint32(data)))
			low, high = min(low, n), max(high, n)
		}
	} else {
		for ; len(data) >= 8; data = data[8:] {
			n := int64(binary.LittleEndian.Uint64(data))
			low, high = min(low, n), max(high, n)
		}
	}
	least = binary.LittleEndian.AppendUint64(nil, uint64(low))
	greatest = binary.LittleEndian.AppendUint64(nil, uint64(high))
	return least[:width], greatest[:width]
}

// stringBounds compares in full only the few values whose prefix is not between those of the bounds.
func stringBounds(c *colbuf.Column) (least, greatest []byte) {
	least = c.Data[:c.Lengths[0]]
	greatest = least
	low, high := prefix(least), prefix(greatest)
	start := 0
	for _, size := range c.Lengths {
		value := c.Data[start : start+int(size)]
		start += int(size)
		switch p := prefix(value); {
		case p >= high && bytes.Compare(value, greatest) > 0:
			greatest, high = value, p
		case p <= low && bytes.Compare(value, least) < 0:
			least, low = value, p
		}
	}
	return least, greatest
}

// prefix returns a string's first word as a number. Strings with different prefixes sort as those do.
func prefix(value []byte) uint64 { return bits.ReverseBytes64(firstWord(value)) }

// firstWord returns a string's first 8 bytes as a little-endian number, with zeros for any it lacks.
func firstWord(value []byte) uint64 {
	if cap(value) < 8 {
		return littleEndian(value)
	}
	// Load a whole word, and mask off what belongs to the next values.
	return binary.LittleEndian.Uint64(value[:8]) & wordMasks[min(len(value), 8)]
}

// wordMasks has, for each count of bytes, a mask of so many at the start of a little-endian word.
var wordMasks = [...]uint64{0, 1<<8 - 1, 1<<16 - 1, 1<<24 - 1, 1<<32 - 1, 1<<40 - 1, 1<<48 - 1, 1<<56 - 1, 1<<64 - 1}

// bigEndianBounds is for wide decimals and booleans.
func bigEndianBounds(data []byte, width int) (least, greatest []byte) {
	least = data[:width]
	greatest = least
	for ; len(data) > 0; data = data[width:] {
		value := data[:width]
		if signedLess(greatest, value) {
			greatest = value
		} else if signedLess(value, least) {
			least = value
		}
	}
	return least, greatest
}

// signedLess compares numbers in big-endian two's complement, where the first byte has the sign.
func signedLess(a, b []byte) bool {
	if a[0] != b[0] {
		return int8(a[0]) < int8(b[0])
	}
	return bytes.Compare(a, b) < 0
}
