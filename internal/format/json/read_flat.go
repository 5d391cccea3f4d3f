package json

// This file is the fast path for reading the rows of --flatten. It is like read_fast.go, but a
// block has other keys at each of its places, and the columns between blocks must be null.

import (
	"sync"

	"github.com/mfrec/mfrec/internal/format/render"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// A flatSpelling is one way to space a flat row, compiled for the fast path of reading.
type flatSpelling struct {
	instances *plan.Instances
	readers   []blockReader // by the ID of an instance
	nulls     *nullColumns
	separator string
}

func newFlatSpelling(p *plan.Plan, o stream.Options, spaced bool) func() *flatSpelling {
	return sync.OnceValue(func() *flatSpelling {
		instances := p.EncodeInstances()
		spacing := newSpacing(spaced)
		return &flatSpelling{
			instances: instances,
			readers:   newBlockReaders(p, instances.Blocks, o, spaced),
			nulls:     newNullColumns(p.Rows(), spacing),
			separator: spacing.Replace(","),
		}
	})
}

// A flatScanner is a plan.Scanner of one flat object.
type flatScanner struct {
	compact, spaced func() *flatSpelling // as in a fastScanner
	*flatSpelling

	text   []byte // the rest of the chunk, and the zero bytes after it
	column int    // the next to be read
	spans  []plan.Span
	state  render.ParseState
}

// scan encodes the object whose { is at start, and returns the index after its last value.
func (s *flatScanner) scan(encoder *plan.FastEncoder, padded []byte, start int) (record []byte, end int, ok bool) {
	switch {
	case s.flatSpelling != nil:
	case isSpaced(padded):
		s.flatSpelling = s.spaced()
	default:
		s.flatSpelling = s.compact()
	}
	s.text = padded[start+1:]
	s.column = 0
	s.state.Nulls = 0
	record, ok = encoder.Encode(s)
	ok = ok && s.skipNulls(len(s.nulls.starts)-1)
	return record, len(padded) - len(s.text), ok
}

// Span implements plan.Scanner.
func (s *flatScanner) Span(record []byte, span *plan.Span) bool {
	s.spans = s.instances.AppendSpans(s.spans[:0], span)
	for i := range s.spans {
		instance := &s.spans[i]
		values := instance.Block.Values
		if !s.skipNulls(instance.Column+values[0].Column) || s.column > 0 && !s.skip(s.separator) {
			return false
		}
		used, ok := s.readers[instance.Block.ID].Read(record, s.text, instance, &s.state)
		if !ok {
			return false
		}
		s.text = s.text[used:]
		s.column += len(values)
	}
	return true
}

// Starts implements plan.Scanner. The row goes on with a view unless all its columns are null.
func (s *flatScanner) Starts(_ *plan.Block, _, toColumn int) bool {
	text, column := s.text, s.column
	allNull := s.skipNulls(toColumn)
	s.text, s.column = text, column
	return !allNull
}

// Nulls implements plan.Scanner.
func (s *flatScanner) Nulls() int { return s.state.Nulls }

// skipNulls moves past the columns before a later one. It reports false unless they are null.
func (s *flatScanner) skipNulls(column int) bool {
	if column <= s.column {
		return true
	}
	nulls := s.nulls.between(s.column, column)
	ok := (s.column == 0 || s.skip(s.separator)) && s.skip(nulls[:len(nulls)-len(s.separator)])
	s.column = column
	return ok
}

func (s *flatScanner) skip(literal string) bool {
	if len(s.text) < len(literal) || string(s.text[:len(literal)]) != literal {
		return false
	}
	s.text = s.text[len(literal):]
	return true
}
