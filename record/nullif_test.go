package record_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/record"
)

const (
	flaggedBook = "01 R. 05 IND PIC X. 05 PAIR. 10 A PIC 99. 10 B PIC XX."
	countedBook = "01 R. 05 KIND PIC X. 05 T PIC 9 OCCURS 2. 05 U PIC X."
	paddedBook  = "01 R. 05 KIND PIC X. 05 N PIC 99. 05 U PIC XXX. 05 FILLER PIC XX."
)

func nullIf(rules ...string) record.Options { return record.Options{NullIf: rules} }
func counts(rules ...string) record.Options {
	return record.Options{Counts: rules, RecordFormat: "layout"}
}
func lengths(rules ...string) record.Options { return record.Options{Lengths: rules} }

func TestEncodingByRules(t *testing.T) {
	byKind := counts("T=2:KIND=A", "T=1:KIND=B")
	for _, c := range []struct {
		book      string
		options   record.Options
		row       string
		want, err string
	}{
		{flaggedBook, nullIf("A:IND=Y"), `{"A":null,"B":"x"}`, "Y00x ", ""},
		{flaggedBook, nullIf("A:IND=Y"), `{"B":"x"}`, "Y00x ", ""},
		{flaggedBook, nullIf("A:IND=Y"), `{"IND":"N","B":"x"}`, "N00x ", ""},
		{flaggedBook, nullIf("A:IND!=Y"), `{"A":1,"B":"x"}`, "Y01x ", ""},
		{flaggedBook, nullIf("A:IND=Y and _value=77"), `{"A":null,"B":"x"}`, "Y77x ", ""},
		{flaggedBook, nullIf("A:IND=Y or _value=77"), `{"A":null,"B":"x"}`, "Y00x ", ""},
		{flaggedBook, nullIf("A:IND=Y or _value=77"), `{"IND":"N","A":null,"B":"x"}`, "N77x ", ""},
		{flaggedBook, nullIf("A:IND=Y", "A:_value=77"), `{"IND":"N","A":null,"B":"x"}`, "N77x ", ""},
		{flaggedBook, nullIf("A:_data(1:1)=Y"), `{"A":null,"B":"x"}`, "Y00x ", ""},
		{flaggedBook, nullIf("PAIR:_value is low-values"), `{"IND":"N","PAIR":null}`, "N\x00\x00\x00\x00", ""},
		{flaggedBook, nullIf("A,B:IND=Y"), `{"A":1}`, " 01  ", ""},
		{flaggedBook, nullIf("A,B:IND=Y"), `{"A":1,"B":null}`, "", "cannot be made to hold"},
		{flaggedBook, nullIf("A:IND=Y"), `{"IND":"N","A":null}`, "", "cannot be made to hold"},
		{flaggedBook, nullIf("B:_value like 'N%'"), `{"B":null}`, "", "cannot be made to hold"},
		{flaggedBook, nullIf("A:IND=Y"), `{"IND":"Y","PAIR":{"A":1,"B":"x"}}`, "", "would be read as null"},
		{flaggedBook, nullIf("A:_value=0"), `{"A":0}`, "", "would be read as null"},
		{flaggedBook, nullIf("B:_value is spaces"), `{"B":""}`, "", "would be read as null"},

		// Edits of a record that comes with its bytes.
		{flaggedBook, nullIf("A:IND=Y"), `{"B":"z","_raw":"593F217820"}`, "Y?!z ", ""},
		{flaggedBook, nullIf("A:IND=Y"), `{"A":null,"_raw":"2030317820"}`, "Y00x ", ""},
		{flaggedBook, nullIf("A:IND=Y"), `{"A":1,"_raw":"5930317820"}`, " 01x ", ""},
		{flaggedBook, nullIf("A:IND=Y"), `{"IND":"Y","A":1,"_raw":"5930317820"}`, "", "would be read as null"},
		{flaggedBook, nullIf("A:IND=Y"), `{"IND":"N","A":null,"_raw":"5930317820"}`, "", "cannot be made to hold"},
		{flaggedBook, nullIf("A,B:IND=Y"), `{"A":1,"_raw":"5930317820"}`, "", "would be read as null"},

		{countedBook, byKind, `{"T":[1],"U":"u"}`, "B1u", ""},
		{countedBook, byKind, `{"KIND":"A","U":"u"}`, "A00u", ""},
		{countedBook, byKind, `{"KIND":"B","T":[1],"_raw":"41313275"}`, "B1u", ""},
		{countedBook, byKind, `{"KIND":"A","T":[1],"U":"u"}`, "", "it has 1, but --count gives 2"},
		{countedBook, byKind, `{"T":[1],"_raw":"41313275"}`, "", "it has 1, but --count gives 2"},
		{countedBook, byKind, `{"KIND":"C","T":[1],"U":"u"}`, "", `KIND is "C" (bytes 43)`},
		{countedBook, byKind, `{"KIND":"C","_raw":"41313275"}`, "", `KIND is "C" (bytes 43)`},

		{paddedBook, lengths("6:KIND=A"), `{"KIND":"A","N":1,"U":"abc"}`, "A01abc", ""},
		{paddedBook, lengths("10:else"), `{"KIND":"A","N":1,"U":"abc"}`, "A01abc    ", ""},
		{paddedBook, lengths("4:KIND=A"), `{"KIND":"A","N":1,"U":"a"}`, "A01a", ""},
		{paddedBook, lengths("4:KIND=A", "8:else"), `{"KIND":"B","_raw":"41303161"}`, "B01a    ", ""},
		{paddedBook, lengths("4:KIND=A", "8:else"), `{"KIND":"A","_raw":"4230316162632020"}`, "", "ends at byte 6"},
		{paddedBook, lengths("4:KIND=A"), `{"KIND":"A","N":1,"U":"ab"}`, "", "ends at byte 6"},
		{paddedBook, lengths("2:KIND=A"), `{"KIND":"A"}`, "", "ends at byte 3"},
		{paddedBook, lengths("6:KIND=A"), `{"KIND":"B","N":1,"U":"abc"}`, "", `KIND is "B" (bytes 42)`},
		{paddedBook, lengths("6:KIND=A"), `{"_raw":"41303161"}`, "", "has 4 bytes, but --length gives 6"},
	} {
		var out bytes.Buffer
		plan := asciiPlan(t, c.book, c.options)
		row := c.row
		if c.book == flaggedBook && !strings.Contains(row, "PAIR") {
			row = nestInPair(row)
		}
		_, err := plan.Encode(t.Context(), &out, record.Conversion{}, record.Stream("", strings.NewReader(row)))
		if out.String() != c.want || (err == nil) != (c.err == "") || err != nil && !strings.Contains(err.Error(), c.err) {
			t.Errorf("%s: got %q, %v; want %q, %q", row, &out, err, c.want, c.err)
		}
	}
}

// nestInPair puts the keys A and B of a row into their group.
func nestInPair(row string) string {
	var outer, inner []string
	for member := range strings.SplitSeq(strings.Trim(row, "{}"), ",") {
		if strings.HasPrefix(member, `"A"`) || strings.HasPrefix(member, `"B"`) {
			inner = append(inner, member)
		} else {
			outer = append(outer, member)
		}
	}
	return "{" + strings.Join(append(outer, `"PAIR":{`+strings.Join(inner, ",")+"}"), ",") + "}"
}

func TestSetKeepsIndicatorInStep(t *testing.T) {
	plan := asciiPlan(t, "01 R. 05 IND PIC 9. 05 A PIC 99.", nullIf("A:IND=1"))
	for _, c := range []struct {
		stored, field string
		value         any
		want          string
	}{
		{"042", "A", nil, "100"},
		{"1?!", "A", 7, "007"},
		{"142", "A", 42, "042"},
		{"042", "IND", 1, "142"},
		{"142", "IND", 0, "042"},
	} {
		rec := must(plan.NewReader(t.Context(), strings.NewReader(c.stored)).Read())
		if err := rec.Set(c.field, c.value); err != nil {
			t.Fatal(err)
		}
		raw, err := rec.Raw()
		if string(raw) != c.want || err != nil || rec.IsNull("A") != (c.want[0] == '1') {
			t.Errorf("%s with %s=%v: got %q, %v; want %q", c.stored, c.field, c.value, raw, err, c.want)
		}
	}
}

func TestNullIfInStructs(t *testing.T) {
	plan := asciiPlan(t, "01 R. 05 FILLER PIC X. 05 A PIC 99.", nullIf("A:_data(1:1)=Y"))
	const stored = "Y00 42Y00"
	var out bytes.Buffer
	reader := plan.NewReader(t.Context(), strings.NewReader(stored))
	writer := plan.NewWriter(&out)
	for _, wantNull := range []bool{true, false, true} {
		var row struct{ A *int }
		rec := must(reader.Read())
		err := rec.Decode(&row)
		_, getErr := rec.Int64("A")
		if err != nil || (row.A == nil) != wantNull || errors.Is(getErr, record.ErrNull) != wantNull {
			t.Fatalf("got %v, %v and %v; want null: %v", row.A, err, getErr, wantNull)
		}
		if err := writer.Encode(&row); err != nil {
			t.Fatal(err)
		}
	}
	if err := writer.Close(); err != nil || out.String() != stored {
		t.Errorf("wrote %q, %v", &out, err)
	}
}

func TestNullsThatAreMarkedAreNotCounted(t *testing.T) {
	plan := asciiPlan(t, "01 R. 05 IND PIC 9. 05 A PIC 99. 05 B PIC 99. 05 C PIC X.", nullIf("A:IND=1"))
	for format, text := range map[record.Format]string{record.JSONLines: `{"A":null,"C":"c"}`, record.CSV: "IND,A,B,C\n,,,c\n"} {
		var out bytes.Buffer
		summary, err := plan.Encode(t.Context(), &out, record.Conversion{Format: format}, record.Stream("", strings.NewReader(text)))
		if err != nil || out.String() != "10000c" || summary.Nulls != 1 {
			t.Errorf("%q: got %q, %v, and %d nulls; want B alone", text, &out, err, summary.Nulls)
		}
	}
}

// With this many nullable fields, most records have a shape that the walk cache has no room for.
func BenchmarkNullIndicators(b *testing.B) {
	const fields, records = 20, 20_000
	book := "01 R.\n"
	var options record.Options
	for i := range fields {
		book += fmt.Sprintf("05 I%d PIC X.\n05 V%[1]d PIC S9(7) COMP-3.\n", i)
		options.NullIf = append(options.NullIf, fmt.Sprintf("V%d:I%[1]d=x'FF'", i))
	}
	rng := rand.New(rand.NewPCG(1, 7))
	var data []byte
	for range fields * records {
		data = append(data, []byte{0, 0, 0, 0, 0xFF}[rng.IntN(5)], 0x12, 0x34, 0x56, 0x7C)
	}
	plan := compile(b, book, options)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		_, err := plan.Decode(b.Context(), io.Discard, record.Conversion{Workers: 1}, record.Stream("", bytes.NewReader(data)))
		if err != nil {
			b.Fatal(err)
		}
	}
}

func TestEmptyCellOfHexIsNull(t *testing.T) {
	options := nullIf("B:IND=Y")
	options.Fields = []string{"B=hex"}
	got := encode(t, asciiPlan(t, flaggedBook, options), record.Conversion{Format: record.CSV}, "IND,A,B\n,1,\n")
	if string(got) != "Y01  " {
		t.Errorf("got %q", got)
	}
}
