package record_test

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

// A sample is a random layout and framing, with records for them.
type sample struct {
	*model
	source  string
	options record.Options
	lines   string
	records [][]byte
}

func newSample(seed uint64, count int, blends bool) *sample {
	m := &model{Rand: rand.New(rand.NewPCG(seed, 1)), pli: seed%4 == 0 && !blends, blends: blends}
	m.fixedODO = !m.pli && m.IntN(3) == 0
	m.root = m.newGroup(3, false, false)
	s := &sample{model: m, source: m.cobolSource()}
	s.options = record.Options{When: m.when, RecordFormat: []string{"f", "v", "vb", "vbs", "mf", "layout"}[m.IntN(6)]}
	if m.fixedODO {
		s.options.ODO = "fixed"
	}
	if s.options.RecordFormat == "v" {
		s.options.RDW = []string{"ibm", "data", "le", "be16", "be32", "le32"}[m.IntN(6)]
	}
	for range count {
		line, raw := m.value(m.root)
		s.lines, s.records = s.lines+line+"\n", append(s.records, raw)
	}
	return s
}

// file returns the records at their fixed length, or else each after an RDW.
func (s *sample) file(fixed bool) []byte {
	var data []byte
	for _, raw := range s.records {
		if fixed {
			raw = padded(raw, s.root.size())
		} else {
			data = append(binary.BigEndian.AppendUint16(data, uint16(len(raw)+4)), 0, 0)
		}
		data = append(data, raw...)
	}
	return data
}

func compile(t testing.TB, source string, options record.Options) *record.Plan {
	t.Helper()
	layout, err := copybook.Parse("test", []byte(source), copybook.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	plan, err := record.Compile(layout, options)
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return plan
}

func decode(t testing.TB, plan *record.Plan, c record.Conversion, data []byte) string {
	t.Helper()
	var out bytes.Buffer
	if _, err := plan.Decode(t.Context(), &out, c, record.Stream("in", bytes.NewReader(data))); err != nil {
		t.Fatalf("decode: %v", err)
	}
	return out.String()
}

func encode(t testing.TB, plan *record.Plan, c record.Conversion, text string) []byte {
	t.Helper()
	var out bytes.Buffer
	if _, err := plan.Encode(t.Context(), &out, c, record.Stream("in", strings.NewReader(text))); err != nil {
		t.Fatalf("encode: %v\n%s", err, text)
	}
	return out.Bytes()
}

func eachSample(t *testing.T, blends bool, test func(*testing.T, *sample)) {
	t.Parallel()
	seeds := uint64(300)
	if testing.Short() {
		seeds = 40
	}
	for seed := range seeds {
		s := newSample(seed, 8, blends)
		if !t.Run(fmt.Sprint("seed", seed), func(t *testing.T) { test(t, s) }) {
			t.Fatalf("%+v\n%s", s.options, s.source)
		}
	}
}

var textFormats = []record.Format{record.JSONLines, record.JSON, record.CSV, record.TSV}

func TestBytesMatchModel(t *testing.T) {
	eachSample(t, false, func(t *testing.T, s *sample) {
		sources := []string{s.source}
		if s.pli {
			sources = append(sources, s.pliSource())
		}
		for _, source := range sources {
			plan, data := compile(t, source, record.Options{When: s.when, ODO: s.options.ODO}), s.file(true)
			if got := decode(t, plan, record.Conversion{}, data); got != s.lines {
				t.Errorf("decoded\n%s, want\n%s", got, s.lines)
			}
			if got := encode(t, plan, record.Conversion{}, s.lines); !bytes.Equal(got, data) {
				t.Errorf("encoded\n%X, want\n%X", got, data)
			}
		}
	})
}

func TestValuesSurviveEveryFramingAndFormat(t *testing.T) {
	eachSample(t, false, func(t *testing.T, s *sample) {
		plan := compile(t, s.source, s.options)
		data := encode(t, plan, record.Conversion{}, s.lines)
		if got := decode(t, plan, record.Conversion{}, data); got != s.lines {
			t.Fatalf("decoded\n%s, want\n%s", got, s.lines)
		}
		for _, format := range textFormats {
			c := record.Conversion{Format: format, Spreadsheet: s.IntN(2) == 0, NumbersAsStrings: s.IntN(2) == 0}
			if got := encode(t, plan, c, decode(t, plan, c, data)); !bytes.Equal(got, data) {
				t.Errorf("through %+v:\n%X, want\n%X", c, got, data)
			}
		}
	})
}

func TestViewsOfTheSameBytesEncodeWithoutRaw(t *testing.T) {
	eachSample(t, true, func(t *testing.T, s *sample) {
		plan := compile(t, s.source, record.Options{When: s.when, ODO: s.options.ODO, OnError: "skip"})
		lines := decode(t, plan, record.Conversion{}, s.file(true))
		again := decode(t, plan, record.Conversion{}, encode(t, plan, record.Conversion{}, lines))
		// What was null may have become a value, but no value may change.
		pattern := strings.ReplaceAll(regexp.QuoteMeta(lines), "null", `(?:null|-?[0-9.]+|"(?:[^"\\]|\\.)*")`)
		if !regexp.MustCompile("^" + pattern + "$").MatchString(again) {
			t.Errorf("got\n%s, want\n%s", again, lines)
		}
	})
}

// damage changes some bytes of the records and, unless their length is fixed, some lengths.
func (s *sample) damage(fixed bool) {
	for i, raw := range s.records {
		for range s.IntN(4) {
			at := s.IntN(len(raw))
			run := raw[at:min(at+1+s.IntN(3)*s.IntN(9), len(raw))]
			copy(run, bytes.Repeat([]byte{[]byte{0, 0x40, 0xFF, 0x0F, 0xF1, byte(s.Uint32())}[s.IntN(6)]}, len(run)))
		}
		if !fixed && s.IntN(4) == 0 {
			s.records[i] = append(raw, 0xC1, 0x40)[:s.IntN(len(raw)+3)]
		}
	}
}

func TestLosslessIsExact(t *testing.T) {
	eachSample(t, true, func(t *testing.T, s *sample) {
		fixed := s.IntN(2) == 0
		s.damage(fixed)
		options := record.Options{
			When: s.when, ODO: s.options.ODO, OnError: "null", Filler: s.IntN(4) == 0,
			Trim: []string{"", "none", "both"}[s.IntN(3)], Blank: []string{"", "zero"}[s.IntN(2)],
			RecordFormat: map[bool]string{true: "f", false: "v"}[fixed],
		}
		plan, data := compile(t, s.source, options), s.file(fixed)
		for _, format := range textFormats {
			c := record.Conversion{Format: format, Lossless: true}
			text := decode(t, plan, c, data)
			if got := encode(t, plan, c, text); !bytes.Equal(got, data) {
				t.Fatalf("%s\ngave\n%X, want\n%X", text, got, data)
			}
		}
	})
}

func TestAnEditChangesOnlyItsField(t *testing.T) {
	eachSample(t, true, func(t *testing.T, s *sample) {
		s.damage(true)
		source := strings.Replace(s.source, "\n", "\n02 EDITED PIC S9(3) COMP-3.\n", 1)
		plan := compile(t, source, record.Options{When: s.when, ODO: s.options.ODO, OnError: "null"})
		var data, want []byte
		for _, raw := range s.records {
			raw = padded(raw, s.root.size())
			data, want = append(append(data, 0x12, 0x3A), raw...), append(append(want, 0x04, 0x5D), raw...)
		}
		for format, edit := range map[record.Format][]string{
			record.JSONLines: {`{"EDITED":123,`, `{"EDITED":-45,`},
			record.CSV:       {"\n123,", "\n-45,"},
		} {
			c := record.Conversion{Format: format, Lossless: true}
			text := strings.ReplaceAll(decode(t, plan, c, data), edit[0], edit[1])
			if got := encode(t, plan, c, text); !bytes.Equal(got, want) {
				t.Fatalf("%s\ngave\n%X, want\n%X", text, got, want)
			}
		}
	})
}

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	for seed := range uint64(6) {
		s := newSample(seed, 50, true)
		clean := s.file(false)
		s.damage(false)
		clean = bytes.Repeat(clean, 600_000/len(clean)+1)
		data := bytes.Join([][]byte{clean, s.file(false), clean, s.file(false)}, nil)
		onError := []string{"fail", "skip", "null"}[seed%3]
		plan := compile(t, s.source, record.Options{When: s.when, ODO: s.options.ODO, RecordFormat: "v", OnError: onError})
		c := record.Conversion{Skip: s.Int64N(3000), Limit: s.Int64N(2) * 9000, MaxErrors: s.Int64N(2) * 20, WithOffset: true}
		var first string
		for c.Workers = 1; c.Workers <= 5; c.Workers += 2 {
			var out, rejects bytes.Buffer
			c.Rejects = &rejects
			summary, err := plan.Decode(t.Context(), &out, c, record.Stream("in", bytes.NewBuffer(data)))
			if summary.Read != summary.Written+summary.Filtered+summary.Rejected || summary.Written != int64(strings.Count(out.String(), "\n")) {
				t.Errorf("seed %d: the counts do not add up: %+v", seed, summary)
			}
			got := fmt.Sprint(summary, err, &rejects, &out)
			if first = cmp.Or(first, got); got != first {
				t.Errorf("seed %d: %d workers give another result than one", seed, c.Workers)
			}
		}
	}
}

// Rows as decode writes them take a fast path to their records.
func TestFastPathEncodesAsTheGeneralOneDoes(t *testing.T) {
	eachSample(t, true, func(t *testing.T, s *sample) {
		source := strings.Replace(s.source, "\n", "\n02 ALWAYS PIC X.\n", 1)
		if s.IntN(3) == 0 { // fields that the kernel does not read
			source = strings.Replace(source, "PIC X.\n", "PIC X.\n02 E PIC -Z9.9.\n02 J PIC XX JUST.\n02 F COMP-2.\n", 1)
			s.lines = strings.ReplaceAll("\n"+s.lines, "\n{", "\n"+`{"E":-1.5,"J":"j","F":0.25,`)
		}
		nulls := map[record.Format]string{record.JSONLines: "null", record.JSON: "null"}
		s.options.OnError = "skip"
		general := compile(t, source, s.options).WithoutFastEncoding()
		data := encode(t, general, record.Conversion{}, s.lines)
		for _, format := range textFormats {
			c := record.Conversion{Format: format}
			rows := []byte(decode(t, general, c, data))
			for first := bytes.IndexByte(rows, '\n') + 1; len(rows) > first && s.IntN(4) > 0; {
				rows[first+s.IntN(len(rows)-first)] = "0129AB,-. "[s.IntN(10)]
			}
			if s.IntN(3) == 0 { // numbers become null
				rows = regexp.MustCompile(`([:,\t])-?[0-9.]*[37]([,\t}\n])`).ReplaceAll(rows, []byte("${1}"+nulls[format]+"$2"))
			}
			if nulls[format] != "" && s.IntN(3) == 0 {
				rows = []byte(strings.NewReplacer(`":`, `": `, ",", ", ").Replace(string(rows)))
			}
			checkBothPaths(t, source, s.options, c, rows)
		}
	})
}
