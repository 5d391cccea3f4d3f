package edited

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
)

// A Float is a compiled picture with an exponent, such as +9.99E+99. It is immutable.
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
	f := &Float{letter: strings.Trim(mask[at:at+1], "K")}
	var err error
	e.Mask = mask[:at]
	if f.mantissa, err = Compile(e, 0); err != nil {
		return nil, err
	}
	f.mantissa.scale = f.mantissa.decimals()
	e.Mask = mask[at+1:]
	if f.exponent, err = Compile(e, 0); err != nil {
		return nil, err
	}
	if f.exponent.digits > 4 {
		return nil, fmt.Errorf("picture %s: the exponent has more than 4 digits", mask)
	}
	return f, nil
}

// Digits returns the number of digits in the mantissa.
func (f *Float) Digits() int { return f.mantissa.digits }

// Signed reports whether the picture can show a negative number.
func (f *Float) Signed() bool { return f.mantissa.Signed() }

// Parse returns the number that text shows.
func (f *Float) Parse(text []byte) (decimal.Decimal, error) {
	at := 0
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
	return shift(mantissa, int(power)), nil
}

// Append appends d with a first digit that is not zero, where the exponent allows that.
func (f *Float) Append(dst []byte, d decimal.Decimal) ([]byte, error) {
	power := 0
	if d.Sign() != 0 {
		power = max(d.Digits()-d.Scale()-(f.mantissa.digits-f.mantissa.scale), f.leastPower())
	}
	out, err := f.mantissa.Append(dst, shift(d, -power))
	if err == nil {
		out, err = f.exponent.Append(append(out, f.letter...), decimal.New(int64(power), 0))
	}
	if err != nil {
		return dst, err
	}
	return out, nil
}

func (f *Float) leastPower() (power int) {
	if f.exponent.Signed() {
		for range f.exponent.digits {
			power = power*10 - 9
		}
	}
	return power
}

// shift returns d times 10^power.
func shift(d decimal.Decimal, power int) decimal.Decimal {
	hi, lo := d.Uint128()
	return decimal.FromUint128(hi, lo, d.Sign() < 0, d.Scale()-power)
}
