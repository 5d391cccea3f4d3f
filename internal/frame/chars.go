package frame

import (
	"fmt"
	"unicode/utf8"
)

// An Alphabet gives each character of a UTF-8 text file one byte, so that the fields of a line lie
// at fixed offsets even if their widths count characters. A line is narrowed to those bytes when it
// is read, and widened when it is written.
type Alphabet struct {
	name  string
	runes *[256]rune // negative for a byte that is no character
	codes []byte     // indexed by character; 0 for one that the alphabet lacks
}

// NewAlphabet returns the alphabet of a single-byte code page whose lower half is ASCII.
func NewAlphabet(name string, runes *[256]rune) *Alphabet {
	a := &Alphabet{name: name, runes: runes}
	for code := utf8.RuneSelf; code < len(runes); code++ {
		r := int(runes[code])
		if r >= len(a.codes) {
			a.codes = append(a.codes, make([]byte, r+1-len(a.codes))...)
		}
		if r >= 0 {
			a.codes[r] = byte(code)
		}
	}
	return a
}

// narrow adds the next n bytes to b as a record with one byte for each character. It uses line's memory.
func (a *Alphabet) narrow(r *Reader, b *Batch, n, lead int, line *detachedRecord) error {
	text := b.buf[r.pos:][:n]
	line.begin(b.base+int64(r.pos), lead)
	for i := 0; i < n; {
		if text[i] < utf8.RuneSelf {
			line.data = append(line.data, text[i])
			i++
			continue
		}
		char, size := utf8.DecodeRune(text[i:])
		switch {
		case size == 1:
			r.pos += i
			return certain(r.errorf(b, 1, "if the file is in another code page, name that and leave out --widths chars",
				"the line is not UTF-8"))
		case int(char) >= len(a.codes) || a.codes[char] == 0:
			r.pos += i
			return certain(r.errorf(b, size, "give as --codepage a single-byte page that has all the file's characters, "+
				"such as windows-1250 or windows-1251; the file is still read as UTF-8",
				"--widths chars takes the characters of %s, and %q (%U) is not among them", a.name, char, char))
		}
		line.data = append(line.data, a.codes[char])
		i += size
		line.resumeAt(line.offset + int64(i))
	}
	b.attach(line)
	return nil
}

// widen appends the UTF-8 form of a record to dst. On an error dst is unchanged.
func (a *Alphabet) widen(dst, record []byte) ([]byte, error) {
	out := dst
	for i, code := range record {
		if a.runes[code] < 0 {
			return dst, fmt.Errorf("the byte %02X at offset %d is no character, which --widths chars needs", code, i)
		}
		out = utf8.AppendRune(out, a.runes[code])
	}
	return out, nil
}
