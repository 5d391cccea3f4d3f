package bcd

import (
	"encoding/binary"
	"math"

	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// A 68881 real has these 24 nibbles, and the value d.ffffffffffffffff times 10^Eeee:
//
//	Feee E00d ffff ffff ffff ffff
//
// F holds the flags below. The first two bytes are called the head here.
const (
	m68881Minus          = 0x8000
	m68881ExponentMinus  = 0x4000
	m68881SpecialFlags   = 0x3000 // set only in an infinity or NaN
	m68881Special        = 0x7FFF // the head of an infinity or NaN, without its sign
	m68881ExponentDigits = 0x0FFF // eee
	m68881Decimals       = 16     // the digits after the point
)

func loadM68881(src []byte) (parts, error) {
	head := binary.BigEndian.Uint16(src)
	fraction := binary.BigEndian.Uint64(src[4:])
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
	thousands := uint64(src[2] >> 4)
	exponent := nibbles.Digits{Lo: thousands<<12 | uint64(head&m68881ExponentDigits)}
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
		binary.BigEndian.PutUint64(dst[4:], math.MaxUint64)
	case finite:
		exponent := p.exponent + m68881Decimals
		digits := nibbles.Spell(uint64(max(exponent, -exponent)))
		head = uint16(digits & m68881ExponentDigits)
		thousands := byte(digits >> 12)
		dst[2] = thousands << 4
		if exponent < 0 {
			head |= m68881ExponentMinus
		}
	}
	if p.negative {
		head |= m68881Minus
	}
	binary.BigEndian.PutUint16(dst, head)
}
