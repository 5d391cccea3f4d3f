package record_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

// This file extends the model to --join, --prefix, --drop-first and --drop-last.

func writeFile(t *testing.T, folder, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(folder, name)
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func withRDW(raw []byte) []byte {
	return slices.Concat(binary.BigEndian.AppendUint16(nil, uint16(len(raw)+4)), []byte{0, 0}, raw)
}

// checkBothWays compares decoding with the lines, and encoding through each format with the data.
func checkBothWays(t *testing.T, plan *record.Plan, lines string, data []byte) {
	t.Helper()
	if diff := cmp.Diff(lines, decode(t, plan, record.Conversion{}, data)); diff != "" {
		t.Errorf("decoded (-want +got):\n%s", diff)
	}
	for _, format := range textFormats {
		c := record.Conversion{Format: format}
		if got := encode(t, plan, c, decode(t, plan, c, data)); !bytes.Equal(got, data) {
			t.Errorf("through %T:\n%X, want\n%X", format, got, data)
		}
	}
}

func compileArranged(t *testing.T, source string, book copybook.Options, options record.Options) *record.Plan {
	t.Helper()
	layout, err := copybook.Parse("test", []byte(source), book)
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	plan, err := record.Compile(layout, options)
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return plan
}

func sourceOf(records ...*modelItem) string {
	var source strings.Builder
	for _, it := range records {
		it.cobol(&source, 1, "")
	}
	return source.String()
}

func eachModel(t *testing.T, test func(*testing.T, *model)) {
	t.Parallel()
	for seed := range uint64(40) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) { test(t, &model{Rand: rand.New(rand.NewPCG(seed, 2))}) })
	}
}

// A joined record is its pieces end to end, after the prefix.
func TestJoinAndPrefixMatchModel(t *testing.T) {
	eachModel(t, func(t *testing.T, m *model) {
		prefix := m.newGroup(2, false, false)
		// A field comes last, because the model pads a short view at the end and a variable record does not.
		pieces := []*modelItem{m.newGroup(2, false, false), m.newGroup(2, false, false), m.newField()}
		whole := &modelItem{kind: group, children: slices.Concat(prefix.children, pieces)}
		var lines string
		var data []byte
		for range 8 {
			line, raw := m.value(whole)
			lines += line + "\n"
			data = append(data, withRDW(raw)...)
		}
		book := copybook.Options{Join: true, Prefix: writeFile(t, t.TempDir(), "prefix.cpy", []byte(sourceOf(prefix)))}
		plan := compileArranged(t, sourceOf(pieces...), book, record.Options{When: m.when, RecordFormat: "v"})
		checkBothWays(t, plan, lines, data)
	})
}

// The type code is in bytes that no field describes. The rest of the prefix survives only in _raw.
func TestPrefixOfBytesMatchesModel(t *testing.T) {
	eachModel(t, func(t *testing.T, m *model) {
		types := []*modelItem{m.newGroup(2, false, false), m.newGroup(2, false, false)}
		size := 2 + m.IntN(5)
		at := m.IntN(size)
		for i, it := range types {
			it.children = append(it.children, m.newField()) // as above
			m.when = append(m.when, fmt.Sprintf("%s:_data(%d:1)=x'0%d'", it.name, at+1, i))
		}
		var lines string
		var blank, noisy []byte
		for range 8 {
			code := m.IntN(2)
			value, raw := m.value(types[code])
			lines += fmt.Sprintf("{%q:%s}\n", types[code].name, value)
			prefix := padded(nil, size)
			prefix[at] = byte(code)
			blank = append(blank, withRDW(slices.Concat(prefix, raw))...)
			prefix[(at+1)%size] = byte(m.IntN(256))
			noisy = append(noisy, withRDW(slices.Concat(prefix, raw))...)
		}
		book := copybook.Options{Prefix: fmt.Sprint(size)}
		plan := compileArranged(t, sourceOf(types...), book, record.Options{When: m.when, RecordFormat: "v"})
		checkBothWays(t, plan, lines, blank)
		lossless := decode(t, plan, record.Conversion{Lossless: true}, noisy)
		if got := encode(t, plan, record.Conversion{}, lossless); !bytes.Equal(got, noisy) {
			t.Errorf("lossless:\n%X, want\n%X", got, noisy)
		}
	})
}

// Dropping gives the middle of the model's rows, however the file is framed, delivered or divided.
func TestDroppingMatchesModel(t *testing.T) {
	t.Parallel()
	for seed := range uint64(40) {
		s := newSample(seed, []int{3, 30, 1500}[seed%3], false)
		data := encode(t, compile(t, s.source, s.options), record.Conversion{}, s.lines)
		total := len(s.records)
		first := s.IntN(total*2/3 + 1)
		last := s.IntN(total*2/3 + 1)
		want := ""
		for i, line := range slices.Collect(strings.Lines(s.lines)) {
			if first <= i && i < total-last {
				want += fmt.Sprintf(`{"_record":%d,%s`, i+1, line[1:])
			}
		}

		s.options.DropFirst = int64(first)
		s.options.DropLast = int64(last)
		plan := compile(t, s.source, s.options)
		file := record.File(writeFile(t, t.TempDir(), "data", data))
		ranges, err := plan.Split(t.Context(), file, int64(len(data)/20+1))
		if err != nil {
			t.Fatal(err)
		}
		ways := map[string][]record.Input{
			"file": {file},
			"pipe": {record.Stream("in", iotest.HalfReader(bytes.NewReader(data)))},
		}
		if total < 100 {
			ways["slow pipe"] = []record.Input{record.Stream("in", iotest.OneByteReader(bytes.NewReader(data)))}
		}
		for _, r := range ranges {
			ways["ranges"] = append(ways["ranges"], file.Range(r))
		}
		for way, inputs := range ways {
			var out strings.Builder
			summary, err := plan.Decode(t.Context(), &out, record.Conversion{WithRecordNumber: true}, inputs...)
			if err != nil || out.String() != want {
				t.Fatalf("seed %d, %s, %+v: %v\n%.2000s", seed, way, s.options, err, cmp.Diff(want, out.String()))
			}
			if summary.Read != int64(total) || summary.Filtered != int64(min(first+last, total)) {
				t.Errorf("seed %d, %s: %+v, for %d records less %d and %d", seed, way, summary, total, first, last)
			}
		}
	}
}

// A folder is its files in turn, and each has its own first and last record.
func TestFolderAsInput(t *testing.T) {
	folder := t.TempDir()
	writeFile(t, folder, "b", ebcdic("H34T"))
	writeFile(t, folder, "a", ebcdic("H12T"))
	writeFile(t, folder, "_SUCCESS", ebcdic("H99T"))
	plan := compile(t, "01 R. 05 N PIC 9.", record.Options{DropFirst: 1, DropLast: 1})
	var out strings.Builder
	_, err := plan.Decode(t.Context(), &out, record.Conversion{Format: record.CSV}, record.File(folder))
	if want := "N\n1\n2\n3\n4\n"; err != nil || out.String() != want {
		t.Errorf("decoded %q, %v; want %q", out.String(), err, want)
	}

	reader, err := plan.Open(t.Context(), folder)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = reader.Close() }()
	for err == nil {
		_, err = reader.Read()
	}
	if s := reader.Summary(); err != io.EOF || s.Written != 4 || s.Filtered != 4 { //nolint:errorlint // as Read says
		t.Errorf("read %+v, %v; want 4 written and 4 filtered", s, err)
	}
	if _, err := plan.Split(t.Context(), record.File(folder), 1); err == nil {
		t.Error("a folder was split")
	}
}
