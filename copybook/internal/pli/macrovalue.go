package pli

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A macroValue is the value of a preprocessor expression. A truth value is the text 1 or 0.
type macroValue struct {
	text     string
	isNumber bool
}

// numberValue makes a number. As text it has eight characters, with blanks before the digits.
func numberValue(n int64) macroValue { return macroValue{text: fmt.Sprintf("%8d", n), isNumber: true} }

func truthValue(holds bool) macroValue {
	if holds {
		return macroValue{text: "1"}
	}
	return macroValue{text: "0"}
}

// maxMacroText is the longest value of a preprocessor variable.
const maxMacroText = 32767

// macroOperators lists the infix operators, from those that bind least.
var macroOperators = [][]string{
	{"|"},
	{"&"},
	{"=", "^=", "<>", "<", "<=", ">", ">=", "^<", "^>"},
	{"||"},
	{"+", "-"},
	{"*", "/"},
}

// operatorSpelling maps the signs that stand for "not" and "or" in various code pages to one each.
var operatorSpelling = strings.NewReplacer("¬", "^", "~", "^", "!", "|", "¦", "|")

// A macroEvaluator works out one preprocessor expression. After a failure its results mean nothing.
type macroEvaluator struct {
	*preprocessor
	failed   bool
	unknown  string // the first variable that has no value
	operands int    // read so far
}

// remedy says what to do about a failure.
func (e *macroEvaluator) remedy() string {
	if e.unknown != "" {
		return fmt.Sprintf("give the value with --define %s=VALUE", e.unknown)
	}
	return "use the source that the preprocessor writes (the MDECK option)"
}

func (e *macroEvaluator) evaluate(tokens []token) macroValue {
	c := &cursor{tokens: tokens}
	value := e.infix(c, 0)
	e.failed = e.failed || !c.done()
	for _, t := range tokens[c.at:] {
		e.valueOf(t.word) // a procedure in what is left is still called
	}
	return value
}

// infix reads operands with the operators of one rank of macroOperators between them.
func (e *macroEvaluator) infix(c *cursor, rank int) macroValue {
	if rank == len(macroOperators) {
		return e.operand(c)
	}
	left := e.infix(c, rank+1)
	for {
		op, length := peekOperator(c)
		if !slices.Contains(macroOperators[rank], op) {
			return left
		}
		c.at += length
		left = e.apply(op, left, e.infix(c, rank+1))
	}
}

// peekOperator returns the operator that is next, and of how many symbols it is made.
func peekOperator(c *cursor) (op string, length int) {
	for _, t := range c.tokens[c.at:min(c.at+2, len(c.tokens))] {
		longer := op + operatorSpelling.Replace(t.text)
		isOperator := slices.ContainsFunc(macroOperators, func(ops []string) bool { return slices.Contains(ops, longer) })
		if t.kind != symbolToken || length > 0 && !isOperator {
			break
		}
		op = longer
		length++
	}
	return op, length
}

func (e *macroEvaluator) operand(c *cursor) macroValue {
	e.operands++
	if e.operands > maxOperands {
		e.failed = true
		return macroValue{}
	}
	t := c.next()
	switch {
	case t.kind == nameToken:
		return e.variable(t)
	case t.is("("):
		value := e.infix(c, 0)
		e.failed = !c.accept(")") || e.failed
		return value
	case t.is("+", "-"):
		return e.apply(t.text, numberValue(0), e.operand(c))
	case t.kind == symbolToken && operatorSpelling.Replace(t.text) == "^":
		return truthValue(!e.toTruth(e.operand(c)))
	}
	return e.constant(t)
}

func (e *macroEvaluator) constant(t token) macroValue {
	if t.kind == numberToken {
		return numberValue(e.toNumber(macroValue{text: t.text}))
	}
	isBit := t.word == "B" && len(t.text) == 1
	e.failed = e.failed || t.kind != stringToken || t.word != "" && !isBit
	return macroValue{text: t.text}
}

func (e *macroEvaluator) variable(name token) macroValue {
	if r := e.replacements[name.word]; len(r) == 1 && r[0].doubt == nil {
		return e.constant(r[0])
	}
	value, ok := e.valueOf(name.word)
	if !ok {
		e.failed = true
		e.unknown = cmp.Or(e.unknown, name.text)
	}
	return value
}

func (e *macroEvaluator) apply(op string, left, right macroValue) macroValue {
	switch op {
	case "|", "&":
		a, b := e.toTruth(left), e.toTruth(right)
		return truthValue(a && b || op == "|" && a != b)
	case "||":
		e.work += len(left.text) + len(right.text)
		if len(left.text)+len(right.text) > maxMacroText {
			e.failed = true
			return macroValue{}
		}
		return macroValue{text: left.text + right.text}
	case "+", "-", "*", "/":
		n, err := applyOperator(newSymbol(op, Pos{}), e.toNumber(left), e.toNumber(right))
		e.failed = e.failed || err != nil
		return numberValue(n)
	}
	return truthValue(e.compare(op, left, right))
}

func (e *macroEvaluator) compare(op string, left, right macroValue) bool {
	var order int
	if left.isNumber || right.isNumber {
		order = cmp.Compare(e.toNumber(left), e.toNumber(right))
	} else {
		order = cmp.Compare(strings.TrimRight(left.text, " "), strings.TrimRight(right.text, " "))
		// Which of two texts comes first depends on the compiler's code page.
		e.failed = e.failed || op != "=" && op != "^=" && op != "<>"
	}
	sign := [...]string{"<", "=", ">"}[order+1]
	return strings.Contains(op, sign) != strings.HasPrefix(op, "^")
}

func (e *macroEvaluator) toNumber(v macroValue) int64 {
	n, err := strconv.ParseInt(strings.TrimSpace(v.text), 10, 32)
	e.failed = e.failed || err != nil
	return n
}

// toTruth takes only 0 and 1, since the logical operators work on each bit of anything else.
func (e *macroEvaluator) toTruth(v macroValue) bool {
	e.failed = e.failed || v.text != "0" && v.text != "1"
	return v.text == "1"
}

// convert returns a value as a variable holds it.
func (e *macroEvaluator) convert(v macroValue, to *macro) macroValue {
	if to.isFixed {
		return numberValue(e.toNumber(v))
	}
	return macroValue{text: v.text}
}
