package structs

import (
	"reflect"
	"unsafe"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/plan"
)

// Encode gives a builder the values of the struct v, which must be addressable.
func (b *Binding) Encode(to *Builder, v reflect.Value) {
	for _, m := range b.metadata {
		if m.key == plan.RawKey {
			to.values.SetRaw(*(*[]byte)(unsafe.Add(v.Addr().UnsafePointer(), m.offset)))
		}
	}
	to.putMembers(&b.root, 0, v)
	// A float64 has fewer bits than IBM's long format, so an unchanged one gets them back from _raw.
	to.doubles.Restore(to.plan, to.values)
}

// putMembers puts the fields of the struct v.
func (b *Builder) putMembers(t *target, shift int, v reflect.Value) {
	p := v.Addr().UnsafePointer()
	for i := range t.members {
		member := &t.members[i]
		b.putTarget(member, shift, member.at(unsafe.Add(p, member.offset)))
	}
}

// putTarget puts v, which is the Go field or the element that t describes.
func (b *Builder) putTarget(t *target, shift int, v reflect.Value) {
	slot := t.node.Slot + shift
	if t.zeroIsNull() && v.IsZero() {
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
		ok := b.putCount(t, slot, v.Len())
		if !ok {
			return
		}
		for i := range v.Len() {
			b.putTarget(t.element, shift+i*t.node.Element.Slots, v.Index(i))
		}
	case plan.Leaf:
		b.putScalar(t, slot, v)
	}
}

// putNull makes null all that a Go field stands for.
func (b *Builder) putNull(t *target, shift int) {
	slot := t.node.Slot + shift
	switch {
	case t.optional:
		// It is left absent, because even a null would tell the encoder to choose its view.
	case t.node.Kind == plan.Leaf:
		b.values.SetNull(slot)
	case t.counted:
		b.putCount(t, slot, 0)
	case b.values.Raw == nil:
		// With no _raw to fall back on, the encoder writes whatever is absent as null.
	case t.node.Kind == plan.Group:
		for i := range t.members {
			b.putNull(&t.members[i], shift)
		}
	default: // a table of fixed length
		for i := range t.node.Max {
			b.putNull(t.element, shift+i*t.node.Element.Slots)
		}
	}
}

// putScalar puts the value of a leaf. One that cannot be converted is a fault, and is put as null.
func (b *Builder) putScalar(t *target, slot int, v reflect.Value) {
	start := len(b.text)
	d, err := toDatum(b.text, t.scalar, v, t.node.Codec)
	if err != nil {
		b.faults = append(b.faults, fault.Error{Err: err, Field: t.node.Path(slot), Cause: err.Error()})
		d = Datum{null: true}
	} else if !d.null {
		b.text = d.text
		d.text = d.text[start:]
	}
	if t.scalar == Float {
		b.doubles.Add(slot, v.Float())
	}
	b.Put(t.node, slot, d)
}

// putCount gives a table n elements, or else notes a fault and reports false.
func (b *Builder) putCount(t *target, slot, n int) (ok bool) {
	// Several slices may stand for one table, each for a different field of its elements.
	other, stated := b.values.Count(slot)
	switch {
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
