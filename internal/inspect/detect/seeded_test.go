package detect_test

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

var seeds = flag.Uint64("seeds", 4, "how many random files to try for each case")

func eachSeed(t *testing.T, name, kinds string, test func(t *testing.T, w *world, count int)) {
	t.Run(name, func(t *testing.T) {
		t.Parallel()
		for seed := range *seeds {
			w := newWorld(seed, kinds)
			t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, w, 20+w.IntN(60)) })
		}
	})
}

// Each of these makes a sound file, and returns the options that it was written with.
var soundFiles = []struct {
	name, kinds string
	write       func(w *world, count int) ([]byte, record.Options)
}{
	{"fixed", "tzpb", func(w *world, n int) ([]byte, record.Options) { return join(w.records(n), bare), record.Options{} }},
	{"fixed text", "t", func(w *world, n int) ([]byte, record.Options) { return join(w.records(n), bare), record.Options{} }},
	{"longer records", "tzp", func(w *world, n int) ([]byte, record.Options) {
		file := join(w.records(n), ended(strings.Repeat("\x40", 1+w.IntN(40))))
		return file, record.Options{RecordLength: len(file) / n}
	}},
	{"longer text records", "t", func(w *world, n int) ([]byte, record.Options) {
		file := join(w.records(n), ended(strings.Repeat("\x40", 1+w.IntN(40))))
		return file, record.Options{RecordLength: len(file) / n}
	}},
	{"rdw", "t", func(w *world, n int) ([]byte, record.Options) {
		return join(w.records(n), rdw), record.Options{RecordFormat: "v"}
	}},
	{"rdw without itself", "tzpb", func(w *world, n int) ([]byte, record.Options) {
		w.addTable()
		return join(w.records(n), header(0)), record.Options{RDW: "data"}
	}},
	{"rdw off by two", "tzp", func(w *world, n int) ([]byte, record.Options) {
		w.addTable()
		return join(w.records(n), header(2)), record.Options{RDW: "data", RDWAdjust: -2}
	}},
	{"bare length", "tzp", func(w *world, n int) ([]byte, record.Options) {
		w.addTable()
		return join(w.records(n), func(raw []byte) []byte {
			return append(binary.BigEndian.AppendUint16(nil, uint16(len(raw))), raw...)
		}), record.Options{RDW: "be16"}
	}},
	{"blocks", "tzpb", func(w *world, n int) ([]byte, record.Options) {
		w.addTable()
		return blocks(w.records(n)), record.Options{RecordFormat: "vb"}
	}},
	{"blocks of fixed records", "tzpb", func(w *world, n int) (file []byte, _ record.Options) {
		for block := range slices.Chunk(w.records(n), 2+w.IntN(3)) {
			file = append(file, rdw(join(block, bare))...)
		}
		return file, record.Options{BDW: "yes"}
	}},
	{"lines that end with CR", "tz", func(w *world, n int) ([]byte, record.Options) {
		w.ascii = true
		trimmed := func(raw []byte) []byte { return ended("\r")(bytes.TrimRight(raw, " ")) }
		return join(w.records(n), trimmed), record.Options{RecordFormat: "text", LineEnd: "cr", CodePage: "ascii"}
	}},
	{"inserted nulls", "tzp", func(w *world, n int) (file []byte, _ record.Options) {
		w.ascii = true
		for _, raw := range w.records(n) {
			for _, b := range raw {
				if b < ' ' {
					file = append(file, 0)
				}
				file = append(file, b)
			}
			file = append(file, '\n')
		}
		return file, record.Options{RecordFormat: "text", InsertNull: true, CodePage: "ascii"}
	}},
	{"counts without headers", "tzp", func(w *world, n int) ([]byte, record.Options) {
		w.addTable()
		return join(w.records(n), bare), record.Options{RecordFormat: "layout"}
	}},
	{"tables at full size", "tzp", func(w *world, n int) ([]byte, record.Options) {
		w.addTable()
		w.fixedODO = true
		return join(w.records(n), bare), record.Options{ODO: "fixed"}
	}},
	{"ascii lines", "tz", func(w *world, n int) ([]byte, record.Options) {
		w.ascii = true
		trimmed := func(raw []byte) []byte { return ended("\r\n")(bytes.TrimRight(raw, " ")) }
		return join(w.records(n), trimmed), record.Options{RecordFormat: "text", CodePage: "ascii"}
	}},
	{"line ends after records", "tzp", func(w *world, n int) ([]byte, record.Options) {
		return join(w.records(n), ended("\r\n")), record.Options{LineEnd: "ascii-crlf"}
	}},
	{"micro focus storage", "tzpb", func(w *world, n int) ([]byte, record.Options) {
		w.ascii, w.dialect = true, copybook.MicroFocus
		return join(w.records(n), bare), record.Options{CodePage: "ascii"}
	}},
	{"gnucobol storage", "tzb", func(w *world, n int) ([]byte, record.Options) {
		w.ascii, w.dialect = true, copybook.GnuCOBOL
		return join(w.records(n), header(0)), record.Options{CodePage: "ascii", RDW: "data"}
	}},
	{"leading bytes", "tzp", func(w *world, n int) ([]byte, record.Options) {
		records := w.records(n)
		label := w.text("HDR1 EXTRACT OF 2024-01-31 FOR THE LEDGER")[:5+w.IntN(30)]
		if len(label)%len(records[0]) == 0 {
			label = label[1:]
		}
		return append(label, join(records, bare)...), record.Options{SkipBytes: int64(len(label))}
	}},
	{"bytes around headers", "tzp", func(w *world, n int) ([]byte, record.Options) {
		file := slices.Concat(w.text("HDR1 EXTRACT"), join(w.records(n), rdw), w.text("EOF1 END"))
		return file, record.Options{RecordFormat: "v", SkipBytes: 12, SkipTailBytes: 8}
	}},
	{"editor's last byte", "tzp", func(w *world, n int) ([]byte, record.Options) {
		return append(join(w.records(n), bare), 0x1A), record.Options{SkipTailBytes: 1}
	}},
}

func TestSoundFilesAreReadRightly(t *testing.T) {
	for _, c := range soundFiles {
		eachSeed(t, c.name, c.kinds, func(t *testing.T, w *world, count int) {
			file, truth := c.write(w, count)
			want, said := convert(t, parse(t, w.source(), w.dialect), truth, file)
			if said != "" || strings.Count(want, "\n") != count {
				t.Fatalf("with the right options: %s", said)
			}
			d := examine(t, w.source(), file)
			if !d.Sure {
				t.Fatalf("refused %v: %v", d.Flags, d.Findings[0])
			}
			if got, _ := convert(t, d.Layout, d.Options, file); got != want {
				t.Errorf("WRONG: %v gives other values than %+v", d.Flags, truth)
			}
		})
	}
}

func toLatin1(file []byte) []byte {
	text, _ := charmap.ISO8859_1.NewEncoder().Bytes(toUTF8(file))
	return text
}

func toUTF8(file []byte) []byte {
	text, _ := charmap.CodePage037.NewDecoder().Bytes(file)
	return text
}

func expanded(file []byte) []byte {
	text, _ := charmap.ISO8859_1.NewDecoder().Bytes(file)
	return text
}

// cut drops the end of the last record.
func cut(w *world, file []byte, last []byte) []byte { return file[:len(file)-1-w.IntN(len(last)-5)] }

var damagedFiles = []struct {
	name, kinds, topic string
	write              func(w *world, count int) []byte
}{
	{"text mode", "tzp", "text-mode", func(w *world, n int) []byte { return toLatin1(join(w.records(n), bare)) }},
	{"text mode with lines", "tzpb", "text-mode", func(w *world, n int) []byte { return toLatin1(join(w.records(n), ended("\x0D\x25"))) }},
	{"text mode with tables", "tzp", "text-mode", func(w *world, n int) []byte {
		w.addTable()
		return toLatin1(join(w.records(n), ended("\x25")))
	}},
	{"text mode with binary fields", "tzb", "text-mode", func(w *world, n int) []byte { return toLatin1(join(w.records(n), ended("\x0D\x25"))) }},
	{"text mode under a view of text", "tzp", "text-mode", func(w *world, n int) []byte {
		file := toLatin1(join(w.records(n), bare))
		w.overlay = len(file) / n
		return file
	}},
	{"expanded", "tzpb", "utf-8", func(w *world, n int) []byte { return expanded(join(w.records(n), rdw)) }},
	{"translated to UTF-8", "tzp", "utf-8", func(w *world, n int) []byte { return toUTF8(join(w.records(n), bare)) }},
	{"saved by an editor", "tzp", "utf-8", func(w *world, n int) []byte { return []byte(string([]rune(string(join(w.records(n), bare))))) }},
	{"stripped RDWs", "tzp", "no-rdw", func(w *world, n int) []byte {
		w.columns = append(w.columns, column{"PIC X(60)", func() []byte { return w.text(strings.Repeat("NOTE ", 12)[:1+w.IntN(60)]) }})
		return join(w.records(n), bare)
	}},
	{"stripped RDWs of record types", "tzp", "no-rdw", func(w *world, n int) []byte {
		long := w.column('p')
		w.columns = append(w.columns, column{"PIC X(40)", func() []byte {
			return [][]byte{w.text("SHORT"), append(w.text(strings.Repeat("LONG ", 8)[:40-len(long.value())]), long.value()...)}[w.IntN(2)]
		}})
		return join(w.records(n), bare)
	}},
	{"wrapped lines", "tzp", "line-ends", func(w *world, n int) []byte {
		records := w.records(n)
		return join(slices.Collect(slices.Chunk(join(records, bare), 2*len(records[0])+1)), ended("\r\n"))
	}},
	{"wrapped text", "t", "line-ends", func(w *world, n int) []byte {
		records := w.records(n)
		return join(slices.Collect(slices.Chunk(join(records, bare), len(records[0])*2/3+1)), ended("\r\n"))
	}},
	{"text mode with only numbers", "p", "text-mode", func(w *world, n int) []byte { return toLatin1(join(w.records(n), ended("\x0D\x25"))) }},
	{"LF made CR LF", "tzp", "line-ends", func(w *world, n int) []byte {
		w.columns = append(w.columns, column{"PIC 99 COMP-5", func() []byte { return []byte{0, byte(8 + w.IntN(4))} }})
		return bytes.ReplaceAll(join(w.records(n+20), bare), []byte("\n"), []byte("\r\n"))
	}},
	{"line ends after RDW records", "tzp", "line-ends", func(w *world, n int) []byte {
		w.addTable()
		return join(w.records(n), func(raw []byte) []byte { return ended("\r\n")(rdw(raw)) })
	}},
	{"lost bytes", "tzp", "slip", func(w *world, n int) []byte {
		records := w.records(n)
		records[n/2] = records[n/2][1+w.IntN(3):]
		return join(records, bare)
	}},
	{"cut fixed", "tzpb", "cut", func(w *world, n int) []byte { r := w.records(n); return cut(w, join(r, bare), r[n-1]) }},
	{"cut text", "t", "cut", func(w *world, n int) []byte { r := w.records(n); return cut(w, join(r, bare), r[n-1]) }},
	{"cut variable", "tzp", "cut", func(w *world, n int) []byte { w.addTable(); r := w.records(n); return cut(w, join(r, rdw), r[n-1]) }},
	{"cut blocks", "tzp", "cut", func(w *world, n int) []byte { w.addTable(); r := w.records(n); return cut(w, blocks(r), r[n-1]) }},
}

func TestDamageIsNamed(t *testing.T) {
	for _, c := range damagedFiles {
		eachSeed(t, c.name, c.kinds, func(t *testing.T, w *world, count int) {
			file := c.write(w, count)
			d := examine(t, w.source(), file)
			if f := d.Findings[0]; d.Sure {
				t.Errorf("WRONG: accepted with %v", d.Flags)
			} else if f.Topic != c.topic || !strings.Contains(strings.ToLower(f.Mend), "transfer") {
				t.Errorf("want %s and how to transfer the file, got %v with %v", c.topic, f, d.Flags)
			}
		})
	}
}

func TestAnAddedOrMissingFieldIsLocated(t *testing.T) {
	for _, direction := range []string{"later", "earlier"} {
		for name, frame := range map[string]func([]byte) []byte{"fixed": bare, "variable": rdw} {
			eachSeed(t, direction+" "+name, "tzp", func(t *testing.T, w *world, count int) {
				size := 1 + w.IntN(6)
				extra := column{fmt.Sprintf("PIC X(%d)", size), func() []byte { return w.text("ABCDEF"[:size]) }}
				w.columns = append(w.columns, w.column('p'), w.column('p'), w.column('t'), w.column('z'))
				at := len(w.columns) - 3
				without := slices.Clone(w.columns)
				with := slices.Insert(w.columns, at, extra)
				written, described, next := with, without, at
				if direction == "earlier" {
					written, described, next = without, with, at+1
				}
				w.columns = written
				file := join(w.records(count), frame)
				w.columns = described
				d := examine(t, w.source(), file)
				text := d.Findings[0].Text
				if d.Sure || !strings.Contains(text, fmt.Sprintf("from F%d ", next)) || !strings.Contains(text, fmt.Sprintf("valid %d byte", size)) ||
					!strings.Contains(text, direction) {
					t.Errorf("want F%d to be %d bytes %s, got %s", next, size, direction, text)
				}
			})
		}
	}
}

func TestAFieldAddedNearTheStartIsNotACut(t *testing.T) {
	eachSeed(t, "fixed", "tzp", func(t *testing.T, w *world, count int) {
		w.columns = slices.Insert(w.columns, 0, column{"PIC X(4)", func() []byte { return w.text("DTL1") }})
		file := join(w.records(count), func(raw []byte) []byte { return slices.Insert(raw, 4, w.text("AB")...) })
		if d := examine(t, w.source(), file); d.Findings[0].Topic != "shift" {
			t.Errorf("want a shift, got %v with %v", d.Findings[0], d.Flags)
		}
	})
}

func TestChanceBytesAreNotLineEnds(t *testing.T) {
	eachSeed(t, "digests", "t", func(t *testing.T, w *world, count int) {
		var file []byte
		for range 16*count + 5 {
			file = append(file, byte(w.Uint32()))
		}
		if d := examine(t, "01 R. 05 DIGEST PIC X(16).", file); d.Sure {
			t.Errorf("WRONG: accepted with %v", d.Flags)
		}
	})
}

func TestAHeaderLongerThanARecordIsNotData(t *testing.T) {
	w := newWorld(1, "t")
	file := w.text("HDR 2024-01-01 FEED")
	for i := range uint32(40) {
		file = append(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(file, 7), i), 3*i), w.text("DT")...)
	}
	d := examine(t, "01 R. 05 A PIC 9(18) COMP. 05 B PIC 9(9) COMP. 05 C PIC 9(9) COMP. 05 K PIC XX.", file)
	if d.Sure || !strings.Contains(d.Findings[0].Mend, "--skip-bytes 19") {
		t.Errorf("want a doubt that names 19 bytes, got %v with %v", d.Findings[0], d.Flags)
	}
}

func TestFramingIsFoundWithoutALayout(t *testing.T) {
	for _, c := range soundFiles {
		if !slices.Contains([]string{"fixed", "fixed text", "rdw", "rdw without itself", "blocks", "ascii lines", "line ends after records"}, c.name) {
			continue
		}
		eachSeed(t, c.name, c.kinds, func(t *testing.T, w *world, count int) {
			file, truth := c.write(w, count)
			layout := parse(t, w.source(), w.dialect)
			want, _ := convert(t, layout, truth, file)
			d := examine(t, "", file)
			if got, _ := convert(t, layout, d.Options, file); !d.Sure || got != want {
				t.Errorf("got %v, want %+v: %v", d.Flags, truth, d.Findings)
			}
		})
	}
}

func TestMistakesAreCaughtWhenEveryFieldIsText(t *testing.T) {
	for _, c := range []struct {
		name  string
		ascii bool
		page  string
		write func(records [][]byte) []byte
		want  []string
	}{
		{"ASCII as EBCDIC", true, "", func(r [][]byte) []byte { return join(r, bare) }, []string{"the text is ASCII", "--codepage ascii"}},
		{"EBCDIC as Latin-1", false, "latin1", func(r [][]byte) []byte { return join(r, bare) }, []string{"the text is EBCDIC", "--codepage"}},
		{"RDWs as fixed", false, "", func(r [][]byte) []byte { return join(r, rdw) }, []string{"(RDW)", "--recfm v\n"}},
		{"blocks as fixed", false, "", blocks, []string{"(BDW)", "--recfm vb"}},
		{"lines as fixed", true, "ascii", func(r [][]byte) []byte { return join(r, ended("\n")) }, []string{"line end", "--recfm text"}},
		{"expanded", false, "", func(r [][]byte) []byte { return expanded(join(r, bare)) }, []string{"UTF-8", "binary"}},
		{"zipped", false, "", func(r [][]byte) []byte { return append([]byte("PK\x03\x04"), join(r, bare)...) }, []string{"ZIP", "unzip"}},
		{"longer records", false, "", func(r [][]byte) []byte { return join(r, ended("\x40\x40\x40")) }, []string{"--lrecl"}},
	} {
		eachSeed(t, c.name, "t", func(t *testing.T, w *world, count int) {
			w.ascii = c.ascii
			file, layout := c.write(w.records(count)), parse(t, w.source(), w.dialect)
			output, said := convert(t, layout, record.Options{CodePage: c.page, OnError: "null"}, file)
			for _, want := range append(c.want, "--no-sanity-check") {
				if !strings.Contains(said, want) {
					t.Errorf("want %q in: %s", want, said)
				}
			}
			if output != "" && !strings.Contains(said, "it looks as if") {
				t.Errorf("records were written before the error: %s", said)
			}
			if output, _ = convert(t, layout, record.Options{CodePage: c.page, OnError: "null", NoSanityCheck: true}, file); output == "" {
				t.Error("NoSanityCheck wrote nothing")
			}
		})
	}
}
