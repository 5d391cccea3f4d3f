package arrowin

import (
	"fmt"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/textin"
	"github.com/mfrec/mfrec/internal/plan"
)

// A filler puts one row into a plan.Values. Each method takes a column and the shift from its
// slot to that of the current element. After the row's first fault they do nothing.
type filler struct {
	plan    *plan.Plan
	speller textin.Speller
	values  *plan.Values
	fault   *fault.Error

	doubles plan.Doubles
}

func newFiller(p *plan.Plan, mark textin.Mark) filler {
	return filler{plan: p, speller: textin.Speller{Mark: mark}}
}

// Last implements stream.Chunk.
func (*filler) Last() (int64, []byte) { return 0, nil }

func (f *filler) start(v *plan.Values) {
	f.values, f.fault = v, nil
	f.doubles.Reset()
	f.speller.Reset()
}

func (f *filler) finish() error {
	if f.fault != nil {
		return f.fault
	}
	f.doubles.Restore(f.plan, f.values)
	return nil
}

func (f *filler) refuse(c *column, shift int, fault *fault.Error) {
	if f.fault, fault.Field = fault, plan.RawKey; c.node != nil {
		fault.Field = c.node.Path(c.slot + shift)
	}
}

// takes reports whether c's value, which is not null, should be given to its node.
func (f *filler) takes(c *column, shift int) bool {
	if f.fault == nil && (c.node == nil || c.node.Kind != c.shape) {
		f.refuseType(c, shift)
	}
	return f.fault == nil
}

func (f *filler) refuseType(c *column, shift int) {
	wanted := "binary"
	if n := c.node; n != nil && n.Kind == plan.Leaf {
		wanted = [...]string{
			field.Text: "a string", field.Decimal: "a number", field.Float: "a number", field.Number: "a number",
			field.Bool: "a boolean", field.Date: "a date",
		}[n.Codec.Type]
	} else if n != nil {
		wanted = (&column{shape: n.Kind}).describe()
	}
	f.refuse(c, shift, &fault.Error{Cause: "the column is " + c.describe() + ", where " + wanted + " is expected", Mend: "cast it"})
}

func (f *filler) null(c *column, shift int) {
	switch n := c.node; {
	case f.fault != nil || n == nil:
	case n.Kind == plan.Leaf && (c.flat || n.Conditional):
		f.values.SetEmpty(c.slot + shift)
	case !n.Conditional: // else it is a view that the record lacks
		f.values.SetNull(c.slot + shift)
	}
}

func (f *filler) group(c *column, shift int) {
	if f.takes(c, shift) {
		f.values.SetGroup(c.slot + shift)
	}
}

// list takes a list's length, and returns the shift from each element to the next.
func (f *filler) list(c *column, shift, n int) (stride int) {
	if !f.takes(c, shift) {
		return 0
	}
	if n > c.node.Max {
		f.refuse(c, shift, &fault.Error{Cause: fmt.Sprintf("the list has %d elements, and the table holds at most %d", n, c.node.Max)})
		return 0
	}
	f.values.SetCount(c.slot+shift, n)
	return c.node.Element.Slots
}

// bytes takes text, binary, or a number in big-endian two's complement. It does not copy them.
func (f *filler) bytes(c *column, shift int, value []byte) {
	switch {
	case c.raw && c.kind == binary:
		if f.values.Raw = value; value == nil {
			f.values.Raw = []byte{}
		}
	case c.raw && c.kind == text && f.fault == nil:
		f.fault = f.speller.SetRaw(f.values, value)
	case !f.takes(c, shift):
	case c.kind == number:
		f.number(c, shift, appendWide(f.speller.Scratch, value, c.scale))
	case c.kind != text && c.kind != binary:
		f.refuseType(c, shift)
	case c.node.Codec.Type == field.Text && (len(value) > 0 || !c.flat):
		f.values.Set(c.slot+shift, value)
	default:
		f.spell(c, shift, value)
	}
}

func (f *filler) spell(c *column, shift int, written []byte) {
	switch value, fault := f.speller.Spell(c.node.Codec, written); {
	case fault != nil:
		f.refuse(c, shift, fault)
	case len(value) == 0:
		f.null(c, shift)
	default:
		f.values.Set(c.slot+shift, value)
	}
}

// number takes the scratch with the text of a number appended.
func (f *filler) number(c *column, shift int, grown []byte) {
	switch value := f.speller.Keep(grown); c.node.Codec.Type {
	case field.Date:
		f.refuseType(c, shift)
	case field.Bool:
		f.spell(c, shift, value)
	default:
		f.values.Set(c.slot+shift, value)
	}
}
