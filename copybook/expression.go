package copybook

import (
	"math"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// The value of a constant may be an expression of whole numbers, other constants, LENGTH OF,
// + - * / and parentheses. Division drops the remainder. Only some dialects give * and / precedence:
// 2 + 3 * 4 is 14 in those, and 20 in the others, which go from left to right.

// maxExpressionWords bounds how deep parentheses can nest.
const maxExpressionWords = 200

// evaluate works out the integer expression that follows the token at.
func (p *cobolParser) evaluate(at scan.Token, words []scan.Token) constant {
	tokens := splitParentheses(words)
	if len(tokens) == 0 || len(tokens) > maxExpressionWords {
		return constant{err: errorAt(at, "a constant needs a value of at most %d words", maxExpressionWords)}
	}
	outer := p.cursor
	defer func() { p.cursor = outer }()
	p.cursor = cursor{tokens: tokens}
	n, err := p.parseExpression()
	if err == nil && !p.done() {
		err = p.expected("+, -, * or /")
	}
	return constant{value: integerLiteral(int(n)), err: err}
}

var spaceParentheses = strings.NewReplacer("(", " ( ", ")", " ) ")

// splitParentheses makes each parenthesis a word again, after joinWords has glued it to its neighbors.
func splitParentheses(words []scan.Token) (tokens []scan.Token) {
	for _, t := range words {
		if t.Kind != scan.Word {
			tokens = append(tokens, t)
			continue
		}
		for piece := range strings.FieldsSeq(spaceParentheses.Replace(t.Text)) {
			tokens = append(tokens, t.As(scan.Word, piece))
		}
	}
	return tokens
}

func (p *cobolParser) parseExpression() (int64, *Error) { return p.parseOperations("+", "-", "*", "/") }

// parseOperations reads operands with these operators between them, and applies them from left to
// right. Where there is precedence, the right operand of + or - is a whole product.
func (p *cobolParser) parseOperations(operators ...string) (int64, *Error) {
	left, err := p.parseOperand()
	for err == nil && p.peek(0).Is(operators...) {
		op := p.next()
		var right int64
		if p.rules.hasPrecedence && op.Is("+", "-") {
			right, err = p.parseOperations("*", "/")
		} else {
			right, err = p.parseOperand()
		}
		if err == nil {
			left, err = applyOperator(op, left, right)
		}
		// Keeping each result within 32 bits means that the next operation cannot overflow.
		if max(left, -left) > math.MaxInt32 {
			err = errorAt(op, "the result is too large")
		}
	}
	return left, err
}

func applyOperator(op scan.Token, left, right int64) (int64, *Error) {
	switch {
	case op.Is("+"):
		return left + right, nil
	case op.Is("-"):
		return left - right, nil
	case op.Is("*"):
		return left * right, nil
	case right == 0:
		return left, errorAt(op, "this divides by zero")
	}
	return left / right, nil
}

func (p *cobolParser) parseOperand() (int64, *Error) {
	if p.accept("(") {
		n, err := p.parseExpression()
		if err != nil {
			return 0, err
		}
		if !p.accept(")") {
			return 0, p.expected("a closing parenthesis")
		}
		return n, nil
	}
	at := p.here()
	value, err := p.parseSimpleLiteral()
	if err != nil {
		return 0, err
	}
	n, ok := integerValue(value)
	if !ok {
		return 0, errorAt(at, "only whole numbers can be used in a sum")
	}
	return n, nil
}
