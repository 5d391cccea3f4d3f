package field

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/mfrec/mfrec/comp3"
	"github.com/mfrec/mfrec/internal/number/edited"
	"github.com/mfrec/mfrec/internal/text/charset"
	"github.com/mfrec/mfrec/zoned"
)

// Advice that several explanations share.
const (
	layoutMend  = "check that the copybook and the record format match the file"
	textMend    = "--field NAME=text reads the field as text"
	graphicMend = "give a double-byte code page such as 930, with --codepage or --field NAME=codepage:930"
)

// Explain says why src gave err, and what would most likely mend it. Bytes are counted from 1
// within the field. It is slow, and meant for messages.
func (c *Codec) Explain(src []byte, err error) (cause, mend string) {
	if d, ok := c.form.(*date); ok {
		if errors.Is(err, errDate) {
			return d.explain(src)
		}
		return c.base.Explain(src, err)
	}
	if n, ok := c.number.(cellNumber); ok {
		return n.explain(src, err)
	}
	switch {
	case errors.Is(err, errUnwrittenSign):
		return c.signs.explain(src)
	case errors.Is(err, ErrBlank):
		return "the field is " + blankName(src), "--blank null or --blank zero accepts that"
	case errors.Is(err, comp3.ErrNegative):
		return "the value is negative, and the field has no sign", "if it can be negative, its picture needs an S"
	case errors.Is(err, errConstant):
		text, _ := c.set.Decode(nil, src)
		return fmt.Sprintf("%s is not a number that %s can hold", quote(text), c.Item.Usage), layoutMend
	case errors.Is(err, errNoGraphic):
		return fmt.Sprintf("the field holds double-byte characters, and code page %s has none", c.set.Name()), graphicMend
	case errors.Is(err, charset.ErrUnmapped), errors.Is(err, charset.ErrCut):
		return c.explainText(src, err)
	case errors.Is(err, errPrefix):
		p := newPrefix(c.Item)
		return fmt.Sprintf("the length in front of the string is %s, more than the field holds",
			p.count.value(src[:p.size])), layoutMend
	case errors.Is(err, edited.ErrMismatch):
		return c.explainMismatch(src)
	}
	cause = err.Error()
	if errors.Is(err, comp3.ErrDigit) || errors.Is(err, comp3.ErrSign) {
		cause = c.explainDigits(src, err)
	}
	if !c.numeric() {
		return cause, layoutMend
	}
	return cause, c.numberMend(src)
}

// explainDigits says what is wrong with a number that has an invalid digit or sign.
func (c *Codec) explainDigits(src []byte, err error) string {
	switch f := c.number.(type) {
	case comp3.Format:
		return explainPacked(f, src)
	case zoned.Format:
		return c.explainZoned(f, src)
	case national:
		return "the bytes are not a number in UTF-16 digits"
	}
	if r, ok := c.form.(*represented); ok {
		return fmt.Sprintf("the bytes are not a number in %s (%v)", r.repr.Name, err)
	}
	return err.Error()
}

// blankName says what a blank field is filled with.
func blankName(src []byte) string {
	switch {
	case repeats(src, lowValue):
		return "all low-values"
	case repeats(src, highValue):
		return "all high-values"
	}
	return "all spaces"
}

// explainText finds the first byte of a text that is no character.
func (c *Codec) explainText(src []byte, err error) (cause, mend string) {
	start, body := 0, src
	switch f := c.form.(type) {
	case *varying:
		start = f.prefix.size
		body, _ = f.body(src)
	case *text:
		body = f.trim(src)
		start = cap(src) - cap(body) // what was trimmed on the left
	}
	at := start + c.set.Locate(body)
	mend = "check --codepage; if the field is not text, --field NAME=hex keeps its bytes"
	switch {
	case at >= len(src):
		return err.Error(), mend
	case errors.Is(err, charset.ErrCut):
		return fmt.Sprintf("the character that starts at byte %d (%02X) is cut short", at+1, src[at]), mend
	case c.set.Name() == "ascii":
		mend = "ascii is 7-bit: try --codepage latin1, windows-1252 or utf-8, or 037 for EBCDIC"
	}
	return fmt.Sprintf("byte %d (%02X) starts no character of code page %s", at+1, src[at], c.set.Name()), mend
}

// explainMismatch says how an edited number differs from its picture.
func (c *Codec) explainMismatch(src []byte) (cause, mend string) {
	if text, ok := c.readable(src); ok {
		return fmt.Sprintf("%s does not match the picture %s", quote(text), c.Item.Picture), layoutMend + "; " + textMend
	}
	cause = "the bytes do not match the picture " + c.Item.Picture
	printableASCII := !bytes.ContainsFunc(src, func(r rune) bool { return r < ' ' || r > '~' })
	if c.set.EBCDIC() && printableASCII {
		return cause, fmt.Sprintf("the bytes look like the ASCII text %s: try --codepage ascii", quote(src))
	}
	return cause, c.numberMend(src)
}

// explainPacked names the first nibble that is not a digit, or else the sign.
func explainPacked(f comp3.Format, src []byte) string {
	digits := 2 * len(src)
	if f.Sign != comp3.NoSign {
		digits--
	}
	for i := range digits {
		if nibble := src[i/2] >> (4 - i%2*4) & 0xF; nibble > 9 {
			return fmt.Sprintf("nibble %X in byte %d is not a digit", nibble, i/2+1)
		}
	}
	return fmt.Sprintf("the last nibble, %X, is not a sign", src[len(src)-1]&0xF)
}

// explainZoned names the first byte that is not a digit, or else the sign's byte.
func (c *Codec) explainZoned(f zoned.Format, src []byte) string {
	describe := func(at int, wanted string) string {
		return fmt.Sprintf("byte %d (%02X) is not %s", at+1, src[at], wanted)
	}
	signAt := len(src) - 1
	if f.Sign == zoned.Leading || f.Sign == zoned.LeadingSeparate {
		signAt = 0
	}
	zero := zeroDigit(c.set)
	begun := false // a digit has been seen, so no more spaces may come
	for i, b := range src {
		leadingSpace := !begun && b == c.set.Space() && i < len(src)-1
		if i == signAt || leadingSpace {
			continue
		}
		if b < zero || b > zero+9 {
			return describe(i, "a digit")
		}
		begun = true
	}
	switch f.Sign {
	case zoned.Unsigned:
		return describe(signAt, "a digit")
	case zoned.TrailingSeparate, zoned.LeadingSeparate:
		return describe(signAt, "+ or -")
	}
	return describe(signAt, "a digit with a sign")
}

// numberMend says what the bytes of an invalid number look like.
func (c *Codec) numberMend(src []byte) string {
	_, packed := c.number.(comp3.Format)
	mayBeOtherNumber := !packed && len(src) > 1 // one byte is too little to go by
	other := zoned.Format{Encoding: zoned.EBCDIC}
	advice := "EBCDIC digits: try --codepage 037"
	if c.set.EBCDIC() {
		other.Encoding = zoned.ASCII
		advice = "ASCII digits: try --codepage ascii"
	}
	if _, err := other.Decode(src); err == nil && mayBeOtherNumber {
		return "the bytes look like " + advice
	}
	if text, ok := c.readable(src); ok {
		return fmt.Sprintf("the bytes look like the text %s: %s; %s", quote(text), layoutMend, textMend)
	}
	if d, err := (comp3.Format{}).Decode(src); err == nil && mayBeOtherNumber {
		return fmt.Sprintf("the bytes look like the packed number %s: the field may be COMP-3", d)
	}
	if packed {
		return layoutMend + ", and that the file was transferred as binary"
	}
	return layoutMend
}

// readable returns src as text, and whether that is two or more printable ASCII characters.
func (c *Codec) readable(src []byte) ([]byte, bool) {
	text, err := c.set.Decode(nil, src)
	odd := func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsPrint(r) }
	return text, err == nil && len(src) > 1 && !strings.ContainsFunc(string(text), odd)
}
