package record_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/record"
)

// checkBothPaths encodes rows with and without the fast path, which must change nothing.
func checkBothPaths(t *testing.T, source string, options record.Options, c record.Conversion, rows []byte) {
	t.Helper()
	run := func(plan *record.Plan) string {
		var out bytes.Buffer
		summary, err := plan.Encode(t.Context(), &out, c, record.Stream("in", bytes.NewReader(rows)))
		return fmt.Sprintf("%X %+v %v", out.Bytes(), summary, err)
	}
	got := run(compile(t, source, options))
	want := run(compile(t, source, options).WithoutFastEncoding())
	if got != want {
		t.Fatalf("%s\ngave\n%s, want\n%s", rows, got, want)
	}
}

// sortKeys writes JSON Lines again with the keys of each object in the order of the alphabet.
func sortKeys(t *testing.T, rows string) string {
	var out strings.Builder
	in := json.NewDecoder(strings.NewReader(rows))
	in.UseNumber()
	for in.More() {
		var row any
		if err := in.Decode(&row); err != nil {
			t.Fatal(err)
		}
		if err := json.NewEncoder(&out).Encode(row); err != nil {
			t.Fatal(err)
		}
	}
	return out.String()
}

func TestFastPathPatchesAndReordersAsTheGeneralOneDoes(t *testing.T) {
	eachSample(t, true, func(t *testing.T, s *sample) {
		if s.IntN(2) == 0 {
			s.damage(true)
		}
		// The FILLER has data, so that every row has _raw, and the first key sorts last.
		source := strings.Replace(s.source, "\n", "\n02 FILLER PIC X.\n02 ZZ PIC S9 COMP-3.\n", 1)
		var data []byte
		for _, raw := range s.records {
			data = append(append(data, 0x5C, 0x1F), padded(raw, s.root.size())...)
		}
		options := record.Options{When: s.when, ODO: s.options.ODO, OnError: "null", Blank: pick(s.Rand, "", "zero")}
		text := decode(t, compile(t, source, options), record.Conversion{Lossless: s.IntN(4) > 0}, bytes.Repeat(data, 2))
		if s.IntN(2) == 0 {
			text = sortKeys(t, text)
		}
		if s.IntN(3) == 0 { // values become null, or the reverse
			text = strings.Replace(text, `:null`, `:0`, s.IntN(3))
			text = regexp.MustCompile(`:-?[0-9.]*7([,}])`).ReplaceAllString(text, ":null$1")
		}
		rows := []byte(text)
		for range s.IntN(40) { // edits of values, of counts and of _raw
			if at := s.IntN(len(rows)); '0' <= rows[at] && rows[at] <= '9' {
				rows[at] = "01239"[s.IntN(5)]
			}
		}
		checkBothPaths(t, source, options, record.Conversion{}, rows)
	})
}

// The first _raw has another count than its row, and the second another length.
func TestFastPathLeavesRawOfAnotherShape(t *testing.T) {
	const source = "01 R. 05 N PIC 9. 05 T PIC X OCCURS 0 TO 2 DEPENDING ON N. 05 FILLER PIC X."
	rows := `{"N":1,"T":["A"],"_raw":"F2C1C25C"}` + "\n" + `{"N":1,"T":["A"],"_raw":"F1C1"}` + "\n"
	checkBothPaths(t, source, record.Options{}, record.Conversion{}, []byte(rows))
}
