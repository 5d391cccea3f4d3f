package cond_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/internal/cond"
)

func TestWhereValuesEnd(t *testing.T) {
	for text, want := range map[string][]string{ // the values of each clause
		"F=SMITH AND SONS":             {"SMITH AND SONS"},
		"F=PORTLAND OR":                {"PORTLAND OR"},
		"F=WA, OR ,ID":                 {"WA|OR|ID"},
		"F=O'BRIEN (UK)), X":           {"O'BRIEN (UK))|X"},
		"F=A=B":                        {"A=B"},
		"F=TO BE OR NOT TO BE":         {"TO BE OR NOT TO BE"},
		"G . F=1":                      {"1"},
		"NOT=1":                        {"1"},
		"F = OR and G=1":               {"OR", "1"},
		"F= or F>5":                    {"", "5"},
		"F!=ACME and G>5":              {"ACME", "5"},
		"F=A B\nAND\tnot(IS-OPEN)":     {"A B", ""},
		"(F=A (UK)) or (G=1,2)":        {"A (UK)", "1|2"},
		"F='A and G=1'or G(1:2)=x'C1'": {"A and G=1", "\xC1"},
		"F=1 or G not like 'A%'":       {"1", "A%"},
		"_value is null or _length>8":  {"", "8"},
	} {
		c, err := cond.Parse(text, isLevel)
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		var got []string
		for _, clause := range c.Clauses {
			var values []string
			for _, value := range clause.Values {
				values = append(values, value.Text)
			}
			got = append(got, strings.Join(values, "|"))
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%q (-want +got):\n%s", text, diff)
		}
	}
}

func TestErrorsPointAtThePlace(t *testing.T) {
	for text, want := range map[string]string{
		"(F=1":                   "at the end: expected",
		"F=1 and G=2)":           "at character 12,",
		"F=1 and G=2 and":        "at character 13,",
		"F=1 and G H>2":          "at character 11,",
		"F=é && G=2":             "at character 5,",
		"F is blank":             "at character 6,",
		"F like A%":              "at character 8,",
		"F(0:1)=A":               "at character 2,",
		"F(1)=A":                 "at character 2,",
		"F(1:2)":                 "at the end:",
		"F not = 1":              "at character 7,",
		strings.Repeat("(", 999): "nests more than",
	} {
		_, err := cond.Parse(text, isLevel)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q gives %v, want %q", text, err, want)
		}
	}
}

// FuzzParse checks that any text is either refused or is a well-formed condition, which "not" turns
// around, and that any value survives being quoted.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"F=A,B", "F<>'it''s'", "F>=x'C1'", "OK", "F='", "F=A and (G(1:2)=B or not IS-OPEN)",
		"F not like 'A!%' escape '!'", "_value is not null or _length>80",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		quoted := "F='" + strings.ReplaceAll(text, "'", "''") + "'"
		clause, err := parseClause(quoted + " and G=1")
		if err != nil || !cmp.Equal(clause.Values, texts(text)) {
			t.Errorf("%q in quotes gives %+v, %v", text, clause, err)
		}
		c, err := cond.Parse(text, isLevel)
		if err != nil {
			return
		}
		for _, clause := range c.Clauses {
			takesValues := clause.Operator != cond.Level88 && clause.Operator != cond.Is
			if clause.Name == "" || takesValues != (len(clause.Values) > 0) {
				t.Errorf("%q gives %+v", text, clause)
			}
		}
		if c.IsOneClause() {
			return // its bare value may hold anything, even a closing parenthesis and a keyword
		}
		opposite, err := cond.Parse("not ("+text+")", isLevel)
		if err != nil {
			return // a bare value may open a parenthesis of its own
		}
		alternate := func(i int) cond.Truth { return cond.TruthOf(i%2 == 0) }
		if len(opposite.Clauses) == len(c.Clauses) && c.Evaluate(alternate) == opposite.Evaluate(alternate) {
			t.Errorf("not does not turn %q around", text)
		}
	})
}
