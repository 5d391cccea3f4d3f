package kernel

import (
	"strings"
	"unicode/utf8"
)

// This file builds the tables of a Dialect that translate characters, in both directions.

// buildChars fills in the tables from bytes to text: chars, carefulEdge and plain.
func (d *Dialect) buildChars(table *[256]rune) {
	for b, r := range table {
		c := d.spell(r)
		d.chars[b] = c
		if c.flags&(charSpace|charFormula) != 0 {
			d.carefulEdge[b] = 1
		}
		// A field of FF is null. A second byte for the space is not trimmed, and so may end a cell.
		secondSpace := r == ' ' && byte(b) != d.space
		careful := b == 0xFF || secondSpace || c.flags&charQuoted != 0
		if c.size == 1 && r >= ' ' && !careful {
			d.plain[b] = byte(r)
		}
	}
}

// spell gives r as it is written inside a JSON string or a CSV cell.
func (d *Dialect) spell(r rune) (c char) {
	if !utf8.ValidRune(r) {
		return char{flags: charUnmapped}
	}
	text := c.text[:0]
	escape := strings.IndexRune(escaped, r)
	switch {
	case d.json && escape >= 0:
		text = append(text, '\\', escapeLetters[escape])
	case d.json && r < ' ':
		text = append(text, '\\', 'u', '0', '0', hexDigits[r>>4], hexDigits[r&15])
	case r == '"': // in CSV
		text = append(text, `""`...)
	default:
		text = utf8.AppendRune(text, r)
	}
	c.size = byte(len(text))
	if d.json || r >= utf8.RuneSelf {
		return c
	}
	if d.classes[r]&(classEnd|classQuote) != 0 {
		c.flags |= charQuoted
	}
	if d.classes[r]&classSpace != 0 {
		c.flags |= charSpace
	}
	if d.classes[r]&classFormula != 0 {
		c.flags |= charFormula
	}
	return c
}

// Dialect.runes is a two-level table. The code points are divided into pages, and Dialect.pages
// says where in runes each page is. Page 0 is empty and serves all the pages that the code page
// does not use. Pages 1 and 2 are ASCII. A character that finds no room is left to the caller.
const (
	pageSize = 64
	maxPages = 32
)

// byteOf gives the one byte that stands for r, or a negative number.
func (d *Dialect) byteOf(r rune) int {
	if r > 0xFFFF {
		return -1
	}
	return int(d.runes[int(d.pages[r/pageSize])*pageSize+int(r%pageSize)])
}

// buildInverse fills in the tables from text to bytes: pages, runes and plainStored.
// A character that two bytes stand for is left out, since only the codec knows which to write.
func (d *Dialect) buildInverse(table *[256]rune) {
	const missing, ambiguous = -1, -2
	for i := range d.runes {
		d.runes[i] = missing
	}
	d.pages[0] = 1
	d.pages[1] = 2
	used := byte(3) // pages
	for b, r := range table {
		if !utf8.ValidRune(r) || r >= utf8.RuneError {
			continue
		}
		page := &d.pages[r/pageSize]
		if *page == 0 {
			if used == maxPages {
				continue
			}
			*page = used
			used++
		}
		entry := &d.runes[int(*page)*pageSize+int(r%pageSize)]
		if *entry == missing {
			*entry = int16(b)
		} else {
			*entry = ambiguous
		}
	}
	for b, c := range d.plain {
		if c != 0 && d.byteOf(rune(c)) == b {
			d.plainStored[c] = byte(b)
		}
	}
}
