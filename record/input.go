package record

import (
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/source"
)

// An Input is a file or a stream to convert. Content compressed with gzip, zstd or bzip2 is
// recognised and decompressed, and so are zip, TERSE and XMIT files: see Options.Member.
type Input struct {
	source source.Input
}

// File returns the input at path, which is opened when its turn comes. A folder or a pattern stands
// for the files that [Files] lists, one after another.
func File(path string) Input { return Input{source.Input{Name: path}} }

// Stream returns an input that reads r, and has the given name in messages. It is not closed.
func Stream(name string, r io.Reader) Input { return Input{source.Input{Name: name, Reader: r}} }

// Range returns the input for one range of in. A [File] is the whole file, and a [Stream] holds
// just the bytes of the range; any other length is an error. Record numbers, offsets, the
// header and the trailer are as in the whole file.
func (in Input) Range(r Range) Input {
	in.source.Range = (*source.Range)(&r)
	return in
}

// open returns the list of the input's streams, which the caller must close.
func (in Input) open(unpacking source.Unpacking) (*source.Streams, error) {
	in.source.Unpacking = unpacking
	if part := in.source.Range; part != nil {
		if err := part.Validate(); err != nil {
			return nil, in.nameError(&OptionError{err})
		}
	}
	streams, err := in.source.Open()
	return streams, in.nameError(err)
}

// eachStream calls visit for each stream of the input, and stops at the first error.
func (in Input) eachStream(unpacking source.Unpacking, visit func(*source.Stream) error) error {
	streams, err := in.open(unpacking)
	if err != nil {
		return err
	}
	defer streams.Close()
	for {
		stream, err := streams.Next()
		if isEnd(err) {
			return nil
		}
		if err != nil {
			return in.nameError(err)
		}
		if err := visit(stream); err != nil {
			return err
		}
	}
}

func (in Input) nameError(err error) error { return nameError(in.source.Name, err) }

// nameError adds the name of an input or a stream to an error from reading it. A fault in the
// framing becomes an *Error. Nil and io.EOF stay as they are.
func nameError(name string, err error) error {
	if err == nil {
		return nil
	}
	if framing, ok := errors.AsType[*frame.Error](err); ok {
		return framingError(name, framing)
	}
	if errors.As(err, new(*source.ChoiceError)) && !errors.As(err, new(*OptionError)) {
		err = &OptionError{err}
	}
	pathErr, hasPath := errors.AsType[*fs.PathError](err)
	alreadyNamed := hasPath && pathErr.Path == name
	if name == "" || alreadyNamed || errors.Is(err, io.EOF) {
		return err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// isEnd tells the end of a file from a failure that wraps io.EOF, as a dropped connection's may.
func isEnd(err error) bool { return err == io.EOF } //nolint:errorlint // as the comment says
