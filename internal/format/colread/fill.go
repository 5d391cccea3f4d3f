package colread

import (
	"fmt"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/lossless"
)

// A Filler puts one row at a time into a plan.Values: Start, one call for each value, and Finish.
//
// A column within a list is bound to the slot of the list's first element. So each method takes a
// shift, which is the distance from that slot to the current element's, and 0 outside any list.
//
// The Filler keeps the row's first fault and ignores all values after it. A reader can therefore
// walk to the end of the row without looking for errors.
type Filler struct {
	Rounded Rounded // of the rows since it was last added to another

	plan       *plan.Plan
	normalizer textin.Normalizer // its scratch holds the text that is made for the row
	doubles    lossless.Doubles
	values     *plan.Values
	fault      *fault.Error
}

// NewFiller returns a Filler. The decimal mark is for numbers that come as strings.
func NewFiller(p *plan.Plan, mark textin.Mark) Filler {
	return Filler{plan: p, normalizer: textin.Normalizer{Mark: mark}}
}

// Start begins a row.
func (f *Filler) Start(v *plan.Values) {
	f.values = v
	f.fault = nil
	f.doubles.Reset()
	f.normalizer.Reset()
}

// Failed reports whether the row has a fault.
func (f *Filler) Failed() bool { return f.fault != nil }

// Finish ends a row, and returns its fault if it has one.
func (f *Filler) Finish() error {
	if f.fault != nil {
		return f.fault
	}
	f.doubles.Restore(f.plan, f.values)
	return nil
}

// refuse makes err the row's fault, and names the field in it.
func (f *Filler) refuse(c *Column, shift int, err *fault.Error) {
	err.Field = plan.RawKey
	if c.node != nil {
		err.Field = c.node.Path(c.slot + shift)
	}
	f.fault = err
}

// accepts reports whether a value of c, which is not null, should be stored. It refuses the value
// if the column and its field differ in shape.
func (f *Filler) accepts(c *Column, shift int) bool {
	if c.unknown {
		return false
	}
	if f.fault == nil && (c.node == nil || c.node.Kind != c.Shape) {
		f.refuseType(c, shift)
	}
	return f.fault == nil
}

func (f *Filler) refuseType(c *Column, shift int) {
	f.refuse(c, shift, &fault.Error{
		Cause: "the column is " + c.describe() + ", where " + expectedType(c.node) + " is expected",
		Mend:  "cast it",
	})
}

// expectedType names what a node takes. A nil node stands for _raw.
func expectedType(n *plan.Node) string {
	switch {
	case n == nil:
		return "binary"
	case n.Kind != plan.Leaf:
		return describeShape(n.Kind)
	case n.Codec.Type == field.Text:
		return "a string"
	case n.Codec.Type == field.Bool:
		return "a boolean"
	case n.Codec.HasTime:
		return "a timestamp"
	case n.Codec.Type == field.Date:
		return "a date"
	}
	return "a number"
}

// Unsupported takes a value of a column whose kind is Unsupported, which is always a fault.
func (f *Filler) Unsupported(c *Column, shift int) {
	if f.fault == nil && !c.unknown {
		f.refuseType(c, shift)
	}
}

// Null takes a null of any shape.
func (f *Filler) Null(c *Column, shift int) {
	n := c.node
	switch {
	case f.fault != nil || n == nil:
		// There is nothing to store.
	case n.Kind == plan.Leaf && (c.flat || n.Conditional):
		// As with an empty cell of CSV, the encoder decides what this stands for.
		f.values.SetEmpty(c.slot + shift)
	case n.Conditional:
		// This is a view that the record lacks.
	default:
		f.values.SetNull(c.slot + shift)
	}
}

// Struct takes a struct that is not null. Its members follow.
func (f *Filler) Struct(c *Column, shift int) {
	if f.accepts(c, shift) {
		f.values.SetGroup(c.slot + shift)
	}
}

// List takes the length of a list. Its elements follow, each at a shift that is greater by stride.
func (f *Filler) List(c *Column, shift, length int) (stride int) {
	if !f.accepts(c, shift) {
		return 0
	}
	if length > c.node.Max {
		cause := fmt.Sprintf("the list has %d elements, and the table holds at most %d", length, c.node.Max)
		f.refuse(c, shift, &fault.Error{Cause: cause})
		return 0
	}
	f.values.SetCount(c.slot+shift, length)
	return c.node.Element.Slots
}

// Bytes takes Text, Binary, or a Number in big-endian two's complement. Text and Binary are not
// copied, and must last as long as the row.
func (f *Filler) Bytes(c *Column, shift int, value []byte) {
	switch {
	case c.raw && c.Kind == Binary:
		if value == nil {
			value = []byte{} // a nil Raw would mean that the row has none
		}
		f.values.SetRaw(value)
	case c.raw && c.Kind == Text && f.fault == nil:
		f.fault = f.normalizer.SetRaw(f.values, value)
	case !f.accepts(c, shift):
		// The row has its fault.
	case c.Kind == Number:
		f.wideDecimal(c, shift, value)
	case c.Kind != Text && c.Kind != Binary:
		f.refuseType(c, shift)
	case c.node.Codec.Type == field.Text && (len(value) > 0 || !c.flat):
		f.checkRounded(c, shift, value)
		f.values.Set(c.slot+shift, value)
	default:
		f.setAsCell(c, shift, value)
	}
}

// setAsCell reads text as it would be read in a cell of CSV, so that " 12.5 " is a number.
func (f *Filler) setAsCell(c *Column, shift int, cell []byte) {
	value, err := f.normalizer.Normalize(c.node.Codec, cell)
	switch {
	case err != nil:
		f.refuse(c, shift, err)
	case len(value) == 0:
		f.Null(c, shift)
	default:
		f.checkRounded(c, shift, value)
		f.values.Set(c.slot+shift, value)
	}
}

// setNumber stores a number. extended is the normalizer's scratch with the number's text appended.
func (f *Filler) setNumber(c *Column, shift int, extended []byte) {
	value := f.normalizer.Keep(extended)
	switch c.node.Codec.Type {
	case field.Date:
		f.refuseType(c, shift)
	case field.Bool:
		f.setAsCell(c, shift, value) // which takes 0 and 1
	default:
		f.values.Set(c.slot+shift, value)
	}
}
