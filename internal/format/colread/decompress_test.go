package colread

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func decompress(src string, format Compression, claim int64) (content []byte, err error) {
	defer Guard("a test", &err)
	return new(Decompressor).Decompress(nil, []byte(src), format, claim), nil
}

// An LZ4 block of only literals is their number, in the high half of a byte, and then the literals.
const (
	abc = "\x00\x00\x00\x04" + "\x30abc"
	de  = "\x00\x00\x00\x03" + "\x20de"
)

func TestHadoopFraming(t *testing.T) {
	for name, src := range map[string]string{
		"two frames":              "\x00\x00\x00\x03" + abc + "\x00\x00\x00\x02" + de,
		"two blocks in one frame": "\x00\x00\x00\x05" + abc + de,
		"a bare block":            "\x50abcde",
	} {
		if got, err := decompress(src, LZ4Hadoop, 5); string(got) != "abcde" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
		if _, err := decompress(src, LZ4Hadoop, 6); err == nil {
			t.Errorf("%s: a wrong size passes", name)
		}
	}
}

func FuzzDecompress(f *testing.F) {
	for format := range LZ4Hadoop + 1 {
		f.Add("\x00\x00\x00\x05"+abc+de, uint8(format), int64(5))
		f.Add("\x50abcde", uint8(format), int64(1<<40))
	}
	f.Fuzz(func(t *testing.T, src string, format uint8, claim int64) {
		got, err := decompress(src, Compression(format)%(LZ4Hadoop+1), claim)
		if err == nil && int64(len(got)) != claim || strings.Contains(fmt.Sprint(err), "do not agree") {
			t.Errorf("got %d bytes and %v for a claim of %d", len(got), err, claim)
		}
	})
}

func TestHalfFloats(t *testing.T) {
	for bits, want := range map[uint16]float64{0x3C00: 1, 0xC100: -2.5, 0x7BFF: 65504, 0x0001: 0x1p-24, 0x0400: 0x1p-14, 0xFC00: math.Inf(-1)} {
		if got := halfFromBits(bits); got != want {
			t.Errorf("%04X: got %v, want %v", bits, got, want)
		}
	}
}
