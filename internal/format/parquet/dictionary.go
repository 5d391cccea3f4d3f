package parquet

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/mfrec/mfrec/internal/format/colbuf"
)

const (
	maxDictionaryBytes   = 1 << 20
	maxDictionaryEntries = 1 << 16
	// A column whose first trialValues values are nearly all different gets no dictionary.
	trialValues = 1 << 13
)

// The seeds decide where entries lie in the hash table, and nothing in the output.
var (
	bytesSeed = maphash.MakeSeed()
	wordSeed  = rand.Uint64() | 1
)

// A dictionary holds the different values of one column chunk, in the order they first came.
type dictionary struct {
	colbuf.Column          // the values; Present is unused
	indexes       []uint32 // for each value of the chunk
	keys          []uint64 // for each entry: its value if that fits, else its hash
	starts        []int    // for each entry that is a string, where it is in Data

	slots []uint32 // an entry's index plus 1, or 0
	shift uint
	limit int
}

// build reports whether the n values of c repeat enough to be worth a dictionary.
func (d *dictionary) build(c *colbuf.Column, width, n int) bool {
	d.limit = min(n/2, maxDictionaryEntries)
	if d.limit == 0 || width == 1 {
		return false
	}
	size := bits.Len(uint(2*d.limit - 1))
	d.slots, d.shift = slices.Grow(d.slots[:0], 1<<size)[:1<<size], uint(64-size)
	clear(d.slots)
	d.Data, d.Lengths, d.keys, d.starts = d.Data[:0], d.Lengths[:0], d.keys[:0], d.starts[:0]
	d.indexes = slices.Grow(d.indexes[:0], n)[:n]
	if width == 4 || width == 8 {
		return d.addWords(c.Data, width)
	}
	return d.addStrings(c, width)
}

// hopeless reports whether to give up, in place of making value i a new entry.
func (d *dictionary) hopeless(i int) bool {
	n := len(d.keys)
	return n == d.limit || len(d.Data) > maxDictionaryBytes || n == trialValues && i < trialValues+trialValues/16
}

func (d *dictionary) home(key uint64) int { return int((key ^ key>>29) * wordSeed >> (d.shift & 63)) }

func (d *dictionary) addWords(data []byte, width int) bool {
	slots, indexes := d.slots, d.indexes
	for i := range indexes {
		key := uint64(binary.LittleEndian.Uint32(data[i*width:]))
		if width == 8 {
			key = binary.LittleEndian.Uint64(data[i*8:])
		}
		at := d.home(key)
		for slots[at] != 0 && d.keys[slots[at]-1] != key {
			at = (at + 1) & (len(slots) - 1)
		}
		if slots[at] == 0 {
			if d.hopeless(i) {
				return false
			}
			d.keys, d.Data = append(d.keys, key), append(d.Data, data[i*width:][:width]...)
			slots[at] = uint32(len(d.keys))
		}
		indexes[i] = slots[at] - 1
	}
	return true
}

func (d *dictionary) addStrings(c *colbuf.Column, width int) bool {
	slots, data := d.slots, c.Data
	for i := range d.indexes {
		size := width
		if width == 0 {
			size = int(c.Lengths[i])
		}
		value := data[:size]
		var key uint64
		switch {
		case size > 8:
			key = maphash.Bytes(bytesSeed, value)
		case len(data) >= 8:
			key = binary.LittleEndian.Uint64(data) & (1<<(8*uint(size)) - 1)
		default:
			var last [8]byte
			copy(last[:], value)
			key = binary.LittleEndian.Uint64(last[:])
		}
		data = data[size:]
		at := d.home(key)
		for slots[at] != 0 && !d.holds(slots[at]-1, key, value) {
			at = (at + 1) & (len(slots) - 1)
		}
		if slots[at] == 0 {
			if d.hopeless(i) {
				return false
			}
			d.keys, d.starts, d.Lengths = append(d.keys, key), append(d.starts, len(d.Data)), append(d.Lengths, int32(size))
			d.Data, slots[at] = append(d.Data, value...), uint32(len(d.keys))
		}
		d.indexes[i] = slots[at] - 1
	}
	return true
}

func (d *dictionary) holds(entry uint32, key uint64, value []byte) bool {
	return d.keys[entry] == key && int(d.Lengths[entry]) == len(value) &&
		(len(value) <= 8 || string(d.Data[d.starts[entry]:][:len(value)]) == string(value))
}
