package plan_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/plantest"
)

// Layouts that several tests use.
const (
	order = `01 ORDER.
		05 N PIC 9.
		05 ITEM PIC X(2) OCCURS 0 TO 3 DEPENDING ON N.
		05 TOTAL PIC 9(4).`
	wordOrNumber = `01 R.
		05 K PIC X.
		05 WORD PIC X(2).
		05 NUM REDEFINES WORD PIC 99.`
)

var byKey = []string{"WORD:K=W", "NUM:K=N"} // for wordOrNumber

// faultsOf names the field and the kind of each of a record's faults.
func faultsOf(r *plan.Record) []string {
	r.Validate()
	kinds := map[error]string{plan.ErrShort: "short", plan.ErrCount: "count", plan.ErrNoView: "no view"}
	var faults []string
	for _, f := range r.Faults() {
		kind := "invalid"
		if !f.InValue() {
			kind = kinds[f.Err]
		}
		faults = append(faults, strings.TrimSpace(r.Describe(f).Field+" "+kind))
	}
	return faults
}

func TestWhichFaultsCount(t *testing.T) {
	const (
		twoNumbers = `01 R.
			05 A PIC 99.
			05 B REDEFINES A PIC 99.`
		longerView = `01 SHORT-ONE.
			05 A PIC XX.
			01 LONG-ONE.
			05 B PIC 99.
			05 C PIC 99.`
		viewsInTable = `01 R.
			05 T OCCURS 2.
			10 A.
			15 A1 PIC 9.
			15 A2 PIC X.
			10 B REDEFINES A.
			15 B1 PIC X.
			15 B2 PIC 9.`
		nestedViews = `01 R.
			05 OUTER.
			10 WORD PIC XX.
			10 NUM REDEFINES WORD PIC 99.
			05 RIVAL REDEFINES OUTER PIC 99.`
		endsInFiller = `01 R.
			05 A PIC X.
			05 FILLER PIC X.`
	)
	for _, test := range []struct {
		name, layout string
		opts         plan.Options
		data         string
		want         []string
	}{
		{name: "valid", layout: order, data: "1AA0150"},
		{name: "invalid value", layout: order, data: "1AA01#0", want: []string{"TOTAL invalid"}},
		{name: "short once", layout: order, data: "3AA", want: []string{"ITEM(2) short"}},
		{name: "short allowed", layout: order, opts: plan.Options{ShortNull: true}, data: "3AA"},
		{name: "short in FILLER", layout: endsInFiller, data: "a", want: []string{"short"}},
		{name: "bad count hides what follows", layout: order, data: "4AA####", want: []string{"N count"}},
		{name: "invalid counter once", layout: order, data: "#0150", want: []string{"N invalid"}},
		{name: "excused by a valid view", layout: wordOrNumber, data: "K##"},
		{name: "no valid view", layout: twoNumbers, data: "##", want: []string{"A invalid", "B invalid"}},
		{name: "picked view", layout: wordOrNumber, opts: plan.Options{When: byKey}, data: "N##", want: []string{"NUM invalid"}},
		{name: "unpicked view", layout: wordOrNumber, opts: plan.Options{When: byKey}, data: "W##"},
		{name: "none picked", layout: wordOrNumber, opts: plan.Options{When: byKey}, data: "X12", want: []string{"K no view"}},
		{name: "past the valid view", layout: longerView, data: "####", want: []string{"LONG-ONE.C invalid"}},
		{name: "ends with the valid view", layout: longerView, data: "##"},
		{name: "a view for each element", layout: viewsInTable, data: "1##1"},
		{name: "one bad element", layout: viewsInTable, data: "1###", want: []string{"T.A.A1(2) invalid", "T.B.B2(2) invalid"}},
		{name: "valid after its own excuses", layout: nestedViews, data: "##"},
	} {
		t.Run(test.name, func(t *testing.T) {
			r := plantest.Load(plantest.Compile(t, test.layout, test.opts), test.data)
			if diff := cmp.Diff(test.want, faultsOf(r)); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
			if got, want := r.Keep(), len(test.want) == 0; got != want {
				t.Errorf("Keep() = %v, want %v", got, want)
			}
		})
	}
}

func TestWhere(t *testing.T) {
	p := plantest.Compile(t, order, plan.Options{Where: []string{"TOTAL>100", "N!=3"}})
	for data, want := range map[string]bool{
		"1AA0150":     true,
		"00100":       false,
		"3AABBCC0150": false,
		// A record passes if a fault keeps it from being tested.
		"1AA01#0": true,
		"1AA01":   true,
		"9AA0001": true,
	} {
		if got := plantest.Load(p, data).Matches(); got != want {
			t.Errorf("%q: Matches() = %v, want %v", data, got, want)
		}
	}
}

func TestLengths(t *testing.T) {
	p := plantest.Compile(t, order, plan.Options{Measured: true})
	if p.MinLength() != 1+4 || p.MaxLength != 1+3*2+4 {
		t.Errorf("lengths are %d to %d, want 5 to 11", p.MinLength(), p.MaxLength)
	}
	measure := p.NewMeasure()
	if n, err := measure([]byte("1AA015000150"), true, true); n != 1+2+4 || err != nil {
		t.Errorf("measured %d, %v, want 7", n, err)
	}
	if n, err := measure([]byte("7AA015000150"), true, true); err == nil {
		t.Errorf("measured %d with a count out of range", n)
	}
	for data, want := range map[string]int{"00150": 0, "00150 \x00 ": 0, "00150  x": 3} {
		if got := plantest.Load(p, data).ExtraBytes(); got != want {
			t.Errorf("%q has %d extra bytes, want %d", data, got, want)
		}
	}
}

func TestColumns(t *testing.T) {
	p := plantest.Compile(t, `01 R.
		05 BUYER.
		10 ID PIC X.
		10 NAME PIC X.
		05 SELLER.
		10 ID PIC X.
		05 T PIC X OCCURS 2.
		05 T-1 PIC X.`, plan.Options{Names: "snake", Select: []string{"BUYER,T,T-1"}})
	var got []string
	for _, column := range p.Columns() {
		got = append(got, column.Name)
	}
	if diff := cmp.Diff([]string{"buyer.id", "name", "t_1", "t_2", "t_1_2"}, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestRelationalRows(t *testing.T) {
	p := plantest.Compile(t, `01 R.
		05 N PIC 9.
		05 OUTER OCCURS 0 TO 3 DEPENDING ON N.
		10 A PIC X.
		10 INNER PIC X OCCURS 2.
		10 B PIC X.
		05 Z PIC X.`, plan.Options{Relational: true})
	r := plantest.Load(p, "2abcdefghz")
	var got []string
	var splitter plan.RowSplitter
	for _, rel := range p.Relations {
		splitter.Load(r)
		splitter.Rows(rel, func(row *plan.Record, indexes []int64) {
			var text []byte
			for c := range row.Values() {
				text, _ = row.Append(text, c)
			}
			got = append(got, fmt.Sprintf("%s%v %s", rel.Name, indexes, text))
		})
	}
	want := []string{"R[] 2z", "OUTER[1] ad", "OUTER[2] eh", "INNER[1 1] b", "INNER[1 2] c", "INNER[2 1] f", "INNER[2 2] g"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestRefusedOptions(t *testing.T) {
	for _, test := range []struct {
		layout string
		opts   plan.Options
		want   string
	}{
		{layout: order, opts: plan.Options{Record: "X"}, want: "--record X: no such 01 level"},
		{layout: order, opts: plan.Options{Header: "ORDER"}, want: "it is the only 01 level"},
		{layout: order, opts: plan.Options{When: []string{"TOTAL:N=1"}}, want: "TOTAL is not a view"},
		{layout: order, opts: plan.Options{Where: []string{"ITEM=A"}}, want: "is in the table ITEM"},
		{layout: order, opts: plan.Options{Where: []string{"IS-BIG"}}, want: "no 88 level IS-BIG"},
		{layout: order, opts: plan.Options{LengthField: "TOTAL"}, want: "follows a table of varying size"},
		{layout: order, opts: plan.Options{Fields: []string{"N=hex"}}, want: "ORDER.N is not an integer"},
		{layout: wordOrNumber, opts: plan.Options{When: []string{"NUM:else", "NUM:K=N"}}, want: "NUM has a condition too"},
		{layout: wordOrNumber, opts: plan.Options{Parents: []string{"NUM:WORD"}}, want: "NUM is not a record type"},
		{layout: wordOrNumber, opts: plan.Options{When: byKey, Parents: []string{"NUM:WORD", "WORD:NUM"}}, want: "its own ancestor"},
	} {
		_, err := plantest.TryCompile(t, test.layout, test.opts)
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want an error with %q", err, test.want)
		}
	}
}
