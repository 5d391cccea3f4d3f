package colread

import (
	"slices"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// This file writes the usual values of the usual fields for a Stage, a machine word at a time.
// It leaves anything else to the field's codec.

const (
	wordSize = 8
	// wordDigits fit in a word of nibbles, before the one that shares a byte with the sign.
	wordDigits = 16
	// notPlain is what translate makes of a byte that the codec must see.
	notPlain = 0
)

// A fastWriter holds what the fast path knows of one file.
type fastWriter struct {
	stored [256]byte // each ASCII character's byte, or notPlain
	space  byte
	zeros  uint64 // the zoned digit 0 in every byte

	// signs has the last byte of a number by its form, by 1 for a minus, and by its last digit.
	signs [field.SignForms][2][10]byte
}

func newFastWriter(o field.Options) *fastWriter {
	c := o.Conventions()
	w := &fastWriter{space: c.Space, zeros: uint64(c.Zero) * nibbles.EachByte}
	for char := range byte(utf8.RuneSelf) {
		b, err := o.Charset.Encode(nil, []byte{char})
		if err == nil && len(b) == 1 && c.Table[b[0]] == rune(char) {
			w.stored[char] = b[0]
		}
	}
	for digit := range byte(10) {
		for form := range field.SeparateSign {
			w.signs[form][0][digit] = c.SignByte(form, digit, false)
		}
		w.signs[field.PackedSign][1][digit] = c.SignByte(field.PackedSign, digit, true)
		w.signs[field.Overpunch][1][digit] = c.SignByte(field.Overpunch, digit, true)
	}
	return w
}

// translate returns each byte of text as it is stored, in buffer if that has room.
func (w *fastWriter) translate(buffer, text []byte) []byte {
	buffer = slices.Grow(buffer[:0], len(text))[:len(text)]
	for i, char := range text {
		buffer[i] = w.stored[char]
	}
	return buffer
}

// putNumbers writes numbers at the field's own scale, a stride apart. It stops at the first that it
// leaves to the codec, and returns how many it has written.
func (w *fastWriter) putNumbers(dst []byte, stride int, codec *field.Codec, numbers []int64) int {
	f := codec.Fast
	switch {
	case f.Kind == field.FastPacked && f.Size <= wordSize:
		return w.putPacked(dst, stride, f, numbers)
	case f.Kind == field.FastZoned && f.Size <= wordDigits+1 && !f.LeadingSign() && !f.SeparateSign():
		return w.putZoned(dst, stride, f, numbers)
	case f.Kind == field.FastBinary && f.Size <= wordSize && !f.LittleEndian:
		return putBinary(dst, stride, f, numbers)
	}
	return 0
}

// decimalRange returns the least and the greatest number that a zoned or packed field takes.
func decimalRange(f field.Fast) (least, greatest int64) {
	for range f.Digits {
		greatest = greatest*10 + 9
	}
	if f.Signed {
		least = -greatest
	}
	return least, greatest
}

// splitNumber returns the nibbles of all a number's digits but the last, that digit, and 1 for a minus.
func splitNumber(n int64) (body, last, minus uint64) {
	magnitude := uint64(max(n, -n))
	return nibbles.Spell(magnitude / 10), magnitude % 10, uint64(n) >> 63
}

func (w *fastWriter) putPacked(dst []byte, stride int, f field.Fast, numbers []int64) int {
	least, greatest := decimalRange(f)
	signs := &w.signs[f.SignForm()]
	for i, n := range numbers {
		if n < least || n > greatest {
			return i
		}
		body, last, minus := splitNumber(n)
		nibbles.PutWord(dst[i*stride:][:f.Size], body<<8|uint64(signs[minus][last]))
	}
	return len(numbers)
}

func (w *fastWriter) putZoned(dst []byte, stride int, f field.Fast, numbers []int64) int {
	least, greatest := decimalRange(f)
	signs := &w.signs[f.SignForm()]
	signAt := f.Size - 1
	lowAt := max(signAt-wordSize, 0) // where the eight digits before the sign start
	for i, n := range numbers {
		if n < least || n > greatest {
			return i
		}
		body, last, minus := splitNumber(n)
		out := dst[i*stride:][:f.Size]
		nibbles.PutWord(out[:lowAt], nibbles.Spread(body>>32)+w.zeros)
		nibbles.PutWord(out[lowAt:signAt], nibbles.Spread(body&0xFFFFFFFF)+w.zeros)
		out[signAt] = signs[minus][last]
	}
	return len(numbers)
}

// putBinary leaves an unsigned number that needs the top bit to the codec.
func putBinary(dst []byte, stride int, f field.Fast, numbers []int64) int {
	greatest := int64(uint64(1)<<(8*f.Size-1) - 1)
	var least int64
	if f.Signed {
		least = -greatest
	}
	for i, n := range numbers {
		if n < least || n > greatest {
			return i
		}
		nibbles.PutWord(dst[i*stride:][:f.Size], uint64(n))
	}
	return len(numbers)
}
