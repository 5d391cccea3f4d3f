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
		got, err := cond.Parse(text)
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
	clause, err := cond.Parse(condition)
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
		{clauses: packed, condition: "F=", holds: []string{"\x40\x40"}, fails: []string{"\x00\x0C"}},
		{clauses: packed, condition: "F=x'AAAA'", holds: []string{"\xAA\xAA"}},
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
				if compiled.Holds(&value) != want {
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
		"F='1' 2": "expected a comma before 2",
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

// FuzzParse checks that any text is either refused or is a well-formed clause, and that any value
// survives being quoted.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"F=A,B", "F<>'it''s'", "F>=x'C1'", "OK", "F='"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		clause, err := cond.Parse(text)
		if err == nil && (clause.Operator == cond.Level88) != (len(clause.Values) == 0) {
			t.Errorf("%q gives %+v", text, clause)
		}
		clause, err = cond.Parse("F='" + strings.ReplaceAll(text, "'", "''") + "'")
		if err != nil || !cmp.Equal(clause.Values, texts(text)) {
			t.Errorf("%q in quotes gives %+v, %v", text, clause, err)
		}
	})
}
