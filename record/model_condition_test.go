package record_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/record"
)

// This file extends the model to conditions. It invents records and conditions, and works out each
// outcome by the rules in docs/conditions.md.

const conditionBook = `01 R.
05 ID PIC 9(3).
05 KIND PIC X.
88 IS-A VALUE 'A'.
05 NAME PIC X(4).
05 AMT PIC 99.
05 ONE.
10 CODE PIC XX.
05 TWO REDEFINES ONE PIC XX.
`

// A modelRecord has the text of each field. An amount may be blank, or invalid.
type modelRecord struct{ id, kind, name, amt, code, padding string }

func (r modelRecord) text() string { return r.id + r.kind + r.name + r.amt + r.code + r.padding }

const invalidAmount = "?!"

// A modelCondition is a condition's text, and its outcome: -1 for false, 0 for unknown, 1 for true.
type modelCondition struct {
	text    string
	outcome func(modelRecord) int
}

func certain(text string, holds func(modelRecord) bool) modelCondition {
	return modelCondition{text, func(r modelRecord) int {
		if holds(r) {
			return 1
		}
		return -1
	}}
}

func aboutAmount(text string, holds func(amt string) bool) modelCondition {
	valid := certain(text, func(r modelRecord) bool { return holds(r.amt) })
	return modelCondition{text, func(r modelRecord) int {
		if r.amt == invalidAmount {
			return 0
		}
		return valid.outcome(r)
	}}
}

func randomText(rng *rand.Rand, alphabet string, n int) string {
	text := make([]byte, n)
	for i := range text {
		text[i] = alphabet[rng.IntN(len(alphabet))]
	}
	return string(text)
}

func newModelClause(rng *rand.Rand) modelCondition {
	two := randomText(rng, "AB", 2)
	number := randomText(rng, "012", 2)
	pattern := randomText(rng, "AB%%_", rng.IntN(5))
	like := regexp.MustCompile("^" + strings.NewReplacer("%", ".*", "_", ".").Replace(pattern) + "$")
	clauses := []modelCondition{
		certain("IS-A", func(r modelRecord) bool { return r.kind == "A" }),
		certain("KIND!=B,C", func(r modelRecord) bool { return r.kind == "A" }),
		certain("NAME(2:2)="+two, func(r modelRecord) bool { return r.name[1:3] == two }),
		certain("_data(4:2)="+two, func(r modelRecord) bool { return r.text()[3:5] == two }),
		certain("_data(13:1) is spaces", func(r modelRecord) bool { return r.padding != "" }),
		certain("_length>13", func(r modelRecord) bool { return len(r.text()) > 13 }),
		certain("NAME like '"+pattern+"'", func(r modelRecord) bool { return like.MatchString(strings.TrimRight(r.name, " ")) }),
		certain("AMT is numeric", func(r modelRecord) bool { return r.amt != "  " && r.amt != invalidAmount }),
		certain("AMT is not spaces", func(r modelRecord) bool { return r.amt != "  " }),
		aboutAmount("AMT>"+number, func(amt string) bool { return amt > number }),
		aboutAmount("AMT<="+number, func(amt string) bool { return amt != "  " && amt <= number }),
		aboutAmount("AMT="+number, func(amt string) bool { return amt == number }),
		aboutAmount("AMT is null", func(amt string) bool { return amt == "  " }),
		// Only the records of kind A have these.
		certain("ONE="+two, func(r modelRecord) bool { return r.kind == "A" && r.code == two }),
		certain("CODE!="+two, func(r modelRecord) bool { return r.kind == "A" && r.code != two }),
		certain("CODE is null", func(r modelRecord) bool { return r.kind != "A" }),
	}
	return clauses[rng.IntN(len(clauses))]
}

func newModelCondition(rng *rand.Rand, depth int) modelCondition {
	if depth == 0 {
		return newModelClause(rng)
	}
	a := newModelCondition(rng, rng.IntN(depth))
	b := newModelCondition(rng, rng.IntN(depth))
	c := newModelClause(rng)
	conditions := []modelCondition{
		{"not (" + a.text + ")", func(r modelRecord) int { return -a.outcome(r) }},
		{"(" + a.text + ") AND (" + b.text + ")", func(r modelRecord) int { return min(a.outcome(r), b.outcome(r)) }},
		{a.text + " or " + b.text, func(r modelRecord) int { return max(a.outcome(r), b.outcome(r)) }},
		{a.text + " or not " + c.text + " and (" + b.text + ")", func(r modelRecord) int {
			return max(a.outcome(r), min(-c.outcome(r), b.outcome(r)))
		}},
	}
	return conditions[rng.IntN(len(conditions))]
}

func newModelRecords(rng *rand.Rand) (records []modelRecord, file []byte) {
	var s sample
	for id := range 200 {
		r := modelRecord{
			id:      fmt.Sprint(100 + id),
			kind:    randomText(rng, "ABC", 1),
			name:    randomText(rng, "AAB ", 4),
			amt:     []string{randomText(rng, "012", 2), "11", "  ", invalidAmount}[rng.IntN(4)],
			code:    randomText(rng, "AB", 2),
			padding: strings.Repeat(" ", rng.IntN(3)),
		}
		records = append(records, r)
		s.records = append(s.records, ebcdic(r.text()))
	}
	return records, s.file(false)
}

// AMT is not selected, so it is a fault only where an outcome hangs on it.
func TestFiltersMatchModel(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 2))
		records, file := newModelRecords(rng)
		c := newModelCondition(rng, rng.IntN(4))
		options := record.Options{RecordFormat: "v", When: []string{"ONE:IS-A", "TWO:not IS-A"}, Select: []string{"ID"}, OnError: "skip"}
		options.Where = []string{c.text}
		var want strings.Builder
		var faulty int64
		for _, r := range records {
			switch c.outcome(r) {
			case 1:
				fmt.Fprintf(&want, `{"ID":%s}`+"\n", r.id)
			case 0:
				faulty++
			}
		}
		var got bytes.Buffer
		result, err := compile(t, conditionBook, options).Decode(t.Context(), &got, record.Conversion{}, record.Stream("in", bytes.NewReader(file)))
		if err != nil || got.String() != want.String() || result.Rejected != faulty {
			t.Fatalf("%s: %v, %+v, want %d faulty\n%s, want\n%s", c.text, err, result, faulty, &got, &want)
		}
	}
}

func TestViewsMatchModel(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 3))
		records, file := newModelRecords(rng)
		c := newModelCondition(rng, rng.IntN(4))
		if strings.Contains(c.text, "CODE") || strings.Contains(c.text, "ONE") {
			continue // the model takes these to depend on the kind
		}
		options := record.Options{RecordFormat: "v", When: []string{"ONE:" + c.text, "TWO:else"}, Select: []string{"ID,ONE"}}
		lines := strings.Split(decode(t, compile(t, conditionBook, options), record.Conversion{}, file), "\n")
		for i, r := range records {
			if outcome := c.outcome(r); outcome != 0 && strings.Contains(lines[i], "ONE") != (outcome == 1) {
				t.Fatalf("%s: %q gives %s", c.text, r.text(), lines[i])
			}
		}
	}
}

func TestConditionOnRecordMatchesModel(t *testing.T) {
	plan := compile(t, conditionBook, record.Options{RecordFormat: "v", When: []string{"ONE:IS-A", "TWO:else"}, OnError: "null"})
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 4))
		records, file := newModelRecords(rng)
		c := newModelCondition(rng, rng.IntN(4))
		condition, err := plan.Condition(c.text)
		if err != nil {
			t.Fatal(err)
		}
		reader := plan.NewReader(t.Context(), bytes.NewReader(file))
		for _, r := range records {
			read, err := reader.Read()
			if err != nil {
				t.Fatal(err)
			}
			holds, err := condition.Holds(read)
			fault, isFault := errors.AsType[*record.Error](err)
			if holds != (c.outcome(r) == 1) || isFault != (c.outcome(r) == 0) || isFault && fault.Field != "AMT" {
				t.Fatalf("%s: %q gives %v, %v", c.text, r.text(), holds, err)
			}
		}
	}
}

func TestConditionsDoNotAllocatePerRecord(t *testing.T) {
	_, file := newModelRecords(rand.New(rand.NewPCG(1, 5)))
	plan := compile(t, conditionBook, record.Options{
		RecordFormat: "v",
		When:         []string{"ONE:NAME like 'A%B' or _length>13", "TWO:else"},
		Where:        []string{"AMT is numeric and (AMT>5 or not NAME is numeric)"},
	})
	allocations := func(copies int) float64 {
		data := slices.Repeat(file, copies)
		return testing.AllocsPerRun(1, func() { decode(t, plan, record.Conversion{Workers: 1}, data) })
	}
	// The run has 20,000 more records. Its buffers grow a few times.
	if more := allocations(101) - allocations(1); more > 500 {
		t.Errorf("%v more allocations", more)
	}
}
