package parquet

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/internal/format/colread"
)

// The format's description packs the numbers 0 to 7 in three bits each, in both orders.
func TestPackedLevels(t *testing.T) {
	for encoding, data := range map[int]cursor{
		encodingRLE:       {4, 0, 0, 0, 1<<1 | 1, 0b10001000, 0b11000110, 0b11111010},
		encodingBitPacked: {0b00000101, 0b00111001, 0b01110111},
	} {
		got := make([]int16, 8)
		levels := takeLevelsV1(&data, encoding, len(got), 7)
		levels.read(got)
		if diff := cmp.Diff([]int16{0, 1, 2, 3, 4, 5, 6, 7}, got); diff != "" {
			t.Errorf("encoding %d: %s", encoding, diff)
		}
	}
}

func TestPageChecksum(t *testing.T) {
	const checkValue = 0xCBF43926 - 1<<32 // the standard CRC-32 of "123456789", as a signed number
	read := func(content string) (err error) {
		defer colread.Guard(formatName, &err)
		var page thriftWriter
		page.structValue(func() {
			page.i32(1, 1) // an index page, which needs no further header
			page.i32(2, len(content))
			page.i32(3, len(content))
			page.i32(4, checkValue)
		})
		file, err := colread.OpenFile(bytes.NewReader(append(page.out, content...)))
		colread.Check(err)
		(&pageReader{file: file}).read(0)
		return nil
	}
	if err := read("123456789"); err != nil {
		t.Error(err)
	}
	if err := read("123456780"); !strings.Contains(fmt.Sprint(err), "does not match its checksum") {
		t.Errorf("got %v", err)
	}
}

func TestAFewBytesCannotFillMemory(t *testing.T) {
	const entryCount = 1 << 30
	try := func(read func()) (err error) {
		defer colread.Guard(formatName, &err)
		read()
		return nil
	}

	// One row, with a list of a billion nulls.
	list := &leafReader{column: &column{levels: levels{definition: 2, repetition: 1}}, pageLeft: entryCount}
	list.repetitions = newLevelDecoder(appendRepeated(appendRepeated(nil, 0, 1, 1), 1, entryCount-1, 1), 1)
	list.definitions = newLevelDecoder(appendRepeated(nil, 1, entryCount, 2), 2)
	if err := try(func() { list.read(new(entries), 1, true) }); !strings.Contains(fmt.Sprint(err), "too many for their table") {
		t.Errorf("a long list: got %v", err)
	}

	// Thousands of rows that all refer to one long string.
	const size = 64 << 20
	var dict dictionary
	dict.load(storage{physical: physicalFixed, width: size}, make([]byte, size), 1)
	indexes := newIndexDecoder(cursor{0}, &dict)
	if err := try(func() { indexes.decode(new(values), 4096) }); !strings.Contains(fmt.Sprint(err), "too much for their field") {
		t.Errorf("a repeated string: got %v", err)
	}
}
