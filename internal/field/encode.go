package field

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/comp3"
	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/edited"
)

// Encode fills dst with the value that text spells. A Bits field changes only its own bits.
// After an error dst's bytes are undefined.
func (c *Codec) Encode(dst, text []byte) error {
	if c.number != nil {
		d, err := decimal.Parse(text)
		if err != nil {
			return c.refuse(text, err)
		}
		return c.EncodeDecimal(dst, d)
	}
	err := c.form.encode(dst, text)
	if err == nil || !c.numeric() {
		return err
	}
	if d, parseErr := decimal.Parse(text); parseErr == nil {
		return c.EncodeDecimal(dst, d) // which may round it
	}
	return c.refuse(text, err)
}

// EncodeDecimal fills dst with d.
func (c *Codec) EncodeDecimal(dst []byte, d decimal.Decimal) error {
	err := c.store(dst, d)
	if err == nil || !c.numeric() {
		return err
	}
	// A small negative number may become a zero, which needs no sign.
	if (c.opts.Round || c.opts.Truncate) && (errors.Is(err, decimal.ErrInexact) || errors.Is(err, comp3.ErrNegative)) {
		var short decimal.Decimal
		if short, err = c.shorten(d); err == nil {
			err = c.store(dst, short)
		}
	}
	if err != nil {
		return c.refuse(d.Append(nil), err)
	}
	return nil
}

func (c *Codec) store(dst []byte, d decimal.Decimal) error {
	switch {
	case c.Item.BlankWhenZero && d.Sign() == 0 && c.number != nil:
		fill(dst, c.set.Blank())
		return nil
	case c.number != nil:
		return c.number.Encode(dst, d)
	}
	s := borrow()
	defer s.release()
	s.bytes = d.Append(s.bytes)
	return c.form.encode(dst, s.bytes)
}

// shorten rounds or cuts the low digits for which the field has no room.
func (c *Codec) shorten(d decimal.Decimal) (decimal.Decimal, error) {
	scale := c.Scale
	if c.Type != Decimal {
		scale = d.Scale() - (d.Digits() - c.Digits)
	}
	rounded, err := d.Round(scale)
	if err != nil || c.opts.Round || rounded.Cmp(d) != d.Sign() {
		return rounded, err
	}
	return rounded.Add(decimal.New(int64(-d.Sign()), scale)) // it was rounded away from zero
}

// A refusal is a number that a field does not take. It wraps the codec's own error.
type refusal struct {
	message string
	cause   error
}

func (r *refusal) Error() string { return r.message }
func (r *refusal) Unwrap() error { return r.cause }

func (c *Codec) refuse(text []byte, err error) error {
	value := abridge(text)
	var message string
	switch {
	case errors.Is(err, decimal.ErrSyntax):
		message = quote(text) + " is not a number"
	case errors.Is(err, comp3.ErrNegative), errors.Is(err, edited.ErrNegative):
		message = value + " is negative, and the field has no sign"
	case errors.Is(err, decimal.ErrInexact):
		message = fmt.Sprintf("%s %s; --round rounds it and --truncate cuts it", value, c.precision())
	case errors.Is(err, decimal.ErrRange):
		message = value + " has too many digits for the field" + c.capacity()
	default:
		return err
	}
	return &refusal{message, err}
}

// precision says why a value is too fine for the field.
func (c *Codec) precision() string {
	switch s, binary := c.number.(*scaled); {
	case binary:
		return fmt.Sprintf("is not a multiple of %s", decimalStep(s))
	case c.Type != Decimal:
		return fmt.Sprintf("has more significant digits than the field's %d", c.Digits)
	case c.Scale < 0:
		return fmt.Sprintf("is not a multiple of %s", decimal.New(1, c.Scale))
	case c.Scale == 0:
		return "has decimals, and the field has none"
	}
	return fmt.Sprintf("has more decimals than the field's %d", c.Scale)
}

func decimalStep(s *scaled) decimal.Decimal {
	step, _ := s.Decode([]byte{1})
	return step
}

// capacity gives the range of a Decimal field, as the end of a sentence.
func (c *Codec) capacity() string {
	if c.Type != Decimal || c.number == nil {
		return ""
	}
	digits := c.Digits
	if packed, ok := c.number.(comp3.Format); ok && packed.Digits > 0 {
		digits = packed.Digits
	}
	largest, _ := decimal.Parse(strings.Repeat("9", digits) + "e" + strconv.Itoa(-c.Scale))
	if c.Item.Kind == copybook.Binary {
		ones := []byte(strings.Repeat(highValue, c.Size))
		if top := 0; c.Signed {
			if c.Item.LittleEndian {
				top = c.Size - 1
			}
			ones[top] = 0x7F
		}
		largest, _ = c.number.Decode(ones)
	}
	return fmt.Sprintf(", whose largest value is %s", largest)
}

// abridge keeps a message short whatever the input was.
func abridge(text []byte) string {
	const most = 60
	if len(text) > most {
		return strings.ToValidUTF8(string(text[:most]), "") + "..."
	}
	return string(text)
}

func quote(text []byte) string { return strconv.Quote(abridge(text)) }
