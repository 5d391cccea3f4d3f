package record_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/mfrec/mfrec/record"
)

// These tests show that the entry points apply the same rules to a record.

// ledger has a header, a trailer, and two views in between. RUN-NO is in the header alone.
const ledger = `01 HDR. 05 KIND PIC X. 05 RUN-NO PIC 999.
01 SALE. 05 KIND PIC X. 05 QTY PIC 99. 05 PRICE PIC 999.
01 BACK. 05 KIND PIC X. 05 AMT PIC 9999.
01 TRL. 05 KIND PIC X. 05 TALLY-NO PIC 999.`

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func ledgerOptions(random *rand.Rand) record.Options {
	return record.Options{
		RecordFormat: pick(random, "f", "v"),
		Header:       pick(random, "HDR", "HDR", ""),
		Trailer:      pick(random, "TRL", "TRL", ""),
		When:         []string{"SALE:KIND=S", "BACK:KIND=B"},
		OnError:      pick(random, "fail", "null", "skip"),
		Where:        pick(random, nil, nil, []string{"QTY>40"}, []string{"KIND!=B"}, []string{"AMT<5000"}),
	}
}

// ledgerFile returns a file whose records may be invalid, of no type, too long or too short,
// and which may be cut.
func ledgerFile(random *rand.Rand, o record.Options) []byte {
	const longest = 6
	count := pick(random, 0, 1, 2, 5, 30, 30, 30)
	if random.IntN(25) == 0 {
		count = 30_000 // several batches
	}
	var data []byte
	for i := range count {
		text := pick(random, fmt.Sprintf("S%05d", random.IntN(100_000)), fmt.Sprintf("B%04d", random.IntN(10_000)))
		if i == 0 && o.Header != "" {
			text = "H007"
		} else if i == count-1 && o.Trailer != "" {
			text = "T123"
		}
		raw := ebcdic(text)
		switch random.IntN(max(count, 12)) {
		case 0, 1:
			raw[random.IntN(len(raw))] = 0x7A
		case 2:
			raw = append(raw, 0xE7)
		case 3:
			raw = raw[:len(raw)-1]
		}
		if o.RecordFormat == "f" {
			data = append(data, padded(raw[:min(len(raw), longest)], longest)...)
		} else {
			data = append(append(data, 0, byte(len(raw)+4), 0, 0), raw...)
		}
	}
	return data[:max(len(data)-pick(random, 0, 0, 0, 2), 0)]
}

func eachSeed(t *testing.T, test func(*testing.T, *rand.Rand)) {
	t.Parallel()
	seeds := uint64(400)
	if testing.Short() {
		seeds = 80
	}
	for seed := range seeds {
		if !t.Run(fmt.Sprint("seed", seed), func(t *testing.T) { test(t, rand.New(rand.NewPCG(seed, 2))) }) {
			return
		}
	}
}

// A runResult is all that a run tells its caller, but for the rows.
type runResult struct {
	Summary record.Summary
	Err     string
	Rejects string
}

func checkSameResult(t *testing.T, want, got runResult) {
	t.Helper()
	asText := cmp.Transformer("text", func(e *record.Error) string { return fmt.Sprint(e) })
	if diff := cmp.Diff(want, got, asText, cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func decodeResult(t *testing.T, plan *record.Plan, c record.Conversion, in record.Input) (rows string, result runResult) {
	var out, rejects strings.Builder
	c.Rejects = &rejects
	summary, err := plan.Decode(t.Context(), &out, c, in)
	return out.String(), runResult{Summary: summary, Err: fmt.Sprint(err), Rejects: rejects.String()}
}

// readerResult reads data with a Reader, and compares its records with rows of JSON.
func readerResult(t *testing.T, plan *record.Plan, data []byte, rows string) runResult {
	var rejects strings.Builder
	r := plan.NewReader(t.Context(), bytes.NewReader(data))
	r.Rejects = &rejects
	lines := json.NewDecoder(strings.NewReader(rows))
	lines.UseNumber()
	var last error
	for rec, err := range r.All() {
		last = err
		if err != nil {
			break
		}
		var row any
		if err := lines.Decode(&row); err != nil {
			t.Fatalf("Decode did not write record %d", rec.Number())
		}
		checkAgainstJSON(t, rec, "", nil, row)
	}
	if lines.More() {
		t.Error("Decode wrote more records than the reader gave")
	}
	return runResult{Summary: r.Summary(), Err: fmt.Sprint(last), Rejects: rejects.String()}
}

func unnamed(data []byte) record.Input { return record.Stream("", bytes.NewReader(data)) }

func TestDecodeReaderAndCheckAgree(t *testing.T) {
	eachSeed(t, func(t *testing.T, random *rand.Rand) {
		options := ledgerOptions(random)
		options.NoSanityCheck = random.IntN(2) == 0
		data := ledgerFile(random, options)
		plan := compileLines(t, ledger, options)
		c := record.Conversion{Workers: pick(random, 1, 3)}

		rows, decoded := decodeResult(t, plan, c, unnamed(data))
		checkSameResult(t, decoded, readerResult(t, plan, data, rows))
		if s := decoded.Summary; s.Read != s.Written+s.Filtered+s.Rejected || s.Written != int64(strings.Count(rows, "\n")) {
			t.Errorf("the counts do not add up: %+v", s)
		}

		// Check reads on past every fault whatever the options say, as Decode does under "null".
		var rejects strings.Builder
		report := must(plan.Check(t.Context(), record.CheckOptions{Workers: c.Workers, Rejects: &rejects}, unnamed(data)))
		options.OnError = "null"
		_, tolerant := decodeResult(t, compileLines(t, ledger, options), c, unnamed(data))
		checkReport(t, tolerant, report, rejects.String())
	})
}

func checkReport(t *testing.T, decoded runResult, report *record.Report, rejects string) {
	t.Helper()
	file := report.Files[0]
	if file.Misread != nil {
		if decoded.Err != file.Misread.Error() {
			t.Errorf("Check says %v, but Decode %v", file.Misread, decoded.Err)
		}
		return
	}
	if decoded.Err != "<nil>" {
		t.Fatalf("only Decode failed: %s", decoded.Err)
	}
	// A report counts whole records, and shows a cut one as the reason why the file stopped.
	var cut int64
	if file.Cut {
		cut = 1
	}
	s := decoded.Summary
	want := fmt.Sprintln(s.Read, s.Filtered, s.Faulty, s.Faulty == 0, decoded.Rejects)
	got := fmt.Sprintln(report.Records+cut, report.Filtered, report.Faulty+cut, report.OK, rejects)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-Decode +Check):\n%s", diff)
	}

	// Each has its own advice after the semicolon, and its own words for a missing header or trailer.
	facts := func(warnings []string) (facts []string) {
		for _, warning := range warnings {
			if !strings.Contains(warning, " ends with no ") && !strings.HasPrefix(warning, "a file has no ") {
				fact, _, _ := strings.Cut(warning, ";")
				facts = append(facts, fact)
			}
		}
		return facts
	}
	reported := slices.DeleteFunc(facts(report.Warnings), func(fact string) bool { return strings.Contains(fact, "several views") })
	if diff := cmp.Diff(facts(s.Warnings), reported, cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("warnings (-Decode +Check):\n%s", diff)
	}
}

// A ledgerRow is one row both as a struct for a Writer and, through encoding/json, for Encode.
type (
	ledgerRow struct {
		Hdr  *ledgerHeader  `json:"HDR,omitempty"`
		Sale *ledgerSale    `json:"SALE,omitempty"`
		Back *ledgerBack    `json:"BACK,omitempty"`
		Trl  *ledgerTrailer `json:"TRL,omitempty"`
	}
	ledgerHeader struct {
		Kind  string `json:"KIND"`
		RunNo int    `json:"RUN-NO"`
	}
	ledgerSale struct {
		Kind  string `json:"KIND"`
		Qty   int    `json:"QTY"`
		Price *int   `json:"PRICE"`
	}
	ledgerBack struct {
		Kind string `json:"KIND"`
		Amt  int    `json:"AMT"`
	}
	ledgerTrailer struct {
		Kind    string `json:"KIND"`
		TallyNo int    `json:"TALLY-NO"`
	}
)

// ledgerRows returns rows in which some numbers do not fit, and the header or the trailer may be misplaced.
func ledgerRows(random *rand.Rand) []ledgerRow {
	header := ledgerRow{Hdr: &ledgerHeader{Kind: "H", RunNo: pick(random, 7, 7, 8, 1000)}}
	trailer := ledgerRow{Trl: &ledgerTrailer{Kind: "T", TallyNo: random.IntN(1100)}}
	rows := []ledgerRow{header}
	for range random.IntN(20) {
		sale := ledgerRow{Sale: &ledgerSale{Kind: "S", Qty: random.IntN(105), Price: pick(random, nil, new(random.IntN(1100)))}}
		back := ledgerRow{Back: &ledgerBack{Kind: "B", Amt: random.IntN(10_500)}}
		rows = append(rows, pick(random, sale, back))
	}
	rows = append(rows, trailer)
	if random.IntN(4) == 0 {
		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	}
	return rows
}

func TestEncodeAndWriterAgree(t *testing.T) {
	eachSeed(t, func(t *testing.T, random *rand.Rand) {
		options := ledgerOptions(random)
		options.Header, options.Trailer = "HDR", "TRL"
		options.SkipBytes = pick[int64](random, 0, 0, 4)
		if random.IntN(5) == 0 {
			options.Where = []string{"RUN-NO=7"}
		}
		plan := compileLines(t, ledger, options)
		rows := ledgerRows(random)

		var lines, want, got bytes.Buffer
		for _, row := range rows {
			must(0, json.NewEncoder(&lines).Encode(row))
		}
		summary, encodeErr := plan.Encode(t.Context(), &want, record.Conversion{Workers: pick(random, 1, 3)}, unnamed(lines.Bytes()))
		if summary.FirstFault != nil {
			summary.FirstFault.Line = 0 // a struct has none
		}

		w := plan.NewWriter(&got)
		var writeErr error
		for i := 0; i < len(rows) && writeErr == nil; i++ {
			writeErr = w.Encode(rows[i])
		}
		written := w.Summary() // a run that fails has no last warnings
		must(0, w.Close())
		if writeErr == nil {
			written = w.Summary()
		}

		checkSameResult(t, runResult{Summary: summary, Err: fmt.Sprint(encodeErr)}, runResult{Summary: written, Err: fmt.Sprint(writeErr)})
		if !bytes.Equal(got.Bytes(), want.Bytes()) {
			t.Errorf("the writer wrote\n%X, but Encode\n%X", got.Bytes(), want.Bytes())
		}
	})
}

const byPlace = `01 HDR. 05 KIND PIC X. 05 RUN-NO PIC 999.
01 DTL. 05 KIND PIC X. 05 AMT PIC 999.
01 TRL. 05 KIND PIC X. 05 TALLY-NO PIC 999.`

func TestEncodeFiltersAsDecodeDoes(t *testing.T) {
	options := record.Options{Header: "HDR", Trailer: "TRL"}
	rows := decode(t, compileLines(t, byPlace, options), record.Conversion{}, ebcdic("H007D007T007"))
	for where, want := range map[string]string{"RUN-NO=7": "H007", "AMT=7": "D007", "TALLY-NO=7": "T007"} {
		options.Where = []string{where}
		if got := encode(t, compileLines(t, byPlace, options), record.Conversion{}, rows); !bytes.Equal(got, ebcdic(want)) {
			t.Errorf("%s: got %X, want %s", where, got, want)
		}
	}
}

func TestFaultyRowsAreFilteredToo(t *testing.T) {
	plan := compileLines(t, "01 R. 05 CODE-NO PIC X. 05 AMT PIC 999.", record.Options{Where: []string{"CODE-NO=A"}, OnError: "null"})
	rows := `{"CODE-NO":"B","AMT":9999} {"CODE-NO":"A","AMT":9999} {"CODE-NO":"B","AMT":1}`
	var out bytes.Buffer
	s := must(plan.Encode(t.Context(), &out, record.Conversion{}, unnamed([]byte(strings.ReplaceAll(rows, " ", "\n")))))
	if !bytes.Equal(out.Bytes(), ebcdic("A000")) || s.Filtered != 1 || s.Rejected != 1 || s.Faulty != 2 {
		t.Errorf("got %X and %+v", out.Bytes(), s)
	}
}

func TestReaderWarnsOfAMissingTrailer(t *testing.T) {
	r := compileLines(t, byPlace, record.Options{Header: "HDR", Trailer: "TRL"}).NewReader(t.Context(), bytes.NewReader(ebcdic("H007")))
	must(r.Read())
	for range 2 {
		if _, err := r.Read(); !errors.Is(err, io.EOF) {
			t.Fatal(err)
		}
	}
	want := []string{"the stream ends with no TRL record; it may have been cut short"}
	if diff := cmp.Diff(want, r.Summary().Warnings); diff != "" {
		t.Error(diff)
	}
}

func TestAnUnnamedStreamIsCalledTheStream(t *testing.T) {
	plan := compileV(t, "01 R PIC X.", record.Options{})
	data := fromHex("00060000 C1C2")
	summary := must(plan.Decode(t.Context(), io.Discard, record.Conversion{}, unnamed(data)))
	report := must(plan.Check(t.Context(), record.CheckOptions{}, unnamed(data)))
	var dump strings.Builder
	must(0, plan.Dump(t.Context(), &dump, record.DumpOptions{}, unnamed(nil)))
	for _, test := range []struct{ got, want string }{
		{fmt.Sprint(summary.Warnings), "first record 1 of the stream;"},
		{fmt.Sprint(report.Warnings), "first record 1 of the stream;"},
		{dump.String(), "the stream: there is nothing to show"},
	} {
		if !strings.Contains(test.got, test.want) {
			t.Errorf("got %s, want %q", test.got, test.want)
		}
	}
}
