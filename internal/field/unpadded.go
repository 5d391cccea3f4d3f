package field

import (
	"encoding/hex"
	"fmt"

	"github.com/mfrec/mfrec/copybook"
)

// This file has what a plan needs in order to place a string that is stored without its padding,
// and the form of a varying string that holds no characters.

// PrefixSize returns the bytes of the count in front of a varying string, or 0.
func PrefixSize(item *copybook.Item) int { return newPrefix(item).size }

// IsVarying reports whether the codec reads a string by the count in front of it.
func (c *Codec) IsVarying() bool {
	switch c.form.(type) {
	case *varying, varyingBytes:
		return true
	}
	return false
}

// Unit returns the bytes that one in a string's count stands for.
func Unit(item *copybook.Item) int {
	if item.Charset == copybook.National || item.Charset == copybook.Graphic {
		return 2
	}
	return 1
}

// Stored returns the count and the characters of the varying string that rest starts with.
func (c *Codec) Stored(rest []byte) (stored []byte, ok bool) {
	p := newPrefix(c.Item)
	if len(rest) < p.size {
		return nil, false
	}
	unit := Unit(c.Item)
	n, err := p.read(rest, (min(len(rest), c.Size)-p.size)/unit)
	return rest[:p.size+n*unit], err == nil
}

// Measure returns the count that a varying string has when it holds a value.
func (c *Codec) Measure(value []byte) (int, error) {
	// No byte of UTF-8 takes more than this in any code page, with its shift codes. The field itself
	// may be thousands of times longer than its values, and padding it all would be slow.
	const mostBytes = 4
	p := newPrefix(c.Item)
	s := borrow()
	defer s.release()
	s.bytes = append(s.bytes, make([]byte, min(p.size+mostBytes*len(value), c.Size))...)
	if err := c.Encode(s.bytes, value); err != nil {
		return 0, err
	}
	return p.read(s.bytes, c.Size)
}

// asBytes reads a string that holds no characters, and shows it in hex.
func (c *Codec) asBytes() {
	if c.Item.Varying == copybook.NotVarying {
		c.form = hexadecimal{}
		c.Total = true
		return
	}
	c.form = varyingBytes{prefix: newPrefix(c.Item), unit: Unit(c.Item)}
}

// varyingBytes shows in hex the bytes of a varying string that are in use.
type varyingBytes struct {
	prefix prefix
	unit   int
}

func (v varyingBytes) append(dst, src []byte) ([]byte, error) {
	body := src[v.prefix.size:]
	n, err := v.prefix.read(src, len(body)/v.unit)
	if err != nil {
		return dst, err
	}
	return hexadecimal{}.append(dst, body[:n*v.unit])
}

func (v varyingBytes) encode(dst, value []byte) error {
	body := dst[v.prefix.size:]
	size := len(value) / 2
	if size > len(body) {
		return fmt.Errorf("%w: it takes %d bytes and the field holds %d", ErrTooLong, size, len(body))
	}
	if _, err := hex.Decode(body, value); err != nil || size%v.unit != 0 {
		return fmt.Errorf("%s is not the hex digits of whole bytes or characters", quote(value))
	}
	clear(body[size:])
	return v.prefix.write(dst, size/v.unit)
}
