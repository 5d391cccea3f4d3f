package stream

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"
)

func TestRawIsHexInCapitals(t *testing.T) {
	all := make([]byte, 256)
	for b := range all {
		all[b] = byte(b)
	}
	for start := range all {
		raw := all[start:]
		text := AppendRaw(nil, raw)
		got := make([]byte, len(raw))
		if string(text) != fmt.Sprintf("%X", raw) || !ScanRaw(got, text) || !bytes.Equal(got, raw) {
			t.Fatalf("%X is written as %s, and read as %X", raw, text, got)
		}
	}
}

func TestScanRawTakesNoOtherCharacter(t *testing.T) {
	const sample = "09AF5C7E1B2D3F"
	for at := range len(sample) {
		for b := range 256 {
			text := []byte(sample)
			text[at] = byte(b)
			got := make([]byte, len(text)/2)
			ok := ScanRaw(got, text)
			want, _ := hex.DecodeString(string(text))
			if ok != strings.ContainsRune(hexDigits, rune(b)) || ok && !bytes.Equal(got, want) {
				t.Fatalf("%q: got %X, %v", text, got, ok)
			}
		}
	}
}
