package record

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/format/stream"
)

// maxListedFaults is how many of one record's faults its reason lists.
const maxListedFaults = 10

// A reject is a faulty record, as one line of a rejects file. Decoding gives offset and bytes,
// and encoding gives line and text.
type reject struct {
	File   string  `json:"file"`
	Record int64   `json:"record"`
	Offset *int64  `json:"offset,omitempty"` // of the record
	Line   int64   `json:"line,omitempty"`
	Field  string  `json:"field,omitempty"` // of the first fault
	Reason string  `json:"reason"`
	Bytes  *string `json:"bytes,omitempty"`
	Text   string  `json:"text,omitempty"`

	fault *Error // the first
}

// newReject returns the reject for a record with at least one fault.
func newReject(faults ...*Error) *reject {
	reasons := make([]string, len(faults))
	for i, f := range faults {
		reasons[i] = f.Cause
		if f.Field != "" {
			reasons[i] = f.Field + ": " + f.Cause
		}
	}
	first := faults[0]
	return &reject{
		File:   first.File,
		Record: first.Record,
		Field:  first.Field,
		Reason: strings.Join(reasons, "; "),
		fault:  first,
	}
}

// withBytes adds the record itself, and its place in the file.
func (r *reject) withBytes(offset int64, data []byte) *reject {
	var hex string
	if len(data) > 0 {
		hex = string(stream.AppendRaw(nil, data))
	}
	r.Offset = &offset
	r.Bytes = &hex
	return r
}

// newRowReject returns the reject for a row that was being encoded. Where the row comes from is
// added by setOrigin and setNumber, as it becomes known.
func newRowReject(faults []fault.Error) *reject {
	errs := make([]*Error, min(len(faults), maxListedFaults))
	for i := range errs {
		errs[i] = newError("", 0, &faults[i])
	}
	return newReject(errs...)
}

// setOrigin adds the row itself, and where it starts.
func (r *reject) setOrigin(from stream.Origin) {
	r.File, r.Line = from.File, from.Line
	r.fault.File, r.fault.Line = from.File, from.Line
	r.Text = string(from.Text)
	r.setNumber(from.Number)
	if from.Note != "" {
		r.fault.Mend = strings.TrimPrefix(r.fault.Mend+"\n"+from.Note, "\n")
	}
}

// setNumber adds the row's number in its input, unless its origin has given it.
func (r *reject) setNumber(number int64) {
	if r.Record == 0 {
		r.Record = number
		r.fault.Record = number
	}
}

// writeRejects writes one JSON line for each reject, all in one call of w.
func writeRejects(w io.Writer, rejects []reject) error {
	if len(rejects) == 0 {
		return nil
	}
	var lines bytes.Buffer
	encoder := json.NewEncoder(&lines)
	encoder.SetEscapeHTML(false)
	for i := range rejects {
		if err := encoder.Encode(&rejects[i]); err != nil {
			return err
		}
	}
	if _, err := w.Write(lines.Bytes()); err != nil {
		return fmt.Errorf("writing rejects: %w", err)
	}
	return nil
}
