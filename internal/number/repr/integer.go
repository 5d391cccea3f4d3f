package repr

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// integer is a binary integer of 1 to 16 bytes.
type integer struct{ signed, littleEndian bool }

const maxIntegerSize = 16

func (n integer) digits(size int) int {
	if size < 1 || size > maxIntegerSize {
		return 0
	}
	width := 8 * size
	if n.signed {
		width--
	}
	return width*30103/100000 + 1 // log10(2) digits for each bit
}

func negate(hi, lo uint64) (uint64, uint64) {
	lo, borrow := bits.Sub64(0, lo, 0)
	return -hi - borrow, lo
}

func (n integer) append(dst, src []byte, scale int) ([]byte, error) {
	return n.decode(src, scale).Append(dst), nil
}

func (n integer) decode(src []byte, scale int) decimal.Decimal {
	var buf [maxIntegerSize]byte
	start := len(buf) - len(src)
	copy(buf[start:], src)
	if n.littleEndian {
		slices.Reverse(buf[start:])
	}
	negative := n.signed && buf[start] >= 0x80
	for i := 0; negative && i < start; i++ {
		buf[i] = 0xFF
	}
	hi, lo := binary.BigEndian.Uint64(buf[:]), binary.BigEndian.Uint64(buf[8:])
	if negative {
		hi, lo = negate(hi, lo)
	}
	return decimal.FromUint128(hi, lo, negative, scale)
}

func (n integer) encode(dst, text []byte, scale int) error {
	d, err := decimal.Parse(text)
	if err != nil {
		return err
	}
	if d.Sign() < 0 && !n.signed {
		return nibbles.ErrNegative
	}
	if d, err = d.Rescale(scale); err != nil {
		return err
	}
	hi, lo := d.Uint128()
	if d.Sign() < 0 {
		hi, lo = negate(hi, lo)
	}
	var buf [maxIntegerSize]byte
	field := buf[:len(dst)]
	nibbles.Digits{Mid: hi, Lo: lo}.Store(field)
	if n.littleEndian {
		slices.Reverse(field)
	}
	if n.decode(field, scale) != d {
		return decimal.ErrRange
	}
	copy(dst, field)
	return nil
}
