package record

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan/carry"
	"github.com/mfrec/mfrec/internal/plan/hierarchy"
	"github.com/mfrec/mfrec/internal/source"
)

// maxRanges keeps a mistyped size from exhausting memory.
const maxRanges = 1 << 22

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
// plan has no parents and carries nothing.
//
// If the pass finds that the framing is damaged, the error is an *[Error], and the ranges are
// valid even so: the last has the rest of the file, and decoding it meets the same fault.
func (p *Plan) Split(ctx context.Context, input Input, size int64) ([]Range, error) {
	if size < 1 {
		return nil, &OptionError{fmt.Errorf("--size %d: a range has at least 1 byte", size)}
	}
	streams, err := input.open(p.options.unpacking())
	if err != nil {
		return nil, err
	}
	defer streams.Close()
	if streams.Stored == nil {
		return nil, &OptionError{fmt.Errorf("%s stands for several files; split each one that Files returns", input.source.Name)}
	}
	part := input.source.Range
	if part != nil && !part.IsWhole() {
		return nil, &OptionError{errors.New("only a whole file can be split")}
	}

	s := &splitter{
		plan:     p,
		file:     source.Unread(streams.Stored),
		fileSize: unknownSize,
		size:     size,
		parents:  hierarchy.NewTracker(p.core),
		carries:  carry.NewTracker(p.carrySource, false),
		ranges:   []Range{{FirstRecord: 1}},
	}
	if s.file != nil {
		s.fileSize = s.file.Size()
		streams.Stored = s.file // so that reading does not move the caller's file
	} else if part != nil {
		s.fileSize = part.FileSize
	}
	err = s.split(ctx, streams)
	if err != nil && !errors.As(err, new(*frame.Error)) {
		return nil, input.nameError(err)
	}
	return s.finish(), input.nameError(err)
}

// A splitter finds where the ranges of one file start.
//
// A family is a record together with all the records below it under Options.Parents. No range
// starts inside one, because a child would lose its parent. For the same reason, a range starts only
// at a record that has every field of Options.Carry.
type splitter struct {
	plan     *Plan
	file     *io.SectionReader  // nil for a pipe
	fileSize int64              // or unknownSize
	size     int64              // the least that a range should have
	parents  *hierarchy.Tracker // nil if no record has a parent
	carries  *carry.Tracker     // nil without Options.Carry
	ranges   []Range            // have only Start and FirstRecord until finish
	batch    frame.Batch
}

// split finds the starts of the ranges and the size of the file. It does both even if it returns
// a fault in the framing.
func (s *splitter) split(ctx context.Context, streams *source.Streams) error {
	stored := &countingReader{in: streams.Stored}
	streams.Stored = stored
	in, err := streams.Next()
	if err != nil {
		return err
	}
	err = s.findStarts(ctx, in)
	if damage, ok := errors.AsType[*frame.Error](err); ok {
		for len(s.ranges) > 1 && s.last().Start > damage.Offset-damageMargin {
			s.ranges = s.ranges[:len(s.ranges)-1]
		}
	} else if err != nil {
		return err
	}
	if s.fileSize == unknownSize {
		if _, err := io.Copy(io.Discard, stored); err != nil {
			return err
		}
		s.fileSize = stored.count
	}
	return err
}

// findStarts chooses the cheapest way to divide the stream.
func (s *splitter) findStarts(ctx context.Context, in *source.Stream) error {
	sizeKnown := s.fileSize != unknownSize
	// To find where a family ends, calculate must be able to read at any offset.
	canFindFamilies := s.startsAnywhere() || s.file != nil
	switch {
	case in.Unpacked:
		return nil // compressed data and containers can only be read from their start
	case s.carries != nil && s.carries.NeedsHeader():
		return nil
	case sizeKnown && s.fileSize <= s.size:
		return nil
	case sizeKnown && s.plan.framing.HasStride() && canFindFamilies:
		return s.calculate(ctx)
	}
	return s.scan(ctx, in, unlimited)
}

// startsAnywhere reports whether no record depends on those before it.
func (s *splitter) startsAnywhere() bool { return s.parents == nil && s.carries == nil }

func (s *splitter) last() Range { return s.ranges[len(s.ranges)-1] }

// startRange adds a range that starts at an offset, with the record of that number.
func (s *splitter) startRange(offset, record int64) error {
	if len(s.ranges) == maxRanges {
		return &OptionError{fmt.Errorf("--size %d would make more than %d ranges", s.size, maxRanges)}
	}
	s.ranges = append(s.ranges, Range{Start: offset, FirstRecord: record})
	return nil
}

// calculate divides fixed records by arithmetic. With records of 80 bytes and a size of 1000, the
// first range has 13 records, so the second starts at offset 1040 with record 14. If records have
// parents, it reads on from there to the start of the next family.
func (s *splitter) calculate(ctx context.Context) error {
	framing := s.plan.framing
	framed, err := framing.Append(nil, make([]byte, framing.Length))
	if err != nil {
		return err
	}
	stride := int64(len(framed)) // a record and its line end, if it has one
	afterSkip := max(s.fileSize-framing.SkipBytes, 0)
	records := max(afterSkip-framing.SkipTailBytes, 0)/stride - framing.DropLast

	for s.size < s.fileSize-s.last().Start {
		// Count the records before the next range, rounding up. The last range needs at least one.
		bytesBefore := s.last().Start + s.size - framing.SkipBytes
		recordsBefore := max((bytesBefore-1)/stride+1, s.last().FirstRecord, framing.DropFirst+1)
		if recordsBefore >= records {
			return nil
		}
		start := framing.SkipBytes + recordsBefore*stride
		known := len(s.ranges)
		if s.startsAnywhere() {
			err = s.startRange(start, recordsBefore+1)
		} else {
			err = s.scan(ctx, s.restOfFile(start, recordsBefore+1), 1)
		}
		if err != nil || len(s.ranges) == known {
			return err
		}
	}
	return nil
}

// restOfFile returns the stream from an offset on, where the record of that number starts.
func (s *splitter) restOfFile(offset, record int64) *source.Stream {
	return &source.Stream{
		Content: io.NewSectionReader(s.file, offset, s.fileSize-offset),
		Range:   source.Range{Start: offset, End: s.fileSize, FileSize: s.fileSize, FirstRecord: record},
	}
}

// scan reads records and starts ranges between them, until it has started as many as are wanted
// or the stream ends.
func (s *splitter) scan(ctx context.Context, in *source.Stream, wanted int64) error {
	frames := s.plan.newFrameReader(in)
	b := &s.batch
	for ctx.Err() == nil {
		err := frames.Next(b)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if b.Offset(b.Len()-1)-s.last().Start < s.size {
			continue // the last range needs all of this batch
		}
		if err := b.Load(); err != nil {
			return err
		}
		for i := range b.Len() {
			if !s.canStartRange(in, b, i) {
				continue
			}
			if err := s.startRange(b.BoundaryOffset(i), b.First+int64(i)); err != nil {
				return err
			}
			wanted--
			if wanted == 0 {
				return nil
			}
		}
	}
	return context.Cause(ctx)
}

// canStartRange reports whether the last range is long enough, and may end before record i.
func (s *splitter) canStartRange(in *source.Stream, b *frame.Batch, i int) bool {
	number := b.First + int64(i)
	longEnough := b.BoundaryOffset(i)-s.last().Start >= s.size
	if b.IsFirst(i) || !longEnough || !b.Boundary(i) {
		return false
	}
	if s.carries != nil && !s.carries.SetsAll(b.Record(i), number, isLastRecord(in, b, i)) {
		return false
	}
	if s.parents == nil {
		return true
	}
	// A record that is no child ends every family, so the tracker need not have seen those before it.
	segment := s.parents.Next(b.Record(i), number, false, isLastRecord(in, b, i)).Segment
	return segment == nil || segment.Parent == nil
}

// finish gives each range its end, which is the start of the next.
func (s *splitter) finish() []Range {
	end := s.fileSize
	for i := len(s.ranges) - 1; i >= 0; i-- {
		r := &s.ranges[i]
		r.End = end
		r.FileSize = s.fileSize
		end = r.Start
	}
	return s.ranges
}

// A countingReader measures a pipe, whose size is known only once it has been read.
type countingReader struct {
	in    io.Reader
	count int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.in.Read(p)
	c.count += int64(n)
	return n, err
}
