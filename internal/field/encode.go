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
			return c.describeMisfit(text, err)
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
	return c.describeMisfit(text, err)
}

// EncodeDecimal fills dst with d.
func (c *Codec) EncodeDecimal(dst []byte, d decimal.Decimal) error {
	err := c.store(dst, d)
	if err == nil || !c.numeric() {
		return err
	}
	// Losing decimals may also mend a minus: a small negative number becomes a zero, with no sign.
	mayShorten := c.opts.Round || c.opts.Truncate
	if mayShorten && (errors.Is(err, decimal.ErrInexact) || errors.Is(err, comp3.ErrNegative)) {
		var short decimal.Decimal
		short, err = c.shorten(d)
		if err == nil {
			err = c.store(dst, short)
		}
	}
	if err != nil {
		return c.describeMisfit(d.Append(nil), err)
	}
	return nil
}

// store writes d exactly, or else returns the error of the number or the form.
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
	if c.Type != Decimal { // its point floats, so it keeps the first c.Digits digits
		scale = d.Scale() - (d.Digits() - c.Digits)
	}
	rounded, err := d.Round(scale)
	if err != nil || c.opts.Round {
		return rounded, err
	}
	// To cut, undo a rounding that went away from zero: 1.26 became 1.3, and is to be 1.2.
	if rounded.Cmp(d) == d.Sign() {
		return rounded.Add(decimal.New(int64(-d.Sign()), scale))
	}
	return rounded, nil
}

// A fitError says in a user's words why a field does not take a number. It wraps the codec's error.
type fitError struct {
	message string
	cause   error
}

func (r *fitError) Error() string { return r.message }
func (r *fitError) Unwrap() error { return r.cause }

// describeMisfit turns the error from encoding text into a fitError, if it is one of the usual ones.
func (c *Codec) describeMisfit(text []byte, err error) error {
	value := abridge(text)
	var message string
	switch {
	case errors.Is(err, decimal.ErrSyntax):
		message = quote(text) + " is not a number"
	case errors.Is(err, comp3.ErrNegative), errors.Is(err, edited.ErrNegative):
		message = value + " is negative, and the field has no sign"
	case errors.Is(err, decimal.ErrInexact):
		message = fmt.Sprintf("%s %s; --round rounds it and --truncate cuts it", value, c.describePrecision())
	case errors.Is(err, decimal.ErrRange):
		message = value + " has too many digits for the field" + c.describeCapacity()
	default:
		return err
	}
	return &fitError{message: message, cause: err}
}

// describePrecision says why a value is too fine for the field.
func (c *Codec) describePrecision() string {
	s, isScaled := c.number.(*scaled)
	switch {
	case isScaled:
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

// decimalStep returns the difference between neighbouring values, which is that of a stored 1.
func decimalStep(s *scaled) decimal.Decimal {
	step, _ := s.Decode([]byte{1})
	return step
}

// describeCapacity gives the range of a Decimal field, as the end of a sentence.
func (c *Codec) describeCapacity() string {
	if c.Type != Decimal || c.number == nil {
		return ""
	}
	digits := c.Digits
	if packed, ok := c.number.(comp3.Format); ok && packed.Digits > 0 {
		digits = packed.Digits
	}
	largest, _ := decimal.Parse(strings.Repeat("9", digits) + "e" + strconv.Itoa(-c.Scale))
	if c.Item.Kind == copybook.Binary {
		largest, _ = c.number.Decode(c.largestBinary())
	}
	return fmt.Sprintf(", whose largest value is %s", largest)
}

// largestBinary returns the bytes of a binary field's largest value: all ones but for a sign bit.
func (c *Codec) largestBinary() []byte {
	ones := []byte(strings.Repeat(highValue, c.Size))
	switch {
	case c.Signed && c.Item.LittleEndian:
		ones[c.Size-1] = 0x7F
	case c.Signed:
		ones[0] = 0x7F
	}
	return ones
}

// abridge keeps a message short whatever the input was.
func abridge(text []byte) string {
	const most = 60 // bytes; enough to show any number that a field can hold
	if len(text) > most {
		return strings.ToValidUTF8(string(text[:most]), "") + "..."
	}
	return string(text)
}

func quote(text []byte) string { return strconv.Quote(abridge(text)) }
