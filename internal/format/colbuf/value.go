package colbuf

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
	"strconv"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/plan"
)

var errTooWide = errors.New("the value has more digits than its column's type holds")

// value adds any value to its column's data, or reports that it is null.
func (b *rows) value(c *Column, f *Field, r *plan.Record, cell plan.Cell) bool {
	raw, ok := r.Bytes(cell)
	if !ok {
		return false
	}
	data, err := b.appendValue(c.Data, f, cell, raw)
	if err != nil {
		r.Note(cell, err)
		return false
	}
	if f.Type == String {
		c.Lengths = append(c.Lengths, int32(len(data)-len(c.Data)))
	}
	c.Data = data
	return true
}

func (b *rows) appendValue(dst []byte, f *Field, cell plan.Cell, raw []byte) ([]byte, error) {
	switch codec := cell.Codec; f.Type {
	case String:
		return codec.Append(dst, raw)
	case Date:
		days, err := codec.Days(raw)
		return binary.LittleEndian.AppendUint32(dst, uint32(days)), err
	case Bool:
		var err error
		if b.scratch[0], err = codec.Append(b.scratch[0][:0], raw); string(b.scratch[0]) == "true" {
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

func appendDecimal(dst []byte, f *Field, d decimal.Decimal) ([]byte, error) {
	d, err := d.Rescale(f.Scale)
	if err != nil {
		return nil, err
	}
	hi, lo := d.Uint128()
	if d.Sign() < 0 {
		var borrow uint64
		lo, borrow = bits.Sub64(0, lo, 0)
		hi = -hi - borrow
	}
	n := int64(lo)
	switch {
	case f.Type == Decimal && d.Digits() > f.Precision:
		return nil, errTooWide
	case f.Width == 16:
		return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(dst, hi), lo), nil
	case hi != uint64(n>>63) || f.Width == 4 && n != int64(int32(n)):
		return nil, errTooWide
	}
	return appendInteger(dst, f.Width, n), nil
}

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
	text, err := cell.Codec.Append(b.scratch[0][:0], raw)
	if b.scratch[0] = text; err != nil {
		return nil, err
	}
	double, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		return nil, decimal.ErrRange
	}
	const alwaysKept = 15 // digits
	if len(text) > alwaysKept && !b.encodesBack(cell, raw, text, double) {
		if b.inexact++; b.inexact == 1 {
			b.firstCut = cell
		}
	}
	return binary.LittleEndian.AppendUint64(dst, math.Float64bits(double)), nil
}

func (b *rows) encodesBack(cell plan.Cell, raw, text []byte, double float64) bool {
	again, stored := strconv.AppendFloat(b.scratch[1][:0], double, 'e', -1, 64), append(b.scratch[2][:0], raw...)
	err := cell.Codec.Encode(stored, again)
	if err == nil {
		again, err = cell.Codec.Append(again[:0], stored)
	}
	b.scratch[1], b.scratch[2] = again, stored
	return err == nil && bytes.Equal(again, text)
}
