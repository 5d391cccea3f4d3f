package sanity

import (
	"bytes"
	"errors"
	"io"

	"github.com/mfrec/mfrec/internal/frame"
)

// checkNulls looks for lines that are too long for the layout, and fit once inserted nulls are taken out.
func (s *Start) checkNulls() *Alarm {
	f := s.Framing
	if f.Format != frame.Text || f.InsertNull || f.EBCDIC || f.Chars || !s.hasLongLineWithNull() {
		return nil
	}
	head := s.Head
	if !s.headIsWholeFile() {
		// Stop at ordinary text, so that no cut falls between a null and its byte.
		head = head[:max(bytes.LastIndexFunc(head, func(r rune) bool { return r >= ' ' }), 0)]
	}
	config := frame.Config{Format: frame.Text, InsertNull: true, LineEnd: f.LineEnd, MaxLength: f.MaxLength}
	lines := frame.NewReader(bytes.NewBuffer(head), config)
	var b frame.Batch
	for {
		switch err := lines.Next(&b); {
		case errors.Is(err, io.EOF):
			return &Alarm{
				Cause:   "a byte 00 stands before each control byte, and without --insert-null it moves the fields",
				Mend:    "add --insert-null",
				Certain: true,
			}
		case err != nil:
			return nil
		}
		for i := range b.Len() {
			if len(b.Record(i)) > f.MaxLength {
				return nil
			}
		}
	}
}

// hasLongLineWithNull reports whether a line of the head is too long, and has 00 within the layout.
// Nulls after that are just padding.
func (s *Start) hasLongLineWithNull() bool {
	longest := s.Framing.MaxLength
	for i := range s.Batch.Len() {
		line := s.Batch.Record(i)
		if len(line) > longest && bytes.IndexByte(line[:longest], 0) >= 0 {
			return true
		}
	}
	return false
}
