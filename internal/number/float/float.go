// Package float converts IBM hexadecimal and IEEE 754 binary floating point, of 4, 8 or 16
// bytes, to and from text.
//
// Both kinds store a sign, an exponent and a mantissa. IEEE's exponent is a power of 2, and IBM's
// is a power of 16. This is 1.5 in four bytes:
//
//	3F C0 00 00    IEEE: binary 1.1 times 2^0, where the first 1 is not stored
//	41 18 00 00    IBM: hexadecimal 0.18 times 16^1
//
// Nothing here goes through a float64, whose 53 bits of mantissa are too few: IBM's 8-byte float
// has 56, and the 16-byte floats have 112 and 113. Every step uses exact integer arithmetic.
//
// The files are:
//
//	float.go       the API, and byte order
//	shape.go       the six formats: from their bits to a value, and back
//	shortest.go    from a value to the shortest text
//	nearest.go     from text to the nearest value
//	scale.go       exact multiplication by powers of 2 and 5, which both directions need
package float

import (
	"encoding/binary"
	"errors"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/numtext"
	"github.com/mfrec/mfrec/internal/number/uint128"
)

// Format is a family of floating-point formats. The length of the bytes picks one of the family,
// and must be 4, 8 or 16.
type Format uint8

// The formats.
const (
	Hex        Format = iota // IBM hexadecimal
	IEEE                     // IEEE 754 binary, big-endian
	IEEELittle               // IEEE 754 binary, little-endian
	HexLittle                // IBM hexadecimal, with its bytes reversed
)

func (f Format) isLittle() bool { return f == IEEELittle || f == HexLittle }

// The errors of Encode, besides decimal.ErrSyntax.
var (
	ErrOverflow  = errors.New("the number is too large for this floating-point field")
	ErrUnderflow = errors.New("the number is so small that this floating-point field would hold 0")
	ErrNotFinite = errors.New("hexadecimal floating point has no NaN or Infinity")
)

// Append appends the shortest text that Encode turns back into the same value: a JSON number,
// or NaN, Infinity or -Infinity.
func Append(dst, src []byte, f Format) []byte {
	s := f.shape(len(src))
	v := s.unpack(f.load(src))
	switch {
	case v.class == notANumber:
		return append(dst, numtext.NaN...)
	case v.class == infinite && v.negative:
		return append(dst, numtext.NegInfinity...)
	case v.class == infinite:
		return append(dst, numtext.Infinity...)
	case v.mantissa.IsZero():
		return append(dst, '0')
	default:
		return s.appendShortest(dst, v)
	}
}

// Encode fills dst with the value nearest to text, taking a tie to the even neighbour. On error
// dst is unchanged.
func Encode(dst, text []byte, f Format) error {
	s := f.shape(len(dst))
	v, err := s.parse(text)
	if err != nil {
		return err
	}
	f.store(dst, s.pack(v))
	return nil
}

// parse returns the value for the text of a number, of an infinity or of NaN.
func (s *shape) parse(text []byte) (value, error) {
	if n, ok := numtext.Scan(text); ok {
		return s.nearest(&n)
	}
	nan, inf, negative := numtext.Special(text)
	switch {
	case !nan && !inf:
		return value{}, decimal.ErrSyntax
	case s.isHex():
		return value{}, ErrNotFinite
	case nan:
		return value{class: notANumber}, nil
	default:
		return value{class: infinite, negative: negative}, nil
	}
}

// load returns the bits of a float as one integer, whatever their byte order.
func (f Format) load(src []byte) uint128.Uint {
	big, little := binary.BigEndian, binary.LittleEndian
	switch {
	case f.isLittle() && len(src) == 4:
		return uint128.From64(uint64(little.Uint32(src)))
	case f.isLittle() && len(src) == 8:
		return uint128.From64(little.Uint64(src))
	case f.isLittle():
		return uint128.Uint{Hi: little.Uint64(src[8:]), Lo: little.Uint64(src)}
	case len(src) == 4:
		return uint128.From64(uint64(big.Uint32(src)))
	case len(src) == 8:
		return uint128.From64(big.Uint64(src))
	}
	return uint128.Uint{Hi: big.Uint64(src), Lo: big.Uint64(src[8:])}
}

// store is the inverse of load.
func (f Format) store(dst []byte, u uint128.Uint) {
	var buf [uint128.Size]byte
	if f.isLittle() {
		binary.LittleEndian.PutUint64(buf[:], u.Lo)
		binary.LittleEndian.PutUint64(buf[8:], u.Hi)
		copy(dst, buf[:])
		return
	}
	u.PutBytes(&buf)
	copy(dst, buf[len(buf)-len(dst):])
}
