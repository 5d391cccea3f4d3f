package colbuf

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"strconv"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/uint128"
	"github.com/mfrec/mfrec/internal/plan"
)

// This file is the general path: it adds any value to its column, by way of the field's codec.

var errTooWide = errors.New("the value has more digits than its column's type holds")

// addValue adds a value to its column's data. It returns false for a null, and for a fault,
// which it notes in the record.
func (b *rows) addValue(c *Column, f *Field, r *plan.Record, cell plan.Cell) bool {
	raw, ok := r.Bytes(cell)
	if !ok {
		return false
	}
	err := b.addStored(c, f, cell, raw)
	if err != nil {
		r.Note(cell, err)
	}
	return err == nil
}

// addStored adds the value that raw holds to its column's data, or returns the codec's error.
func (b *rows) addStored(c *Column, f *Field, cell plan.Cell, raw []byte) error {
	data, err := b.appendValue(c.Data, f, cell, raw)
	if err != nil {
		return err
	}
	if f.Type == String {
		c.Lengths = append(c.Lengths, int32(len(data)-len(c.Data)))
	}
	c.Data = data
	return nil
}

// appendValue appends the value that raw holds, in the form of the column's type.
func (b *rows) appendValue(dst []byte, f *Field, cell plan.Cell, raw []byte) ([]byte, error) {
	switch codec := cell.Codec; f.Type {
	case String:
		return codec.Append(dst, raw)
	case Date:
		days, err := codec.Days(raw)
		return binary.LittleEndian.AppendUint32(dst, uint32(days)), err
	case Timestamp:
		t, err := codec.Time(raw)
		return binary.LittleEndian.AppendUint64(dst, uint64(t.UnixMicro())), err
	case Bool:
		var err error
		b.text, err = codec.Append(b.text[:0], raw)
		if string(b.text) == "true" {
			return append(dst, 1), err
		}
		return append(dst, 0), err
	case Double:
		return b.appendDouble(dst, cell, raw)
	default:
		d, err := codec.Decimal(raw)
		if err != nil {
			return nil, err
		}
		return appendDecimal(dst, f, d)
	}
}

// appendDecimal appends the coefficient of d at the column's scale, in two's complement.
func appendDecimal(dst []byte, f *Field, d decimal.Decimal) ([]byte, error) {
	d, err := d.Rescale(f.Scale)
	if err != nil {
		return nil, err
	}
	hi, lo := d.Uint128()
	if d.Sign() < 0 {
		negated := uint128.Uint{Hi: hi, Lo: lo}.Neg()
		hi, lo = negated.Hi, negated.Lo
	}
	n := int64(lo)
	fits64 := hi == uint64(n>>63)
	fits32 := n == int64(int32(n))
	switch {
	case f.Type == Decimal && d.Digits() > f.Precision:
		return nil, errTooWide
	case f.Width == 16:
		return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(dst, hi), lo), nil
	case !fits64, f.Width == 4 && !fits32:
		return nil, errTooWide
	}
	return appendInteger(dst, f.Width, n), nil
}

// appendInteger appends n in 4, 8 or 16 bytes, in the byte order that Column.Data has for each.
func appendInteger(dst []byte, width int, n int64) []byte {
	switch width {
	case 4:
		return binary.LittleEndian.AppendUint32(dst, uint32(n))
	case 8:
		return binary.LittleEndian.AppendUint64(dst, uint64(n))
	}
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(dst, uint64(n>>63)), uint64(n))
}

// appendDouble writes the double that a reader of the JSON output would get, and notes the
// value if that double would encode to another.
func (b *rows) appendDouble(dst []byte, cell plan.Cell, raw []byte) ([]byte, error) {
	text, err := cell.Codec.Append(b.text[:0], raw)
	b.text = text
	if err != nil {
		return nil, err
	}
	double, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		return nil, decimal.ErrRange
	}
	const alwaysKept = 15 // a double tells apart all numbers of so many digits
	if len(text) > alwaysKept && !b.encodesBack(cell, raw, text, double) {
		b.inexact++
		if b.inexact == 1 {
			b.firstRounded = cell
		}
	}
	return binary.LittleEndian.AppendUint64(dst, math.Float64bits(double)), nil
}

// encodesBack reports whether storing double in the field would give the value that text spells.
func (b *rows) encodesBack(cell plan.Cell, raw, text []byte, double float64) bool {
	b.textAgain = strconv.AppendFloat(b.textAgain[:0], double, 'e', -1, 64)
	b.stored = append(b.stored[:0], raw...)
	err := cell.Codec.Encode(b.stored, b.textAgain)
	if err != nil {
		return false
	}
	b.textAgain, err = cell.Codec.Append(b.textAgain[:0], b.stored)
	return err == nil && bytes.Equal(b.textAgain, text)
}
