package bcd

import (
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/nibbles"
	"github.com/mfrec/mfrec/internal/number/numtext"
)

// Float is a decimal floating-point format.
type Float uint8

// The floating-point formats.
//
// IEEE 754 has two encodings, and nothing in the bytes tells them apart. Both keep trailing
// zeros, so that 7.5 and 7.50 differ.
const (
	Decimal32  Float = iota // IEEE 754 as mainframes have it, densely packed and big-endian: 7 digits
	Decimal64               // 16 digits; COBOL's FLOAT-DECIMAL-16
	Decimal128              // 34 digits; COBOL's FLOAT-DECIMAL-34
	BID32                   // IEEE 754 as x86 compilers have it, with a binary coefficient and little-endian
	BID64
	BID128
	M68881 // the packed decimal real of Motorola's 68881: 12 bytes, 17 digits
	TI86   // the real of the TI-85 and TI-86 calculators: 10 bytes, 14 digits
)

// A floatShape gives the limits of a format.
type floatShape struct {
	size   int // in bytes
	digits int // in the coefficient

	minExponent, maxExponent int // of the coefficient's last digit
}

// The 68881 and the TI-86 store the exponent of the first digit, so their ranges here are lower
// by the number of digits that follow it.
var floatShapes = [...]floatShape{
	Decimal32:  {size: 4, digits: 7, minExponent: -101, maxExponent: 90},
	Decimal64:  {size: 8, digits: 16, minExponent: -398, maxExponent: 369},
	Decimal128: {size: 16, digits: 34, minExponent: -6176, maxExponent: 6111},
	BID32:      {size: 4, digits: 7, minExponent: -101, maxExponent: 90},
	BID64:      {size: 8, digits: 16, minExponent: -398, maxExponent: 369},
	BID128:     {size: 16, digits: 34, minExponent: -6176, maxExponent: 6111},
	M68881:     {size: 12, digits: 17, minExponent: -9999 - m68881Decimals, maxExponent: 9999 - m68881Decimals},
	TI86:       {size: ti86Size, digits: 14, minExponent: -999 - ti86Decimals, maxExponent: 999 - ti86Decimals},
}

// Size returns the length of a value in bytes.
func (f Float) Size() int { return floatShapes[f].size }

// Digits returns the most significant digits that a value has.
func (f Float) Digits() int { return floatShapes[f].digits }

// normalised reports whether the coefficient never has leading zeros. Such a format pads
// every number with trailing zeros, so it cannot tell 7.5 from 7.50.
func (f Float) normalised() bool { return f >= M68881 }

// A class tells ordinary numbers from the special values.
type class uint8

const (
	finite class = iota
	infinite
	notANumber
)

// parts is a float taken apart. If it is finite, its value is coefficient times 10^exponent.
type parts struct {
	coefficient nibbles.Digits
	exponent    int
	negative    bool
	class       class
}

// Decode returns the number in src. NaN and the infinities give [ErrNotFinite].
func (f Float) Decode(src []byte) (decimal.Decimal, error) {
	p, err := f.load(src)
	if err == nil && p.class != finite {
		err = ErrNotFinite
	}
	if err != nil {
		return decimal.Decimal{}, err
	}
	return p.coefficient.Decimal(p.negative, -p.exponent)
}

// Append appends the value in src as a JSON number, or as NaN, Infinity or -Infinity. A number
// has an exponent only in place of more than 20 zeros. On error it returns dst as it was.
func (f Float) Append(dst, src []byte) ([]byte, error) {
	p, err := f.load(src)
	switch {
	case err != nil:
		return dst, err
	case p.class == notANumber:
		return append(dst, numtext.NaN...), nil
	case p.class == infinite && p.negative:
		return append(dst, numtext.NegInfinity...), nil
	case p.class == infinite:
		return append(dst, numtext.Infinity...), nil
	default:
		var buf [nibbles.Max]byte
		return numtext.AppendFloating(dst, p.negative, p.coefficient.Text(&buf), -p.exponent), nil
	}
}

// Encode fills dst with d, keeping its scale where the format can. The error is
// [decimal.ErrRange] for too many significant digits, and [ErrExponent] for a number that is too
// large or too small. On error dst is unchanged.
func (f Float) Encode(dst []byte, d decimal.Decimal) error {
	p, err := f.fit(d)
	if err != nil {
		return err
	}
	return f.store(dst, p)
}

// EncodeText is like [Float.Encode] for text that [decimal.Parse] takes, and also takes NaN,
// Infinity and -Infinity where the format has them.
func (f Float) EncodeText(dst, text []byte) error {
	nan, inf, negative := numtext.Special(text)
	switch {
	case nan:
		return f.store(dst, parts{class: notANumber})
	case inf:
		return f.store(dst, parts{class: infinite, negative: negative})
	}
	d, err := decimal.Parse(text)
	if err != nil {
		return err
	}
	return f.Encode(dst, d)
}

// fit moves zeros between d's coefficient and its exponent until the format holds both.
// For example, 1e96 has too large an exponent for Decimal32, but fits as 1000000e90.
func (f Float) fit(d decimal.Decimal) (parts, error) {
	s := floatShapes[f]
	p := parts{exponent: -d.Scale(), negative: d.Sign() < 0}
	// With this exponent, the coefficient uses every digit. With any lower one it is too long.
	fullest := p.exponent + d.Digits() - s.digits
	switch {
	case d.Sign() == 0 && f.normalised():
		return parts{exponent: 1 - s.digits}, nil // the stored exponent is 0
	case d.Sign() == 0:
		return parts{exponent: min(max(p.exponent, s.minExponent), s.maxExponent)}, nil
	case fullest > s.maxExponent, f.normalised() && fullest < s.minExponent:
		return p, ErrExponent
	case f.normalised():
		p.exponent = fullest
	default: // stay as near to d's own exponent as the limits allow
		p.exponent = min(max(p.exponent, fullest, s.minExponent), s.maxExponent)
	}
	var err error
	p.coefficient, err = nibbles.Of(d, -p.exponent, s.digits)
	switch {
	case err == nil:
		return p, nil
	case fullest < s.minExponent: // digits were lost because the exponent could go no lower
		return p, ErrExponent
	}
	return p, decimal.ErrRange
}

// load takes a float apart.
func (f Float) load(src []byte) (p parts, err error) {
	switch {
	case len(src) != f.Size():
		return p, ErrLength
	case f == M68881:
		p, err = loadM68881(src)
	case f == TI86:
		p, err = loadTI86(src)
	default:
		return f.loadIEEE(src)
	}
	p.trimZeros()
	return p, err
}

// trimZeros drops the trailing zeros that pad a normalised coefficient, so that 7.5000 reads as
// 7.5. It stops at the decimal point, so that 7500 stays a plain integer.
func (p *parts) trimZeros() {
	if p.coefficient == (nibbles.Digits{}) {
		p.exponent = 0
		return
	}
	for p.coefficient.Lo&0xF == 0 && p.exponent != 0 {
		p.coefficient, _ = p.coefficient.Pop(1)
		p.exponent++
	}
}

// store is the inverse of load, for parts that fit.
func (f Float) store(dst []byte, p parts) error {
	switch {
	case len(dst) != f.Size():
		return ErrLength
	case f == M68881:
		storeM68881(dst, p)
	case f == TI86 && p.class != finite:
		return ErrNotFinite
	case f == TI86:
		storeTI86(dst, p)
	default:
		f.storeIEEE(dst, p)
	}
	return nil
}
