package colread

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
)

// Nearly every step of a binary parser can find its input damaged, and none can go on when it
// does. So, like go/parser, the parsers give up by a panic with a private type. Each entry point
// defers Guard, which turns that panic into an ordinary error.

// A bailout is the value of such a panic.
type bailout struct {
	err     error
	damaged bool // else the input may be sound, but uses a feature that is not read
}

// Damaged gives up on an input that breaks the rules of its format.
func Damaged(format string, args ...any) {
	panic(bailout{err: fmt.Errorf(format, args...), damaged: true})
}

// NotSupported gives up on an input that uses a feature which is not read.
func NotSupported(format string, args ...any) {
	panic(bailout{err: fmt.Errorf(format, args...)})
}

// Check gives up if reading or decompressing has failed.
func Check(err error) {
	if err == nil {
		return
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF // to the engine, io.EOF is a clean end
	}
	panic(bailout{err: err, damaged: true})
}

// InColumn is deferred while a column is read, to add its name to the reason for giving up.
func InColumn(name string) {
	switch cause := recover().(type) {
	case nil:
	case bailout:
		cause.err = fmt.Errorf("column %q: %w", name, cause.err)
		panic(cause)
	default:
		panic(cause)
	}
}

// Guard is deferred by each entry point of a reader. If the reader gives up, it sets *err.
// It also stops any other panic, so that a check which a parser lacks cannot crash the program.
func Guard(formatName string, err *error) {
	switch cause := recover().(type) {
	case nil:
	case bailout:
		*err = cause.explain(formatName)
	default:
		unforeseen := bailout{err: fmt.Errorf("its parts do not agree (%v)", cause), damaged: true}
		*err = unforeseen.explain(formatName)
	}
}

func (b bailout) explain(formatName string) error {
	if system, ok := errors.AsType[*fs.PathError](b.err); ok {
		return system // the disk is at fault, not the content
	}
	if !b.damaged {
		return fmt.Errorf("cannot read this as %s: %w", formatName, b.err)
	}
	return fmt.Errorf("cannot read this as %s: %w; "+
		"it may be damaged or cut short, or have been transferred as text", formatName, b.err)
}
