package field

import (
	"bytes"
	"errors"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
)

var (
	errPrefix     = errors.New("the length in front of the string is more than the field holds")
	errTerminator = errors.New("the string has no null character at its end")
	errInnerNull  = errors.New("the text has a null character, which would end a VARYINGZ string")
)

// A prefix is the count in front of a varying string. Its size is 0 if there is none.
type prefix struct {
	size  int
	count integer
}

// newPrefix returns the prefix that an item is declared with, if any.
func newPrefix(item *copybook.Item) prefix {
	p := prefix{count: integer{little: item.LittleEndian}}
	switch item.Varying {
	case copybook.Varying2:
		p.size = 2
	case copybook.Varying4:
		p.size = 4
	}
	return p
}

// read returns the count at the start of src, which may be no more than most.
func (p *prefix) read(src []byte, most int) (int, error) {
	_, n, _ := p.count.load(src[:p.size])
	if n > uint64(most) {
		return 0, errPrefix
	}
	return int(n), nil
}

// write stores the count n at the start of dst.
func (p *prefix) write(dst []byte, n int) error {
	return p.count.Encode(dst[:p.size], decimal.New(int64(n), 0))
}

// varying is a string that records its own length, and so is never trimmed. A VARYING string has
// a count of characters in front. A VARYINGZ string has none, and ends with a null character.
type varying struct {
	text   *text
	prefix prefix
}

func (v *varying) append(dst, src []byte) ([]byte, error) {
	if repeats(src, highValue) {
		return dst, Null
	}
	body, err := v.body(src)
	if err != nil {
		return dst, err
	}
	return v.text.decode(dst, body)
}

// body returns the bytes that are in use.
func (v *varying) body(src []byte) ([]byte, error) {
	unit := len(v.text.blank)
	if v.prefix.size > 0 {
		n, err := v.prefix.read(src, (len(src)-v.prefix.size)/unit)
		return src[v.prefix.size:][:n*unit], err
	}
	for end := 0; end+unit <= len(src); end += unit {
		if repeats(src[end:end+unit], lowValue) {
			return src[:end], nil
		}
	}
	return nil, errTerminator
}

func (v *varying) encode(dst, value []byte) error {
	if v.prefix.size == 0 && v.text.control.keeps() && bytes.IndexByte(value, 0) >= 0 {
		return errInnerNull
	}
	n, err := v.text.put(v.room(dst), value)
	if err != nil {
		return err
	}
	return v.finish(dst, n)
}

// room returns the part of dst that can hold characters.
func (v *varying) room(dst []byte) []byte {
	if v.prefix.size == 0 {
		return dst[:max(len(dst)-len(v.text.blank), 0)]
	}
	return dst[v.prefix.size:]
}

// finish records that n bytes of the room are in use, and pads the rest.
func (v *varying) finish(dst []byte, n int) error {
	if v.prefix.size == 0 {
		clear(dst[n:])
		return nil
	}
	fill(v.room(dst)[n:], v.text.blank)
	return v.prefix.write(dst, n/len(v.text.blank))
}
