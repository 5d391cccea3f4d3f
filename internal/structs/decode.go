package structs

import (
	"bytes"
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"time"
	"unsafe"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/slotindex"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// A Source is a record to decode, with the values of the keys that mfrec adds.
type Source struct {
	SlotIndex *slotindex.Index // where each of the record's fields is

	Raw     []byte       // _raw
	Charset *charset.Set // of Raw
	File    string       // _file
	Number  int64        // _record
	Offset  int64        // _offset
	Parent  int64        // _parent; negative if the record has none

	Scratch []byte // holds the text of one value; kept from record to record
}

// Decode sets every bound field of the struct that v points to. Slices and pointers are made
// afresh, so that the result shares no memory with an earlier one.
func (b *Binding) Decode(s *Source, v reflect.Value) *fault.Error {
	p := v.UnsafePointer()
	for _, m := range b.metadata {
		s.decodeMetadata(m.key, unsafe.Add(p, m.offset))
	}
	return s.decodeMembers(&b.root, 0, p)
}

// decodeMetadata sets the Go field at p, whose type is metadataTypes[key].
func (s *Source) decodeMetadata(key string, p unsafe.Pointer) {
	switch key {
	case plan.RawKey:
		*(*[]byte)(p) = bytes.Clone(s.Charset.InFile(s.Raw))
	case plan.FileKey:
		*(*string)(p) = s.File
	case plan.RecordKey:
		*(*int64)(p) = s.Number
	case plan.OffsetKey:
		*(*int64)(p) = s.Offset
	case plan.ParentKey:
		var parent *int64
		if s.Parent >= 0 {
			parent = new(s.Parent)
		}
		*(**int64)(p) = parent
	}
}

// decodeMembers sets the fields of the struct at p.
func (s *Source) decodeMembers(t *target, shift int, p unsafe.Pointer) *fault.Error {
	for i := range t.members {
		member := &t.members[i]
		if err := s.decode(member, shift, unsafe.Add(p, member.offset)); err != nil {
			return err
		}
	}
	return nil
}

// decode sets the Go field at p to the instance of its node that is shift slots past the first.
func (s *Source) decode(t *target, shift int, p unsafe.Pointer) *fault.Error {
	slot := t.node.Slot + shift
	if !s.SlotIndex.Has(slot) {
		return s.decodeMissing(t, slot, p, ErrAbsent)
	}
	into := p
	if t.pointer {
		into = reflect.New(t.goType).UnsafePointer()
		*(*unsafe.Pointer)(p) = into
	}
	switch t.node.Kind {
	case plan.Group:
		return s.decodeMembers(t, shift, into)
	case plan.Table:
		return s.decodeElements(t, shift, into)
	}
	value, err := Find(s.SlotIndex, slot)
	if err == nil {
		err = s.decodeScalar(t, value, into)
	}
	if err != nil {
		return s.decodeMissing(t, slot, p, err)
	}
	return nil
}

// decodeElements sets the slice or the array at p. An array has room for every element, as
// checkTable made sure.
func (s *Source) decodeElements(t *target, shift int, p unsafe.Pointer) *fault.Error {
	n := s.SlotIndex.Count(t.node.Slot + shift)
	if t.goType.Kind() == reflect.Slice {
		slice := reflect.MakeSlice(t.goType, n, n)
		reflect.NewAt(t.goType, p).Elem().Set(slice)
		p = slice.UnsafePointer()
	}
	for i := range n {
		elementShift := shift + i*t.node.Element.Slots
		element := unsafe.Add(p, uintptr(i)*t.element.size)
		if err := s.decode(t.element, elementShift, element); err != nil {
			return err
		}
	}
	return nil
}

// decodeMissing clears the Go field at p, which got no value because of err. That is a fault,
// unless the field is null or absent and the Go field's zero value can say so.
func (s *Source) decodeMissing(t *target, slot int, p unsafe.Pointer, err error) *fault.Error {
	t.at(p).SetZero()
	nullOrAbsent := errors.Is(err, ErrNull) || errors.Is(err, ErrAbsent)
	if nullOrAbsent && t.zeroIsNull() {
		return nil
	}
	f := ReadFault(s.SlotIndex, t.node, slot, err)
	if nullOrAbsent {
		f.Mend = fmt.Sprintf("make %s a pointer (mfrec schema --pointers does), "+
			"or add ,nullzero to its tag to get the zero value", t.name)
	}
	return f
}

// decodeScalar stores a value at p, which points to a t.goType.
func (s *Source) decodeScalar(t *target, value Value, p unsafe.Pointer) (err error) {
	switch t.scalar {
	case String:
		s.Scratch, err = value.Append(s.Scratch[:0])
		*(*string)(p) = string(s.Scratch)
	case Bytes:
		*(*[]byte)(p) = bytes.Clone(s.Charset.InFile(value.Raw))
	case Int:
		var n int64
		n, err = value.Int64()
		storeInteger(p, t.goType.Size(), uint64(n))
	case Uint:
		var n uint64
		n, err = value.uint64()
		storeInteger(p, t.goType.Size(), n)
	case Decimal:
		*(*decimal.Decimal)(p), err = value.Decimal()
	case Float:
		var f float64
		f, err = value.Float(t.goType.Bits(), &s.Scratch)
		reflect.NewAt(t.goType, p).Elem().SetFloat(f)
	case Bool:
		*(*bool)(p), err = value.Bool(&s.Scratch)
	case Time:
		*(*time.Time)(p), err = value.Time()
	case marshaled:
		err = s.unmarshal(value, reflect.NewAt(t.goType, p))
	}
	return err
}

// unmarshal passes a value's text to the UnmarshalText method of the pointer v.
func (s *Source) unmarshal(value Value, v reflect.Value) (err error) {
	s.Scratch, err = value.Append(s.Scratch[:0])
	if err != nil {
		return err
	}
	v.Elem().SetZero() // or the method might write over memory that an earlier result shares
	return v.Interface().(encoding.TextUnmarshaler).UnmarshalText(s.Scratch)
}

// storeInteger stores a number that has been found to fit, in two's complement if it is negative.
func storeInteger(p unsafe.Pointer, size uintptr, n uint64) {
	switch size {
	case 1:
		*(*uint8)(p) = uint8(n)
	case 2:
		*(*uint16)(p) = uint16(n)
	case 4:
		*(*uint32)(p) = uint32(n)
	default:
		*(*uint64)(p) = n
	}
}
