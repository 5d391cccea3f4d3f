package check_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

// compile takes COBOL entries that each end in ". ".
func compile(t testing.TB, source string, options record.Options) *record.Plan {
	t.Helper()
	source = "       " + strings.ReplaceAll(source, ". ", ".\n       ")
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

func unhex(t testing.TB, text string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func check(t testing.TB, plan *record.Plan, o record.CheckOptions, data []byte) *record.Report {
	t.Helper()
	report, err := plan.Check(t.Context(), o, record.Stream("test", bytes.NewReader(data)))
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestFields(t *testing.T) {
	nines := strings.Repeat("9", 38)
	for _, tc := range []struct {
		name, source, data string
		options            record.Options
		want               record.FieldReport // of the last field
	}{
		{name: "blanks and faults", source: "01 R. 05 A PIC S9V99 COMP-3.", data: "123C 4040 0000 FFFF 1A3C 456D",
			want: record.FieldReport{Values: 2, Nulls: 3, Faults: 1, Min: "-4.56", Max: "1.23", Sum: "-3.33"}},
		{name: "blanks as zero", source: "01 R. 05 A PIC 9V9.", data: "F1F2 4040", options: record.Options{Blank: "zero"},
			want: record.FieldReport{Values: 2, Min: "0.0", Max: "1.2", Sum: "1.2"}},
		{name: "sum past 64 bits", source: "01 R. 05 A PIC S9(18) COMP.", data: strings.Repeat("8000000000000000", 4),
			want: record.FieldReport{Values: 4, Min: "-9223372036854775808", Max: "-9223372036854775808", Sum: "-36893488147419103232"}},
		{name: "unsigned past 63 bits", source: "01 R. 05 A PIC 9(18) COMP.", data: "FFFFFFFFFFFFFFFF 0000000000000001",
			want: record.FieldReport{Values: 2, Min: "1", Max: "18446744073709551615", Sum: "18446744073709551616"}},
		{name: "sum past 128 bits", source: "01 R. 05 A PIC S9(36)V99 COMP-3.", data: strings.Repeat("0"+nines+"C", 10),
			want: record.FieldReport{Values: 10, Min: nines[2:] + ".99", Max: nines[2:] + ".99", Sum: nines[1:] + ".90"}},
		{name: "a value past 128 bits", source: "01 R. 05 A PIC S9(38) COMP-3.", data: "9" + nines + "C",
			want: record.FieldReport{Values: 1, Unranked: 1}},
		{name: "scaling positions", source: "01 R. 05 A PIC 9PP.", data: "F1 F2",
			want: record.FieldReport{Values: 2, Min: "100", Max: "200", Sum: "300"}},
		{name: "a table is pooled", source: "01 R. 05 N PIC 9. 05 A PIC 9 OCCURS 0 TO 2 DEPENDING ON N.", data: "F2F3F4 F1F5F9 F0F9F9",
			want: record.FieldReport{Values: 3, Min: "3", Max: "5", Sum: "12"}},
		{name: "after a bad count", source: "01 R. 05 N PIC 9. 05 T PIC 9 OCCURS 0 TO 1 DEPENDING ON N. 05 A PIC 9.", data: "F7F1F1 F0F440",
			want: record.FieldReport{Values: 1, Missing: 1, Min: "4", Max: "4", Sum: "4"}},
		{name: "excused by another view", source: "01 R. 05 T PIC XX. 05 A REDEFINES T PIC 99.", data: "C1C2 F1F2 4040",
			want: record.FieldReport{Shared: true, Values: 1, Nulls: 1, Excused: 1, Min: "12", Max: "12", Sum: "12"}},
		{name: "text is in stored order", source: "01 R. 05 A PIC XX.", data: "F140 C140 8140 4040 0040 FFFF",
			want: record.FieldReport{Values: 5, Empty: 2, Nulls: 1, Min: "a", Max: "1"}},
		{name: "short lines", source: "01 R. 05 T PIC X. 05 A PIC X(3).", data: "616263 0A 6161 0A 61 0A",
			options: record.Options{RecordFormat: "text", CodePage: "ascii"},
			want:    record.FieldReport{Values: 3, Empty: 1, Min: "a", Max: "bc"}},
		{name: "floats have no sum", source: "01 R. 05 A COMP-1.", data: "3FC00000 C0000000 7FC00000", options: record.Options{Float: "ieee"},
			want: record.FieldReport{Values: 3, Unranked: 1, Min: "-2", Max: "1.5"}},
		{name: "dates", source: "01 R. 05 A PIC 9(7) COMP-3.", data: "2024060F 1999365F", options: record.Options{Fields: []string{"A=date:YYYYDDD"}},
			want: record.FieldReport{Values: 2, Min: "1999-12-31", Max: "2024-02-29"}},
		{name: "filtered", source: "01 R. 05 A PIC 9.", data: "F1 F5 F7", options: record.Options{Where: []string{"A>2"}},
			want: record.FieldReport{Values: 2, Min: "5", Max: "7", Sum: "12"}},
	} {
		t.Run(tc.name, func(t *testing.T) {
			fields := check(t, compile(t, tc.source, tc.options), record.CheckOptions{}, unhex(t, tc.data)).Fields
			if diff := cmp.Diff(tc.want, fields[len(fields)-1], cmpopts.IgnoreFields(tc.want, "Name", "Type")); diff != "" {
				t.Error(diff)
			}
		})
	}
}

const ledger = "01 D. 05 K PIC X. 05 AMT PIC S9V9. 01 T. 05 K PIC X. 05 N PIC 9. 05 N-1 PIC 9. 05 TOT PIC S9V9. 05 GAP PIC 9."

func TestExpectations(t *testing.T) {
	// The amounts are 1.5 and -0.2. The trailer has N = 2, N-1 = 7, TOT = 1.3 and a blank GAP.
	data := unhex(t, "C4F1C5404040 C4F0D2404040 E3F2F7F1C340")
	plan := compile(t, ledger, record.Options{Trailer: "T", Select: []string{"K"}})
	for _, want := range []record.Expectation{
		{Expect: "count=3", Holds: true, Left: "3", Right: "3"},
		{Expect: "COUNT - 1 == n", Holds: true, Left: "2", Right: "2"},
		{Expect: "count=N+1", Holds: true, Left: "3", Right: "3"},
		{Expect: "count(D)=N-1", Left: "2", Right: "7", Note: "they differ by 5"},
		{Expect: "count(D)=N-1-5", Holds: true, Left: "2", Right: "2"},
		{Expect: "count(GAP)=0", Holds: true, Left: "0", Right: "0"},
		{Expect: "sum(AMT)=TOT", Holds: true, Left: "1.3", Right: "1.3"},
		{Expect: "sum(AMT)=1.300", Holds: true, Left: "1.3", Right: "1.300"},
		{Expect: "sum(AMT)=1.301", Left: "1.3", Right: "1.301", Note: "they differ by 0.001"},
		{Expect: "sum(AMT)!=1.3", Left: "1.3", Right: "1.3"},
		{Expect: "min(AMT)>=-0.2", Holds: true, Left: "-0.2", Right: "-0.2"},
		{Expect: "max(AMT)<1.5", Left: "1.5", Right: "1.5"},
		{Expect: "count>2", Holds: true, Left: "3", Right: "2"},
		{Expect: "GAP=0", Right: "0", Note: "GAP is blank or invalid"},
		{Expect: "AMT=1.5", Right: "1.5", Note: "AMT occurs 2 times, not once: name its record with --trailer or --when, or write sum(AMT)"},
	} {
		report := check(t, plan, record.CheckOptions{Expect: []string{want.Expect}}, data)
		if diff := cmp.Diff([]record.Expectation{want}, report.Files[0].Expectations); diff != "" || report.OK != want.Holds {
			t.Errorf("OK is %v; %s", report.OK, diff)
		}
	}
}

func TestBadExpectations(t *testing.T) {
	plan := compile(t, ledger, record.Options{})
	for expect, want := range map[string]string{
		"count":         "write it as",
		"count= ":       "write it as",
		"sum()=1":       "write it as",
		"avg(AMT)=1":    "write it as",
		"count=1,000":   "no separators",
		"sum(AMTS)=1":   "no item AMTS",
		"sum(K)=1":      "could mean D.K, T.K",
		"sum(D.K)=1":    "is text",
		"sum(D)=1":      "is a group",
		"count(D)=1":    "add --when D:",
		"count(NONE)=1": "no item NONE",
	} {
		_, err := plan.Check(t.Context(), record.CheckOptions{Expect: []string{expect}})
		if !errors.As(err, new(*record.OptionError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", expect, err, want)
		}
	}
}

func TestFaultsAreGroupedAcrossBatches(t *testing.T) {
	const records = 100_000
	data := bytes.Repeat(unhex(t, "0000001C 0000002C"), records)
	for _, i := range []int{9, 40_000, 70_000, 99_999} {
		data[8*i], data[8*i+4] = 0xA0, 0xA0
	}
	data[8*50_000+7] = 0x21
	for _, workers := range []int{1, 4} {
		report := check(t, compile(t, "01 R. 05 A PIC S9(7) COMP-3 OCCURS 2.", record.Options{}), record.CheckOptions{Workers: workers}, data)
		got := []string{fmt.Sprint(report.Faulty, " ", report.Fields[0].Sum)}
		for _, f := range report.Faults {
			got = append(got, fmt.Sprint(f.Field, " ", f.Cause, " ", f.Count))
			for _, e := range f.Examples {
				got = append(got, fmt.Sprint(e.Field, " ", e.Record, " ", e.Offset))
			}
		}
		want := []string{
			fmt.Sprint("5 ", 3*(records-4)-2),
			"A invalid digit 8", "A(1) 10 72", "A(1) 40001 320000", "A(1) 70001 560000",
			"A invalid sign 1", "A(2) 50001 400004",
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%d workers: %s", workers, diff)
		}
	}
}

func TestUnreadableInputIsReported(t *testing.T) {
	plan := compile(t, "01 R. 05 A PIC 9.", record.Options{})
	report, err := plan.Check(t.Context(), record.CheckOptions{},
		record.Stream("broken", iotest.ErrReader(os.ErrPermission)), record.Stream("good", strings.NewReader("\xF4")))
	if err != nil {
		t.Fatal(err)
	}
	if stopped := report.Files[0].Stopped; report.OK || stopped == nil || !errors.Is(stopped, os.ErrPermission) || !report.Files[1].OK {
		t.Errorf("got %+v", report.Files)
	}
}

func FuzzExpect(f *testing.F) {
	for _, seed := range []string{"count=3", "sum(AMT)-1.5>=TOT+2", "count(D)!=N-1", "max(T.N)<.5", "5.=+5"} {
		f.Add(seed)
	}
	plan := compile(f, ledger, record.Options{Trailer: "T"})
	data := unhex(f, "C4F1C5404040 E3F2F7F1C340")
	f.Fuzz(func(t *testing.T, expect string) {
		report, err := plan.Check(t.Context(), record.CheckOptions{Expect: []string{expect}, Workers: 1}, record.Stream("", bytes.NewReader(data)))
		if err == nil && report.OK != report.Files[0].Expectations[0].Holds {
			t.Errorf("the verdict is not the expectation's: %+v", report)
		}
	})
}

func BenchmarkCheck(b *testing.B) {
	plan, err := record.Load("../../../testdata/orders.cpy", record.Options{})
	if err != nil {
		b.Fatal(err)
	}
	data, err := os.ReadFile("../../../testdata/orders.dat")
	if err != nil {
		b.Fatal(err)
	}
	data = bytes.Repeat(data, 50_000)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		check(b, plan, record.CheckOptions{Workers: 1}, data)
	}
}
