package field

import (
	"errors"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
)

// EncodeNull fills dst as COBOL's INITIALIZE would, or as Options.Null says.
func (c *Codec) EncodeNull(dst []byte) {
	if c.base != nil {
		c.base.EncodeNull(dst)
		return
	}
	// Zero and the empty string fit every field, so there are no errors to return.
	switch f := c.form.(type) {
	case *bitString:
		_ = f.put(dst, nil)
		return
	case *represented:
		if !c.numeric() {
			_ = f.encode(dst, []byte("0"))
			return
		}
	case varyingBytes:
		clear(dst)
		return
	case *varying:
		_ = f.finish(dst, 0)
		if c.opts.Null != NullLowValues {
			return
		}
	}
	switch {
	case c.opts.Null == NullLowValues, c.Item.Charset == copybook.Bytes:
		clear(dst)
	case !c.numeric():
		fill(dst, c.set.Blank())
		c.insertEditing(dst)
	default:
		c.encodeNullNumber(dst)
	}
}

// encodeNullNumber writes a zero, or spaces if those are asked for and will be read as a blank.
// In a binary field they would be read as a large number.
func (c *Codec) encodeNullNumber(dst []byte) {
	if c.opts.Null == NullSpaces {
		fill(dst, c.set.Blank())
		d, err := c.Decimal(dst)
		isZero := err == nil && d.Sign() == 0
		if isZero || errors.Is(err, Null) || errors.Is(err, ErrBlank) {
			return
		}
	}
	_ = c.store(dst, decimal.New(0, c.Scale))
}

// insertEditing adds the / and 0 that moving spaces to an alphanumeric-edited item leaves.
func (c *Codec) insertEditing(dst []byte) {
	if c.Item.Kind != copybook.Text || c.Item.Editing == nil || c.opts.Null == NullSpaces {
		return
	}
	unit := len(c.set.Blank())
	for i, symbol := range []byte(c.Item.Editing.Mask) {
		start := i * unit
		end := (i + 1) * unit
		inserted := symbol == '/' || symbol == '0'
		if inserted && end <= len(dst) {
			_, _ = c.set.Encode(dst[start:start:end], []byte{symbol}) // left blank in a set that lacks it
		}
	}
}

// EncodeLiteral fills dst as a VALUE clause would.
func (c *Codec) EncodeLiteral(dst []byte, lit copybook.Literal) error {
	if c.base != nil {
		return c.base.EncodeLiteral(dst, lit)
	}
	if b, ok := c.form.(*bitString); ok {
		return b.putLiteral(dst, lit)
	}
	if c.numeric() && c.meansNumber(lit) {
		return c.Encode(dst, []byte(lit.Text))
	}
	value, err := c.literalBytes(lit)
	if err != nil {
		return err
	}
	v, isVarying := c.form.(*varying)
	room := dst
	if isVarying {
		room = v.room(dst)
	}
	n := len(room)
	switch {
	case lit.All && len(value) > 0:
		fill(room, value)
	case len(value) > len(room):
		return tooLong(c.set, len(value), len(room))
	default:
		n = copy(room, value) // on the left, even under JUSTIFIED
		fill(room[n:], c.set.Blank())
	}
	if isVarying {
		return v.finish(dst, n)
	}
	return nil
}

// meansNumber reports whether a literal for a numeric field is a value, not the field's characters.
func (c *Codec) meansNumber(lit copybook.Literal) bool {
	if lit.Kind != copybook.StringLiteral || lit.All {
		return lit.Kind == copybook.NumberLiteral
	}
	switch c.Item.Kind {
	case copybook.Edited, copybook.ExternalFloat, copybook.Zoned:
		// These fields are stored as characters, and in COBOL a string of their size is taken as it is.
		_, err := decimal.Parse(lit.Text)
		pli := c.Item.Editing != nil && c.Item.Editing.Language == copybook.PLI
		return err == nil && (pli || len(lit.Text) != c.Size/c.set.Unit())
	}
	return true
}

// literalBytes returns the bytes that a literal stands for in the field's character set.
func (c *Codec) literalBytes(lit copybook.Literal) ([]byte, error) {
	if lit.Kind == copybook.BytesLiteral {
		return c.set.FromFile([]byte(lit.Text)), nil
	}
	if lit.All && lit.Text == " " {
		return []byte(c.set.Blank()), nil // SPACE, which in a graphic field is the wide one
	}
	return c.set.Encode(nil, []byte(lit.Text))
}
