// Package kernel is the fast path between record bytes and JSON or CSV text.
//
// A [Program] is a flat list of steps, called ops. Each is a literal followed by a field, so
// {"ID":42,"NAME":"SMITH"} takes three:
//
//	literal      field
//	{"ID":       zoned, 4 bytes at offset 0
//	,"NAME":"    text, 20 bytes at offset 4
//	"}           none: the end
//
// [Program.Run] renders records with it, and [Program.Parse] reads that text back. Both take only
// the usual values: Run hands any other field to its caller, and Parse gives up. Neither builds
// a message. A [Dialect] holds the lookup tables that the programs of one conversion share.
//
// There are two implementations, and the tests hold both to one naive reference. On amd64 with
// AVX2 and BMI2 a whole program runs in one call to assembly. Elsewhere, under the purego build
// tag, and near the end of a buffer, a twin in Go gives the same results. Read the twin first.
//
//	kernel.go                       Run and Parse
//	program.go                      building a program
//	dialect.go, chars.go            building the tables
//	run*.go, parse*.go              the Go twin
//	kernel_amd64.go, portable.go    choosing between the assembly and the twin
//	program_amd64.go                what the assembly needs in each op
//	vectors_amd64.go                the assembly's constants and tables
//	ops_amd64.h                     how the assembly works, and how to add a step: start here
//	run*_amd64.s, parse*_amd64.s    the assembly
package kernel

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/field"
)

const (
	maxDigits   = decimal.MaxDigits
	wordSize    = 8  // the bytes of a general register, and of the longest binary field
	literalSize = 32 // a longer literal takes several ops
	lanes       = 16 // numbers of up to this many digits stay in one register
	overread    = 64 // how far past a field's start or end a load may reach
	overwrite   = 96 // how far past the end of the output a store may reach
)

// A kind says what follows an op's literal.
type kind uint8

const (
	kindEnd     kind = iota // the last op of every program
	kindLiteral             // no field: the literal goes on in the next op
	kindOther               // a field that is always left to the caller
	kindText
	kindZoned
	kindPacked
	kindBinary
)

// An op is a literal and the field after it. The quotes around a JSON string
// are part of the literals on both sides, so they cost nothing unless the
// field turns out to be null or is left to the caller.
type op struct {
	literal    [literalSize]byte // the first literalLen bytes count
	literalLen uint64
	opVector

	offset, size uint32 // of the field, from the start of a pass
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
	separate     bool // the sign has a byte to itself
	littleEndian bool
}

// A Program converts one run of fields. Build it with Literal and Field,
// then call Finish; after that it is immutable and shareable.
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

// Field adds the field that f describes, at an offset in the record.
// One that the kernel cannot convert is always left to the caller.
func (p *Program) Field(offset int, f field.Fast) {
	switch {
	case !addressable(offset, f.Size):
		p.addOther()
	case f.Kind == field.FastText:
		p.addText(offset, f)
	case f.Kind == field.FastZoned:
		p.addDecimal(kindZoned, offset, f)
	case f.Kind == field.FastPacked:
		p.addDecimal(kindPacked, offset, f)
	case f.Kind == field.FastBinary && f.Size <= wordSize:
		p.addBinary(offset, f)
	default:
		p.addOther()
	}
}

func (p *Program) addOther() { p.addField(op{kind: kindOther}) }

// Text adds a field of characters.
func (p *Program) addText(offset int, f field.Fast) {
	d := p.dialect
	if d.delimiter >= utf8.RuneSelf { // it could not be told from part of a character
		p.addOther()
		return
	}
	p.room += f.Size*len(char{}.text) + len(`""`)
	p.place(op{kind: kindText}, offset, f.Size, d.json)
}

// addDecimal adds a zoned or packed number. A value of more than f.Digits is neither read nor written.
func (p *Program) addDecimal(k kind, offset int, f field.Fast) {
	o := op{
		kind:      k,
		signed:    f.Signed,
		separate:  f.SeparateSign(),
		signAt:    uint8(f.SignAt()),
		signTable: uint16(f.SignForm()) * signTableSize,
	}
	if f.SeparateSign() && f.LeadingSign() {
		o.digitsAt = 1
	}
	p.addNumber(o, offset, f.Size, f.Places(), f.Digits, f.Scale)
}

// addBinary adds an integer. It holds whatever its bytes can, however few digits were declared.
func (p *Program) addBinary(offset int, f field.Fast) {
	const places = len("18446744073709551615") // the largest uint64
	o := op{kind: kindBinary, signed: f.Signed, littleEndian: f.LittleEndian}
	p.addNumber(o, offset, f.Size, places, places, f.Scale)
}

// Finish ends the program.
func (p *Program) Finish() {
	p.add(op{kind: kindEnd})
	p.pending = nil
	p.vector = p.prepareVector()
}

// AlwaysStops reports whether the program has a field that is left to the caller whatever it holds.
func (p *Program) AlwaysStops() bool {
	return slices.ContainsFunc(p.fieldOps, func(at int32) bool { return p.ops[at].kind == kindOther })
}

// addressable reports whether a field's end, and the length of its text, are sure to fit the
// 32 bits in which the assembly holds them.
func addressable(offset, size int) bool {
	return offset >= 0 && size > 0 && size <= math.MaxInt32/8 && offset <= math.MaxInt32/2
}

// addNumber adds a number of any kind, if the kernel can write it. A number's text would need
// quotes if the delimiter could occur in it.
func (p *Program) addNumber(o op, offset, size, places, digits, scale int) {
	d := p.dialect
	needsQuotes := strings.IndexByte("-.0123456789", d.delimiter) >= 0
	digitsFit := 1 <= digits && digits <= maxDigits && places <= maxDigits+1 // one may be a pad nibble
	scaleFits := 0 <= scale && scale <= maxDigits
	if needsQuotes || !digitsFit || !scaleFits {
		p.addOther()
		return
	}
	o.places = uint8(places)
	o.digits = uint8(digits)
	o.scale = uint8(scale)
	p.room += max(places, scale) + len("-0.")
	p.place(o, offset, size, d.quoteNumbers)
}

// place adds a field that the kernel converts itself.
func (p *Program) place(o op, offset, size int, quoted bool) {
	o.offset = uint32(offset)
	o.size = uint32(size)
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

// addField gives o the next field's number, and appends it.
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
