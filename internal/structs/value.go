package structs

import (
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/slotindex"
)

// The reasons why a record has no value to give.
var (
	ErrNull   = errors.New("the field is null")
	ErrAbsent = errors.New("the record does not have this field")
)

// A Value is the bytes of one field, which its methods read as Go values.
//
// The record's faults have been dealt with before a Value is made. So bytes that are invalid read
// as null here, as they do in every format, and the methods return [ErrNull] for them.
type Value struct {
	Codec *field.Codec
	Raw   []byte
}

// Find returns the value at a slot, or else [ErrAbsent] or [ErrNull].
func Find(index *slotindex.Index, slot int) (Value, error) {
	if !index.Has(slot) {
		return Value{}, ErrAbsent
	}
	token, _, raw, stored := index.Value(slot)
	if !stored {
		return Value{}, ErrNull
	}
	return Value{Codec: token.Codec, Raw: raw}, nil
}

// IsNull reports whether the bytes hold no value.
func (v Value) IsNull() bool { return v.Codec.Check(v.Raw) != nil }

// Append appends the value as the text that decode writes for it.
func (v Value) Append(dst []byte) ([]byte, error) {
	out, err := v.Codec.Append(dst, v.Raw)
	if err != nil {
		return dst, ErrNull
	}
	return out, nil
}

// Decimal returns a number exactly.
func (v Value) Decimal() (decimal.Decimal, error) {
	d, err := v.Codec.Decimal(v.Raw)
	if err != nil {
		return decimal.Decimal{}, v.cannotHold("a decimal", err)
	}
	return d, nil
}

// Int64 returns a whole number.
func (v Value) Int64() (int64, error) {
	d, err := v.Decimal()
	if err != nil {
		return 0, err
	}
	n, ok := d.Int64()
	if ok {
		return n, nil
	}
	// Rescale fails if the number has a fraction. If it has none, it must be too large.
	_, err = d.Rescale(0)
	if err == nil {
		err = decimal.ErrRange
	}
	return 0, v.cannotHold("an int64", err)
}

// uint64 returns a whole number that is not negative.
func (v Value) uint64() (uint64, error) {
	d, err := v.Decimal()
	if err != nil {
		return 0, err
	}
	d, err = d.Rescale(0)
	hi, lo := d.Uint128()
	if err != nil || hi != 0 || d.Sign() < 0 {
		return 0, v.cannotHold("a uint64", decimal.ErrRange)
	}
	return lo, nil
}

// Float returns the nearest float of the given size. It uses scratch, and may grow it.
func (v Value) Float(bits int, scratch *[]byte) (f float64, err error) {
	*scratch, err = v.Append((*scratch)[:0])
	if err != nil {
		return 0, err
	}
	f, err = strconv.ParseFloat(string(*scratch), bits)
	if err != nil {
		return 0, v.cannotHold("a float", decimal.ErrRange)
	}
	return f, nil
}

// Time returns a timestamp or the start of a date, in UTC.
func (v Value) Time() (time.Time, error) {
	t, err := v.Codec.Time(v.Raw)
	if err != nil {
		return time.Time{}, ErrNull
	}
	return t, nil // in UTC
}

// Bool returns a single bit. It uses scratch, and may grow it.
func (v Value) Bool(scratch *[]byte) (_ bool, err error) {
	*scratch, err = v.Append((*scratch)[:0])
	return string(*scratch) == "true", err
}

// cannotHold returns the error for a value that does not fit a Go type. If the value is null,
// that is the error.
func (v Value) cannotHold(goType string, cause error) error {
	text, err := v.Append(nil)
	if err != nil {
		return err
	}
	return fmt.Errorf("%s cannot be held in %s: %w", text, goType, cause)
}

// ReadFault turns the error from reading the instance of n at slot into a fault, which names the
// field and has its bytes.
func ReadFault(index *slotindex.Index, n *plan.Node, slot int, err error) *fault.Error {
	f := &fault.Error{Err: err, Field: n.Path(slot), Cause: err.Error()}
	if n.Kind == plan.Leaf && index.Has(slot) {
		_, f.Offset, f.Bytes, _ = index.Value(slot)
	}
	return f
}
