package float

import "github.com/mfrec/mfrec/internal/number/uint128"

// A shape describes one format of one size. Its finite values are a whole-number mantissa times
// a power of two. Seen this way, IBM's and IEEE's floats differ only in the numbers below, so
// they share all the code but pack and unpack.
type shape struct {
	bits      int // in the whole float
	precision int // the bits in the mantissa, with IEEE's unstored first bit
	step      int // the bits in one digit of the mantissa; the exponent moves in steps of this size

	minExponent, maxExponent int // of the mantissa's lowest bit
}

// A hexadecimal float is a sign bit, seven bits of exponent and a fraction. The exponent is a
// power of 16 from -64 to 63, which is a power of 2 from -256 to 252.
const (
	hexDigitBits    = 4
	hexHeadBits     = 8 // the sign and the exponent
	hexSignBit      = 0x80
	hexExponentMask = 0x7F
	hexMinPower     = -256
	hexMaxPower     = 252

	// A 16-byte hexadecimal float is two of 8 bytes, each with this many bits of the fraction. The
	// second repeats the sign and has an exponent of its own, which the machine writes but ignores.
	halfFractionBits = 56
)

// The shapes of 4, 8 and 16 bytes, indexed by the size divided by 8.
var (
	hexShapes = [...]shape{
		{bits: 32, precision: 24, step: hexDigitBits, minExponent: hexMinPower - 24, maxExponent: hexMaxPower - 24},
		{bits: 64, precision: 56, step: hexDigitBits, minExponent: hexMinPower - 56, maxExponent: hexMaxPower - 56},
		{bits: 128, precision: 112, step: hexDigitBits, minExponent: hexMinPower - 112, maxExponent: hexMaxPower - 112},
	}
	ieeeShapes = [...]shape{
		{bits: 32, precision: 24, step: 1, minExponent: -149, maxExponent: 104},
		{bits: 64, precision: 53, step: 1, minExponent: -1074, maxExponent: 971},
		{bits: 128, precision: 113, step: 1, minExponent: -16494, maxExponent: 16271},
	}
)

func (f Format) shape(size int) *shape {
	if f == Hex || f == HexLittle {
		return &hexShapes[size/8]
	}
	return &ieeeShapes[size/8]
}

func (s *shape) isHex() bool { return s.step == hexDigitBits }

// specialExponent is the stored exponent of an IEEE infinity or NaN, which has every bit set.
func (s *shape) specialExponent() int { return s.maxExponent - s.minExponent + 2 }

// A class tells ordinary numbers from IEEE's special values.
type class uint8

const (
	finite class = iota
	infinite
	notANumber
)

// A value is mantissa times 2^exponent. It is normalised: of the ways to write the number in its
// shape, it is the one with the smallest exponent.
type value struct {
	mantissa uint128.Uint
	exponent int
	negative bool
	class    class
}

// unpack takes the bits of a float apart.
func (s *shape) unpack(u uint128.Uint) value {
	v := value{negative: u.BitLen() == s.bits}
	u = u.LowBits(s.bits - 1)
	if s.isHex() {
		v.mantissa, v.exponent = s.unpackHex(u)
		return v
	}
	fractionBits := s.precision - 1
	storedExponent := int(u.Rsh(fractionBits).Lo)
	v.mantissa = u.LowBits(fractionBits)
	v.exponent = s.minExponent // which is right for zero and the subnormal numbers
	switch {
	case storedExponent == s.specialExponent() && v.mantissa.IsZero():
		v.class = infinite
	case storedExponent == s.specialExponent():
		v.class = notANumber
	case storedExponent > 0: // a normal number, whose first bit is 1 and is not stored
		v.mantissa = v.mantissa.Or(uint128.Bit(fractionBits))
		v.exponent += storedExponent - 1
	}
	return v
}

// unpackHex takes apart a hexadecimal float whose sign bit has been cleared.
func (s *shape) unpackHex(u uint128.Uint) (mantissa uint128.Uint, exponent int) {
	storedExponent := int(u.Rsh(s.bits - hexHeadBits).Lo)
	mantissa = u.LowBits(s.bits - hexHeadBits)
	if s.bits == 128 {
		firstHalf := uint128.From64(mantissa.Hi).Lsh(halfFractionBits)
		mantissa = firstHalf.Or(u.LowBits(halfFractionBits))
	}
	// A stored fraction may start with zero digits. Shift them out as far as the exponent allows.
	zeroDigits := min((s.precision-mantissa.BitLen())/hexDigitBits, storedExponent)
	return mantissa.Lsh(hexDigitBits * zeroDigits), s.minExponent + hexDigitBits*(storedExponent-zeroDigits)
}

// pack is the inverse of unpack. It writes no negative zero.
func (s *shape) pack(v value) uint128.Uint {
	fractionBits := s.precision - 1
	var storedExponent int
	var fraction uint128.Uint
	switch {
	case v.class == notANumber:
		storedExponent = s.specialExponent()
		fraction = uint128.Bit(fractionBits - 1) // a quiet NaN
	case v.class == infinite:
		storedExponent = s.specialExponent()
	case v.mantissa.IsZero():
		return uint128.Uint{}
	case s.isHex():
		return s.packHex(v)
	case v.mantissa.BitLen() < s.precision: // a subnormal number
		fraction = v.mantissa
	default:
		storedExponent = v.exponent - s.minExponent + 1
		fraction = v.mantissa.LowBits(fractionBits)
	}
	u := uint128.From64(uint64(storedExponent)).Lsh(fractionBits).Or(fraction)
	if v.negative {
		u = u.Or(uint128.Bit(s.bits - 1))
	}
	return u
}

func (s *shape) packHex(v value) uint128.Uint {
	head := uint64(v.exponent-s.minExponent) / hexDigitBits
	if v.negative {
		head |= hexSignBit
	}
	if s.bits < 128 {
		return uint128.From64(head<<s.precision | v.mantissa.Lo)
	}
	// The second half's exponent is smaller by the digits of the first half, and wraps around.
	secondHead := head&hexSignBit | (head-halfFractionBits/hexDigitBits)&hexExponentMask
	return uint128.Uint{
		Hi: head<<halfFractionBits | v.mantissa.Rsh(halfFractionBits).Lo,
		Lo: secondHead<<halfFractionBits | v.mantissa.LowBits(halfFractionBits).Lo,
	}
}
