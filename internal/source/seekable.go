package source

import (
	"io"
	"io/fs"
)

// seekable is what a regular file can do and a pipe cannot.
type seekable interface {
	io.Reader
	io.ReaderAt
	io.Seeker
}

// A borrowedFile hides the Close method of a file, so that no library that reads it can close it.
type borrowedFile struct{ seekable }

// Unread returns what is left of a regular file, and leaves r where it is. It returns nil if r
// can only be read in order.
func Unread(r io.Reader) *io.SectionReader {
	file, ok := r.(seekable)
	if !ok {
		return nil
	}
	if f, ok := r.(fs.File); ok {
		// Devices seek without having a size, and files under /proc claim to be empty.
		if info, err := f.Stat(); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
			return nil
		}
	}
	at, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil
	}
	end, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil
	}
	if _, err := file.Seek(at, io.SeekStart); err != nil {
		return nil
	}
	return io.NewSectionReader(file, at, max(end-at, 0))
}
