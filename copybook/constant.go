package copybook

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// A constant is a level 78 or CONSTANT entry. One that cannot be worked out is an error only
// where it is used.
type constant struct {
	value Literal
	err   *Error
}

// parseConstantEntry reads the value of 78 NAME VALUE x, or of 01 NAME CONSTANT AS x.
func (p *cobolParser) parseConstantEntry(name string) *Error {
	p.skip("IS", "GLOBAL", "VALUE", "IS", "AS")
	start := p.at
	if p.peek(0).Is("FROM") && p.peek(2).Kind == scan.Period {
		p.next() // the name of a variable of conditional compilation follows
		start++
	}
	var c constant
	c.value, c.err = p.parseLiteral()
	if c.err != nil || !p.atEntryEnd() {
		// It is not one literal, so read it again as an expression.
		p.at = start
		for !p.atEntryEnd() {
			if p.peek(0).Kind == scan.Bad {
				return p.expected("a value")
			}
			p.next()
		}
		c = p.evaluate(p.tokens[start-1], p.tokens[start:p.at])
	}
	c.err = cmp.Or(doubtError(firstDoubt(p.tokens[start-1:p.at])), c.err)
	p.constants[strings.ToUpper(name)] = c
	return nil
}

// findConstant returns a constant that an entry, a directive or the caller has defined.
func (p *cobolParser) findConstant(name string) (constant, bool) {
	for owner := p.program; owner != nil; owner = owner.outer {
		if c, ok := owner.constants[strings.ToUpper(name)]; ok {
			return c, true
		}
	}
	value, ok := p.variables.Lookup(name)
	switch {
	case !ok || value.Off:
		return constant{}, false
	case value.Unknown != nil:
		return constant{err: errorAt(p.here(), "%v", value.Unknown)}, true
	case value.IsNumber:
		return constant{value: Literal{Kind: NumberLiteral, Text: value.Text}}, true
	}
	return constant{value: Literal{Kind: StringLiteral, Text: value.Text}}, true
}

// integerConstant returns the value of a constant that is used as a count.
func (p *cobolParser) integerConstant(name string) (int, error) {
	c, ok := p.findConstant(name)
	if !ok {
		return 0, fmt.Errorf("%.60s is neither a number nor a level 78 constant declared above; "+
			"--define NAME=VALUE gives a constant from elsewhere", name)
	}
	if c.err != nil {
		return 0, fmt.Errorf("the value of %s is unknown: %s", name, c.err.Msg)
	}
	n, ok := integerValue(c.value)
	if !ok {
		return 0, fmt.Errorf("%s is not a whole number of a usable size", name)
	}
	return int(n), nil
}

// integerValue returns the value of a literal that is a whole number of at most 32 bits.
func integerValue(value Literal) (int64, bool) {
	n, err := strconv.ParseInt(value.Text, 10, 32)
	return n, err == nil && value.Kind == NumberLiteral
}

// parseCount reads a number of elements or bytes, or a constant that gives one.
func (p *cobolParser) parseCount() (int, *Error) {
	if p.peek(0).Kind != scan.Word {
		return 0, p.expected("a number")
	}
	t := p.next()
	if t.Is("DYNAMIC") {
		return 0, errorAt(t, "a table needs a largest size; give one with --replace %s=1000", t.Text)
	}
	n, err := strconv.Atoi(t.Text) // a number that is too long gives the largest int, which fails below
	if errors.Is(err, strconv.ErrSyntax) {
		n, err = p.integerConstant(t.Text)
		if err != nil {
			return 0, errorAt(t, "%v", err)
		}
	}
	if n < 0 || n > MaxRecordLength {
		return 0, errorAt(t, "%.60s is not between 0 and the limit of %d", t.Text, MaxRecordLength)
	}
	return n, nil
}

// parseLengthOf reads LENGTH OF and a name, and measures that entry by building it on its own.
func (p *cobolParser) parseLengthOf() (int, *Error) {
	p.skip("LENGTH", "OF")
	at := p.here()
	e, err := p.parseEarlierEntry()
	if err != nil {
		return 0, err
	}
	// The entry's own errors are reported when its record is built, so these go to a scratch section.
	outer := p.section
	p.section = &section{}
	defer func() { p.section = outer }()

	var inherited description
	inherited.inheritFromGroupsOf(e)
	b := builder{cobolParser: p}
	n := b.build(e, nil, inherited)
	b.placeAt(n, 0)
	if len(p.errors) > 0 {
		return 0, errorAt(at, "the length of %s is unknown: %.300s", e.name, p.errors[0].Msg)
	}
	return n.Length, nil
}
