package structs

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
)

// The reasons why a record has no value to give.
var (
	ErrNull   = errors.New("the field is null")
	ErrAbsent = errors.New("the record does not have this field")
)

// A Value is the bytes of one field in a record whose faults have been judged. Bytes that are
// invalid are therefore null, as they are in every format.
type Value struct {
	Codec *field.Codec
	Raw   []byte
}

// Find returns the value at a slot.
func Find(d *plan.SlotIndex, slot int) (Value, error) {
	if !d.Has(slot) {
		return Value{}, ErrAbsent
	}
	token, _, raw, stored := d.Value(slot)
	if !stored {
		return Value{}, ErrNull
	}
	return Value{token.Codec, raw}, nil
}

// IsNull reports whether the bytes hold no value.
func (v Value) IsNull() bool { return v.Codec.Check(v.Raw) != nil }

// Append appends the canonical text.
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
		return decimal.Decimal{}, v.refuse("a decimal", err)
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
	if _, err = d.Rescale(0); err == nil {
		err = decimal.ErrRange
	}
	return 0, v.refuse("an int64", err)
}

func (v Value) uint64() (uint64, error) {
	d, err := v.Decimal()
	if err != nil {
		return 0, err
	}
	d, err = d.Rescale(0)
	hi, lo := d.Uint128()
	if err != nil || hi != 0 || d.Sign() < 0 {
		return 0, v.refuse("a uint64", decimal.ErrRange)
	}
	return lo, nil
}

// Float returns the nearest float of the given size. It uses scratch, and may grow it.
func (v Value) Float(bits int, scratch *[]byte) (f float64, err error) {
	if *scratch, err = v.Append((*scratch)[:0]); err != nil {
		return 0, err
	}
	if f, err = strconv.ParseFloat(string(*scratch), bits); err != nil {
		return 0, v.refuse("a float", decimal.ErrRange)
	}
	return f, nil
}

// Time returns the start of a date, in UTC.
func (v Value) Time() (time.Time, error) {
	days, err := v.Codec.Days(v.Raw)
	if err != nil {
		return time.Time{}, ErrNull
	}
	return time.Unix(int64(days)*24*60*60, 0).UTC(), nil
}

// Bool returns a single bit.
func (v Value) Bool(scratch *[]byte) (_ bool, err error) {
	*scratch, err = v.Append((*scratch)[:0])
	return string(*scratch) == "true", err
}

// refuse explains why the value is not of some Go type, unless it is null.
func (v Value) refuse(goType string, cause error) error {
	text, err := v.Append(nil)
	if err != nil {
		return err
	}
	return fmt.Errorf("%s cannot be held in %s: %w", text, goType, cause)
}

func appendFloat(dst []byte, f float64, bits int) []byte {
	switch {
	case math.IsInf(f, 1):
		return append(dst, "Infinity"...)
	case math.IsInf(f, -1):
		return append(dst, "-Infinity"...)
	}
	return strconv.AppendFloat(dst, f, 'g', -1, bits)
}

// Problem puts into words why the instance of n at slot gave no value.
func Problem(d *plan.SlotIndex, n *plan.Node, slot int, err error) *fault.Error {
	p := &fault.Error{Err: err, Field: n.Path(slot), Cause: err.Error()}
	if n.Kind == plan.Leaf && d.Has(slot) {
		_, p.Offset, p.Bytes, _ = d.Value(slot)
	}
	return p
}
