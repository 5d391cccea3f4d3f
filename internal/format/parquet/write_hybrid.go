package parquet

import (
	"encoding/binary"
	"math/bits"
)

// This file writes the hybrid of repeated runs and packed groups that hybridDecoder describes.

// shortestRun is how often a number must repeat to be worth ending the packed groups for it.
const shortestRun = 3 * groupSize

// appendRepeated appends a run of one number.
func appendRepeated(dst []byte, value uint32, count, width int) []byte {
	dst = binary.AppendUvarint(dst, uint64(count)<<1)
	end := len(dst) + (width+7)/8 // the number takes only as many bytes as its width needs
	return binary.LittleEndian.AppendUint32(dst, value)[:end]
}

// appendPacked appends a run of packed groups. It pads the last group with zeros, which a reader
// would take for values anywhere but at the end of a page.
func appendPacked[T uint16 | uint32](dst []byte, values []T, width int) []byte {
	if len(values) == 0 {
		return dst
	}
	groups := (len(values) + groupSize - 1) / groupSize
	dst = binary.AppendUvarint(dst, uint64(groups)<<1|1)
	end := len(dst) + groups*width

	// Bits gather at the low end of word, and leave it 32 at a time.
	var word uint64
	var used uint
	for _, value := range values {
		word |= uint64(value) << (used & 63) // the mask saves the compiler a check
		used += uint(width)
		if used >= 32 {
			dst = binary.LittleEndian.AppendUint32(dst, uint32(word))
			word >>= 32
			used -= 32
		}
	}
	for ; len(dst) < end; word >>= 8 {
		dst = append(dst, byte(word))
	}
	return dst
}

// appendIndexes appends the values of a page that uses a dictionary of the given size.
//
// It looks for a repeated run only where a packed group would start, so that the groups before a
// run are always full.
func appendIndexes(dst []byte, indexes []uint16, dictionarySize int) []byte {
	width := max(bits.Len(uint(dictionarySize-1)), 1)
	dst = append(dst, byte(width))
	written := 0
	for i := 0; i+shortestRun <= len(indexes); {
		value := indexes[i]
		end := i + 1
		if value == indexes[i+shortestRun-1] { // else no run that starts here is long enough
			for end < len(indexes) && indexes[end] == value {
				end++
			}
		}
		if end-i < shortestRun {
			i += groupSize
			continue
		}
		dst = appendPacked(dst, indexes[written:i], width)
		dst = appendRepeated(dst, uint32(value), end-i, width)
		written = end
		i = end
	}
	return appendPacked(dst, indexes[written:], width)
}

// appendLevels appends one of the two levels of a page's entries, after their size in bytes.
//
// Short stretches of a level wait in unpacked. A long one first fills up their last group, and the
// rest of it becomes a repeated run.
func (e *encoder) appendLevels(dst []byte, runs []run, largest uint8, level func(run) uint8) []byte {
	width := bits.Len8(largest)
	sizeAt := len(dst)
	dst = append(dst, make([]byte, lengthBytes)...)
	unpacked := e.unpacked[:0]
	for len(runs) > 0 {
		// Neighbouring runs may differ only in the other level.
		value := level(runs[0])
		count := 0
		for ; len(runs) > 0 && level(runs[0]) == value; runs = runs[1:] {
			count += int(runs[0].count)
		}

		toPack := count
		if count >= shortestRun {
			toPack = (groupSize - len(unpacked)%groupSize) % groupSize
		}
		for range toPack {
			unpacked = append(unpacked, uint32(value))
		}
		if toPack < count {
			dst = appendPacked(dst, unpacked, width)
			dst = appendRepeated(dst, uint32(value), count-toPack, width)
			unpacked = unpacked[:0]
		}
	}
	dst = appendPacked(dst, unpacked, width)
	e.unpacked = unpacked
	binary.LittleEndian.PutUint32(dst[sizeAt:], uint32(len(dst)-sizeAt-lengthBytes))
	return dst
}
