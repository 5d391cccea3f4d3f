package dump_test

import (
	"bytes"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

func TestRecordsAreChosenAcrossBatches(t *testing.T) {
	data := bytes.Repeat([]byte("\xF1\xF2\xF3\xF4\xF5\xF6\xF7\xF8"), 100_000)
	data[8*70_000], data[8*90_000] = 0, 0
	plan := compile(t, "       01 R PIC 9(8).", record.Options{})
	for want, o := range map[string]record.DumpOptions{
		"1 2 3 4 5":         {},
		"1 5 6 7 8 9 40000": {Records: "40000, 5-9,1,6"},
		"2 100000":          {Records: "LAST,2"},
		"99999 100000":      {Records: "99999-"},
		"50000 50001":       {Records: "50000-last", Limit: 2},
		"70001 90001":       {Faulty: true},
		"70001":             {Faulty: true, Limit: 1},
		"90001":             {Faulty: true, Records: "80000-"},
	} {
		var fields, hex strings.Builder
		o.Workers = 3
		if err := plan.Dump(t.Context(), &fields, o, record.Stream("f", bytes.NewReader(data))); err != nil || numbers(fields.String()) != want {
			t.Errorf("%+v: got %s and %v, want %s", o, numbers(fields.String()), err, want)
		}
		err := record.HexDump(t.Context(), &hex, record.Options{RecordLength: 8}, o, record.Stream("f", bytes.NewReader(data)))
		if !o.Faulty && (err != nil || numbers(hex.String()) != want) {
			t.Errorf("%+v in hex: got %s and %v, want %s", o, numbers(hex.String()), err, want)
		}
	}
}

func numbers(text string) string {
	var all []string
	for _, match := range regexp.MustCompile(`f: record (\d+)`).FindAllStringSubmatch(text, -1) {
		all = append(all, match[1])
	}
	return strings.Join(all, " ")
}

func compile(t *testing.T, source string, options record.Options) *record.Plan {
	t.Helper()
	layout, err := copybook.Parse("test.cpy", []byte(source), copybook.Options{})
	if err != nil {
		t.Fatal(err)
	}
	plan, err := record.Compile(layout, options)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

const intricate = `
       01 R.
          05 KIND PIC X.
          05 A PIC X(9).
          05 FILLER REDEFINES A.
             10 B PIC S9(5) COMP-3.
             10 C PIC N(3).
          05 N PIC 9.
          05 T OCCURS 0 TO 3 DEPENDING ON N.
             10 E PIC ZZ9.
             10 FILLER PIC 9.
          05 S PIC S9(9) COMP SYNC.
          05 F COMP-2.
`

// Whatever the bytes, each report is made, and has nothing in it that a terminal acts on.
func TestNoControlCharacters(t *testing.T) {
	pieces := []string{"\x1b[2J", "\u202e", "\u009b", "\x20\x2e", "\r", "\n", "\x27", "\x15", "\xF1", "2", "\xF0", "\x40\x40\x40", "\xff", "\x0e"}
	for seed := range uint64(36) {
		r := rand.New(rand.NewPCG(seed, 3))
		var data []byte
		for range 20 {
			var body []byte
			for range r.IntN(30) {
				body = append(body, pieces[r.IntN(len(pieces))]...)
			}
			data = append(append(data, 0, byte(len(body)+4), 0, 0), body...)
		}
		input := func() record.Input { return record.Stream("a\x1b]0;\u202e\n\x9b", bytes.NewReader(data)) }
		options := record.Options{RecordFormat: "v", CodePage: []string{"037", "930", "utf-8", "latin1"}[seed%4], Short: []string{"", "null"}[r.IntN(2)]}
		options.NoSanityCheck = seed > 3 // a diagnosis is slow
		var out bytes.Buffer
		if err := record.HexDump(t.Context(), &out, options, record.DumpOptions{Limit: -1}, input()); err != nil {
			t.Fatal(err)
		}
		if seed%3 == 0 {
			options.When = []string{"A:KIND=2", "B:KIND=1"}
		}
		plan := compile(t, intricate, options)
		if err := plan.Dump(t.Context(), &out, record.DumpOptions{Limit: -1}, input()); err != nil {
			t.Fatal(err)
		}
		report, err := plan.Check(t.Context(), record.CheckOptions{Expect: []string{"count=1"}}, input(), input())
		if err != nil || report.WriteText(&out, false) != nil || report.WriteJSON(&out) != nil {
			t.Fatalf("seed %d: no report: %v", seed, err)
		}
		for line := range strings.Lines(out.String()) {
			line = strings.TrimSuffix(line, "\n")
			if !utf8.ValidString(line) || strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsGraphic(r) }) {
				t.Fatalf("seed %d: %q", seed, line)
			}
		}
	}
}
