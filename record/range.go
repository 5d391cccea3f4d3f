package record

import "github.com/mfrec/mfrec/internal/source"

// A Range is a part of a file that can be decoded without the rest. [Plan.Split] finds them,
// and [Input.Range] reads one.
type Range struct {
	Start, End  int64 // the offsets of its first byte, and of the byte after its last
	FileSize    int64 // of the whole file
	FirstRecord int64 // the number of its first record in the whole file, from 1
}

// String returns the range as START:END/FILE-SIZE@FIRST-RECORD.
func (r Range) String() string { return source.Range(r).String() }

// ParseRange is the inverse of [Range.String].
func ParseRange(s string) (Range, error) {
	r, err := source.ParseRange(s)
	return Range(r), err
}
