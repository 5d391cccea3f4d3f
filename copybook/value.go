package copybook

import (
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/copybook/internal/scan"
)

// A VALUE or a level 88 takes no bytes, so one that cannot be worked out is left out. Most often it
// names a constant of the program that copies the member.

func (p *cobolParser) parseValueClause(e *entry) *Error {
	isList := p.next().Is("VALUES") || e.occurs != nil // a table may have a value for each element
	p.accept("IS", "ARE")
	start := p.at
	value, err := p.parseLiteral()
	if err == nil && !p.atOperator() && !p.atListedValue(isList) {
		e.value = &value
		return nil
	}
	p.at = start
	if err != nil && !isList && numberList.MatchString(p.peek(0).Text) {
		return err // it takes no bytes, but it puts the meaning of every comma in doubt
	}
	if !p.skipValue() {
		return p.expected("a literal")
	}
	for p.atListedValue(isList) {
		p.next()
	}
	p.noteUnknownValue(p.tokens[start], err)
	return nil
}

func (p *cobolParser) atListedValue(numbersToo bool) bool {
	t := p.peek(0)
	_, isNumber := p.numberValue(t.Text)
	return t.Kind == scan.Literal || numbersToo && isNumber && p.atOperand()
}

func (p *cobolParser) atOperator() bool {
	return p.peek(0).Is("&", "+", "-", "*", "/", "OF", "IN", "THRU", "THROUGH")
}

// skipValue moves past operands with operators between them, and reports whether that is what it found.
func (p *cobolParser) skipValue() bool {
	for {
		p.accept("ALL")
		if !p.atOperand() {
			return false
		}
		p.next()
		if !p.atOperator() {
			return true
		}
		p.next()
	}
}

// atOperand reports whether the next token could be a part of a value, and of nothing else.
func (p *cobolParser) atOperand() bool {
	kind := p.peek(0).Kind
	return kind == scan.Literal || kind == scan.Word && !p.atClause() && !p.atNextEntry()
}

// noteUnknownValue counts a value that is left out. cause may be nil.
func (p *cobolParser) noteUnknownValue(at scan.Token, cause *Error) {
	p.unknownValues++
	if p.unknownValues > 1 {
		return
	}
	p.firstUnknownValue = errorAt(at, "the value %.60s cannot be worked out from this source", at.Text)
	if cause != nil && !strings.HasPrefix(cause.Msg, "expected") {
		p.firstUnknownValue.Msg = cause.Msg
	}
}

func (s *section) warnOfUnknownValues() {
	if s.unknownValues > 0 {
		first := *s.firstUnknownValue
		first.Msg += fmt.Sprintf("; such values take no bytes, and are left out (%d in all)", s.unknownValues)
		s.warnings = append(s.warnings, &first)
	}
}
