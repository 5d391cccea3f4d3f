package render

import (
	"bytes"
	"slices"
	"strings"
	"sync"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/kernel"
	"github.com/mfrec/mfrec/internal/plan"
)

// A Syntax is what a Parser must know of a format.
type Syntax struct {
	Dialect   *kernel.Dialect
	Separator string // may end a block's literals
	Null      string
	// Value returns the value that text starts with, if it needs no unescaping, and how much
	// of text it takes. The value is nil for a null, and for anything else.
	Value func(text []byte, t field.Type) (value []byte, used int, null bool)
}

// A Parser reads back what a Template writes for one block, without the separator that
// follows its last pass.
//
// It first gives the whole block to the kernel. If that fails, as it does on a null, it reads the
// block again field by field. If that fails too, the row is left to the format's general parser.
type Parser struct {
	*Syntax
	values     []plan.Token // in the order of the text
	literals   []string
	more, last *kernel.Program      // for the passes that another follows, and for the last
	allFast    bool                 // the kernel can read every field
	fields     func() []fieldParser // compiled when they are first needed
}

// A fieldParser reads one field and the literal before it.
type fieldParser struct {
	program  *kernel.Program // nil if the field has no fast path
	nullable bool            // a null needs nothing but the field's own bytes written
}

// NewParser compiles one of a plan's EncodeBlocks, given the literals of its Template.
func NewParser(s *Syntax, p *plan.Plan, b *plan.Block, literals []string) Parser {
	r := Parser{Syntax: s, values: b.Values, literals: slices.Clone(literals)}
	if b.Stride > 0 {
		r.more = NewTemplate(s.Dialect, b.Values, literals).program
	}
	end := &r.literals[len(b.Values)]
	*end = strings.TrimSuffix(*end, s.Separator)
	r.last = NewTemplate(s.Dialect, b.Values, r.literals).program
	r.allFast = !slices.ContainsFunc(b.Values, func(t plan.Token) bool { return t.Codec.Fast.Kind == field.NotFast })
	r.fields = sync.OnceValue(func() []fieldParser {
		fields := make([]fieldParser, len(b.Values))
		for i, t := range b.Values {
			fields[i].nullable = p.NullIsSimple(t.Node)
			if t.Codec.Fast.Kind != field.NotFast {
				fields[i].program = NewTemplate(s.Dialect, b.Values[i:i+1], []string{r.literals[i], ""}).program
			}
		}
		return fields
	})
	return r
}

// A ParseState is one goroutine's state while it reads a row.
type ParseState struct {
	Nulls   int   // fields written as null
	NullAt  []int // their offsets in the record, if it is not nil
	scratch []byte
}

// Read takes a span from the start of text, as plan.Scanner does, and returns how much text it took.
func (r *Parser) Read(record, text []byte, s *plan.Span, state *ParseState) (used int, ok bool) {
	if s.Overlaid() {
		return r.match(record, text, s, state)
	}
	stride := s.Block.Stride
	before := s.Count - 1
	ok = r.allFast
	if ok && before > 0 {
		used, ok = r.more.Parse(record, text, s.Base, stride, before)
	}
	if ok {
		if n, ok := r.last.Parse(record, text[used:], s.Base+before*stride, 0, 1); ok {
			return used + n, true
		}
	}
	return r.scanByField(record, text, s, state)
}

// scanByField reads a span one field at a time, each with the kernel or else with its codec.
func (r *Parser) scanByField(record, text []byte, s *plan.Span, state *ParseState) (used int, ok bool) {
	fields := r.fields()
	values := r.values
	skip := func(literal string) bool {
		found := len(text)-used >= len(literal) && string(text[used:used+len(literal)]) == literal
		used += len(literal)
		return found
	}
	for pass := range s.Count {
		base := s.Base + pass*s.Block.Stride
		for i := range values {
			if program := fields[i].program; program != nil {
				if n, ok := program.Parse(record, text[used:], base, 0, 1); ok {
					used += n
					continue
				}
			}
			if !skip(r.literals[i]) {
				return 0, false
			}
			dst := record[base+values[i].Offset:]
			nullsBefore := state.Nulls
			n, ok := r.scanValue(dst, text[used:], values[i].Codec, fields[i].nullable, state)
			if !ok {
				return 0, false
			}
			if state.Nulls > nullsBefore && state.NullAt != nil {
				state.NullAt = append(state.NullAt, base+values[i].Offset)
			}
			used += n
		}
		if !skip(r.literals[len(values)]) {
			return 0, false
		}
		if pass < s.Count-1 && !skip(r.Separator) {
			return 0, false
		}
	}
	return used, true
}

// scanValue takes a null, or a value that is spelled as it will be read back.
func (r *Parser) scanValue(dst, text []byte, codec *field.Codec, nullable bool, state *ParseState) (used int, ok bool) {
	dst = dst[:codec.Size]
	value, used, null := r.Value(text, codec.Type)
	if null {
		codec.EncodeNull(dst)
		state.Nulls++
		return used, nullable
	}
	if value == nil || codec.Encode(dst, value) != nil {
		return 0, false
	}
	var err error
	state.scratch, err = codec.Append(state.scratch[:0], dst)
	return used, err == nil && bytes.Equal(state.scratch, value)
}

// match reads a span whose bytes another view has already written. It renders those bytes, and
// returns the length of that text if the input starts with just the same.
func (r *Parser) match(record, text []byte, s *plan.Span, state *ParseState) (used int, ok bool) {
	want := state.scratch[:0]
	for pass := range s.Count {
		program := r.more
		base := s.Base + pass*s.Block.Stride
		if pass == s.Count-1 {
			program = r.last
		}
		for stop := -1; ; {
			want, stop = program.Run(want, record, base, 0, 1, stop+1)
			if stop < 0 {
				break
			}
			t := &r.values[stop]
			if t.Codec.Check(record[base+t.Offset:][:t.Codec.Size]) == nil {
				return 0, false // a value, but one that the kernel leaves to the format
			}
			want = append(want, r.Null...)
		}
	}
	state.scratch = want
	return len(want), bytes.HasPrefix(text, want)
}
