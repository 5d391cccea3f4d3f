package frame

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
)

// unhex reads hex with spaces, where 'text' stands for itself.
func unhex(s string) []byte {
	var out []byte
	for i, part := range strings.Split(s, "'") {
		if i%2 == 0 {
			raw, err := hex.DecodeString(strings.ReplaceAll(part, " ", ""))
			if err != nil {
				panic(err)
			}
			part = string(raw)
		}
		out = append(out, part...)
	}
	return out
}

// found is what a Batch says of one record.
type found struct {
	Data           string
	Number, Offset int64
	Start          int64 // BoundaryOffset, or -1
	FirstAt, EndAt int64 // the offsets of the first and last byte of Data
	Last           bool
}

func readAll(t testing.TB, in io.Reader, c Config, batchSize int) ([]found, error) {
	t.Helper()
	r := NewReader(in, c)
	if batchSize > 0 {
		r.size = batchSize
	}
	var all []found
	var b Batch
	for {
		if err := r.Next(&b); errors.Is(err, io.EOF) {
			return all, nil
		} else if err != nil {
			return all, err
		}
		if err := b.Load(); err != nil {
			return all, err
		}
		for i := range b.Len() {
			rec := b.Record(i)
			if cap(rec)-len(rec) < slack {
				t.Fatalf("a record has only %d bytes of slack", cap(rec)-len(rec))
			}
			f := found{string(rec), b.First + int64(i), b.Offset(i), -1, b.DataOffset(i, 0), b.DataOffset(i, max(len(rec)-1, 0)),
				c.MarkLast && b.Last && i == b.Len()-1}
			if b.Boundary(i) {
				f.Start = b.BoundaryOffset(i)
			}
			all = append(all, f)
		}
	}
}

func dataOf(all []found) (records []string) {
	for _, f := range all {
		records = append(records, f.Data)
	}
	return records
}

func unhexAll(list string) (records []string) {
	for s := range strings.SplitSeq(list, "|") {
		records = append(records, string(unhex(s)))
	}
	return records
}

func writeAll(c Config, records []string) ([]byte, error) {
	var file bytes.Buffer
	w := NewWriter(&file, c)
	var framed []byte
	for i, rec := range records {
		var err error
		if framed, err = c.Append(framed, []byte(rec)); err != nil {
			return nil, err
		}
		if i%3 == 2 || i == len(records)-1 {
			if err := w.Write(framed); err != nil {
				return nil, err
			}
			framed = framed[:0]
		}
	}
	err := w.Close()
	return file.Bytes(), err
}

// firstByte measures a record whose first byte is its length.
func firstByte(rest []byte, _, _ bool) (int, error) { return int(rest[0]), nil }

func mfFile(magic string) string { return magic + strings.Repeat("00", 124) }

func sources(data []byte) map[string]io.Reader {
	return map[string]io.Reader{"file": bytes.NewReader(data), "pipe": iotest.OneByteReader(bytes.NewReader(data))}
}

func TestExamples(t *testing.T) {
	tests := []struct {
		name          string
		config        Config
		file, records string
		written       bool // writing the records gives the same file
	}{
		{"fixed", Config{Length: 2}, "'ABCD'", "'AB'|'CD'", true},
		{"skips", Config{Length: 2, SkipBytes: 1, SkipTailBytes: 3}, "'-ABCD---'", "'AB'|'CD'", false},
		{"fixed crlf", Config{Length: 2, LineEnd: "crlf"}, "'A' 0A 0D0A 'CD' 0D0A", "'A' 0A|'CD'", true},
		{"fixed unended", Config{Length: 2, LineEnd: "lf"}, "'AB' 0A 'CD'", "'AB'|'CD'", false},
		{"fixed ctrl-z", Config{Length: 2, LineEnd: "lf"}, "'AB' 0A 1A", "'AB'", false},
		{"fixed nl", Config{Length: 2, LineEnd: "nl", EBCDIC: true}, "151C 15", "151C", true},
		{"fixed EBCDIC from a PC", Config{Length: 1, LineEnd: "crlf", EBCDIC: true}, "C1 0D0A C2 0D0A", "C1|C2", false},
		{"rdw", Config{Format: "v"}, "000A0000 DEADCAFEBABE 00040000", "DEADCAFEBABE|", true},
		{"data", Config{Format: "v", RDW: "data"}, "00030000 'ABC'", "'ABC'", true},
		{"le", Config{Format: "v", RDW: "le"}, "00000300 'ABC'", "'ABC'", true},
		{"be16", Config{Format: "v", RDW: "be16"}, "0003 'ABC'", "'ABC'", true},
		{"be32", Config{Format: "v", RDW: "be32"}, "00000003 'ABC'", "'ABC'", true},
		{"le32", Config{Format: "v", RDW: "le32"}, "03000000 'ABC'", "'ABC'", true},
		{"adjusted", Config{Format: "v", RDW: "be16", Adjust: -2}, "0005 'ABC'", "'ABC'", true},
		{"block", Config{Format: "vb"}, "000F0000 00060000 C1C2 00050000 C3", "C1C2|C3", true},
		{"blocks", Config{Format: "vb", BlockSize: 14}, "000A0000 00060000 C1C2 00090000 00050000 C3", "C1C2|C3", true},
		{"extended block", Config{Format: "vb"}, "8000000F 00060000 C1C2 00050000 C3", "C1C2|C3", false},
		{"no blocks", Config{Format: "vb"}, "00060000 C1C2 00050000 C3", "C1C2|C3", false},
		{"data blocks", Config{Format: "vb", RDW: "data"}, "000B0000 00020000 C1C2 00010000 C3", "C1C2|C3", true},
		{"data in ibm blocks", Config{Format: "vb", RDW: "data"}, "000F0000 00020000 C1C2 00010000 C3", "C1C2|C3", false},
		{"ibm in data blocks", Config{Format: "vb"}, "000B0000 00060000 C1C2 00050000 C3", "C1C2|C3", false},
		{"le blocks", Config{Format: "vb", RDW: "le", Adjust: -4}, "00000F00 00000600 C1C2 00000500 C3", "C1C2|C3", false},
		{"a record like a block", Config{Format: "vb", MaxLength: 9}, "00090000 00050000 C1 00090000 C1C2C3C4C5", "00050000 C1|C1C2C3C4C5", false},
		{"empty records", Config{Format: "vb", MaxLength: 2}, "00040000 00040000 00050000 C1", "||C1", false},
		{"own length", Config{Format: "vb", MinLength: 5, MaxLength: 5}, "00090000 00050000 C1", "00050000 C1", false},
		{"own length by flag", Config{Format: "v", BDW: "no"}, "00090000 00050000 C1", "00050000 C1", true},
		{"low-values", Config{Format: "v", RDW: "data", MaxLength: 4}, "00080000 00000000 00000000", "00000000 00000000", true},
		{"spanned", Config{Format: "vbs", BDW: "no", BlockSize: 9}, "00050100 C1 00050300 C2 00050200 C3", "C1C2C3", true},
		{"spanned, found", Config{Format: "vbs"}, "00050100 C1 00050300 C2 00050200 C3", "C1C2C3", false},
		{"spanned blocks", Config{Format: "vbs", BlockSize: 14}, "000E0000 00050000 C1 00050100 C2 00090000 00050200 C3", "C1|C2C3", true},
		{"mf", Config{Format: "mf"}, mfFile("307E0000") + "3002 0000 4005 'ABCDE ' 2001 'X ' 4001 'F'", "'ABCDE'|'F'", false},
		{"mf long", Config{Format: "mf"}, mfFile("3000007C") + "40000005 'ABCDE   '", "'ABCDE'", false},
		{"layout", Config{Format: "layout", MaxLength: 2, Measure: firstByte}, "01 04 'ABC' 02 'D'", "01|04 'ABC'|02 'D'", true},
		{"lf", Config{Format: "text"}, "'A%' 15 0A 0A 'B' 0A", "'A%' 15||'B'", true},
		{"crlf", Config{Format: "text", MaxLength: 2}, "EFBBBF 'AB' 0D0A 'C' 0D0A 1A", "'AB'|'C'", false},
		{"unended", Config{Format: "text", MaxLength: 2}, "'AB' 0A 'CD' 1A", "'AB'|'CD'", false},
		{"mixed", Config{Format: "text", MaxLength: 2}, "'AB' 0D0A 'CD' 0A 'EF' 0D0A", "'AB'|'CD'|'EF'", false},
		{"any", Config{Format: "text", MaxLength: 9, LineEnd: "any"}, "'A' 0D0A 'B' 0A 'C' 0D0A", "'A'|'B'|'C'", false},
		{"lf as data", Config{Format: "text", MaxLength: 2}, "'AB' 0D0A 0A1C 0D0A", "'AB'|0A1C", false},
		{"cr as data", Config{Format: "text", MaxLength: 2}, "'AB' 0A 010D 0A", "'AB'|010D", false},
		{"nl", Config{Format: "text", EBCDIC: true, MaxLength: 2}, "251C 15 0A0D 15", "251C|0A0D", true},
		{"EBCDIC lf", Config{Format: "text", EBCDIC: true, MaxLength: 2}, "151C 25 010D 25 011A", "151C|010D|011A", false},
		{"EBCDIC crlf", Config{Format: "text", EBCDIC: true, MaxLength: 3}, "C1C2C3 0D25 15251C 0D25", "C1C2C3|15251C", false},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			file, want := unhex(tt.file), unhexAll(tt.records)
			for name, in := range sources(file) {
				got, err := readAll(t, in, tt.config, 0)
				if diff := cmp.Diff(want, dataOf(got)); diff != "" || err != nil {
					t.Errorf("%s: error %v (-want +got):\n%s", name, err, diff)
				}
			}
			if got, err := writeAll(tt.config, want); tt.written && (err != nil || !bytes.Equal(got, file)) {
				t.Errorf("wrote % X, %v; want % X", got, err, file)
			}
		})
	}
}

func TestFaults(t *testing.T) {
	v, vb, vbs, mf := Config{Format: "v", MaxLength: 20}, Config{Format: "vb", MaxLength: 2}, Config{Format: "vbs"}, Config{Format: "mf"}
	four := strings.Repeat("00050000 C1", 4)
	tests := []struct {
		config         Config
		file           string
		record, offset int64
		truncated      bool
		says           string
	}{
		{Config{Length: 3}, "'ABCDE'", 2, 3, true, "2 of the 3 bytes"},
		{Config{Length: 3}, "'ABCDEF' 1A", 3, 6, true, "--skip-tail-bytes 1"},
		{Config{Length: 3}, "'ABC' 0A 'DEF' 0A", 3, 6, true, "--line-end lf"},
		{Config{Length: 2, LineEnd: "lf"}, "'AB' 0D0A", 1, 2, false, "--line-end crlf"},
		{Config{Length: 2, LineEnd: "lf"}, "'AB' 0A 'C' 0A", 2, 3, true, "last line is short"},
		{Config{Length: 2, SkipBytes: 3}, "'AB'", 1, 0, true, "fewer than are to be skipped"},
		{Config{Length: 2, SkipTailBytes: 3}, "'AB'", 1, 0, true, "fewer than are to be skipped"},
		{v, four + "00030000", 5, 20, false, "less than the 4"},
		{v, four + "00000000", 5, 20, false, "all zeros"},
		{v, four + "00054040 C1", 5, 20, false, "two zero bytes"},
		{v, four + "00090000 C1", 5, 20, true, "5 of the 9 bytes"},
		{v, four + "00", 5, 20, true, "1 of the 4 bytes"},
		{v, "00090000 C1", 1, 0, true, "cut short"},
		{v, "00050100 C1 00050200 C2", 1, 0, false, "--recfm vbs"},
		{v, "C1C2C3C4 C5", 1, 0, false, "may have no record headers"},
		{v, "000F0000 00060000 C1C2 00050000 C3", 1, 0, false, "--recfm vb"},
		{v, "00090000 00050000 C1", 1, 0, false, "--recfm vb"},
		{vb, "00090000 00050100 C1 00090000 00050200 C2", 1, 4, false, "--recfm vbs"},
		{vb, "000F0000 00020000 C1C2 00010000 C3", 1, 0, false, "--rdw data"},
		{vb, "00180000" + four + "00090000 00060000 C1C2", 5, 28, false, "only 5 left"},
		{vb, "00180000" + four + "000E0000 00050000 C1", 6, 33, true, "5 bytes before its last block"},
		{vb, "00180000" + four + "00040000", 5, 24, false, "no room"},
		{vb, "001D0000" + four + "FFFFFFFF C1", 5, 24, false, "two zero bytes"},
		{vbs, "00050300 C1", 1, 0, false, "never began"},
		{vbs, "00050100 C1 00050000 C2", 1, 5, false, "last segment"},
		{vbs, "00050100 C1", 1, 5, true, "last segment"},
		{Config{Format: "v", RDW: "be32"}, "7FFFFFFF 00", 1, 0, false, "over the limit"},
		{mf, "'ABCD'", 1, 0, false, "Micro Focus header"},
		{mf, mfFile("307E0000") + "4002 'AB' F002 'CD'", 2, 132, false, "type F"},
		{mf, mfFile("307E0000") + "4005 'AB'", 1, 128, true, "4 of the 7"},
		{mf, mfFile("3000007C") + "4FFFFFFF", 1, 128, false, "over the limit"},
		{Config{Format: "layout", Measure: firstByte}, "01 00", 2, 1, false, "works out as 0"},
		{Config{Format: "layout", Measure: firstByte}, "01 05 00", 2, 1, true, "2 of the 5"},
		{Config{Format: "text", MaxLength: 9}, "'A' 0D0A 'B' 0A 'C' 0D0A", 2, 4, false, "--line-end any"},
		{Config{Format: "text", MaxLength: 2}, "'ABCDEF'", 1, 0, false, "--recfm f"},
		{Config{Format: "text", MaxLength: 2, EBCDIC: true}, "'AB' 0A 'CD' 0A", 1, 0, false, "--codepage ascii"},
		{Config{Format: "text", MaxLength: 9, EBCDIC: true}, "C1 15 C2 25 C3", 1, 0, false, "--line-end lf or nl"},
	}
	for _, tt := range tests {
		for name, in := range sources(unhex(tt.file)) {
			got, err := readAll(t, in, tt.config, 0)
			e, ok := errors.AsType[*Error](err)
			if !ok || e.Record != tt.record || e.Offset != tt.offset || e.Truncated != tt.truncated ||
				!strings.Contains(e.Error(), tt.says) || len(got) != int(tt.record-1) {
				t.Errorf("%s from a %s: %d records, %v; want %q for record %d at %d", tt.file, name, len(got), err, tt.says, tt.record, tt.offset)
			}
		}
	}
}

func TestWrongFormNamesTheRightOne(t *testing.T) {
	var records []string
	for i := range 20 {
		records = append(records, strings.Repeat("\xC1", 30+i))
	}
	check := func(actual Config, given, want string) {
		file, _ := writeAll(actual, records)
		got, err := readAll(t, bytes.NewReader(file), Config{Format: "v", RDW: given, MaxLength: 50}, 0)
		if err == nil || !strings.HasSuffix(err.Error(), "try "+want) || len(got) > 0 {
			t.Errorf("%s read as %s: %d records, %v", want, given, len(got), err)
		}
	}
	for _, actual := range rdwNames() {
		for _, given := range rdwNames() {
			if actual != given && (actual != "be32" || given != "be16") { // that is a sound chain, half of it empty
				check(Config{Format: "v", RDW: actual}, given, "--rdw "+actual)
			}
		}
	}
	check(Config{Format: "v", RDW: "le", Adjust: -4}, "le", "--rdw le --rdw-adjust -4")
	check(Config{Format: "mf", MaxLength: 50}, "ibm", "--recfm mf")
}

func TestAppendRefuses(t *testing.T) {
	for _, tt := range []struct {
		config       Config
		record, says string
	}{
		{Config{Length: 2}, "ABC", "--lrecl"},
		{Config{Format: "v"}, strings.Repeat("A", 65532), "at most 65531"},
		{Config{Format: "v", RDW: "data", Adjust: 2}, "A", "--rdw-adjust"},
		{Config{Format: "vb", BlockSize: 10}, "ABC", "block of 11"},
		{Config{Format: "text"}, "A\nB", "offset 1"},
		{Config{Format: "text"}, "A\r", "ends in CR"},
		{Config{Format: "text", EBCDIC: true}, "\x15\x1C", "(15)"},
		{Config{Format: "mf", MaxLength: 10}, strings.Repeat("A", 4096), "at most 4095"},
		{Config{Format: "layout"}, "", "empty"},
	} {
		if dst, err := tt.config.Append([]byte("x"), []byte(tt.record)); err == nil || !strings.Contains(err.Error(), tt.says) || string(dst) != "x" {
			t.Errorf("%s: got %v, want %q and dst unchanged", tt.config.Format, err, tt.says)
		}
	}
}

func TestWrittenHeaders(t *testing.T) {
	file, _ := writeAll(Config{Format: "vb", BlockSize: 65536}, []string{strings.Repeat("A", 32762), strings.Repeat("B", 32762)})
	if got := file[:4]; !bytes.Equal(got, unhex("80010000")) {
		t.Errorf("extended BDW: % X", got)
	}
	file, _ = writeAll(Config{Format: "mf", MinLength: 5, MaxLength: 300}, []string{"ABCDE"})
	for at, want := range map[int]string{0: "307E0000", 36: "003E0001", 48: "01", 54: "0000012C 00000005", 128: "4005 'ABCDE '"} {
		if !bytes.HasPrefix(file[at:], unhex(want)) {
			t.Errorf("Micro Focus file at %d: want %s in % X", at, want, file)
		}
	}
}

func TestValidate(t *testing.T) {
	for _, c := range []Config{
		{}, {Format: "u"}, {Format: "FB", Length: 1}, {Length: 1, RDW: "le"}, {Length: 1, SkipBytes: -1},
		{Format: "v", RDW: "x"}, {Format: "v", BDW: "yes"}, {Format: "v", LineEnd: "lf"}, {Format: "vbs", RDW: "le"},
		{Format: "vb", BlockSize: 8}, {Format: "vb", RDW: "data", BlockSize: 70000},
		{Format: "text", LineEnd: "nl"}, {Format: "text", LineEnd: "x"},
	} {
		if c.Validate() == nil {
			t.Errorf("accepted %+v", c)
		}
	}
	for in, want := range map[string]string{"FB": "f", "VBA": "vb", "vs": "vbs", "Text": "text"} {
		if got, err := ParseFormat(in); got != want || err != nil {
			t.Errorf("ParseFormat(%q) = %q, %v", in, got, err)
		}
	}
}

func rdwNames() (names []string) {
	for _, form := range RDWForms {
		names = append(names, form.Name)
	}
	return names
}

func TestEverySpellingNamesOneFormat(t *testing.T) {
	for _, f := range formats {
		for _, spelling := range append([]string{f.name}, f.aliases...) {
			if got, err := ParseFormat(strings.ToUpper(spelling)); got != f.name || err != nil {
				t.Errorf("--recfm %q is %q (%v), want %q", spelling, got, err, f.name)
			}
		}
	}
}
