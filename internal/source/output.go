package source

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"syscall"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// Create wraps these errors when the call is at fault rather than the system.
var (
	ErrOverwritesInput = errors.New("the output would overwrite an input")
	ErrBzip2Output     = errors.New("bzip2 can be read but not written; name the output .gz or .zst")
)

// An Output is a file being written. A regular file keeps its old content, or stays absent,
// until Commit. Writes are not buffered.
type Output struct {
	name       string // as the user gave it
	target     string // what Commit renames the file to; "" if it is written directly
	file       *os.File
	borrowed   bool           // the file is a standard stream, and stays open
	compressor io.WriteCloser // or nil
	ended      bool
}

// Create starts the output named path, which "" and "-" make standard output. A name that ends
// in .gz or .zst is compressed. Devices and named pipes are written directly. It refuses to
// write over any of inputs, among which "" and "-" are standard input.
func Create(path string, inputs []string) (*Output, error) {
	compression := compressionByName(path)
	if compression == Bzip2 {
		return nil, fmt.Errorf("%s: %w", path, ErrBzip2Output)
	}
	o := &Output{name: path}
	if err := o.open(inputs); err != nil {
		return nil, err
	}
	switch compression {
	case Gzip:
		o.compressor = gzip.NewWriter(o.file)
	case Zstd:
		w, err := zstd.NewWriter(o.file)
		if err != nil {
			o.Abort()
			return nil, err
		}
		o.compressor = w
	}
	return o, nil
}

func isStandard(path string) bool { return path == "" || path == "-" }

// open chooses what to write to: a standard stream, a device or pipe, or a temporary file.
func (o *Output) open(inputs []string) error {
	if isStandard(o.name) {
		o.name = "standard output"
		o.borrow(os.Stdout)
		if info, err := os.Stdout.Stat(); err == nil {
			return o.refuseInputs(info, inputs)
		}
		return nil
	}
	old, err := os.Stat(o.name)
	if errors.Is(err, fs.ErrNotExist) {
		return o.openTemp(nil)
	}
	if err != nil {
		return o.failed("create", err)
	}
	if err := o.refuseInputs(old, inputs); err != nil {
		return err
	}
	// /dev/stdout may lead to a regular file, which the shell holds open and may be appending to.
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && os.SameFile(old, info) {
			o.borrow(stream)
			return nil
		}
	}
	o.file, err = os.OpenFile(o.name, os.O_WRONLY, 0)
	if err != nil {
		return o.failed("open", err)
	}
	if !old.Mode().IsRegular() {
		return nil
	}
	// Opening a regular file only proved that it may be written, which a rename would not ask.
	_ = o.file.Close()
	return o.openTemp(old)
}

func (o *Output) borrow(stream *os.File) {
	o.file = stream
	o.borrowed = true
}

// refuseInputs returns an error if the output is the same regular file as one of the inputs.
func (o *Output) refuseInputs(output fs.FileInfo, inputs []string) error {
	if !output.Mode().IsRegular() {
		return nil
	}
	for _, name := range inputs {
		info, err := os.Stat(name)
		if isStandard(name) {
			name = "standard input"
			info, err = os.Stdin.Stat()
		}
		if err == nil && os.SameFile(output, info) {
			return fmt.Errorf("%s: %w (%s); choose another name", o.name, ErrOverwritesInput, name)
		}
	}
	return nil
}

// Write implements io.Writer.
func (o *Output) Write(p []byte) (n int, err error) {
	if o.compressor != nil {
		n, err = o.compressor.Write(p)
	} else {
		n, err = o.file.Write(p)
	}
	return n, o.failed("write", err)
}

// Commit finishes the output and puts it in place. If it fails, it has aborted.
func (o *Output) Commit() error { return CommitAll(o) }

// CommitAll commits outputs that belong together. It puts none in place until all are finished,
// so that a full disk does not leave some new and some old.
func CommitAll(outputs ...*Output) error {
	defer func() {
		for _, o := range outputs {
			o.Abort()
		}
	}()
	for _, o := range outputs {
		if err := o.finish(); err != nil {
			return o.failed("write", err)
		}
	}
	for _, o := range outputs {
		if o.target == "" {
			continue
		}
		if err := temps.rename(o.file, o.target); err != nil {
			return o.failed("replace", err)
		}
	}
	return nil
}

// syncFile is a variable so that tests can see when it is called, and make it fail.
var syncFile = (*os.File).Sync

// finish writes the last bytes, and closes the file.
func (o *Output) finish() error {
	if o.ended {
		return fs.ErrClosed
	}
	if o.compressor != nil {
		if err := o.compressor.Close(); err != nil {
			return err
		}
	}
	if o.borrowed {
		return nil
	}
	// Otherwise a crash soon after the rename could leave an empty file in place of the old one.
	if o.target != "" {
		err := syncFile(o.file)
		cannotSync := errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL)
		if err != nil && !cannotSync {
			return err
		}
	}
	return o.file.Close()
}

// RemoveOldOnAbort says whether Abort and [AbortAll] also remove the file that this output would
// have replaced. That suits a file that must be about the latest run.
func (o *Output) RemoveOldOnAbort(remove bool) {
	temps.mu.Lock()
	defer temps.mu.Unlock()
	delete(temps.outdated, o.file)
	if remove && o.target != "" {
		temps.outdated[o.file] = o.target
	}
}

// Abort discards what can be discarded. It does nothing after Commit, so it can be deferred.
// A compressed stream is left unfinished, so that its reader sees that it is not whole.
func (o *Output) Abort() {
	if o.ended {
		return
	}
	o.ended = true
	if !o.borrowed {
		_ = o.file.Close() // the content no longer matters
		temps.remove(o.file)
	}
}

// failed gives err the name that the user knows, in place of the temporary file's. It returns nil
// if err is nil.
func (o *Output) failed(op string, err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	} else if e, ok := errors.AsType[*os.LinkError](err); ok {
		err = e.Err
	}
	return &fs.PathError{Op: op, Path: o.name, Err: err}
}
