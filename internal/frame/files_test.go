package frame

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
)

// mfHeader returns, for unhex, a file header of size bytes with the given bytes at their offsets.
func mfHeader(size int, start string, fields map[int]string) string {
	h := make([]byte, size)
	copy(h, unhex(start))
	copy(h[36:], "\x00\x3E")
	for at, value := range fields {
		copy(h[at:], unhex(value))
	}
	const digits = "0123456789ABCDEF"
	var text strings.Builder
	for _, b := range h {
		text.Write([]byte{digits[b>>4], digits[b&15]})
	}
	return text.String()
}

func indexed8(size int, start, count string) string {
	return mfHeader(size, start, map[int]string{39: "02", 43: "08", 71: count})
}

func headedRelative(start string) string {
	return mfHeader(128, start, map[int]string{39: "03", 57: "03"})
}

// A fileCase is a file, built by hand from the vendor's description, with its records or its fault.
type fileCase struct {
	name    string
	config  Config
	file    string
	records string
	fault   string
}

func fileCases() []fileCase {
	mf := Config{Format: MicroFocus}
	slots := Config{Format: Relative, Dialect: "mf", Length: 3}
	gnu := Config{Format: Relative, Dialect: "gnucobol", Length: 3}
	blocks := Config{Format: Fixed, BDW: WithBDW, Length: 2}
	nulls := Config{Format: Text, InsertNull: true, MaxLength: 4}
	chars := Config{Format: Text, Chars: true, MaxLength: 3}
	lines := Config{Format: Layout, LineEnd: "crlf", Measure: firstByte, MaxLength: 4}
	text := Config{Format: Text, MaxLength: 3}
	indexed3 := mfHeader(128, "307E", map[int]string{39: "02", 43: "03"})
	return []fileCase{
		{"Windows slots", slots, "'ABC' 0D0A 'DEL' 0D00 000000 0D00 0000000000 0D0A00 0D0A", "'ABC'|0D0A00", ""},
		{"UNIX slots", slots, "'DEL' 00 00000000 'AB' 0D 0A 'XYZ' 0A 'DEL' 00", "'AB' 0D|'XYZ'", ""},
		{"sparse UNIX slots", slots, strings.Repeat("00", 4*999) + "0000 'A' 0A", "0000 'A'", ""},
		{"sparse Windows slots", slots, strings.Repeat("00", 5*999) + "'ABC' 0D0A", "'ABC'", ""},
		{"many slots", slots, strings.Repeat("'ABC' 0A 'DEL' 00", 12), strings.Repeat("|'ABC'", 12)[1:], ""},
		{"slots of another length", slots, "'ABCDE' 0D0A", "", "not followed by a marker"},
		{"cut slot", slots, "'ABC' 0D0A 'AB'", "'ABC'", "2 of the 5 bytes of a slot"},
		{"GnuCOBOL", gnu, "0000000000000000 'DEL' 0200000000000000 'ABC'", "'AB'", ""},
		{"32-bit GnuCOBOL", gnu, "03000000 'ABC' 00000000 'DEL' 01000000 'XYZ'", "'ABC'|'X'", ""},
		{"GnuCOBOL too long", gnu, "0400000000000000 'ABCD'", "", "length from 0 to 3"},
		{"variable slots", slots, headedRelative("307E") + "4002 'AB ' 0D0A 4003 'DEL' 0D00 2003 'DEL' 0D00 4001 'X  ' 0D0A", "'AB'|'X'", ""},
		{"variable UNIX slots", mf, headedRelative("3000007C") + "0000000000000000 40000003 'ABC' 0A", "'ABC'", ""},
		{"aligned slots", mf, headedRelative("307E") + "4002 'AB  ' 0D0A 4003 'XYZ ' 0D0A", "'AB'|'XYZ'", ""},
		{"no relative file", slots, indexed3, "", "use --recfm mf"},
		{"slots as text", text, "'ABC' 0D0A 'DEL' 0D00 'XYZ' 0D0A", "'ABC'", "--recfm relative"},
		{"longer slots as text", text, "'ABCD' 0A 'GONE' 00 'WXYZ' 0A", "'ABCD'", "--recfm relative"},
		{"last slot as text", text, "'ABC' 0A 'DEL' 00", "'ABC'", "--recfm relative"},

		{
			"IDXFORMAT 8", mf,
			indexed8(1024, "33FE", "04") + "3006 'INDEX.' 4007 'ABCDEFG       ' 1002 'DU    ' 2003 'DEL   '" +
				"5002 'RE' 00000008 'OLDBYTES' 6006 000000000440 7001 'M     ' 8006 'MOVED!' 00000008 'OLD.'",
			"'ABCDEFG'|'RE'|'M'|'MOVED!'", "",
		},
		{"long IDXFORMAT 8", mf, indexed8(4096, "30000FFC", "02") + "40000005 'ABCDE       ' 40000001 'F   '", "'ABCDE'|'F'", ""},
		{"too few", mf, indexed8(1024, "33FE", "02") + "4001 'A     '", "'A'", "counts 2 records, but the file holds 1"},
		{"too many", mf, indexed8(1024, "33FE", "01") + "4001 'A     ' 4001 'B     '", "'A'|'B'", "counts 1 records, but the file holds 2"},
		{"IDXFORMAT 3", mf, indexed3 + "4006 'ABCDEF' 5004 'LESS' 0004 'OLD.' 5005 'LATER ' 0004 '..' 4003 'END   '", "'ABCDEF'|'LESS'|'LATER'|'END'", ""},
		{"bad gap", mf, indexed3 + "5004 'LESS' 0003 0000 'OLD.'", "", "no valid distance"},
		{"uncommitted", mf, indexed3 + "A002 'AB'", "", "not committed"},
		{"tiny records", mf, mfHeader(128, "307E", nil) + "4001 'A     ' 4002 'BC    '", "'A'|'BC'", ""},
		{"index", mf, mfHeader(1024, "33FE", map[int]string{39: "02", 43: "03"}), "", "index (.idx)"},
		{"compressed", mf, mfHeader(1024, "33FE", map[int]string{39: "02", 41: "01", 43: "08"}), "", "compressed"},

		{"blocks", blocks, "00080000 'ABCD' 00060000 'EF'", "'AB'|'CD'|'EF'", ""},
		{"odd block", blocks, "00070000 'ABC'", "", "not whole records of 2"},
		{"cut block", blocks, "00080000 'AB'", "'AB'", "2 bytes before its end"},
		{"nulls", nulls, "'A' 000A 0000 000D 0D0A 0A 'B' 001A 1A", "'A' 0A000D||'B' 1A", ""},
		{"no nulls", nulls, "'A' 00 'B' 0A", "", "no byte under 20 follows"},
		{"bare control", nulls, "'A' 05 'B' 0A", "", "has no 00 before it"},
		{"characters", chars, "'ŁA日' 0A '😀'", "C5818181 'AAAA' E697A5A5|F09F9880", ""},
		{"characters and CR alone", chars, "'日本' 0D '語' 0D", "", "CR (0D) alone"},
		{"not UTF-8", chars, "'A' D1 0A", "", "not UTF-8"},
		{"CR after as many bytes as characters", chars, "'abc' 0A 'Ł' 0D0A", "'aaaabbbbcccc'|C5818181", ""},
		{"length and line end", lines, "02 'A' 0D0A 03 0D0A 0D0A 01", "02 'A'|03 0D0A|01", ""},
		{"length counts the line end", lines, "04 'A' 0D0A", "", "NAME-2"},
	}
}

func TestFiles(t *testing.T) {
	for _, c := range fileCases() {
		t.Run(c.name, func(t *testing.T) {
			file := unhex(c.file)
			all, err := readAll(t, bytes.NewReader(file), c.config, 0)
			if (err == nil) != (c.fault == "") || err != nil && !strings.Contains(err.Error(), c.fault) {
				t.Fatalf("the error is %v, want %q", err, c.fault)
			}
			var want []string
			if c.records != "" {
				want = unhexAll(c.records)
			}
			if diff := cmp.Diff(want, dataOf(all)); diff != "" {
				t.Errorf("records (-want +got):\n%s", diff)
			}
			piped, _ := readAll(t, iotest.OneByteReader(bytes.NewReader(file)), c.config, 8)
			if diff := cmp.Diff(all, piped); diff != "" {
				t.Errorf("records (-file +pipe):\n%s", diff)
			}
		})
	}
}

func TestWriteFiles(t *testing.T) {
	for _, c := range []fileCase{
		{config: Config{Format: Relative, Dialect: "mf", Length: 2}, records: "'A'|'BC'", file: "'A ' 0A 'BC' 0A"},
		{config: Config{Format: Relative, Dialect: "mf", Length: 2, LineEnd: "crlf", EBCDIC: true}, records: "C1", file: "C140 0D0A"},
		{config: Config{Format: Relative, Dialect: "gnucobol", Length: 2}, records: "'A'", file: "0100000000000000 'A '"},
		{config: Config{Format: Fixed, BDW: WithBDW, Length: 2, BlockSize: 9}, records: "'AB'|'C'|'EF'", file: "00080000 'ABC ' 00060000 'EF'"},
		{config: Config{Format: Text, InsertNull: true}, records: "00 0A 'A' 1F 20", file: "0000 000A 'A' 001F 20 0A"},
		{config: Config{Format: Text, Chars: true}, records: "C3919191 'AAAA'", file: "'ÑA' 0A"},
		{config: Config{Format: Layout, LineEnd: "crlf"}, records: "02 'A'", file: "02 'A' 0D0A"},
	} {
		got, err := writeAll(c.config, unhexAll(c.records))
		if err != nil || !bytes.Equal(got, unhex(c.file)) {
			t.Errorf("%+v: wrote % X, %v; want %s", c.config, got, err, c.file)
		}
	}
}

func TestFindRelative(t *testing.T) {
	const gnuSlot = "0400000000000000 'ABCD'"
	for _, c := range []struct {
		file   string
		length int
		want   RelativeFile
	}{
		{"'ABCD' 0D0A 'EFGH' 0D00 'IJKL' 0D0A", 4, RelativeFile{"mf", 4}},
		{"'ABCD' 0D00 'EFGH' 0D0A 'IJKL' 0D0A", 0, RelativeFile{"mf", 4}},
		{"'ABCD' 0A 'EFGH' 00", 4, RelativeFile{"mf", 4}},
		{strings.Repeat("'ABCD' 0A 'EFGH' 00", 4), 3, RelativeFile{"mf", 4}},
		{strings.Repeat("00080000 'ABC' 0A 00080000 'EFG' 00", 4), 4, RelativeFile{}}, // RDWs, and a binary field
		{gnuSlot + gnuSlot, 3, RelativeFile{"gnucobol", 4}},
		{"'ABCD' 0D0A 'EFGH' 0D0A", 4, RelativeFile{}},         // lines
		{"'ABCD' 0A 'EFGH' 00 'IJKL' 0A", 5, RelativeFile{}},   // a binary field
		{"04000000 'ABCD' 04000000 'EFGH'", 4, RelativeFile{}}, // --rdw le32
		{strings.Repeat("01"+strings.Repeat("00", 15), 6), 16, RelativeFile{}},
	} {
		file := unhex(c.file)
		if got, _ := FindRelative(file, int64(len(file)), c.length, c.length); got != c.want {
			t.Errorf("%s: got %+v, want %+v", c.file, got, c.want)
		}
	}
}

// FuzzFiles checks that any input gives records or an Error, and the same from a file, a pipe and ranges.
func FuzzFiles(f *testing.F) {
	cases := fileCases()
	for i, c := range cases {
		f.Add(unhex(c.file), uint8(i), uint8(0), uint8(i))
	}
	f.Fuzz(func(t *testing.T, file []byte, config, longer, seed uint8) {
		c := cases[int(config)%len(cases)].config
		c.Length += int(longer % 16)
		c.MarkLast = seed&1 == 0
		if c.Format == Layout {
			c.MaxLength = 255
		}
		FindRelative(file, int64(len(file)), 1, c.Length)
		whole, err := readAll(t, bytes.NewReader(file), c, 0)
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		piped, pipeErr := readAll(t, &chunks{file, rng, 9}, c, int(seed))
		_, isFault := errors.AsType[*Error](err)
		switch {
		case err != nil && !isFault || (err == nil) != (pipeErr == nil):
			t.Fatalf("file: %v\npipe: %v", err, pipeErr)
		case !slices.Equal(whole, piped):
			t.Fatalf("file: %+v\npipe: %+v", whole, piped)
		case err == nil:
			if !c.Chars { // otherwise a record's bytes are not the file's
				checkPlaces(t, c, file, whole)
			}
			checkRanges(t, c, file, whole, rng)
		}
	})
}
