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
	maxDictionaryValues = 1 << 16 // so an index has 16 bits

	// A column that seldom repeats should not cost a full attempt, so its prospects are reviewed
	// each time the dictionary doubles. The first review is at this share of the largest size, or
	// at leastReviewed values if that is more.
	firstReviewShare = 16
	leastReviewed    = 1 << 10

	// A number is its own key. So is a string of less than keyBytes, with its length in the last
	// byte. The key of any other is its hash, with a bit set that no such length has.
	keyBytes    = 8
	lengthShift = 8 * (keyBytes - 1)
	hashedFlag  = 1 << 63

	// keysAtOnce is how many keys are made before any is looked up. Short loops that do one thing
	// let the processor wait for the memory of several values at once.
	keysAtOnce = 256
)

// The multiplier and the seeds decide where values lie in the hash table, and nothing in the output.
// They are random so that no input can be made to collide.
var multiplier = rand.Uint64() | 1

// A dictionaryBuilder finds the distinct values of a column chunk, in the order they first come.
//
// It has a hash table of its own, since a map would allocate for each string. The table is at most
// half full. A value is looked for in its home bucket, and then in the following ones up to the
// first that is empty.
type dictionaryBuilder struct {
	distinct colbuf.Column // Present is unused
	indexes  []uint16      // for each value of the column, which distinct value it is

	keys []uint64 // for each distinct value
	ends []int32  // 0, and then where each string ends in distinct.Data

	nextKeys [keysAtOnce]uint64
	hash     func(maphash.Seed, []byte) uint64 // maphash.Bytes, but for tests
	seed     maphash.Seed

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
	d.ends = append(d.ends[:0], 0)
	d.indexes = slices.Grow(d.indexes[:0], n)[:n]
	if width == 4 || width == 8 {
		return d.addNumbers(c.Data, width)
	}
	if d.hash == nil {
		d.hash = maphash.Bytes
	}
	d.seed = maphash.MakeSeed()
	ok, collided := d.addStrings(c, width)
	if collided {
		return d.build(c, width, n) // with another seed
	}
	return ok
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

// addNumbers is for values of 4 or 8 bytes, which are their own keys.
func (d *dictionaryBuilder) addNumbers(data []byte, width int) bool {
	for i := 0; i < len(d.indexes); i += keysAtOnce {
		keys := d.nextKeys[:min(keysAtOnce, len(d.indexes)-i)]
		if width == 4 {
			for j := range keys {
				keys[j] = uint64(binary.LittleEndian.Uint32(data[4*(i+j):]))
			}
		} else {
			for j := range keys {
				keys[j] = binary.LittleEndian.Uint64(data[8*(i+j):])
			}
		}
		known := d.size()
		if !d.addKeys(keys, i) {
			return false
		}
		for _, key := range d.keys[known:] {
			d.distinct.Data = binary.LittleEndian.AppendUint64(d.distinct.Data, key)[:len(d.distinct.Data)+width]
		}
	}
	return true
}

// addKeys sets the indexes of the column's values from the first on, and reports false to give up.
func (d *dictionaryBuilder) addKeys(keys []uint64, first int) bool {
	buckets, indexes := d.buckets, d.indexes[first:][:len(keys)]
	for i, key := range keys {
		at := d.home(key)
		for buckets[at] != 0 && d.keys[buckets[at]-1] != key {
			at = (at + 1) & (len(buckets) - 1)
		}
		if buckets[at] == 0 {
			if d.shouldGiveUp(first + i) {
				return false
			}
			d.keys = append(d.keys, key)
			buckets[at] = uint32(d.size())
		}
		indexes[i] = uint16(buckets[at] - 1)
	}
	return true
}

// addStrings is for strings and wide decimals. It takes values with the same key to be the same, and
// then compares them. If two differ, which is all but unknown, it reports a collision.
func (d *dictionaryBuilder) addStrings(c *colbuf.Column, width int) (ok, collided bool) {
	var ends [keysAtOnce + 1]int // of the value before these, and then of each
	for i := 0; i < len(d.indexes); i += keysAtOnce {
		keys := d.nextKeys[:min(keysAtOnce, len(d.indexes)-i)]
		longest := 0
		for j := range keys {
			size := width
			if width == stringWidth {
				size = int(c.Lengths[i+j])
			}
			ends[j+1] = ends[j] + size
			longest = max(longest, size)
			if value := c.Data[ends[j]:ends[j+1]]; size < keyBytes {
				keys[j] = firstWord(value) | uint64(size)<<lengthShift
			} else {
				keys[j] = d.hash(d.seed, value) | hashedFlag
			}
		}
		known := d.size()
		if !d.addKeys(keys, i) {
			return false, false
		}
		needsValues := longest >= keyBytes || d.size() > known
		if needsValues && !d.keepOrCompare(c.Data, ends[:len(keys)+1], d.indexes[i:][:len(keys)]) {
			return false, true
		}
		ends[0] = ends[len(keys)]
	}
	return len(d.distinct.Data) <= maxDictionaryBytes, false
}

// keepOrCompare keeps each string that is new, and reports whether the others are what their indexes say.
func (d *dictionaryBuilder) keepOrCompare(data []byte, ends []int, indexes []uint16) bool {
	for i, index := range indexes {
		value := data[ends[i]:ends[i+1]]
		if int(index) == len(d.distinct.Lengths) {
			d.distinct.Lengths = append(d.distinct.Lengths, int32(len(value)))
			d.distinct.Data = appendDoubling(d.distinct.Data, value)
			d.ends = append(d.ends, int32(len(d.distinct.Data)))
		} else if string(d.distinct.Data[d.ends[index]:d.ends[int(index)+1]]) != string(value) {
			return false
		}
	}
	return true
}

// appendDoubling is append with fewer copies of a large buffer.
func appendDoubling(buffer, more []byte) []byte {
	if size := len(buffer) + len(more); size > cap(buffer) {
		buffer = append(make([]byte, 0, size+len(buffer)), buffer...)
	}
	return append(buffer, more...)
}
