package kernel

import (
	"encoding/binary"
	"unicode/utf8"
)

// readText fills dst from a CSV cell, or from a JSON string up to its closing quote.
func (d *Dialect) readText(dst, text []byte) int {
	if len(text) == 0 {
		return failed
	}
	var used, filled int
	switch {
	case d.json:
		used, filled = d.readString(dst, text)
	case text[0] == '"':
		used, filled = d.readQuotedCell(dst, text)
	default:
		used, filled = d.readBareCell(dst, text)
	}
	if used == failed {
		return failed
	}
	rest := dst[filled:]
	for ; len(rest) >= 8; rest = rest[8:] {
		binary.LittleEndian.PutUint64(rest, uint64(d.space)*ones)
	}
	for i := range rest {
		rest[i] = d.space
	}
	return used
}

// readPlain translates up to the first character that needs care.
func (d *Dialect) readPlain(dst, text []byte) (n int) {
	most := min(len(dst), len(text))
	for ; n+8 <= most; n += 8 {
		w := translate(&d.plainStored, binary.LittleEndian.Uint64(text[n:]))
		if hasZeroByte(w) {
			break
		}
		binary.LittleEndian.PutUint64(dst[n:], w)
	}
	for ; n < most && d.plainStored[text[n]] != 0; n++ {
		dst[n] = d.plainStored[text[n]]
	}
	return n
}

// put stores r at dst[at], if there is room and the code page has it. Malformed
// UTF-8 is refused here too, because no table holds utf8.RuneError.
func (d *Dialect) put(dst []byte, at int, r rune) bool {
	b := d.byteOf(r)
	if b < 0 || at == len(dst) {
		return false
	}
	dst[at] = byte(b)
	return true
}

// readString reads a JSON string up to its closing quote. Like the two readers of cells, it takes
// runs of plain characters with one other character between them, and returns how much of text
// it used, or failed, and how much of dst it filled.
func (d *Dialect) readString(dst, text []byte) (used, filled int) {
	for {
		n := d.readPlain(dst[filled:], text[used:])
		used += n
		filled += n
		r, size := utf8.DecodeRune(text[used:])
		switch {
		case r == '"':
			return used, filled
		case r < ' ':
			return failed, 0
		case r == '\\':
			r, size = d.readEscape(text[used:])
		}
		if !d.put(dst, filled, r) {
			return failed, 0
		}
		used += size
		filled++
	}
}

// readEscape decodes the JSON escape that text starts with. A bad one gives utf8.RuneError.
func (d *Dialect) readEscape(text []byte) (r rune, size int) {
	if len(text) >= 2 && d.unescape[text[1]] != 0 {
		return rune(d.unescape[text[1]]), 2
	}
	if len(text) < 6 || text[1] != 'u' {
		return utf8.RuneError, 0
	}
	for _, c := range text[2:6] {
		if d.hex[c] == invalid {
			return utf8.RuneError, 0
		}
		r = r<<4 | rune(d.hex[c])
	}
	return r, 6
}

// mayBeFormula reports whether a cell starts like a formula, or like a defused one.
// What those mean is for the caller to say.
func (d *Dialect) mayBeFormula(cell []byte) bool {
	return len(cell) > 0 && d.classes[cell[0]]&(classFormula|classApostrophe) != 0
}

// readBareCell reads a CSV cell without quotes, which may not start or end with a space.
func (d *Dialect) readBareCell(dst, text []byte) (used, filled int) {
	class := d.classes[text[0]]
	if class&classEnd != 0 {
		return 0, 0
	}
	if class&classSpace != 0 || d.mayBeFormula(text) {
		return failed, 0
	}
	for {
		n := d.readPlain(dst[filled:], text[used:])
		used += n
		filled += n
		if used < len(text) && d.classes[text[used]]&classEnd != 0 {
			if text[used-1] == ' ' {
				return failed, 0
			}
			return used, filled
		}
		r, size := utf8.DecodeRune(text[used:])
		if r == '"' || !d.put(dst, filled, r) {
			return failed, 0
		}
		used += size
		filled++
	}
}

// readQuotedCell reads a CSV cell with its quotes. Inside it, two quotes stand for one.
func (d *Dialect) readQuotedCell(dst, text []byte) (used, filled int) {
	if d.mayBeFormula(text[1:]) {
		return failed, 0
	}
	for used = 1; ; {
		n := d.readPlain(dst[filled:], text[used:])
		used += n
		filled += n
		r, size := utf8.DecodeRune(text[used:])
		if r == '"' {
			used++
			if used == len(text) || text[used] != '"' {
				return used, filled
			}
		}
		if !d.put(dst, filled, r) {
			return failed, 0
		}
		used += size
		filled++
	}
}
