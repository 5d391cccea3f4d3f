package record_test

import (
	"bytes"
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

// newRuledFile returns a file and its flags. If it is not counted, its table is always full.
func newRuledFile(rng *rand.Rand, counted bool) (*ruledFile, record.Options) {
	options := record.Options{NullIf: []string{"AMT:AMT-IND=Y", "QTY:QTY-IND<0", "TAG:_value=NA", "MA*:_value>98"}}
	kinds := []string{"A", "B", "C"}
	var counts, paddings []int
	for i, condition := range []string{"KIND=A", "_data(1:1)=B", "else"} {
		counts = append(counts, 3)
		if counted {
			counts[i] = rng.IntN(4)
			options.Counts = append(options.Counts, fmt.Sprintf("ENTRY-LINE=%d:%s", counts[i], condition))
		}
		paddings = append(paddings, rng.IntN(8))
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
		counted := seed%2 == 0 // only the general encoder takes --count
		f, options := newRuledFile(rand.New(rand.NewPCG(seed, 6)), counted)
		book := ruledBook
		if !counted {
			book = strings.Replace(book, "0 TO 3 DEPENDING ON KIND", "3", 1)
		}
		plan := asciiPlan(t, book, options)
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

// Whatever the condition, a row is either refused or read back with its own values and nulls.
func TestAnyNullIfReadsBack(t *testing.T) {
	written := 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 8))
		c := newModelCondition(rng, rng.IntN(4))
		if strings.Contains(c.text, "null") {
			continue // refused in a --null-if, for fields that one names
		}
		plan := compile(t, conditionBook, record.Options{RecordFormat: "v", NullIf: []string{"ID,AMT:" + c.text}})
		for range 10 {
			members := []string{`"ID":null`, `"AMT":null`}
			if rng.IntN(2) == 0 {
				members = []string{`"ID":5`, fmt.Sprintf(`"AMT":%d`, rng.IntN(23))}
			}
			for _, other := range []string{`"KIND":"` + randomText(rng, "ABC", 1), `"NAME":"` + randomText(rng, "AB", 4)} {
				if rng.IntN(3) == 0 {
					members = append(members, other+`"`)
				}
			}
			row := "{" + strings.Join(members, ",") + "}"
			var file bytes.Buffer
			_, err := plan.Encode(t.Context(), &file, record.Conversion{}, record.Stream("in", strings.NewReader(row)))
			if err != nil {
				continue
			}
			written++
			back := decode(t, plan, record.Conversion{}, file.Bytes())
			for _, member := range members {
				if !strings.Contains(back, member+",") {
					t.Fatalf("%s: %s came back as %s", c.text, row, back)
				}
			}
		}
	}
	if written < 1000 {
		t.Errorf("only %d rows were written", written)
	}
}
