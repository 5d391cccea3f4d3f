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

// The families.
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
	marshaled // through its text methods
)

var (
	decimalType = reflect.TypeFor[decimal.Decimal]()
	timeType    = reflect.TypeFor[time.Time]()
	marshaler   = reflect.TypeFor[encoding.TextMarshaler]()
	unmarshaler = reflect.TypeFor[encoding.TextUnmarshaler]()
)

func scalarOf(t reflect.Type) Scalar {
	switch kind := t.Kind(); {
	case t == decimalType:
		return Decimal
	case t == timeType:
		return Time
	case reflect.PointerTo(t).Implements(unmarshaler), reflect.PointerTo(t).Implements(marshaler):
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

// Suits returns an error unless the family is of the right sort for a field's values.
func (s Scalar) Suits(c *field.Codec) error {
	number := c.Type == field.Decimal || c.Type == field.Float || c.Type == field.Number
	switch {
	case s == notScalar:
		return fmt.Errorf("it is a single value; use %s", GoType(c))
	case (s == Int || s == Uint || s == Decimal) && !number:
		return fmt.Errorf("it is not a number; use %s", GoType(c))
	case s == Float && number && c.Type != field.Float:
		return fmt.Errorf("it is exact, and a float would round it; use %s", GoType(c))
	case s == Float && !number, s == Bool && c.Type != field.Bool:
		return fmt.Errorf("it is of type %s; use %s", c.Type, GoType(c))
	case s == Time && c.Type != field.Date:
		return errors.New("it is not a date; say how it spells one, as in --field NAME=date:YYYYMMDD")
	case s == Bytes && c.Item.Kind == copybook.Bits && (c.Item.BitOffset != 0 || c.Item.BitLength%8 != 0):
		return fmt.Errorf("it does not fill whole bytes; use %s", GoType(c))
	}
	return nil
}

// holds returns an error unless a type can hold every value of a field.
func holds(t reflect.Type, s Scalar, c *field.Codec) error {
	if err := s.Suits(c); err != nil {
		return err
	}
	switch {
	case (s == Int || s == Uint) && (c.Type != field.Decimal || c.Scale > 0):
		return fmt.Errorf("it can have a fraction; use %s", GoType(c))
	case (s == Int || s == Uint) && !field.FitsInteger(c, t.Bits(), s == Int):
		least, most := field.Range(c)
		return fmt.Errorf("its bytes hold %s to %s; use %s", least, most, GoType(c))
	case s == Float && (c.Size*8 > t.Bits() || t.Bits() == 32 && !field.HasNaN(c)):
		return fmt.Errorf("it has a wider range or more digits; use %s", GoType(c))
	}
	return nil
}

// GoType names the plainest Go type that gives back every value of a field exactly.
func GoType(c *field.Codec) string {
	switch {
	case c.Type == field.Text, c.Type == field.Float && c.Size > 8 && field.HasNaN(c):
		return "string"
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
