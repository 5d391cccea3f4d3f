package field

import (
	"fmt"
	"math/big"
	"math/bits"
	"strconv"

	"github.com/mfrec/mfrec/comp3"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/uint128"
)

// integer is a two's complement or unsigned binary number of 1 to 16 bytes.
type integer struct {
	scale          int
	signed, little bool
}

// maxBinarySize is the size in bytes of the largest integer that a Decimal holds.
const maxBinarySize = 16

// asBinary reads COMP, COMP-5 or FIXED BINARY. The field holds whatever its bytes can, even past
// its picture: PIC 9(4) COMP goes up to 65535.
func (c *Codec) asBinary() error {
	if c.Size < 1 || c.Size > maxBinarySize {
		return fmt.Errorf("a binary number must have 1 to %d bytes, not %d", maxBinarySize, c.Size)
	}
	n := &integer{scale: c.Item.Scale, signed: c.Item.Signed, little: c.Item.LittleEndian}
	c.Total = true
	// No magnitude is above bound, and the largest has as many digits.
	bound := new(big.Int).Lsh(big.NewInt(1), uint(8*c.Size))
	if n.signed {
		bound.Rsh(bound, 1)
	}
	if c.Item.BinaryScale != 0 {
		return c.asScaled(n, bound)
	}
	c.setDecimal(n, len(bound.String()))
	c.setFast(FastBinary)
	c.Fast.LittleEndian = n.little
	return nil
}

// load returns the bytes as a 128-bit two's complement number.
func (n *integer) load(src []byte) (hi, lo uint64, negative bool) {
	at, step := 0, 1 // from the highest byte to the lowest
	if n.little {
		at = len(src) - 1
		step = -1
	}
	negative = n.signed && src[at] >= 0x80
	if negative {
		hi, lo = ^hi, ^lo // the bits above the field are ones
	}
	for range src {
		hi = hi<<8 | lo>>56
		lo = lo<<8 | uint64(src[at])
		at += step
	}
	return hi, lo, negative
}

// negate returns the two's complement of a 128-bit number.
func negate(hi, lo uint64) (uint64, uint64) {
	u := uint128.Uint{Hi: hi, Lo: lo}.Neg()
	return u.Hi, u.Lo
}

func (n *integer) value(src []byte) decimal.Decimal {
	hi, lo, negative := n.load(src)
	if negative {
		hi, lo = negate(hi, lo)
	}
	return decimal.FromUint128(hi, lo, negative, n.scale)
}

func (n *integer) Decode(src []byte) (decimal.Decimal, error) { return n.value(src), nil }

func (n *integer) Append(dst, src []byte) ([]byte, error) {
	if n.scale == 0 && len(src) < 8 { // it fits an int64, with or without a sign
		_, lo, _ := n.load(src)
		return strconv.AppendInt(dst, int64(lo), 10), nil
	}
	return n.value(src).Append(dst), nil
}

func (n *integer) Encode(dst []byte, d decimal.Decimal) error {
	d, err := d.Rescale(n.scale)
	if err != nil {
		return err
	}
	hi, lo := d.Uint128()
	room := 8 * len(dst) // in bits
	var flip uint64      // XORed with each byte as it is stored
	if n.signed {
		room--
	}
	if d.Sign() < 0 {
		if !n.signed {
			return comp3.ErrNegative
		}
		// -x is the complement of x-1, which is also what must fit beside the sign bit.
		hi, lo = negate(hi, lo)
		hi, lo = ^hi, ^lo
		flip = 0xFF
	}
	needed := bits.Len64(lo)
	if hi != 0 {
		needed = 64 + bits.Len64(hi)
	}
	if needed > room {
		return decimal.ErrRange
	}
	at, step := len(dst)-1, -1 // from the lowest byte to the highest
	if n.little {
		at, step = 0, 1
	}
	for range dst {
		dst[at] = byte(lo ^ flip)
		lo = hi<<56 | lo>>8
		hi >>= 8
		at += step
	}
	return nil
}

// appendDecoded is the Append of a number that has no quicker way to text.
func appendDecoded(n number, dst, src []byte) ([]byte, error) {
	d, err := n.Decode(src)
	if err != nil {
		return dst, err
	}
	return d.Append(dst), nil
}
