package parquet

import (
	"io"
	"os"
)

// spillBytes is how much of the footer is held in memory.
const spillBytes = 1 << 20

// A footer holds the descriptions of the row groups written so far. They are all that grows
// with the file, and with thousands of columns they grow fast, so most go to a temporary file.
type footer struct {
	spool   *os.File // or nil
	spooled int64
	recent  []byte
}

func (f *footer) size() int64 { return f.spooled + int64(len(f.recent)) }

// spill moves recent to the temporary file once it is large. If none can be made, memory will do.
func (f *footer) spill() error {
	if f.spool == nil && len(f.recent) >= spillBytes {
		if f.spool, _ = os.CreateTemp("", "mfrec-*"); f.spool != nil {
			_ = os.Remove(f.spool.Name()) // where an open file can be removed, a failed run leaves nothing
		}
	}
	if f.spool == nil {
		return nil
	}
	_, err := f.spool.Write(f.recent)
	f.spooled, f.recent = f.size(), f.recent[:0]
	return err
}

func (f *footer) writeTo(w io.Writer) error {
	if f.spool != nil {
		if _, err := io.Copy(w, io.NewSectionReader(f.spool, 0, f.spooled)); err != nil {
			return err
		}
	}
	_, err := w.Write(f.recent)
	return err
}

func (f *footer) release() {
	if f.spool != nil {
		_ = f.spool.Close() // its content is no longer needed
		_ = os.Remove(f.spool.Name())
	}
}
