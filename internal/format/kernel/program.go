// Package kernel is the fast path between record bytes and JSON or CSV text.
//
// A [Program] is a flat list of steps, each a literal followed by a field.
// [Program.Run] renders records with it and [Program.Parse] reads that text
// back. Both do the clean case only: Run hands any other field to its caller,
// and Parse gives up. Neither builds a message.
//
// On amd64 with AVX2 and BMI2 a whole program runs in one call to assembly.
// Elsewhere, and under the purego build tag, a Go twin gives the same results.
package kernel

import (
	"math"
	"strings"
)

// Sign says where a zoned field keeps its sign.
type Sign uint8

// The places of a zoned field's sign.
const (
	Unsigned Sign = iota
	Trailing
	Leading
	TrailingSeparate
	LeadingSeparate
)

const (
	maxDigits   = 38
	literalSize = 32 // a longer literal takes several ops
	lanes       = 16 // numbers of up to this many digits stay in one register
	overread    = 64 // how far past a field's start or end a load may reach
	overwrite   = 96 // how far past the end of the output a store may reach
)

type kind uint8

const (
	kindEnd     kind = iota // the last op of every program
	kindLiteral             // no field: the literal goes on in the next op
	kindOther
	kindText
	kindZoned
	kindPacked
	kindBinary
)

// An op is a literal and the field after it. The quotes around a JSON string
// are part of the literals on both sides, so they cost nothing unless the
// field turns out to be null or is left to the caller.
type op struct {
	literal    [literalSize]byte
	literalLen uint64
	opVector

	offset, size uint32
	field        uint32 // its number among the program's fields
	signTable    uint16 // where its table starts in Dialect.minus
	kind         kind
	quoted       uint8 // 1 if the literals hold quotes for it

	// Numbers only.
	places       uint8 // how many digits the bytes have room for
	digits       uint8 // how many of those may be used
	scale        uint8
	signAt       uint8 // the byte that holds the sign
	digitsAt     uint8 // the byte that holds the first digit
	signed       bool
	separate     bool
	littleEndian bool
}

// A Program converts one run of fields. Build it with Literal and the methods
// that add a field, then call Finish; after that it is immutable and shareable.
type Program struct {
	dialect  *Dialect
	ops      []op
	fieldOps []int32 // the op of each field
	pending  []byte  // the literal that no op holds yet
	room     int     // the most that one pass writes
	extent   int     // the end of the furthest field
	vector   bool    // the assembly can run it
}

// NewProgram returns an empty program.
func NewProgram(d *Dialect) *Program { return &Program{dialect: d} }

// Literal adds text that is written, and matched, as it stands.
func (p *Program) Literal(s string) { p.pending = append(p.pending, s...) }

// Other adds a field that is always left to the caller.
func (p *Program) Other() { p.addField(op{kind: kindOther}) }

// Text adds a field of characters.
func (p *Program) Text(offset, size int) {
	d := p.dialect
	if !addressable(offset, size) || d.delimiter >= 0x80 {
		p.Other()
		return
	}
	p.room += size*len(char{}.text) + len(`""`)
	p.place(op{kind: kindText}, offset, size, d.json)
}

// Zoned adds a field of one digit a byte. Its size includes a separate sign.
func (p *Program) Zoned(offset, size, scale int, sign Sign) {
	o := op{kind: kindZoned, signed: sign != Unsigned, signAt: uint8(size - 1), signTable: signsPunched * 256}
	places := size
	switch sign {
	case Unsigned:
		o.signTable = signsPunchedUnsigned * 256
	case Leading:
		o.signAt = 0
	case LeadingSeparate:
		o.signAt, o.digitsAt = 0, 1
		fallthrough
	case TrailingSeparate:
		o.separate, o.signTable = true, signsSeparate*256
		places--
	}
	p.addNumber(o, offset, size, places, places, scale)
}

// Packed adds a field of two digits a byte and a sign nibble. A value of more
// than the given digits is neither read nor written.
func (p *Program) Packed(offset, size, digits, scale int, signed bool) {
	o := op{kind: kindPacked, signed: signed, signAt: uint8(size - 1), signTable: signsPacked * 256}
	if !signed {
		o.signTable = signsPackedUnsigned * 256
	}
	places := 2*size - 1
	p.addNumber(o, offset, size, places, min(digits, places), scale)
}

// Binary adds a two's complement or unsigned integer. It holds whatever its
// bytes can, so the declared digits are not used.
func (p *Program) Binary(offset, size, _, scale int, signed, littleEndian bool) {
	const places = len("18446744073709551615")
	if size > 8 {
		p.Other()
		return
	}
	p.addNumber(op{kind: kindBinary, signed: signed, littleEndian: littleEndian}, offset, size, places, places, scale)
}

// Finish ends the program.
func (p *Program) Finish() {
	p.add(op{kind: kindEnd})
	p.pending = nil
	p.vector = p.prepareVector()
}

func addressable(offset, size int) bool {
	return offset >= 0 && size > 0 && size <= math.MaxInt32/8 && offset <= math.MaxInt32/2
}

func (p *Program) addNumber(o op, offset, size, places, digits, scale int) {
	d := p.dialect
	needsQuotes := strings.IndexByte("-.0123456789", d.delimiter) >= 0
	if !addressable(offset, size) || needsQuotes ||
		digits < 1 || digits > maxDigits || places > maxDigits+1 || scale < 0 || scale > maxDigits {
		p.Other()
		return
	}
	o.places, o.digits, o.scale = uint8(places), uint8(digits), uint8(scale)
	p.room += max(places, scale) + len("-0.")
	p.place(o, offset, size, d.quoteNumbers)
}

// place adds a field that the kernel converts itself.
func (p *Program) place(o op, offset, size int, quoted bool) {
	o.offset, o.size = uint32(offset), uint32(size)
	p.extent = max(p.extent, offset+size)
	if !quoted {
		p.addField(o)
		return
	}
	o.quoted = 1
	p.Literal(`"`)
	p.addField(o)
	p.Literal(`"`)
}

func (p *Program) addField(o op) {
	o.field = uint32(len(p.fieldOps))
	p.add(o)
	p.fieldOps = append(p.fieldOps, int32(len(p.ops)-1))
}

// add appends o, with the pending literal before it.
func (p *Program) add(o op) {
	rest := p.pending
	p.room += len(rest)
	for ; len(rest) > literalSize; rest = rest[literalSize:] {
		p.ops = append(p.ops, op{kind: kindLiteral, literal: [literalSize]byte(rest), literalLen: literalSize})
	}
	o.literalLen = uint64(copy(o.literal[:], rest))
	p.ops = append(p.ops, o)
	p.pending = p.pending[:0]
}
