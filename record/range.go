package record

import (
	"errors"
	"fmt"
	"io"

	"github.com/mfrec/mfrec/internal/source"
)

// A Range is a part of a file that can be decoded without the rest. [Plan.Split] finds them,
// and [Input.Range] reads one.
type Range struct {
	Start, End  int64 // the offsets of its first byte, and of the byte after its last
	FileSize    int64 // of the whole file
	FirstRecord int64 // the number of its first record in the whole file, from 1
}

const rangeSyntax = "%d:%d/%d@%d"

// String returns the range as START:END/FILE-SIZE@FIRST-RECORD.
func (r Range) String() string {
	return fmt.Sprintf(rangeSyntax, r.Start, r.End, r.FileSize, r.FirstRecord)
}

// ParseRange is the inverse of [Range.String].
func ParseRange(s string) (Range, error) {
	var r Range
	if _, err := fmt.Sscanf(s, rangeSyntax, &r.Start, &r.End, &r.FileSize, &r.FirstRecord); err != nil || r.String() != s {
		return Range{}, errors.New("a range is START:END/FILE-SIZE@FIRST-RECORD, as mfrec split prints it")
	}
	return r, r.validate()
}

func (r Range) validate() error {
	switch {
	case r.Start < 0 || r.Start > r.End || r.End > r.FileSize:
		return errors.New("the range does not lie inside its file")
	case r.FirstRecord < 1 || r.FirstRecord-1 > r.Start || (r.FirstRecord == 1) != (r.Start == 0):
		return errors.New("the range's first record does not fit its start; only record 1 starts at 0")
	}
	return nil
}

// ofFile returns the range's bytes in the whole file.
func (r Range) ofFile(file io.Reader) (io.Reader, error) {
	all := source.Unread(file)
	switch {
	case all == nil && r.FileSize == 0:
		return r.ofStream(file) // an empty file cannot be told from a device
	case all == nil:
		return nil, errors.New("a range needs a regular file, or just its own bytes on standard input")
	case all.Size() != r.FileSize:
		return nil, fmt.Errorf("the file has %d bytes, but the range %v is of a file of %d; split it again", all.Size(), r, r.FileSize)
	}
	return io.NewSectionReader(all, r.Start, r.End-r.Start), nil
}

// ofStream returns a stream that should hold just the range's bytes, and fails if it does not.
func (r Range) ofStream(stream io.Reader) (io.Reader, error) {
	all := source.Unread(stream)
	switch {
	case all == nil:
		return &rangeReader{in: stream, part: r}, nil
	case all.Size() != r.End-r.Start:
		return nil, r.wrongLength(fmt.Sprint(all.Size()))
	}
	return all, nil
}

func (r Range) wrongLength(got string) error {
	return fmt.Errorf("the range %v has %d bytes, but %s came; send just those bytes, or name the whole file", r, r.End-r.Start, got)
}

// A rangeReader ends with io.EOF only after exactly the bytes of its range.
type rangeReader struct {
	in   io.Reader
	part Range
	got  int64
	err  error
}

func (r *rangeReader) Read(p []byte) (n int, err error) {
	if r.err != nil {
		return 0, r.err
	}
	n, r.err = r.in.Read(p)
	r.got += int64(n)
	switch surplus := r.got - (r.part.End - r.part.Start); {
	case surplus > 0:
		n, r.err = n-int(surplus), r.part.wrongLength("more")
	case surplus < 0 && errors.Is(r.err, io.EOF):
		r.err = r.part.wrongLength(fmt.Sprint("only ", r.got))
	}
	return n, r.err
}
