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
)

// A Source is a record to decode, with what the keys that mfrec adds say of it.
type Source struct {
	SlotIndex *plan.SlotIndex
	Raw       []byte
	File      string
	// Parent is negative if the record has none.
	Number, Offset, Parent int64
	Scratch                []byte
}

// Decode sets every bound field of the struct that v points to. Slices and pointers are made afresh.
func (b *Binding) Decode(s *Source, v reflect.Value) *fault.Error {
	p := v.UnsafePointer()
	for _, e := range b.extras {
		s.decodeExtra(e.key, unsafe.Add(p, e.offset))
	}
	return s.decodeMembers(&b.root, 0, p)
}

func (s *Source) decodeExtra(key string, p unsafe.Pointer) {
	switch key {
	case plan.RawKey:
		*(*[]byte)(p) = bytes.Clone(s.Raw)
	case plan.FileKey:
		*(*string)(p) = s.File
	case plan.RecordKey:
		*(*int64)(p) = s.Number
	case plan.OffsetKey:
		*(*int64)(p) = s.Offset
	case plan.ParentKey:
		if *(**int64)(p) = nil; s.Parent >= 0 {
			*(**int64)(p) = new(s.Parent)
		}
	}
}

func (s *Source) decodeMembers(t *target, shift int, p unsafe.Pointer) *fault.Error {
	for i := range t.members {
		member := &t.members[i]
		if problem := s.decode(member, shift, unsafe.Add(p, member.offset)); problem != nil {
			return problem
		}
	}
	return nil
}

// decode sets the Go field at p to the instance of its node that is shift slots past the first.
func (s *Source) decode(t *target, shift int, p unsafe.Pointer) *fault.Error {
	slot := t.node.Slot + shift
	if !s.SlotIndex.Has(slot) {
		return s.lacking(t, slot, p, ErrAbsent)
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
		return s.lacking(t, slot, p, err)
	}
	return nil
}

// decodeElements relies on an array having the table's largest count, as checkTable made sure.
func (s *Source) decodeElements(t *target, shift int, p unsafe.Pointer) *fault.Error {
	n := s.SlotIndex.Count(t.node.Slot + shift)
	if t.goType.Kind() == reflect.Slice {
		slice := reflect.MakeSlice(t.goType, n, n)
		reflect.NewAt(t.goType, p).Elem().Set(slice)
		p = slice.UnsafePointer()
	}
	for i := range n {
		if problem := s.decode(t.element, shift+i*t.node.Element.Slots, unsafe.Add(p, uintptr(i)*t.element.size)); problem != nil {
			return problem
		}
	}
	return nil
}

// lacking clears a Go field that got no value. That is a problem unless its zero value says so.
func (s *Source) lacking(t *target, slot int, p unsafe.Pointer, err error) *fault.Error {
	t.at(p).SetZero()
	none := errors.Is(err, ErrNull) || errors.Is(err, ErrAbsent)
	if none && (t.pointer || t.nullZero || t.goType.Kind() == reflect.Slice) {
		return nil
	}
	problem := Problem(s.SlotIndex, t.node, slot, err)
	if none {
		problem.Mend = fmt.Sprintf("make %s a pointer (mfrec schema --pointers does), "+
			"or add ,nullzero to its tag to get the zero value", t.name)
	}
	return problem
}

func (s *Source) decodeScalar(t *target, value Value, p unsafe.Pointer) (err error) {
	switch t.scalar {
	case String:
		s.Scratch, err = value.Append(s.Scratch[:0])
		*(*string)(p) = string(s.Scratch)
	case Bytes:
		*(*[]byte)(p) = bytes.Clone(value.Raw)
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
		if s.Scratch, err = value.Append(s.Scratch[:0]); err == nil {
			v := reflect.NewAt(t.goType, p)
			v.Elem().SetZero() // or it might write over memory that an earlier result shares
			err = v.Interface().(encoding.TextUnmarshaler).UnmarshalText(s.Scratch)
		}
	}
	return err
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
