package arrowin

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

const (
	arrowName      = "Arrow"
	arrowFileMagic = "ARROW1\x00\x00"
)

// IsArrow reports whether head, of 8 bytes or more, is how an Arrow file or stream starts.
func IsArrow(head []byte) bool {
	return bytes.HasPrefix(head, []byte(arrowFileMagic)) || bytes.HasPrefix(head, []byte(continuation))
}

type arrowSource struct {
	plan    *plan.Plan
	mark    textin.Mark
	columns []*column
	read    []int

	next   func() (arrow.RecordBatch, error) // nil at the end
	file   *seekable                         // or nil
	stream messages

	vectors  []*vector // of the current batch
	row, end int
}

// NewArrow returns a source that reads either form of Arrow IPC.
func NewArrow(r io.Reader, p *plan.Plan, o stream.Options) (stream.Source, error) {
	s := &arrowSource{plan: p}
	if err := s.open(r, o); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *arrowSource) open(r io.Reader, o stream.Options) (err error) {
	defer guard(arrowName, &err)
	if s.mark, err = textin.ParseMark(o.DecimalMark); err != nil {
		return err
	}
	buffered := bufio.NewReaderSize(r, 64<<10)
	head, err := buffered.Peek(len(arrowFileMagic))
	if err != nil {
		return unreadable(arrowName, err)
	}
	var schema *arrow.Schema
	switch {
	case !IsArrow(head):
		return errors.New("the input does not start as an Arrow file or stream does; check --format")
	case string(head) == arrowFileMagic:
		schema, err = s.openFile(rewound(r, buffered))
	default:
		s.stream.in = buffered
		schema, err = s.openStream()
	}
	if err != nil {
		return unreadable(arrowName, err)
	}
	for _, f := range schema.Fields() {
		s.columns = append(s.columns, arrowColumn(f.Name, f.Type))
	}
	s.read, err = bind(s.columns, s.plan)
	return err
}

// rewound returns r as it was before buffered read from it, if it can seek.
func rewound(r io.Reader, buffered *bufio.Reader) io.Reader {
	if file, ok := r.(io.Seeker); ok {
		if _, err := file.Seek(-int64(buffered.Buffered()), io.SeekCurrent); err == nil {
			return r
		}
	}
	return buffered
}

func (s *arrowSource) openFile(r io.Reader) (_ *arrow.Schema, err error) {
	if s.file, err = openSeekable(r); err != nil {
		return nil, err
	}
	if err := checkFile(s.file.SectionReader); err != nil {
		return nil, err
	}
	file, err := ipc.NewFileReader(s.file, ipc.WithBodySizeLimit(s.file.Size()))
	if err != nil {
		return nil, err
	}
	done := 0
	s.next = func() (arrow.RecordBatch, error) {
		if done++; done > file.NumRecords() {
			return nil, nil
		}
		return file.RecordBatchAt(done - 1)
	}
	return file.Schema(), nil
}

func (s *arrowSource) openStream() (*arrow.Schema, error) {
	batches, err := ipc.NewReaderFromMessageReader(&s.stream)
	if err != nil {
		return nil, err
	}
	s.next = func() (arrow.RecordBatch, error) {
		if !batches.Next() {
			return nil, batches.Err()
		}
		batches.RecordBatch().Retain() // for as long as a chunk has it
		return batches.RecordBatch(), nil
	}
	return batches.Schema(), nil
}

func (s *arrowSource) NewChunk() stream.Chunk { return &arrowChunk{filler: newFiller(s.plan, s.mark)} }

func (s *arrowSource) Read(into stream.Chunk) (err error) {
	defer guard(arrowName, &err)
	for s.row >= s.end {
		batch, err := s.next()
		if err != nil {
			return unreadable(arrowName, err)
		} else if batch == nil {
			return io.EOF
		}
		s.vectors, s.row, s.end = nil, 0, int(batch.NumRows())
		for _, i := range s.read {
			if batch.Column(i).Len() != s.end {
				return unreadable(arrowName, errors.New("its columns differ in length"))
			}
			s.vectors = append(s.vectors, newVector(s.columns[i], batch.Column(i)))
		}
	}
	c := into.(*arrowChunk)
	c.vectors, c.row, c.end = s.vectors, s.row, min(s.row+chunkRows(s.plan), s.end)
	s.row = c.end
	return nil
}

func (s *arrowSource) Close() []string {
	s.file.release()
	if s.stream.unmarked {
		return []string{"the Arrow stream has no end mark, so the program that wrote it may have stopped early"}
	}
	return nil
}

// An arrowChunk is some rows of a batch, which other chunks read too.
type arrowChunk struct {
	filler
	vectors  []*vector
	row, end int
}

func (c *arrowChunk) Next(v *plan.Values) (err error) {
	if c.row == c.end {
		return io.EOF
	}
	defer guard(arrowName, &err)
	c.start(v)
	for _, vector := range c.vectors {
		vector.fill(&c.filler, c.row, 0)
	}
	c.row++
	return c.finish()
}
