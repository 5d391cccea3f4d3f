package stream

import (
	"encoding/binary"
	"slices"

	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// EmptyRaw is the text of _raw for a record of no bytes. An empty text would not do, since it
// means that the row has no _raw.
const EmptyRaw = "-"

const hexDigits = "0123456789ABCDEF"

// hexPairs has the two digits of each byte, as a little-endian number.
var hexPairs = func() (pairs [256]uint16) {
	for b := range pairs {
		pairs[b] = uint16(hexDigits[b>>4]) | uint16(hexDigits[b&0x0F])<<8
	}
	return pairs
}()

// spellHex returns the digits of four bytes, as a little-endian word.
func spellHex(a, b, c, d byte) uint64 {
	return uint64(hexPairs[a]) | uint64(hexPairs[b])<<16 | uint64(hexPairs[c])<<32 | uint64(hexPairs[d])<<48
}

// AppendRaw appends a record's bytes as the text of its _raw column: hex in capitals, or
// [EmptyRaw].
func AppendRaw(dst, raw []byte) []byte {
	if len(raw) == 0 {
		return append(dst, EmptyRaw...)
	}
	dst = slices.Grow(dst, 2*len(raw))
	for ; len(raw) >= 4; raw = raw[4:] {
		dst = binary.LittleEndian.AppendUint64(dst, spellHex(raw[0], raw[1], raw[2], raw[3]))
	}
	for _, b := range raw {
		dst = binary.LittleEndian.AppendUint16(dst, hexPairs[b])
	}
	return dst
}

// ScanRaw fills raw from the start of text. It reports false unless text starts with just what
// AppendRaw writes for so many bytes, which must be more than none.
func ScanRaw(raw, text []byte) bool {
	if len(text) < 2*len(raw) {
		return false
	}
	var wrong uint64
	n := 0
	for ; n+4 <= len(raw); n += 4 {
		four, mistakes := readHex(binary.LittleEndian.Uint64(text[2*n : 2*n+8]))
		binary.LittleEndian.PutUint32(raw[n:n+4], four)
		wrong |= mistakes
	}
	rest := [8]byte([]byte("00000000"))
	copy(rest[:], text[2*n:2*len(raw)])
	four, mistakes := readHex(binary.LittleEndian.Uint64(rest[:]))
	for ; n < len(raw); n++ {
		raw[n] = byte(four)
		four >>= 8
	}
	return wrong|mistakes == 0
}

// readHex is the inverse of spellHex. mistakes is 0 if every byte of w is a digit or a capital A to F.
//
// The value of a digit is its low nibble, and that of a letter, which has the bit 40, is 9 more.
// Spelling the values again shows whether they were read from such characters.
func readHex(w uint64) (four uint32, mistakes uint64) {
	const each = nibbles.EachByte
	values := (w + (w>>6&each)*9) & (0x0F * each)
	letters := (values + 6*each) >> 4 & each
	mistakes = w ^ (values + '0'*each + letters*('A'-'9'-1))

	pairs := (values<<4 | values>>8) & 0x00FF00FF00FF00FF
	pairs = (pairs | pairs>>8) & 0x0000FFFF0000FFFF
	return uint32(pairs | pairs>>16), mistakes
}
