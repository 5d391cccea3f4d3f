package field

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/number/nibbles"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// ErrTooLong is wrapped by the error for text that does not fit its field.
var ErrTooLong = errors.New("the text is too long")

var errNoGraphic = errors.New("the field holds double-byte characters, and the code page has none")

// text is a string of fixed length, padded with blanks.
type text struct {
	set   *charset.Set
	blank string // the bytes of one blank: one, two in UTF-16 and double-byte fields, or a cell

	trimLeft, trimRight bool
	padding             string // characters that are trimmed after decoding, where bytes do not show them
	bytesTell           bool   // each byte is a character of the value, or else padding

	justified bool // the text is padded on the left, by JUSTIFIED RIGHT
	truncate  bool
	control   Control
	mostChars int // for PIC U(n), whose 4n bytes hold only n characters; else 0
}

// asText reads the item's bytes as characters, whatever it was declared as.
func (c *Codec) asText() error {
	item := c.Item
	t := &text{
		set:       c.set,
		blank:     c.set.Blank(),
		trimLeft:  c.opts.trimsLeft(),
		trimRight: c.opts.trimsRight(),
		justified: item.Justified,
		truncate:  c.opts.Truncate,
		control:   c.opts.Control,
		bytesTell: c.set.SingleByte() && c.opts.Control.keeps(),
	}
	if t.justified && t.trimRight {
		t.trimLeft = true // that is where its padding is
	}
	if c.Size%len(t.blank) != 0 {
		return fmt.Errorf("text in %s needs an even number of bytes, not %d", c.set.Name(), c.Size)
	}
	countsChars := item.Charset == copybook.UTF8 && len(item.Picture) > 1 // BYTE-LENGTH has a lone U
	if countsChars && c.Size%utf8.UTFMax == 0 {
		t.mostChars = c.Size / utf8.UTFMax
	}
	if item.Varying != copybook.NotVarying && item.Kind == copybook.Text {
		t.trimLeft = false
		t.trimRight = false
		c.form = &varying{text: t, prefix: newPrefix(item)}
		return nil
	}
	switch {
	case t.trimRight && c.set.DoubleByte(): // a wide blank may lie inside shift codes
		t.padding = " \x00\u3000"
	case t.trimRight && c.set.Name() == charset.IBM1620: // a blank may carry a flag
		t.padding = " "
	case t.trimRight && !t.control.keeps(): // a control character may hide blanks, or become one
		t.padding = " "
	}
	c.form = t
	c.Total = c.set.Total()
	noClauses := !item.Justified && item.Editing == nil && item.LengthFrom == nil
	if noClauses && len(t.blank) == 1 {
		c.Fast = Fast{Kind: FastText, Size: c.Size}
	}
	return nil
}

// append decodes and trims the text. A field of high-values has no text, and is null.
func (t *text) append(dst, src []byte) ([]byte, error) {
	if repeats(src, highValue) {
		return dst, Null
	}
	out, err := t.decode(dst, t.trim(src))
	if err != nil || t.padding == "" {
		return out, err
	}
	value := bytes.TrimRight(out[len(dst):], t.padding)
	if t.trimLeft {
		value = bytes.TrimLeft(value, t.padding)
	}
	return append(out[:len(dst)], value...), nil
}

// decode appends the characters of src.
func (t *text) decode(dst, src []byte) ([]byte, error) {
	out, err := t.set.Decode(dst, src)
	if err != nil {
		return out, err
	}
	return t.control.apply(out, len(dst)), nil
}

// trim removes blanks and low-values from the ends that are trimmed.
func (t *text) trim(src []byte) []byte {
	unit := len(t.blank)
	if t.trimRight && unit == 1 {
		src = trimEnd(src, t.blank[0])
	}
	start := 0
	end := len(src)
	first := t.blank[0]
	last := t.blank[unit-1]
	// padding takes the first and the last byte of a character, which may be the same byte.
	padding := func(a, b byte) bool { return a == first && b == last || a|b == 0 }
	for t.trimRight && end >= unit && padding(src[end-unit], src[end-1]) {
		end -= unit
	}
	for t.trimLeft && start+unit <= end && padding(src[start], src[start+unit-1]) {
		start += unit
	}
	return src[start:end]
}

// trimEnd removes the spaces and low-values that end src. It counts spaces a word at a time, since
// text is often mostly padding.
func trimEnd(src []byte, space byte) []byte {
	const wordSize = 8
	end := len(src)
	for end >= wordSize {
		others := binary.LittleEndian.Uint64(src[end-wordSize:end]) ^ uint64(space)*nibbles.EachByte
		if others != 0 {
			end -= bits.LeadingZeros64(others) / 8
			break
		}
		end -= wordSize
	}
	for end > 0 && (src[end-1] == space || src[end-1] == 0) {
		end--
	}
	return src[:end]
}

// encode writes the text, and pads it with blanks on the right, or on the left under JUSTIFIED.
func (t *text) encode(dst, value []byte) error {
	n, err := t.put(dst, value)
	if err != nil {
		return err
	}
	if t.justified {
		copy(dst[len(dst)-n:], dst[:n])
		fill(dst[:len(dst)-n], t.blank)
	} else {
		fill(dst[n:], t.blank)
	}
	return nil
}

// put writes value at the start of dst, and returns the number of bytes.
func (t *text) put(dst, value []byte) (int, error) {
	if !t.control.keeps() {
		s := borrow()
		defer s.release()
		s.bytes = t.control.apply(append(s.bytes, value...), 0)
		value = s.bytes
	}
	if t.mostChars > 0 {
		value = bytes.TrimRight(value, " ")
		n := utf8.RuneCount(value)
		if n > t.mostChars && !t.truncate {
			return 0, fmt.Errorf("%w: it has %d characters and the field holds %d; --truncate cuts it",
				ErrTooLong, n, t.mostChars)
		}
		for ; n > t.mostChars; n-- {
			value = t.dropCharacter(value)
		}
	}
	out, err := t.set.Encode(dst[:0:len(dst)], value)
	if err == nil && len(out) > len(dst) {
		out, err = t.shorten(value, len(dst))
	}
	if err != nil {
		return 0, err
	}
	return copy(dst, out), nil // out is elsewhere if it had to grow
}

// shorten encodes what is to be kept of a value that needs more than room bytes.
func (t *text) shorten(value []byte, room int) ([]byte, error) {
	if t.trimRight {
		value = bytes.TrimRight(value, " ") // padding, which is no part of the value
	}
	out, err := t.set.Encode(nil, value)
	if err == nil && len(out) > room && !t.truncate {
		return nil, fmt.Errorf("%w; --truncate cuts it", tooLong(t.set, len(out), room))
	}
	// A character takes at most this many bytes, with its shift codes. So when the text is far too
	// long, many can be dropped at once without dropping one too many.
	const mostBytes = 6
	for err == nil && len(out) > room {
		for range max((len(out)-room)/mostBytes, 1) {
			value = t.dropCharacter(value)
		}
		out, err = t.set.Encode(out[:0], value)
	}
	return out, err
}

// tooLong returns the error for a text of size bytes, in a field that has less room.
func tooLong(set *charset.Set, size, room int) error {
	return fmt.Errorf("%w: it takes %d %ss and the field holds %d", ErrTooLong, size/set.Unit(), set.UnitName(), room/set.Unit())
}

// dropCharacter cuts as a MOVE does: on the right, or on the left under JUSTIFIED.
func (t *text) dropCharacter(value []byte) []byte {
	if t.justified {
		_, size := utf8.DecodeRune(value)
		return value[size:]
	}
	_, size := utf8.DecodeLastRune(value)
	return value[:len(value)-size]
}

// unknownGraphic is a double-byte field under a code page that has no such characters. It
// can only be empty, which still lets the rest of its record be converted.
type unknownGraphic struct{ set *charset.Set }

func (u unknownGraphic) append(dst, src []byte) ([]byte, error) {
	switch {
	case repeats(src, highValue):
		return dst, Null
	case len(src) == 0, repeats(src, u.set.Blank()), repeats(src, lowValue):
		return dst, nil
	}
	return dst, errNoGraphic
}

func (u unknownGraphic) encode(dst, value []byte) error {
	if len(value) > 0 {
		return fmt.Errorf("%w; %s", errNoGraphic, graphicMend)
	}
	fill(dst, u.set.Blank())
	return nil
}
