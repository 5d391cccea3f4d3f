package parquet

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/mfrec/mfrec/internal/format/colbuf"
)

const (
	// A reader holds a dictionary in memory for each column, so it is kept to a small part of
	// a row group.
	maxDictionaryBytes  = groupBytes / 8
	maxDictionaryValues = 1 << 16

	// A column that seldom repeats should not cost a full attempt, so its prospects are reviewed
	// each time the dictionary doubles. The first review is at this share of the largest size, or
	// at leastReviewed values if that is more.
	firstReviewShare = 16
	leastReviewed    = 1 << 10

	// keyBytes is the size of a key. A value up to that size is its own key.
	keyBytes = 8
)

// The seeds decide where values lie in the hash table, and nothing in the output. They are random
// so that no input can be made to collide.
var (
	stringSeed = maphash.MakeSeed()
	multiplier = rand.Uint64() | 1
)

// A dictionaryBuilder finds the distinct values of a column chunk, in the order they first come.
//
// It has a hash table of its own, since a map would allocate for each string. The table is at most
// half full. A value is looked for in its home bucket, and then in the following ones up to the
// first that is empty.
type dictionaryBuilder struct {
	distinct colbuf.Column // Present is unused
	indexes  []uint32      // for each value of the column, which distinct value it is

	// For each distinct value.
	keys   []uint64 // the value itself if that fits, else its hash
	starts []int    // where a string is in distinct.Data

	buckets   []uint32 // the index of a distinct value plus 1, or 0 if empty
	hashShift uint     // leaves as many bits of a hash as it takes to choose a bucket
	maxSize   int

	nextReview int     // the size at which shouldGiveUp next makes a forecast
	counts     []uint8 // for forecast
}

func (d *dictionaryBuilder) size() int { return len(d.keys) }

// build reports whether the n values of c repeat enough to be worth a dictionary, which is at
// least twice each on average.
func (d *dictionaryBuilder) build(c *colbuf.Column, width, n int) bool {
	d.maxSize = min(n/2, maxDictionaryValues)
	if d.maxSize == 0 || width == boolWidth {
		return false
	}
	d.nextReview = max(d.maxSize/firstReviewShare, leastReviewed)
	bucketBits := bits.Len(uint(2*d.maxSize - 1))
	d.hashShift = uint(64 - bucketBits)
	d.buckets = slices.Grow(d.buckets[:0], 1<<bucketBits)[:1<<bucketBits]
	clear(d.buckets)

	d.distinct.Data = d.distinct.Data[:0]
	d.distinct.Lengths = d.distinct.Lengths[:0]
	d.keys = d.keys[:0]
	d.starts = d.starts[:0]
	d.indexes = slices.Grow(d.indexes[:0], n)[:n]
	if width == 4 || width == 8 {
		return d.addNumbers(c.Data, width)
	}
	return d.addStrings(c, width)
}

// shouldGiveUp is asked when value i of the column turns out to be a new one.
func (d *dictionaryBuilder) shouldGiveUp(i int) bool {
	if d.size() == d.nextReview {
		d.nextReview *= 2
		if d.forecast(i) > d.maxSize {
			return true
		}
	}
	return d.size() == d.maxSize || len(d.distinct.Data) > maxDictionaryBytes
}

// forecast estimates from a column's first values how many distinct ones it has in all, and errs low.
//
// The values that have come just once tell how often the next will be new (Good and Turing). With
// those that have come twice, they tell how many are yet unseen (Chao). New values turn up less
// often in proportion as the unseen ones run out. The arithmetic is in integers, so that every
// processor writes the same file.
func (d *dictionaryBuilder) forecast(seen int) int {
	const often = 3
	d.counts = append(d.counts[:0], make([]uint8, d.size())...)
	for _, index := range d.indexes[:seen] {
		d.counts[index] = min(d.counts[index]+1, often)
	}
	once := int64(bytes.Count(d.counts, []byte{1}))
	twice := int64(bytes.Count(d.counts, []byte{2}))
	unseen := once * once / (2 * (twice + 1))
	atThisRate := once * int64(len(d.indexes)-seen) / int64(seen)
	return d.size() + int(unseen*atThisRate/(unseen+atThisRate+1))
}

// home returns the first bucket to try for a key. The high bits of a product depend on all lower
// bits of the key, and the key's own high bits are folded down first so that they count as much.
func (d *dictionaryBuilder) home(key uint64) int {
	const fold = 29
	return int((key ^ key>>fold) * multiplier >> (d.hashShift & 63))
}

// addNumbers is the fast path, for values of 4 or 8 bytes.
func (d *dictionaryBuilder) addNumbers(data []byte, width int) bool {
	buckets, indexes := d.buckets, d.indexes
	for i := range indexes {
		key := uint64(binary.LittleEndian.Uint32(data[i*width:]))
		if width == 8 {
			key = binary.LittleEndian.Uint64(data[i*8:])
		}
		at := d.home(key)
		for buckets[at] != 0 && d.keys[buckets[at]-1] != key {
			at = (at + 1) & (len(buckets) - 1)
		}
		if buckets[at] == 0 {
			if d.shouldGiveUp(i) {
				return false
			}
			d.keys = append(d.keys, key)
			d.distinct.Data = append(d.distinct.Data, data[i*width:][:width]...)
			buckets[at] = uint32(d.size())
		}
		indexes[i] = buckets[at] - 1
	}
	return true
}

// addStrings is the general path, for strings and wide decimals.
func (d *dictionaryBuilder) addStrings(c *colbuf.Column, width int) bool {
	buckets := d.buckets
	data := c.Data
	for i := range d.indexes {
		size := width
		if width == stringWidth {
			size = int(c.Lengths[i])
		}
		value := data[:size]
		var key uint64
		switch {
		case size > keyBytes:
			key = maphash.Bytes(stringSeed, value)
		case len(data) >= keyBytes:
			// Load a whole word, and mask off what belongs to the next values.
			key = binary.LittleEndian.Uint64(data) & (1<<(8*uint(size)) - 1)
		default:
			key = littleEndian(value)
		}
		data = data[size:]

		at := d.home(key)
		for buckets[at] != 0 && !d.matches(buckets[at]-1, key, value) {
			at = (at + 1) & (len(buckets) - 1)
		}
		if buckets[at] == 0 {
			if d.shouldGiveUp(i) {
				return false
			}
			d.keys = append(d.keys, key)
			d.starts = append(d.starts, len(d.distinct.Data))
			d.distinct.Lengths = append(d.distinct.Lengths, int32(size))
			d.distinct.Data = append(d.distinct.Data, value...)
			buckets[at] = uint32(d.size())
		}
		d.indexes[i] = buckets[at] - 1
	}
	return true
}

// matches reports whether the distinct value with an index is the given string.
func (d *dictionaryBuilder) matches(index uint32, key uint64, value []byte) bool {
	if d.keys[index] != key || int(d.distinct.Lengths[index]) != len(value) {
		return false
	}
	return len(value) <= keyBytes || string(d.distinct.Data[d.starts[index]:][:len(value)]) == string(value)
}
