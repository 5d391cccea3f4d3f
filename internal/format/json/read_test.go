package json

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/format/textin/readtest"
)

// orders have records such as "07Ann         2 1.50-2.00".
func orders(t testing.TB) readtest.Format {
	return readtest.Format{New: NewSource, Plan: readtest.Compile(t, "01 ORDER", "05 ORDER-ID PIC 99", "05 WHO", "10 NAME PIC X(12)",
		"05 N PIC 9", "05 PRICE PIC -9.99 OCCURS 0 TO 2 DEPENDING ON N")}
}

const (
	ann, annRecord = `{"ORDER-ID":7,"WHO":{"NAME":"Ann"},"N":2,"PRICE":[1.50,-2.00]}`, "07Ann         2 1.50-2.00"
	bob, bobRecord = `{"ORDER-ID":8,"WHO":{"NAME":"Bob"},"N":0,"PRICE":[]}`, "08Bob         0"
)

func indent(text, by string) string {
	var out bytes.Buffer
	_ = json.Indent(&out, []byte(text), "", by)
	return out.String()
}

func TestSameAsCleanInput(t *testing.T) {
	format := orders(t)
	for name, input := range map[string]string{
		"lines":           ann + "\n" + bob + "\n",
		"no last newline": ann + "\n" + bob,
		"CRLF and blanks": "\r\n" + ann + " \r\n \r\n" + bob + "\r\n\x1A",
		"CR":              ann + "\r" + bob + "\r",
		"joined files":    "\uFEFF" + ann + "\n\uFEFF" + bob,
		"concatenated":    ann + bob,
		"commas":          ann + ",\n" + bob + ",\n",
		"array":           " [" + ann + "," + bob + "]\n",
		"array of lines":  "[\n" + ann + ",\n" + bob + "\n]",
		"joined arrays":   "[" + ann + "]\n[]\n[" + bob + "]\n",
		"pretty array":    indent("["+ann+","+bob+"]", "\t"),
		"pretty":          indent(ann, "  ") + "\n" + indent(bob, ""),
		"one pretty":      ann + "\n" + indent(bob, "  ") + "\n",
		"spellings":       `{"price":["1,5",-20e-1], "who": {"N\u0061me": "A\u006en"}, "orderId": " 07"}` + "\n" + bob,
		"own keys":        `{"_file":"x","_record":1,"_offset":0,"_raw":null,` + ann[1:] + "\n" + bob,
	} {
		t.Run(name, func(t *testing.T) { format.Check(t, input, annRecord, bobRecord) })
	}
	for _, empty := range []string{"", " \n", "[]", "[\n]\n", "\uFEFF"} {
		format.Check(t, empty)
	}
}

func TestValues(t *testing.T) {
	format := orders(t)
	for input, want := range map[string]string{
		`{}`:                                    "00            0",
		`{"ORDER-ID":"","WHO":null}`:            "00            0",
		`{"WHO":{"NAME":1.50}}`:                 "001.50        0",
		`{"WHO":{"NAME":"\ud83d\ude00\"\\\/"}}`: "00😀\"\\/     0",
		`{"PRICE":[null]}`:                      "00            1 0.00",
		`{"_raw":"c1F2"}`:                       "raw C1F2",
		`{"_raw":"-"}`:                          "raw ",
	} {
		format.Check(t, input, want)
	}
}

func TestBrokenLineSparesItsNeighbours(t *testing.T) {
	format := orders(t)
	for line, want := range map[string]string{
		`{"ORDR-ID":1}`:                  `unknown key "ORDR-ID"; did you mean ORDER-ID?`,
		`{"WHO":{"NAMES":""}}`:           `WHO: unknown key "NAMES"; did you mean NAME?`,
		`{"NAME":""}`:                    `unknown key "NAME"; the layout has it as WHO.NAME...`,
		`{"N":1,"n":1}`:                  "N: the key is repeated...",
		`{"WHO":{},"WHO":{}}`:            "WHO: the key is repeated...",
		`{"_raw":"","_raw":""}`:          "_raw: the key is repeated...",
		`{"_raw":"C"}`:                   `_raw: "C" is not whole bytes in hex...`,
		`{"_file":[]}`:                   "_file: its value cannot be an array",
		`{"PRICE":[1,2,3]}`:              "PRICE: the array has more than the 2 elements that the table holds",
		`{"PRICE":[1,{}]}`:               "PRICE(2): expected a number, not an object",
		`{"PRICE":1}`:                    "PRICE: expected an array, not a number",
		`{"WHO":"Ann"}`:                  "WHO: expected an object, not a string",
		`{"WHO":{"NAME":true}}`:          "WHO.NAME: expected a string, not true or false",
		`{"N":NaN}`:                      "N: expected a number, not NaN or Infinity",
		`{"PRICE":["1,234"]}`:            `PRICE(1): "1,234" is ambiguous...`,
		`{"WHO":{"NAME":"\ud83d"}}`:      `WHO.NAME: \ud83d is a lone surrogate...`,
		`{"WHO":{"NAME":"\ude00x"}}`:     `WHO.NAME: \ude00 is a lone surrogate...`,
		`{"WHO":{"NAME":"C:\dir"}}`:      "WHO.NAME: invalid JSON: expected an escape...",
		"{\"WHO\":{\"NAME\":\"\t\"}}":    "WHO.NAME: invalid JSON: expected an escape...",
		"{\"WHO\":{\"NAME\":\"é\xE9\"}}": "the row has bytes that are not valid UTF-8...",
		`{"N":1,}`:                       `invalid JSON: expected a key in double quotes, but found "}" at character 8 of the row; remove the comma before it`,
		`{'N':1}`:                        "invalid JSON: expected a key in double quotes...",
		`{"N":1.}`:                       "N: invalid JSON: expected a digit after the point...",
		`{"WHO":{}},"N":0}`:              "invalid JSON: expected the end of the line...",
		`// note`:                        `expected a JSON object, but found "// note"; JSON has no comments, so remove it`,
		`[1]`:                            "expected a JSON object...",
	} {
		format.Check(t, ann+"\n"+line+"\n"+bob+"\n", annRecord, "line 2: "+want, bobRecord)
	}
	for n := 2; n < len(ann); n++ {
		format.Check(t, ann[:n]+"\n"+bob+"\n"+ann[:n], "line 1: ...", bobRecord, "line 3: ...")
	}
	format.Check(t, ann+"\n{\n"+bob+"\n", annRecord, "line 2: ...", bobRecord)
}

func TestFaultsInDocuments(t *testing.T) {
	format := orders(t)
	format.Check(t, "[\n"+ann+",\n{\"X\":[{}]},\n5,"+bob+",6]", annRecord, `line 3: unknown key "X"...`, "line 4: expected a JSON object...", bobRecord, "line 4: expected...")
	format.Check(t, "["+ann+",", annRecord, "fatal: the input ends before the ]...")
	format.Check(t, "[[]", "line 1: expected a JSON object...", "fatal: the input ends before the ]...")
	format.Check(t, "["+ann+"]\nx", annRecord, "fatal: line 2: text follows the ]...")
	format.Check(t, "[{\n\"N\" 1}]", `fatal: line 1: invalid JSON: expected a colon, but found "1" at line 2, column 5`)
	format.Check(t, "{\n \"N\": x\n}\n"+indent(bob, " "), "line 1: N: invalid JSON...", bobRecord)
}

func TestLimits(t *testing.T) {
	format := orders(t)
	for _, test := range []struct {
		start string
		rest  readtest.Endless
		want  string
	}{
		{"", '[', "fatal: line 1: the JSON is nested more than 1000 deep"},
		{`{"PRICE":`, '[', "fatal: line 1: the JSON is nested more than 1000 deep"},
		{"\n" + `{"N":"`, 'x', "fatal: line 2: the row is longer than the limit of 16 MiB"},
	} {
		got := format.ReadOnce(io.MultiReader(strings.NewReader(test.start), test.rest))
		if len(got) != 1 || !strings.HasPrefix(got[0], test.want) {
			t.Errorf("%q then %q: got %q", test.start, test.rest, got)
		}
	}
}

func TestDeliversWhatHasArrived(t *testing.T) {
	format := orders(t)
	r, w := io.Pipe()
	go func() { _, _ = io.WriteString(w, ann+"\n") }()
	source, err := NewSource(r, format.Plan, format.Options)
	if err != nil {
		t.Fatal(err)
	}
	chunk := source.NewChunk()
	if err := source.Read(chunk); err != nil {
		t.Fatal(err)
	}
	err = chunk.Next(format.Plan.NewValues())
	if line, text := chunk.Last(); err != nil || line != 1 || string(text) != ann {
		t.Errorf("got line %d, %q, %v", line, text, err)
	}
}

func TestAgreesWithEncodingJSON(t *testing.T) {
	format := readtest.Format{New: NewSource, Plan: readtest.Compile(t, "01 R", "05 T OCCURS 2", "10 S PIC X(40)", "05 N PIC 9(4)")}
	random, letters := rand.New(rand.NewPCG(1, 2)), []rune("ab \"\\/{}[],:\n\r\t\x01<é€😀\u2028")
	for round := range 100 {
		var rows []any
		var want []string
		for range 1 + random.IntN(5) {
			var table []any
			record, n := "", random.IntN(10000)
			for range 2 {
				text := ""
				for range random.IntN(10) {
					text += string(letters[random.IntN(len(letters))])
				}
				table, record = append(table, map[string]string{"S": text}), record+text+strings.Repeat(" ", 40-len(text))
			}
			rows, want = append(rows, map[string]any{"T": table, "N": n}), append(want, fmt.Sprintf("%s%04d", record, n))
		}
		if round%2 == 0 {
			rows = []any{rows}
		}
		var input strings.Builder
		encoder := json.NewEncoder(&input)
		encoder.SetIndent("", strings.Repeat(" ", round%3))
		for _, row := range rows {
			if err := encoder.Encode(row); err != nil {
				t.Fatal(err)
			}
		}
		format.Check(t, input.String(), want...)
	}
}

func TestDamageIsReadAlikeInAnyChunks(t *testing.T) {
	format, random := orders(t), rand.New(rand.NewPCG(5, 6))
	inputs := []string{ann + "\n" + bob + "\n{}\n", "[" + ann + ",\n" + bob + "]\n", indent(ann, "") + "\n" + indent(bob, " "), "{}{},{}\r\n{}\r\n", "[{},{}][{}]"}
	for round := range 1000 {
		format.Read(t, readtest.Mutate(random, inputs[round%len(inputs)], "", "{", "}", "[", "]", ",", ":", `"`, `\`, "\n", "\r", "\n{", " ", "é", "\xE9", "\uFEFF", "\x1A", "\x00"))
	}
}

func FuzzJSON(f *testing.F) {
	for _, seed := range []string{ann + "\n" + bob, "[" + ann + "," + bob + "]", indent(ann, " "), `{"_raw":"C1","who":{"name":"\ud83d\ude00"}}`, "\xFF\xFE{\x00}\x00"} {
		f.Add(seed)
	}
	format := orders(f)
	f.Fuzz(func(t *testing.T, input string) {
		got := format.Read(t, input)
		// A { at the margin inside a row that began as one line is taken for the next row.
		if !json.Valid([]byte(input)) || !utf8.ValidString(input) || strings.Contains(input, "\n{") || strings.Contains(input, "\r{") {
			return
		}
		for _, line := range got {
			if strings.Contains(line, "invalid JSON") && !strings.Contains(input, "invalid JSON") {
				t.Errorf("valid JSON was refused: %s", line)
			}
		}
	})
}

func transactions(t testing.TB, count int) (readtest.Format, []byte) {
	format := readtest.Format{New: NewSource, Plan: readtest.Compile(t, "01 R", "05 TRAN-ID PIC X(16)", "05 TRAN-TYPE PIC 99",
		"05 TRAN-DESC PIC X(60)", "05 TRAN-AMT PIC S9(9)V99", "05 MERCHANT", "10 MERCHANT-ID PIC 9(9)", "10 CITY PIC X(20)")}
	random := rand.New(rand.NewPCG(3, 4))
	var input []byte
	for range count {
		input = fmt.Appendf(input, `{"TRAN-ID":"%016d","TRAN-TYPE":%d,"TRAN-DESC":"%s","TRAN-AMT":%d.%02d,"MERCHANT":{"MERCHANT-ID":%d,"CITY":"%s"}}`+"\n",
			random.Int64N(1e16), random.IntN(100), strings.Repeat("d", random.IntN(60)), random.IntN(1e5)-1e4, random.IntN(100),
			random.IntN(1e9), strings.Repeat("c", random.IntN(20)))
	}
	return format, input
}

func TestNoAllocationPerRecord(t *testing.T) {
	format, input := transactions(t, 5000)
	if n := testing.AllocsPerRun(1, func() { format.Parse(t, input) }); n > 100 {
		t.Errorf("5000 records took %v allocations", n)
	}
}

func BenchmarkLines(b *testing.B) {
	format, input := transactions(b, 50000)
	format.Benchmark(b, input)
}

func BenchmarkArray(b *testing.B) {
	format, input := transactions(b, 50000)
	format.Benchmark(b, fmt.Appendf(nil, "[%s]", bytes.ReplaceAll(bytes.TrimSpace(input), []byte("\n"), []byte(",\n"))))
}
