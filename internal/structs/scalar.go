package structs

import (
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"time"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/field"
)

// A Scalar is a family of Go types that can stand for one field.
type Scalar uint8

// The families. Int stands for every signed integer type, and so on.
const (
	notScalar Scalar = iota
	String
	Bytes
	Int
	Uint
	Decimal
	Float
	Bool
	Time
	marshaled // any other type that has MarshalText or UnmarshalText
)

var (
	decimalType = reflect.TypeFor[decimal.Decimal]()
	timeType    = reflect.TypeFor[time.Time]()
)

func canMarshal(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextMarshaler]())
}

func canUnmarshal(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
}

// scalarOf returns the family of a type. Text methods count before the type's kind, so an
// integer type that has them is converted through them.
func scalarOf(t reflect.Type) Scalar {
	switch kind := t.Kind(); {
	case t == decimalType:
		return Decimal
	case t == timeType:
		return Time
	case canUnmarshal(t), canMarshal(t):
		return marshaled
	case kind == reflect.String:
		return String
	case kind == reflect.Slice && t.Elem().Kind() == reflect.Uint8:
		return Bytes
	case reflect.Int <= kind && kind <= reflect.Int64:
		return Int
	case reflect.Uint <= kind && kind <= reflect.Uint64:
		return Uint
	case kind == reflect.Float32, kind == reflect.Float64:
		return Float
	case kind == reflect.Bool:
		return Bool
	}
	return notScalar
}

func (s Scalar) isInteger() bool { return s == Int || s == Uint }

// Suits returns an error unless the family is of the right sort for a field's values. Some of
// those values may still be too large for it; see holdsEveryValue.
func (s Scalar) Suits(c *field.Codec) error {
	number := c.Type == field.Decimal || c.Type == field.Float || c.Type == field.Number
	switch {
	case s == notScalar:
		return fmt.Errorf("it is a single value; use %s", GoType(c))
	case (s.isInteger() || s == Decimal) && !number:
		return fmt.Errorf("it is not a number; use %s", GoType(c))
	case s == Float && number && c.Type != field.Float:
		return fmt.Errorf("it is exact, and a float would round it; use %s", GoType(c))
	case s == Float && !number, s == Bool && c.Type != field.Bool:
		return fmt.Errorf("it is of type %s; use %s", c.Type, GoType(c))
	case s == Time && c.Type != field.Date:
		return errors.New("it is not a date; say how it spells one, as in --field NAME=date:YYYYMMDD")
	case s == Time && c.Scale > field.NanoDecimals:
		return errors.New("it is finer than a nanosecond; use string")
	case s == Bytes && !fillsWholeBytes(c.Item):
		return fmt.Errorf("it does not fill whole bytes; use %s", GoType(c))
	}
	return nil
}

func fillsWholeBytes(item *copybook.Item) bool {
	return item.Kind != copybook.Bits || item.BitOffset == 0 && item.BitLength%8 == 0
}

// holdsEveryValue returns an error unless the type t, of the family s, can hold every value of a
// field.
func holdsEveryValue(t reflect.Type, s Scalar, c *field.Codec) error {
	if err := s.Suits(c); err != nil {
		return err
	}
	switch {
	case s.isInteger() && (c.Type != field.Decimal || c.Scale > 0):
		return fmt.Errorf("it can have a fraction; use %s", GoType(c))
	case s.isInteger() && !field.FitsInteger(c, t.Bits(), s == Int):
		least, most := field.Range(c)
		return fmt.Errorf("its bytes hold %s to %s; use %s", least, most, GoType(c))
	case s == Float && !fitsFloat(c, t.Bits()):
		return fmt.Errorf("it has a wider range or more digits; use %s", GoType(c))
	}
	return nil
}

// fitsFloat reports whether a floating-point field can be read into a Go float of the given size.
func fitsFloat(c *field.Codec, bits int) bool {
	// IBM's hexadecimal format, which is the one with no NaN, has a wider range than a float32.
	if bits == 32 && !field.HasNaN(c) {
		return false
	}
	return c.Size*8 <= bits
}

// GoType names the plainest Go type that gives back every value of a field exactly.
func GoType(c *field.Codec) string {
	switch {
	case c.Type == field.Text, c.ZeroFilled, c.HasTime && c.Scale > field.NanoDecimals:
		return "string"
	case c.Type == field.Float && c.Size > 8 && field.HasNaN(c):
		return "string" // it is too wide for a float64, and a decimal has no NaN
	case c.Type == field.Bool:
		return "bool"
	case c.Type == field.Date:
		return "time.Time"
	case field.FitsFloat64(c):
		return "float64"
	case field.FitsInteger(c, 64, true):
		return "int64"
	case field.FitsInteger(c, 64, false):
		return "uint64"
	}
	return "decimal.Decimal"
}
