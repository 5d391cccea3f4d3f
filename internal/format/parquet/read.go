package parquet

import (
	"cmp"
	"io"

	"github.com/mfrec/mfrec/internal/format/colread"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// A source is a stream.Source. Its Read decodes pages into entries, and the workers then put
// those together as rows.
type source struct {
	rounded colread.Rounded
	plan    *plan.Plan
	mark    textin.Mark
	pages   pageReader
	footer  *footer
	columns []*column     // the top-level columns that are read
	leaves  []*leafReader // the leaves within them
	index   colread.RangeIndex

	// The current row group.
	chunks   []chunkInfo // for every leaf of the schema
	rowsLeft int64
}

// NewSource returns a source that reads a Parquet file, a page of each column at a time.
func NewSource(r io.Reader, p *plan.Plan, o stream.Options) (stream.Source, error) {
	mark, err := textin.ParseMark(o.DecimalMark)
	if err != nil {
		return nil, err
	}
	file, err := colread.OpenFile(r)
	if err != nil {
		return nil, err
	}
	s := &source{plan: p, mark: mark, pages: pageReader{file: file}}
	if err := s.open(o.IgnoreUnknown); err != nil {
		file.Release()
		return nil, err
	}
	return s, nil
}

// open reads the schema, and binds it to the plan.
func (s *source) open(ignoreUnknown bool) (err error) {
	defer colread.Guard(formatName, &err)
	s.footer = readFooter(s.pages.file)
	columns, leaves := readSchema(s.footer.schema)
	s.chunks = make([]chunkInfo, leaves)

	unbound := make([]*colread.Column, len(columns))
	for i, c := range columns {
		unbound[i] = &c.Column
	}
	s.index = colread.ParseRangeIndex(s.footer.properties[colread.PandasKey])
	read, err := colread.Bind(unbound, &s.index, s.plan, ignoreUnknown)
	if err != nil {
		return err
	}
	for _, i := range read {
		s.columns = append(s.columns, columns[i])
		s.addLeaves(columns[i], columns[i].Name)
	}
	julian := s.footer.julianLeaves()
	for _, l := range s.leaves {
		l.Julian = l.firstLeaf < len(julian) && julian[l.firstLeaf]
	}
	return nil
}

func (s *source) addLeaves(c *column, topName string) {
	if c.Shape == plan.Leaf {
		s.leaves = append(s.leaves, &leafReader{column: c, topName: topName, pages: &s.pages})
	}
	for _, child := range c.children {
		s.addLeaves(child, topName)
	}
}

// NewChunk implements stream.Source.
func (s *source) NewChunk() stream.Chunk {
	return &rowChunk{
		plan:    s.plan,
		filler:  colread.NewFiller(s.plan, s.mark),
		rounded: &s.rounded,
		columns: s.columns,
		entries: make([]entries, len(s.chunks)),
	}
}

// Read implements stream.Source. A chunk never spans two row groups.
func (s *source) Read(into stream.Chunk) (err error) {
	defer colread.Guard(formatName, &err)
	for s.rowsLeft == 0 {
		if s.footer.groupsLeft == 0 {
			return cmp.Or(s.index.CheckEnd(), io.EOF)
		}
		s.nextGroup()
	}
	c := into.(*rowChunk)
	c.rows = int(min(s.rowsLeft, int64(colread.ChunkRows(s.plan))))
	s.rowsLeft -= int64(c.rows)
	c.allRows = c.rows
	c.skipped = 0
	c.isStaged = false
	for _, l := range s.leaves {
		l.read(&c.entries[l.firstLeaf], c.rows, s.rowsLeft == 0)
	}
	c.index, err = s.index.Take(c.rows)
	return err
}

func (s *source) nextGroup() {
	s.rowsLeft = s.footer.nextGroup(s.chunks)
	if s.rowsLeft < 0 {
		rowsDisagree()
	}
	for _, l := range s.leaves {
		chunk := s.chunks[l.firstLeaf]
		if s.rowsLeft == 0 && chunk.entries != 0 {
			rowsDisagree()
		}
		l.startChunk(chunk)
	}
}

// Close implements stream.Source.
func (s *source) Close() []string {
	s.pages.file.Release()
	return s.rounded.Warnings()
}
