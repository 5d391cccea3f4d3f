package detect

import (
	"errors"
	"io"
)

const (
	usualHeadSize  = 1 << 20   // thousands of ordinary records, and quick to read
	minHeadRecords = 8         // the head grows to hold so many long records,
	maxHeadSize    = 40 << 20  // up to a size that holds two of the longest possible
	tailSize       = 256 << 10 // several of the largest ordinary blocks
)

// A Sample is as much of a file as detection looks at.
type Sample struct {
	Head []byte // the first bytes
	Tail []byte // the last bytes, if Head lacks them and they can be had
	Size int64  // of the whole file, or -1 if unknown
}

func headSize(recordLength int) int {
	return min(max(usualHeadSize, minHeadRecords*recordLength), maxHeadSize)
}

// SampleFile samples a file of records that may be as long as recordLength.
func SampleFile(file *io.SectionReader, recordLength int) (Sample, error) {
	s := Sample{Size: file.Size()}
	s.Head = make([]byte, min(s.Size, int64(headSize(recordLength))))
	_, err := io.ReadFull(io.NewSectionReader(file, 0, s.Size), s.Head)
	if err != nil || s.whole() {
		return s, err
	}
	s.Tail = make([]byte, tailSize)
	_, err = io.ReadFull(io.NewSectionReader(file, s.Size-tailSize, tailSize), s.Tail)
	return s, err
}

// SampleStream samples a stream. Head holds every byte that it takes from r.
func SampleStream(r io.Reader, recordLength int) (Sample, error) {
	limit := headSize(recordLength)
	head, err := io.ReadAll(io.LimitReader(r, int64(limit)))
	s := Sample{Head: head, Size: -1}
	if len(head) < limit && !errors.Is(err, io.ErrUnexpectedEOF) {
		s.Size = int64(len(head))
	}
	return s, err
}

// whole reports whether Head is all of the file.
func (s Sample) whole() bool { return int64(len(s.Head)) == s.Size }

// from returns the head from an offset on. It is empty if the offset is past it.
func (s Sample) from(offset int64) []byte { return s.Head[min(max(offset, 0), int64(len(s.Head))):] }

// last returns the n bytes that end the file, or nil if the sample lacks them.
func (s Sample) last(n int64) []byte {
	end := s.Tail
	if s.whole() {
		end = s.Head
	}
	if n < 0 || n > int64(len(end)) {
		return nil
	}
	return end[int64(len(end))-n:]
}

// withHead returns the sample of a file in which head takes the place of s.Head.
func (s Sample) withHead(head []byte) Sample {
	if s.whole() {
		return Sample{Head: head, Size: int64(len(head))}
	}
	return Sample{Head: head, Size: -1}
}
