// Package cond is the language of conditions, as --when and --where use it.
//
// A condition is one clause, in one of these forms:
//
//	TYPE=A,B       the field has one of the values; == means the same
//	TYPE!=A,B      it has none of them; <> means the same
//	AMOUNT>=10.5   it is in order with one value, by <, <=, > or >=
//	IS-OPEN        the 88 level of that name holds
//
// A value is bare, or in quotes, or x'C1C2' for exact bytes. An empty value asks for null,
// unless the field is text.
//
// [Parse] reads a clause (clause.go). The caller finds the field that it names, since this
// package knows nothing of records. [Compile] or [CompileLevel88] then makes a [Test] for that
// field (compile.go), which is run on the field's [Value] in each record (eval.go).
package cond

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/copybook"
)

// An Operator compares a field with the values of a clause.
type Operator string

// The operators, each in its usual spelling.
const (
	Level88        Operator = "" // the clause is just the name of an 88 level
	Equal          Operator = "="
	NotEqual       Operator = "!="
	Less           Operator = "<"
	LessOrEqual    Operator = "<="
	Greater        Operator = ">"
	GreaterOrEqual Operator = ">="
)

// spellings lists the ways to write an operator. The longer ones come first, so that <= is not
// taken for <.
var spellings = []struct {
	text     string
	operator Operator
}{
	{"!=", NotEqual},
	{"<>", NotEqual},
	{"<=", LessOrEqual},
	{">=", GreaterOrEqual},
	{"==", Equal},
	{"=", Equal},
	{"<", Less},
	{">", Greater},
}

// isEquality reports whether the operator tests against a list of values, and not for order.
func (o Operator) isEquality() bool { return o == Equal || o == NotEqual }

// A Clause is a condition as the user wrote it.
type Clause struct {
	Name     string // of the field or the 88 level, perhaps qualified as GROUP.NAME
	Operator Operator
	Values   []copybook.Literal // none for an 88 level
}

// Parse reads a clause.
func Parse(text string) (Clause, error) {
	nameEnd := strings.IndexAny(text, "=!<>")
	if nameEnd < 0 {
		return Clause{Name: strings.TrimSpace(text), Operator: Level88}, nil
	}
	name := strings.TrimSpace(text[:nameEnd])
	operator, list, found := cutOperator(text[nameEnd:])
	if name == "" || !found {
		return Clause{}, errors.New("write a condition as FIELD=A,B or FIELD!=A or FIELD>N, or as an 88 name")
	}
	values, err := parseValues(list)
	if err != nil {
		return Clause{}, err
	}
	if len(values) > 1 && !operator.isEquality() {
		return Clause{}, fmt.Errorf("%s takes one value", operator)
	}
	return Clause{Name: name, Operator: operator, Values: values}, nil
}

// cutOperator reads the operator at the start of text.
func cutOperator(text string) (operator Operator, rest string, found bool) {
	for _, spelling := range spellings {
		if rest, ok := strings.CutPrefix(text, spelling.text); ok {
			return spelling.operator, rest, true
		}
	}
	return "", text, false
}

// parseValues reads values with commas between them. An empty list is one empty value.
func parseValues(list string) ([]copybook.Literal, error) {
	var values []copybook.Literal
	for {
		value, rest, err := cutValue(strings.TrimLeft(list, " "))
		if err != nil {
			return nil, err
		}
		values = append(values, value)

		rest = strings.TrimLeft(rest, " ")
		if rest == "" {
			return values, nil
		}
		if rest[0] != ',' {
			return nil, fmt.Errorf("expected a comma before %s", rest)
		}
		list = rest[1:]
	}
}

// cutValue reads the value at the start of text: a bare one, a quoted one, or x'C1'.
func cutValue(text string) (value copybook.Literal, rest string, err error) {
	switch {
	case startsWithQuote(text):
		quoted, rest, err := cutQuoted(text)
		return copybook.Literal{Kind: copybook.StringLiteral, Text: quoted}, rest, err
	case text != "" && (text[0] == 'x' || text[0] == 'X') && startsWithQuote(text[1:]):
		return cutHex(text[1:])
	}
	bare, _, _ := strings.Cut(text, ",")
	return copybook.Literal{Kind: copybook.StringLiteral, Text: strings.TrimRight(bare, " ")}, text[len(bare):], nil
}

func startsWithQuote(text string) bool {
	return text != "" && (text[0] == '\'' || text[0] == '"')
}

// cutQuoted reads the quoted string at the start of text. Inside it, a doubled quote stands for
// one quote, as in COBOL and SQL.
func cutQuoted(text string) (value, rest string, err error) {
	quote := text[:1]
	var pieces []string
	rest = text
	for strings.HasPrefix(rest, quote) {
		piece, after, closed := strings.Cut(rest[1:], quote)
		if !closed {
			return "", "", fmt.Errorf("the quote in %s is not closed", text)
		}
		pieces = append(pieces, piece)
		rest = after
	}
	return strings.Join(pieces, quote), rest, nil
}

// cutHex reads the quoted hex digits at the start of text.
func cutHex(text string) (value copybook.Literal, rest string, err error) {
	digits, rest, err := cutQuoted(text)
	if err != nil {
		return value, "", err
	}
	raw, err := hex.DecodeString(digits)
	if err != nil || len(raw) == 0 {
		return value, "", fmt.Errorf("x'%s' is not pairs of hex digits", digits)
	}
	return copybook.Literal{Kind: copybook.BytesLiteral, Text: string(raw)}, rest, nil
}
