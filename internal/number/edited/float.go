package edited

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
)

// maxExponentDigits keeps the scale of a value, and so the length of its text, within bounds.
const maxExponentDigits = 4

// A Float is a compiled picture with an exponent, such as +9.99E+99. It is two fixed-point
// pictures with a letter between them. It is immutable.
type Float struct {
	mantissa, exponent *Picture
	letter             string // "E", or nothing for PL/I's K
}

// CompileFloat prepares a mask that has an E or a K.
func CompileFloat(e copybook.Editing) (*Float, error) {
	mask := e.Mask
	at := strings.IndexAny(mask, "EK")
	if at < 0 {
		return nil, fmt.Errorf("picture %s has no exponent", mask)
	}
	e.Mask = mask[:at]
	mantissa, err := Compile(e, 0)
	if err != nil {
		return nil, err
	}
	mantissa.scale = mantissa.decimals()
	e.Mask = mask[at+1:]
	exponent, err := Compile(e, 0)
	if err != nil {
		return nil, err
	}
	if exponent.digits > maxExponentDigits {
		return nil, fmt.Errorf("picture %s: the exponent has more than %d digits", mask, maxExponentDigits)
	}
	f := &Float{mantissa: mantissa, exponent: exponent}
	if mask[at] == 'E' {
		f.letter = "E"
	}
	return f, nil
}

// Digits returns the number of digits in the mantissa.
func (f *Float) Digits() int { return f.mantissa.digits }

// Signed reports whether the picture can show a negative number.
func (f *Float) Signed() bool { return f.mantissa.Signed() }

// Parse returns the number that text shows.
func (f *Float) Parse(text []byte) (decimal.Decimal, error) {
	at := 0 // where the mantissa ends, in bytes
	for range f.mantissa.cells {
		_, size := utf8.DecodeRune(text[at:])
		at += size
	}
	end := min(at+len(f.letter), len(text))
	if !strings.EqualFold(string(text[at:end]), f.letter) {
		return decimal.Decimal{}, ErrMismatch
	}
	mantissa, err := f.mantissa.parseInPlace(text[:at])
	if err != nil {
		return decimal.Decimal{}, err
	}
	exponent, err := f.exponent.parseInPlace(text[end:])
	if err != nil {
		return decimal.Decimal{}, err
	}
	power, _ := exponent.Int64()
	return mulPow10(mantissa, int(power)), nil
}

// Append appends d with a first digit that is not zero, where the exponent allows that.
func (f *Float) Append(dst []byte, d decimal.Decimal) ([]byte, error) {
	power := 0
	if d.Sign() != 0 {
		// Choose the power that makes the whole part of d as long as that of the mantissa.
		have := d.Digits() - d.Scale()
		want := f.mantissa.digits - f.mantissa.scale
		power = max(have-want, f.leastPower())
	}
	out, err := f.mantissa.Append(dst, mulPow10(d, -power))
	if err != nil {
		return dst, err
	}
	out = append(out, f.letter...)
	out, err = f.exponent.Append(out, decimal.New(int64(power), 0))
	if err != nil {
		return dst, err
	}
	return out, nil
}

// leastPower returns the lowest exponent that the picture can show: -99 for +99, and 0 for 99.
func (f *Float) leastPower() (power int) {
	if f.exponent.Signed() {
		for range f.exponent.digits {
			power = power*10 - 9
		}
	}
	return power
}

// mulPow10 returns d times 10^power.
func mulPow10(d decimal.Decimal, power int) decimal.Decimal {
	hi, lo := d.Uint128()
	return decimal.FromUint128(hi, lo, d.Sign() < 0, d.Scale()-power)
}
