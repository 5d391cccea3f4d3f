package record

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"unicode"
	"unicode/utf16"
)

// A Report is the result of [Plan.Check]. Its figures are those of all the inputs together,
// but for those in Files.
type Report struct {
	// OK is set if every input was read to its end and the right way, had no fault and met every expectation.
	OK       bool  `json:"ok"`
	Records  int64 `json:"records"`  // the whole records that were read
	Filtered int64 `json:"filtered"` // those that Options.Where or Only left out of all other figures
	Faulty   int64 `json:"faulty"`   // those with a fault
	// Shortest and Longest are the bytes of a record, without its length header or line end.
	// They count characters if Options.Widths does.
	Shortest int `json:"shortest"`
	Longest  int `json:"longest"`

	Files    []FileReport  `json:"files"`
	Types    []TypeReport  `json:"types"`
	Faults   []FaultReport `json:"faults"` // in the order of their first examples
	Fields   []FieldReport `json:"fields"`
	Warnings []string      `json:"warnings"`

	filters string // the flags behind Filtered, for the text
	unit    string // what Shortest and Longest count, for the text
}

// A FileReport is the result for one input.
type FileReport struct {
	Name     string `json:"name"`
	OK       bool   `json:"ok"`
	Records  int64  `json:"records"`
	Filtered int64  `json:"filtered"`
	Faulty   int64  `json:"faulty"`
	// Stopped says why the input could not be read to its end, or is nil. Cut is set if that is
	// because it ends too soon.
	Stopped *Error `json:"stopped,omitempty"`
	Cut     bool   `json:"cut,omitempty"`
	// Misread says why decoding would refuse the input as being read the wrong way, or is nil.
	Misread *Error `json:"misread,omitempty"`
	// Diagnosis is what detection makes of an input whose framing fails or whose records are
	// mostly faulty. It may be empty.
	Diagnosis    string        `json:"diagnosis,omitempty"`
	Expectations []Expectation `json:"expectations"`
}

// An Expectation is what became of one of CheckOptions.Expect in one input.
type Expectation struct {
	Expect string `json:"expect"`
	Holds  bool   `json:"holds"`
	// Left and Right are the exact values of the two sides. One that has none is empty, and
	// Note says why.
	Left  string `json:"left,omitempty"`
	Right string `json:"right,omitempty"`
	Note  string `json:"note,omitempty"`
}

// A TypeReport counts the records to which a view applied.
type TypeReport struct {
	Name     string `json:"name"`
	Header   bool   `json:"header,omitempty"`
	Trailer  bool   `json:"trailer,omitempty"`
	Records  int64  `json:"records"`
	Shortest int    `json:"shortest"`
	Longest  int    `json:"longest"`
}

// A FaultReport counts the faults that have one field and one cause.
type FaultReport struct {
	Field    string   `json:"field,omitempty"` // empty if no one field is to blame
	Cause    string   `json:"cause"`
	Count    int64    `json:"count"`
	Examples []*Error `json:"examples"` // the first, each from another record
}

// A FieldReport sums up one field, with all the elements of its tables. Each occurrence counts in
// just one of Values, Nulls, Missing, Faults and Excused.
type FieldReport struct {
	Name string `json:"name"`
	Type string `json:"type"` // text, decimal, number, float, boolean or date
	// Shared is set if the field's bytes have other views, and no option chooses between them.
	Shared bool `json:"shared,omitempty"`

	Values  int64 `json:"values"`
	Nulls   int64 `json:"nulls"`   // blank numbers, and text that is all high-values
	Missing int64 `json:"missing"` // past the end of the record, or after an unusable count
	Faults  int64 `json:"faults"`
	Excused int64 `json:"excused"` // invalid, but another view of the bytes is valid

	// Empty and Unranked count the Values that Min and Max leave out: text that is "", and NaN,
	// infinities and numbers past 38 digits.
	Empty    int64 `json:"empty"`
	Unranked int64 `json:"unranked,omitempty"`
	// Min, Max and Sum are exact, and empty where there is none. Text is in the order of its
	// stored bytes. Only decimal and number fields have a Sum.
	Min string `json:"min,omitempty"`
	Max string `json:"max,omitempty"`
	Sum string `json:"sum,omitempty"`
}

// MarshalJSON writes the error as an object, with its bytes in hex.
func (e *Error) MarshalJSON() ([]byte, error) {
	var offset *int64
	if e.Offset >= 0 {
		offset = &e.Offset
	}
	return json.Marshal(struct {
		File   string `json:"file"`
		Record int64  `json:"record,omitempty"`
		Line   int64  `json:"line,omitempty"`
		Offset *int64 `json:"offset,omitempty"`
		Field  string `json:"field,omitempty"`
		Bytes  string `json:"bytes,omitempty"`
		Cause  string `json:"cause"`
		Mend   string `json:"mend,omitempty"`
	}{
		File:   e.File,
		Record: e.Record,
		Line:   e.Line,
		Offset: offset,
		Field:  e.Field,
		Bytes:  fmt.Sprintf("%X", e.Bytes),
		Cause:  e.Cause,
		Mend:   e.Mend,
	})
}

// WriteJSON writes the report as indented JSON, with every character that a terminal might act
// on escaped.
func (r *Report) WriteJSON(w io.Writer) error {
	var text, safe bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(r); err != nil {
		return err
	}
	for _, char := range text.String() {
		if char == '\n' || unicode.IsGraphic(char) {
			safe.WriteRune(char)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, char) {
			fmt.Fprintf(&safe, `\u%04x`, unit)
		}
	}
	_, err := safe.WriteTo(w)
	return err
}
