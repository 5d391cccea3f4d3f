package colread

import (
	"encoding/json"
	"fmt"

	"github.com/mfrec/mfrec/internal/plan"
)

// PandasKey is the key under which pandas describes a data frame in a file's metadata.
const PandasKey = "pandas"

// A RangeIndex is an index of evenly spaced integers. pandas stores no column for it, only its
// name and bounds, and set_index may turn a column such as 101, 102, 103 into one. The zero value
// stands for an input that has none.
type RangeIndex struct {
	column           *Column // nil unless the index holds a field
	next, stop, step int64
}

// ParseRangeIndex returns the named range index in the metadata of pandas, if there is one.
func ParseRangeIndex(metadata string) RangeIndex {
	var frame struct {
		Indexes []json.RawMessage `json:"index_columns"`
	}
	var index struct {
		Kind, Name        string
		Start, Stop, Step int64
	}
	// Any other index is an ordinary column, and is listed by its name alone.
	isRange := json.Unmarshal([]byte(metadata), &frame) == nil && len(frame.Indexes) == 1 &&
		json.Unmarshal(frame.Indexes[0], &index) == nil && index.Kind == "range"
	if !isRange || index.Name == "" {
		return RangeIndex{}
	}
	column := &Column{Name: index.Name, Shape: plan.Leaf, Scalar: Scalar{Kind: Number, TypeName: "int64"}}
	return RangeIndex{column: column, next: index.Start, stop: index.Stop, step: index.Step}
}

// Take moves past some rows, and returns the index as it stands at the first of them.
func (x *RangeIndex) Take(rows int) (RangeIndex, error) {
	taken := *x
	x.next += int64(rows) * x.step
	if x.column != nil && rows > 0 && !x.includes(x.next-x.step) {
		return taken, x.mismatch()
	}
	return taken, nil
}

// CheckEnd returns an error if the index has values left when the rows have ended.
func (x *RangeIndex) CheckEnd() error {
	if x.column != nil && x.includes(x.next) {
		return x.mismatch()
	}
	return nil
}

func (x *RangeIndex) includes(n int64) bool {
	return x.step > 0 && n < x.stop || x.step < 0 && n > x.stop
}

func (x *RangeIndex) mismatch() error {
	return fmt.Errorf("%s is kept as a range index of pandas, and rows were added or removed since it was written; "+
		"call reset_index() before writing, so that it is a column", x.column.Name)
}

// Fill gives a row its value of the index, and moves to the next row.
func (x *RangeIndex) Fill(f *Filler) {
	if x.column != nil {
		f.Integer(x.column, 0, x.next)
		x.next += x.step
	}
}
