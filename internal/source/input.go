package source

import (
	"errors"
	"fmt"
	"io"
	"os"
)

// An Input holds one or more streams. It is a file, a reader, or the files of a folder or a pattern.
type Input struct {
	Name   string    // a path as for [Expand], or what messages call Reader
	Reader io.Reader // nil for a file; it is never closed
	Range  *Range    // nil for the whole input; it must be valid
	Unpacking
}

// A Stream is the content of one file or one member of a container.
type Stream struct {
	Name string
	// Content is decompressed. If it is stored as it is in a regular file, [Unread] accepts it.
	Content io.Reader
	// Format is the record format that a container states for Content, or else the zero value.
	Format RecordFormat
	// Range is the part of its file that the stream holds. It is the zero value for a whole file.
	Range Range
	// Unpacked is set if Content came out of compression or a container, so that an offset in it
	// is not an offset in the input.
	Unpacked bool
	// Container is the kind of container that Content came out of, or "".
	Container string
}

// Streams reads the streams of one input in turn.
type Streams struct {
	// Stored reads the bytes of the input as they are stored. The caller may wrap it, for example
	// to count them, before the first call of Next. It is nil for a folder or a pattern.
	Stored io.Reader

	name      string
	part      Range
	file      *os.File // nil if the input is a reader
	started   bool
	unpacking Unpacking
	container *openContainer // nil if the input is not one

	// For a folder or a pattern.
	paths   []string // of the files that have not been opened
	current *Streams // of the file that is being read, or nil
}

// Open opens the input, but reads nothing yet. The caller must close the result.
func (in Input) Open() (*Streams, error) {
	paths, err := in.files()
	switch {
	case err != nil:
		return nil, err
	case paths == nil:
		return in.openOne()
	case in.Range != nil:
		return nil, errors.New("a range is a part of one file, and this stands for several")
	}
	return &Streams{paths: paths, unpacking: in.Unpacking}, nil
}

// files returns the files of a folder or a pattern, and nil for any other input.
func (in Input) files() ([]string, error) {
	if in.Reader != nil {
		return nil, nil
	}
	paths, err := Expand(in.Name)
	if err != nil || paths[0] == in.Name {
		return nil, err
	}
	return paths, nil
}

// openOne opens an input that is one file or a reader.
func (in Input) openOne() (*Streams, error) {
	s := &Streams{Stored: in.Reader, name: in.Name, unpacking: in.Unpacking}
	var err error
	if in.Reader == nil {
		s.file, err = os.Open(in.Name)
		if err != nil {
			return nil, err
		}
		s.Stored = s.file
	}
	if in.Range == nil {
		return s, nil
	}
	s.part = *in.Range
	if s.file != nil {
		s.Stored, err = s.part.ofFile(s.Stored)
	} else {
		s.Stored, err = s.part.ofReader(s.Stored)
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Next returns the next stream, or io.EOF after the last. An input has at least one stream, so
// the first call never returns io.EOF. Each call ends the use of the stream before.
func (s *Streams) Next() (*Stream, error) {
	if s.Stored == nil {
		return s.nextOfFiles()
	}
	if s.container != nil {
		return s.container.next()
	}
	if s.started {
		return nil, io.EOF
	}
	s.started = true
	stream := &Stream{Name: s.name, Content: s.Stored, Range: s.part}
	if !s.part.IsWhole() {
		return stream, nil // the middle of a file is known to hold records, which may start with any bytes
	}
	var err error
	s.container, err = s.unpacking.unpack(stream, nil)
	switch {
	case err != nil:
		return nil, err
	case s.container != nil:
		return s.container.next()
	}
	return stream, nil
}

// nextOfFiles is Next for a folder or a pattern. One file at a time is open.
func (s *Streams) nextOfFiles() (*Stream, error) {
	for {
		if s.current != nil {
			stream, err := s.current.Next()
			if err == nil {
				return stream, nil
			}
			if err != io.EOF { //nolint:errorlint // a wrapped EOF is a failure, not the end
				return nil, fmt.Errorf("in %s: %w", s.current.name, err)
			}
			s.current.Close()
			s.current = nil
		}
		if len(s.paths) == 0 {
			return nil, io.EOF
		}
		var err error
		s.current, err = Input{Name: s.paths[0], Unpacking: s.unpacking}.openOne()
		if err != nil {
			return nil, err
		}
		s.paths = s.paths[1:]
	}
}

// Close closes the file that Open opened. There is no error to report, since nothing was written.
func (s *Streams) Close() {
	if s.current != nil {
		s.current.Close()
	}
	if s.file != nil {
		_ = s.file.Close()
	}
}
