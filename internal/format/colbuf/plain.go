package colbuf

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/field"
)

// A plainReader reads the commonest fields when their bytes are clean. It refuses anything
// else, so it has no rules of its own about blanks, signs or faults.
type plainReader struct {
	ascii      [256]byte // a byte's character, or utf8.RuneSelf if the codec must see it
	space      byte
	zone       byte // of a digit
	usualText  bool // the code page and the trimming are those that text handles
	usualZoned bool
}

const (
	wordSize = 8
	ones     = 0x0101010101010101 // times a byte, a word of that byte
)

func newPlainReader(o *field.Options) *plainReader {
	p := &plainReader{space: o.Charset.Space(), zone: '0'}
	table := o.Charset.Table()
	for b, r := range table {
		p.ascii[b] = utf8.RuneSelf
		if 0 <= r && r < utf8.RuneSelf && b != 0xFF && (r != ' ' || byte(b) == p.space) {
			p.ascii[b] = byte(r)
		}
	}
	if o.Charset.EBCDIC() {
		p.zone = 0xF0
	}
	p.usualText = bits.OnesCount8(p.space) == 1 && (o.Trim == "" || o.Trim == "right")
	p.usualZoned = table[p.zone] == '0' && table[p.zone+9] == '9'
	return p
}

// choose sets the action of a value's step.
func (p *plainReader) choose(s *step) {
	c := s.token.Codec
	s.action, s.size, s.signed = anyValue, c.Size, c.Signed
	s.unused = uint8(8 * (wordSize - c.Size))
	switch item := c.Item; {
	case c.Fast.Kind == field.FastText && p.usualText:
		s.action = plainText
	case s.width == 0:
	case c.Fast.Kind == field.FastZoned && p.usualZoned && c.Size <= digits64 && !item.SignLeading && !item.SignSeparate:
		s.action = plainZoned
	case c.Fast.Kind == field.FastPacked && c.Size <= wordSize:
		s.action, s.limit, s.signs = plainPacked, int64(math.Pow10(min(item.Digits, digits64))), 1<<0xF
		if c.Signed {
			s.signs |= 1<<0xC | 1<<0xD
		}
	case c.Fast.Kind == field.FastBinary && c.Size <= wordSize && !item.LittleEndian:
		s.action = plainBinary
	}
}

// runPlain takes steps until it meets one that it cannot, and returns the rest. The record must
// have all its fields, and a word of capacity after them.
func (b *rows) runPlain(steps []step, record []byte, base int) []step {
	p, size := b.schema.plain, b.size
	for ; len(steps) > 0; steps = steps[1:] {
		s := &steps[0]
		c, at := &b.Columns[s.column], base+s.offset
		var n int64
		var ok bool
		switch s.action {
		case openStruct:
			b.opened[s.column]++
			ok = true
		case plainText:
			size -= len(c.Data)
			ok = p.text(c, record[at:at+s.size])
			size += len(c.Data)
		case plainZoned:
			n, ok = p.zoned(record[at:at+s.size], s.signed)
		case plainPacked:
			word := binary.BigEndian.Uint64(record[at:at+wordSize]) >> (s.unused & 63)
			digits, sign := word>>4, word&0x0F
			n = packedValue(digits)
			ok = s.signs>>sign&1 != 0 && digits&(digits<<1|digits<<2)&(0x88*ones) == 0 && n < s.limit
			if sign == 0xD {
				n = -n
			}
		case plainBinary:
			n = int64(binary.BigEndian.Uint64(record[at:at+wordSize])) >> (s.unused & 63)
			ok = s.signed || n >= 0
		}
		if !ok {
			break
		}
		switch u := uint64(n); s.width {
		case 4:
			c.Data = append(c.Data, byte(u), byte(u>>8), byte(u>>16), byte(u>>24))
		case 8:
			c.Data = append(c.Data, byte(u), byte(u>>8), byte(u>>16), byte(u>>24), byte(u>>32), byte(u>>40), byte(u>>48), byte(u>>56))
		case 16:
			c.Data = appendInteger(c.Data, s.width, n)
		}
		b.enter(s, c, 1)
		size += entrySize + s.width
	}
	b.size = size
	return steps
}

// text adds a value to its column's data, or leaves the column as it was and returns false.
func (p *plainReader) text(c *Column, src []byte) bool {
	n, start := p.trimmedLength(src), len(c.Data)
	if cap(c.Data)-start < n+8 {
		c.Data = slices.Grow(c.Data, n+8)
	}
	out, t := c.Data[start:start+n+8], &p.ascii
	for i := 0; i < n; i += 8 {
		b := src[i : i+8]
		word := uint64(t[b[0]]) | uint64(t[b[1]])<<8 | uint64(t[b[2]])<<16 | uint64(t[b[3]])<<24 |
			uint64(t[b[4]])<<32 | uint64(t[b[5]])<<40 | uint64(t[b[6]])<<48 | uint64(t[b[7]])<<56
		if word&firstBytes(n-i)&(utf8.RuneSelf*ones) != 0 {
			return false
		}
		binary.LittleEndian.PutUint64(out[i:], word)
	}
	c.Data, c.Lengths = c.Data[:start+n], append(c.Lengths, int32(n))
	return true
}

// firstBytes is a mask of the first n bytes of a little-endian word.
func firstBytes(n int) uint64 { return 1<<(8*uint(n)) - 1 }

// trimmedLength passes over spaces and low-values. A space is one bit, so one mask finds both.
func (p *plainReader) trimmedLength(src []byte) int {
	notSpace, n := ^(uint64(p.space) * ones), len(src)
	for ; n > 8; n -= 8 {
		if word := binary.LittleEndian.Uint64(src[n-8:]) & notSpace; word != 0 {
			return n - bits.LeadingZeros64(word)/8
		}
	}
	return (bits.Len64(binary.LittleEndian.Uint64(src[:8])&notSpace&firstBytes(n)) + 7) / 8
}

func (p *plainReader) zoned(src []byte, signed bool) (n int64, ok bool) {
	last := src[len(src)-1]
	for _, b := range src[:len(src)-1] {
		digit := b - p.zone
		if digit > 9 {
			return 0, false
		}
		n = n*10 + int64(digit)
	}
	n, ok = n*10+int64(last&0x0F), last&0x0F <= 9
	if sign := last & 0xF0; sign == p.zone {
		return n, ok
	} else if sign == 0xD0 {
		n = -n
	}
	return n, ok && signed && p.zone == 0xF0 && last&0xE0 == 0xC0
}

// packedValue returns the number whose digits are the nibbles of v. Each line joins pairs of
// lanes, by taking off what the upper one counts too much.
func packedValue(v uint64) int64 {
	v -= v >> 4 & (0x0F * ones) * (1<<4 - 10)
	v -= v >> 8 & 0x00FF00FF00FF00FF * (1<<8 - 100)
	v -= v >> 16 & 0x0000FFFF0000FFFF * (1<<16 - 10000)
	return int64(v - v>>32*(1<<32-100000000))
}
