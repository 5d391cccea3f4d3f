package record_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/record"
)

const (
	salesBook = "01 SALE. 05 KIND PIC X. 05 QTY PIC 99. 01 REFUND. 05 KIND PIC X. 05 BACK PIC 9V9."
	endsBook  = "01 HDR. 05 KIND PIC X. 05 RUN-NO PIC 99. 01 DTL. 05 KIND PIC X. 05 AMT PIC 99. " +
		"01 TRL. 05 KIND PIC X VALUE 'T'. 05 TALLY-NO PIC 99 VALUE ZERO."
	elseBook   = endsBook + " 01 ETC. 05 KIND PIC X. 05 REST PIC XX."
	maskedBook = "01 R. 05 AMT PIC 999. 05 AMT-X REDEFINES AMT PIC XXX."
	rareBook   = "01 A. 05 KIND PIC X. 05 N PIC 99. 01 B. 05 KIND PIC X. 05 AMT PIC 99. 05 AMT-X REDEFINES AMT PIC XX."
	pairBook   = "01 R. 10 TOWN. 49 TOWN-LEN PIC S9(4) COMP. 49 TOWN-TEXT PIC X(4)."
	innerBook  = "01 R. 05 KIND PIC X. 05 SALE. 10 QTY PIC 9(4). 10 ITEM PIC X(4). " +
		"05 MEMO REDEFINES SALE. 10 WHO PIC X(4). 10 DESK PIC 9(4)."
	dateBook  = "01 R. 05 KIND PIC X. 05 YMD. 10 YY PIC 99. 10 MD PIC 9(4). 05 DMY REDEFINES YMD. 10 DM PIC 9(4). 10 Y2 PIC 99."
	partsBook = "01 R. 05 KIND PIC X. 05 MID PIC 99. 05 FRONT REDEFINES MID PIC XX. 05 BACK REDEFINES MID PIC 9V9."
)

// asciiPlan compiles a copybook that is written on one line, for a file of ASCII.
func asciiPlan(t *testing.T, book string, opts record.Options) *record.Plan {
	t.Helper()
	const margin = "       "
	path := filepath.Join(t.TempDir(), "book.cpy")
	if err := os.WriteFile(path, []byte(margin+strings.ReplaceAll(book, ". ", ".\n"+margin)+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	opts.CodePage = "ascii"
	p, err := record.Load(path, opts)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func decodeTexts(t *testing.T, p *record.Plan, c record.Conversion, files ...string) (string, record.Summary, error) {
	t.Helper()
	var inputs []record.Input
	for _, data := range files {
		inputs = append(inputs, record.Stream("", strings.NewReader(data)))
	}
	var out bytes.Buffer
	summary, err := p.Decode(t.Context(), &out, c, inputs...)
	return out.String(), summary, err
}

func TestWarningsAboutViews(t *testing.T) {
	many := func(data string) string { return strings.Repeat(data, 100_000) } // several batches
	when := func(flags ...string) record.Options { return record.Options{When: flags} }
	ends := func(flags ...string) record.Options {
		return record.Options{Header: "HDR", Trailer: "TRL", When: flags}
	}
	orElse := when("SALE:KIND=S", "REFUND:else")
	for _, c := range []struct {
		name, book string
		opts       record.Options
		run        record.Conversion
		files      []string
		want       string // in the one warning, or "" for none
	}{
		{name: "overlap", book: salesBook, opts: when("SALE:KIND=S,R", "REFUND:KIND=R"), files: []string{many("S01R02")},
			want: "both SALE and REFUND for the same bytes (100000 times, first in record 2 "},
		{name: "never held", book: salesBook, opts: orElse, files: []string{many("s01")}, want: "never held, and 100000 records"},
		{name: "held at last", book: salesBook, opts: orElse, files: []string{many("R01") + "S01"}},
		{name: "held in another file", book: salesBook, opts: orElse, files: []string{many("R01"), "S01"}},
		{name: "held past the limit", book: salesBook, opts: orElse, run: record.Conversion{Limit: 50}, files: []string{many("R01") + "S01"}},
		{name: "held in what is skipped", book: salesBook, opts: orElse, run: record.Conversion{Skip: 1}, files: []string{"S01" + many("R01")}},
		{name: "held in what is filtered", book: salesBook, opts: record.Options{When: orElse.When, Where: []string{"KIND=R"}},
			files: []string{"S01" + many("R01")}},
		{name: "small file lacks a type", book: salesBook, opts: orElse, files: []string{"R01R02"}},
		{name: "no else to mislead", book: salesBook, opts: when("SALE:KIND=S", "REFUND:KIND=R"), files: []string{many("R01")}},
		{name: "no when", book: salesBook, files: []string{"S01R02"}, want: "--when SALE:KIND="},
		{name: "types inside an 01 level", book: innerBook, files: []string{many("S0012NAILS0007BOLTMANNA0042")},
			want: "each of SALE, MEMO; the data suggests --when 'SALE:KIND=S' --when 'MEMO:KIND=M'"},
		{name: "inner types, told", book: innerBook, opts: when("SALE:KIND=S", "MEMO:KIND=M"), files: []string{many("S0012NAILMANNA0042")}},
		{name: "just one inner type", book: innerBook, files: []string{many("S0012NAILT0007BOLT")}},
		{name: "views of one value", book: dateBook, files: []string{many("A260131B251224")}},
		{name: "a buffer is no type", book: "01 A PIC XXX. 01 B. 05 K PIC X. 05 N PIC 99.", files: []string{"S01"}},

		{name: "sound ends", book: endsBook, opts: ends("DTL:KIND=D"), files: []string{"H01D02T01"}},
		{name: "detail as header", book: endsBook, opts: ends("DTL:KIND=D"), files: []string{"D01D02T01"}, want: "meets the --when of DTL"},
		{name: "detail as trailer", book: endsBook, opts: ends(), files: []string{"H01D02D03"}, want: `VALUE "T" (once, in record 3 `},
		{name: "a guard settles it", book: endsBook, opts: ends("DTL:KIND=D", "HDR:RUN-NO=1"), files: []string{"D01D02T01"}},
		{name: "joined files", book: endsBook, opts: ends("TRL:KIND=T"), files: []string{"H01D02T01H01D02T01"}, want: "not the last"},
		{name: "joined files, no guard", book: elseBook, opts: ends("DTL:KIND=D", "ETC:else"), files: []string{"H01" + many("D02X03") + "T01H01D02T01"},
			want: "not the last has the VALUE of TRL, and is read as another view (once, in record 200002 "},
		{name: "text that is like the VALUE", book: endsBook, opts: ends(), files: []string{"H01A01B01T02C01T01"}},

		{name: "excused", book: maskedBook, files: []string{many("123") + "1#3" + many("123")}, want: "null (once, in record 100001 "},
		{name: "mostly text", book: maskedBook, files: []string{many("ABCDEF123")}},
		{name: "excused in a rare type", book: rareBook, opts: when("A:KIND=A", "B:KIND=B"), files: []string{many("A01") + "B01B02B#3"},
			want: "AMT is valid in most records"},
		{name: "mostly text in a rare type", book: rareBook, opts: when("A:KIND=A", "B:KIND=B"), files: []string{many("A01") + "B01BXXBYY"}},

		{name: "stale text", book: pairBook, files: []string{many("\x00\x02AB  \x00\x02ABCD")}, want: "(100000 times, first in record 2 "},
		{name: "padded text", book: pairBook, files: []string{many("\x00\x02AB\x00\x00\x00\x04ABCD")}},
	} {
		t.Run(c.name, func(t *testing.T) {
			c.opts.NoSanityCheck = true
			p := asciiPlan(t, c.book, c.opts)
			c.run.Workers = 1
			_, summary, err := decodeTexts(t, p, c.run, c.files...)
			want := summary.Warnings
			if err != nil || len(want) != min(len(c.want), 1) || !strings.Contains(strings.Join(want, ""), c.want) {
				t.Fatalf("got %q, %v; want %q", want, err, c.want)
			}

			// Neither the workers, the fast path nor the entry point makes a difference.
			for _, general := range []bool{false, true} {
				c.run.Workers = 3
				c.run.WithOffset = general
				_, summary, _ = decodeTexts(t, p, c.run, c.files...)
				if diff := cmp.Diff(want, summary.Warnings); diff != "" {
					t.Errorf("general path %v: %s", general, diff)
				}
			}
			if len(c.files) > 1 || c.run.Skip > 0 || c.run.Limit > 0 {
				return
			}
			r := p.NewReader(t.Context(), strings.NewReader(c.files[0]))
			for _, err := range r.All() {
				if err != nil {
					t.Fatal(err)
				}
			}
			if diff := cmp.Diff(want, r.Summary().Warnings); diff != "" {
				t.Errorf("Reader: %s", diff)
			}
		})
	}
}

func TestGuardedEnds(t *testing.T) {
	opts := record.Options{Header: "FRONT", Trailer: "BACK", When: []string{"BACK:KIND=T"}}
	got, _, err := decodeTexts(t, asciiPlan(t, partsBook, opts), record.Conversion{}, "HABD12T34")
	want := `{"KIND":"H","FRONT":"AB"}` + "\n" + `{"KIND":"D","MID":12}` + "\n" + `{"KIND":"T","BACK":3.4}` + "\n"
	if err != nil || got != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}

	opts.Where = []string{"KIND=H"} // a filter does not hide the fault
	_, _, err = decodeTexts(t, asciiPlan(t, partsBook, opts), record.Conversion{}, "HABD12D34")
	if err == nil || !strings.Contains(err.Error(), "KIND=T") {
		t.Errorf("a file without its trailer gave %v", err)
	}
}

func TestEncodeChecksTheView(t *testing.T) {
	sales := record.Options{When: []string{"SALE:KIND=S", "REFUND:KIND=R"}}
	orElse := record.Options{When: []string{"SALE:KIND=S", "REFUND:else"}}
	guarded := record.Options{Trailer: "BACK", Header: "FRONT", When: []string{"BACK:KIND=T"}}
	for _, c := range []struct {
		book      string
		opts      record.Options
		row, want string // want is "" if the row is refused
	}{
		{salesBook, sales, `{"SALE":{"KIND":"S","QTY":12}}`, "S12"},
		{salesBook, sales, `{"SALE":{"KIND":"R","QTY":12}}`, ""},
		{salesBook, sales, `{"SALE":{"KIND":"","QTY":12}}`, ""},
		{salesBook, sales, `{"SALE":{"KIND":"R","QTY":12},"_raw":"533132"}`, ""},
		{salesBook, orElse, `{"REFUND":{"KIND":"X","BACK":1.2}}`, "X12"},
		{salesBook, orElse, `{"REFUND":{"KIND":"S","BACK":1.2}}`, ""},
		{partsBook, guarded, `{"KIND":"T","BACK":1.2}`, "T12"},
		{partsBook, guarded, `{"KIND":"D","BACK":1.2}`, ""},
	} {
		var out bytes.Buffer
		_, err := asciiPlan(t, c.book, c.opts).Encode(t.Context(), &out, record.Conversion{}, record.Stream("", strings.NewReader(c.row)))
		if out.String() != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%s: got %q, %v; want %q", c.row, out.String(), err, c.want)
		}
	}

	type sale struct {
		Kind string
		Qty  int
	}
	w := asciiPlan(t, salesBook, sales).NewWriter(new(bytes.Buffer))
	err := w.Encode(struct{ Sale sale }{sale{Kind: "R", Qty: 12}})
	if err == nil || !strings.Contains(err.Error(), "read as REFUND") {
		t.Errorf("a struct of the wrong type gave %v", err)
	}
}

func TestCutText(t *testing.T) {
	const (
		textLast  = "01 R. 05 N PIC 99. 05 T PIC X(6)."
		textFirst = "01 R. 05 T PIC X(6). 05 N PIC 99."
		twoViews  = "01 A PIC 99. 01 B PIC X(6)."
	)
	for _, c := range []struct {
		book       string
		opts       record.Options
		data, want string // want is "" for a fault
	}{
		{textLast, record.Options{}, "12AB", `{"N":12,"T":"AB"}`},
		{textLast, record.Options{Trim: "none"}, "12A ", `{"N":12,"T":"A "}`},
		{textLast, record.Options{Where: []string{"T=AB"}}, "12AB", `{"N":12,"T":"AB"}`},
		{textLast, record.Options{Select: []string{"N"}}, "12AB", `{"N":12}`},
		{textLast, record.Options{}, "12", ""},
		{textFirst, record.Options{}, "AB", ""},
		{textFirst, record.Options{}, "ABCDEF1", ""},
		{textFirst, record.Options{Short: "null"}, "AB", `{"T":"AB","N":null}`},
		{twoViews, record.Options{}, "12", `{"A":12,"B":null}`},
	} {
		c.opts.RecordFormat = "v"
		c.opts.NoSanityCheck = true
		rdw := string([]byte{0, byte(4 + len(c.data)), 0, 0})
		got, _, err := decodeTexts(t, asciiPlan(t, c.book, c.opts), record.Conversion{}, rdw+c.data)
		if strings.TrimSpace(got) != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%s with %q: got %s, %v; want %s", c.book, c.data, got, err, c.want)
		}
	}
}
