package infer_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/record"
)

func inferBytes(t *testing.T, data []byte, opts record.Options) *record.Draft {
	t.Helper()
	draft, err := record.Infer("", opts, record.Stream("data", bytes.NewReader(data)))
	if err != nil {
		t.Fatal(err)
	}
	mustRead(t, draft, data)
	return draft
}

// repeat returns the records that a function makes for each number up to count.
func repeat(count int, makeRecord func(i int) string) (data []byte) {
	for i := range count {
		data = append(data, makeRecord(i)...)
	}
	return data
}

// amount returns a packed number of four bytes, below 100,000.
func amount(i int) string {
	n := (i*7919 + 13) % 100000
	return string([]byte{0, byte(n/10000<<4 | n/1000%10), byte(n/100%10<<4 | n/10%10), byte(n%10<<4 | 0xC)})
}

func name(i int) string {
	return fmt.Sprintf("%-8s", []string{"ANN", "BOB", "CAROL", "DAN", "EVELYN"}[i%5])
}

func withRDW(data string) string {
	return string(binary.BigEndian.AppendUint32(nil, uint32(len(data)+4)<<16)) + data
}

var fieldLine = regexp.MustCompile(`(?m)^ +05  \S+ +PIC (.*)\.$`)

func TestFields(t *testing.T) {
	tests := []struct {
		name   string
		record func(i int) string
		want   string
	}{
		{"packed after padding", func(i int) string { return name(i) + amount(i) }, "X(8); S9(7) COMP-3"},
		{"packed after packed", func(i int) string { return amount(i) + amount(i*i) }, "S9(7) COMP-3; S9(7) COMP-3"},
		{
			"packed after a small binary number",
			func(i int) string { return string([]byte{0, byte(i % 7)}) + amount(i) },
			"S9(4) COMP; S9(7) COMP-3",
		},
		{
			"packed that is sometimes blank",
			func(i int) string { return name(i) + []string{amount(i), "    ", amount(i)}[i%3] },
			"X(8); S9(7) COMP-3",
		},
		{
			"packed with one bad value",
			func(i int) string {
				return name(i) + map[bool]string{true: "\x00\xAB\x00\x1C", false: amount(i)}[i == 50]
			},
			"X(8); X(4)",
		},
		{"dashes are no signs", func(i int) string { return fmt.Sprintf("555-%02d-%02d", i%12+1, i%28+1) }, "X(9)"},
		{"a date between digits", func(i int) string { return fmt.Sprintf("%04d2024-01-%02d%04d", i*7, i%28+1, i*9) }, "9(4); X(10); 9(4)"},
		{
			"separate signs",
			func(i int) string { return fmt.Sprintf("%+06d%+06d", i*37-900, 500-i*11) },
			"S9(5) SIGN LEADING SEPARATE; S9(5) SIGN LEADING SEPARATE",
		},
		{"two texts", func(i int) string { return name(i) + name(i/3) }, "X(8); X(8)"},
		{"a date among digits", func(i int) string { return fmt.Sprintf("%05d2024%02d%02d", i*37, i%12+1, i%28+1) }, "9(5); 9(8)"},
		{"round amounts", func(i int) string { return fmt.Sprintf("%06d0{%06d0}", i*37, i*11) }, "S9(8); S9(8)"},
		{"a flag after digits", func(i int) string { return fmt.Sprintf("%05d%c", i*37, "AC"[i%2]) }, "9(5); X(1)"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			opts := record.Options{CodePage: "ascii", RecordLength: len(test.record(0))}
			draft := inferBytes(t, repeat(100, test.record), opts)
			var pictures []string
			for _, match := range fieldLine.FindAllStringSubmatch(draft.Copybook, -1) {
				pictures = append(pictures, match[1])
			}
			if diff := cmp.Diff(test.want, strings.Join(pictures, "; ")); diff != "" {
				t.Errorf("%s\n%s", diff, draft.Copybook)
			}
		})
	}
}

func TestTypes(t *testing.T) {
	data := repeat(60, func(i int) string {
		if i%3 == 0 {
			return withRDW("C" + name(i) + name(i/3))
		}
		return withRDW("P" + amount(i) + amount(i*i))
	})
	got := inferBytes(t, data, record.Options{}).Flags
	want := []record.Flag{
		{Name: "recfm", Value: "v"},
		{Name: "codepage", Value: "ascii"},
		{Name: "when", Value: "TYPE-1:_data(1:1)=C"},
		{Name: "when", Value: "TYPE-2:_data(1:1)=P"},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// The trailer of a large file lies far past the sample's head.
func TestHeaderAndTrailer(t *testing.T) {
	body := repeat(100000, func(i int) string { return name(i) + amount(i) })
	data := slices.Concat([]byte("20240131FEED"), body, []byte("999999100000"))
	path := filepath.Join(t.TempDir(), "feed.dat")
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	draft, err := record.Infer("", record.Options{}, record.File(path))
	if err != nil {
		t.Fatal(err)
	}
	mustRead(t, draft, data)
	if o := draft.Options; o.RecordLength != 12 || o.Header == "" || o.Trailer == "" {
		t.Errorf("got %v, want 12 bytes, a header and a trailer", draft.Flags)
	}
}

// Lengths of four bytes may be of any size, and fields are sought only in the start of a long record.
func TestLongRecords(t *testing.T) {
	data := repeat(5, func(i int) string {
		body := name(i) + amount(i) + strings.Repeat("\x01\xFE", 20000+i)
		return string(binary.BigEndian.AppendUint32(nil, uint32(len(body)))) + body
	})
	draft := inferBytes(t, data, record.Options{CodePage: "ascii"})
	if draft.Options.RDW != "be32" || !strings.Contains(draft.Copybook, "BYTES-32769") {
		t.Errorf("got %v and\n%s", draft.Flags, draft.Copybook)
	}
}

// Two records of noise look like thousands of tiny fields.
func TestNoise(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	data := repeat(40000, func(int) string { return string([]byte{byte(random.Uint32())}) })
	draft := inferBytes(t, data, record.Options{RecordLength: 20000, CodePage: "037", NoSanityCheck: true})
	if n := len(draft.Options.Fields); n > 100*strings.Count(draft.Copybook, " 01  ") {
		t.Errorf("got %d --field flags, want at most 100 for each type", n)
	}
}

// A field that a record ends in must keep its bytes.
func TestNoByteIsLost(t *testing.T) {
	data := repeat(40, func(i int) string { return withRDW(name(i) + strings.Repeat("\x01\xFE", 1+i%5)) })
	draft := inferBytes(t, data, record.Options{CodePage: "ascii"})
	layout, _ := mustRead(t, draft, data)
	p, err := record.Compile(layout, draft.Options)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if _, err := p.Decode(t.Context(), &out, record.Conversion{}, record.Stream("data", bytes.NewReader(data))); err != nil {
		t.Fatal(err)
	}
	if got := strings.Count(strings.ToUpper(out.String()), "01FE"); got != 8*(1+2+3+4+5) {
		t.Errorf("%d pairs of bytes are left in\n%s\n%s", got, out.String(), draft.Copybook)
	}
}

// Whatever the records hold, the draft reads them, and their values stay inside its comments.
func TestAnyRecords(t *testing.T) {
	pieces := []string{
		"\x00", "\x00\x00\x00", "\x0C", "\x1D", "\x40\x40", "  ", "12", "\xF1\xF2\xF3", "\xC0", "\xFF\xFF", "{", "é", "\x0E",
		"\n", "\x1B[2J", "*> ", ">>SOURCE FREE", " COPY X. ", "\"", "'", "\t", "%INCLUDE A;", "DCL 1 A,",
	}
	for seed := range uint64(150) {
		g := &inventor{Rand: rand.New(rand.NewPCG(seed, 1))}
		usual := make([]string, g.between(1, 25))
		for i := range usual {
			usual[i] = pick(g, pieces...)
		}
		changes, cuts := pick(g, 0, 1, 10, 60), pick(g, 0, 0, 30)
		data := repeat(g.between(1, 80), func(int) string {
			parts := slices.Clone(usual)
			for i := range parts {
				if g.chance(changes) {
					parts[i] = pick(g, pieces...)
				}
			}
			if g.chance(cuts) {
				parts = parts[:g.between(1, len(parts))]
			}
			return withRDW(strings.Join(parts, ""))
		})
		opts := record.Options{RecordFormat: "v", BDW: "no", CodePage: pick(g, "037", "273", "930", "ascii", "utf-8"), NoSanityCheck: true}
		t.Run(fmt.Sprint(seed), func(t *testing.T) { inferBytes(t, data, opts) })
	}
}
