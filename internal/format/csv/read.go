package csv

import (
	"fmt"
	"io"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/render"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// sampleSize is how many bytes of rows are examined to learn the file's decimal mark. Those rows
// may have to wait in memory until the last of them has arrived.
const sampleSize = 64 << 10

// A source is a stream.Source that finds the header, and cuts the rest into chunks of whole rows.
type source struct {
	*textin.Input
	plan    *plan.Plan
	options stream.Options

	header      *header         // nil until the first Read
	fastParsers []render.Parser // by block ID; nil if the header rules out the fast path
	lastByte    byte            // of the text that has been read, which is a line end

	evidence    textin.MarkEvidence
	sampled     int // how many bytes of rows have gone into evidence
	sampledHeld int // how many of those are not yet in a chunk
}

// NewSource returns a source of the rows in r. A fault in the header is returned by the first Read.
func NewSource(r io.Reader, p *plan.Plan, o stream.Options) (stream.Source, error) {
	if o.Delimiter != 0 && !canDelimit(o.Delimiter) {
		return nil, fmt.Errorf("--delimiter cannot be %q", o.Delimiter)
	}
	input, err := textin.NewInput(r, p, o, "look there for a quote that is never closed")
	if err != nil {
		return nil, err
	}
	return &source{Input: input, plan: p, options: o}, nil
}

// NewChunk implements stream.Source.
func (s *source) NewChunk() stream.Chunk {
	return &chunk{
		options:    s.options,
		normalizer: textin.Normalizer{Mark: s.Mark},
		doubles:    textin.NewDoubleWatch(s.plan),
		points:     pointWatch{plan: s.plan},
	}
}

// Read implements stream.Source.
func (s *source) Read(into stream.Chunk) error {
	c := into.(*chunk)
	if s.header == nil {
		h, err := s.readHeader(&c.Chunk)
		if err != nil {
			return err
		}
		s.header = h
		s.lastByte = '\n' // the input starts a line
		if !s.options.NoColumnNames {
			s.lastByte = c.Text[len(c.Text)-1]
		}
		s.fastParsers = newFastParsers(s.plan, h)
	}
	if err := s.Input.Read(&c.Chunk, s.cutRows); err != nil {
		return err
	}
	c.header = s.header
	c.byteBefore = s.lastByte
	s.lastByte = c.Text[len(c.Text)-1]
	c.normalizer.ProvedMark = s.evidence.Mark()
	// Spreadsheets delimit with semicolons in the countries that write a decimal comma.
	c.normalizer.DoubtPoint = s.header.delimiter == ';' || s.evidence.Comma
	c.scanner.parsers = s.fastParsers
	c.scanner.delimiter = s.header.delimiter
	c.fastChecked = false
	return nil
}

// cutRows is the textin.CutFunc for the rows after the header.
//
// Unless the user has named the decimal mark, it also samples the numbers of the first rows. If
// one is ambiguous, as 1.234 is, a later one such as 0,5 may settle it. So cutRows then takes
// nothing until it has seen the whole sample.
func (s *source) cutRows(text []byte, eof bool) int {
	n := len(text)
	if !eof {
		n = s.header.lastRowEnd(text)
	}
	if s.Mark != textin.UnknownMark || s.sampled >= sampleSize {
		return n
	}
	// A row is in the sample if it starts there, and the LF of a CRLF counts as an empty row of
	// its own. So the same rows are sampled wherever chunks end.
	for s.sampledHeld < n && s.sampled < sampleSize {
		next := s.sampleRow(text[:n], s.sampledHeld)
		s.sampled += next - s.sampledHeld
		s.sampledHeld = next
	}
	if s.evidence.Ambiguous && s.sampled < sampleSize && !eof {
		return 0
	}
	s.sampledHeld = 0
	return n
}

// sampleRow adds the numbers of the row at i to the evidence, and returns where the next row starts.
func (s *source) sampleRow(text []byte, i int) int {
	h := s.header
	for n := 0; ; n++ {
		cell, end := h.cellAt(text, i)
		if n < len(h.columns) && mayHoldNumber(h.columns[n].codec) {
			s.evidence.Add(cell.text)
		}
		if h.endsRow(text, end) {
			return min(end+1, len(text))
		}
		i = end + 1
	}
}

func mayHoldNumber(codec *field.Codec) bool {
	return codec != nil && codec.Type != field.Text && codec.Type != field.Date
}
