package kernel

import (
	"encoding/binary"
	"slices"
)

// run is Run for every case: it resumes after a stop, grows dst, and picks the implementation.
func (p *Program) run(dst, rec []byte, base, stride, count, from int) (out []byte, stop int) {
	var (
		pass int
		at   int // the op to start with
		skip int // how much of its literal to leave out
	)
	if from > 0 {
		field := from - 1
		if field >= len(p.fieldOps) { // most calls have one pass, and need no division
			pass = field / len(p.fieldOps)
			field %= len(p.fieldOps)
		}
		at = int(p.fieldOps[field]) + 1
		skip = int(p.ops[at-1].quoted) // the caller wrote its own closing quote
	}
	for pass < count {
		dst = slices.Grow(dst, p.room+overwrite)
		var field int
		dst, pass, field = p.runPasses(dst, rec, base, stride, pass, count, at, skip)
		if field >= 0 {
			return dst, pass*len(p.fieldOps) + field
		}
		at, skip = 0, 0
	}
	return dst, -1
}

// runOnePass renders the ops from at, less the first skip bytes of its literal, into
// the room that dst has. It returns the first unfinished pass and the field that
// stopped it, or -1.
func (p *Program) runOnePass(dst, rec []byte, base, pass, at, skip int) (out []byte, next, field int) {
	d := p.dialect
	n := len(dst)
	out = dst[:cap(dst)]
	for ; ; at++ {
		o := &p.ops[at]
		if skip == 0 { // a copy of fixed size is the quickest, and the excess is overwritten
			*(*[literalSize]byte)(out[n:]) = o.literal
		} else {
			copy(out[n:], o.literal[skip:])
		}
		n += int(o.literalLen) - skip
		skip = 0

		written := stopped
		switch o.kind {
		case kindEnd:
			return out[:n], pass + 1, -1
		case kindLiteral:
			continue
		case kindText:
			written = d.writeText(out[n:], o.bytes(rec, base))
		case kindZoned:
			written = d.writeZoned(out[n:], o.bytes(rec, base), o)
		case kindPacked:
			written = d.writePacked(out[n:], o.bytes(rec, base), o)
		case kindBinary:
			written = writeBinary(out[n:], o.bytes(rec, base), o)
		}
		switch written {
		case stopped:
			return out[:n-int(o.quoted)], pass, int(o.field)
		case null: // a null has no quotes, so take back the first and skip the second
			skip = int(o.quoted)
			n -= skip
			n += copy(out[n:], "null"[:d.nullLen])
		default:
			n += written
		}
	}
}

// What a writer returns in place of a length.
const (
	stopped = -1 // the field is left to the caller
	null    = -2 // the field is null
)

// bytes returns the op's field in the pass that starts at base.
func (o *op) bytes(rec []byte, base int) []byte {
	start := base + int(o.offset)
	return rec[start : start+int(o.size)]
}

// ones times a byte is a word of that byte.
const ones = 0x0101010101010101

// word gives the first eight bytes of b, the first lowest, and zeros for those that b lacks.
func word(b []byte) uint64 {
	if cap(b) >= 8 {
		return binary.LittleEndian.Uint64(b[:8]) & lowBytes(len(b))
	}
	var padded [8]byte
	copy(padded[:], b)
	return binary.LittleEndian.Uint64(padded[:])
}

// lowBytes is a mask of the first n bytes of a word.
func lowBytes(n int) uint64 { return 1<<(8*uint(n)) - 1 }

// hasZeroByte reports whether a byte of w is 0. Subtracting 1 from each byte sets a high bit that
// was clear before only if some byte was 0.
func hasZeroByte(w uint64) bool { return (w-ones)&^w&(0x80*ones) != 0 }

// translate looks up each byte of w.
func translate(table *[256]byte, w uint64) uint64 {
	return uint64(table[byte(w)]) | uint64(table[byte(w>>8)])<<8 |
		uint64(table[byte(w>>16)])<<16 | uint64(table[byte(w>>24)])<<24 |
		uint64(table[byte(w>>32)])<<32 | uint64(table[byte(w>>40)])<<40 |
		uint64(table[byte(w>>48)])<<48 | uint64(table[byte(w>>56)])<<56
}

// filledWith reports whether every byte of src is b.
func filledWith(src []byte, b byte) bool {
	for i := 0; i < len(src); i += 8 {
		if word(src[i:]) != uint64(b)*ones&lowBytes(len(src)-i) {
			return false
		}
	}
	return true
}
