// Package float converts IBM hexadecimal and IEEE 754 binary floating point, of 4, 8 or 16
// bytes, to and from text. It never goes through a float64, which has too few bits for most of them.
package float

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/numtext"
)

// Format is a family of floating-point layouts. The length of the bytes picks its member, and
// must be 4, 8 or 16.
type Format uint8

// The formats.
const (
	Hex        Format = iota // IBM hexadecimal
	IEEE                     // IEEE 754 binary, big-endian
	IEEELittle               // IEEE 754 binary, little-endian
)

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
	switch v := s.unpack(f.load(src)); {
	case v.class == notANumber:
		return append(dst, numtext.NaN...)
	case v.class == infinite && v.negative:
		return append(dst, numtext.NegInfinity...)
	case v.class == infinite:
		return append(dst, numtext.Infinity...)
	case v.mantissa.isZero():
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

func (s *shape) parse(text []byte) (value, error) {
	if n, ok := numtext.Scan(text); ok {
		return s.nearest(&n)
	}
	switch nan, inf, negative := numtext.Special(text); {
	case !nan && !inf:
		return value{}, decimal.ErrSyntax
	case s.hex():
		return value{}, ErrNotFinite
	case nan:
		return value{class: notANumber}, nil
	default:
		return value{class: infinite, negative: negative}, nil
	}
}

// Float64 returns the float64 nearest to the value in src. Only 16-byte IEEE values can lie
// outside its range, and they give an infinity or 0.
func Float64(src []byte, f Format) float64 {
	double := IEEE.shape(8)
	v := f.shape(len(src)).unpack(f.load(src))
	if v.class == finite && !v.mantissa.isZero() {
		spare := 120 - v.mantissa.len()
		rounded, err := double.round(v.mantissa.shl(spare), v.exponent-spare, true)
		if errors.Is(err, ErrOverflow) {
			rounded.class = infinite
		}
		rounded.negative = v.negative && !errors.Is(err, ErrUnderflow)
		v = rounded
	} else if v.class == finite {
		return 0
	}
	return math.Float64frombits(double.pack(v).lo)
}

func (f Format) load(src []byte) uint128 {
	big, little := binary.BigEndian, binary.LittleEndian
	switch {
	case f == IEEELittle && len(src) == 4:
		return uint128{0, uint64(little.Uint32(src))}
	case f == IEEELittle && len(src) == 8:
		return uint128{0, little.Uint64(src)}
	case f == IEEELittle:
		return uint128{little.Uint64(src[8:]), little.Uint64(src)}
	case len(src) == 4:
		return uint128{0, uint64(big.Uint32(src))}
	case len(src) == 8:
		return uint128{0, big.Uint64(src)}
	}
	return uint128{big.Uint64(src), big.Uint64(src[8:])}
}

func (f Format) store(dst []byte, u uint128) {
	var buf [16]byte
	if f == IEEELittle {
		binary.LittleEndian.PutUint64(buf[:], u.lo)
		binary.LittleEndian.PutUint64(buf[8:], u.hi)
		copy(dst, buf[:])
		return
	}
	binary.BigEndian.PutUint64(buf[:], u.hi)
	binary.BigEndian.PutUint64(buf[8:], u.lo)
	copy(dst, buf[16-len(dst):])
}
