// Package infer drafts a copybook from the bytes of a file.
//
// One record says little, but the records of one type laid under each other do: a column that has
// a sign in every record ends a packed number, and one where padding gives way to letters starts a
// text. The stages are:
//
//  1. Package detect finds the record format, and the sample is cut into records (sample.go).
//  2. The records are sorted into types (types.go).
//  3. The columns of each type (table.go) are shared out among fields, the most telling kind
//     first: dates.go, packed.go, zoned.go, and then text and binary numbers in rest.go.
//  4. The draft is written (write.go), compiled, and run on the sample. A field that has a fault
//     becomes PIC X, until none has (verify.go).
//
// The thresholds are rules of thumb. measure_test.go counts what they find in random layouts.
package infer

import (
	"errors"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/inspect/detect"
	"github.com/mfrec/mfrec/internal/plan"
)

// ErrFlags marks an error for which the given flags are to blame, and not the file.
var ErrFlags = errors.New("no draft can be read with these flags")

// A Request is a file to draft a copybook for, with what is known of it.
type Request struct {
	Sample detect.Sample
	Given  detect.Reading
	// Compile returns the plan and the framing that a conversion would use.
	Compile func(*copybook.Layout, Settings) (*plan.Plan, frame.Config, error)
}

// Settings are the values of the flags that go with a draft.
type Settings struct {
	detect.Reading
	Header, Trailer string
	Short           string
	Fields          []string
}

// Flags returns the flags that s has and given lacks.
func (s Settings) Flags(given detect.Reading) []detect.Flag {
	flags := s.Reading.Flags(given)
	add := func(name, value string) {
		if value != "" {
			flags = append(flags, detect.Flag{Name: name, Value: value})
		}
	}
	add("header", s.Header)
	add("trailer", s.Trailer)
	add("short", s.Short)
	for _, field := range s.Fields {
		add("field", field)
	}
	return flags
}

// A Draft is a copybook, and the settings under which it reads the sample without faults.
type Draft struct {
	Copybook string
	Settings Settings
}

// A drafter answers one Request.
type drafter struct {
	Request
	reading  detect.Reading
	framing  frame.Config
	alphabet *alphabet

	records [][]byte
	whole   bool // the records are all that the file has
	hasLast bool // the last of them is the file's last

	types []*recordType
	notes []string // for the top of the draft
}

// Infer drafts a copybook. It fails if the records cannot be found.
func Infer(req Request) (*Draft, error) {
	d := &drafter{Request: req}
	if err := d.findRecords(); err != nil {
		return nil, err
	}
	d.findTypes()
	for _, t := range d.types {
		t.findFields(d.alphabet)
	}
	return d.verifiedDraft()
}
