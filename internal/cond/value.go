package cond

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/copybook"
)

// This file reads values. A bare value may hold spaces, parentheses and even the words "and" and
// "or", as in NAME=SMITH AND SONS (UK) or STATE=OR, so the hard part is to find its end.

// values reads values with commas between them. An empty list is one empty value.
func (p *parser) values() ([]copybook.Literal, error) {
	var values []copybook.Literal
	for {
		value, err := p.value()
		if err != nil {
			return nil, err
		}
		values = append(values, value)
		if !p.takeSymbol(",") {
			return values, nil
		}
	}
}

// value reads a bare value, a quoted one, or x'C1'.
func (p *parser) value() (value copybook.Literal, err error) {
	p.rest = strings.TrimLeft(p.rest, " ")
	text := p.rest
	var rest string
	switch {
	case startsWithQuote(text):
		value.Kind = copybook.StringLiteral
		value.Text, rest, err = cutQuoted(text)
	case text != "" && (text[0] == 'x' || text[0] == 'X') && startsWithQuote(text[1:]):
		value, rest, err = cutHex(text[1:])
	default:
		return p.bareValue()
	}
	if err != nil {
		return value, p.errorf("%w", err)
	}
	p.rest = rest
	return value, nil
}

// bareValue reads up to a comma, the parenthesis that closes a group, or a word that joins clauses.
func (p *parser) bareValue() (copybook.Literal, error) {
	start := p.offset()
	open := 0 // the value's own parentheses
	for ; p.rest != "" && p.rest[0] != ','; p.rest = p.rest[1:] {
		if p.rest[0] == ')' && open == 0 && p.depth > 0 {
			break
		}
		switch {
		case p.rest[0] == '(':
			open++
		case p.rest[0] == ')' && open > 0:
			open--
		case p.rest[0] == ')':
			p.noteDoubt()
		case (strings.HasPrefix(p.rest, "&&") || strings.HasPrefix(p.rest, "||")) && p.startsClause(p.rest[2:]):
			return copybook.Literal{}, p.errorf(`write "and" or "or", or put the value in quotes`)
		}
		if p.atJoiningWord(p.offset() == start) {
			break
		}
	}
	padding := spaces // a line break may stand before the next keyword
	if p.rest == "" || p.rest[0] == ',' {
		padding = " "
	}
	text := strings.TrimRight(p.text[start:p.offset()], padding)
	return copybook.Literal{Kind: copybook.StringLiteral, Text: text}, nil
}

// atJoiningWord reports whether a bare value ends here, at an "and" or "or" that a clause follows.
func (p *parser) atJoiningWord(valueIsEmpty bool) bool {
	if !isSpace(p.text[p.offset()-1]) || isSpace(p.rest[0]) {
		return false
	}
	word, after := cutWord(p.rest)
	if !isAnyOf(word, "and", "or") {
		return false
	}
	if p.startsClause(after) {
		return true
	}
	if valueIsEmpty {
		return false // the word is the value
	}
	p.noteDoubt()
	return strings.ContainsAny(after, "=<>") // a misspelled clause, which must not pass for text
}

// startsClause reports whether text looks like the start of a condition, and not like prose.
func (p *parser) startsClause(text string) bool {
	name, rest := cutName(strings.TrimLeft(text, spaces+"("))
	for isAnyOf(name, "not") {
		name, rest = cutName(strings.TrimLeft(rest, spaces+"("))
	}
	if name == "" || isAnyOf(name, "and", "or") {
		return false
	}
	rest = strings.TrimLeft(rest, spaces)
	_, _, compares := cutOperator(rest)
	next, after := cutWord(rest)
	then, _ := cutWord(after)
	isNotLike := isAnyOf(next, "not") && isAnyOf(then, "like")
	return compares || isAnyOf(next, "like", "is") || isNotLike || slicePattern.MatchString(rest) || p.resemblesName(name)
}

// noteDoubt remembers the first place where a bare value has what could be meant as logic. That is
// taken as text only in a condition that has no other logic.
func (p *parser) noteDoubt() {
	if p.doubt == 0 {
		p.doubt = p.offset()
	}
}

func isAnyOf(word string, keywords ...string) bool {
	return slices.ContainsFunc(keywords, func(keyword string) bool { return strings.EqualFold(word, keyword) })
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
