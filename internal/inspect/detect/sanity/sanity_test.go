package sanity

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect/clue"
	"github.com/mfrec/mfrec/internal/plan"
)

func fixedStart(t testing.TB, source, page string, file []byte) Start {
	t.Helper()
	layout, err := copybook.Parse("test", []byte(source), copybook.Options{})
	if err != nil {
		t.Fatal(err)
	}
	p, err := plan.Compile(layout, plan.Options{Field: field.Options{Charset: clue.MustPage(page)}, RecordLength: -1})
	if err != nil {
		t.Fatal(err)
	}
	s := Start{Plan: p, Batch: new(frame.Batch), Head: file, Size: int64(len(file))}
	s.Framing = frame.Config{Format: frame.Fixed, Length: p.MaxLength, EBCDIC: clue.MustPage(page).EBCDIC()}
	if err := frame.NewReader(bytes.NewBuffer(file), s.Framing).Next(s.Batch); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSanityLeavesOddButRightFilesAlone(t *testing.T) {
	encode := func(page, text string) string {
		raw, err := clue.MustPage(page).Encode(nil, []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		return string(raw)
	}
	for _, c := range []struct{ name, source, page, records string }{
		{"a copybook with its own RDW", "01 R. 05 LL PIC 9(4) COMP. 05 ZZ PIC XX. 05 A PIC X(4).", "037", "\x00\x08\x00\x00\xC1\xC2\xC3\xC4"},
		{"an RDW as FILLER", "01 R. 05 FILLER PIC X(4). 05 A PIC X(4).", "037", "\x00\x08\x00\x00\xC1\xC2\xC3\xC4"},
		{"a constant like an RDW", "01 R. 05 N PIC 9(4) COMP. 05 M PIC 9(4) COMP. 05 A PIC X(4).", "037", "\x00\x10\x00\x00\xC1\xC2\xC3\xC4"},
		{"a line end as FILLER", "01 R. 05 A PIC X(4). 05 FILLER PIC X.", "ascii", "ABCD\nEFGH\n"},
		{"packed digits like a line end", "01 R. 05 A PIC 9(5) COMP-3.", "037", "\x15\x25\x0F"},
		{"line breaks inside text", "01 R. 05 A PIC X(12).", "ascii", "one\ntwo     a\nb\nc       "},
		{"Greek capitals", "01 R. 05 A PIC X(10).", "875", encode("875", "ΑΘΗΝΑΒΓΔΕΖΚΑΛΗΜΕΡΑΣΤ")},
		{"Cyrillic in Windows", "01 R. 05 A PIC X(6).", "windows-1251", encode("windows-1251", "БВГДЕЖбвгдеж")},
		{"text over packed bytes", "01 R. 05 A PIC X(4). 05 B REDEFINES A PIC S9(7) COMP-3.", "037", "\x20\x31\x45\x6C\x00\x53\x34\x7D"},
	} {
		for _, times := range []int{1, 2, 50} {
			if alarm := Check(fixedStart(t, c.source, c.page, []byte(strings.Repeat(c.records, times)))); alarm != nil {
				t.Errorf("%s, %d times: %+v", c.name, times, alarm)
			}
		}
	}
}

// Small binary numbers lead from one to the next as length headers do.
func TestSanityStopsNoFileOfSmallNumbers(t *testing.T) {
	for seed := range uint64(4000) {
		random := rand.New(rand.NewPCG(seed, 7))
		source, sizes := "01 R.", make([]int, 1+random.IntN(8))
		for i := range sizes {
			sizes[i] = 2 << random.IntN(3)
			source += fmt.Sprintf(" 05 N%d PIC 9(%d) COMP.", i, 2*sizes[i])
		}
		var file []byte
		most, zeros := []int{3, 10, 40, 300}[random.IntN(4)], random.IntN(3)
		for range []int{2, 3, 5, 20, 200}[random.IntN(5)] {
			for _, size := range sizes {
				n := uint64(1 + random.IntN(most))
				if random.IntN(4) < zeros {
					n = 0
				}
				file = append(file, binary.BigEndian.AppendUint64(nil, n)[8-size:]...)
			}
		}
		if alarm := Check(fixedStart(t, source, "037", file)); alarm != nil && alarm.Certain {
			t.Errorf("seed %d, %s, %d bytes, %.40X: %s", seed, source, len(file), file, alarm.Cause)
		}
	}
}

func TestSanityAlarms(t *testing.T) {
	for _, c := range []struct {
		name, source, records, mend string
		certain                     bool
	}{
		{"headers before numbers", "01 R. 05 A PIC 9(9) COMP. 05 B PIC 9(9) COMP.", "\x00\x00\x00\x08\x00\x00\x00\x01\x00\x00\x00\x02", "--rdw be32", true},
		{"headers as long as records", "01 R. 05 A PIC XX.", "\x00\x06\x00\x00\xC1\xC2", "--recfm v", false},
		{"one field in ASCII", "01 R. 05 N PIC 9. 05 DOC PIC X(19).", "\xF1<order id=12>a b c ", "--field DOC=codepage:ascii", false},
		{"folded records", "01 R. 05 A PIC X(3). 05 N PIC 9(4) COMP.", "\xC1\xC2\xC3\x00\x01\xC1\xC2\xC3\x00\x02\r\n", "inserted", false},
	} {
		alarm := Check(fixedStart(t, c.source, "037", []byte(strings.Repeat(c.records, 20))))
		if alarm == nil || alarm.Certain != c.certain || !strings.Contains(alarm.Mend, c.mend) {
			t.Errorf("%s: got %+v, want %q, certain: %t", c.name, alarm, c.mend, c.certain)
		}
	}
}

// BenchmarkSanity takes the slowest path: text with no rhythm, so that every period is tried.
func BenchmarkSanity(b *testing.B) {
	random, file := rand.New(rand.NewPCG(1, 2)), make([]byte, 128<<10)
	for i := range file {
		file[i] = "\x40\xC1\xC2\xC3\xD5\xE2\xF1\xF2"[random.IntN(8)]
	}
	start := fixedStart(b, "01 R. 05 A PIC X(24). 05 B PIC X(40).", "037", file)
	for b.Loop() {
		Check(start)
	}
}
