package json

import (
	"bytes"
	"strings"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/kernel"
	"github.com/mfrec/mfrec/internal/format/render"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// This file reads rows that are just as decode writes them, with no parsing of keys.

type template struct {
	render.Parser
	opening []byte // the text before its first value
	empty   bool
	closes  bool // it starts by closing what an earlier block opened
}

// newTemplates compiles the plan's blocks; if spaced, with a space after each colon and comma,
// as Python writes them.
func newTemplates(p *plan.Plan, o stream.Options, spaced bool) []template {
	style := render.Style(p)
	style.JSON, style.QuoteNumbers = true, o.NumbersAsStrings
	respace := strings.NewReplacer()
	if spaced {
		respace = strings.NewReplacer(`":`, `": `, ",", ", ")
	}
	syntax := &render.Syntax{
		Dialect: kernel.NewDialect(style), Separator: respace.Replace(","), Null: "null",
		Value: func(text []byte, t field.Type) ([]byte, int, bool) {
			return plainValue(text, t == field.Text || t == field.Date || t != field.Bool && o.NumbersAsStrings)
		},
	}
	var templates []template
	for _, b := range p.EncodeBlocks() {
		literals := Literals(b)
		for i := range literals {
			literals[i] = respace.Replace(literals[i])
		}
		templates = append(templates, template{
			Parser:  render.NewParser(syntax, p, b, literals),
			opening: []byte(literals[0]),
			empty:   len(b.Tokens) == 0,
			closes:  len(b.Tokens) > 0 && b.Tokens[0].Kind == plan.Close,
		})
	}
	return templates
}

// plainValue implements render.Syntax.Value.
func plainValue(text []byte, quoted bool) (value []byte, used int, null bool) {
	if bytes.HasPrefix(text, []byte("null")) {
		return nil, len("null"), true
	}
	if !quoted {
		for used < len(text) && ('-' <= text[used] && text[used] <= '9' || 'a' <= text[used] && text[used] <= 'z') {
			used++
		}
		return text[:used], used, false
	}
	if len(text) == 0 || text[0] != '"' {
		return nil, 0, false
	}
	for end := 1; end < len(text) && text[end] >= ' ' && text[end] != '\\'; end++ {
		if text[end] == '"' {
			return text[1:end], end + 1, false
		}
	}
	return nil, 0, false
}

// A scanner is a plan.Scanner of one JSON object.
type scanner struct {
	compact, spaced func() []template
	templates       []template // one of those; nil until a row shows which
	text            []byte
	at              int
	state           render.ParseState
}

func (s *scanner) Nulls() int { return s.state.Nulls }

// NextFast implements stream.FastChunk.
func (c *chunk) NextFast(d *plan.FastEncoder) ([]byte, bool) {
	s, start := &c.scanner, skipGap(c.Text, c.Pos, c.array)
	if start == len(c.Text) || c.Text[start] != '{' {
		return nil, false
	}
	s.text, s.at, s.state.Nulls = c.Padded(), start+1, 0
	if s.templates == nil {
		if colon := bytes.IndexByte(c.Text, ':'); colon >= 0 && s.text[colon+1] == ' ' {
			s.templates = s.spaced()
		} else {
			s.templates = s.compact()
		}
	}
	record, ok := d.Encode(s)
	if !ok || s.text[s.at] != '}' {
		return nil, false
	}
	if next := s.text[s.at+1]; next != '\n' && (next != '\r' || s.text[s.at+2] != '\n') && (next != ',' || !c.array) {
		return nil, false
	}
	// Only characters that the code page has were taken, so the encoding needs no check.
	c.Start, c.Pos = start, s.at+1
	return record, true
}

// after returns where a block's text starts, past the comma that must precede it, or -1.
func (s *scanner) after(t *template) int {
	switch last := s.text[s.at-1]; {
	case t.closes || last == '{' || last == '[':
		return s.at
	case string(s.text[s.at:s.at+len(t.Separator)]) == t.Separator:
		return s.at + len(t.Separator)
	}
	return -1
}

func (s *scanner) Span(record []byte, span *plan.Span) bool {
	t := &s.templates[span.Block.ID]
	from := s.after(t)
	if t.empty || from < 0 {
		return t.empty
	}
	used, ok := t.Read(record, s.text[from:], span, &s.state)
	s.at = from + used
	return ok
}

func (s *scanner) Starts(first *plan.Block, _, _ int) bool {
	t := &s.templates[first.ID]
	from := s.after(t)
	return from >= 0 && bytes.HasPrefix(s.text[from:], t.opening)
}
