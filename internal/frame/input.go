package frame

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/mfrec/mfrec/internal/source"
)

// open narrows the input to the bytes between those skipped at its head and at its tail.
func (r *Reader) open() error {
	c := &r.cfg
	head := max(c.SkipBytes-c.FirstOffset, 0)
	r.offset += head
	if s := regularFile(r.in); s != nil {
		if size := s.end - s.pos; size-head < c.SkipTailBytes {
			return r.tooShortToSkip(size)
		}
		s.pos += head
		s.end -= c.SkipTailBytes
		r.in = s
		if c.HasStride() && c.LineEnd == "" {
			r.file = s // Next only reserves the bytes, and Batch.Load reads them
		}
		return nil
	}
	skipped, err := io.CopyN(io.Discard, r.in, head)
	if errors.Is(err, io.EOF) {
		return r.tooShortToSkip(skipped)
	}
	if err != nil {
		return err
	}
	if c.SkipTailBytes > 0 {
		r.in = &tailSkipper{in: r.in, tail: c.SkipTailBytes, short: func(n int64) error { return r.tooShortToSkip(head + n) }}
	}
	return nil
}

func (r *Reader) tooShortToSkip(size int64) error {
	e := &Error{Record: r.record, Offset: r.cfg.FirstOffset, Truncated: true}
	e.Cause = fmt.Sprintf("the file has %d bytes, fewer than are to be skipped", size)
	e.Mend = "check --skip-bytes and --skip-tail-bytes"
	return e
}

// A section is the unread part of a regular file, up to the size it had at the start.
type section struct {
	file     io.ReaderAt
	pos, end int64
}

// regularFile returns what is left of in, which it moves to its end, or nil if in is a stream.
func regularFile(in io.Reader) *section {
	rest := source.Unread(in)
	if rest == nil {
		return nil
	}
	if _, err := in.(io.Seeker).Seek(0, io.SeekEnd); err != nil { // as if it had been read
		return nil
	}
	file, pos, size := rest.Outer()
	return &section{file: file, pos: pos, end: pos + size}
}

func (s *section) Read(p []byte) (int, error) {
	n, err := s.file.ReadAt(p[:min(int64(len(p)), s.end-s.pos)], s.pos)
	s.pos += int64(n)
	switch {
	case s.pos == s.end:
		return n, io.EOF
	case errors.Is(err, io.EOF):
		return n, errShrank
	}
	return n, err
}

// A tailSkipper reads a stream but for its last bytes, by staying that far behind.
type tailSkipper struct {
	in    io.Reader
	tail  int64
	short func(size int64) error // words the error for a stream shorter than tail
	ahead bytes.Buffer           // read from in, and not yet passed on
	err   error                  // the last one from in
}

func (t *tailSkipper) Read(p []byte) (int, error) {
	for {
		spare := int64(t.ahead.Len()) - t.tail
		switch {
		case spare > 0:
			return t.ahead.Read(p[:min(int64(len(p)), spare)])
		case spare < 0 && errors.Is(t.err, io.EOF):
			return 0, t.short(int64(t.ahead.Len()))
		case t.err != nil:
			return 0, t.err
		}
		n, err := t.in.Read(p)
		t.err = err
		if n == 0 && err == nil {
			return 0, nil
		}
		t.ahead.Write(p[:n])
	}
}
