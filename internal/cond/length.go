package cond

import (
	"fmt"
	"math"
	"strconv"

	"github.com/mfrec/mfrec/copybook"
)

// A lengthRange is the lengths from low to high, both included.
type lengthRange struct{ low, high int64 }

// CompileLength returns the test for a clause about [RecordLength]. It is run by HoldsForLength alone.
// The clause counts in units of so many bytes.
func CompileLength(clause Clause, unit int) (*Test, error) {
	if clause.Slice.Size > 0 || clause.Operator == Like || clause.Operator == Is || clause.Operator == Level88 {
		return nil, fmt.Errorf("%s is a number; write it as %[1]s>80 or %[1]s=80,120", RecordLength)
	}
	t := &Test{negated: clause.Operator == NotEqual}
	for _, value := range clause.Values {
		parsed, err := strconv.ParseUint(value.Text, 10, 32)
		if err != nil || value.Kind == copybook.BytesLiteral {
			return nil, fmt.Errorf("%s is a count of bytes, and %q is not", RecordLength, value.Text)
		}
		n := int64(parsed) * int64(unit)
		lengths := lengthRange{n, n}
		switch clause.Operator {
		case Less:
			lengths = lengthRange{0, n - 1}
		case LessOrEqual:
			lengths.low = 0
		case Greater:
			lengths = lengthRange{n + 1, math.MaxInt64}
		case GreaterOrEqual:
			lengths.high = math.MaxInt64
		}
		t.lengths = append(t.lengths, lengths)
	}
	return t, nil
}

// HoldsForLength reports whether a record of n bytes passes a test from CompileLength.
func (t *Test) HoldsForLength(n int) bool {
	for _, r := range t.lengths {
		if r.low <= int64(n) && int64(n) <= r.high {
			return !t.negated
		}
	}
	return t.negated
}
