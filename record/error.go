package record

import (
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

// Error returns the place and the cause on one line, and the mend on the next.
func (e *Error) Error() string {
	var place []string
	add := func(known bool, format string, value any) {
		if known {
			place = append(place, fmt.Sprintf(format, value))
		}
	}
	const mostBytes = 32
	add(e.Record > 0, "record %d", e.Record)
	add(e.Line > 0, "line %d", e.Line)
	add(e.Offset >= 0, "offset %d", e.Offset)
	add(e.Field != "", "field %s", e.Field)
	add(len(e.Bytes) > 0 && len(e.Bytes) <= mostBytes, "bytes % X", e.Bytes)
	add(len(e.Bytes) > mostBytes, "bytes % X ...", e.Bytes[:min(len(e.Bytes), mostBytes)])

	message := e.Cause
	if len(place) > 0 {
		message = strings.Join(place, ", ") + ": " + message
	}
	if e.File != "" {
		message = e.File + ": " + message
	}
	if e.Mend != "" {
		message += "\n  " + strings.ReplaceAll(e.Mend, "\n", "\n  ")
	}
	return message
}

// Unwrap returns e.Err.
func (e *Error) Unwrap() error { return e.Err }

// An OptionError reports options that are unknown, that contradict each other or that do not
// fit the layout. Its message names them as the command's flags.
type OptionError struct{ Err error }

func (e *OptionError) Error() string { return e.Err.Error() }

// Unwrap returns e.Err.
func (e *OptionError) Unwrap() error { return e.Err }

// faultError describes a fault in record i of a batch.
func faultError(file string, b *frame.Batch, i int, p fault.Error) *Error {
	return &Error{
		File: file, Record: b.First + int64(i), Offset: b.DataOffset(i, min(p.Offset, len(b.Record(i)))),
		Field: p.Field, Bytes: append([]byte(nil), p.Bytes...), Cause: p.Cause, Mend: p.Mend, Err: p.Err,
	}
}

func framingError(file string, e *frame.Error) *Error {
	return &Error{File: file, Record: e.Record, Offset: e.Offset, Bytes: e.Bytes, Cause: e.Cause, Mend: e.Mend, Err: e}
}
