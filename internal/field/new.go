package field

import (
	"errors"
	"fmt"
	"strings"

	"github.com/mfrec/mfrec/comp3"
	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/repr"
	"github.com/mfrec/mfrec/internal/text/charset"
	"github.com/mfrec/mfrec/zoned"
)

// New returns the codec of an item. A group is read as text. How is empty, or asks for
// another reading: hex, text, codepage:NAME, date:PATTERN or the name of a representation.
// An error does not name the item.
func New(item *copybook.Item, how string, opts Options) (*Codec, error) {
	err := opts.Validate()
	if err == nil && opts.Charset == nil {
		opts.Charset, err = charset.Lookup("037")
	}
	if err != nil {
		return nil, err
	}
	c := &Codec{Size: item.Length, Item: item, set: opts.Charset, opts: opts}
	if how == "" {
		err = c.asDeclared()
	} else {
		err = c.asAsked(how)
	}
	if err != nil {
		return nil, err
	}
	if how != "" || c.Scale < 0 || item.BlankWhenZero || item.Charset != copybook.CodePage {
		c.Fast.Kind = NotFast
	}
	return c, nil
}

func (c *Codec) asDeclared() error {
	switch c.Item.Charset {
	case copybook.National:
		c.set = charset.UTF16
	case copybook.UTF8:
		c.set = charset.UTF8
	case copybook.Graphic:
		graphic, ok := c.set.Graphic()
		if !ok && c.Item.Varying != copybook.NotVarying {
			return fmt.Errorf("%w; %s", errNoGraphic, graphicMend)
		}
		if !ok {
			c.form = unknownGraphic{c.set}
			return nil
		}
		c.set = graphic
	}
	return c.asKind()
}

func (c *Codec) asKind() error {
	switch c.Item.Kind {
	case copybook.Group, copybook.Text:
		return c.asText()
	case copybook.Zoned:
		return c.asZoned()
	case copybook.Packed, copybook.PackedUnsigned:
		return c.asPacked()
	case copybook.Binary:
		return c.asBinary()
	case copybook.Float:
		return c.asFloat()
	case copybook.DecimalFloat:
		return c.asDecimalFloat()
	case copybook.Edited, copybook.ExternalFloat:
		return c.asEdited()
	case copybook.Bits:
		c.asBits(c.Item.BitOffset)
		return nil
	}
	return fmt.Errorf("unknown kind of item %q", c.Item.Kind)
}

func (c *Codec) asAsked(how string) error {
	if c.Item.Kind == copybook.Bits && (c.Item.BitOffset != 0 || c.Item.BitLength%8 != 0) {
		return errors.New("a bit string that does not fill whole bytes cannot be read otherwise")
	}
	word, argument, _ := strings.Cut(how, ":")
	switch strings.ToLower(word) {
	case "codepage":
		return c.inCodePage(argument)
	case "date":
		return c.asDate(argument)
	}
	switch name := strings.ToLower(how); name {
	case "hex":
		c.form, c.Total = hexadecimal{}, true
		c.base, _ = New(c.Item, "", c.opts) // hex also serves the items that have no other reading
		return nil
	case "text":
		return c.asText()
	default:
		if r, ok := repr.Lookup(name); ok {
			return c.asRepr(r)
		}
	}
	return fmt.Errorf("%q is not hex, text, codepage:NAME, date:PATTERN or a representation "+
		"that `mfrec number --help` lists", how)
}

func (c *Codec) inCodePage(name string) (err error) {
	if c.set, err = charset.Lookup(name); err != nil {
		return err
	}
	c.opts.Charset = c.set
	// PIC N holds the code page's double-byte characters under NSYMBOL(DBCS).
	wide := c.Item.Charset == copybook.Graphic || c.Item.Charset == copybook.National
	if graphic, ok := c.set.Graphic(); ok && wide {
		c.set = graphic
	}
	return c.asKind()
}

func (c *Codec) setDecimal(n number, digits int, plain FastKind) {
	c.Type, c.number, c.Fast.Kind = Decimal, n, plain
	c.Digits, c.Scale, c.Signed = digits, c.Item.Scale, c.Item.Signed
}

func (c *Codec) asZoned() error {
	if name := c.set.Name(); name == charset.IBM1401 || name == charset.IBM1620 {
		return c.asNamedRepr(name)
	}
	f := zoned.Format{Scale: c.Item.Scale, Sign: zonedSign(c.Item), Encoding: c.opts.zonedEncoding()}
	digits := c.Size / len(c.set.Blank())
	if c.Item.SignSeparate {
		digits--
	}
	if digits < 1 || digits > decimal.MaxDigits {
		return fmt.Errorf("a zoned number must have 1 to %d digits, not %d", decimal.MaxDigits, digits)
	}
	if c.set == charset.UTF16 {
		f.Encoding = zoned.ASCII
		c.setDecimal(national{f}, digits, NotFast)
	} else {
		c.setDecimal(f, digits, FastZoned)
	}
	c.Signed = f.Sign != zoned.Unsigned
	return nil
}

func zonedSign(item *copybook.Item) zoned.Sign {
	switch {
	case item.SignSeparate && item.SignLeading:
		return zoned.LeadingSeparate
	case item.SignSeparate:
		return zoned.TrailingSeparate
	case !item.Signed:
		return zoned.Unsigned
	case item.SignLeading:
		return zoned.Leading
	}
	return zoned.Trailing
}

func (c *Codec) asPacked() error {
	if c.Size < 1 || c.Size > comp3.MaxSize {
		return fmt.Errorf("a packed number must have 1 to %d bytes, not %d", comp3.MaxSize, c.Size)
	}
	f := comp3.Format{Digits: c.Item.Digits, Scale: c.Item.Scale}
	digits, plain := 2*c.Size-1, FastPacked
	switch {
	case c.Item.Kind == copybook.PackedUnsigned:
		f.Sign, digits, plain = comp3.NoSign, 2*c.Size, NotFast
	case !c.Item.Signed:
		f.Sign = comp3.Unsigned
	case c.opts.PlusNibble() == 0xF:
		f.Sign = comp3.ILE
	}
	c.setDecimal(f, digits, plain)
	return nil
}
