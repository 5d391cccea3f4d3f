package colbuf

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// This file has the fast actions of fast.go as loops over one field of many records. Each loop
// stops at the first value that it refuses, and returns how many it has read.

// numbers reads the number at an offset in each record into dst.
func (r *fastReader) numbers(dst []int64, s *step, records [][]byte, at int) int {
	switch s.action {
	case fastZoned:
		return r.zonedNumbers(dst, s, records, at)
	case fastLongZoned:
		return r.longZonedNumbers(dst, s, records, at)
	case fastPacked:
		return packedNumbers(dst, s, records, at)
	case fastBinary:
		return binaryNumbers(dst, s, records, at)
	}
	return 0
}

func (r *fastReader) zonedNumbers(dst []int64, s *step, records [][]byte, at int) int {
	signs, unused := s.signs, s.unusedBits&63
	zeros := r.zeros
	for i, record := range records {
		word := (binary.BigEndian.Uint64(record[at:at+wordSize]) ^ zeros) >> unused
		body := word >> 8
		last := signs[byte(word^zeros)]
		if last.Sign == 0 || nibbles.NonDigitBytes(body) != 0 {
			return i
		}
		dst[i] = (int64(nibbles.BytesValue(body))*10 + int64(last.Digit)) * int64(last.Sign)
	}
	return len(records)
}

func (r *fastReader) longZonedNumbers(dst []int64, s *step, records [][]byte, at int) int {
	for i, record := range records {
		n, ok := r.longZoned(s, record[at:at+s.size])
		if !ok {
			return i
		}
		dst[i] = n
	}
	return len(records)
}

func packedNumbers(dst []int64, s *step, records [][]byte, at int) int {
	signs, unused := s.signs, s.unusedBits&63
	for i, record := range records {
		word := binary.BigEndian.Uint64(record[at:at+wordSize]) >> unused
		digits := word >> 4
		sign := signs[byte(word)].Sign
		if sign == 0 || nibbles.NonDigits(digits) != 0 {
			return i
		}
		dst[i] = int64(nibbles.Value(digits)) * int64(sign)
	}
	return len(records)
}

func binaryNumbers(dst []int64, s *step, records [][]byte, at int) int {
	signed, unused := s.signed, s.unusedBits&63
	for i, record := range records {
		n := int64(binary.BigEndian.Uint64(record[at:at+wordSize])) >> unused
		if !signed && n < 0 {
			return i
		}
		dst[i] = n
	}
	return len(records)
}

// appendIntegers is appendInteger for many numbers.
func appendIntegers(dst []byte, width int, numbers []int64) []byte {
	dst = slices.Grow(dst, width*len(numbers))
	out := dst[len(dst):][:width*len(numbers)]
	switch width {
	case 4:
		for i, n := range numbers {
			binary.LittleEndian.PutUint32(out[4*i:4*i+4], uint32(n))
		}
	case 8:
		for i, n := range numbers {
			binary.LittleEndian.PutUint64(out[8*i:8*i+8], uint64(n))
		}
	default:
		for i, n := range numbers {
			appendInteger(out[width*i:width*i], width, n)
		}
	}
	return dst[:len(dst)+len(out)]
}

// texts adds the text at an offset in each record to a column. It first gathers the stored bytes,
// and then translates them all at once, so that no branch depends on a value's length.
func (r *fastReader) texts(c *Column, size int, records [][]byte, at int) int {
	c.Data = slices.Grow(c.Data, size*len(records)+wordSize)
	c.Lengths = slices.Grow(c.Lengths, len(records))
	out := c.Data[len(c.Data):cap(c.Data)]
	lengths := c.Lengths[len(c.Lengths):][:len(records)]

	end := 0
	if size <= wordSize {
		end = gatherShort(out, lengths, records, at, r.paddingMask&firstBytes(size))
	} else {
		end = gatherLong(out, lengths, records, at, size, r.paddingMask)
	}
	r.translate(out[:end])

	if refused := bytes.IndexByte(out[:end], utf8.RuneSelf); refused >= 0 {
		n := 0
		for end = 0; end+int(lengths[n]) <= refused; n++ {
			end += int(lengths[n])
		}
		lengths = lengths[:n]
	}
	c.Data = c.Data[:len(c.Data)+end]
	c.Lengths = c.Lengths[:len(c.Lengths)+len(lengths)]
	return len(lengths)
}

// gatherShort puts texts of up to a word end to end in out, and returns where the last one ends.
// Each is copied whole, and the next overwrites its padding. mask leaves nothing of the padding,
// or of the bytes after the field.
func gatherShort(out []byte, lengths []int32, records [][]byte, at int, mask uint64) (end int) {
	for i, record := range records {
		word := binary.LittleEndian.Uint64(record[at : at+wordSize])
		binary.LittleEndian.PutUint64(out[end:end+wordSize], word)
		n := usedBytes(word & mask)
		lengths[i] = int32(n)
		end += n
	}
	return end
}

// gatherLong is gatherShort for texts of more than a word.
func gatherLong(out []byte, lengths []int32, records [][]byte, at, size int, mask uint64) (end int) {
	for i, record := range records {
		n := copyTrimmed(out[end:end+size], record[at:at+size], mask)
		lengths[i] = int32(n)
		end += n
	}
	return end
}

// copyTrimmed copies a text of at least a word, and returns its length without the padding.
// The last word overlaps the one before, unless the length is a multiple of a word's.
func copyTrimmed(dst, src []byte, mask uint64) int {
	// The last word that is not all padding, and where it is.
	var text uint64
	var textAt int

	last := len(src) - wordSize
	for i := 0; i < last; i += wordSize {
		word := binary.LittleEndian.Uint64(src[i : i+wordSize])
		binary.LittleEndian.PutUint64(dst[i:i+wordSize], word)
		if word&mask != 0 { // which compiles to conditional moves
			text, textAt = word&mask, i
		}
	}
	word := binary.LittleEndian.Uint64(src[last:])
	binary.LittleEndian.PutUint64(dst[last:], word)
	if word&mask != 0 {
		text, textAt = word&mask, last
	}
	return textAt + usedBytes(text)
}

// usedBytes returns the length of a little-endian word without its trailing zero bytes.
func usedBytes(word uint64) int { return int(uint(bits.Len64(word)+7) / 8) }

// translate replaces each byte by its entry in r.ascii.
func (r *fastReader) translate(text []byte) {
	for ; len(text) >= wordSize; text = text[wordSize:] {
		t, b := &r.ascii, (*[wordSize]byte)(text)
		b[0], b[1] = t[b[0]], t[b[1]]
		b[2], b[3] = t[b[2]], t[b[3]]
		b[4], b[5] = t[b[4]], t[b[5]]
		b[6], b[7] = t[b[6]], t[b[7]]
	}
	for i, b := range text {
		text[i] = r.ascii[b]
	}
}
