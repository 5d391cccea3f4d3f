package check

import (
	"math"
	"slices"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/number/nibbles"
	"github.com/mfrec/mfrec/internal/plan"
)

// This file compiles each block of the plan into a program, which says how to sum up its values.

// wordSize is how many bytes the fast paths load at once.
const wordSize = 8

// A program sums up the values of one block.
type program struct {
	start int // of the first value in the block; the offsets of ops count from here
	ops   []op
}

// A fastPath adds one op's value in each row to f, until it meets a value that it leaves to the
// general path. It returns how many rows it took.
type fastPath func(o *op, f *Field, rows [][]byte) int

// An op is one value of a block, with what its fast path needs to know.
type op struct {
	*dialect
	fast   fastPath
	codec  *field.Codec
	field  int // in Totals.Fields
	offset int

	// The first word that is loaded has the wanted bits in mask, and unusedBits more after them.
	mask       uint64
	unusedBits uint

	// A packed or zoned number is a body of plain digits, and one byte with the sign and perhaps
	// another digit. Its value is (body*bodyWeight + digit*digitWeight) * sign. So the weights are
	// 10 and 1 for F1 F2 D3, and 1 and 100 for D1 F2 F3.
	bodyAt, signAt          int
	lowerAt                 int // the last eight digits of a zoned body that is longer than that, or 0
	bodyWeight, digitWeight int64
	signs                   *field.SignTable
}

// A dialect is what the fast paths know of a file's characters and signs.
type dialect struct {
	zeros      uint64 // the zoned digit 0 in every byte
	signTables [field.SignForms]*field.SignTable

	paddingMask uint64     // leaves nothing of a word of spaces and low-values
	readsText   bool       // paddingMask works in this code page
	trims       bool       // a field of padding alone is empty
	table       *[256]rune // negative where a byte is not a character on its own
	total       bool       // every byte is a character
	sevenBit    bool       // every byte below 80 is one
}

func newDialect(c field.Conventions) *dialect {
	mask, hasMask := c.PaddingMask()
	d := &dialect{
		zeros:       uint64(c.Zero) * nibbles.EachByte,
		paddingMask: uint64(mask) * nibbles.EachByte,
		readsText:   hasMask,
		trims:       c.TrimRight,
		table:       c.Table,
		total:       slices.Min(c.Table[:]) >= 0,
		sevenBit:    slices.Min(c.Table[:0x80]) >= 0,
	}
	for form := range field.SignForms {
		d.signTables[form] = c.Signs(form)
	}
	return d
}

// compile gives each of a block's values its fast path. fields maps a node's ID to its place in
// Totals.Fields.
func (d *dialect) compile(block *plan.Block, fields []int) program {
	p := program{start: math.MaxInt}
	for _, t := range block.Values {
		p.start = min(p.start, t.Offset)
	}
	for _, t := range block.Values {
		o := op{dialect: d, codec: t.Codec, field: fields[t.Node.ID], offset: t.Offset - p.start}
		o.chooseFastPath()
		p.ops = append(p.ops, o)
	}
	return p
}

// The longest numbers that have a fast path. Each has a body of 16 digits and the sign's byte,
// and so fits an int64.
const (
	longestPacked = wordSize + 1
	longestZoned  = 2*wordSize + 1
)

// chooseFastPath sets o.fast by the field's kind and size, and prepares what that path needs.
func (o *op) chooseFastPath() {
	f := o.codec.Fast
	o.setFirstWord(min(f.Size, wordSize))
	switch {
	case f.Kind == field.FastPacked && f.Size <= longestPacked:
		o.fast = runPacked
		o.placeDigits(f)
	case f.Kind == field.FastZoned && f.Size <= longestZoned:
		o.fast = runZoned
		o.placeDigits(f)
	case f.Kind == field.FastBinary && f.Size <= wordSize:
		o.fast = runBinary
	case f.Kind == field.FastText && f.Size > 0 && o.readsText:
		o.fast = runText
	default:
		o.fast = runNone
	}
}

// setFirstWord says how many bytes of the first word that is loaded are wanted.
func (o *op) setFirstWord(size int) {
	o.unusedBits = uint(8 * (wordSize - size))
	o.mask = math.MaxUint64 << o.unusedBits
}

// placeDigits finds the body and the sign of a packed or zoned number.
func (o *op) placeDigits(f field.Fast) {
	bodySize := f.Size - 1
	o.signs = o.signTables[f.SignForm()]
	o.signAt = o.offset + f.SignAt()
	o.bodyAt = o.offset
	o.bodyWeight = 1
	o.digitWeight = 1
	switch {
	case f.LeadingSign():
		o.bodyAt++
		o.digitWeight = int64(math.Pow10(bodySize))
	case !f.SeparateSign():
		o.bodyWeight = 10
	}
	if bodySize > wordSize {
		bodySize -= wordSize
		o.lowerAt = o.bodyAt + bodySize
	}
	o.setFirstWord(bodySize)
}
