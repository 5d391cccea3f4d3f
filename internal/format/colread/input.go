package colread

import (
	"fmt"
	"io"
	"os"
	"slices"
)

// A File is an input that can be read at any offset, as a format with a footer needs.
type File struct {
	*io.SectionReader
	temporary *os.File // the copy of a pipe, or nil
}

// OpenFile returns the rest of r as a File. If r cannot seek, it is copied to a temporary file.
func OpenFile(r io.Reader) (*File, error) {
	file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return copyToTemporary(r)
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return copyToTemporary(r) // an *os.File has these methods even if it is a pipe
	}
	end, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, err
	}
	return &File{SectionReader: io.NewSectionReader(file, start, end-start)}, nil
}

func copyToTemporary(r io.Reader) (*File, error) {
	temporary, err := os.CreateTemp("", "mfrec-*")
	if err != nil {
		return nil, fmt.Errorf("this format is read from its end, so a pipe needs a temporary file: %w; "+
			"set TMPDIR, or name a file", err)
	}
	// Where an open file can be removed, not even a killed run leaves it behind.
	_ = os.Remove(temporary.Name())

	size, err := io.Copy(temporary, r)
	f := &File{SectionReader: io.NewSectionReader(temporary, 0, size), temporary: temporary}
	if err != nil {
		f.Release()
		return nil, err
	}
	return f, nil
}

// Section returns a part of the file. It gives up unless the whole part is there.
func (f *File) Section(offset, size int64) *io.SectionReader {
	if offset < 0 || size < 0 || size > f.Size()-offset {
		Damaged("%d bytes at offset %d lie outside its %d bytes", size, offset, f.Size())
	}
	return io.NewSectionReader(f, offset, size)
}

// Release removes the temporary file, if there is one. f may be nil.
func (f *File) Release() {
	if f != nil && f.temporary != nil {
		_ = f.temporary.Close() // its content is no longer needed
		_ = os.Remove(f.temporary.Name())
	}
}

// ReadExactly reads size bytes, into buffer if that has room, or gives up. It takes memory as the
// bytes arrive, so that a damaged size costs little.
func ReadExactly(buffer []byte, r io.Reader, size int64) []byte {
	const firstStep = 16 << 20 // most reads take one step
	if size < 0 {
		Damaged("a size is negative")
	}
	data := buffer[:0]
	for int64(len(data)) < size {
		have := len(data)
		step := int(min(size-int64(have), int64(max(have, firstStep))))
		data = slices.Grow(data, step)[:have+step]
		_, err := io.ReadFull(r, data[have:])
		Check(err)
	}
	return data
}
