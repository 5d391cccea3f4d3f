package record

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/source"
)

// An Input is a file or a stream to convert. Content compressed with gzip, zstd or bzip2 is
// recognised and decompressed.
type Input struct {
	name   string
	stream io.Reader // nil for a file
	part   *Range    // nil for all of it
}

// File returns the input at path, which is opened when its turn comes.
func File(path string) Input { return Input{name: path} }

// Stream returns an input that reads r, and has the given name in messages. It is not closed.
func Stream(name string, r io.Reader) Input { return Input{name: name, stream: r} }

// Range returns the input for one range of in. A [File] is the whole file, and a [Stream] holds
// just the bytes of the range; any other length is an error. Record numbers, offsets, the
// header and the trailer are as in the whole file.
func (in Input) Range(r Range) Input {
	in.part = &r
	return in
}

// An openInput is the content of an Input.
type openInput struct {
	name    string
	content io.ReadCloser
	file    *os.File
	// starts and ends say whether the content reaches the start and the end of its file.
	starts, ends bool
	part         Range // zero for a whole file
}

func (in Input) open() (*openInput, error) {
	o, stored, err := in.openStored()
	if err != nil {
		return nil, err
	}
	if o.starts && o.ends {
		o.content, _, err = source.Decompress(stored)
	} else {
		o.content = keepOpen(stored) // records may start with any bytes, such as gzip's
	}
	if err != nil {
		o.close()
		return nil, o.named(err)
	}
	return o, nil
}

// openStored returns the input's bytes as they are stored, and an openInput with no content yet.
func (in Input) openStored() (o *openInput, stored io.Reader, err error) {
	o, stored = &openInput{name: in.name, starts: true, ends: true}, in.stream
	if stored == nil {
		if o.file, err = os.Open(in.name); err != nil {
			return nil, nil, err
		}
		stored = o.file
	}
	if in.part != nil {
		if stored, err = o.narrow(stored, *in.part); err != nil {
			o.close()
			return nil, nil, o.named(err)
		}
	}
	return o, stored, nil
}

func (o *openInput) narrow(stored io.Reader, r Range) (io.Reader, error) {
	if err := r.validate(); err != nil {
		return nil, &OptionError{err}
	}
	o.part, o.starts, o.ends = r, r.Start == 0, r.End == r.FileSize
	if o.file != nil {
		return r.ofFile(stored)
	}
	return r.ofStream(stored)
}

type openSection struct{ *io.SectionReader }

func (openSection) Close() error { return nil }

// keepOpen is io.NopCloser, except that a section can still be read in parallel.
func keepOpen(r io.Reader) io.ReadCloser {
	if section, ok := r.(*io.SectionReader); ok {
		return openSection{section}
	}
	return io.NopCloser(r)
}

// close ignores errors, since nothing was written.
func (o *openInput) close() {
	if o.content != nil {
		_ = o.content.Close()
	}
	if o.file != nil {
		_ = o.file.Close()
	}
}

// named adds the input's name to an error from reading it.
func (o *openInput) named(err error) error {
	if framing, ok := errors.AsType[*frame.Error](err); ok {
		return framingError(o.name, framing)
	}
	if path, ok := errors.AsType[*fs.PathError](err); err == nil || errors.Is(err, io.EOF) || o.name == "" || ok && path.Path == o.name {
		return err
	}
	return fmt.Errorf("%s: %w", o.name, err)
}

// isLast reports whether record i of a batch is the last of its file.
func (o *openInput) isLast(b *frame.Batch, i int) bool { return b.Last && o.ends && i == b.Len()-1 }

// newFrameReader returns a reader of the records in an input.
func (p *Plan) newFrameReader(in *openInput) *frame.Reader {
	framing := p.framing
	framing.FirstRecord, framing.FirstOffset = in.part.FirstRecord, in.part.Start
	if !in.ends {
		framing.SkipTailBytes = 0
	}
	if framing.Format == frame.Layout {
		measure := p.core.NewMeasure()
		// The end of a range is no place for a trailer.
		framing.Measure = func(rest []byte, first, eof bool) (int, error) { return measure(rest, first, eof && in.ends) }
	}
	return frame.NewReader(in.content, framing)
}
