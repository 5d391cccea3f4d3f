package structs

import (
	"bytes"
	"encoding"
	"fmt"
	"reflect"
	"strconv"
	"time"
	"unsafe"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
)

// A Datum is a Go value on its way into a field.
type Datum struct {
	text  []byte
	null  bool
	exact []byte // the very bytes to store, or nil
}

// CheckType returns an error unless values of v's type can be written to a field.
func CheckType(v any, c *field.Codec) error {
	t := reflect.TypeOf(v)
	if t == nil {
		return nil
	}
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	scalar := scalarOf(t)
	if scalar == marshaled && !reflect.PointerTo(t).Implements(marshaler) {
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

// toDatum appends the datum's text to dst.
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
		d.text = addressOf[time.Time](v).AppendFormat(dst, time.DateOnly)
	case marshaled:
		d.text, err = v.Addr().Interface().(encoding.TextMarshaler).MarshalText()
		d.text = append(dst, d.text...)
	}
	return d, err
}

// exactDatum also has the value of its bytes, since that may be a count or pick a view.
func exactDatum(dst, raw []byte, c *field.Codec) (Datum, error) {
	if raw == nil {
		return Datum{null: true}, nil
	}
	if len(raw) > c.Size || len(raw) < c.Size && c.Item.LengthFrom == nil {
		return Datum{}, fmt.Errorf("%d bytes were given, and the field has %d", len(raw), c.Size)
	}
	text, err := c.Append(dst, raw)
	return Datum{text: text, null: err != nil, exact: raw}, nil
}

// Encode gives a builder the values of the struct v, which must be addressable.
func (b *Binding) Encode(to *Builder, v reflect.Value) {
	for _, e := range b.extras {
		if e.key == plan.RawKey {
			to.values.Raw = *(*[]byte)(unsafe.Add(v.Addr().UnsafePointer(), e.offset))
		}
	}
	to.putMembers(&b.root, 0, v)
	to.doubles.Restore(to.plan, to.values)
}

func (b *Builder) putMembers(t *target, shift int, v reflect.Value) {
	p := v.Addr().UnsafePointer()
	for i := range t.members {
		member := &t.members[i]
		b.putTarget(member, shift, member.at(unsafe.Add(p, member.offset)))
	}
}

func (b *Builder) putTarget(t *target, shift int, v reflect.Value) {
	slot := t.node.Slot + shift
	if (t.pointer || t.nullZero || v.Kind() == reflect.Slice) && v.IsZero() {
		b.putNull(t, shift)
		return
	}
	if t.pointer {
		v = v.Elem()
	}
	switch t.node.Kind {
	case plan.Group:
		b.values.SetGroup(slot)
		b.putMembers(t, shift, v)
	case plan.Table:
		if b.putCount(t, slot, v.Len()) {
			for i := range v.Len() {
				b.putTarget(t.element, shift+i*t.node.Element.Slots, v.Index(i))
			}
		}
	case plan.Leaf:
		b.putScalar(t, slot, v)
	}
}

// putNull makes null all that a Go field stands for.
func (b *Builder) putNull(t *target, shift int) {
	switch slot := t.node.Slot + shift; {
	case t.optional: // even a null would speak for its view
	case t.node.Kind == plan.Leaf:
		b.values.SetNull(slot)
	case t.counted:
		b.putCount(t, slot, 0)
	case b.values.Raw == nil: // what is absent is null already
	case t.node.Kind == plan.Group:
		for i := range t.members {
			b.putNull(&t.members[i], shift)
		}
	default:
		for i := range t.node.Max {
			b.putNull(t.element, shift+i*t.node.Element.Slots)
		}
	}
}

func (b *Builder) putScalar(t *target, slot int, v reflect.Value) {
	start := len(b.text)
	d, err := toDatum(b.text, t.scalar, v, t.node.Codec)
	if err != nil {
		b.problems = append(b.problems, fault.Error{Err: err, Field: t.node.Path(slot), Cause: err.Error()})
		d = Datum{null: true}
	} else if !d.null {
		b.text, d.text = d.text, d.text[start:]
	}
	if t.scalar == Float {
		b.doubles.Add(slot, v.Float())
	}
	b.Put(t.node, slot, d)
}

func (b *Builder) putCount(t *target, slot, n int) (ok bool) {
	switch other, stated := b.values.Count(slot); {
	case t.counted && n > t.node.Max:
		b.fail(plan.ErrCount, t.node, slot, "%s has %d elements, and the table holds at most %d", t.name, n, t.node.Max)
	case !t.counted && n != t.node.Max:
		b.fail(plan.ErrCount, t.node, slot, "%s has %d elements, and the table always has %d", t.name, n, t.node.Max)
	case stated && other != n:
		b.fail(plan.ErrCount, t.node, slot, "%s has %d elements, and another slice of the same table has %d", t.name, n, other)
	default:
		b.values.SetCount(slot, n)
		return true
	}
	return false
}

// addressOf returns the address of v, whose type has been found to be T.
func addressOf[T any](v reflect.Value) *T { return (*T)(v.Addr().UnsafePointer()) }
