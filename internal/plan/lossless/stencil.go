package lossless

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/number/nibbles"
	"github.com/mfrec/mfrec/internal/plan"
)

// This file is the Checker's fast path. A record comes back from its values if each field does, and
// if the bytes between the fields are those that the encoder writes. Most fields are sure to come
// back by the look of their bytes: a number with plain digits and the sign that would be written,
// or text with no low-value in it. A stencil checks that eight bytes at a time.

const wordSize = 8

// A stencil is what a record of one shape must look like.
type stencil struct {
	values []plan.Token
	words  []wordRule // for each eight bytes, up to the end of the last field
	signs  []sign
	others []plan.Token // the values that words and signs say nothing of

	encoded []byte // a record of this shape as the encoder wrote it, or nil if none has been seen
	gaps    []gap  // of that record
}

// A wordRule has masks that say what each part of a little-endian word must be.
type wordRule struct {
	fixed, want uint64 // the bits in fixed are those of want
	digits      uint64 // these nibbles are at most 9
	text        uint64 // these bytes are neither low-values nor high-values
}

// A sign is the byte that has the sign of a number.
type sign struct {
	offset int
	sure   *[256]bool // see dialect.sureSigns
	value  *plan.Token
}

// A gap is some bytes that belong to no field.
type gap struct{ start, end int }

// A dialect is what stencils know of a file's characters and signs.
type dialect struct {
	zero byte // the zoned digit 0
	// sureSigns has the bytes that are written as they were read, whatever the other digits are. A
	// minus is among them only with a digit above 0, since a zero loses its minus.
	sureSigns [field.SignForms][256]bool
	readsText bool // each byte below 80 is a character of its own, and only the end of a text is trimmed
	sevenBit  bool // some higher byte is not
}

func newDialect(o field.Options) *dialect {
	c := o.Conventions()
	d := &dialect{zero: c.Zero, readsText: !c.TrimLeft}
	for form := range field.SignForms {
		signed := form == field.PackedSign || form == field.Overpunch
		for digit := range byte(10) {
			d.sureSigns[form][c.SignByte(form, digit, false)] = true
			if signed && digit > 0 {
				d.sureSigns[form][c.SignByte(form, digit, true)] = true
			}
		}
	}
	for b := 0x01; b < 0xFF; b++ {
		written, err := o.Charset.Encode(nil, []byte(string(c.Table[b])))
		switch {
		case c.Table[b] > 0 && err == nil && bytes.Equal(written, []byte{byte(b)}):
		case b < 0x80:
			d.readsText = false
		default:
			d.sevenBit = true
		}
	}
	return d
}

// newStencil returns the stencil for the values of a whole record, or nil if some share their bytes.
func (d *dialect) newStencil(p *plan.Plan, values []plan.Token) *stencil {
	s := &stencil{values: values}
	end := 0
	for i := range values {
		t := &values[i]
		if t.Offset < end || p.Shared(t.Node) || t.Codec.Item.Kind == copybook.Bits {
			return nil
		}
		end = t.Offset + t.Codec.Size
		for len(s.words)*wordSize < end {
			s.words = append(s.words, wordRule{})
		}
		s.add(d, t)
	}
	return s
}

// add adds the rules for one value.
func (s *stencil) add(d *dialect, t *plan.Token) {
	f := t.Codec.Fast
	fitsDecimal := f.Digits <= decimal.MaxDigits && f.Scale <= decimal.MaxDigits
	switch {
	case f.Kind == field.FastText && d.readsText:
		rule := wordRule{text: 0xFF}
		if d.sevenBit {
			rule.fixed = 0x80
		}
		for i := range f.Size {
			s.addByte(t.Offset+i, rule)
		}
	case f.Kind == field.FastBinary && f.Size <= wordSize && fitsDecimal:
		// Any bytes come back.
	case f.Kind == field.FastZoned && fitsDecimal:
		s.addNumber(d, t, wordRule{fixed: 0xF0, want: uint64(d.zero), digits: 0x0F})
	case f.Kind == field.FastPacked && fitsDecimal && f.Places()-f.Digits <= 1:
		s.addNumber(d, t, wordRule{digits: 0xFF})
		if f.Digits < f.Places() {
			s.addByte(t.Offset, wordRule{fixed: 0xF0}) // the pad nibble is 0
		}
	default:
		s.others = append(s.others, *t)
	}
}

// addNumber adds a number's sign, and a rule for each of its other bytes.
func (s *stencil) addNumber(d *dialect, t *plan.Token, digits wordRule) {
	f := t.Codec.Fast
	s.signs = append(s.signs, sign{offset: t.Offset + f.SignAt(), sure: &d.sureSigns[f.SignForm()], value: t})
	for i := range f.Size {
		if i != f.SignAt() {
			s.addByte(t.Offset+i, digits)
		}
	}
}

// addByte applies the lowest byte of a rule to the byte at an offset.
func (s *stencil) addByte(offset int, rule wordRule) {
	word := &s.words[offset/wordSize]
	shift := 8 * (offset % wordSize)
	word.fixed |= rule.fixed << shift
	word.want |= rule.want << shift
	word.digits |= rule.digits << shift
	word.text |= rule.text << shift
}

// wordsFit reports whether a record keeps every wordRule. It reads up to seven bytes past its end.
func (s *stencil) wordsFit(data []byte) bool {
	var broken uint64
	for i := range s.words {
		rule := &s.words[i]
		w := binary.LittleEndian.Uint64(data[i*wordSize : (i+1)*wordSize])
		broken |= w&rule.fixed ^ rule.want
		broken |= nibbles.NonDigits(w) & rule.digits
		broken |= zeroBytes(w|^rule.text) | zeroBytes(^(w & rule.text))
	}
	return broken == 0
}

// zeroBytes returns 0 unless a byte of w is 0. Only then does subtracting 1 from each byte set a
// high bit that was clear.
func zeroBytes(w uint64) uint64 { return (w - nibbles.EachByte) &^ w & (0x80 * nibbles.EachByte) }

// learn keeps what the encoder wrote for a record, if its fields are where the stencil has them.
func (s *stencil) learn(data, encoded []byte) {
	if len(encoded) != len(data) {
		return
	}
	var gaps []gap
	end := 0
	for _, t := range s.values {
		gaps = append(gaps, gap{start: end, end: t.Offset})
		end = t.Offset + t.Codec.Size
		if !bytes.Equal(data[t.Offset:end], encoded[t.Offset:end]) {
			return
		}
	}
	gaps = append(gaps, gap{start: end, end: len(data)})
	s.gaps = slices.DeleteFunc(gaps, func(g gap) bool { return g.start == g.end })
	s.encoded = bytes.Clone(encoded)
}

// gapsFit reports whether a record has between its fields what the encoder would write there.
func (s *stencil) gapsFit(data []byte) bool {
	for _, g := range s.gaps {
		if !bytes.Equal(data[g.start:g.end], s.encoded[g.start:g.end]) {
			return false
		}
	}
	return true
}
