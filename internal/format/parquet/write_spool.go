package parquet

import (
	"io"
	"os"
)

// spillBytes is how much a spool holds in memory.
const spillBytes = 1 << 20

// A spool holds the descriptions of the row groups until the footer is written. They are all that
// grows with the file, and with thousands of columns they grow fast, so most go to a temporary file.
type spool struct {
	file     *os.File // or nil
	fileSize int64
	recent   []byte // what follows the file's content; the writer appends to it
}

func (s *spool) size() int64 { return s.fileSize + int64(len(s.recent)) }

// spill moves recent to the temporary file, once there is enough to be worth making one.
func (s *spool) spill() error {
	if s.file == nil {
		if len(s.recent) < spillBytes {
			return nil
		}
		file, err := os.CreateTemp("", "mfrec-*")
		if err != nil {
			return nil // memory will do
		}
		// Where an open file can be removed, a failed run leaves nothing behind.
		_ = os.Remove(file.Name())
		s.file = file
	}
	_, err := s.file.Write(s.recent)
	s.fileSize = s.size()
	s.recent = s.recent[:0]
	return err
}

func (s *spool) writeTo(w io.Writer) error {
	if s.file != nil {
		if _, err := io.Copy(w, io.NewSectionReader(s.file, 0, s.fileSize)); err != nil {
			return err
		}
	}
	_, err := w.Write(s.recent)
	return err
}

func (s *spool) release() {
	if s.file != nil {
		_ = s.file.Close() // its content is no longer needed
		_ = os.Remove(s.file.Name())
	}
}
