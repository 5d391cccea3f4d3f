package structs

import (
	"bytes"
	"encoding"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"time"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/field"
)

// A Datum is a Go value on its way into a field. It is held as text, which is what codecs encode,
// so a Go value is checked and written just as one from JSON or CSV is.
type Datum struct {
	text  []byte
	null  bool
	exact []byte // for a []byte value, the very bytes to store; otherwise nil
}

// CheckType returns an error unless values of v's type can be written to a field.
func CheckType(v any, c *field.Codec) error {
	t := reflect.TypeOf(v)
	if t == nil {
		return nil // nil is null, which suits any field
	}
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	scalar := scalarOf(t)
	if scalar == marshaled && !canMarshal(t) {
		scalar = notScalar
	}
	return scalar.Suits(c)
}

// NewDatum converts a value that has passed CheckType, and makes sure that it fits the field.
func NewDatum(v any, c *field.Codec) (Datum, error) {
	value := reflect.Indirect(reflect.ValueOf(v))
	if !value.IsValid() {
		return Datum{null: true}, nil
	}
	d, err := toDatum(nil, scalarOf(value.Type()), Addressable(value), c)
	if err == nil && !d.null {
		err = c.Encode(make([]byte, c.Size), d.text)
	}
	d.exact = bytes.Clone(d.exact)
	return d, err
}

// Addressable returns v, or a copy of it whose address can be taken.
func Addressable(v reflect.Value) reflect.Value {
	if v.CanAddr() {
		return v
	}
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	return copied
}

// toDatum converts v, which must be addressable. The datum's text is dst with the value appended.
func toDatum(dst []byte, scalar Scalar, v reflect.Value, c *field.Codec) (d Datum, err error) {
	switch scalar {
	case String:
		d.text = append(dst, v.String()...)
	case Bytes:
		return exactDatum(dst, v.Bytes(), c)
	case Int:
		d.text = strconv.AppendInt(dst, v.Int(), 10)
	case Uint:
		d.text = strconv.AppendUint(dst, v.Uint(), 10)
	case Decimal:
		d.text = addressOf[decimal.Decimal](v).Append(dst)
	case Float:
		d.text = appendFloat(dst, v.Float(), v.Type().Bits())
	case Bool:
		d.text = strconv.AppendBool(dst, v.Bool())
	case Time:
		d.text = appendTime(dst, *addressOf[time.Time](v), c)
	case marshaled:
		d.text, err = v.Addr().Interface().(encoding.TextMarshaler).MarshalText()
		d.text = append(dst, d.text...)
	}
	return d, err
}

func appendTime(dst []byte, t time.Time, c *field.Codec) []byte {
	if c.HasTime {
		return field.AppendTimestamp(dst, t)
	}
	return t.AppendFormat(dst, time.DateOnly)
}

// exactDatum returns the datum for bytes that are to be stored as they are. It has their value as
// text too, since the encoder may need that to count a table or to choose a view.
func exactDatum(dst, raw []byte, c *field.Codec) (Datum, error) {
	if raw == nil {
		return Datum{null: true}, nil
	}
	set := c.Charset()
	raw = set.FromFile(raw)
	mayBeShorter := c.Item.LengthFrom != nil || c.Item.Unpadded && len(raw) >= field.PrefixSize(c.Item)
	if len(raw) > c.Size || len(raw) < c.Size && !mayBeShorter {
		return Datum{}, fmt.Errorf("%d %ss were given, and the field has %d",
			len(raw)/set.Unit(), set.UnitName(), c.Size/set.Unit())
	}
	text, err := c.Append(dst, raw)
	return Datum{text: text, null: err != nil, exact: raw}, nil
}

// appendFloat appends the shortest text that reads back as f, with infinities as codecs spell them.
func appendFloat(dst []byte, f float64, bits int) []byte {
	switch {
	case math.IsInf(f, 1):
		return append(dst, "Infinity"...)
	case math.IsInf(f, -1):
		return append(dst, "-Infinity"...)
	}
	return strconv.AppendFloat(dst, f, 'g', -1, bits)
}

// addressOf returns the address of v, whose type has been found to be T.
func addressOf[T any](v reflect.Value) *T { return (*T)(v.Addr().UnsafePointer()) }
