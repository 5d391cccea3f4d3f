package cond

import (
	"bytes"
	"errors"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/field"
)

// A Value is a field of one record, read once so that many tests can look at it. The zero value
// is ready to use, and reading into it again reuses its memory.
type Value struct {
	Raw []byte // the field's bytes
	Err error  // why they are invalid, if they are

	// key is a form of the value in which equal values have equal bytes, whatever their padding
	// or sign nibble. It is empty for null.
	key    []byte
	null   bool
	buffer []byte
	digits []byte // a buffer for is numeric
}

// Read sets v to the field that has the given bytes, which are not copied.
func (v *Value) Read(codec *field.Codec, raw []byte) {
	v.Raw = raw
	v.null = false
	// Text needs no conversion: without their padding, the stored bytes serve as the key.
	if trimmed, ok := codec.TrimmedBytes(raw); ok {
		v.key, v.Err = trimmed, nil
		return
	}
	v.buffer, v.Err = codec.Append(v.buffer[:0], raw)
	v.key = v.buffer
	if errors.Is(v.Err, field.Null) {
		v.key, v.Err = nil, nil
		v.null = true
	}
}

// A Test is a clause compiled for one field. It is immutable, and safe for concurrent use.
//
// The field matches if it has any of the exact bytes, has any of the keys, or lies in any of
// the ranges. Invalid bytes have no value, so they can match only exactly.
type Test struct {
	codec   *field.Codec
	negated bool // the test holds if the field does not match
	exact   []string
	keys    []string          // see Value.key
	numbers []decimal.Decimal // the keys of a decimal field, but for null
	ranges  []valueRange
	pattern *pattern      // of like, which has none of the above
	class   Class         // of is
	blanks  []string      // for is numeric: fills that read as a number without being one
	samples [][]byte      // the bytes of each value that was named
	lengths []lengthRange // of _length, which has no codec

	shortcut shortcut // or nil
}

// A valueRange is the values between two bounds. A nil bound leaves that side open.
type valueRange struct{ low, high *bound }

// A bound is one end of a range. Numbers are compared by value, dates by their ISO text, and
// other text by its stored bytes, as COBOL does: in EBCDIC, letters come before digits.
type bound struct {
	number   decimal.Decimal
	text     []byte
	excluded bool // the bound itself is outside the range
}

// Holds reports whether the field passes the test.
func (t *Test) Holds(v *Value) bool { return t.matches(v) != t.negated }

// Run reads a field into v and tests it. It also reports whether the field is valid. It is
// quicker than Read and Holds where a field has only one test, but leaves v undefined.
func (t *Test) Run(v *Value, raw []byte) (holds, valid bool) {
	if t.shortcut != nil {
		if matches, known := t.shortcut(raw); known {
			return matches != t.negated, true
		}
	}
	// A valid number need not be turned into text.
	if t.codec.Type == field.Decimal && len(t.exact) == 0 && t.pattern == nil {
		number, err := t.codec.Decimal(raw)
		if err == nil {
			return t.matchesNumber(number, raw) != t.negated, true
		}
	}
	v.Read(t.codec, raw)
	return t.Holds(v), v.Err == nil
}

// matchesNumber is matches for a decimal field that has a value.
func (t *Test) matchesNumber(number decimal.Decimal, raw []byte) bool {
	if t.class == Numeric {
		return t.hasOnlyDigits(raw)
	}
	for _, want := range t.numbers {
		if number.Cmp(want) == 0 {
			return true
		}
	}
	return len(t.ranges) > 0 && t.inRanges(number, nil)
}

// HoldsForNothing reports whether the test holds for a field that matches nothing, as != does.
func (t *Test) HoldsForNothing() bool { return t.negated }

// HoldsIfAbsent reports whether the test holds for a record that lacks the field. Only "is null" does.
func (t *Test) HoldsIfAbsent() bool { return t.class == Null && !t.negated }

// OnlyValue returns the field's bytes, if the test holds for just one value.
func (t *Test) OnlyValue() (raw []byte, ok bool) {
	if t.negated || len(t.samples) != 1 || len(t.keys)+len(t.exact)+len(t.ranges) != 1 {
		return nil, false
	}
	return t.samples[0], true
}

// ComparesBytes reports whether the test is about bytes, not a value. Whoever wrote such a test expects
// that the field may not be valid.
func (t *Test) ComparesBytes() bool { return len(t.exact) > 0 || t.class == Numeric }

func (t *Test) matches(v *Value) bool {
	for _, want := range t.exact {
		if string(v.Raw) == want {
			return true
		}
	}
	switch {
	case v.Err != nil:
		return false
	case t.pattern != nil:
		return !v.null && t.pattern.matches(v.key)
	case t.class == Null:
		return v.null
	case t.class == Numeric:
		return t.isNumeric(v)
	}
	for _, want := range t.keys {
		if string(v.key) == want {
			return true
		}
	}
	return len(t.ranges) > 0 && t.inAnyRange(v)
}

// inAnyRange reports whether a valid field lies in one of the ranges. Null and NaN lie in none.
func (t *Test) inAnyRange(v *Value) bool {
	var number decimal.Decimal
	text := v.Raw
	switch {
	case isNumber(t.codec):
		var err error
		number, err = decimal.Parse(v.key)
		if err != nil {
			return false
		}
	case t.codec.Type == field.Date:
		if len(v.key) == 0 {
			return false
		}
		text = v.key
	}
	return t.inRanges(number, text)
}

// inRanges is inAnyRange for a value that is ready to compare: the number, or else the text.
func (t *Test) inRanges(number decimal.Decimal, text []byte) bool {
	numeric := isNumber(t.codec)

	// onSide reports whether the field is above or below a bound, as side asks.
	const above, below = +1, -1
	onSide := func(side int, b *bound) bool {
		if b == nil {
			return true
		}
		var order int
		if numeric {
			order = number.Cmp(b.number)
		} else {
			order = bytes.Compare(text, b.text)
		}
		return order == side || order == 0 && !b.excluded
	}
	for _, r := range t.ranges {
		if onSide(above, r.low) && onSide(below, r.high) {
			return true
		}
	}
	return false
}

func isNumber(codec *field.Codec) bool {
	return codec.Type == field.Decimal || codec.Type == field.Float || codec.Type == field.Number
}
