package check

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"strings"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
)

// A Field sums up the values of one leaf, over all the elements of its tables.
type Field struct {
	// The fast paths touch these three, which are together so as to share a cache line.
	Values int64  // those that are valid and not null
	ints   ints   // the numbers whose digits, without the point, fit an int64
	window window // of text

	Node    *plan.Node
	Empty   int64 // the Values that are ""
	Nulls   int64 // blank
	Missing int64 // past the record's end, or after a count that is unusable
	Invalid int64 // Faulty, and those that another view excused
	Faulty  int64 // reported as faults
	// Unranked counts the Values that no Decimal holds: NaN, the infinities, and numbers past 128 bits.
	Unranked int64

	least, most extreme // of text, and of the numbers that are not in ints
	sum         sum     // of those numbers
}

// An extreme is the least or the greatest value so far.
type extreme struct {
	set    bool
	number decimal.Decimal
	// bytes are those stored, where they give the order, or else the value's text.
	bytes []byte
}

// keep makes a value the extreme. It copies the bytes.
func (e *extreme) keep(number decimal.Decimal, b []byte) {
	e.set = true
	e.number = number
	e.bytes = append(e.bytes[:0], b...)
}

// compare orders e and a number. Equal numbers such as 1.5 and 1.50 are ordered by their text, so
// that the extreme does not depend on which came first.
func (e *extreme) compare(number decimal.Decimal, text []byte) int {
	return cmp.Or(e.number.Cmp(number), bytes.Compare(e.bytes, text))
}

// reset forgets all values, but keeps the buffers of the extremes.
func (f *Field) reset() {
	*f = Field{
		Node:   f.Node,
		ints:   ints{least: math.MaxInt64, most: math.MinInt64},
		window: emptyWindow,
		least:  extreme{bytes: f.least.bytes[:0]},
		most:   extreme{bytes: f.most.bytes[:0]},
	}
}

// Name returns the field's keys, as in CUSTOMER.NAME.
func (f *Field) Name() string { return strings.Join(f.Node.Keys(), ".") }

// numeric reports whether a field's values are ordered as numbers.
func numeric(c *field.Codec) bool { return summable(c) || c.Type == field.Float }

// summable reports whether a field's values have an exact sum.
func summable(c *field.Codec) bool { return c.Type == field.Decimal || c.Type == field.Number }

// storedOrder reports whether a field's values are compared as they are stored. The bytes of a
// varying string start with its length, and those of a bit string are shared with its neighbours.
func storedOrder(c *field.Codec) bool {
	return c.Type == field.Text && c.Item.Varying == copybook.NotVarying && c.Item.Kind != copybook.Bits
}

// add takes any one value, and reports whether it is valid.
func (f *Field) add(codec *field.Codec, raw []byte, scratch *[]byte) bool {
	err := f.addBytes(codec, raw, scratch)
	switch {
	case err == nil:
		f.Values++
	case errors.Is(err, field.Null):
		f.Nulls++
	default:
		f.Invalid++
		return false
	}
	return true
}

// addBytes decodes a value and adds it to the range and the sum. The error may be field.Null.
func (f *Field) addBytes(codec *field.Codec, raw []byte, scratch *[]byte) error {
	if codec.Type == field.Decimal {
		d, err := codec.Decimal(raw)
		if err == nil {
			f.addDecimal(d)
			return nil
		}
		// Past 128 bits a number has text but no Decimal, and so no exact sum.
		if !errors.Is(err, decimal.ErrRange) {
			return err
		}
	}
	text, err := codec.Append((*scratch)[:0], raw)
	*scratch = text
	switch {
	case err != nil:
		return err
	case numeric(codec):
		f.addNumber(text)
	case len(text) == 0:
		f.Empty++
	case storedOrder(codec):
		f.addText(raw)
	default:
		f.addText(text)
	}
	return nil
}

// addDecimal adds a number to ints if it fits there, which is much the quicker, and else to sum.
func (f *Field) addDecimal(d decimal.Decimal) {
	hi, lo := d.Uint128()
	fitsInt64 := hi == 0 && lo <= math.MaxInt64
	if fitsInt64 && d.Scale() == f.Node.Codec.Scale {
		f.ints.add(int64(lo) * int64(d.Sign()))
		return
	}
	f.sum.add(d)
	f.rank(d, nil)
}

// addNumber adds a number that is known only by its text, as a floating-point one is.
func (f *Field) addNumber(text []byte) {
	d, err := decimal.Parse(text)
	if err != nil {
		f.Unranked++
		return
	}
	if summable(f.Node.Codec) {
		f.sum.add(d)
	}
	f.rank(d, text)
}

// rank keeps a number if it is an extreme, with its text if it has a spelling of its own.
func (f *Field) rank(d decimal.Decimal, text []byte) {
	if !f.least.set || f.least.compare(d, text) > 0 {
		f.least.keep(d, text)
	}
	if !f.most.set || f.most.compare(d, text) < 0 {
		f.most.keep(d, text)
	}
}

// addText keeps a text if it is an extreme.
func (f *Field) addText(b []byte) {
	switch {
	case !f.least.set:
		f.least.keep(decimal.Decimal{}, b)
		f.most.keep(decimal.Decimal{}, b)
	case bytes.Compare(b, f.least.bytes) < 0:
		f.least.keep(decimal.Decimal{}, b)
	case bytes.Compare(b, f.most.bytes) > 0:
		f.most.keep(decimal.Decimal{}, b)
	default:
		return
	}
	f.window = windowBetween(f.least.bytes, f.most.bytes)
}

// merge adds what came later in the input.
func (f *Field) merge(g *Field) {
	f.Values += g.Values
	f.Empty += g.Empty
	f.Nulls += g.Nulls
	f.Missing += g.Missing
	f.Invalid += g.Invalid
	f.Faulty += g.Faulty
	f.Unranked += g.Unranked
	f.ints.merge(&g.ints)
	switch {
	case !g.least.set:
	case numeric(f.Node.Codec):
		f.sum.merge(&g.sum)
		f.rank(g.least.number, g.least.bytes)
		f.rank(g.most.number, g.most.bytes)
	default:
		f.addText(g.least.bytes)
		f.addText(g.most.bytes)
	}
}

// Range returns the text of the least and the greatest value. Both are empty if there is no
// value, or none but the Empty and the Unranked.
func (f *Field) Range() (least, most string) {
	if f.ints.least <= f.ints.most { // there are some
		f.rank(decimal.New(f.ints.least, f.Node.Codec.Scale), nil)
		f.rank(decimal.New(f.ints.most, f.Node.Codec.Scale), nil)
	}
	return f.spell(&f.least), f.spell(&f.most)
}

// spell returns the text of an extreme, or "" if there is none.
func (f *Field) spell(e *extreme) string {
	switch codec := f.Node.Codec; {
	case !e.set:
		return ""
	case storedOrder(codec):
		text, _ := codec.Append(nil, e.bytes) // only valid values are kept
		return string(text)
	case len(e.bytes) == 0:
		return e.number.String()
	}
	return string(e.bytes)
}

// Sum returns the exact sum of the values, or "" if they have none.
func (f *Field) Sum() string {
	codec := f.Node.Codec
	if !summable(codec) || f.Unranked > 0 {
		return ""
	}
	var total sum
	total.merge(&f.sum)
	total.add(f.ints.total(codec.Scale))
	return total.String()
}
