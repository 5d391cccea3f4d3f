package parquet

import (
	"encoding/binary"
	"math/bits"
)

// Levels and dictionary indexes are small numbers, stored as a mix of runs and of groups of
// eight packed into as few bits as they need.
const (
	groupSize   = 8
	shortestRun = 3 * groupSize
)

func appendRun(dst []byte, value uint32, count, width int) []byte {
	dst = binary.AppendUvarint(dst, uint64(count)<<1)
	return binary.LittleEndian.AppendUint32(dst, value)[:len(dst)+(width+7)/8]
}

// appendPacked pads the last group with zeros, which only the end of a page may have.
func appendPacked(dst []byte, values []uint32, width int) []byte {
	if len(values) == 0 {
		return dst
	}
	groups := (len(values) + groupSize - 1) / groupSize
	dst = binary.AppendUvarint(dst, uint64(groups)<<1|1)
	end := len(dst) + groups*width
	var word uint64
	var used uint
	for _, value := range values {
		word |= uint64(value) << (used & 63)
		if used += uint(width); used >= 32 {
			dst = binary.LittleEndian.AppendUint32(dst, uint32(word))
			word, used = word>>32, used-32
		}
	}
	for ; len(dst) < end; word >>= 8 {
		dst = append(dst, byte(word))
	}
	return dst
}

// appendIndexes writes the values of a page that uses a dictionary of the given size.
func appendIndexes(dst []byte, indexes []uint32, size int) []byte {
	width := max(bits.Len(uint(size-1)), 1)
	dst = append(dst, byte(width))
	start := 0
	for i := 0; i+shortestRun <= len(indexes); {
		value, end := indexes[i], i+1
		if value == indexes[i+shortestRun-1] {
			for end < len(indexes) && indexes[end] == value {
				end++
			}
		}
		if end-i < shortestRun {
			i += groupSize
			continue
		}
		dst = appendRun(appendPacked(dst, indexes[start:i], width), value, end-i, width)
		start, i = end, end
	}
	return appendPacked(dst, indexes[start:], width)
}

// appendLevels writes one level of each run, after their size in bytes.
func (e *encoder) appendLevels(dst []byte, runs []run, largest uint8, level func(run) uint8) []byte {
	width, start := bits.Len8(largest), len(dst)
	dst = append(dst, 0, 0, 0, 0)
	waiting := e.waiting[:0]
	for len(runs) > 0 {
		value, count := level(runs[0]), 0
		for ; len(runs) > 0 && level(runs[0]) == value; runs = runs[1:] {
			count += int(runs[0].count)
		}
		packed := count
		if count >= shortestRun {
			packed = -len(waiting) & (groupSize - 1) // what fills the last group
		}
		for range packed {
			waiting = append(waiting, uint32(value))
		}
		if packed < count {
			dst = appendRun(appendPacked(dst, waiting, width), uint32(value), count-packed, width)
			waiting = waiting[:0]
		}
	}
	dst, e.waiting = appendPacked(dst, waiting, width), waiting
	binary.LittleEndian.PutUint32(dst[start:], uint32(len(dst)-start-4))
	return dst
}
