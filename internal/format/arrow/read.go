package arrow

import (
	"bufio"
	"cmp"
	"errors"
	"io"

	"github.com/mfrec/mfrec/internal/format/colread"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// A source is a stream.Source. It holds one record batch, and hands out ranges of its rows.
type source struct {
	rounded  colread.Rounded
	plan     *plan.Plan
	mark     textin.Mark
	file     *colread.File // nil for a stream
	messages messageReader
	loader   loader
	read     []int // the indexes of the top-level columns that are read
	index    colread.RangeIndex

	// The current batch.
	arrays    []*array
	row, rows int
}

// NewSource returns a source that reads an Arrow stream or file, whichever r turns out to be.
func NewSource(r io.Reader, p *plan.Plan, o stream.Options) (stream.Source, error) {
	mark, err := textin.ParseMark(o.DecimalMark)
	if err != nil {
		return nil, err
	}
	s := &source{plan: p, mark: mark}
	if err := s.open(r, o.IgnoreUnknown); err != nil {
		s.file.Release()
		return nil, err
	}
	return s, nil
}

// open reads the schema, and binds it to the plan.
func (s *source) open(r io.Reader, ignoreUnknown bool) (err error) {
	defer colread.Guard(formatName, &err)
	buffered := bufio.NewReaderSize(r, bufferBytes)
	head, err := buffered.Peek(len(fileStart))
	colread.Check(err)

	var schemaTable table
	switch {
	case !HasMagic(head):
		return errors.New("the input does not start as an Arrow file or stream does; check --format")
	case string(head) == fileStart:
		s.file, err = colread.OpenFile(rewound(r, buffered))
		if err != nil {
			return err
		}
		s.messages, schemaTable = openFile(s.file)
	default:
		s.messages, schemaTable = openStream(buffered)
	}
	s.loader = loader{schema: readSchema(schemaTable), dictionaries: map[int64]dictionary{}}
	s.index = readRangeIndex(schemaTable)
	s.read, err = colread.Bind(s.loader.schema.columns, &s.index, s.plan, ignoreUnknown)
	return err
}

// rewound returns a reader of all that r had before buffered read from it. That is r itself if it
// can seek, which saves copying it.
func rewound(r io.Reader, buffered *bufio.Reader) io.Reader {
	if file, ok := r.(io.Seeker); ok {
		if _, err := file.Seek(-int64(buffered.Buffered()), io.SeekCurrent); err == nil {
			return r
		}
	}
	return buffered
}

// NewChunk implements stream.Source.
func (s *source) NewChunk() stream.Chunk {
	return &rowChunk{
		filler:  colread.NewFiller(s.plan, s.mark),
		rounded: &s.rounded,
		columns: s.loader.schema.columns,
		read:    s.read,
	}
}

// Read implements stream.Source. A chunk never spans two batches.
func (s *source) Read(into stream.Chunk) (err error) {
	defer colread.Guard(formatName, &err)
	for s.row == s.rows {
		m, ok := s.messages.next()
		switch {
		case !ok:
			return cmp.Or(s.index.CheckEnd(), io.EOF)
		case m.kind == headerDictionary:
			isStream := s.file == nil
			s.loader.loadDictionary(m, isStream)
		case m.kind == headerBatch:
			s.arrays, s.rows = s.loader.loadBatch(m)
			s.row = 0
		default:
			colread.Damaged("a message is neither a batch nor a dictionary")
		}
	}
	c := into.(*rowChunk)
	c.arrays = s.arrays
	c.row = s.row
	s.row += min(colread.ChunkRows(s.plan), s.rows-s.row)
	c.end = s.row
	c.index, err = s.index.Take(c.end - c.row)
	return err
}

// Close implements stream.Source.
func (s *source) Close() []string {
	s.file.Release()
	warnings := s.rounded.Warnings()
	if r, ok := s.messages.(*streamReader); ok && r.unmarked {
		warnings = append(warnings, "the Arrow stream has no end mark, so the program that wrote it may have stopped early")
	}
	return warnings
}

// A rowChunk is a stream.Chunk: some rows of a batch, which other chunks read too.
type rowChunk struct {
	filler   colread.Filler
	rounded  *colread.Rounded // the source's
	columns  []*colread.Column
	read     []int    // the indexes of the columns that are read
	arrays   []*array // one for each column
	row, end int
	index    colread.RangeIndex
	reversed []byte // room for a wide decimal
}

// Commit implements stream.WarningChunk.
func (c *rowChunk) Commit() { c.rounded.Add(&c.filler.Rounded) }

// Last implements stream.Chunk. Arrow has no lines.
func (*rowChunk) Last() (int64, []byte) { return 0, nil }

// Next implements stream.Chunk.
func (c *rowChunk) Next(v *plan.Values) (err error) {
	if c.row == c.end {
		return io.EOF
	}
	defer colread.Guard(formatName, &err)
	c.filler.Start(v)
	c.index.Fill(&c.filler)
	for _, i := range c.read {
		c.fill(c.columns[i], 0, c.arrays[i], c.row)
	}
	c.row++
	return c.filler.Finish()
}
