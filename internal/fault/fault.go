// Package fault holds the one internal type for something wrong with the data.
//
// Whichever layer finds a fault fills in what it knows. The engine adds the file, the record
// and the line, and hands the result to users as a record.Error.
package fault

// An Error says what is wrong with one record or one input row, and what is likely to help.
type Error struct {
	Field  string // the field, key or column to blame; empty if there is no single one
	Offset int    // of Bytes within the record, when decoding
	Bytes  []byte // the bytes at fault, when decoding; a slice of the record, not a copy
	Cause  string // what is wrong
	Mend   string // what is likely to help; may be empty
	Err    error  // the underlying error, if there is one

	// Fatal is set, when encoding, if writing null for a field would not make the record right.
	Fatal bool
}

// Error returns the field, the cause and the mend on one line.
func (e *Error) Error() string {
	message := e.Cause
	if e.Field != "" {
		message = e.Field + ": " + message
	}
	if e.Mend != "" {
		message += "; " + e.Mend
	}
	return message
}

// Unwrap returns e.Err.
func (e *Error) Unwrap() error { return e.Err }
