package record

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/source"
)

// mostRanges keeps a slip in the size from exhausting memory.
const mostRanges = 1 << 22

// damageMargin is how far before a fault in the framing no range starts. A range finds out its
// framing from its first bytes, and damage among them could mislead it.
const damageMargin = 512 << 10

// Split divides a file into ranges that can be decoded apart, on other machines perhaps, and
// together give what the whole file gives. Each range but the last has at least size bytes, and
// ends as soon after that as it can without cutting a record, a block or a family. A compressed
// file is one range.
//
// Fixed records are divided by arithmetic, and other formats by one pass over the file. Of a
// [Stream] of fixed records only the start is read, if [Input.Range] gives its length and the
// plan has no parents.
//
// If the pass finds that the framing is damaged, the error is an *[Error], and the ranges are
// valid even so: the last has the rest of the file, and decoding it meets the same fault.
func (p *Plan) Split(ctx context.Context, input Input, size int64) ([]Range, error) {
	if size < 1 {
		return nil, &OptionError{fmt.Errorf("--size %d: a range has at least 1 byte", size)}
	}
	in, stored, err := input.openStored()
	if err != nil {
		return nil, err
	}
	defer in.close()
	if !in.starts || !in.ends {
		return nil, &OptionError{errors.New("only a whole file can be split")}
	}
	s := &splitter{plan: p, in: in, size: size, fileSize: -1, lineage: p.core.NewParentTracker(), ranges: []Range{{FirstRecord: 1}}}
	if s.file = source.Unread(stored); s.file != nil {
		s.fileSize, stored = s.file.Size(), s.file
	} else if input.part != nil {
		s.fileSize = input.part.FileSize
	}
	err = s.split(ctx, &countingReader{in: stored})
	if _, damaged := errors.AsType[*frame.Error](err); err != nil && !damaged {
		return nil, in.named(err)
	}
	return s.finish(), in.named(err)
}

// A splitter finds where the ranges of one file start.
type splitter struct {
	plan     *Plan
	in       *openInput
	file     *io.SectionReader // nil for a stream
	fileSize int64             // -1 while it is unknown
	size     int64
	lineage  *plan.ParentTracker
	ranges   []Range // so far just with Start and FirstRecord
	batch    frame.Batch
}

func (s *splitter) split(ctx context.Context, stored *countingReader) error {
	content, compression, err := source.Decompress(stored)
	if err != nil {
		return err
	}
	s.in.content = content
	switch {
	case compression != "" || s.fileSize >= 0 && s.fileSize <= s.size:
	case s.plan.framing.Format == frame.Fixed && s.fileSize >= 0 && (s.lineage == nil || s.file != nil):
		err = s.calculate(ctx)
	default:
		err = s.scan(ctx, s.plan.newFrameReader(s.in), false)
	}
	if damage, ok := errors.AsType[*frame.Error](err); ok {
		for len(s.ranges) > 1 && s.last().Start > damage.Offset-damageMargin {
			s.ranges = s.ranges[:len(s.ranges)-1]
		}
	} else if err != nil {
		return err
	}
	if s.fileSize < 0 {
		if _, err := io.Copy(io.Discard, stored); err != nil {
			return err
		}
		s.fileSize = stored.count
	}
	return err
}

func (s *splitter) last() Range { return s.ranges[len(s.ranges)-1] }

func (s *splitter) cut(offset, record int64) error {
	if len(s.ranges) == mostRanges {
		return &OptionError{fmt.Errorf("--size %d would make more than %d ranges", s.size, mostRanges)}
	}
	s.ranges = append(s.ranges, Range{Start: offset, FirstRecord: record})
	return nil
}

// calculate divides fixed records, and reads only from each cut to the start of a family.
func (s *splitter) calculate(ctx context.Context) error {
	framing := s.plan.framing
	framed, err := framing.Append(nil, make([]byte, framing.Length))
	if err != nil {
		return err
	}
	stride := int64(len(framed))
	records := max(max(s.fileSize-framing.SkipBytes, 0)-framing.SkipTailBytes, 0) / stride
	for s.size < s.fileSize-s.last().Start {
		// How many records precede the cut.
		before := max((s.last().Start+s.size-framing.SkipBytes-1)/stride+1, s.last().FirstRecord)
		if before >= records {
			break
		}
		start, known := framing.SkipBytes+before*stride, len(s.ranges)
		if s.lineage == nil {
			err = s.cut(start, before+1)
		} else {
			rest := openInput{
				content: keepOpen(io.NewSectionReader(s.file, start, s.fileSize-start)),
				ends:    true, part: Range{Start: start, FirstRecord: before + 1},
			}
			err = s.scan(ctx, s.plan.newFrameReader(&rest), true)
		}
		if err != nil || len(s.ranges) == known {
			return err
		}
	}
	return nil
}

// scan reads records and cuts between them, up to the end of the file or else just once.
func (s *splitter) scan(ctx context.Context, reader *frame.Reader, once bool) error {
	b := &s.batch
	for ctx.Err() == nil {
		if err := reader.Next(b); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if b.Offset(b.Len()-1)-s.last().Start < s.size {
			continue
		}
		if err := b.Load(); err != nil {
			return err
		}
		for i := range b.Len() {
			if !s.startsRange(b, i) {
				continue
			}
			if err := s.cut(b.BoundaryOffset(i), b.First+int64(i)); err != nil || once {
				return err
			}
		}
	}
	return context.Cause(ctx)
}

// startsRange reports whether the last range is long enough, and may end before record i.
func (s *splitter) startsRange(b *frame.Batch, i int) bool {
	number := b.First + int64(i)
	if number == 1 || b.BoundaryOffset(i)-s.last().Start < s.size || !b.Boundary(i) {
		return false
	}
	if s.lineage == nil {
		return true
	}
	// A record that is no child ends every family, whatever came before it.
	segment := s.lineage.Next(b.Record(i), number, s.in.isLast(b, i)).Segment
	return segment == nil || segment.Parent == nil
}

// finish gives each range its end.
func (s *splitter) finish() []Range {
	end := s.fileSize
	for i := len(s.ranges) - 1; i >= 0; i-- {
		r := &s.ranges[i]
		r.End, r.FileSize, end = end, s.fileSize, r.Start
	}
	return s.ranges
}

type countingReader struct {
	in    io.Reader
	count int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.in.Read(p)
	c.count += int64(n)
	return n, err
}
