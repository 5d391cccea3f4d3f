package directive

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
)

// Conditions and sums are read by one recursive descent, from the loosest operator to the tightest:
// OR, AND, NOT, comparisons, + and -, * and /. True and false are the numbers 1 and 0. What is unknown
// makes the result unknown, unless the other side of an AND or an OR settles it.

// maxWords bounds how deep an expression can nest.
const maxWords = 200

var (
	word       = regexp.MustCompile(`[Bb]?(?:'[^']*'|"[^"]*")|<>|[<>]=?|[=()]|[^\s<>=()]+`)
	name       = regexp.MustCompile(`^[\w-]*[A-Za-z][\w-]*$`)
	valueRange = regexp.MustCompile(`(?i)^([^'"]+)\sTHR(?:U|OUGH)\s(.+)$`)
)

// Test reports whether the branch that a directive starts is true. subject is what follows the
// EVALUATE that a WHEN belongs to. An error says why the answer is unknown.
func (v *Variables) Test(line, subject string) (bool, error) {
	verb, condition := Split(line)
	switch {
	case verb == "WHEN" && strings.EqualFold(condition, "OTHER"):
		return true, nil
	case verb == "ELSE":
		verb, condition = Split(">>" + condition)
		if verb != "IF" {
			return true, nil // any other text is a comment
		}
	case verb == "WHEN" && !strings.EqualFold(subject, "TRUE"):
		if ends := valueRange.FindStringSubmatch(condition); ends != nil {
			condition = fmt.Sprintf("%s >= %s AND %s <= %s", subject, ends[1], subject, ends[2])
		} else {
			condition = subject + " = " + condition
		}
	}
	value := asTruth(v.evaluate(condition, strings.HasPrefix(line, "$")))
	return value == truth(true), value.Unknown
}

func truth(holds bool) Value {
	if holds {
		return Value{Text: "1", IsNumber: true}
	}
	return Value{Text: "0", IsNumber: true}
}

func asTruth(v Value) Value {
	switch {
	case v.Unknown != nil, v == truth(true), v == truth(false):
		return v
	case v.Off:
		return truth(false)
	}
	return Value{Unknown: fmt.Errorf("%.60q is neither true (1) nor false (0)", v.Text)}
}

// An expression is the words that remain to be read.
type expression struct {
	variables     *Variables
	seesConstants bool
	words         []string
	malformed     bool
}

func (v *Variables) evaluate(text string, seesConstants bool) Value {
	e := expression{variables: v, seesConstants: seesConstants, words: word.FindAllString(text, maxWords+1)}
	tooLong := len(e.words) > maxWords
	value := e.or()
	if tooLong || e.malformed || len(e.words) > 0 {
		return Value{Unknown: fmt.Errorf("the expression %.60q is not understood", text)}
	}
	return value
}

// accept takes the next words if they are those of the phrase.
func (e *expression) accept(phrase ...string) bool {
	found := len(phrase) <= len(e.words) && slices.EqualFunc(phrase, e.words[:len(phrase)], strings.EqualFold)
	if found {
		e.words = e.words[len(phrase):]
	}
	return found
}

func (e *expression) or() Value { return e.join("OR", truth(true), e.and) }

func (e *expression) and() Value { return e.join("AND", truth(false), e.not) }

// join reads operands with an operator between them. One that is decisive settles the result.
func (e *expression) join(operator string, decisive Value, operand func() Value) Value {
	left := operand()
	for e.accept(operator) {
		left = asTruth(left)
		start := e.words
		right := asTruth(operand())
		if len(start) == len(e.words)+1 && number.MatchString(start[0]) {
			e.malformed = true // in A = 2 OR 1, the 1 is no truth value
		}
		if right == decisive || left != decisive && left.Unknown == nil {
			left = right
		}
	}
	return left
}

func (e *expression) not() Value {
	if e.accept("NOT") {
		return negate(e.not())
	}
	return e.comparison()
}

func negate(v Value) Value {
	v = asTruth(v)
	if v.Unknown != nil {
		return v
	}
	return truth(v == truth(false))
}

func (e *expression) comparison() Value {
	left := e.sum()
	hasIs := e.accept("IS")
	negated := e.accept("NOT")
	var result Value
	if e.accept("DEFINED") || e.accept("SET") {
		result = truth(!left.Off)
		result.Unknown = left.Unknown
	} else if relation := e.relation(); relation != "" {
		result = compare(left, relation, e.sum())
	} else {
		e.malformed = e.malformed || hasIs || negated
		return left
	}
	if negated {
		return negate(result)
	}
	return result
}

// relation reads an operator, and returns the outcomes that make it true, as in "<=", or "".
func (e *expression) relation() string {
	for _, symbol := range []string{"=", "<>", "<", "<=", ">", ">="} {
		if e.accept(symbol) {
			return symbol
		}
	}
	outcomes := ""
	switch {
	case e.accept("GREATER"):
		outcomes = ">"
	case e.accept("LESS"):
		outcomes = "<"
	}
	e.accept("THAN")
	if e.accept("OR", "EQUAL") || e.accept("EQUAL") || e.accept("EQUALS") {
		e.accept("TO")
		outcomes += "="
	}
	return outcomes
}

func compare(left Value, relation string, right Value) Value {
	if err := cmp.Or(left.Unknown, right.Unknown); err != nil {
		return Value{Unknown: err}
	}
	switch {
	case left.Off || right.Off:
		return truth(false) // as in GnuCOBOL, even for <>
	case left.IsNumber && right.IsNumber:
		outcome := rune("<=>"[left.rat().Cmp(right.rat())+1])
		return truth(strings.ContainsRune(relation, outcome))
	case relation == "=", relation == "<>":
		return truth((left.Text == right.Text) == (relation == "="))
	}
	return Value{Unknown: errors.New("the order of two texts depends on the compiler's code page")}
}

func (e *expression) sum() Value { return e.arithmetic("+", "-", e.product) }

func (e *expression) product() Value { return e.arithmetic("*", "/", e.operand) }

func (e *expression) arithmetic(operator, inverse string, operand func() Value) Value {
	left := operand()
	for {
		switch {
		case e.accept(operator):
			left = calculate(left, operator, operand())
		case e.accept(inverse):
			left = calculate(left, inverse, operand())
		default:
			return left
		}
	}
}

var operations = map[string]func(z, x, y *big.Rat) *big.Rat{
	"+": (*big.Rat).Add, "-": (*big.Rat).Sub, "*": (*big.Rat).Mul, "/": (*big.Rat).Quo,
}

// calculate gives only whole results, since compilers differ in how they round.
func calculate(left Value, operator string, right Value) Value {
	if err := cmp.Or(left.Unknown, right.Unknown); err != nil {
		return Value{Unknown: err}
	}
	if left.IsNumber && right.IsNumber && (operator != "/" || right.rat().Sign() != 0) {
		result := operations[operator](new(big.Rat), left.rat(), right.rat())
		if value, ok := literal(result.RatString()); ok {
			return value
		}
	}
	return Value{Unknown: fmt.Errorf("%.40s %s %.40s is not a whole number", left.Text, operator, right.Text)}
}

func (e *expression) operand() Value {
	if e.accept("(") {
		value := e.or()
		closed := e.accept(")")
		e.malformed = e.malformed || !closed
		return value
	}
	if len(e.words) == 0 {
		e.malformed = true
		return Value{}
	}
	text := e.words[0]
	e.words = e.words[1:]
	if value, ok := literal(text); ok {
		return value
	}
	if value, ok := e.variables.constants[strings.ToUpper(text)]; ok && e.seesConstants {
		return value
	}
	e.malformed = e.malformed || !name.MatchString(text)
	value, _ := e.variables.Lookup(text)
	return value
}
