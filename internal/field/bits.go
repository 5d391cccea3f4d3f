package field

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/copybook"
)

// bitString is PL/I's BIT(n). It may share its first and last bytes with other fields.
type bitString struct {
	start    int    // in bits from the top of the field's first byte; past the prefix, if any
	length   int    // in bits; the most, if the string is varying
	prefix   prefix // of a varying string
	truncate bool
}

// asBits reads a bit string that starts so many bits into its first byte.
func (c *Codec) asBits(offset int) {
	b := &bitString{start: offset, length: c.Item.BitLength, prefix: newPrefix(c.Item), truncate: c.opts.Truncate}
	c.form = b
	c.Total = b.prefix.size == 0
	if b.prefix.size > 0 {
		b.start = 8 * b.prefix.size
		b.length = min(b.length, 8*c.Size-b.start)
		return
	}
	c.Size = (offset + b.length + 7) / 8
	if b.length == 1 {
		c.Type = Bool
	}
}

// AtBit returns the codec of a Bits item that starts at another bit of its first byte.
// Any other codec is returned as it is.
func (c *Codec) AtBit(bitOffset int) *Codec {
	if _, ok := c.form.(*bitString); !ok {
		return c
	}
	moved := *c
	moved.asBits(bitOffset)
	return &moved
}

// boolean reports whether the string is BIT(1), which is read as true or false.
func (b *bitString) boolean() bool { return b.length == 1 && b.prefix.size == 0 }

func (b *bitString) append(dst, src []byte) (_ []byte, err error) {
	if b.boolean() {
		return strconv.AppendBool(dst, src[0]<<b.start >= 0x80), nil
	}
	n := b.length
	if b.prefix.size > 0 {
		n, err = b.prefix.read(src, b.length)
		if err != nil {
			return dst, err
		}
	}
	for at := b.start; at < b.start+n; at++ {
		bit := src[at/8] >> (7 - at%8) & 1
		dst = append(dst, '0'+bit)
	}
	return dst, nil
}

func (b *bitString) encode(dst, value []byte) error {
	if b.boolean() {
		switch {
		case string(value) == "1", bytes.EqualFold(value, []byte("true")):
			return b.put(dst, []byte("1"))
		case string(value) == "0", bytes.EqualFold(value, []byte("false")):
			return b.put(dst, nil)
		}
		return fmt.Errorf("%s is not true or false", quote(value))
	}
	// A short string is refused: it is as likely to have lost zeros on the left as on the right.
	tooShort := len(value) < b.length && b.prefix.size == 0
	tooLong := len(value) > b.length && !b.truncate
	if tooShort || tooLong {
		return fmt.Errorf("%s has %d bits, and the field holds %d", quote(value), len(value), b.length)
	}
	return b.put(dst, value)
}

// put writes as much of value as fits, with zeros after it.
func (b *bitString) put(dst, value []byte) error {
	if len(bytes.Trim(value, "01")) > 0 {
		return fmt.Errorf("%s is not a string of 0 and 1", quote(value))
	}
	if b.prefix.size > 0 {
		clear(dst)
	}
	for i := range b.length {
		at := b.start + i
		mask := byte(0x80) >> (at % 8)
		dst[at/8] &^= mask
		if i < len(value) && value[i] == '1' {
			dst[at/8] |= mask
		}
	}
	if b.prefix.size > 0 {
		return b.prefix.write(dst, min(len(value), b.length))
	}
	return nil
}

// putLiteral writes an initial value, which is given in bits or in bytes, and may be repeated.
func (b *bitString) putLiteral(dst []byte, lit copybook.Literal) error {
	value := lit.Text
	if lit.Kind == copybook.BytesLiteral {
		value = ""
		for _, x := range []byte(lit.Text) {
			value += fmt.Sprintf("%08b", x)
		}
	}
	if lit.All && value != "" {
		value = strings.Repeat(value, b.length/len(value)+1)
	}
	return b.put(dst, []byte(value))
}
