package source

import (
	"errors"
	"fmt"
	"io"
)

// A Range is a part of a file that starts and ends between records. It has the fields of
// record.Range. The zero value stands for the whole of a file, whatever its size.
type Range struct {
	Start, End  int64 // the offsets of its first byte, and of the byte after its last
	FileSize    int64 // of the whole file
	FirstRecord int64 // the number of its first record in the whole file, from 1
}

// rangeSyntax is START:END/FILE-SIZE@FIRST-RECORD. Users store ranges, so it must not change.
const rangeSyntax = "%d:%d/%d@%d"

func (r Range) String() string {
	return fmt.Sprintf(rangeSyntax, r.Start, r.End, r.FileSize, r.FirstRecord)
}

// ParseRange is the inverse of [Range.String].
func ParseRange(text string) (Range, error) {
	var r Range
	_, err := fmt.Sscanf(text, rangeSyntax, &r.Start, &r.End, &r.FileSize, &r.FirstRecord)
	if err != nil || r.String() != text {
		return Range{}, errors.New("a range is START:END/FILE-SIZE@FIRST-RECORD, as mfrec split prints it")
	}
	return r, r.Validate()
}

// Validate refuses a range that no file can have.
func (r Range) Validate() error {
	if r.Start < 0 || r.Start > r.End || r.End > r.FileSize {
		return errors.New("the range does not lie inside its file")
	}
	recordsBefore := r.FirstRecord - 1
	eachHasAByte := r.FirstRecord >= 1 && recordsBefore <= r.Start
	if !eachHasAByte || (recordsBefore == 0) != r.HasStart() {
		return errors.New("the range's first record does not fit its start; only record 1 starts at 0")
	}
	return nil
}

// HasStart reports whether the range includes the start of its file.
func (r Range) HasStart() bool { return r.Start == 0 }

// HasEnd reports whether the range includes the end of its file.
func (r Range) HasEnd() bool { return r.End == r.FileSize }

// IsWhole reports whether the range is all of its file.
func (r Range) IsWhole() bool { return r.HasStart() && r.HasEnd() }

func (r Range) size() int64 { return r.End - r.Start }

// ofFile returns the range's bytes in the whole file.
func (r Range) ofFile(file io.Reader) (io.Reader, error) {
	all := Unread(file)
	switch {
	case all == nil && r.FileSize == 0:
		return r.ofReader(file) // an empty file cannot be told from a device
	case all == nil:
		return nil, errors.New("a range needs a regular file, or just its own bytes on standard input")
	case all.Size() != r.FileSize:
		return nil, fmt.Errorf("the file has %d bytes, but the range %v is of a file of %d; split it again", all.Size(), r, r.FileSize)
	}
	return io.NewSectionReader(all, r.Start, r.size()), nil
}

// ofReader takes a reader that should hold just the range's bytes, and makes sure that it does.
func (r Range) ofReader(in io.Reader) (io.Reader, error) {
	all := Unread(in)
	switch {
	case all == nil:
		return &rangeReader{in: in, part: r}, nil
	case all.Size() != r.size():
		return nil, r.wrongLength(fmt.Sprint(all.Size()))
	}
	return all, nil
}

func (r Range) wrongLength(got string) error {
	return fmt.Errorf("the range %v has %d bytes, but %s came; send just those bytes, or name the whole file", r, r.size(), got)
}

// A rangeReader ends with io.EOF only after exactly the bytes of its range.
type rangeReader struct {
	in   io.Reader
	part Range
	got  int64
	err  error // what every further read returns
}

func (r *rangeReader) Read(p []byte) (n int, err error) {
	if r.err != nil {
		return 0, r.err
	}
	n, r.err = r.in.Read(p)
	r.got += int64(n)
	excess := r.got - r.part.size()
	switch {
	case excess > 0:
		n -= int(excess)
		r.err = r.part.wrongLength("more")
	case excess < 0 && errors.Is(r.err, io.EOF):
		r.err = r.part.wrongLength(fmt.Sprint("only ", r.got))
	}
	return n, r.err
}
