// Package cond is the language of conditions, which docs/conditions.md describes.
//
//	condition = all { "or" all }
//	all       = operand { "and" operand }
//	operand   = "not" operand | "(" condition ")" | clause
//	clause    = 88-NAME
//	          | subject operator value { "," value }
//	          | subject [ "not" ] "like" value [ "escape" value ]
//	          | subject "is" [ "not" ] class
//	subject   = ( NAME | "_data" | "_length" | "_value" ) [ "(" start ":" length ")" ]
//
// [Parse] reads a [Condition] (parse.go, value.go), which is some clauses (clause.go) and the logic
// that joins them (logic.go). The caller finds the field that each clause names, since this package
// knows nothing of records. [Compile] or [CompileLevel88] then makes a [Test] for that field
// (compile.go, like.go, class.go), which is run on the field's [Value] in each record (eval.go).
package cond

import (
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
	Like           Operator = "like"
	Is             Operator = "is"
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

// The names of what is not a field of the layout.
const (
	RecordData   = "_data"   // the record's bytes
	RecordLength = "_length" // how many they are
	OwnValue     = "_value"  // the field that the condition is given for
)

// A Clause is one test of a condition, as the user wrote it.
type Clause struct {
	Name     string // of the field or the 88 level, perhaps qualified as GROUP.NAME
	Slice    Slice
	Operator Operator
	Not      bool               // it is "not like" or "is not"
	Values   []copybook.Literal // of a comparison, or the one pattern of Like
	Escape   rune               // of Like, or 0
	Class    Class              // of Is
	At       int                // where the clause starts in the condition's text
}

// A Slice is some bytes of a field, as in NAME(1:4). The zero value stands for the whole field.
type Slice struct {
	Offset int // from 0
	Size   int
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
