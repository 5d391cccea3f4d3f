package kernel

import (
	"encoding/binary"
	"math/bits"
)

// writeText writes src without JSON's quotes, and returns the length, null or stopped.
func (d *Dialect) writeText(out, src []byte) int {
	if src[0] == 0xFF && filledWith(src, 0xFF) {
		return null
	}
	src = d.trimmed(src)
	if len(src) == 0 {
		return 0
	}
	if d.carefulEdge[src[0]]|d.carefulEdge[src[len(src)-1]] != 0 {
		return d.writeChars(out, src)
	}
	for i := 0; i < len(src); i += 8 {
		w := translate(&d.plain, word(src[i:]))
		if hasZeroByte(w | ^lowBytes(len(src)-i)) { // some byte of the field is not plain
			return d.writeChars(out, src)
		}
		binary.LittleEndian.PutUint64(out[i:], w)
	}
	return len(src)
}

// trimmed drops spaces and 00 bytes. A space is a single bit, so one mask finds both.
func (d *Dialect) trimmed(src []byte) []byte {
	if !d.trimRight {
		return src
	}
	for d.trimLeft && len(src) > 0 && src[0]&^d.space == 0 {
		src = src[1:]
	}
	spaces := uint64(d.space) * ones
	for len(src) > 0 {
		start := max(len(src)-8, 0)
		if w := word(src[start:]) &^ spaces; w != 0 {
			return src[:start+(bits.Len64(w)+7)/8]
		}
		src = src[:start]
	}
	return src
}

// writeChars is the careful path, for text with accents, escapes or CSV quotes.
func (d *Dialect) writeChars(out, src []byte) int {
	first := d.chars[src[0]].flags
	last := d.chars[src[len(src)-1]].flags
	n, flags := d.spellOut(out, src)
	switch {
	case flags&charUnmapped != 0 || first&charFormula != 0:
		return stopped
	case flags&charQuoted != 0 || (first|last)&charSpace != 0:
		copy(out[1:], out[:n])
		out[0], out[n+1] = '"', '"'
		return n + 2
	}
	return n
}

// spellOut writes the text of each byte, and returns the length and the OR of their flags.
func (d *Dialect) spellOut(out, src []byte) (n int, flags byte) {
	for _, b := range src {
		c := &d.chars[b]
		*(*[len(c.text)]byte)(out[n:]) = c.text
		n += int(c.size)
		flags |= c.flags
	}
	return n, flags
}
