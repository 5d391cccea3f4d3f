package frame

import (
	"bytes"
	"fmt"

	"github.com/mfrec/mfrec/internal/fault"
)

// maxShownBytes is the most that an Error keeps of the bytes at fault.
const maxShownBytes = 16

// The advice that several formats share.
const (
	mendTruncated = "the file may be cut short: compare its size with the original's; if it ends in bytes that are no record, use --skip-tail-bytes"
	mendDamaged   = "the file is damaged here or in the record before, perhaps by a transfer in text mode: copy it again in binary"
)

// dataFault lets Error embed a fault.Error and still have a method called Error.
type dataFault = fault.Error

// An Error is a [fault.Error] with its place in the file. It says why the next record cannot be
// found. Reading cannot go on after one.
//
// Its Bytes are a copy of the header, or of the first of the bytes at fault. Its Err is the error
// from Config.Measure, if that is the cause.
type Error struct {
	dataFault
	Record    int64  // the number of the record being looked for, from 1
	Offset    int64  // of Bytes in the file; there is no record for them to have an offset in
	Truncated bool   // the file ends inside this record
	Certain   bool   // the cause is known, so guesses at other flags would only mislead
	Rest      []byte // all that there is of a Truncated record, unless it is spanned
}

func (e *Error) Error() string {
	place := fmt.Sprintf("record %d at byte %d", e.Record, e.Offset)
	if len(e.Bytes) > 0 {
		place += fmt.Sprintf(" (% X)", e.Bytes)
	}
	return place + ": " + e.dataFault.Error()
}

// errorf returns an Error about the next n bytes of the input.
func (r *Reader) errorf(b *Batch, n int, mend, cause string, args ...any) *Error {
	rest := b.buf[r.pos:]
	e := &Error{Record: b.First + int64(b.n), Offset: b.base + int64(r.pos)}
	e.Bytes = bytes.Clone(rest[:min(n, len(rest), maxShownBytes)])
	e.Cause = fmt.Sprintf(cause, args...)
	e.Mend = mend
	return e
}

// incomplete ends a scan that needs want bytes for what comes next, and has fewer. That is an
// error only if the input has ended part-way through them.
func (r *Reader) incomplete(b *Batch, what string, want int) error {
	have := len(b.buf) - r.pos
	if !r.eof || have == 0 {
		return nil
	}
	return r.truncated(b, mendTruncated, "the file ends after %d of the %d bytes of %s", have, want, what)
}

// truncated returns an Error about the rest of the input, as a record that the file ends inside.
func (r *Reader) truncated(b *Batch, mend, cause string, args ...any) *Error {
	e := r.errorf(b, len(b.buf), mend, cause, args...)
	e.Truncated = true
	e.Rest = bytes.Clone(b.buf[r.pos:])
	return e
}
