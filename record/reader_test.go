package record_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/record"
)

func fromHex(text string) []byte { return must(hex.DecodeString(strings.ReplaceAll(text, " ", ""))) }

// onlyRecord reads the record with the given bytes, whatever its length.
func onlyRecord(t testing.TB, plan *record.Plan, hexBytes string) *record.Record {
	t.Helper()
	data := fromHex(hexBytes)
	rec, err := plan.NewReader(t.Context(), bytes.NewReader(append([]byte{0, byte(len(data) + 4), 0, 0}, data...))).Read()
	if err != nil {
		t.Fatal(err)
	}
	return rec
}

func compileV(t testing.TB, source string, options record.Options) *record.Plan {
	t.Helper()
	options.RecordFormat = "v"
	return compile(t, source, options)
}

// checkAgainstJSON compares all that a record gives under a name with a decoded JSON value.
func checkAgainstJSON(t *testing.T, rec *record.Record, name string, index []int, want any) {
	t.Helper()
	if name != "" && !rec.Has(name, index...) {
		t.Fatalf("the record lacks %s%v: %v", name, index, rec.Err())
	}
	switch want := want.(type) {
	case map[string]any:
		for key, value := range want {
			checkAgainstJSON(t, rec, strings.TrimPrefix(name+"."+key, "."), index, value)
		}
	case []any:
		if n := rec.Len(name, index...); n != len(want) || rec.Has(name, append(index, n)...) {
			t.Errorf("%s%v has %d elements, want %d", name, index, n, len(want))
		}
		for i, value := range want {
			checkAgainstJSON(t, rec, name, append(slices.Clip(index), i), value)
		}
	default:
		got, err := rec.Text(name, index...)
		if null := want == nil; rec.IsNull(name, index...) != null || errors.Is(err, record.ErrNull) != null || !null && got != fmt.Sprint(want) {
			t.Errorf("%s%v is %q, %v; want %v", name, index, got, err, want)
		}
	}
}

func TestReaderAgreesWithDecode(t *testing.T) {
	eachSample(t, true, func(t *testing.T, s *sample) {
		s.damage(false)
		plan := compileV(t, s.source, record.Options{
			When: s.when, ODO: s.options.ODO,
			OnError: []string{"fail", "null", "skip"}[s.IntN(3)], Short: []string{"error", "null"}[s.IntN(2)],
		})
		data := s.file(false)
		data = data[:len(data)-s.IntN(2)]
		var lines, wantRejects, rejects bytes.Buffer
		want, wantErr := plan.Decode(t.Context(), &lines, record.Conversion{Rejects: &wantRejects}, record.Stream("", bytes.NewReader(data)))

		r, rows := plan.NewReader(t.Context(), bytes.NewReader(data)), json.NewDecoder(&lines)
		r.Rejects = &rejects
		rows.UseNumber()
		var gotErr error
		for rec, err := range r.All() {
			if gotErr = err; err == nil {
				var row any
				if err := rows.Decode(&row); err != nil {
					t.Fatalf("Decode did not write record %d", rec.Number())
				}
				checkAgainstJSON(t, rec, "", nil, row)
			}
		}
		// This warning is about JSON, which a Reader does not write.
		want.Warnings = slices.DeleteFunc(want.Warnings, func(w string) bool { return strings.Contains(w, "--numbers string") })
		report := func(s record.Summary, err error, rejects *bytes.Buffer) string {
			return fmt.Sprintln(s.Read, s.Written, s.Filtered, s.Rejected, s.Faulty, len(s.Warnings), s.FirstFault, err, rejects)
		}
		if diff := cmp.Diff(report(want, wantErr, &wantRejects), report(r.Summary(), gotErr, &rejects)); diff != "" {
			t.Error(diff)
		}
	})
}

func TestRecordsAreCopiedByteForByte(t *testing.T) {
	eachSample(t, false, func(t *testing.T, s *sample) {
		plan := compile(t, s.source, s.options)
		data := encode(t, plan, record.Conversion{}, s.lines)
		var clones []*record.Record
		for rec, err := range plan.NewReader(t.Context(), iotest.HalfReader(bytes.NewReader(data))).All() {
			clones = append(clones, must(rec, err).Clone())
		}
		var out bytes.Buffer
		w := plan.NewWriter(&out)
		for _, rec := range clones {
			must(0, w.Write(rec))
		}
		if must(0, w.Close()); !bytes.Equal(out.Bytes(), data) {
			t.Errorf("wrote\n%X, want\n%X", out.Bytes(), data)
		}
	})
}

const gettersBook = `01 R. 05 WHOLE PIC S9(3)V9 COMP-3. 05 PART PIC 9V9. 05 HUGE PIC 9(18) COMP.
	05 NONE PIC 9(3) COMP-3. 05 WORD PIC X(3). 05 REAL COMP-1. 05 BORN PIC 9(8) COMP-3.
	05 N PIC 9. 05 T OCCURS 0 TO 3 DEPENDING ON N. 10 U PIC 9 OCCURS 2.`

const gettersRecord = "00120D F1F5 FFFFFFFFFFFFFFFF 4040 C1C240 41180000 020240229F F2 F1F2 F3F4"

func TestGetters(t *testing.T) {
	plan := compileV(t, gettersBook, record.Options{Fields: []string{"BORN=date:YYYYMMDD"}})
	rec, other := onlyRecord(t, plan, gettersRecord), compile(t, gettersBook, record.Options{})
	type result struct {
		value any
		err   error
	}
	of := func(value any, err error) result { return result{value, err} }
	misuse := errors.New("a BindError")
	for i, test := range []struct {
		got  result
		want any // text, or an error
	}{
		{of(rec.Int64("whole")), "-12"},
		{of(rec.Decimal("WHOLE")), "-12.0"},
		{of(rec.Int64("PART")), decimal.ErrInexact},
		{of(rec.Int64("HUGE")), decimal.ErrRange},
		{of(rec.Decimal("HUGE")), "18446744073709551615"},
		{of(rec.Int64("NONE")), record.ErrNull},
		{of(rec.Decimal("NONE")), record.ErrNull},
		{of(rec.Text("NONE")), record.ErrNull},
		{of(rec.Bytes("NONE")), "[64 64]"},
		{of(rec.Text("R.WORD")), "AB"},
		{of(rec.Float64("REAL")), "1.5"},
		{of(rec.Decimal("REAL")), "1.5"},
		{of(rec.Time("BORN")), "2024-02-29 00:00:00 +0000 UTC"},
		{of(rec.Int64("U", 1, 0)), "3"},
		{of(rec.Int64(must(plan.Field("t.u")), 0, 1)), "2"},
		{of(rec.Int64("U", 2, 0)), record.ErrAbsent},
		{of(rec.Int64("U", 0, 2)), record.ErrAbsent},
		{of(rec.Int64("U", -1, 0)), record.ErrAbsent},
		{of(rec.Int64("U", 0)), misuse},
		{of(rec.Int64("N", 0)), misuse},
		{of(rec.Text("T", 0)), misuse},
		{of(rec.Int64("WORD")), misuse},
		{of(rec.Float64("PART")), misuse},
		{of(rec.Bool("N")), misuse},
		{of(rec.Time("N")), misuse},
		{of(rec.Text("WORDS")), misuse},
		{of(rec.Text(3)), misuse},
		{of(rec.Text(nil)), misuse},
		{of(rec.Text(must(other.Field("WORD")))), misuse},
	} {
		ok := test.got.err == nil && fmt.Sprint(test.got.value) == test.want
		if want, fails := test.want.(error); fails && errors.Is(want, misuse) {
			ok = errors.As(test.got.err, new(*record.BindError))
		} else if fails {
			ok = errors.Is(test.got.err, want) && errors.As(test.got.err, new(*record.Error))
		}
		if !ok {
			t.Errorf("case %d: got %v, %v; want %v", i, test.got.value, test.got.err, test.want)
		}
	}
	const want = "record 1, offset 17, field NONE, bytes 40 40: the field is null"
	if _, err := rec.Int64("NONE"); fmt.Sprint(err) != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestNumbersAreReadWithoutAllocating(t *testing.T) {
	plan := compileV(t, gettersBook, record.Options{})
	line := append([]byte{0, 36, 0, 0}, fromHex(gettersRecord)...)
	r := plan.NewReader(t.Context(), bytes.NewReader(bytes.Repeat(line, 200)))
	whole, u, none := must(plan.Field("WHOLE")), must(plan.Field("U")), must(plan.Field("NONE"))
	allocations := testing.AllocsPerRun(100, func() {
		rec := must(r.Read())
		if must(rec.Decimal(whole)).Sign() >= 0 || must(rec.Int64(u, rec.Len(u)-1, 1)) != 4 || !rec.IsNull(none) || must(rec.Int64("N")) != 2 {
			t.Error("wrong value")
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations for each record", allocations)
	}
}

func openBank(t testing.TB, options record.Options) (*record.Plan, *record.Reader) {
	t.Helper()
	plan := must(record.Load("../testdata/bank.cpy", options))
	r := must(plan.Open(t.Context(), "../testdata/bank.dat"))
	t.Cleanup(func() { must(0, r.Close()) })
	return plan, r
}

func TestRecordTypesAndParents(t *testing.T) {
	options := bankOptions
	options.Parents = []string{"POSTING:ACCOUNT"}
	_, r := openBank(t, options)
	var got []string
	for rec, err := range r.All() {
		got = append(got, fmt.Sprint(must(must(rec, err).Text("KIND")), rec.Parent(), rec.Has("POSTING"), rec.Len("FEE")))
	}
	want := []string{"H0 false 0", "A0 false 0", "P2 true 0", "P2 true 2", "A0 false 0", "A0 false 0", "P6 true 1", "T0 false 0"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestReaderFiltersAndSelects(t *testing.T) {
	options := bankOptions
	options.Where, options.Select = []string{"AMOUNT<0"}, []string{"AMOUNT"}
	_, r := openBank(t, options)
	var got []string
	for rec, err := range r.All() {
		got = append(got, must(must(rec, err).Text("AMOUNT")))
		if _, err := rec.Text("NARRATIVE"); !errors.As(err, new(*record.BindError)) {
			t.Errorf("a field that is not selected gave %v", err)
		}
	}
	if s := r.Summary(); !slices.Equal(got, []string{"-120.00", "-98000.10"}) || s.Filtered != 6 {
		t.Errorf("got %v, %+v", got, s)
	}
}

func TestAMisspelledQuestionIsNotLost(t *testing.T) {
	plan, r := openBank(t, bankOptions)
	rec := must(r.Read())
	if rec.Has("POSTNG") {
		t.Error("Has is true")
	}
	writeErr := plan.NewWriter(io.Discard).Write(rec)
	_, readErr := r.Read()
	for _, err := range []error{rec.Err(), writeErr, readErr} {
		if !errors.As(err, new(*record.BindError)) || !strings.Contains(err.Error(), "did you mean POSTING") {
			t.Errorf("got %v", err)
		}
	}
}

func TestToleratedFaults(t *testing.T) {
	plan := compile(t, "01 R. 05 A PIC 9. 05 B PIC 9.", record.Options{OnError: "null"})
	r := plan.NewReader(t.Context(), bytes.NewReader(fromHex("F17A F2F2 7A7A")))
	r.MaxErrors = 1
	rec := must(r.Read())
	if faults := rec.Faults(); len(faults) != 1 || faults[0].Field != "B" || faults[0].Offset != 1 || !rec.IsNull("B") {
		t.Errorf("the first record has the faults %v", faults)
	}
	if faults := must(r.Read()).Faults(); faults != nil {
		t.Errorf("the second record has the faults %v", faults)
	}
	if _, err := r.Read(); !strings.Contains(fmt.Sprint(err), "more than 1 faulty") {
		t.Errorf("the third record gave %v", err)
	}
}

func TestReaderEnds(t *testing.T) {
	plan := compile(t, "01 R. 05 A PIC 9.", record.Options{})
	expect := func(r *record.Reader, want error) {
		t.Helper()
		for range 2 {
			if rec, err := r.Read(); rec != nil || !errors.Is(err, want) {
				t.Errorf("got %v, want %v", err, want)
			}
		}
	}
	expect(plan.NewReader(t.Context(), strings.NewReader("")), io.EOF)
	expect(plan.NewReader(t.Context(), iotest.ErrReader(os.ErrPermission)), os.ErrPermission)

	var zipped bytes.Buffer
	zip := gzip.NewWriter(&zipped)
	must(zip.Write(fromHex("F1F2")))
	must(0, zip.Close())
	ctx, cancel := context.WithCancel(t.Context())
	r := plan.NewReader(ctx, &zipped)
	if n := must(must(r.Read()).Int64("A")); n != 1 {
		t.Errorf("got %d", n)
	}
	cancel()
	expect(r, context.Canceled)
	must(0, r.Close())
	expect(r, fs.ErrClosed)

	if _, err := plan.Open(t.Context(), "no such file"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}

func TestAFailureThatWrapsEOFIsNotTheEnd(t *testing.T) {
	plan, data := repeatedOrders(t, 1)
	dropped := fmt.Errorf("connection dropped: %w", io.EOF)
	var last error
	for _, err := range plan.NewReader(t.Context(), io.MultiReader(bytes.NewReader(data), iotest.ErrReader(dropped))).All() {
		last = err
	}
	if !errors.Is(last, dropped) {
		t.Errorf("got %v, want %v", last, dropped)
	}
}

func TestClonesOutlastTheirBatchAndShareAPlan(t *testing.T) {
	plan := compile(t, "01 R. 05 A PIC 9(5). 05 FILLER PIC X(995).", record.Options{CodePage: "ascii"})
	var data []byte
	for i := range 400 {
		data = fmt.Appendf(data, "%05d%995s", i+1, "")
	}
	var group sync.WaitGroup
	for rec, err := range plan.NewReader(t.Context(), bytes.NewReader(data)).All() {
		clone := must(rec, err).Clone()
		group.Go(func() {
			var v struct{ A int64 }
			must(0, clone.Set("A", must(clone.Int64("A"))*2))
			if must(0, clone.Decode(&v)); v.A != 2*clone.Number() || clone.Offset() != 1000*(clone.Number()-1) {
				t.Errorf("record %d at %d has %d", clone.Number(), clone.Offset(), v.A)
			}
		})
	}
	group.Wait()
}
