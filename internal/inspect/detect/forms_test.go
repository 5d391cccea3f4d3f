package detect_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

// typedFile returns a copybook with an 01 level for each of three types, and records of those types.
func typedFile(w *world, count int) (source string, records [][]byte) {
	var types []*world
	for i := range 3 {
		t := newWorld(w.Uint64(), "tzp")
		kind := column{"PIC X", func() []byte { return w.text("HDT"[i : i+1]) }}
		t.columns = slices.Insert(t.columns, 0, kind)
		types = append(types, t)
		source += strings.Replace(t.source(), "REC", fmt.Sprint("REC", i), 1)
	}
	for range count {
		records = append(records, types[w.IntN(len(types))].records(1)...)
	}
	return source, records
}

func TestLengthsByTypeAreFound(t *testing.T) {
	eachSeed(t, "three types", "t", func(t *testing.T, w *world, count int) {
		source, records := typedFile(w, count)
		file := join(records, bare)
		d := examine(t, source, file)
		if !d.Sure {
			t.Fatalf("refused %v: %v", d.Flags, d.Findings[0])
		}
		// The same records behind headers need no guess at their lengths.
		want, _ := convert(t, d.Layout, record.Options{RecordFormat: "v", When: d.Options.When}, join(records, rdw))
		if got, _ := convert(t, d.Layout, d.Options, file); got != want || strings.Count(got, "\n") != count {
			t.Errorf("WRONG: %v gives other values", d.Flags)
		}
		if got := outcome(examine(t, source, file[:len(file)-2])); got != "refused: cut" {
			t.Errorf("cut short: got %s", got)
		}
	})
}

func TestLinesOfTextKeepTheirHeaders(t *testing.T) {
	eachSeed(t, "under one field", "t", func(t *testing.T, w *world, count int) {
		var lines [][]byte
		for range count {
			// Most lines have one length, so fixed records after a few bytes would do nearly as well.
			line := strings.Repeat(words[w.IntN(len(words))]+" ", 40)[:60]
			if w.IntN(8) == 0 || len(lines) == 0 {
				line = line[:1+w.IntN(59)]
			}
			lines = append(lines, w.text(line))
		}
		for _, size := range []int{60, 64, 80, 1000} {
			if got := outcome(examine(t, fmt.Sprintf("01 R. 05 T PIC X(%d).", size), join(lines, rdw))); got != "--recfm v" {
				t.Errorf("PIC X(%d): got %s", size, got)
			}
		}
	})
}

func TestPrefixes(t *testing.T) {
	for _, c := range []struct {
		name, first, prefix string
		frame               func([]byte) []byte
		want                string
	}{
		{"before fixed records", "t", "\x01\x80\x00\x23\x00\x0E\xE2", bare, "--prefix 7"},
		{"after headers", "z", "\x01\x80\x00\x23\x00\x0E\xE2", rdw, "--recfm v --prefix 7"},
		{"digits may widen a zoned number", "z", "\xF0\xF1\xF0\xF0\xF0\xF0\xF0\xF0\xF7", rdw, "refused"},
		{"digits may widen a packed number", "p", "\x00\x12", bare, "refused"},
	} {
		eachSeed(t, c.name, "tzp", func(t *testing.T, w *world, count int) {
			w.columns = slices.Insert(w.columns, 0, w.column(c.first[0]), w.column('p'), w.column('p'))
			file := join(w.records(count), func(raw []byte) []byte { return c.frame(append([]byte(c.prefix), raw...)) })
			opts := record.Options{Rearrange: func(dialect copybook.Dialect, flag record.Flag) (*copybook.Layout, error) {
				if flag.Name != "prefix" {
					return nil, fmt.Errorf("no --%s", flag.Name)
				}
				return copybook.Parse("test", []byte(w.source()), copybook.Options{Dialect: dialect, Prefix: flag.Value})
			}}
			d, err := record.Detect(parse(t, w.source(), copybook.IBM), opts, record.Stream("in", bytes.NewReader(file)))
			if err != nil {
				t.Fatal(err)
			}
			flag := fmt.Sprint("prefix ", len(c.prefix))
			if got := outcome(d); !strings.HasPrefix(got, c.want) || !strings.Contains(fmt.Sprint(d.Flags, d.Findings), flag) {
				t.Errorf("got %s, want %s and a mention of --%s: %v", got, c.want, flag, d.Findings)
			}
		})
	}
}

func TestClashesAreNamed(t *testing.T) {
	w := newWorld(1, "t")
	var file []byte
	for i := range 30 {
		file = append(file, w.text(fmt.Sprintf("%08d%-12s%-12s", 7919*i, "Northampton", []string{"Alexander", "Bartholomew"}[i%2]))...)
	}
	for _, c := range []struct{ fields, want string }{
		{"05 A PIC 9(8). 05 B PIC X(12). 05 C PIC X(12).", ""},
		{"05 A PIC 9(9) COMP. 05 B PIC X(4). 05 C PIC X(24).", "A is binary, but holds characters"},
		{"05 A PIC X(12). 05 B PIC X(12). 05 C PIC X(8).", "starts in the middle of a word"},
	} {
		d := examine(t, "01 R. "+c.fields, file)
		if d.Sure != (c.want == "") || !strings.Contains(d.Findings[0].Text, c.want) {
			t.Errorf("%s: want %q, got %v", c.fields, c.want, d.Findings[0])
		}
	}
}

func TestAForeignFormIsNotCalledDamaged(t *testing.T) {
	d := examine(t, "01 R. 05 T PIC X(80).", fmt.Appendf(nil, "%-80s", "HEADER RECORD*******LIBRARY HEADER RECORD"))
	if f := d.Findings[0]; f.Kind != "misfit" || f.Topic != "archive" {
		t.Errorf("got %v", f)
	}
}

func TestBracketsShowPage1047(t *testing.T) {
	w := newWorld(1, "t")
	for brackets, want := range map[string]string{"\xAD\xBD": "--codepage 1047", "\xBA\xBB": ""} {
		line := slices.Concat(w.text("see item"), []byte{brackets[0]}, w.text("i"), []byte{brackets[1]}, w.text(" below  "))
		if got := outcome(examine(t, fmt.Sprintf("01 R. 05 T PIC X(%d).", len(line)), line)); got != want {
			t.Errorf("% X: got %q, want %q", brackets, got, want)
		}
	}
}
