package field

import (
	"github.com/mfrec/mfrec/comp3"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/zoned"
)

// This file is all that a fast path may know of a field. A fast path converts the usual values
// of the usual fields without calling their Codec, and hands every other value to the Codec.
// It learns how one field is stored from a Fast, and what all the fields of a file share from
// the Conventions. It never looks at an option or at a clause of the copybook.

// A FastKind says how a field that has a fast path is stored.
type FastKind uint8

// The kinds of field that have a fast path.
const (
	NotFast    FastKind = iota // only the Codec can convert the field
	FastText                   // characters in the file's code page, padded on the right
	FastZoned                  // one digit in each byte
	FastPacked                 // two digits in each byte, and a sign in the last nibble
	FastBinary                 // an integer, in two's complement if it is signed
)

// A Fast describes a field that a fast path can read and write without its Codec.
// For any other field it is the zero value.
type Fast struct {
	Kind FastKind
	Size int // in bytes, with a separate sign

	Scale        int        // the digits after the implied point; never negative
	Signed       bool       // the number may be negative
	Digits       int        // zoned and packed: how many digits may be written
	Sign         zoned.Sign // zoned: where the sign is
	LittleEndian bool       // binary: the lowest byte comes first
}

// SeparateSign reports whether the sign of a zoned number has a byte to itself.
func (f Fast) SeparateSign() bool {
	return f.Kind == FastZoned && (f.Sign == zoned.LeadingSeparate || f.Sign == zoned.TrailingSeparate)
}

// LeadingSign reports whether the sign of a zoned number is in its first byte.
func (f Fast) LeadingSign() bool {
	return f.Kind == FastZoned && (f.Sign == zoned.Leading || f.Sign == zoned.LeadingSeparate)
}

// SignAt returns the index of the byte that holds the sign of a zoned or packed number.
func (f Fast) SignAt() int {
	if f.LeadingSign() {
		return 0
	}
	return f.Size - 1
}

// Places returns how many digits the bytes of a zoned or packed number have room for.
// That is one more than Digits in a packed number that starts with a pad nibble.
func (f Fast) Places() int {
	switch {
	case f.Kind == FastPacked:
		return 2*f.Size - 1
	case f.SeparateSign():
		return f.Size - 1
	}
	return f.Size
}

// A SignForm says what the byte at [Fast.SignAt] holds.
type SignForm uint8

// The forms of a sign's byte. An unsigned form takes a plus, but no minus.
const (
	PackedSign        SignForm = iota // the last digit, then a sign nibble
	PackedUnsigned                    // the same, in a field without an S
	Overpunch                         // a digit whose zone is the sign
	OverpunchUnsigned                 // the same, in a field without an S
	SeparateSign                      // a + or a -, and no digit
	SignForms                         // how many forms there are
)

// SignForm returns the form of the sign's byte in a zoned or packed number.
func (f Fast) SignForm() SignForm {
	switch {
	case f.Kind == FastPacked && f.Signed:
		return PackedSign
	case f.Kind == FastPacked:
		return PackedUnsigned
	case f.SeparateSign():
		return SeparateSign
	case f.Signed:
		return Overpunch
	}
	return OverpunchUnsigned
}

// Conventions are what all the fast fields of one file have in common.
type Conventions struct {
	Table *[256]rune // the character of each byte that stands alone, or -1 to ask the Codec
	Space byte       // the byte that pads text
	Zero  byte       // the zoned digit 0; the other digits follow it

	TrimLeft, TrimRight bool // text loses its spaces and low-values at that end
	BlankIsNull         bool // a zoned or packed field of spaces, low-values or high-values is null

	Zoned  zoned.Encoding
	Packed comp3.Sign // of a signed field

	strictSigns bool
}

// Conventions returns what the options mean to a fast path. Charset must be set.
func (o Options) Conventions() Conventions {
	return Conventions{
		Table:       o.Control.fastTable(o.Charset.Table()),
		Space:       o.Charset.Space(),
		Zero:        zeroDigit(o.Charset),
		TrimLeft:    o.trimsLeft(),
		TrimRight:   o.trimsRight(),
		BlankIsNull: o.blankIsNull(),
		Zoned:       o.zonedEncoding(),
		Packed:      o.packedSign(),
		strictSigns: o.StrictSigns,
	}
}

// PaddingMask returns a mask that leaves nothing of a space or a low-value, and something of
// every other byte. There is such a mask only if a space has a single bit, as 40 and 20 do.
func (c Conventions) PaddingMask() (mask byte, ok bool) {
	const ebcdicSpace = 0x40
	return ^c.Space, c.Space == ebcdicSpace || c.Space == ' '
}

// A SignTable gives the meaning of each byte in the place of a sign.
type SignTable [256]struct {
	Sign  int8 // 1 or -1, or 0 if the byte is not valid there
	Digit int8 // the digit that shares the byte, or else 0
}

// Signs returns what each byte means as a sign of the given form.
//
// It asks the codec about all 256, so that the rules for signs exist only there. Each byte is
// put after the digit 1, because a zero would hide its sign: F1 D3 reads as -13, and so D3 is
// a minus with the digit 3.
func (c Conventions) Signs(form SignForm) *SignTable {
	codec, one := c.probe(form)
	var written *[256]bool
	if c.strictSigns {
		written = c.writtenSigns(form)
	}
	table := new(SignTable)
	src := []byte{one, 0}
	for b := range table {
		src[1] = byte(b)
		value, err := codec.Decode(src)
		if err != nil || c.strictSigns && !written[b] {
			continue
		}
		table[b].Sign = int8(value.Sign())
		if form != SeparateSign {
			_, magnitude := value.Uint128()
			table[b].Digit = int8(magnitude % 10)
		}
	}
	return table
}

// SignByte returns the byte that is written for a sign and the digit that shares its byte.
// An unsigned form must not be given a minus.
func (c Conventions) SignByte(form SignForm, digit byte, minus bool) byte {
	value := int64(1)
	if form != SeparateSign {
		value = 10 + int64(digit)
	}
	if minus {
		value = -value
	}
	codec, _ := c.probe(form)
	dst := make([]byte, 2)
	_ = codec.Encode(dst, decimal.New(value, 0)) // the value was chosen to fit
	return dst[1]
}

// probe returns the codec of a two-byte number whose second byte is a sign of the given form,
// and the first byte that stands for the digit 1.
func (c Conventions) probe(form SignForm) (codec number, one byte) {
	sign := zoned.Trailing
	switch form {
	case PackedSign:
		return comp3.Format{Sign: c.Packed}, 0x01
	case PackedUnsigned:
		return comp3.Format{Sign: comp3.Unsigned}, 0x01
	case OverpunchUnsigned:
		sign = zoned.Unsigned
	case SeparateSign:
		sign = zoned.TrailingSeparate
	}
	return zoned.Format{Sign: sign, Encoding: c.Zoned}, c.Zero + 1
}

// TrimmedBytes returns a text field's stored bytes without trailing padding, and under TrimBoth
// without leading padding either. Equal values then have equal bytes.
// It reports false for a field whose padding cannot be told from single bytes.
func (c *Codec) TrimmedBytes(src []byte) (trimmed []byte, ok bool) {
	t, isText := c.form.(*text)
	if !isText || c.Fast.Kind != FastText || !t.bytesTell {
		return nil, false
	}
	space := t.blank[0]
	src = trimEnd(src, space)
	for t.trimLeft && len(src) > 0 && (src[0] == space || src[0] == 0) {
		src = src[1:]
	}
	return src, true
}
