package main

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

func sample(l *layout) (records []byte, rows []row) {
	g := newGenerator(l, 7)
	for range 300 {
		data, values := g.next()
		records, rows = append(records, data...), append(rows, values)
	}
	return records, rows
}

func TestGeneratedRecordsDecodeToTheirValues(t *testing.T) {
	for _, l := range layouts {
		t.Run(l.name, func(t *testing.T) {
			book, err := copybook.Parse(l.name, []byte(l.copybook()), copybook.Options{})
			if err != nil {
				t.Fatal(err)
			}
			opts := record.Options{When: l.conditions()}
			if l.variable() {
				opts.RecordFormat = "v"
			}
			plan, err := record.Compile(book, opts)
			if err != nil {
				t.Fatal(err)
			}
			records, want := sample(l)
			var out bytes.Buffer
			input := record.Stream(l.name, bytes.NewReader(records))
			if _, err := plan.Decode(t.Context(), &out, record.Conversion{Format: record.JSON}, input); err != nil {
				t.Fatal(err)
			}
			var got []row
			rows := json.NewDecoder(&out)
			rows.UseNumber()
			if err := rows.Decode(&got); err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("(-generated +decoded):\n%s", diff)
			}
		})
	}
}

func TestBaselineAgrees(t *testing.T) {
	for _, l := range peerLayouts {
		records, want := sample(l)
		var out bytes.Buffer
		if err := convertPlainly(&out, bytes.NewReader(records), l); err != nil {
			t.Fatal(err)
		}
		if err := agree(want, &out); err != nil {
			t.Errorf("%s: %v", l.name, err)
		}
	}
}

func TestAgreeFindsPlantedDifferences(t *testing.T) {
	const ours = `{"A-B":"x y","N":-12.50,"T":[{"C":1},{"C":2}]}`
	want := []row{{"A-B": "x y", "N": json.Number("-12.50"), "T": []any{row{"C": json.Number("1")}, row{"C": json.Number("2")}}}}
	plant := func(old, other string) string { return strings.Replace(ours, old, other, 1) }
	for _, test := range []struct{ name, got, complaint string }{
		{"the same", ours, ""},
		{"another style", `{"n":0,"fields":{"T":[{"C":"01"},{"C":2.0}],"N":-1.25e1,"A_B":"x y  "}}`, ""},
		{"a cent", plant("12.50", "12.51"), "record 1: N"},
		{"less than a float shows", plant("12.50", "12.500000000000000001"), "record 1: N"},
		{"the sign", plant("-12", "12"), "record 1: N"},
		{"a null", plant("-12.50", "null"), "record 1: N"},
		{"a letter", plant("x y", "x Y"), "record 1: A-B"},
		{"a missing key", plant("A-B", "AB"), "record 1: A-B"},
		{"an element", plant(":2", ":3"), "T: element 2: C"},
		{"a short table", plant(`,{"C":2}`, ""), "record 1: T"},
		{"no record", "", "record 1 of 1"},
		{"an extra record", ours + ours, "more than 1"},
	} {
		err := agree(want, strings.NewReader(test.got))
		if (err == nil) != (test.complaint == "") || err != nil && !strings.Contains(err.Error(), test.complaint) {
			t.Errorf("%s: got %v, want %q", test.name, err, test.complaint)
		}
	}
}

func TestRewrites(t *testing.T) {
	const line = `{"B":"a\",b:\\","A":[1.50,"&"]}` + "\n"
	want := map[string]string{
		"respaced JSON":  `{"B": "a\",b:\\", "A": [1.50, "&"]}` + "\n",
		"reordered JSON": `{"A":[1.50,"&"],"B":"a\",b:\\"}` + "\n",
		"JSON Lines":     line,
		"CSV":            line,
	}
	for _, s := range rowForms {
		var got strings.Builder
		if err := s.rewrite(&got, []byte(line)); err != nil || got.String() != want[s.name] {
			t.Errorf("%s: got %q, %v; want %q", s.name, &got, err, want[s.name])
		}
	}
}
