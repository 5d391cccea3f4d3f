package clue

import (
	"strings"
	"testing"
)

var foreignForms = func() map[string]string {
	label := "\xE5\xD6\xD3\xF1" + strings.Repeat("\x40", 76)
	return map[string]string{
		"an AWS tape":      "\x50\x00\x00\x00\xA0\x00" + label + "\x50\x00\x50\x00\xA0\x00" + label + "\x00\x00\x50\x00\x40\x00",
		"a HET tape":       "\x03\x00\x00\x00\xA1\x00abc\x02\x00\x03\x00\xA1\x00de",
		"a SIMH tape":      strings.Repeat("\x50\x00\x00\x00"+label+"\x50\x00\x00\x00", 2) + "\x00\x00\x00\x00",
		"SAS transport":    "HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!",
		"FTP's block mode": "\x80\x00\x50" + label + "\x80\x00\x01a\xC0\x00\x02bc",
		"partitioned":      "\x07\x00\x00\x50\x0C\x00\x6D\x10\x00\x00\x00\x00" + label,
		"workstation":      "\x01\x89\x69\xA5" + label,
	}
}()

func TestForeignFormsAreNamed(t *testing.T) {
	for want, data := range foreignForms {
		if got := FindWrapping([]byte(data)); got == nil || !strings.Contains(got.Text, want) {
			t.Errorf("got %+v, want %s", got, want)
		}
	}
}

func TestRecordsAreNoForeignForm(t *testing.T) {
	for _, record := range []string{
		"\x00", "\x40", "\x80\x00\x02\x40\x40\x40\x40\x40", "\x50\x00\x00\x00\xA0\x00\x01\x02",
		"\x08\x00\x00\x00" + "\x00\x00\x00\x00\x01\x02\x03\x04", // after a little-endian length
		"\x07\x00\x00\x50\x00\x00\x00\x00",
	} {
		if got := findForeignForm([]byte(strings.Repeat(record, 3000))); got != nil {
			t.Errorf("%X: %s", record, got.Text)
		}
	}
}

func FuzzForeignForm(f *testing.F) {
	for _, data := range foreignForms {
		f.Add([]byte(data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if w := findForeignForm(data); w != nil && w.Unit > len(data) {
			t.Errorf("a first block of %d bytes in %d", w.Unit, len(data))
		}
	})
}
