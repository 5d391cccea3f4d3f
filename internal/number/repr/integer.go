package repr

import (
	"slices"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/nibbles"
	"github.com/mfrec/mfrec/internal/number/uint128"
)

// integer is a binary integer of 1 to 16 bytes.
type integer struct{ signed, littleEndian bool }

func (n integer) digits(size int) int {
	if size < 1 || size > uint128.Size {
		return 0
	}
	width := 8 * size
	if n.signed {
		width--
	}
	return width*30103/100000 + 1 // each bit is worth log10(2) = 0.30103 digits
}

func (n integer) append(dst, src []byte, scale int) ([]byte, error) {
	return n.decode(src, scale).Append(dst), nil
}

func (n integer) decode(src []byte, scale int) decimal.Decimal {
	var buf [uint128.Size]byte
	start := len(buf) - len(src)
	copy(buf[start:], src)
	if n.littleEndian {
		slices.Reverse(buf[start:])
	}
	negative := n.signed && buf[start] >= 0x80
	if !negative {
		magnitude := uint128.FromBytes(&buf)
		return decimal.FromUint128(magnitude.Hi, magnitude.Lo, false, scale)
	}
	for i := range start {
		buf[i] = 0xFF // extend the sign
	}
	magnitude := uint128.FromBytes(&buf).Neg()
	return decimal.FromUint128(magnitude.Hi, magnitude.Lo, true, scale)
}

func (n integer) encode(dst, text []byte, scale int) error {
	d, err := decimal.Parse(text)
	if err != nil {
		return err
	}
	if d.Sign() < 0 && !n.signed {
		return nibbles.ErrNegative
	}
	d, err = d.Rescale(scale)
	if err != nil {
		return err
	}
	var bits uint128.Uint
	bits.Hi, bits.Lo = d.Uint128()
	if d.Sign() < 0 {
		bits = bits.Neg()
	}
	var buf [uint128.Size]byte
	bits.PutBytes(&buf)
	field := buf[len(buf)-len(dst):]
	if n.littleEndian {
		slices.Reverse(field)
	}
	// The number fits if the bytes that were kept read back as it.
	if n.decode(field, scale) != d {
		return decimal.ErrRange
	}
	copy(dst, field)
	return nil
}
