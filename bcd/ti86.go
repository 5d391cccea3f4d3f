package bcd

import (
	"encoding/binary"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// A TI-86 real is a byte of flags, two bytes of little-endian exponent, and 14 digits with the
// point after the first.
const (
	ti86Minus   = 0x80
	ti86Spare   = 0x40 // seen in the calculator's files, and no part of the value
	ti86Complex = 0x01

	ti86Size     = 10
	ti86Decimals = 13                    // the digits after the point
	ti86Bias     = 0xFC00 + ti86Decimals // added to the exponent of the last digit to give the stored one
)

func loadTI86(src []byte) (parts, error) {
	p := parts{
		coefficient: nibbles.Load(src[3:]),
		exponent:    int(binary.LittleEndian.Uint16(src[1:])) - ti86Bias,
		negative:    src[0]&ti86Minus != 0,
	}
	s := floatShapes[TI86]
	switch {
	case src[0]&^(ti86Minus|ti86Spare|ti86Complex) != 0:
		return p, ErrSign
	case !p.coefficient.Valid():
		return p, ErrDigit
	case p.exponent < s.minExponent || p.exponent > s.maxExponent:
		return p, ErrExponent
	}
	return p, nil
}

func storeTI86(dst []byte, p parts) {
	p.coefficient.Store(dst)
	binary.LittleEndian.PutUint16(dst[1:], uint16(p.exponent+ti86Bias))
	if p.negative {
		dst[0] = ti86Minus
	}
}

// DecodeTI86Complex returns the complex number in 20 bytes: two [TI86] reals that are flagged
// as complex, with the real part first.
func DecodeTI86Complex(src []byte) (re, im decimal.Decimal, err error) {
	if len(src) != 2*ti86Size {
		return re, im, ErrLength
	}
	if src[0]&src[ti86Size]&ti86Complex == 0 {
		return re, im, ErrSign
	}
	re, err = TI86.Decode(src[:ti86Size])
	if err != nil {
		return re, im, err
	}
	im, err = TI86.Decode(src[ti86Size:])
	return re, im, err
}

// EncodeTI86Complex is the inverse of [DecodeTI86Complex]. On error dst is unchanged.
func EncodeTI86Complex(dst []byte, re, im decimal.Decimal) error {
	var buf [2 * ti86Size]byte
	if len(dst) != len(buf) {
		return ErrLength
	}
	for i, part := range [...]decimal.Decimal{re, im} {
		half := buf[i*ti86Size:][:ti86Size]
		if err := TI86.Encode(half, part); err != nil {
			return err
		}
		half[0] |= ti86Complex
	}
	copy(dst, buf[:])
	return nil
}
