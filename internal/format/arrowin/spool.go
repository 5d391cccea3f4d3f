package arrowin

import (
	"fmt"
	"io"
	"os"
)

// A seekable is an input whose end, where its footer is, can be read first.
type seekable struct {
	*io.SectionReader
	spool *os.File // or nil
}

// openSeekable returns the rest of r, copied to a temporary file if it is a pipe.
func openSeekable(r io.Reader) (*seekable, error) {
	if file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	}); ok {
		if start, err := file.Seek(0, io.SeekCurrent); err == nil {
			end, err := file.Seek(0, io.SeekEnd)
			return &seekable{SectionReader: io.NewSectionReader(file, start, end-start)}, err
		}
	}
	spool, err := os.CreateTemp("", "mfrec-*")
	if err != nil {
		return nil, fmt.Errorf("this format is read from its end, so a pipe needs a temporary file: %w; set TMPDIR, or name a file", err)
	}
	// Where an open file can be removed, not even a killed run leaves it behind.
	_ = os.Remove(spool.Name())
	size, err := io.Copy(spool, r)
	s := &seekable{io.NewSectionReader(spool, 0, size), spool}
	if err != nil {
		s.release()
		return nil, err
	}
	return s, nil
}

func (s *seekable) release() {
	if s != nil && s.spool != nil {
		_ = s.spool.Close() // its content is no longer needed
		_ = os.Remove(s.spool.Name())
	}
}
