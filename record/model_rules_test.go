package record_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/record"
)

// This file extends the model to --null-if, --count and --length. It invents the flags and the values,
// and builds the bytes from those.

const ruledBook = "01 R. 05 KIND PIC X. 05 AMT-IND PIC X. 05 AMT PIC 99. " +
	"05 ENTRY-LINE OCCURS 0 TO 3 DEPENDING ON KIND. 10 QTY PIC 99. 10 QTY-IND PIC S9 SIGN LEADING SEPARATE. 10 TAG PIC XX. " +
	"05 MARK PIC 99 OCCURS 2. 05 FILLER PIC X(4)."

// A ruledFile is the same records in three forms.
type ruledFile struct {
	stored strings.Builder // with invalid bytes under the nulls that have an indicator
	plain  strings.Builder // as encode writes them
	json   strings.Builder
}

func (f *ruledFile) add(stored, plain, json string) {
	f.stored.WriteString(stored)
	f.plain.WriteString(plain)
	f.json.WriteString(json)
}

func (f *ruledFile) addBoth(text, json string) { f.add(text, text, json) }

func (f *ruledFile) addRecord(rng *rand.Rand, kind string, count, padding int) {
	isNull := func() bool { return rng.IntN(3) == 0 }
	number := func() string { return fmt.Sprint(10 + rng.IntN(89)) }
	f.addBoth(kind, `{"KIND":"`+kind+`",`)
	if n := number(); isNull() {
		f.add("Y?!", "Y00", `"AMT-IND":"Y","AMT":null,`)
	} else {
		f.addBoth(" "+n, `"AMT-IND":"","AMT":`+n+",")
	}
	f.addBoth("", `"ENTRY-LINE":[`)
	for i := range count {
		f.addBoth("", strings.Repeat(",", min(i, 1)))
		if n := number(); isNull() {
			f.add("!?-1", "00-1", `{"QTY":null,"QTY-IND":-1,`)
		} else {
			f.addBoth(n+"+0", `{"QTY":`+n+`,"QTY-IND":0,`)
		}
		if tag := randomText(rng, "XYZ", 2); isNull() {
			f.addBoth("NA", `"TAG":null}`)
		} else {
			f.addBoth(tag, `"TAG":"`+tag+`"}`)
		}
	}
	for _, before := range []string{`],"MARK":[`, ","} {
		if n := number(); isNull() {
			f.addBoth("99", before+"null")
		} else {
			f.addBoth(n, before+n)
		}
	}
	f.addBoth(strings.Repeat(" ", padding), "]}\n")
}

func newRuledFile(rng *rand.Rand) (*ruledFile, record.Options) {
	options := record.Options{NullIf: []string{"AMT:AMT-IND=Y", "QTY:QTY-IND<0", "TAG:_value=NA", "MA*:_value>98"}}
	kinds := []string{"A", "B", "C"}
	var counts, paddings []int
	for i, condition := range []string{"KIND=A", "_data(1:1)=B", "else"} {
		counts = append(counts, rng.IntN(4))
		paddings = append(paddings, rng.IntN(8))
		options.Counts = append(options.Counts, fmt.Sprintf("ENTRY-LINE=%d:%s", counts[i], condition))
		options.Lengths = append(options.Lengths, fmt.Sprintf("%d:KIND=%s", 8+6*counts[i]+paddings[i], kinds[i]))
	}
	f := new(ruledFile)
	for range 100 {
		i := rng.IntN(len(kinds))
		f.addRecord(rng, kinds[i], counts[i], paddings[i])
	}
	return f, options
}

func TestRulesMatchModel(t *testing.T) {
	indicators := regexp.MustCompile(`"\w+-IND":[^,]*,`)
	for seed := range uint64(40) {
		f, options := newRuledFile(rand.New(rand.NewPCG(seed, 6)))
		plan := asciiPlan(t, ruledBook, options)
		stored, plain, json := f.stored.String(), f.plain.String(), f.json.String()
		check := func(what, got, want string) {
			t.Helper()
			if diff := cmp.Diff(want, got); diff != "" {
				t.Fatalf("%s, with %q and %q:\n%s", what, options.Counts, options.Lengths, diff)
			}
		}
		check("decoding", decode(t, plan, record.Conversion{}, []byte(stored)), json)
		check("encoding", string(encode(t, plan, record.Conversion{}, json)), plain)
		check("encoding without indicators", string(encode(t, plan, record.Conversion{}, indicators.ReplaceAllString(json, ""))), plain)
		for _, format := range []record.Format{record.JSONLines, record.CSV} {
			c := record.Conversion{Format: format}
			check("a round trip", string(encode(t, plan, c, decode(t, plan, c, []byte(stored)))), plain)
			c.Lossless = true
			text := decode(t, plan, c, []byte(stored))
			check("a lossless round trip", string(encode(t, plan, record.Conversion{Format: format}, text)), stored)
		}
	}
}
