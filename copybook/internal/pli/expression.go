package pli

import (
	"math"
	"strconv"
)

// A length, a bound or a precision may be any constant expression of this grammar:
//
//	sum     = product { ("+" | "-") product }
//	product = operand { ("*" | "/") operand }
//	operand = ("+" | "-") operand | "(" sum ")" | number | name | builtin "(" name ")"
//
// A name must have the VALUE attribute. The built-in functions are those that give a size.

// maxOperands is the most operands in an expression, with those of the constants that it names.
// It ends deep nesting, and constants that are defined by each other.
const maxOperands = 1000

// evaluate works out a constant expression. at is where to report an empty one.
func (b *builder) evaluate(tokens []token, at Pos) (int64, *Error) {
	if len(tokens) == 0 {
		return 0, errorAt(at, "a number is missing here")
	}
	e := &evaluator{builder: b}
	return e.evaluateAll(tokens)
}

// An evaluator works out one expression.
type evaluator struct {
	builder  *builder
	operands int // read so far
}

// evaluateAll fails unless the tokens are exactly one sum.
func (e *evaluator) evaluateAll(tokens []token) (int64, *Error) {
	c := &cursor{tokens: tokens}
	n, err := e.sum(c)
	if err == nil && !c.done() {
		err = c.peek().unexpected("the end of a constant expression")
	}
	return n, err
}

func (e *evaluator) sum(c *cursor) (int64, *Error) { return chain(c, e.product, "+", "-") }

func (e *evaluator) product(c *cursor) (int64, *Error) { return chain(c, e.operand, "*", "/") }

// chain reads operands with these operators between them, and applies them from left to right.
func chain(c *cursor, operand func(*cursor) (int64, *Error), operators ...string) (int64, *Error) {
	left, err := operand(c)
	for err == nil && c.peek().is(operators...) {
		op := c.next()
		var right int64
		right, err = operand(c)
		if err != nil {
			return 0, err
		}
		left, err = applyOperator(op, left, right)
	}
	return left, err
}

// applyOperator keeps its result within 32 bits, so that the next operation cannot overflow.
func applyOperator(op token, left, right int64) (int64, *Error) {
	var n int64
	switch op.word {
	case "+":
		n = left + right
	case "-":
		n = left - right
	case "*":
		n = left * right
	default:
		if right == 0 || left%right != 0 {
			return 0, errorAt(op.pos, "this division does not give a whole number")
		}
		n = left / right
	}
	if n > math.MaxInt32 || n < -math.MaxInt32 {
		return 0, errorAt(op.pos, "this value is too large")
	}
	return n, nil
}

func (e *evaluator) operand(c *cursor) (int64, *Error) {
	t := c.peek()
	e.operands++
	if e.operands > maxOperands {
		return 0, errorAt(t.pos, "this expression is too long, or is defined by itself")
	}
	switch {
	case t.is("+"):
		c.next()
		return e.operand(c)
	case t.is("-"):
		c.next()
		n, err := e.operand(c)
		return -n, err
	case t.is("("):
		tokens, err := c.parenthesized()
		if err != nil || len(tokens) == 0 {
			return 0, t.unexpected("a number")
		}
		return e.evaluateAll(tokens)
	case t.kind == numberToken:
		c.next()
		n, err := strconv.ParseInt(t.text, 10, 32)
		if err != nil {
			return 0, t.unexpected("a whole number below 2147483648")
		}
		return n, nil
	case t.kind == nameToken:
		return e.namedOperand(c)
	}
	return 0, t.unexpected("a number")
}

// namedOperand reads a named constant, or a call of a built-in function.
func (e *evaluator) namedOperand(c *cursor) (int64, *Error) {
	name := c.peek()
	tokens, _ := takeReference(c) // after an error there are no tokens, and they name nothing
	if d := e.builder.lookup(tokens); d != nil {
		if value, _ := d.find("VALUE"); len(value.args) > 0 {
			return e.evaluateAll(value.args)
		}
	}
	if n, ok := e.builder.sizeBuiltin(tokens); ok {
		return n, nil
	}
	return 0, errorAt(name.pos, "%s is not a constant that is known here; "+
		"write the number, or use REFER if the record holds it", name.text)
}

// sizeBuiltin works out a call such as SIZE(X), in bytes, or LENGTH(X), in characters.
func (b *builder) sizeBuiltin(call []token) (n int64, ok bool) {
	d := b.lookup(argumentsOf(call, "SIZE", "STG", "STORAGE", "CURRENTSIZE", "CSTG", "CURRENTSTORAGE", "LENGTH"))
	if d == nil {
		return 0, false
	}
	f := b.measure(d)
	switch {
	case f == nil || f.Varying != "":
		return 0, false
	case !call[0].is("LENGTH"):
		return f.endByte(), true
	case f.characterBits() > 0 || f.Class == Pictured:
		return f.Length.N, true
	}
	return 0, false
}
