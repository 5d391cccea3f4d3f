package arrowin

import (
	"bytes"
	byteorder "encoding/binary"
	"errors"
	"io"
	"math"
	"time"

	"github.com/apache/arrow-go/v18/arrow/float16"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

const parquetName = "Parquet"

// IsParquet reports whether head is how a Parquet file starts. PAR1 alone could be a CSV header,
// so it must be followed by what starts a page, or the footer of an empty file.
func IsParquet(head []byte) bool { return bytes.HasPrefix(head, []byte("PAR1\x15")) }

var errRows = errors.New("its columns do not have the same rows")

type parquetSource struct {
	plan    *plan.Plan
	mark    textin.Mark
	input   *seekable
	file    *file.Reader
	columns []*column // those that are read
	leaves  []*leaf

	group int   // the next row group
	left  int64 // rows in the current one
	space workspace
}

// NewParquet returns a source that reads a Parquet file, a page of each column at a time.
func NewParquet(r io.Reader, p *plan.Plan, o stream.Options) (stream.Source, error) {
	s := &parquetSource{plan: p}
	if err := s.open(r, o); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *parquetSource) open(r io.Reader, o stream.Options) (err error) {
	defer guard(parquetName, &err)
	if s.mark, err = textin.ParseMark(o.DecimalMark); err != nil {
		return err
	}
	if s.input, err = openSeekable(r); err != nil {
		return err
	}
	properties := parquet.NewReaderProperties(new(boundedAllocator))
	properties.BufferedStreamEnabled = true
	properties.MaxCompressedPageSize, properties.MaxUncompressedPageSize = s.input.Size(), maxPage
	if s.file, err = file.NewParquetReader(s.input, file.WithReadProps(properties)); err != nil {
		return unreadable(parquetName, err)
	}
	all := new(schemaReader).members(s.file.MetaData().Schema.Root(), levels{})
	read, err := bind(all, s.plan)
	for _, i := range read {
		s.columns = append(s.columns, all[i])
		s.addLeaves(all[i])
	}
	return err
}

func (s *parquetSource) addLeaves(c *column) {
	if c.shape == plan.Leaf {
		s.leaves = append(s.leaves, &leaf{column: c})
	}
	for _, child := range c.children {
		s.addLeaves(child)
	}
}

func (s *parquetSource) NewChunk() stream.Chunk {
	return &parquetChunk{
		filler: newFiller(s.plan, s.mark), columns: s.columns,
		entries: make([]entries, s.leaves[len(s.leaves)-1].end),
	}
}

func (s *parquetSource) Read(into stream.Chunk) (err error) {
	defer guard(parquetName, &err)
	for s.left <= 0 {
		if s.group == s.file.NumRowGroups() {
			return io.EOF
		}
		if err := s.nextGroup(); err != nil {
			return unreadable(parquetName, err)
		}
	}
	c := into.(*parquetChunk)
	c.rows = int(min(s.left, int64(chunkRows(s.plan))))
	s.left -= int64(c.rows)
	for _, l := range s.leaves {
		if err := l.read(&c.entries[l.first], c.rows, s.left == 0, &s.space); err != nil {
			return unreadable(parquetName, err)
		}
	}
	return nil
}

func (s *parquetSource) nextGroup() (err error) {
	group := s.file.RowGroup(s.group)
	if s.group, s.left = s.group+1, group.NumRows(); s.left < 0 {
		return errRows
	}
	for i := 0; i < len(s.leaves) && err == nil && s.left > 0; i++ {
		err = s.leaves[i].open(s.file, group)
	}
	return err
}

func (s *parquetSource) Close() []string {
	s.input.release()
	return nil
}

// A parquetChunk holds whole rows, as the entries of each leaf.
type parquetChunk struct {
	filler
	columns []*column
	entries []entries // by leaf
	rows    int
}

func (c *parquetChunk) Next(v *plan.Values) (err error) {
	if c.rows == 0 {
		return io.EOF
	}
	defer guard(parquetName, &err)
	c.rows--
	c.start(v)
	for _, column := range c.columns {
		c.assemble(column, 0, 0)
	}
	return c.finish()
}

// assemble takes one value of a column from its leaves, whose first entries must have the given
// repetition level. The first leaf tells its shape. It goes on after a fault, to find the next row.
func (c *parquetChunk) assemble(col *column, shift int, repetition int16) {
	guide := &c.entries[col.first]
	switch definition := guide.definitions[guide.next]; {
	case definition < col.defined:
		c.null(col, shift)
		c.pass(col, repetition, col.defined-1)
	case col.shape == plan.Leaf:
		guide.pass(repetition, col.defined)
		c.give(col, shift, guide)
	case col.shape == plan.Group:
		c.group(col, shift)
		for _, child := range col.children {
			c.assemble(child, shift, repetition)
		}
	case definition == col.defined:
		c.list(col, shift, 0)
		c.pass(col, repetition, col.defined)
	default:
		n := guide.elements(col.repeated)
		stride := c.list(col, shift, n)
		for i := range n {
			c.assemble(col.children[0], shift+i*stride, repetition)
			repetition = col.repeated
		}
	}
}

// pass takes the entry that each leaf has for a null or an empty list.
func (c *parquetChunk) pass(col *column, repetition, definition int16) {
	for i := col.first; i < col.end; i++ {
		c.entries[i].pass(repetition, definition)
	}
}

func (c *parquetChunk) give(col *column, shift int, e *entries) {
	word := e.words[e.taken]
	e.taken++
	switch col.physical {
	case parquet.Types.Float, parquet.Types.Double:
		c.float(col, shift, math.Float64frombits(uint64(word)))
	case parquet.Types.Boolean, parquet.Types.Int32, parquet.Types.Int64:
		c.integer(col, shift, word)
	default:
		value := e.data[e.used:][:word:word]
		e.used += int(word)
		c.giveBytes(col, shift, value)
	}
}

func (c *parquetChunk) giveBytes(col *column, shift int, value []byte) {
	switch {
	case col.kind == float:
		c.float(col, shift, float64(float16.FromLEBytes(value).Float32()))
	case col.kind != instant:
		c.bytes(col, shift, value)
	case c.takes(col, shift):
		// Spark's timestamp is the nanoseconds of the day, then the Julian day.
		const julian1970 = 2440588
		days := int64(int32(byteorder.LittleEndian.Uint32(value[8:]))) - julian1970
		c.date(col, shift, time.Unix(days*secondsPerDay, int64(byteorder.LittleEndian.Uint64(value))))
	}
}
