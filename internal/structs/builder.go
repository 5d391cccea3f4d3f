package structs

import (
	"fmt"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/lossless"
)

// A Builder gathers the values of one record after another, and encodes them. For each record,
// call Reset, then Put or [Binding.Encode], and then Build. It belongs to one goroutine.
type Builder struct {
	plan    *plan.Plan
	values  *plan.Values
	encoder *plan.Encoder
	record  *plan.Record // for reading the record to start from, or the one just built

	text    []byte // the text of the values, which b.values points into
	exact   []exactBytes
	doubles lossless.Doubles
	faults  []fault.Error
	patched []byte // the encoded record, with the exact bytes copied in
}

// exactBytes are bytes that the caller gave for a field. They are copied over whatever the
// encoder made of their value.
type exactBytes struct {
	node *plan.Node
	slot int
	raw  []byte
}

// A Built is an encoded record, and what is wrong with it.
type Built struct {
	Data   []byte
	First  bool // it is a header record
	Last   bool // it is a trailer record
	Nulls  int  // how many of its fields were written as null
	Faults []fault.Error
}

// NewBuilder returns a builder for a plan that was compiled with no selection.
func NewBuilder(p *plan.Plan) *Builder {
	return &Builder{plan: p, values: p.NewValues(), encoder: p.NewEncoder(), record: p.NewRecord()}
}

// Reset starts a record that has no values.
func (b *Builder) Reset() {
	b.values.Reset()
	b.doubles.Reset()
	b.text = b.text[:0]
	b.exact = b.exact[:0]
	b.faults = b.faults[:0]
}

// StartFrom takes the values and the bytes of a record, so that only what is put later changes.
func (b *Builder) StartFrom(data []byte, first, last bool) {
	b.record.Load(data, first, last)
	b.record.Fill(b.values, false)
	b.values.Raw = data
	b.values.FromRaw = true
}

// Put gives a value to the instance of a leaf at slot.
func (b *Builder) Put(leaf *plan.Node, slot int, d Datum) {
	if d.null {
		b.values.Erase(slot)
	} else {
		b.values.Set(slot, d.text)
	}
	if d.exact != nil {
		b.exact = append(b.exact, exactBytes{node: leaf, slot: slot, raw: d.exact})
	}
}

// Resize gives the instance of a table at slot n elements.
func (b *Builder) Resize(table *plan.Node, slot, n int) {
	if was, stated := b.values.Count(slot); !stated || was != n {
		b.plan.Resize(b.values, table, slot, n)
	}
}

// Reach lengthens the tables around the instance of n at slot until they include it. A table
// with no length yet is left for the encoder to count.
func (b *Builder) Reach(n *plan.Node, slot int) {
	// The instance is a number of whole elements of each table past the first instance. Dividing
	// by the element sizes, outermost first, gives its index in each.
	shift := 0
	remaining := slot - n.Slot
	for _, table := range n.Tables() {
		elementSlots := table.Element.Slots
		index := remaining / elementSlots
		if count, stated := b.values.Count(table.Slot + shift); stated && count <= index {
			b.Resize(table, table.Slot+shift, index+1)
		}
		shift += index * elementSlots
		remaining %= elementSlots
	}
}

// Build encodes the values. The result lasts until the next Reset.
func (b *Builder) Build() Built {
	data := b.encoder.Draft(b.values)
	built := Built{Data: data, Nulls: b.encoder.Nulls()}
	built.First, built.Last = b.encoder.Place()
	if len(b.exact) > 0 {
		built.Data = b.patch(&built)
	}
	b.faults = append(b.faults, b.encoder.ReadBack(built.Data)...)
	built.Faults = b.faults
	return built
}

// patch returns a copy of the encoded record, with the exact bytes in their fields. It reads the
// record to find them, since where a field is depends on the record's counts and views.
func (b *Builder) patch(built *Built) []byte {
	b.patched = append(b.patched[:0], built.Data...)
	b.record.Load(b.patched, built.First, built.Last)
	for _, e := range b.exact {
		cell, present := b.record.Find(e.slot)
		if present {
			_, present = b.record.Peek(cell)
		}
		fits := present && cell.Size == len(e.raw) && cell.Offset+cell.Size <= len(b.patched)
		if !fits {
			b.fail(plan.ErrLength, e.node, e.slot, "the record's counts and views leave no place for these %d bytes", len(e.raw))
			continue
		}
		copy(b.patched[cell.Offset:], e.raw)
	}
	return b.patched
}

// fail notes a fault that writing null for the field would not mend.
func (b *Builder) fail(err error, n *plan.Node, slot int, format string, args ...any) {
	b.faults = append(b.faults, fault.Error{
		Err:   err,
		Field: n.Path(slot),
		Cause: fmt.Sprintf(format, args...),
		Fatal: true,
	})
}
