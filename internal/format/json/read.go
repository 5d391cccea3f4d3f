package json

import (
	"bytes"
	"errors"
	"io"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// A source is a stream.Source that cuts JSON into chunks of whole rows.
type source struct {
	*textin.Input
	plan       *plan.Plan
	root       *node
	childTypes *childTypes
	scanner    fastScanner // never used here: each chunk takes a copy

	flat        bool // rows are as --flatten writes them
	flatScanner flatScanner

	ignoreUnknown bool

	started     bool // something other than space has been seen, so array is known
	array       bool // the rows are the elements of an array
	arrayClosed bool // the array's ] has been seen
}

// NewSource returns a source of the rows in r.
func NewSource(r io.Reader, p *plan.Plan, o stream.Options) (stream.Source, error) {
	input, err := textin.NewInput(r, p, o, "look there for a missing quote or bracket")
	if err != nil {
		return nil, err
	}
	return &source{
		Input:         input,
		plan:          p,
		root:          newNode(p.Rows().Root),
		childTypes:    newChildTypes(p),
		scanner:       newFastScanner(p, o),
		flat:          p.Options.Flatten,
		flatScanner:   flatScanner{compact: newFlatSpelling(p, o, false), spaced: newFlatSpelling(p, o, true)},
		ignoreUnknown: o.IgnoreUnknown,
	}, nil
}

// NewChunk implements stream.Source.
func (s *source) NewChunk() stream.Chunk {
	return &chunk{
		plan:          s.plan,
		root:          s.root,
		childTypes:    s.childTypes,
		normalizer:    textin.Normalizer{Mark: s.Mark},
		scanner:       s.scanner,
		doubles:       textin.NewDoubleWatch(s.plan),
		flat:          s.flat,
		flatScanner:   s.flatScanner,
		ignoreUnknown: s.ignoreUnknown,
	}
}

// Read implements stream.Source.
func (s *source) Read(into stream.Chunk) error {
	c := into.(*chunk)
	c.family.reset()
	for !s.started {
		if err := s.Input.Read(&c.Chunk, s.cutOpening); err != nil {
			return err
		}
		if s.started && !s.array {
			return nil // c has the first rows, and not just space or a [
		}
	}
	err := s.Input.Read(&c.Chunk, s.cutRows)
	c.array = s.array
	if s.array && !s.arrayClosed && errors.Is(err, io.EOF) {
		return errors.New("the input ends before the ] that closes its JSON array; it may have been cut short")
	}
	return err
}

// cutOpening is the textin.CutFunc for the start of the input. It takes white space, or the [
// that opens an array, or else the first rows.
func (s *source) cutOpening(text []byte, eof bool) int {
	rest := bytes.TrimLeft(text, whiteSpace)
	if len(rest) == 0 {
		return len(text)
	}
	if rest[0] == '[' {
		s.started = true
		s.array = true
		return len(text) - len(rest) + 1
	}
	n := s.cutRows(text, eof)
	s.started = n > 0
	return n
}

// cutRows is the textin.CutFunc for the rest of the input. If it meets something that will end
// the run, it takes all the text. The chunk then converts the rows before that place, and
// reports the error.
func (s *source) cutRows(text []byte, eof bool) int {
	i := 0
	if !s.array {
		i = lastCertainRowStart(text)
	}
	for {
		i = skipGap(text, i, s.array)
		if s.array && i < len(text) && text[i] == ']' {
			textFollows := len(bytes.TrimLeft(text[i+1:], gapBytes)) > 0
			s.arrayClosed = eof || textFollows
			if s.arrayClosed {
				return len(text)
			}
			return i // the ] is held back, since another array may yet follow it
		}
		end, status := rowEnd(text, i, s.array)
		switch {
		case status == rowComplete:
			i = end
		case status == rowTooDeep || eof:
			return len(text)
		default:
			return i
		}
	}
}
