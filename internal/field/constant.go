package field

import (
	"bytes"
	"errors"
	"strconv"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/text/charset"
)

var errConstant = errors.New("not a number that the column can hold")

// constant is a number that is written as in SQL, such as -12.50 or 1.25E+02, with blanks around it.
// Db2 calls that EXTERNAL.
type constant struct {
	set           *charset.Set
	digits, scale int
	floating      bool // there is no fixed scale
	impliedPoint  bool // in a number without a point, the last scale digits are decimals
}

// asConstant reads an edited item whose rules are SQL's.
func (c *Codec) asConstant() {
	item := c.Item
	n := &constant{
		set: c.set, digits: item.Digits, scale: item.Scale,
		floating: item.Kind == copybook.ExternalFloat, impliedPoint: item.Editing.Mask == "V",
	}
	c.setDecimal(n, item.Digits)
	if n.floating {
		c.Type = Number
	}
}

// Append keeps the exponent of a number that would have too many digits to be read back.
func (n *constant) Append(dst, src []byte) ([]byte, error) {
	d, err := n.Decode(src)
	switch {
	case err != nil:
		return dst, err
	case d.Digits()-d.Scale() > decimal.MaxDigits:
		return appendScientific(dst, d), nil
	}
	return d.Append(dst), nil
}

// appendCoefficient appends a number without its point.
func appendCoefficient(dst []byte, d decimal.Decimal) []byte {
	hi, lo := d.Uint128()
	return decimal.FromUint128(hi, lo, d.Sign() < 0, 0).Append(dst)
}

func appendScientific(dst []byte, d decimal.Decimal) []byte {
	return strconv.AppendInt(append(appendCoefficient(dst, d), 'E'), int64(-d.Scale()), 10)
}

func (n *constant) Decode(src []byte) (_ decimal.Decimal, err error) {
	s := borrow()
	defer s.release()
	s.bytes, err = n.set.Decode(s.bytes, src)
	if err != nil {
		return decimal.Decimal{}, err
	}
	text := bytes.Trim(s.bytes, " ")
	d, err := decimal.Parse(text)
	if err == nil && n.impliedPoint && !bytes.ContainsAny(text, ".Ee") {
		hi, lo := d.Uint128()
		d = decimal.FromUint128(hi, lo, d.Sign() < 0, n.scale)
	}
	if err == nil {
		d, err = n.fit(d)
	}
	if err != nil {
		return decimal.Decimal{}, errConstant
	}
	return d, nil
}

// fit returns d at the field's scale, if it has one.
func (n *constant) fit(d decimal.Decimal) (decimal.Decimal, error) {
	if n.floating {
		return d, nil
	}
	d, err := d.Rescale(n.scale)
	if err == nil && d.Digits() > n.digits {
		err = decimal.ErrRange
	}
	return d, err
}

// Encode writes the number on the right. One that is too long for that may fit as its bare digits,
// where the point is implied or an exponent can follow.
func (n *constant) Encode(dst []byte, d decimal.Decimal) error {
	d, err := n.fit(d)
	if err != nil {
		return err
	}
	s := borrow()
	defer s.release()
	s.bytes = d.Append(s.bytes)
	switch {
	case len(s.bytes) <= len(dst):
	case n.floating:
		s.bytes = appendScientific(s.bytes[:0], d)
	case n.impliedPoint:
		s.bytes = appendCoefficient(s.bytes[:0], d)
	}
	start := len(dst) - len(s.bytes)
	if start < 0 {
		return decimal.ErrRange
	}
	fill(dst[:start], n.set.Blank())
	out, err := n.set.Encode(dst[start:start:len(dst)], s.bytes)
	if err == nil && len(out) != len(s.bytes) {
		err = errPictureWidth
	}
	return err
}
