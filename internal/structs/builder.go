package structs

import (
	"fmt"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/plan"
)

// A Builder gathers the values of one record after another, and encodes them. It belongs to
// one goroutine.
type Builder struct {
	plan    *plan.Plan
	values  *plan.Values
	encoder *plan.Encoder
	record  *plan.Record

	text     []byte // what values refers to
	exact    []exactBytes
	doubles  plan.Doubles
	problems []fault.Error
	patched  []byte
}

// exactBytes are copied over what the encoder made of their value.
type exactBytes struct {
	node *plan.Node
	slot int
	raw  []byte
}

// A Built is a record, and what is wrong with it as plan.Encoder tells it.
type Built struct {
	Data        []byte
	First, Last bool // it is a header, or a trailer
	Nulls       int
	Problems    []fault.Error
}

// NewBuilder returns a builder for a plan that was compiled with no selection.
func NewBuilder(p *plan.Plan) *Builder {
	return &Builder{plan: p, values: p.NewValues(), encoder: p.NewEncoder(), record: p.NewRecord()}
}

// Reset starts a record that has no values.
func (b *Builder) Reset() {
	b.values.Reset()
	b.doubles.Reset()
	b.text, b.exact, b.problems = b.text[:0], b.exact[:0], b.problems[:0]
}

// StartFrom takes the values and the bytes of a record, so that only what is put later changes.
func (b *Builder) StartFrom(data []byte, first, last bool) {
	b.record.Load(data, first, last)
	b.record.Fill(b.values, false)
	b.values.Raw = data
}

// Put gives a value to the instance of a leaf at slot.
func (b *Builder) Put(leaf *plan.Node, slot int, d Datum) {
	if d.null {
		b.values.Erase(slot)
	} else {
		b.values.Set(slot, d.text)
	}
	if d.exact != nil {
		b.exact = append(b.exact, exactBytes{leaf, slot, d.exact})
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
	shift, rest := 0, slot-n.Slot
	for _, table := range n.Tables() {
		size := table.Element.Slots
		if count, stated := b.values.Count(table.Slot + shift); stated && count <= rest/size {
			b.Resize(table, table.Slot+shift, rest/size+1)
		}
		shift, rest = shift+rest/size*size, rest%size
	}
}

// Build encodes the values. The result lasts until the next Reset.
func (b *Builder) Build() Built {
	data, problems := b.encoder.Encode(b.values)
	b.problems = append(b.problems, problems...)
	built := Built{Data: data, Nulls: b.encoder.Nulls()}
	built.First, built.Last = b.encoder.Place()
	if len(b.exact) > 0 {
		built.Data = b.patch(&built)
	}
	built.Problems = b.problems
	return built
}

func (b *Builder) patch(built *Built) []byte {
	b.patched = append(b.patched[:0], built.Data...)
	b.record.Load(b.patched, built.First, built.Last)
	for _, e := range b.exact {
		c, ok := b.record.Find(e.slot)
		if ok {
			_, ok = b.record.Peek(c)
		}
		if !ok || c.Size != len(e.raw) || c.Offset+c.Size > len(b.patched) {
			b.fail(plan.ErrLength, e.node, e.slot, "the record's counts and views leave no place for these %d bytes", len(e.raw))
			continue
		}
		copy(b.patched[c.Offset:], e.raw)
	}
	return b.patched
}

func (b *Builder) fail(err error, n *plan.Node, slot int, format string, args ...any) {
	b.problems = append(b.problems, fault.Error{Err: err, Field: n.Path(slot), Cause: fmt.Sprintf(format, args...), Fatal: true})
}
