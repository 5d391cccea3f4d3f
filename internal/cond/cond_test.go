package cond_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/cond"
	"github.com/mfrec/mfrec/internal/field"
)

func texts(values ...string) []copybook.Literal {
	var literals []copybook.Literal
	for _, value := range values {
		literals = append(literals, copybook.Literal{Kind: copybook.StringLiteral, Text: value})
	}
	return literals
}

// parseClause returns the first clause of a condition.
func parseClause(text string) (cond.Clause, error) {
	c, err := cond.Parse(text, isLevel)
	if err != nil {
		return cond.Clause{}, err
	}
	return c.Clauses[0], nil
}

func isLevel(word string) bool { return strings.HasPrefix(word, "IS-") }

func TestParse(t *testing.T) {
	for text, want := range map[string]cond.Clause{
		" IS-OPEN ":       {Name: "IS-OPEN", Operator: cond.Level88},
		"G.F = A , B C ":  {Name: "G.F", Operator: cond.Equal, Values: texts("A", "B C")},
		"F==A":            {Name: "F", Operator: cond.Equal, Values: texts("A")},
		"F<>A,":           {Name: "F", Operator: cond.NotEqual, Values: texts("A", "")},
		"F!=":             {Name: "F", Operator: cond.NotEqual, Values: texts("")},
		"F<=-1":           {Name: "F", Operator: cond.LessOrEqual, Values: texts("-1")},
		"F>x":             {Name: "F", Operator: cond.Greater, Values: texts("x")},
		`F='it''s'," a,"`: {Name: "F", Operator: cond.Equal, Values: texts("it's", " a,")},
		"F=X'c1F0'":       {Name: "F", Operator: cond.Equal, Values: []copybook.Literal{{Kind: copybook.BytesLiteral, Text: "\xC1\xF0"}}},
	} {
		got, err := parseClause(text)
		got.At = 0
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%q: %v (-want +got):\n%s", text, err, diff)
		}
	}
}

// compile returns a condition's test for a field F in code page 037, with the given clauses.
func compile(t *testing.T, clauses, how, condition string) (*cond.Test, *field.Codec, error) {
	t.Helper()
	layout, err := copybook.Parse("test.cpy", []byte("       01 R.\n       05 F "+clauses+".\n"), copybook.Options{})
	if err != nil {
		t.Fatal(err)
	}
	item := layout.Records[0].Children[0]
	codec, err := field.New(item, how, field.Options{})
	if err != nil {
		t.Fatal(err)
	}
	clause, err := parseClause(condition)
	if err != nil {
		return nil, nil, err
	}
	var test *cond.Test
	if clause.Operator == cond.Level88 {
		test, err = cond.CompileLevel88(codec, item.Conditions[0].Values)
	} else {
		test, err = cond.Compile(codec, clause)
	}
	return test, codec, err
}

// In EBCDIC a space is 40, A to I are C1 to C9, and the digits are F0 to F9.
func TestHolds(t *testing.T) {
	const packed = "PIC S99V9 COMP-3"
	for _, test := range []struct {
		clauses, how, condition string
		holds, fails            []string
	}{
		{clauses: "PIC XX", condition: "F=A,B", holds: []string{"\xC1\x40", "\xC2\x00"}, fails: []string{"\x40\xC1", "\xC1\xC1"}},
		{clauses: "PIC XX", condition: "F=x'C140'", holds: []string{"\xC1\x40"}, fails: []string{"\xC1\x00"}},
		{clauses: "PIC X", condition: "F<0", holds: []string{"\xC1"}, fails: []string{"\xF0", "\xF1"}},
		{clauses: packed, condition: "F=1.50", holds: []string{"\x01\x5C", "\x01\x5F"}, fails: []string{"\x01\x5D", "\xAA\xAA"}},
		{clauses: packed, condition: "F!=1.5", holds: []string{"\x01\x5D", "\xAA\xAA"}, fails: []string{"\x01\x5C"}},
		{clauses: packed, condition: "F>-1.5", holds: []string{"\x01\x4D"}, fails: []string{"\x01\x5D", "\x40\x40", "\xAA\xAA"}},
		{clauses: packed, condition: "F>=1.5", holds: []string{"\x01\x5C"}, fails: []string{"\x01\x4C"}},
		{clauses: packed, condition: "F<=1000", holds: []string{"\x99\x9C"}},
		{clauses: packed, condition: "F=0", holds: []string{"\x00\x0C", "\x00\x0D"}, fails: []string{"\x40\x40"}},
		{clauses: packed, condition: "F=", holds: []string{"\x40\x40"}, fails: []string{"\x00\x0C"}},
		{clauses: packed, condition: "F=x'AAAA'", holds: []string{"\xAA\xAA"}},
		{clauses: "PIC XXX", condition: "F like 'A%C'", holds: []string{"\xC1\xC3\x40", "\xC1\xC3\xC3"}, fails: []string{"\xC1\xC3\xC2"}},
		{clauses: "PIC XX", condition: "F not like '!%_' escape '!'", holds: []string{"\xC1\xC1", "\x6C\x40"}, fails: []string{"\x6C\xC1"}},
		{clauses: packed, condition: "F like '-%.5'", holds: []string{"\x01\x5D"}, fails: []string{"\x01\x5C", "\x40\x40"}},
		{clauses: "PIC XX", condition: "F is spaces", holds: []string{"\x40\x40"}, fails: []string{"\x40\x00"}},
		{clauses: "PIC XX", condition: "F IS NOT LOW-VALUES", holds: []string{"\x40\x00"}, fails: []string{"\x00\x00"}},
		{clauses: packed, condition: "F is high-values", holds: []string{"\xFF\xFF"}, fails: []string{"\x40\x40"}},
		{clauses: "PIC XX", condition: "F is numeric", holds: []string{"\xF0\xF9"}, fails: []string{"\xF1\x40", "\xF1\xC1", "\x40\x40"}},
		{clauses: "PIC S99", condition: "F is numeric", holds: []string{"\xF1\xD1"}, fails: []string{"\x40\xF1", "\x40\x40", "\x00\x00"}},
		{clauses: packed, condition: "F is numeric", holds: []string{"\x00\x0C"}, fails: []string{"\x00\x00", "\x40\x40", "\xAA\xAA"}},
		{clauses: packed, condition: "F is null", holds: []string{"\x40\x40"}, fails: []string{"\x00\x0C", "\xAA\xAA"}},
		{clauses: "PIC 9. 88 OK VALUE 1 THRU 3, 7", condition: "OK", holds: []string{"\xF1", "\xF3", "\xF7"}, fails: []string{"\xF0", "\xF4"}},
		{clauses: "PIC X. 88 OK VALUE LOW-VALUES", condition: "OK", holds: []string{"\x00"}, fails: []string{"\x40"}},
		{
			clauses: "PIC 9(8)", how: "date:DDMMYYYY", condition: "F>2020-01-31",
			holds: []string{"\xF0\xF1\xF0\xF2\xF2\xF0\xF2\xF0"},
			fails: []string{"\xF3\xF1\xF1\xF2\xF2\xF0\xF1\xF9"},
		},
	} {
		compiled, codec, err := compile(t, test.clauses, test.how, test.condition)
		if err != nil {
			t.Errorf("%s: %v", test.condition, err)
			continue
		}
		var value cond.Value // reused, as it is from record to record
		for want, fields := range map[bool][]string{true: test.holds, false: test.fails} {
			for _, raw := range fields {
				value.Read(codec, []byte(raw))
				holds := compiled.Holds(&value)
				quickly, _ := compiled.Run(&value, []byte(raw))
				if holds != want || quickly != want {
					t.Errorf("%s, %s: want %v for % X", test.clauses, test.condition, want, raw)
				}
			}
		}
	}
}

func TestRefused(t *testing.T) {
	for condition, want := range map[string]string{
		"=1":      "write a condition as",
		"F!1":     "write a condition as",
		"F<1,2":   "< takes one value",
		"F='1":    "the quote in '1 is not closed",
		"F='1' 2": `at character 7, "2": expected a comma`,
		"F=x'F'":  "x'F' is not pairs of hex digits",
		"F=x'F1'": "x'F1' is not the 2 bytes of F",
		"F=100":   `F cannot hold "100"`,
		"F>many":  `F is a number, and "many" is not`,
	} {
		if _, _, err := compile(t, "PIC 99", "", condition); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", condition, err, want)
		}
	}
}
