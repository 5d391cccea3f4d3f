package clue_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
)

func TestRecordLength(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	word := func(size int) string { return fmt.Sprintf("%-*s", size, "ABCDEFGHIJ"[:2+random.IntN(size-2)]) }
	number := func() string { return fmt.Sprintf("%05d", random.IntN(100000)) }
	records := func(count int, record func() string) (data []byte) {
		for range count {
			data = append(data, record()...)
		}
		return data
	}
	plain := func() string { return word(10) + number() + word(8) }
	turn := 0
	tests := []struct {
		name string
		data []byte
		want int
	}{
		{"plain", records(50, plain), 23},
		{"mostly a table", records(50, func() string { return word(10) + word(10) + strings.Repeat(word(5)+number(), 8) }), 100},
		{"values in a cycle", records(300, func() string { turn++; return fmt.Sprintf("%-8s", "ABCDEFG"[:1+turn%7]) + number() }), 13},
		{"copies of one file", bytes.Repeat(records(50, plain), 100), 23},
		{"noise", records(5000, func() string { return string([]byte{byte(random.Uint32())}) }), 0},
		{"blank", bytes.Repeat([]byte{' '}, 1000), 0},
		{"empty", nil, 0},
	}
	for _, test := range tests {
		if got := clue.RecordLength(test.data, int64(len(test.data))); got != test.want {
			t.Errorf("%s: got %d, want %d", test.name, got, test.want)
		}
	}
}
