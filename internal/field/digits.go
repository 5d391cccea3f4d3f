package field

import (
	"bytes"
	"errors"
	"slices"
)

// asDigits reads a number as declared, but keeps the zeros in front of it.
func (c *Codec) asDigits() error {
	if err := c.asDeclared(); err != nil {
		return err
	}
	if c.Type != Decimal {
		return errors.New("digits is for a number with a fixed count of them, and not for text or floating point")
	}
	c.ZeroFilled = true
	return nil
}

// WholeDigits returns how many digits the picture of a Decimal field has before the point.
func (c *Codec) WholeDigits() int { return max(c.Item.Digits-c.Scale, 1) }

// fillZeros gives the number at text[start:] all the digits of its picture: -4.50 becomes -004.50.
func (c *Codec) fillZeros(text []byte, start int) []byte {
	if text[start] == '-' {
		start++
	}
	whole, _, _ := bytes.Cut(text[start:], []byte("."))
	for range c.WholeDigits() - len(whole) {
		text = slices.Insert(text, start, '0')
	}
	return text
}
