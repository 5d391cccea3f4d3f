package colbuf

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// This file is the fast path. It reads the usual values of the usual fields a machine word at a
// time, and refuses anything else, so it has no rules of its own about blanks, signs or faults.
//
// It loads whole words even where a field is shorter, so a record needs a word of spare capacity.

const wordSize = 8

// A fastReader holds what the fast path knows of one file.
type fastReader struct {
	ascii [256]byte // each byte's character, or utf8.RuneSelf if the codec must see it
	signs [field.SignForms]*field.SignTable

	zeros       uint64 // the zoned digit 0 in every byte
	paddingMask uint64 // leaves nothing of a word of spaces and low-values
	readsText   bool   // text is trimmed on the right alone, and paddingMask works
}

func newFastReader(c field.Conventions) *fastReader {
	mask, hasMask := c.PaddingMask()
	r := &fastReader{
		zeros:       uint64(c.Zero) * nibbles.EachByte,
		paddingMask: uint64(mask) * nibbles.EachByte,
		readsText:   hasMask && c.TrimRight && !c.TrimLeft,
	}
	for b, char := range c.Table {
		isASCII := 0 <= char && char < utf8.RuneSelf
		mayBeNull := b == 0xFF
		secondSpace := char == ' ' && byte(b) != c.Space // which the codec may trim
		r.ascii[b] = utf8.RuneSelf
		if isASCII && !mayBeNull && !secondSpace {
			r.ascii[b] = byte(char)
		}
	}
	for form := range field.SignForms {
		r.signs[form] = c.Signs(form)
	}
	return r
}

// choose gives a value's step the fast action that suits its field, or else generalValue.
func (r *fastReader) choose(s *step) {
	codec := s.token.Codec
	f := codec.Fast
	s.action = generalValue
	s.size = f.Size
	s.signed = f.Signed
	s.signs = r.signs[f.SignForm()]
	s.unusedBits = uint8(8 * (wordSize - f.Size))

	signOnLastDigit := !f.LeadingSign() && !f.SeparateSign()
	fitsColumn := f.Size <= codec.Digits // the column's type was chosen for so many digits
	usualZoned := f.Kind == field.FastZoned && signOnLastDigit && fitsColumn
	switch {
	case f.Kind == field.FastText && r.readsText:
		s.action = fastText
	case s.width == 0: // the column holds text
	case usualZoned && f.Size <= wordSize:
		s.action = fastZoned
	case usualZoned && f.Size <= digits64:
		s.action = fastLongZoned
		s.unusedBits = uint8(8 * (wordSize - zonedHead(f.Size)))
	case f.Kind == field.FastPacked && f.Size <= wordSize:
		s.action = fastPacked
	case f.Kind == field.FastBinary && f.Size <= wordSize && !f.LittleEndian:
		s.action = fastBinary
	}
}

// zonedHead returns how many digits of a zoned number are left over at its start, when those
// before the last are taken eight at a time.
func zonedHead(size int) int { return int(uint(size-1) % wordSize) }

// runFast takes steps until it meets one that it cannot, and returns the rest. The record must
// have all its fields, and a word of capacity after them.
//
// It is one long function because a call for each value would cost as much as reading it.
func (b *rows) runFast(steps []step, record []byte, base int) []step {
	r := b.schema.fast
	size := b.size
	for i := range steps {
		s := &steps[i]
		c := &b.Columns[s.column]
		at := base + s.offset
		var n int64
		var ok bool
		switch s.action {
		case openStruct:
			b.opened[s.column]++
			ok = true
		case fastText:
			size -= len(c.Data)
			ok = r.text(c, record[at:at+s.size])
			size += len(c.Data)
		case fastZoned:
			word := (binary.BigEndian.Uint64(record[at:at+wordSize]) ^ r.zeros) >> (s.unusedBits & 63)
			body := word >> 8
			last := s.signs[byte(word^r.zeros)]
			if last.Sign != 0 && nibbles.NonDigitBytes(body) == 0 {
				n = (int64(nibbles.BytesValue(body))*10 + int64(last.Digit)) * int64(last.Sign)
				ok = true
			}
		case fastLongZoned:
			n, ok = r.longZoned(s, record[at:at+s.size])
		case fastPacked:
			word := binary.BigEndian.Uint64(record[at:at+wordSize]) >> (s.unusedBits & 63)
			digits := word >> 4
			sign := s.signs[byte(word)].Sign
			if sign != 0 && nibbles.NonDigits(digits) == 0 {
				n = int64(nibbles.Value(digits)) * int64(sign)
				ok = true
			}
		case fastBinary:
			// The shift extends the top bit, so an unsigned number that has it is left to the codec.
			n = int64(binary.BigEndian.Uint64(record[at:at+wordSize])) >> (s.unusedBits & 63)
			ok = s.signed || n >= 0
		}
		if !ok {
			b.size = size
			return steps[i:]
		}
		u := uint64(n) // the compiler joins the bytes of an unsigned number into one store
		switch s.width {
		case 4:
			c.Data = append(c.Data, byte(u), byte(u>>8), byte(u>>16), byte(u>>24))
		case 8:
			c.Data = append(c.Data, byte(u), byte(u>>8), byte(u>>16), byte(u>>24),
				byte(u>>32), byte(u>>40), byte(u>>48), byte(u>>56))
		case 16:
			c.Data = appendInteger(c.Data, s.width, n)
		}
		b.endEntry(s, c, 1)
		size += entrySize + s.width
	}
	b.size = size
	return nil
}

// text adds a value that is all ASCII to its column's data. For any other it leaves the column
// as it was and returns false.
func (r *fastReader) text(c *Column, src []byte) bool {
	n := r.trimmedLength(src)
	start := len(c.Data)
	if cap(c.Data)-start < n+wordSize {
		c.Data = slices.Grow(c.Data, n+wordSize)
	}
	out := c.Data[start : start+n+wordSize]
	t := &r.ascii
	for i := 0; i < n; i += wordSize {
		b := src[i : i+wordSize]
		word := uint64(t[b[0]]) | uint64(t[b[1]])<<8 | uint64(t[b[2]])<<16 | uint64(t[b[3]])<<24 |
			uint64(t[b[4]])<<32 | uint64(t[b[5]])<<40 | uint64(t[b[6]])<<48 | uint64(t[b[7]])<<56
		if word&firstBytes(n-i)&(utf8.RuneSelf*nibbles.EachByte) != 0 {
			return false
		}
		binary.LittleEndian.PutUint64(out[i:], word)
	}
	c.Data = c.Data[:start+n]
	c.Lengths = append(c.Lengths, int32(n))
	return true
}

// firstBytes is a mask of the first n bytes of a little-endian word.
func firstBytes(n int) uint64 { return 1<<(8*uint(n)) - 1 }

// trimmedLength returns the length of src without its trailing spaces and low-values. It goes
// back a word at a time. In a little-endian word, the last bytes are the leading bits.
func (r *fastReader) trimmedLength(src []byte) int {
	mask := r.paddingMask
	n := len(src)
	for ; n > wordSize; n -= wordSize {
		if word := binary.LittleEndian.Uint64(src[n-wordSize:]) & mask; word != 0 {
			return n - bits.LeadingZeros64(word)/8
		}
	}
	first := binary.LittleEndian.Uint64(src[:wordSize]) & mask & firstBytes(n)
	return usedBytes(first)
}

// longZoned reads a zoned number of more than a word. One of 12 digits is taken as a head of 3,
// a word of 8, and the last digit with its sign.
func (r *fastReader) longZoned(s *step, src []byte) (n int64, ok bool) {
	word := (binary.BigEndian.Uint64(src[:wordSize]) ^ r.zeros) >> s.unusedBits
	nonDigits := nibbles.NonDigitBytes(word)
	value := nibbles.BytesValue(word)
	for rest := src[zonedHead(len(src)):]; len(rest) > wordSize; rest = rest[wordSize:] {
		word = binary.BigEndian.Uint64(rest) ^ r.zeros
		nonDigits |= nibbles.NonDigitBytes(word)
		value = value*1e8 + nibbles.BytesValue(word)
	}
	last := s.signs[src[len(src)-1]]
	n = (int64(value)*10 + int64(last.Digit)) * int64(last.Sign)
	return n, last.Sign != 0 && nonDigits == 0
}
