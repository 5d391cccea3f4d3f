package parquet

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/maphash"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/klauspost/compress/snappy"

	"github.com/mfrec/mfrec/internal/format/colbuf"
)

func TestWhichColumnsGetADictionary(t *testing.T) {
	const n = 200_000
	r := rand.New(rand.NewPCG(1, 2))
	for _, test := range []struct {
		name  string
		value func(i int) int
		want  bool
	}{
		{"few values", func(int) int { return r.IntN(10) }, true},
		{"many values, in no order", func(int) int { return r.IntN(50_000) }, true},
		{"sorted, each four times", func(i int) int { return i / 4 }, true},
		{"a cycle", func(i int) int { return i % 3000 }, true},
		{"unique", func(i int) int { return i }, false},
		{"half zero, half unique", func(i int) int { return i % 2 * i }, false},
	} {
		var c colbuf.Column
		for i := range n {
			c.Data = binary.LittleEndian.AppendUint32(c.Data, uint32(test.value(i)))
		}
		var d dictionaryBuilder
		if got := d.build(&c, 4, n); got != test.want {
			t.Errorf("%s: got %v, want %v", test.name, got, test.want)
		}
		if !test.want && d.size() > maxDictionaryValues/firstReviewShare {
			t.Errorf("%s: gave up only at %d values", test.name, d.size())
		}
	}
}

// randomStrings are so alike that many differ only in their length, or in one late byte.
func randomStrings(r *rand.Rand, n int) (c colbuf.Column, values []string) {
	for range n {
		value := make([]byte, r.IntN(40))
		if len(value) > 0 {
			value[r.IntN(len(value))] = []byte{0, 1, 0xFF}[r.IntN(3)]
		}
		c.Data = append(c.Data, value...)
		c.Lengths = append(c.Lengths, int32(len(value)))
		values = append(values, string(value))
	}
	c.Data = slices.Clip(c.Data)
	return c, values
}

func TestStringBounds(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 1000 {
		c, values := randomStrings(r, 1+r.IntN(10))
		least, greatest := stringBounds(&c)
		if string(least) != slices.Min(values) || string(greatest) != slices.Max(values) {
			t.Fatalf("got %q and %q for %q", least, greatest, values)
		}
	}
}

func TestDictionaryOfStrings(t *testing.T) {
	c, values := randomStrings(rand.New(rand.NewPCG(5, 6)), 20_000)
	// The first hashes all collide.
	calls := 0
	d := dictionaryBuilder{hash: func(seed maphash.Seed, value []byte) uint64 {
		calls++
		if calls < 100 {
			return 0
		}
		return maphash.Bytes(seed, value)
	}}
	if !d.build(&c, stringWidth, len(values)) {
		t.Fatal("got no dictionary")
	}
	indexOf := map[string]uint16{}
	for i, value := range values {
		if _, seen := indexOf[value]; !seen {
			indexOf[value] = uint16(len(indexOf))
		}
		if d.indexes[i] != indexOf[value] {
			t.Fatalf("value %d, %q: got index %d, want %d", i, value, d.indexes[i], indexOf[value])
		}
	}
}

func TestSnappyByValue(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for range 300 {
		start := r.IntN(100)
		page := make([]byte, start)
		width := []int{stringWidth, 8}[r.IntN(2)]
		spread := 1 + r.IntN(100)
		for range r.IntN(1 << r.IntN(15)) {
			if width == 8 {
				page = binary.LittleEndian.AppendUint64(page, uint64(int64(r.Uint64())>>r.IntN(spread)))
				continue
			}
			size := r.IntN(spread)
			page = binary.LittleEndian.AppendUint32(page, uint32(size))
			for range size {
				page = append(page, byte(r.IntN(spread)))
			}
		}
		page = slices.Clip(page[:max(start, len(page)-r.IntN(3))]) // a sample may end within a value
		got, err := snappy.DecodeStrict(nil, snappyByValue(nil, page, start, width))
		if err != nil || !bytes.Equal(got, page) {
			t.Fatalf("width %d, %d bytes: the page does not come back (%v)", width, len(page), err)
		}
	}
}

func TestSnappyIsLeftToTheLibraryWhereThatDoesBetter(t *testing.T) {
	var page []byte
	for i := range 5000 {
		page = binary.LittleEndian.AppendUint32(page, 40)
		page = fmt.Appendf(page, "%08d HIGH STREET, NEWTOWN, NEW SHIRE", i)
	}
	if got := len(compressValues(nil, page, 0, stringWidth)); got > len(page)/4 {
		t.Errorf("%d bytes became %d", len(page), got)
	}
}
