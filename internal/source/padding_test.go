package source

import (
	"bytes"
	"encoding/hex"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestWhatSurroundsCompressedData(t *testing.T) {
	// Each holds "abc". The first two are from Python, and the last is a raw block as in RFC 8878.
	const (
		gz  = "1f8b08000000000002034b4c4a0600c241243503000000"
		bz  = "425a6839314159265359648cbb73000000010038002000219819846177245385090648cbb730"
		zst = "28b52ffd2003190000616263"
	)
	zeros := strings.Repeat("00", 100)
	tests := []struct{ name, stored, want string }{ // want is "" for an error
		{"gzip, one zero", gz + "00", "abc"},
		{"gzip, padded members", gz + zeros + gz + zeros, "abcabc"},
		{"gzip, data after zeros", gz + zeros + "c1", ""},
		{"bzip2, two streams", bz + bz, "abcabc"},
		{"bzip2, one zero", bz + "00", "abc"},
		{"bzip2, zeros", bz + zeros, "abc"},
		{"bzip2, padded streams", bz + zeros + bz + "00" + bz + "0000" + bz + zeros, "abcabcabcabc"},
		{"bzip2, cut after zeros", bz + zeros + bz[:len(bz)-4], ""},
		{"bzip2, data after one zero", bz + "00c1", ""},
		{"bzip2, one byte of data", bz + "c1", ""},
		{"bzip2, data after zeros", bz + zeros + "c1", ""},
		{"bzip2, cut", bz[:len(bz)-4], ""},
		{"zstd, short note", "5e2a4d18020000000102" + zst, "abc"},
		{"zstd, long note", "502a4d1800200000" + strings.Repeat("01", 0x2000) + zst, "abc"},
		{"records like a note", "502a4d180000000061626364", "P*M\x18\x00\x00\x00\x00abcd"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			stored, err := hex.DecodeString(test.stored)
			if err != nil {
				t.Fatal(err)
			}
			content, _, err := Decompress(bytes.NewBuffer(stored))
			if err != nil {
				t.Fatal(err)
			}
			got, err := io.ReadAll(content)
			if (err != nil) != (test.want == "") || err == nil && string(got) != test.want {
				t.Errorf("got %q, %v; want %q", got, err, test.want)
			}
		})
	}
}

func TestWatchNoticesGrowth(t *testing.T) {
	path := filepath.Join(t.TempDir(), "in.dat")
	if err := os.WriteFile(path, []byte("ab"), 0o600); err != nil {
		t.Fatal(err)
	}
	warnings := Input{Name: path}.Watch()
	if got := warnings(); got != nil {
		t.Errorf("an unchanged file gives %q", got)
	}
	if err := os.Truncate(path, 5); err != nil {
		t.Fatal(err)
	}
	if got := warnings(); len(got) != 1 || !strings.Contains(got[0], "from 2 to 5 bytes") {
		t.Errorf("a file that grew gives %q", got)
	}
}
