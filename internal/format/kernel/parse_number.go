package kernel

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// numberSpan bounds the whole digits plus the scale of a number that is read.
const numberSpan = 64

// readNumber fills dst from the number at the start of text, and returns its length or failed.
//
// It lays the digits in a row so that the field's last decimal falls on a fixed place. With a
// scale of 2, the row of -1.5 ends in 0 0 1 5 0. The field's digits are then the end of the row,
// and the number fits if only zeros come before them.
func (d *Dialect) readNumber(dst, text []byte, o *op) int {
	minus, used := 0, 0
	if len(text) > 0 && text[0] == '-' {
		minus, used = 1, 1
	}
	whole := leadingDigits(text[used:])
	used += len(whole)
	scale := int(o.scale)
	leadingZero := len(whole) > 1 && whole[0] == '0'
	if len(whole) == 0 || leadingZero || len(whole)+scale > numberSpan {
		return failed
	}
	var fraction []byte
	if used < len(text) && text[used] == '.' {
		fraction = leadingDigits(text[used+1:])
		used += 1 + len(fraction)
		if len(fraction) == 0 || len(fraction) > scale {
			return failed
		}
	}

	// The values of the digits end at numberSpan, with zeros all around.
	var row [numberSpan + 16]byte
	start := numberSpan - scale - len(whole)
	putValues(row[start:], whole)
	putValues(row[numberSpan-scale:], fraction)
	if limit := numberSpan - int(o.digits); start < limit && !filledWith(row[start:limit], 0) {
		return failed
	}
	if minus == 1 && filledWith(row[start:numberSpan], 0) {
		minus = 0
	}
	if minus == 1 && !o.signed {
		return failed
	}
	switch digits := row[numberSpan-int(o.places) : numberSpan]; o.kind {
	case kindZoned:
		d.putZoned(dst, digits, minus, o)
	case kindPacked:
		d.putPacked(dst, digits, minus, o)
	default:
		if !putBinary(dst, row[numberSpan-24:numberSpan], minus, o) {
			return failed
		}
	}
	return used
}

// leadingDigits returns the digits that text starts with. Past its end, word gives no digits.
func leadingDigits(text []byte) []byte {
	for i := 0; ; i += 8 {
		if others := overNine(word(text[i:]) ^ '0'*ones); others != 0 {
			return text[:i+bits.TrailingZeros64(others)/8]
		}
	}
}

// putValues stores the value of each digit character, and up to seven zeros after them.
func putValues(row, digits []byte) {
	for i := 0; i < len(digits); i += 8 {
		binary.LittleEndian.PutUint64(row[i:], word(digits[i:])&(0x0F*ones))
	}
}

// putZoned stores the digits with their zones, and then the sign.
func (d *Dialect) putZoned(dst, digits []byte, minus int, o *op) {
	body := dst[o.digitsAt:]
	i := 0
	for ; i+8 <= len(digits); i += 8 {
		binary.LittleEndian.PutUint64(body[i:], word(digits[i:])|uint64(d.zone)*ones)
	}
	for ; i < len(digits); i++ {
		body[i] = digits[i] | d.zone
	}
	if o.separate {
		dst[o.signAt] = d.separate[minus]
	} else if o.signed {
		dst[o.signAt] = d.punch[minus*16+int(digits[o.signAt])]
	}
}

// putPacked stores the digits in pairs, and the last one with the sign.
func (d *Dialect) putPacked(dst, digits []byte, minus int, o *op) {
	last := len(dst) - 1
	for i := range last {
		dst[i] = digits[2*i]<<4 | digits[2*i+1]
	}
	sign := byte(0xF)
	if o.signed {
		sign = d.nibbles[minus]
	}
	dst[last] = digits[2*last]<<4 | sign
}

// putBinary stores the value of 24 digits, if the bytes can hold it.
func putBinary(dst, digits []byte, minus int, o *op) bool {
	over, v := bits.Mul64(eightDigitValue(digits), 1e16)
	v, carry := bits.Add64(v, eightDigitValue(digits[8:])*1e8+eightDigitValue(digits[16:]), 0)
	most := uint64(math.MaxUint64) >> (64 - 8*len(dst))
	if o.signed {
		most = most/2 + uint64(minus) // one byte holds 127, and -128
	}
	if over|carry != 0 || v > most {
		return false
	}
	if minus == 1 {
		v = -v
	}
	if !o.littleEndian {
		v = bits.ReverseBytes64(v << (64 - 8*len(dst)))
	}
	for i := range dst {
		dst[i] = byte(v >> (8 * i))
	}
	return true
}

// eightDigitValue is the inverse of eightDigits.
func eightDigitValue(digits []byte) uint64 {
	v := binary.LittleEndian.Uint64(digits)
	v = (v*10 + v>>8) & 0x00FF00FF00FF00FF
	v = (v*100 + v>>16) & 0x0000FFFF0000FFFF
	return (v*10000 + v>>32) & 0xFFFFFFFF
}
