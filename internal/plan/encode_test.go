package plan_test

import (
	"errors"
	"strconv"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/plantest"
)

// parseValues reads words such as TOTAL=5 for a value, and ITEM#2 for the length of an array.
func parseValues(t *testing.T, p *plan.Plan, words string) *plan.Values {
	v := p.NewValues()
	for word := range strings.FieldsSeq(words) {
		if path, text, ok := strings.Cut(word, "="); ok {
			v.Set(plantest.Slot(t, p, path), []byte(text))
			continue
		}
		path, digits, _ := strings.Cut(word, "#")
		count, err := strconv.Atoi(digits)
		if err != nil {
			t.Fatal(err)
		}
		v.SetCount(plantest.Slot(t, p, path), count)
	}
	return v
}

func TestEncode(t *testing.T) {
	const (
		sharedCounter = `01 R.
			05 N PIC 9.
			05 A PIC X OCCURS 1 TO 3 DEPENDING ON N.
			05 B PIC X OCCURS 1 TO 3 DEPENDING ON N.`
		sized      = `DCL 1 R, 2 N PIC '9', 2 S CHAR(5 REFER(N));`
		withLength = `01 R.
			05 LEN PIC 99.
			05 BODY PIC X(3).`
		withFiller = `01 R.
			05 N PIC 9.
			05 A PIC X OCCURS 0 TO 3 DEPENDING ON N.
			05 FILLER PIC X.
			05 Z PIC 99.`
	)
	picked := plan.Options{When: byKey}
	measured := plan.Options{LengthField: "LEN+2", Measured: true}
	for _, test := range []struct {
		name, layout string
		opts         plan.Options
		raw, values  string
		want         string
		wantErr      error
	}{
		{name: "count from an array", layout: order, values: "ITEM#2 ITEM(1)=A TOTAL=5", want: "2A   0005"},
		{name: "count from the last value", layout: order, values: "ITEM(2)=B", want: "2  B 0000"},
		{name: "counter above the values", layout: order, values: "N=2 ITEM(1)=A", want: "2A   0000"},
		{name: "counter below the values", layout: order, values: "N=1 ITEM(2)=B", wantErr: plan.ErrCount},
		{name: "counter against an array", layout: order, values: "N=2 ITEM#1", wantErr: plan.ErrCount},
		{name: "counter out of range", layout: order, values: "N=4", wantErr: plan.ErrCount},
		{name: "counter not a number", layout: order, values: "N=x", wantErr: plan.ErrCount},
		{name: "least count", layout: sharedCounter, want: "1  "},
		{name: "tables agree", layout: sharedCounter, values: "A#2 B#2 B(2)=b", want: "2   b"},
		{name: "tables disagree", layout: sharedCounter, values: "A#2 B#1", wantErr: plan.ErrCount},
		{name: "string length in bytes", layout: sized, values: "S=né", want: "3né"},

		{name: "the view with values", layout: wordOrNumber, values: "NUM=7", want: " 07"},
		{name: "the first view", layout: wordOrNumber, values: "K=k", want: "k  "},
		{name: "views agree", layout: wordOrNumber, values: "WORD=07 NUM=7", want: " 07"},
		{name: "views disagree", layout: wordOrNumber, values: "WORD=07 NUM=8", wantErr: plan.ErrContradiction},
		{name: "the picked view", layout: wordOrNumber, opts: picked, values: "K=N", want: "N00"},
		{name: "values in another view", layout: wordOrNumber, opts: picked, values: "K=N WORD=ab", wantErr: plan.ErrContradiction},

		{name: "length derived", layout: withLength, opts: measured, values: "BODY=a", want: "03a  "},
		{name: "length given", layout: withLength, opts: measured, values: "LEN=4 BODY=a", want: "04a   "},
		{name: "length too small", layout: withLength, opts: measured, values: "LEN=1 BODY=abc", wantErr: plan.ErrLength},

		{name: "raw unedited", layout: withFiller, raw: "1a*07", values: "A(1)=a Z=7.0", want: "1a*07"},
		{name: "raw patched", layout: withFiller, raw: "1a*##", values: "A(1)=b", want: "1b*##"},
		{name: "raw moved", layout: withFiller, raw: "1a*##", values: "A#2 A(2)=b", want: "2ab*##"},
		{name: "raw edit beats a stale view", layout: wordOrNumber, raw: "k07", values: "WORD=07 NUM=8", want: "k08"},
	} {
		t.Run(test.name, func(t *testing.T) {
			p := plantest.Compile(t, test.layout, test.opts)
			v := parseValues(t, p, test.values)
			if test.raw != "" {
				v.Raw = []byte(test.raw)
			}
			got, faults := p.NewEncoder().Encode(v)
			if test.wantErr == nil {
				if string(got) != test.want || len(faults) > 0 {
					t.Errorf("got %q with faults %v, want %q", got, faults, test.want)
				}
			} else if len(faults) == 0 || !errors.Is(faults[0].Err, test.wantErr) || !faults[0].Fatal {
				t.Errorf("got %q with faults %v, want the fatal fault %q", got, faults, test.wantErr)
			}
		})
	}
}

func TestValueThatDoesNotFitBecomesNull(t *testing.T) {
	p := plantest.Compile(t, order, plan.Options{})
	got, faults := p.NewEncoder().Encode(parseValues(t, p, "TOTAL=12345"))
	if string(got) != "00000" || len(faults) != 1 || faults[0].Field != "TOTAL" || faults[0].Fatal {
		t.Errorf("got %q with faults %+v, want 00000 and one fault in TOTAL that is not fatal", got, faults)
	}
}

func TestResizeForgetsItsOwnCounter(t *testing.T) {
	p := plantest.Compile(t, `01 R.
		05 OUTER OCCURS 2.
		10 M PIC 9.
		10 INNER PIC X OCCURS 0 TO 3 DEPENDING ON M.`, plan.Options{})
	v := p.NewValues()
	plantest.Load(p, "1a3bcd").Fill(v, false)
	elements, err := p.Find("INNER")
	if err != nil {
		t.Fatal(err)
	}
	p.Resize(v, elements[0].Parent, plantest.Slot(t, p, "OUTER.INNER(2)"), 2)
	if got, faults := p.NewEncoder().Encode(v); string(got) != "1a2bc" || len(faults) > 0 {
		t.Errorf("got %q with faults %v, want 1a2bc", got, faults)
	}
}
