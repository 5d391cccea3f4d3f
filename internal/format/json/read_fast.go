package json

// This file is the fast path for reading. If a row is spelled just as decode writes it, the text
// between its values is known in advance. So that text is compared instead of parsed, and kernels
// write the values straight into the record. At the first difference the fast path gives up, and
// the general path parses the row from its start.

import (
	"bytes"
	"math/bits"
	"slices"
	"sync"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/render"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// NextFast implements stream.FastChunk.
func (c *chunk) NextFast(encoder *plan.FastEncoder) (record []byte, ok bool) {
	if !c.leaveFamily() {
		return nil, false
	}
	start := skipGap(c.Text, c.Pos, c.array)
	if start == len(c.Text) || c.Text[start] != '{' {
		return nil, false
	}
	padded := c.Padded()
	var end int
	if c.flat {
		record, end, ok = c.flatScanner.scan(encoder, padded, start)
	} else {
		record, end, ok = c.scanner.scan(encoder, padded, start)
	}
	if !ok && !c.flat {
		c.noteMiss(start)
	}
	if ok && padded[end] == ',' {
		record, end, ok = c.scanner.scanRaw(encoder, record, padded, end)
	}
	if !ok || padded[end] != '}' {
		return nil, false
	}
	end++
	if !isUsualRowEnd(padded, end, c.array) || c.doubles.Suspects(padded[start:end]) {
		return nil, false
	}
	c.AcceptFast(start, end)
	return record, true
}

// noteMiss looks whether the row at start, which the fast path has given up, has its keys in another
// order. It looks ever more rarely, in case the rows have no one order. Only a row that is a
// single block can be reordered.
func (c *chunk) noteMiss(start int) {
	s := &c.scanner
	s.misses++
	if len(s.blocks) != 1 || c.plan.Static() == nil || bits.OnesCount(s.misses) > 1 {
		return
	}
	whole := c.plan.EncodeBlocks()[0]
	if s.order == nil {
		s.order = whole.Tokens
	}
	end, _ := rowEnd(c.Text, start, c.array)
	block := reorder(whole, c.Text[start:end])
	if block != nil && !slices.Equal(block.Tokens, s.order) {
		s.order = block.Tokens
		s.blocks = s.compile([]*plan.Block{block}, isSpaced(c.Text[start:end]))
	}
}

// isUsualRowEnd reports whether padded[i:] starts with LF, with CRLF, or with an array's comma.
func isUsualRowEnd(padded []byte, i int, array bool) bool {
	switch padded[i] {
	case '\n':
		return true
	case '\r':
		return padded[i+1] == '\n'
	case ',':
		return array
	}
	return false
}

// A fastScanner is a plan.Scanner of one JSON object.
type fastScanner struct {
	// Two spellings are known: {"A":1,"B":2} as decode writes it, and {"A": 1, "B": 2} as Python
	// does. Each is compiled when it is first needed, once for all the chunks of a source.
	compact, spaced func() []blockReader
	blocks          []blockReader // one of those two, by block ID; nil until a row shows which

	// For keys in another order, whose blocks take the place of those.
	order   []plan.Token // the tokens of a row, as blocks expects them; nil until a row is given up
	misses  uint         // the rows that have been given up
	compile func(blocks []*plan.Block, spaced bool) []blockReader

	raw    []byte // the bytes of the row's _raw
	padded []byte // the chunk's text, and the zero bytes after it
	pos    int    // where the text that has been scanned ends
	state  render.ParseState
}

func newFastScanner(p *plan.Plan, o stream.Options) fastScanner {
	compile := func(blocks []*plan.Block, spaced bool) []blockReader { return newBlockReaders(p, blocks, o, spaced) }
	return fastScanner{
		compact: sync.OnceValue(func() []blockReader { return compile(p.EncodeBlocks(), false) }),
		spaced:  sync.OnceValue(func() []blockReader { return compile(p.EncodeBlocks(), true) }),
		compile: compile,
	}
}

// scan encodes the object whose { is at start, and returns the index after its last value.
func (s *fastScanner) scan(encoder *plan.FastEncoder, padded []byte, start int) (record []byte, end int, ok bool) {
	switch {
	case s.blocks != nil:
	case isSpaced(padded):
		s.blocks = s.spaced()
	default:
		s.blocks = s.compact()
	}
	s.padded = padded
	s.pos = start + 1
	s.state.Nulls = 0
	s.state.NullAt = slices.Grow(s.state.NullAt[:0], 1) // never nil, so that it is kept
	record, ok = encoder.Encode(s)
	return record, s.pos, ok
}

// scanRaw reads the _raw that follows a row's last value, which ends at i. It returns those bytes
// with the edits that record shows, and the index after the closing quote.
func (s *fastScanner) scanRaw(encoder *plan.FastEncoder, record, padded []byte, i int) (raw []byte, end int, ok bool) {
	text, found := bytes.CutPrefix(padded[i:], []byte(`,"`+plan.RawKey+`":"`))
	if !found {
		text, found = bytes.CutPrefix(padded[i:], []byte(`, "`+plan.RawKey+`": "`))
	}
	digits := 2 * len(record)
	if !found || padded[i-1] == '{' || digits == 0 || digits >= len(text) || text[digits] != '"' {
		return nil, 0, false
	}
	s.raw = slices.Grow(s.raw[:0], len(record))[:len(record)]
	end = len(padded) - len(text) + digits + len(`"`)
	s.state.Nulls = 0 // Patch writes none
	return s.raw, end, stream.ScanRaw(s.raw, text) && encoder.Patch(s.raw, record, s.state.NullAt)
}

// isSpaced tells the spelling to expect by the first colon in text.
func isSpaced(text []byte) bool {
	_, afterColon, _ := bytes.Cut(text, []byte(":"))
	return bytes.HasPrefix(afterColon, []byte(" "))
}

// Span implements plan.Scanner.
func (s *fastScanner) Span(record []byte, span *plan.Span) bool {
	block := &s.blocks[span.Block.ID]
	if block.empty {
		return true
	}
	start := s.blockStart(block)
	if start < 0 {
		return false
	}
	used, ok := block.Read(record, s.padded[start:], span, &s.state)
	s.pos = start + used
	return ok
}

// Starts implements plan.Scanner. A view is known by its key, so its columns do not matter.
func (s *fastScanner) Starts(first *plan.Block, _, _ int) bool {
	block := &s.blocks[first.ID]
	start := s.blockStart(block)
	return start >= 0 && bytes.HasPrefix(s.padded[start:], block.opening)
}

// Nulls implements plan.Scanner.
func (s *fastScanner) Nulls() int { return s.state.Nulls }

// blockStart returns where the text of the next block starts. That is after a comma, unless the
// block is next to a bracket or a brace. It returns -1 if the comma is missing.
func (s *fastScanner) blockStart(block *blockReader) int {
	previous := s.padded[s.pos-1]
	if block.startsWithClose || previous == '{' || previous == '[' {
		return s.pos
	}
	start := s.pos + len(block.Separator)
	if string(s.padded[s.pos:start]) != block.Separator {
		return -1
	}
	return start
}

// A blockReader reads back what a blockWriter writes.
type blockReader struct {
	render.Parser
	opening         []byte // the text before the block's first value
	empty           bool   // the block has no text at all
	startsWithClose bool
}

// newBlockReaders compiles the plan's blocks. If spaced is true, they expect a space after each
// colon and comma.
func newBlockReaders(p *plan.Plan, blocks []*plan.Block, o stream.Options, spaced bool) []blockReader {
	spacing := newSpacing(spaced)
	syntax := &render.Syntax{
		Dialect:   newDialect(p, o),
		Separator: spacing.Replace(","),
		Null:      "null",
		Value: func(text []byte, t field.Type) (value []byte, used int, null bool) {
			value, used, null = fastValue(text, isQuoted(t, o.NumbersAsStrings))
			if null && t == field.Text && p.Options.Flatten {
				return nil, 0, false // it is like an empty cell, which is not null text
			}
			return value, used, null
		},
	}
	var readers []blockReader
	for _, b := range blocks {
		literals := blockLiterals(b)
		for i := range literals {
			literals[i] = spacing.Replace(literals[i])
		}
		readers = append(readers, blockReader{
			Parser:          render.NewParser(syntax, p, b, literals),
			opening:         []byte(literals[0]),
			empty:           len(b.Tokens) == 0,
			startsWithClose: startsWithClose(b),
		})
	}
	return readers
}

// isQuoted reports whether decode writes the values of a type as strings.
func isQuoted(t field.Type, numbersAsStrings bool) bool {
	switch t {
	case field.Text, field.Date:
		return true
	case field.Bool:
		return false
	}
	return numbersAsStrings
}

// fastValue implements render.Syntax.Value. It declines a string that has an escape.
func fastValue(text []byte, quoted bool) (value []byte, used int, null bool) {
	if bytes.HasPrefix(text, []byte("null")) {
		return nil, len("null"), true
	}
	if !quoted {
		for used < len(text) && isBareValueByte(text[used]) {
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

// isBareValueByte reports whether b may be part of a number, or of true or false. It can be
// loose, since a value is taken only if decoding its field would give the same text back.
func isBareValueByte(b byte) bool {
	return '-' <= b && b <= '9' || 'a' <= b && b <= 'z'
}
