package check

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
)

// wordSize is how many bytes the fast paths load at once.
const wordSize = 8

// A program sums up the values of one block.
type program struct {
	start int // of the first value in the block; the offsets of ops count from here
	ops   []op
}

// An op is one value of a block, with what its fast path needs to know.
type op struct {
	*dialect
	fast   func(*op, *Field, [][]byte) int
	codec  *field.Codec
	field  int // in Totals.Fields
	offset int

	// The first word that is loaded has the bits in mask, and then spare bits of something else.
	mask  uint64
	spare uint

	// A packed or zoned number is a body of plain digits, and a byte with the sign and perhaps one
	// more digit. A zoned body of more than a word has its last eight digits at lower.
	body, lower, signAt     int
	bodyWeight, digitWeight int64
	signs                   *signTable
}

// A signTable gives the meaning of each byte in a sign's place. A sign of 0 is for the general path.
type signTable [256]struct{ sign, digit int8 }

// A dialect is what the fast paths know of a file's characters.
type dialect struct {
	zeros, spaces uint64 // a word of the digit 0, and one of spaces
	trims         bool
	total         bool       // every byte is a character
	sevenBit      bool       // every byte below 80 is one
	table         *[256]rune // negative where a byte is not a character on its own
	signTables    map[signForm]*signTable
}

// A signForm is all that tells one field's signTable from another's.
type signForm struct {
	plain                               field.FastKind
	signed, leading, separate, bodyless bool
}

const everyByte = 0x0101010101010101

func newDialect(opts *field.Options) *dialect {
	set := opts.Charset
	d := &dialect{
		zeros: '0' * everyByte, spaces: uint64(set.Space()) * everyByte, trims: opts.Trim != "none",
		total: set.Total(), table: set.Table(), signTables: map[signForm]*signTable{},
	}
	d.sevenBit = slices.Min(d.table[:0x80]) >= 0
	if set.EBCDIC() {
		d.zeros = 0xF0 * everyByte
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
	// With a space of one bit, a single mask finds both spaces and low-values.
	usualSpace := d.spaces == 0x40*everyByte || d.spaces == 0x20*everyByte
	for _, t := range block.Values {
		o := op{dialect: d, fast: runNone, codec: t.Codec, field: fields[t.Node.ID], offset: t.Offset - p.start}
		o.load(min(t.Codec.Size, wordSize))
		switch c := t.Codec; {
		case c.Fast.Kind == field.FastPacked && c.Size <= wordSize+1:
			o.asDigits(runPacked)
		case c.Fast.Kind == field.FastZoned && c.Size <= 2*wordSize+1:
			o.asDigits(runZoned)
		case c.Fast.Kind == field.FastBinary && c.Size <= wordSize:
			o.fast = runBinary
		case c.Fast.Kind == field.FastText && c.Size > 0 && usualSpace:
			o.fast = runText
		}
		p.ops = append(p.ops, o)
	}
	return p
}

// load says how many bytes of the first word belong to the value.
func (o *op) load(size int) {
	o.spare = uint(64 - 8*size)
	o.mask = math.MaxUint64 << o.spare
}

func (o *op) asDigits(fast func(*op, *Field, [][]byte) int) {
	c, size := o.codec, o.codec.Size-1
	form := signForm{plain: c.Fast.Kind, signed: c.Signed, bodyless: size == 0}
	if c.Fast.Kind == field.FastZoned {
		form.leading, form.separate = c.Item.SignLeading && c.Signed, c.Item.SignSeparate
	}
	o.fast, o.body, o.signAt, o.bodyWeight, o.digitWeight = fast, o.offset, o.offset+size, 10, 1
	if form.leading || form.separate {
		o.bodyWeight = 1
	}
	if form.leading {
		o.body, o.signAt, o.digitWeight = o.offset+1, o.offset, int64(math.Pow10(size))
	}
	if size > wordSize {
		size -= wordSize
		o.lower = o.body + size
	}
	o.load(size)
	if o.signs = o.signTables[form]; o.signs == nil {
		o.signs = o.probeSigns()
		o.signTables[form] = o.signs
	}
}

// probeSigns asks the codec what each byte means, so that the rules for signs stay in one place.
func (o *op) probeSigns() *signTable {
	raw := make([]byte, o.codec.Size)
	if o.codec.Fast.Kind == field.FastZoned {
		raw = slices.Repeat([]byte{byte(o.zeros)}, len(raw))
	}
	var body int64
	if size := len(raw) - 1; size > 0 { // a body of 1, since zero would hide the sign
		raw[o.body-o.offset+size-1]++
		body = o.bodyWeight
	}
	table := new(signTable)
	for b := range table {
		raw[o.signAt-o.offset] = byte(b)
		if value, err := o.codec.Decimal(raw); err == nil {
			_, magnitude := value.Uint128()
			table[b].sign, table[b].digit = int8(value.Sign()|1), int8((int64(magnitude)-body)/o.digitWeight)
		}
	}
	return table
}

// A window holds the first words of text that is sure to be no new extreme.
type window struct{ from, to uint64 }

var closed = window{1, 0}

func between(least, most []byte) window {
	w := window{firstWord(least), firstWord(most)}
	switch {
	case len(least) <= wordSize:
		return w
	case w.from == w.to:
		return closed
	}
	return window{w.from + 1, w.to - 1} // on a tie the later bytes decide
}

func firstWord(b []byte) uint64 {
	if len(b) >= wordSize {
		return binary.BigEndian.Uint64(b)
	}
	var word [wordSize]byte
	copy(word[:], b)
	return binary.BigEndian.Uint64(word[:])
}
