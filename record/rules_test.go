package record_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

// In these tables a record is ASCII text, and one is one line.

func asciiOptions(o record.Options) record.Options {
	o.CodePage = "ascii"
	if o.RecordFormat == "" && o.LengthField == "" {
		o.RecordFormat, o.RDW = "v", "be16"
	}
	return o
}

func framed(o record.Options, lines string) []byte {
	var data []byte
	for line := range strings.SplitSeq(lines, "\n") {
		if o.RDW != "" {
			data = append(data, 0, byte(len(line)))
		}
		data = append(data, line...)
	}
	return data
}

func compileLines(t *testing.T, source string, o record.Options) *record.Plan {
	t.Helper()
	return compile(t, strings.ReplaceAll(source, ". ", ".\n"), o)
}

// outcome returns what a run wrote, or else its fault without the place in the file.
func outcome(out string, err error) string {
	if fault, ok := errors.AsType[*record.Error](err); ok {
		return "! " + fault.Field + ": " + fault.Cause
	} else if err != nil {
		return "! " + err.Error()
	}
	return strings.TrimSuffix(out, "\n")
}

func checkOutcome(t *testing.T, got, want string) {
	t.Helper()
	if strings.HasPrefix(want, "! ") && strings.HasPrefix(got, want) {
		return
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s\ngot %s", diff, got)
	}
}

const (
	counted2 = "01 R. 02 N PIC 9. 02 T PIC X OCCURS 1 TO 2 DEPENDING ON N. 02 Z PIC X."
	twoViews = "01 R. 02 K PIC X. 88 LOW VALUE 'A' THRU 'C' 'X'. 02 A PIC 99. 02 B REDEFINES A. 03 B1 PIC X. 03 B2 PIC 9."
	twoTypes = "01 A. 02 K PIC 9. 02 X PIC X. 01 B. 02 K PIC 9. 02 Y PIC 999."
)

func TestDecodeRules(t *testing.T) {
	type options = record.Options
	when := func(list ...string) options { return options{When: list} }
	for _, test := range []struct {
		name, source string
		options      options
		csv          bool
		data, want   string
	}{
		{name: "children of FILLER move up", source: "01 R. 02 A PIC X. 02 FILLER. 03 A PIC X. 02 A_2 PIC X. 02 G. 03 FILLER PIC X.",
			data: "abcd", want: `{"A":"a","A_3":"b","A_2":"c"}`},
		{name: "FILLER table", source: "01 R. 02 FILLER OCCURS 2. 03 A PIC X. 03 FILLER PIC X.",
			data: "a.b.", want: `{"FILLER":[{"A":"a"},{"A":"b"}]}`},
		{name: "FILLER kept", source: "01 R. 02 FILLER PIC X. 02 MY-A PIC X. 02 PIC X.", options: options{Filler: true, Names: "camel"},
			data: "abc", want: `{"filler":"a","myA":"b","filler_2":"c"}`},
		{name: "elementary 01", source: "01 LINE-1 PIC XX.", options: options{Names: "snake"}, data: "ab", want: `{"line_1":"ab"}`},
		{name: "columns are qualified where they collide", csv: true,
			source: "01 R. 02 G. 03 A PIC X. 03 T PIC X OCCURS 2. 02 H. 03 A PIC X. 03 T PIC X. 03 T_2 PIC X.",
			data:   "abcdef", want: "G.A,G.T_1,G.T_2,H.A,T,H.T_2\na,b,c,d,e,f"},
		{name: "a selection keeps its column names", csv: true, source: "01 R. 02 G. 03 A PIC 9. 02 H. 03 A PIC X.",
			options: options{Select: []string{"h.a"}}, data: "?b", want: "H.A\nb"},
		{name: "an empty row is not a blank line", csv: true, source: "01 R. 02 A PIC X.", data: " ", want: "A\n\"\""},
		{name: "a table too large to unroll", source: "01 R. 02 T PIC X OCCURS 600. 02 Z PIC X.", options: options{RecordFormat: "f"},
			data: strings.Repeat("a", 600) + "z", want: `{"T":[` + strings.Repeat(`"a",`, 599) + `"a"],"Z":"z"}`},

		{name: "slide", source: counted2, data: "1az\n2abz", csv: true, want: "N,T_1,T_2,Z\n1,a,,z\n2,a,b,z"},
		{name: "fixed", source: counted2, options: options{ODO: "fixed"}, data: "1a.z", want: `{"N":1,"T":["a"],"Z":"z"}`},
		{name: "count too large", source: counted2, data: "3abcz", want: "! N: it is 3, but T occurs 1 to 2 times"},
		{name: "count too small", source: counted2, data: "0z", want: "! N: it is 0, but"},
		{name: "no minimum declared", source: strings.Replace(counted2, "1 TO ", "", 1), data: "0z", want: `{"N":0,"T":[],"Z":"z"}`},
		{name: "count blank", source: counted2, data: " az", want: "! N: it is blank"},
		{name: "what follows a bad count is null", source: counted2, options: options{OnError: "null"},
			data: "3abcz", want: `{"N":3,"T":[],"Z":null}`},
		{name: "a bad count is a fault even if not selected", source: counted2, options: options{Select: []string{"Z"}},
			data: "3abcz", want: "! N: it is 3"},
		{name: "counter after a table", source: counted2 + " 02 M PIC 9. 02 U PIC X OCCURS 0 TO 2 DEPENDING ON M.",
			data: "1az2uv", want: `{"N":1,"T":["a"],"Z":"z","M":2,"U":["u","v"]}`},

		{name: "short", source: "01 R. 02 A PIC X. 02 B PIC 99.", data: "ab", want: "! B: the record has 2 bytes, but its layout needs 3"},
		{name: "short of FILLER", source: "01 R. 02 A PIC X. 02 FILLER PIC X.", data: "a", want: "! : the record has 1 bytes"},
		{name: "short as null", source: counted2, options: options{Short: "null"}, data: "2a", want: `{"N":2,"T":["a",null],"Z":null}`},
		{name: "short line", source: "01 R. 02 A PIC XX. 02 B PIC 9.", options: options{RecordFormat: "text"}, data: "a", want: `{"A":"a","B":null}`},

		{name: "another view excuses", source: twoViews, data: "kx1", want: `{"K":"k","A":null,"B":{"B1":"x","B2":1}}`},
		{name: "no view is valid", source: twoViews, data: "kxx", want: "! A: "},
		{name: "a view excuses only its own bytes", source: "01 R. 02 A PIC X. 02 B REDEFINES A. 03 C PIC X. 03 D PIC 9.", data: "ab", want: "! B.D: "},
		{name: "views are judged by element", source: "01 R. 02 T OCCURS 2. 03 A. 04 A1 PIC 9. 04 A2 PIC X. 03 B REDEFINES A. 04 B1 PIC X. 04 B2 PIC 9.",
			data: "1xx2", csv: true, want: "A1_1,A2_1,B1_1,B2_1,A1_2,A2_2,B1_2,B2_2\n1,x,1,,,2,x,2"},
		{name: "a short view excuses a long one", source: twoTypes, data: "1x", want: `{"A":{"K":1,"X":"x"},"B":{"K":1,"Y":null}}`},
		{name: "88 with a range", source: twoViews, options: when("A:LOW", "b:else"), data: "B12\nX34\nD56",
			want: `{"K":"B","A":12}` + "\n" + `{"K":"X","A":34}` + "\n" + `{"K":"D","B":{"B1":"5","B2":6}}`},
		{name: "hex and quoted literals", source: twoViews, options: when("A:K=x'00',',', ''''"), data: "\x0012\n,34\n'56", csv: true,
			want: "K,A,B1,B2\n,12,,\n\",\",34,,\n',56,,"},
		{name: "a chosen view has no excuse", source: twoViews, options: when("A:K=k"), data: "kx1", want: "! A: "},
		{name: "no view applies", source: twoViews, options: when("A:K=a", "B:K=b"), data: "c12", want: `! K: it is "c", for which none of A, B applies`},
		{name: "each 01 has its own field", source: twoTypes, options: when("A:K=1", "B:K>1"), data: "1x\n2123",
			want: `{"A":{"K":1,"X":"x"}}` + "\n" + `{"B":{"K":2,"Y":123}}`},
		{name: "the field follows the views", source: "01 R. 02 A PIC 9. 02 B REDEFINES A PIC X. 02 K PIC 99.", options: when("A:K=1", "B:else"),
			data: "101\nx02", want: `{"A":1,"K":1}` + "\n" + `{"B":"x","K":2}`},
		{name: "one 01 level", source: twoTypes, options: options{Record: "b"}, data: "2123", want: `{"K":2,"Y":123}`},
		{name: "layout framing with a trailer", source: twoTypes, options: options{RecordFormat: "layout", Trailer: "B"}, data: "1x1y2123",
			csv: true, want: "A.K,X,B.K,Y\n1,x,,\n1,y,,\n,,2,123"},
		{name: "length field", source: counted2, options: options{LengthField: "N+2"}, data: "1az2abz", csv: true, want: "N,T_1,T_2,Z\n1,a,,z\n2,a,b,z"},

		{name: "where, after a table", source: counted2, options: options{Where: []string{"Z!=y", "N>=1"}}, data: "1ay\n1bz", want: `{"N":1,"T":["b"],"Z":"z"}`},
		{name: "where, in a view", source: twoTypes, options: options{When: []string{"A:K=1", "B:K=2"}, Where: []string{"X=1"}},
			data: "11\n2123", want: `{"A":{"K":1,"X":"1"}}`},
		{name: "where, for null", source: "01 R. 02 A PIC 9.", options: options{Where: []string{"A="}}, data: "0\n ", want: `{"A":null}`},

		{name: "PL/I length", source: "DCL 1 R UNALIGNED BASED(P), 2 N PIC '9', 2 S CHAR(5 REFER(N)), 2 Z CHAR(1);",
			data: "2abz\n0z", want: `{"N":2,"S":"ab","Z":"z"}` + "\n" + `{"N":0,"S":"","Z":"z"}`},
		{name: "PL/I bits", source: "DCL 1 R, 2 C CHAR(1), 2 T(2), 3 F BIT(1), 3 G BIT(5), 2 H BIT(4);",
			data: "c\xA5\x3C", want: `{"C":"c","T":[{"F":true,"G":"01001"},{"F":false,"G":"10011"}],"H":"1100"}`},
	} {
		t.Run(test.name, func(t *testing.T) {
			o := asciiOptions(test.options)
			plan, data := compileLines(t, test.source, o), framed(o, test.data)
			c := record.Conversion{}
			if test.csv {
				c.Format = record.CSV
			}
			var out bytes.Buffer
			_, err := plan.Decode(t.Context(), &out, c, record.Stream("in", bytes.NewReader(data)))
			checkOutcome(t, outcome(out.String(), err), test.want)

			if c.Lossless = true; err == nil && o.Where == nil && o.RecordFormat != "text" {
				if got := encode(t, plan, c, decode(t, plan, c, data)); !bytes.Equal(got, data) {
					t.Errorf("the lossless round trip gave %q", got)
				}
			}
		})
	}
}

func TestEncodeRules(t *testing.T) {
	type options = record.Options
	picked := options{When: []string{"A:K=a", "B:K=b"}}
	for _, test := range []struct {
		name, source string
		options      options
		text, want   string
	}{
		{name: "absent fields and FILLER", source: "01 R. 02 A PIC 99. 02 FILLER PIC X VALUE '-'. 02 B PIC X. 02 FILLER PIC 9. 02 FILLER VALUE ALL '*'. 03 PIC XX.",
			text: `{"B":null}`, want: "00-  **"},
		{name: "count from the array", source: counted2, text: `{"T":["a","b"],"Z":"z"}`, want: "2abz"},
		{name: "count from the columns", source: counted2, text: "T_1,T_2,Z\na,,z", want: "1az"},
		{name: "count with empty elements", source: counted2, text: "N,T_1,T_2,Z\n2,a,,z", want: "2a z"},
		{name: "count disagrees", source: counted2, text: `{"N":1,"T":["a","b"]}`, want: "! N: it is 1, but T has 2"},
		{name: "count disagrees with the columns", source: counted2, text: "N,T_1,T_2\n1,a,b", want: "! N: it is 1, but T has 2"},
		{name: "too few elements", source: counted2, text: `{"T":[]}`, want: "! N: it is 0, but T occurs 1 to 2 times"},
		{name: "one counter for two tables", source: counted2 + " 02 U PIC X OCCURS 1 TO 2 DEPENDING ON N.",
			text: `{"T":["a"],"U":["a","b"]}`, want: "! N: it counts both U"},
		{name: "fixed table", source: counted2, options: options{ODO: "fixed"}, text: `{"T":["a"],"Z":"z"}`, want: "1a z"},
		{name: "first view present", source: twoViews, text: `{"K":"k","B":{"B1":"x"}}`, want: "kx0"},
		{name: "views agree", source: twoViews, text: `{"K":"k","A":1.0,"B":{"B1":"0","B2":1}}`, want: "k01"},
		{name: "null gives way", source: twoViews, text: `{"K":"k","A":null,"B":{"B1":"x","B2":1}}`, want: "kx1"},
		{name: "views contradict", source: twoViews, text: `{"K":"k","A":12,"B":{"B2":3}}`, want: "! A: it is \"12\", but another view"},
		{name: "the picked view", source: twoViews, options: picked, text: `{"K":"b"}`, want: "b 0"},
		{name: "not the picked view", source: twoViews, options: picked, text: `{"K":"b","A":12}`, want: "! A: it is \"12\""},
		{name: "a record is as long as its view", source: twoTypes, options: options{When: []string{"A:K=1", "B:K=2"}},
			text: `{"A":{"K":1,"X":"x"}}`, want: "1x"},
		{name: "length field computed", source: "01 R. 02 L PIC 9. 02 A PIC XX.", options: options{LengthField: "L+1"}, text: `{"A":"ab"}`, want: "2ab"},
		{name: "length field too small", source: "01 R. 02 L PIC 9. 02 A PIC XX.", options: options{LengthField: "L"}, text: `{"L":2,"A":"ab"}`,
			want: "! : the values take 3 bytes"},
		{name: "PL/I length", source: "DCL 1 R UNALIGNED BASED(P), 2 N PIC '9', 2 S CHAR(5 REFER(N)), 2 Z CHAR(1);", text: `{"S":"abc","Z":"z"}`, want: "3abcz"},

		// 2E is "." and 3x is the digit x.
		{name: "an edit wins over raw", source: twoViews, text: `{"K":"k","A":12,"B":{"B1":"1","B2":9},"_raw":"6B31322E"}`, want: "k19."},
		{name: "two edits contradict", source: twoViews, text: `{"K":"k","A":13,"B":{"B1":"1","B2":9},"_raw":"6B3132"}`, want: "! A: it is \"13\""},
		{name: "an edit to null", source: twoViews, text: `{"A":null,"_raw":"6B3132"}`, want: "k00"},
		{name: "FILLER outlives a new element", source: counted2 + " 02 FILLER PIC X.", text: `{"N":2,"T":["a","b"],"Z":"z","_raw":"31617A2E"}`, want: "2abz."},
		{name: "a new element needs its count", source: counted2, text: `{"N":1,"T":["a","b"],"Z":"z","_raw":"31617A"}`, want: "! N: it is 1"},
		{name: "an edited count needs its element", source: counted2, text: `{"N":2,"T":["a"],"Z":"z","_raw":"31617A"}`, want: "! N: it is 2"},
		{name: "an edited type", source: twoViews, options: picked, text: `{"K":"b","B":{"B1":"x","B2":3},"_raw":"613132"}`, want: "bx3"},
	} {
		t.Run(test.name, func(t *testing.T) {
			o := asciiOptions(test.options)
			c := record.Conversion{}
			if test.text[0] != '{' {
				c.Format = record.CSV
			}
			var out bytes.Buffer
			_, err := compileLines(t, test.source, o).Encode(t.Context(), &out, c, record.Stream("in", strings.NewReader(test.text)))
			if err == nil {
				test.want = string(framed(o, test.want))
			}
			checkOutcome(t, outcome(out.String(), err), test.want)
		})
	}
}

func TestOptionErrors(t *testing.T) {
	type options = record.Options
	for _, test := range []struct {
		source  string
		options options
		want    string
	}{
		{twoViews, options{When: []string{"K:A=1"}}, "K is not a view"},
		{twoViews, options{When: []string{"A"}}, "write it as VIEW:FIELD=A,B"},
		{twoViews, options{When: []string{"A:K=long"}}, `K cannot hold "long"`},
		{twoViews, options{When: []string{"A:HIGH"}}, "no 88 level HIGH"},
		{twoViews, options{When: []string{"A:K=x'0'"}}, "not pairs of hex digits"},
		{twoViews, options{When: []string{"A:K='a"}}, "not closed"},
		{twoViews, options{Where: []string{"A>x"}}, "A is a number"},
		{counted2, options{Where: []string{"T=a"}}, "is in the table T"},
		{counted2, options{LengthField: "Z"}, "follows a table of varying size"},
		{counted2, options{Header: "R"}, "the only 01 level"},
		{twoTypes, options{Record: "C"}, "the copybook has A, B"},
		{twoTypes, options{Parents: []string{"A:B"}}, "A is not a record type"},
		{twoTypes, options{RecordFormat: "v", RecordLength: 5}, "--lrecl"},
		{"01 R. 02 FILLER PIC X.", options{}, "nothing but FILLER"},
		{"01 R. 02 G OCCURS 4000. 03 T PIC X OCCURS 4000.", options{}, "more than 4194304 values"},
	} {
		layout, err := copybook.Parse("test", []byte(strings.ReplaceAll(test.source, ". ", ".\n")), copybook.Options{})
		if err != nil {
			t.Fatal(err)
		}
		_, err = record.Compile(layout, test.options)
		if _, ok := errors.AsType[*record.OptionError](err); !ok || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want an OptionError with %q", err, test.want)
		}
	}
}

func TestSurplusBytesAreReported(t *testing.T) {
	o := asciiOptions(record.Options{})
	data := framed(o, "1az  \n1az\x00\n1azxy\n2abzx")
	summary, err := compileLines(t, counted2, o).Decode(t.Context(), new(bytes.Buffer), record.Conversion{}, record.Stream("in", bytes.NewReader(data)))
	const want = "2 of the records have data past the end of the layout (3 bytes in all), first record 3 of in"
	if err != nil || len(summary.Warnings) != 1 || !strings.HasPrefix(summary.Warnings[0], want) {
		t.Errorf("got %q, %v", summary.Warnings, err)
	}
}

// A largestWrite is a writer that shows how much output a batch held.
type largestWrite struct{ total, largest int }

func (w *largestWrite) Write(p []byte) (int, error) {
	w.total, w.largest = w.total+len(p), max(w.largest, len(p))
	return len(p), nil
}

func TestBatchesStaySmallWhenRowsAndRecordsDifferInSize(t *testing.T) {
	const source, records, most = "01 R. 02 N PIC 9. 02 T PIC X OCCURS 0 TO 5000 DEPENDING ON N.", 4000, 8 << 20
	var rows, data largestWrite
	o := asciiOptions(record.Options{})
	in := record.Stream("in", bytes.NewReader(bytes.Repeat(framed(o, "0"), records)))
	if _, err := compileLines(t, source, o).Decode(t.Context(), &rows, record.Conversion{Format: record.CSV}, in); err != nil {
		t.Fatal(err)
	}
	in = record.Stream("in", strings.NewReader(strings.Repeat(`{"N":0,"T":[]}`+"\n", records)))
	if _, err := compileLines(t, source, record.Options{}).Encode(t.Context(), &data, record.Conversion{}, in); err != nil {
		t.Fatal(err)
	}
	if rows.total < records*5002 || data.total != records*5001 || max(rows.largest, data.largest) > most {
		t.Errorf("decode wrote %+v and encode %+v; want no write over %d", rows, data, most)
	}
}
