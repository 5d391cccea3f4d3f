package parquet

import (
	"bytes"
	"encoding/binary"
	"math"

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
	least, greatest = data, data
	for ; len(data) >= width; data = data[width:] {
		n := int64(int32(binary.LittleEndian.Uint32(data)))
		if width == 8 {
			n = int64(binary.LittleEndian.Uint64(data))
		}
		if n < low {
			low = n
			least = data
		}
		if n > high {
			high = n
			greatest = data
		}
	}
	return least[:width], greatest[:width]
}

func stringBounds(c *colbuf.Column) (least, greatest []byte) {
	data := c.Data
	least = data[:c.Lengths[0]]
	greatest = least
	for _, size := range c.Lengths {
		value := data[:size]
		if bytes.Compare(value, greatest) > 0 {
			greatest = value
		} else if bytes.Compare(value, least) < 0 {
			least = value
		}
		data = data[size:]
	}
	return least, greatest
}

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
