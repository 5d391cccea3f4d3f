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
// another reading: hex, text, digits, codepage:NAME, date:PATTERN, timestamp:PATTERN or the name
// of a representation. An error does not name the item.
func New(item *copybook.Item, how string, opts Options) (*Codec, error) {
	err := opts.Normalize()
	if err == nil && opts.Charset == nil {
		opts.Charset, err = charset.Lookup("037")
	}
	if err == nil && opts.Charset == charset.Cells {
		err = checkCells(item, how)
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
	c.signs = newSignRule(c.Fast, c.opts)
	// The fast paths know one code page, write no zeros for a picture's Ps, and never blank a zero.
	usual := how == "" && item.Charset == copybook.CodePage
	if !usual || c.Scale < 0 || item.BlankWhenZero {
		c.Fast = Fast{}
	}
	return c, nil
}

// Each method named as... sets a new codec up for one way of storing a value.

// asDeclared reads the item as the layout declares it.
func (c *Codec) asDeclared() error {
	switch c.Item.Charset {
	case copybook.Bytes:
		c.asBytes()
		return nil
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

// asKind reads the item by its kind, once its character set is settled.
func (c *Codec) asKind() error {
	isText := c.Item.Kind == copybook.Group || c.Item.Kind == copybook.Text
	if !isText && c.Item.Charset == copybook.CodePage && c.set.Name() == charset.Kanji {
		// That page has no single bytes, so numbers take those of the mixed page that it is half of.
		return c.inCodePage("930")
	}
	if c.set == charset.Cells && isASCIINumber(c.Item) {
		return c.asCellNumber()
	}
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

// asAsked reads the item as --field NAME=HOW asks.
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
	case "timestamp":
		return c.asTimestamp(argument)
	}
	switch name := strings.ToLower(how); name {
	case "hex":
		if c.set != charset.Cells && (c.Item.Unpadded || c.Item.Charset == copybook.Bytes) {
			c.asBytes()
			return nil
		}
		c.form = hexadecimal{}
		if c.set == charset.Cells {
			c.form = cellHex{}
		}
		c.Total = true
		c.base, _ = New(c.Item, "", c.opts) // hex also serves the items that have no other reading
		return nil
	case "digits":
		return c.asDigits()
	case "text":
		return c.asText()
	default:
		if r, ok := repr.Lookup(name); ok {
			return c.asRepr(r)
		}
	}
	return fmt.Errorf("%q is not hex, text, digits, codepage:NAME, date:PATTERN, timestamp:PATTERN "+
		"or a representation that `mfrec number --help` lists", how)
}

// inCodePage reads the item as declared, but in a code page of its own.
func (c *Codec) inCodePage(name string) error {
	set, err := charset.Lookup(name)
	if err != nil {
		return err
	}
	c.set = set
	c.opts.Charset = set
	// PIC N holds the code page's double-byte characters under NSYMBOL(DBCS).
	wide := c.Item.Charset == copybook.Graphic || c.Item.Charset == copybook.National
	if graphic, ok := set.Graphic(); ok && wide {
		c.set = graphic
	}
	return c.asKind()
}

// setDecimal makes the field a Decimal that n stores, with the item's scale and sign.
func (c *Codec) setDecimal(n number, digits int) {
	c.Type = Decimal
	c.number = n
	c.Digits = digits
	c.Scale = c.Item.Scale
	c.Signed = c.Item.Signed
}

// setFast says that a Decimal field has a fast path.
func (c *Codec) setFast(kind FastKind) {
	c.Fast = Fast{Kind: kind, Size: c.Size, Scale: c.Scale, Signed: c.Signed}
}

// asZoned reads a number of USAGE DISPLAY or NATIONAL. The character sets of the IBM 1401 and
// 1620 have their own ways with signs, which package repr knows under the same names.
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
	c.setDecimal(f, digits)
	c.Signed = f.Sign != zoned.Unsigned
	if c.set.IsUTF16() {
		f.Encoding = zoned.ASCII
		c.number = national{narrow: f, low: strings.IndexByte(c.set.Blank(), ' ')}
		return nil
	}
	c.setFast(FastZoned)
	c.Fast.Sign = f.Sign
	c.Fast.Digits = c.Fast.Places()
	return nil
}

// zonedSign returns the place of the sign that an item's picture and SIGN clause give.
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

// asPacked reads COMP-3 or COMP-6. Its Digits include a pad nibble, which is read but never written.
func (c *Codec) asPacked() error {
	if c.Size < 1 || c.Size > comp3.MaxSize {
		return fmt.Errorf("a packed number must have 1 to %d bytes, not %d", comp3.MaxSize, c.Size)
	}
	f := comp3.Format{Digits: c.Item.Digits, Scale: c.Item.Scale, Sign: c.opts.packedSign()}
	if c.Item.Kind == copybook.PackedUnsigned { // COMP-6 has a digit in every nibble
		f.Sign = comp3.NoSign
		c.setDecimal(f, 2*c.Size)
		return nil
	}
	if !c.Item.Signed {
		f.Sign = comp3.Unsigned
	}
	c.setDecimal(f, 2*c.Size-1)
	c.setFast(FastPacked)
	c.Fast.Digits = min(c.Item.Digits, c.Digits)
	return nil
}
