package bcd

import (
	"encoding/binary"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// The first two bytes of a 68881 real: four flags, then three digits of exponent. The next
// nibble is the exponent's thousands.
const (
	m68881Minus         = 0x8000
	m68881ExponentMinus = 0x4000
	m68881SpecialFlags  = 0x3000
	m68881Special       = 0x7FFF
	m68881Decimals      = 16
)

func loadM68881(src []byte) (parts, error) {
	head, fraction := binary.BigEndian.Uint16(src), binary.BigEndian.Uint64(src[4:])
	p := parts{negative: head&m68881Minus != 0}
	switch {
	case head&m68881Special == m68881Special && fraction == 0:
		p.class = infinite
		return p, nil
	case head&m68881Special == m68881Special:
		p.class = notANumber
		return p, nil
	case head&m68881SpecialFlags != 0:
		return p, ErrSign
	}
	exponent := nibbles.Digits{Lo: uint64(src[2]>>4)<<12 | uint64(head&0xFFF)}
	p.coefficient = nibbles.Digits{Mid: uint64(src[3] & 0xF), Lo: fraction}
	if !exponent.Valid() || !p.coefficient.Valid() {
		return p, ErrDigit
	}
	p.exponent = int(nibbles.Value(exponent.Lo))
	if head&m68881ExponentMinus != 0 {
		p.exponent = -p.exponent
	}
	p.exponent -= m68881Decimals
	return p, nil
}

func storeM68881(dst []byte, p parts) {
	p.coefficient.Store(dst)
	head := uint16(m68881Special)
	switch p.class {
	case notANumber:
		binary.BigEndian.PutUint64(dst[4:], 1<<64-1)
	case finite:
		exponent := p.exponent + m68881Decimals
		digits := nibbles.Spell(uint64(max(exponent, -exponent)))
		head, dst[2] = uint16(digits&0xFFF), byte(digits>>12<<4)
		if exponent < 0 {
			head |= m68881ExponentMinus
		}
	}
	if p.negative {
		head |= m68881Minus
	}
	binary.BigEndian.PutUint16(dst, head)
}

// A TI-86 real is a byte of flags, a little-endian exponent and 14 digits.
const (
	ti86Minus    = 0x80
	ti86Spare    = 0x40 // seen in the calculator's files, and no part of the value
	ti86Complex  = 0x01
	ti86Size     = 10
	ti86Exponent = 0xFC00 + 13 // the bias, for the exponent of the last digit
)

func loadTI86(src []byte) (parts, error) {
	p := parts{
		coefficient: nibbles.Load(src[3:]),
		exponent:    int(binary.LittleEndian.Uint16(src[1:])) - ti86Exponent,
		negative:    src[0]&ti86Minus != 0,
	}
	switch s := floatShapes[TI86]; {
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
	binary.LittleEndian.PutUint16(dst[1:], uint16(p.exponent+ti86Exponent))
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
	if re, err = TI86.Decode(src[:ti86Size]); err == nil {
		im, err = TI86.Decode(src[ti86Size:])
	}
	return re, im, err
}

// EncodeTI86Complex is the inverse of [DecodeTI86Complex]. On error dst is unchanged.
func EncodeTI86Complex(dst []byte, re, im decimal.Decimal) error {
	var buf [2 * ti86Size]byte
	if len(dst) != len(buf) {
		return ErrLength
	}
	for i, part := range [...]decimal.Decimal{re, im} {
		if err := TI86.Encode(buf[i*ti86Size:][:ti86Size], part); err != nil {
			return err
		}
		buf[i*ti86Size] |= ti86Complex
	}
	copy(dst, buf[:])
	return nil
}
