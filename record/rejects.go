package record

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/mfrec/mfrec/internal/format/stream"
)

// mostFaults is how many of one record's faults its reason lists.
const mostFaults = 10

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

func newReject(faults ...*Error) *reject {
	first := faults[0]
	reasons := make([]string, len(faults))
	for i, fault := range faults {
		if reasons[i] = fault.Cause; fault.Field != "" {
			reasons[i] = fault.Field + ": " + fault.Cause
		}
	}
	return &reject{
		File: first.File, Record: first.Record, Line: first.Line, Field: first.Field,
		Reason: strings.Join(reasons, "; "), fault: first,
	}
}

// withBytes adds the record itself, and its place in the file.
func (r *reject) withBytes(offset int64, data []byte) *reject {
	r.Offset, r.Bytes = &offset, new(string)
	if len(data) > 0 {
		*r.Bytes = string(stream.AppendRaw(nil, data))
	}
	return r
}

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
