package cond

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook"
)

// maxDepth bounds the nesting of parentheses and "not", and so the stack.
const maxDepth = 100

const spaces = " \t\r\n"

// A parser reads a condition by recursive descent. It has no separate scanner, because what ends a
// bare value depends on where it stands.
type parser struct {
	text          string
	rest          string // what is not read yet
	resemblesName func(string) bool
	clauses       []Clause
	depth         int // of open parentheses
	doubt         int // see noteDoubt
}

// Parse reads a condition. resemblesName reports whether a word may be meant as a name of the
// layout, which is all that tells KIND=A and IS-OPEN from NAME=SMITH AND SONS.
func Parse(text string, resemblesName func(word string) bool) (*Condition, error) {
	p := &parser{text: text, rest: text, resemblesName: resemblesName}
	root, err := p.anyOf(0)
	if err != nil {
		return nil, err
	}
	p.skipSpaces()
	if p.rest != "" {
		return nil, p.errorf(`expected a comma, "and" or "or" before %s`, p.rest)
	}
	c := &Condition{Text: text, Clauses: p.clauses, root: root}
	if p.doubt > 0 && !c.IsOneClause() {
		p.rest = text[p.doubt:]
		return nil, p.errorf("this is neither a whole condition nor clearly a value; put a value in quotes")
	}
	return c, nil
}

// ErrorIn adds to an error the place of the clause that it is about, if there are several.
func (c *Condition) ErrorIn(clause Clause, err error) error {
	if len(c.Clauses) == 1 {
		return err
	}
	return errorAt(c.Text, clause.At, err)
}

func errorAt(text string, offset int, err error) error {
	if offset == len(text) {
		return fmt.Errorf("at the end: %w", err)
	}
	return fmt.Errorf("at character %d, %.20q: %w", utf8.RuneCountInString(text[:offset])+1, text[offset:], err)
}

func (p *parser) errorf(format string, args ...any) error {
	return errorAt(p.text, p.offset(), fmt.Errorf(format, args...))
}

func (p *parser) anyOf(level int) (node, error) { return p.joined("or", orKeyword, p.allOf, level) }

func (p *parser) allOf(level int) (node, error) { return p.joined("and", andKeyword, p.operand, level) }

// joined reads one or more operands with a word between them.
func (p *parser) joined(word string, k keyword, operand func(int) (node, error), level int) (node, error) {
	var operands []node
	for more := true; more; more = p.takeWord(word) {
		next, err := operand(level)
		if err != nil {
			return node{}, err
		}
		operands = append(operands, next)
	}
	if len(operands) == 1 {
		return operands[0], nil
	}
	return node{keyword: k, operands: operands}, nil
}

func (p *parser) operand(level int) (node, error) {
	if level > maxDepth {
		return node{}, p.errorf("the condition nests more than %d deep", maxDepth)
	}
	if p.takeNot() {
		operand, err := p.operand(level + 1)
		return node{keyword: notKeyword, operands: []node{operand}}, err
	}
	if p.takeSymbol("(") {
		return p.group(level + 1)
	}
	clause, err := p.clause()
	p.clauses = append(p.clauses, clause)
	return node{clause: len(p.clauses) - 1}, err
}

// group reads what follows an opening parenthesis.
func (p *parser) group(level int) (node, error) {
	p.depth++
	inner, err := p.anyOf(level)
	p.depth--
	if err != nil {
		return node{}, err
	}
	closed := p.takeSymbol(")")
	if !closed {
		return node{}, p.errorf(`expected "and", "or" or a closing parenthesis`)
	}
	return inner, nil
}

// takeNot reads a "not", unless it is the name of a field, as it may be in PL/I.
func (p *parser) takeNot() bool {
	_, after := cutWord(p.rest)
	after = strings.TrimLeft(after, spaces)
	_, _, compares := cutOperator(after)
	return after != "" && !compares && p.takeWord("not")
}

const howToWrite = "write a condition as FIELD=A,B or FIELD!=A or FIELD>N, or as an 88 name"

func (p *parser) clause() (c Clause, err error) {
	p.skipSpaces()
	c.At = p.offset()
	c.Name, p.rest = cutName(p.rest)
	if c.Name == "" {
		return c, p.errorf(howToWrite)
	}
	c.Slice, err = p.slice()
	if err != nil {
		return c, err
	}
	operator, rest, compares := cutOperator(p.rest)
	word, _ := cutWord(p.rest)
	endsHere := p.rest == "" || p.rest[0] == ')' || isAnyOf(word, "and", "or")
	switch {
	case compares:
		c.Operator = operator
		p.rest = rest
		err = p.comparison(&c)
	case isAnyOf(word, "like", "not"):
		err = p.like(&c)
	case isAnyOf(word, "is"):
		err = p.is(&c)
	case !endsHere || c.Slice.Size > 0:
		err = p.errorf(`expected =, !=, <, >, "like" or "is"; ` + howToWrite)
	}
	return c, err
}

var slicePattern = regexp.MustCompile(`^\(\s*(\d{1,9})\s*:\s*(\d{1,9})\s*\)`)

// slice reads (START:LENGTH) if that comes next, and the spaces around it.
func (p *parser) slice() (Slice, error) {
	p.skipSpaces()
	if !strings.HasPrefix(p.rest, "(") {
		return Slice{}, nil
	}
	match := slicePattern.FindStringSubmatch(p.rest)
	if match == nil {
		return Slice{}, p.errorf("write some bytes of a field as NAME(START:LENGTH); a condition takes no subscript")
	}
	start, _ := strconv.Atoi(match[1]) // the pattern allows only what fits
	size, _ := strconv.Atoi(match[2])
	if start == 0 || size == 0 {
		return Slice{}, p.errorf("in (START:LENGTH) both are at least 1")
	}
	p.rest = p.rest[len(match[0]):]
	p.skipSpaces()
	return Slice{Offset: start - 1, Size: size}, nil
}

func (p *parser) comparison(c *Clause) (err error) {
	start := p.rest
	c.Values, err = p.values()
	if len(c.Values) > 1 && !c.Operator.isEquality() {
		p.rest = start
		return p.errorf("%s takes one value", c.Operator)
	}
	return err
}

func (p *parser) like(c *Clause) error {
	c.Operator = Like
	c.Not = p.takeWord("not")
	found := p.takeWord("like")
	if !found {
		return p.errorf(`expected "like"; to turn any other test around, write "not" before it`)
	}
	pattern, err := p.quoted()
	if err != nil {
		return err
	}
	c.Values = []copybook.Literal{{Kind: copybook.StringLiteral, Text: pattern}}
	escapes := p.takeWord("escape")
	if !escapes {
		return nil
	}
	escape, err := p.quoted()
	if err == nil && utf8.RuneCountInString(escape) != 1 {
		return p.errorf("escape takes one character")
	}
	c.Escape, _ = utf8.DecodeRuneInString(escape)
	return err
}

// quoted reads text that must be in quotes.
func (p *parser) quoted() (string, error) {
	p.skipSpaces()
	if !startsWithQuote(p.rest) {
		return "", p.errorf("expected text in quotes, as in NAME like 'ACME%%'")
	}
	value, err := p.value()
	return value.Text, err
}

func (p *parser) is(c *Clause) error {
	c.Operator = Is
	p.takeWord("is")
	c.Not = p.takeWord("not")
	word, rest := cutWord(p.rest)
	c.Class = classes[strings.ToLower(word)]
	if c.Class == "" {
		return p.errorf("expected spaces, low-values, high-values, numeric or null")
	}
	p.rest = rest
	return nil
}

func (p *parser) offset() int { return len(p.text) - len(p.rest) }

func (p *parser) skipSpaces() { p.rest = strings.TrimLeft(p.rest, spaces) }

func isSpace(b byte) bool { return strings.IndexByte(spaces, b) >= 0 }

// takeSymbol reads a symbol if it comes next.
func (p *parser) takeSymbol(symbol string) (found bool) {
	p.skipSpaces()
	p.rest, found = strings.CutPrefix(p.rest, symbol)
	return found
}

// takeWord reads a keyword if it comes next.
func (p *parser) takeWord(keyword string) bool {
	p.skipSpaces()
	word, rest := cutWord(p.rest)
	if !isAnyOf(word, keyword) {
		return false
	}
	p.rest = rest
	return true
}

// cutWord reads the first word of text, which is empty if a symbol comes first.
func cutWord(text string) (word, rest string) {
	text = strings.TrimLeft(text, spaces)
	end := strings.IndexAny(text, spaces+`=!<>(),'"`)
	if end < 0 {
		return text, ""
	}
	return text[:end], text[end:]
}

// cutName reads a name, which may have spaces around the dots between its qualifiers.
func cutName(text string) (name, rest string) {
	name, rest = cutWord(text)
	for {
		next, after := cutWord(rest)
		goesOn := strings.HasSuffix(name, ".") || strings.HasPrefix(next, ".")
		if next == "" || !goesOn {
			return name, rest
		}
		name += next
		rest = after
	}
}
