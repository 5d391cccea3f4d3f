package colread

import (
	"fmt"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/textin"
)

// Rounded counts the strings that spell a number which a spreadsheet or a double has shortened.
type Rounded struct {
	count int64
	first string // its field and its text
}

// Add takes in the count of later rows, and empties that.
func (r *Rounded) Add(later *Rounded) {
	if r.count == 0 {
		r.first = later.first
	}
	r.count += later.count
	*later = Rounded{}
}

// Warnings returns the warning about those strings, if there were any.
func (r *Rounded) Warnings() []string {
	if r.count == 0 {
		return nil
	}
	warning := r.first + " looks like a long number that a spreadsheet or a double has rounded, " +
		"so its last digits may be lost; keep the column as a decimal or as text from its source on"
	if r.count > 1 {
		warning += fmt.Sprintf(" (the first of %d)", r.count)
	}
	return []string{warning}
}

// checkRounded counts the string for a decimal or text field, if CSV would warn of it.
func (f *Filler) checkRounded(c *Column, shift int, value []byte) {
	codec := c.node.Codec
	if codec.Type != field.Decimal && codec.Type != field.Text {
		return
	}
	if !textin.LooksRounded(value) && !textin.WasDouble(codec, value) {
		return
	}
	if f.Rounded.count == 0 {
		f.Rounded.first = c.node.Path(c.slot+shift) + ": " + fault.Quote(value)
	}
	f.Rounded.count++
}
