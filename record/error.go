package record

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/frame"
)

// An Error is a fault in the data: it says where, what was there, why it is wrong and what
// is likely to help.
type Error struct {
	File   string
	Record int64  // counts from 1 in each file
	Offset int64  // of Bytes in the file, from 0; -1 if the input is not records
	Line   int64  // in JSON or CSV input; 0 otherwise
	Field  string // empty if no one field is to blame
	Bytes  []byte
	Cause  string
	Mend   string // may be empty
	Err    error  // the underlying error, if there is one
}

// maxShownBytes is how many of an Error's bytes its message shows.
const maxShownBytes = 32

// Error returns the place and the cause on one line, and the mend on the next.
func (e *Error) Error() string {
	message := e.Cause
	if place := e.place(); place != "" {
		message = place + ": " + message
	}
	if e.File != "" {
		message = e.File + ": " + message
	}
	if e.Mend != "" {
		message += indentedLines(e.Mend)
	}
	return message
}

// place lists what is known of where in its file the fault lies.
func (e *Error) place() string {
	var parts []string
	if e.Record > 0 {
		parts = append(parts, fmt.Sprintf("record %d", e.Record))
	}
	if e.Line > 0 {
		parts = append(parts, fmt.Sprintf("line %d", e.Line))
	}
	if e.Offset >= 0 {
		parts = append(parts, fmt.Sprintf("offset %d", e.Offset))
	}
	if e.Field != "" {
		parts = append(parts, "field "+e.Field)
	}
	if len(e.Bytes) > maxShownBytes {
		parts = append(parts, fmt.Sprintf("bytes % X ...", e.Bytes[:maxShownBytes]))
	} else if len(e.Bytes) > 0 {
		parts = append(parts, fmt.Sprintf("bytes % X", e.Bytes))
	}
	return strings.Join(parts, ", ")
}

// indentedLines returns text as indented lines to go below a message.
func indentedLines(text string) string { return "\n  " + strings.ReplaceAll(text, "\n", "\n  ") }

// Unwrap returns e.Err.
func (e *Error) Unwrap() error { return e.Err }

// An OptionError reports options that are unknown, that contradict each other or that do not
// fit the layout. Its message names them as the command's flags.
type OptionError struct{ Err error }

func (e *OptionError) Error() string { return e.Err.Error() }

// Unwrap returns e.Err.
func (e *OptionError) Unwrap() error { return e.Err }

// noOffset is the Offset of an Error that has no place in a file of records.
const noOffset = -1

// newError returns the public form of a fault, with no offset.
func newError(file string, record int64, f *fault.Error) *Error {
	e := &Error{File: file, Record: record, Offset: noOffset, Field: f.Field, Cause: f.Cause, Mend: f.Mend, Err: f.Err}
	if len(f.Bytes) > 0 {
		e.Bytes = bytes.Clone(f.Bytes) // the record's memory is reused
	}
	return e
}

// errorInBatch returns the public form of a fault in record i of a batch.
func errorInBatch(file string, b *frame.Batch, i int, f fault.Error) *Error {
	e := newError(file, b.First+int64(i), &f)
	// The fault of a short record may lie past its end.
	e.Offset = b.DataOffset(i, min(f.Offset, len(b.Record(i))))
	return e
}

// framingError returns the public form of a fault in the framing.
func framingError(file string, e *frame.Error) *Error {
	return &Error{File: file, Record: e.Record, Offset: e.Offset, Bytes: e.Bytes, Cause: e.Cause, Mend: e.Mend, Err: e}
}
