package record

import (
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/structs"
)

// A cell is what a field and its indexes name in one record, or why they name nothing.
type cell struct {
	node    *plan.Node
	slot    int // or noSlot
	present bool
	err     error
}

// noSlot is the slot for an index that is past the greatest length of its table.
const noSlot = -1

// anyKind stands for plan.Group where a caller takes groups, tables and leaves alike.
const anyKind = plan.Group

// locate finds what a field and its indexes name. If several views have the field, it takes the
// first one that this record has.
func (r *Record) locate(ref Ref, index []int, want plan.NodeKind) (c cell) {
	f, err := r.catalog.resolve(ref, len(index), want)
	if err != nil {
		return cell{err: err}
	}
	slots, err := r.slotIndex()
	if err != nil {
		return cell{err: err}
	}
	for i := 0; i < len(f.places) && !c.present; i++ {
		c.node = f.places[i].at(len(index))
		c.slot = noSlot
		if shift, ok := f.places[i].shift(index); ok {
			c.slot = c.node.Slot + shift
			c.present = slots.Has(c.slot)
		}
	}
	return c
}

// leaf locates a value. It is kept out of get because a caller's indexes would escape to the
// heap through a generic function.
func (r *Record) leaf(ref Ref, index []int) cell {
	c := r.locate(ref, index, plan.Leaf)
	if c.slot == noSlot {
		c.err = r.refuse(ErrAbsent, structs.Name(c.node), noSuchIndex(index))
	}
	return c
}

func noSuchIndex(index []int) string {
	return fmt.Sprintf("the table has no index %v; indexes count from 0", slices.Clone(index))
}

// get reads one value as the Go type T, which is of the kind that as names.
func get[T any](r *Record, c cell, as structs.Scalar, read func(structs.Value) (T, error)) (zero T, _ error) {
	if c.err != nil {
		return zero, c.err
	}
	if err := as.Suits(c.node.Codec); err != nil {
		return zero, bindErrorf("%s cannot be read as %s: %w", structs.Name(c.node), reflect.TypeFor[T](), err)
	}
	value, err := structs.Find(r.source.SlotIndex, c.slot)
	if err == nil {
		var result T
		result, err = read(value)
		if err == nil {
			return result, nil
		}
	}
	return zero, r.describe(structs.ReadFault(r.source.SlotIndex, c.node, c.slot, err))
}

// Text returns any field as JSON and CSV show it, without quotes.
func (r *Record) Text(field Ref, index ...int) (string, error) {
	return get(r, r.leaf(field, index), structs.String, func(v structs.Value) (_ string, err error) {
		r.source.Scratch, err = v.Append(r.source.Scratch[:0])
		return string(r.source.Scratch), err
	})
}

// Int64 returns a number. One that has a fraction or is out of range is an error, which wraps
// [decimal.ErrInexact] or [decimal.ErrRange].
func (r *Record) Int64(field Ref, index ...int) (int64, error) {
	return get(r, r.leaf(field, index), structs.Int, structs.Value.Int64)
}

// Decimal returns a number exactly, with the scale of its picture.
func (r *Record) Decimal(field Ref, index ...int) (decimal.Decimal, error) {
	return get(r, r.leaf(field, index), structs.Decimal, structs.Value.Decimal)
}

// Float64 returns the float nearest to a floating-point field, such as COMP-1 or COMP-2.
// Exact numbers are refused.
func (r *Record) Float64(field Ref, index ...int) (float64, error) {
	return get(r, r.leaf(field, index), structs.Float, func(v structs.Value) (float64, error) {
		return v.Float(64, &r.source.Scratch)
	})
}

// Bool returns a field of one bit.
func (r *Record) Bool(field Ref, index ...int) (bool, error) {
	return get(r, r.leaf(field, index), structs.Bool, func(v structs.Value) (bool, error) { return v.Bool(&r.source.Scratch) })
}

// Time returns, in UTC, a field that Options.Fields makes a date or a timestamp.
func (r *Record) Time(field Ref, index ...int) (time.Time, error) {
	return get(r, r.leaf(field, index), structs.Time, structs.Value.Time)
}

// Bytes returns a field's bytes as they are stored, even if its value is null. They must not be
// changed, and last as long as the record does.
func (r *Record) Bytes(field Ref, index ...int) ([]byte, error) {
	return get(r, r.leaf(field, index), structs.Bytes, func(v structs.Value) ([]byte, error) {
		return slices.Clip(v.Codec.Charset().InFile(v.Raw)), nil // so that an append cannot overwrite the next field
	})
}

// ask is locate for the methods that have no error to return.
func (r *Record) ask(ref Ref, index []int, want plan.NodeKind) cell {
	c := r.locate(ref, index, want)
	if r.misuse == nil {
		r.misuse = c.err
	}
	return c
}

// Has reports whether the record has a field, a group or a table: whether the views around it
// apply, and the tables around it are long enough. A field that is null is still there.
func (r *Record) Has(field Ref, index ...int) bool { return r.ask(field, index, anyKind).present }

// Len returns how many elements a table has, or 0 if the record lacks it. A table inside others
// needs their indexes.
func (r *Record) Len(table Ref, index ...int) int {
	if c := r.ask(table, index, plan.Table); c.present {
		return r.source.SlotIndex.Count(c.slot)
	}
	return 0
}

// IsNull reports whether a field has no value, being null or absent.
func (r *Record) IsNull(field Ref, index ...int) bool {
	c := r.ask(field, index, plan.Leaf)
	if !c.present {
		return true
	}
	value, err := structs.Find(r.source.SlotIndex, c.slot)
	return err != nil || value.IsNull()
}
