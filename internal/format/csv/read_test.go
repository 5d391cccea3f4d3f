package csv

import (
	"encoding/csv"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin/readtest"
)

// orders have records such as "07Ann      1234.50".
func orders(t testing.TB, o stream.Options) readtest.Format {
	return readtest.Format{New: NewSource, Options: o, Plan: readtest.Compile(t, "01 ORDER", "05 ORDER-ID PIC 99", "05 WHO", "10 NAME PIC X(8)", "05 AMOUNT PIC -9999.99")}
}

const (
	head     = "ORDER-ID,NAME,AMOUNT\n"
	clean    = head + "7,Ann,1234.50\n8,Bob,-2.00\n"
	ann, bob = "07Ann      1234.50", "08Bob     -0002.00"
)

func TestSameAsCleanInput(t *testing.T) {
	format := orders(t, stream.Options{})
	for name, input := range map[string]string{
		"clean":            clean,
		"no last newline":  strings.TrimSpace(clean),
		"BOM and CRLF":     "\uFEFF" + strings.ReplaceAll(clean, "\n", "\r\n") + "\x1A",
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"UTF-16 with tabs": "\xFF\xFE" + strings.Join(strings.Split(strings.ReplaceAll(clean, ",", "\t"), ""), "\x00") + "\x00",
		"bars":             strings.ReplaceAll(clean, ",", "|"),
		"sep line":         "sep=:\n" + strings.ReplaceAll(clean, ",", ":"),
		"padded":           strings.ReplaceAll(clean, ",", " , "),
		"empty rows":       "\n,,\n" + strings.ReplaceAll(clean, "\n", "\n\n \n"),
		"empty column":     strings.ReplaceAll(clean, "\n", ",\n"),
		"decimal commas":   "ORDER-ID;NAME;AMOUNT\n7;Ann;1.234,5\n8;Bob;2-\n",
		"quoted":           `"ORDER-ID","NAME","AMOUNT"` + "\n" + `"7", "Ann" ,"1,234.50"` + "\n" + `"8","Bob","(2)"`,
		"spellings":        "amount,Order.Who.Name,order id\n1.2345E+03,Ann,7.0\n-2,Bob,08\n",
		"own columns":      "_file,_record,_offset,orderId,NAME,AMOUNT,_raw\nx,1,0,7,Ann,1234.5,\nx,2,9,8,Bob,-2,\n",
	} {
		t.Run(name, func(t *testing.T) { format.Check(t, input, ann, bob) })
	}
	for _, empty := range []string{"", "\n", "\uFEFF", head, "sep=;\n"} {
		format.Check(t, empty)
	}
}

func TestCells(t *testing.T) {
	const zero = " 0000.00"
	for _, test := range []struct {
		options stream.Options
		input   string
		want    []string
	}{
		{input: "NAME\n\"\"\n\n5\" disk\n\" a\"\"\n\"\n", want: []string{"00        " + zero, `005" disk ` + zero, "00 a\"\n    " + zero, "warning: line 3: a row with only empty cells..."}},
		{input: head + `"",,` + "\n,,\n", want: []string{"00        " + zero, "warning: line 3: a row with only empty cells..."}},
		{input: "NAME\n a \n b\n", want: []string{"00a       " + zero, "00b       " + zero, `warning: line 2: NAME: the spaces before "a" were dropped...`}},
		{stream.Options{KeepSpaces: true}, "NAME\n a \n \n", []string{"00 a      " + zero, "00        " + zero}},
		{input: "NAME\n\ta\t\n\t\n", want: []string{"00\ta\t     " + zero, "00\t       " + zero}},
		{input: "NAME\n'=1\n", want: []string{"00'=1     " + zero, "warning: line 2: NAME: the apostrophe..."}},
		{stream.Options{Spreadsheet: true}, "NAME\n'=1\n'a\n''@\n", []string{"00=1      " + zero, "00'a      " + zero, "00'@      " + zero}},
		{stream.Options{Delimiter: ' '}, "NAME AMOUNT\n 1\n", []string{"00         0001.00"}},
		{stream.Options{DecimalMark: "comma"}, "AMOUNT\n1,5\n", []string{"00         0001.50"}},
		{input: "NAME,_RAW\na,c1F2\na,-\n", want: []string{"raw C1F2", "raw "}},
		{input: "NAME\nJos\xE9\n", want: []string{"00José   " + zero, "warning: the input is not UTF-8, so it was read as Windows-1252..."}},
		{input: "Report \"Q1\nName:,x\n\n" + clean, want: []string{ann, bob, "warning: line 4: this is the header..."}},
		{input: "NAME\n1E+15\n", want: []string{"001E+15   " + zero, `warning: line 2: NAME: "1E+15" looks like a long number that a spreadsheet has rounded...`}},
	} {
		orders(t, test.options).Check(t, test.input, test.want...)
	}
}

func TestDecimalMark(t *testing.T) {
	format := orders(t, stream.Options{})
	const thousands, half, ambiguous = "00         1234.00", "00         0000.50", `line 2: AMOUNT: "1.234" is ambiguous...`
	format.Check(t, "NAME;AMOUNT\n;1.234\n", ambiguous)
	format.Check(t, "NAME;AMOUNT\n;1.234\n;0,5\n", thousands, half)
	format.Check(t, "NAME;AMOUNT\n;1.234\n;0,5\n;0.5\n", ambiguous, half, half)
	format.Check(t, "NAME;AMOUNT\n0,5;1.234\n", ambiguous)
	format.Check(t, "NAME;AMOUNT\n;1.234\n"+strings.Repeat(";\n", sampleSize/2)+";0,5\n", ambiguous, half, "warning: line 3: a row with only empty cells...")
	format.Check(t, "AMOUNT\n\"1,234\"\n0.5\n", thousands, half)
	format.Check(t, "AMOUNT\n\"1,234\"\n", `line 2: AMOUNT: "1,234" is ambiguous: it is 1234 with a decimal point and 1.234 with a decimal comma; give --decimal-mark point or --decimal-mark comma`)
	orders(t, stream.Options{DecimalMark: "comma"}).Check(t, "NAME;AMOUNT\n;1.234\n", thousands)
}

func TestFaultyRowSparesItsNeighbours(t *testing.T) {
	format := orders(t, stream.Options{})
	for row, want := range map[string]string{
		"1,Doe, J,2":   "the row has 4 cells, but the header has 3; put quotes around any value that holds ','",
		"1,a":          "the row has 2 cells, but the header has 3...",
		`1,"a"b",2`:    `NAME: text follows the closing quote of "a"...`,
		"1,\"a\nb\",x": `AMOUNT: "x" is not a number...`,
		"1,é\xE9,2":    "the row has bytes that are not valid UTF-8...",
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			format.Check(t, strings.ReplaceAll(head+"7,Ann,1234.50\n"+row+"\n8,Bob,-2\n", "\n", end), ann, "line 3: "+want, bob)
		}
	}
	format.Check(t, head+"1,\"a,2\n8,Bob,-2\n", `fatal: line 2: NAME: the quote before "a,2\n8,Bob,-2\n" is never closed...`)
	format.Check(t, ",NAME\n0,a\n", `line 2: cell 1 holds "0", but the header gives its column no name...`)
}

func TestEmptyRowsAreCounted(t *testing.T) {
	format := orders(t, stream.Options{})
	const warning = `a row with only empty cells was skipped; delete it, or write "" in its first cell to make it a record`
	for _, end := range []string{"\n", "\r\n", "\r"} {
		format.Check(t, strings.ReplaceAll(clean+"\n , ,\n,,,,\n \n,", "\n", end), ann, bob, "warning: line 5: "+warning+" (the first of 3)")
		format.Check(t, strings.ReplaceAll("AMOUNT\n\n1\n\n", "\n", end), "00         0001.00", "warning: line 2: "+warning+" (the first of 2)")
	}
}

func TestHeaders(t *testing.T) {
	format := orders(t, stream.Options{})
	for input, want := range map[string]string{
		"ORDER-ID,NAME,AMONT\n7,Ann,1\n": `line 1: unknown column "AMONT"; did you mean AMOUNT?`,
		"Title\nNAME;AMONT\nAnn;1\n":     `line 2: unknown column "AMONT"; did you mean AMOUNT?`,
		"NAME,name\n":                    "line 1: NAME: the column is repeated...",
		"AMOUNT,WHAT.NAME\n":             `line 1: unknown column "WHAT.NAME"...`,
		strings.Repeat("7,Ann,1\n", 99):  "line 1: found no header...",
		"PK\x03\x04\x14\x00":             "the input is a spreadsheet...",
	} {
		format.Check(t, input, "fatal: "+want)
	}
	format.Plan = readtest.Compile(t, "01 R", "05 A", "10 X PIC X", "05 B", "10 C OCCURS 2", "15 X PIC X", "05 D", "10 X PIC X")
	format.Check(t, "d.x,B.C.X_2,b.x_1,R.A.X\n4,3,2,1\n", "1234")
	format.Check(t, "X\n1\n", `fatal: line 1: the column "X" is ambiguous; write A.X or D.X exactly`)
}

func TestBadOptions(t *testing.T) {
	for want, options := range map[string]stream.Options{
		"--delimiter": {Delimiter: '"'}, "--input-encoding": {Encoding: "morse"}, "--decimal-mark": {DecimalMark: "dash"},
	} {
		orders(t, options).Check(t, clean, "fatal: "+want+"...")
	}
}

func TestLimit(t *testing.T) {
	for start, line := range map[string]int{"": 1, head + `1,"`: 2} {
		got := orders(t, stream.Options{}).ReadOnce(io.MultiReader(strings.NewReader(start), readtest.Endless('x')))
		if len(got) != 1 || !strings.HasPrefix(got[0], fmt.Sprintf("fatal: line %d: the row is longer than the limit of 16 MiB", line)) {
			t.Errorf("after %q: got %q", start, got)
		}
	}
}

func TestAgreesWithEncodingCSV(t *testing.T) {
	format := readtest.Format{New: NewSource, Plan: readtest.Compile(t, "01 R", "05 S PIC X(40) OCCURS 2", "05 N PIC 9(4)")}
	random, letters := rand.New(rand.NewPCG(1, 2)), []rune("ab \"\",;|'\n\r\x00é€😀")
	for round := range 200 {
		rows, want := [][]string{{"S_1", "S_2", "N"}}, []string(nil)
		for range 1 + random.IntN(5) {
			row, record := make([]string, 3), ""
			for i := range 2 {
				for range random.IntN(10) {
					row[i] += string(letters[random.IntN(len(letters))])
				}
				record += row[i] + strings.Repeat(" ", 40-len(row[i]))
			}
			row[2] = fmt.Sprint(1000 + random.IntN(9000))
			rows, want = append(rows, row), append(want, record+row[2])
		}
		var input strings.Builder
		writer := csv.NewWriter(&input)
		writer.Comma = rune(delimiters[round%len(delimiters)])
		if err := writer.WriteAll(rows); err != nil {
			t.Fatal(err)
		}
		if slices.ContainsFunc(slices.Concat(rows...), func(cell string) bool { return isGuarded([]byte(cell)) }) {
			want = append(want, "warning: line ...") // of the apostrophe
		}
		format.Check(t, input.String(), want...)
	}
}

func TestDamageIsReadAlikeInAnyChunks(t *testing.T) {
	format, random := orders(t, stream.Options{}), rand.New(rand.NewPCG(5, 6))
	for range 1000 {
		rows := readtest.Mutate(random, "7,\"A\n\",1.234\r\n8, B ,\"1,234\"\n,,5\n", "", ",", `"`, `""`, "\n", "\r", " ", "\t", "1", ".", "é", "\xE9", "\x1A", "\x00")
		format.Read(t, head+rows)
		format.Read(t, readtest.Mutate(random, head, "\r", "\n", ",", ";", `"`, "")+rows)
	}
}

func FuzzCSV(f *testing.F) {
	for _, seed := range []string{clean, "sep=;\r\nTitle\r\nname;amount;_raw\r\n\" a\"\"\n\";1.234;C1\r\n;(0,5);\r\n", "\xFF\xFEN\x00A\x00M\x00E\x00\n\x00a\x00"} {
		f.Add(seed, false)
	}
	format := orders(f, stream.Options{})
	f.Fuzz(func(t *testing.T, input string, option bool) {
		format.Options = stream.Options{KeepSpaces: option, Spreadsheet: option}
		format.Read(t, input)
		format.Read(t, head+input)
	})
}

func transactions(t testing.TB, quote string, count int) (readtest.Format, []byte) {
	format := readtest.Format{New: NewSource, Plan: readtest.Compile(t, "01 R", "05 ID PIC X(16)", "05 KIND PIC 99",
		"05 NOTE PIC X(60)", "05 AMOUNT PIC S9(9)V99", "05 MERCHANT PIC 9(9)", "05 CITY PIC X(20)")}
	random, row := rand.New(rand.NewPCG(3, 4)), strings.ReplaceAll("'%016d',%d,'%s',%d.%02d,%d,'%s'\n", "'", quote)
	input := []byte("ID,KIND,NOTE,AMOUNT,MERCHANT,CITY\n")
	for range count {
		input = fmt.Appendf(input, row, random.Int64N(1e16), random.IntN(100), strings.Repeat("d", random.IntN(60)),
			random.IntN(1e5)-1e4, random.IntN(100), random.IntN(1e9), strings.Repeat("c", random.IntN(20)))
	}
	return format, input
}

func TestNoAllocationPerRecord(t *testing.T) {
	format, input := transactions(t, "", 5000)
	if n := testing.AllocsPerRun(1, func() { format.Parse(t, input) }); n > 200 {
		t.Errorf("5000 records took %v allocations", n)
	}
}

func BenchmarkBare(b *testing.B) {
	format, input := transactions(b, "", 100000)
	format.Benchmark(b, input)
}

func BenchmarkQuoted(b *testing.B) {
	format, input := transactions(b, `"`, 100000)
	format.Benchmark(b, input)
}
