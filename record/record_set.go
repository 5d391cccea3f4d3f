package record

import (
	"bytes"
	"fmt"
	"maps"
	"slices"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/names"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/structs"
)

// A draft holds the edits of a record. They are encoded together, when the record is next read
// or written, because halfway through a series of edits a count may disagree with its table.
type draft struct {
	original []byte       // nil for a new record
	edits    map[int]edit // by slot, in the plan that has no selection
	stale    bool         // the record's bytes lack some of the edits
}

// An edit gives a leaf its value, or a table its length.
type edit struct {
	node   *plan.Node
	datum  structs.Datum
	length int
	// shortest is the least length that the table was ever given. Its original elements from
	// there on are gone, even if it has grown again.
	shortest int
}

// reset starts again from a record that was read.
func (d *draft) reset(original []byte) {
	d.original = original
	d.stale = false
	if len(d.edits) > 0 {
		clear(d.edits)
	}
}

// clone returns a copy for a record that has not applied any of the edits yet.
func (d *draft) clone() draft {
	return draft{
		original: bytes.Clone(d.original),
		edits:    maps.Clone(d.edits),
		stale:    d.original == nil || len(d.edits) > 0,
	}
}

func (d *draft) put(slot int, e edit) {
	if d.edits == nil {
		d.edits = map[int]edit{}
	}
	d.edits[slot] = e
	d.stale = true
}

// Set gives a field a value, which may be of any type that a struct's field could have for it,
// or nil for null. A string is as [Record.Text] would give it, and a []byte is stored as it is.
// A value that does not fit is an error, and changes nothing.
//
// In a record that was read, no other byte changes, unless the edit alters the record's
// structure. An index past the end of a table with DEPENDING ON lengthens it, as SetLen would.
// Edits that contradict each other are an error when the record is next read or written.
func (r *Record) Set(field Ref, value any, index ...int) error {
	n, slot, err := r.target(field, index, plan.Leaf)
	if err != nil {
		return err
	}
	if err := structs.CheckType(value, n.Codec); err != nil {
		return bindErrorf("%s cannot be set from the type %T: %w", structs.Name(n), value, err)
	}
	datum, err := structs.NewDatum(value, n.Codec)
	if err != nil {
		return r.refuse(err, n.Path(slot), err.Error())
	}
	r.put(slot, edit{node: n, datum: datum})
	return nil
}

// SetLen sets how many elements a table with DEPENDING ON has, and the field that counts them.
// New elements are null.
func (r *Record) SetLen(table Ref, length int, index ...int) error {
	n, slot, err := r.target(table, index, plan.Table)
	if err != nil {
		return err
	}
	if length < n.Min || length > n.Max {
		return r.refuse(plan.ErrCount, n.Path(slot), fmt.Sprintf("it occurs %d to %d times, not %d", n.Min, n.Max, length))
	}
	e := edit{node: n, length: length, shortest: length}
	if earlier, ok := r.edits[slot]; ok {
		e.shortest = min(earlier.shortest, length)
	}
	// Forget the edits of the elements that the table loses.
	firstElement := slot - n.Slot + n.Element.Slot
	lostFrom := firstElement + length*n.Element.Slots
	tableEnd := slot + n.Slots
	maps.DeleteFunc(r.edits, func(at int, _ edit) bool { return lostFrom <= at && at < tableEnd })
	r.put(slot, e)
	return nil
}

// refuse returns the error for a call that this record cannot satisfy.
func (r *Record) refuse(err error, field, cause string) error {
	return newError(r.source.File, r.source.Number, &fault.Error{Err: err, Field: field, Cause: cause})
}

// target returns the node and the slot that an edit is for.
func (r *Record) target(ref Ref, index []int, want plan.NodeKind) (*plan.Node, int, error) {
	f, err := r.catalog.resolve(ref, len(index), want)
	if err != nil {
		return nil, 0, err
	}
	at, err := r.choose(f)
	if err != nil {
		return nil, 0, err
	}
	if at.node.Carried {
		return nil, 0, bindErrorf("%s is a carried copy; set the field itself, %s", f.name, names.Path(at.node.Item))
	}
	whole, err := r.plan.withAllFields()
	if err != nil {
		return nil, 0, &OptionError{err}
	}
	if whole != r.plan.core {
		at = at.in(whole)
	}
	n := at.at(len(index))
	shift, ok := at.shift(index)
	if !ok {
		return nil, 0, r.refuse(plan.ErrCount, f.name, noSuchIndex(index))
	}
	return n, n.Slot + shift, nil
}

// choose returns the place that is meant by a field that several views have: the one in the
// view that this record has. A new record has no view yet, so there the field is ambiguous.
func (r *Record) choose(f *Field) (place, error) {
	if len(f.places) == 1 {
		return f.places[0], nil
	}
	var nodes []*plan.Node
	for _, at := range f.places {
		if r.original != nil {
			slots, err := r.slotIndex()
			if err != nil || slots.Has(at.node.Slot) {
				return at, err
			}
		}
		nodes = append(nodes, at.node)
	}
	return place{}, &BindError{structs.Ambiguous(f.name, nodes)}
}

// build encodes the record with its edits.
func (r *Record) build(b *structs.Builder) structs.Built {
	b.Reset()
	if r.original != nil {
		b.StartFrom(r.original, r.first, r.last)
	}
	// Outer tables come first, and values last, so that no length undoes a value.
	slots := slices.Sorted(maps.Keys(r.edits))
	for _, slot := range slots {
		e := r.edits[slot]
		b.Reach(e.node, slot)
		if e.node.Kind == plan.Table {
			b.Resize(e.node, slot, e.shortest)
			b.Resize(e.node, slot, e.length)
		}
	}
	for _, slot := range slots {
		if e := r.edits[slot]; e.node.Kind == plan.Leaf {
			b.Put(e.node, slot, e.datum)
		}
	}
	return b.Build()
}

// applyEdits brings the record's bytes up to date.
func (r *Record) applyEdits() error {
	if !r.stale {
		return nil
	}
	b, ok := r.catalog.builders.Get().(*structs.Builder)
	if !ok {
		whole, err := r.plan.withAllFields()
		if err != nil {
			return &OptionError{err}
		}
		b = structs.NewBuilder(whole)
	}
	defer r.catalog.builders.Put(b)
	built := r.build(b)
	if len(built.Faults) > 0 {
		return newError(r.source.File, r.source.Number, &built.Faults[0])
	}
	r.load(bytes.Clone(built.Data), built.First, built.Last)
	r.stale = false
	return nil
}
