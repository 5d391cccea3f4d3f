package repr

import (
	"bytes"

	"github.com/mfrec/mfrec/bcd"
	"github.com/mfrec/mfrec/decimal"
)

// ti86 is the codec of the TI-86 calculator. A field of 10 bytes is a real number, and one of
// 20 bytes is a complex number, whose text is like 3-4i.
type ti86 struct{}

const ti86Real = decimalFloat(bcd.TI86)

func (ti86) digits(size int) int {
	if size == 2*bcd.TI86.Size() {
		size /= 2
	}
	return ti86Real.digits(size)
}

func (ti86) append(dst, src []byte, _ int) ([]byte, error) {
	half := bcd.TI86.Size()
	if len(src) == half {
		return bcd.TI86.Append(dst, src)
	}
	_, im, err := bcd.DecodeTI86Complex(src)
	if err != nil {
		return dst, err
	}
	dst, _ = bcd.TI86.Append(dst, src[:half]) // both halves are now known to be valid
	if im.Sign() >= 0 {
		dst = append(dst, '+')
	}
	dst, _ = bcd.TI86.Append(dst, src[half:])
	return append(dst, 'i'), nil
}

func (ti86) encode(dst, text []byte, _ int) error {
	if len(dst) == bcd.TI86.Size() {
		return bcd.TI86.EncodeText(dst, text)
	}
	reText, imText := splitComplex(text)
	re, err := decimal.Parse(reText)
	if err != nil {
		return err
	}
	im, err := decimal.Parse(imText)
	if err != nil {
		return err
	}
	return bcd.EncodeTI86Complex(dst, re, im)
}

var zero = []byte("0")

// splitComplex cuts 3-4i, 3 or -4i into its two parts. The cut is at the last sign that does
// not belong to an exponent.
func splitComplex(text []byte) (re, im []byte) {
	text, imaginary := bytes.CutSuffix(text, []byte("i"))
	if !imaginary {
		return text, zero
	}
	for i := len(text) - 1; i > 0; i-- {
		isSign := text[i] == '+' || text[i] == '-'
		inExponent := text[i-1] == 'e' || text[i-1] == 'E'
		if isSign && !inExponent {
			return text[:i], text[i:]
		}
	}
	return zero, text
}
