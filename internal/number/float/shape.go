package float

// A shape is one layout. Its finite values are a mantissa of precision bits times a power of
// two, whose exponent goes from minExponent to maxExponent in units of step.
type shape struct {
	bits, precision, step    int
	minExponent, maxExponent int
}

var (
	hexShapes = [...]shape{
		{32, 24, 4, -256 - 24, 252 - 24},
		{64, 56, 4, -256 - 56, 252 - 56},
		{128, 112, 4, -256 - 112, 252 - 112},
	}
	ieeeShapes = [...]shape{
		{32, 24, 1, -149, 104},
		{64, 53, 1, -1074, 971},
		{128, 113, 1, -16494, 16271},
	}
)

func (f Format) shape(size int) *shape {
	if f == Hex {
		return &hexShapes[size/8]
	}
	return &ieeeShapes[size/8]
}

func (s *shape) hex() bool { return s.step == 4 }

type class uint8

const (
	finite class = iota
	infinite
	notANumber
)

// A value is mantissa times 2^exponent, with the smallest exponent that its shape allows.
type value struct {
	mantissa uint128
	exponent int
	negative bool
	class    class
}

func (s *shape) unpack(u uint128) value {
	v := value{negative: u.len() == s.bits}
	u = u.low(s.bits - 1)
	if s.hex() {
		v.mantissa, v.exponent = s.unpackHex(u)
		return v
	}
	v.mantissa, v.exponent = u.low(s.precision-1), s.minExponent
	switch biased := int(u.shr(s.precision - 1).lo); {
	case biased == s.specialExponent() && v.mantissa.isZero():
		v.class = infinite
	case biased == s.specialExponent():
		v.class = notANumber
	case biased > 0:
		v.mantissa, v.exponent = v.mantissa.or(bit(s.precision-1)), s.minExponent+biased-1
	}
	return v
}

// specialExponent is the stored exponent of an IEEE infinity or NaN.
func (s *shape) specialExponent() int { return s.maxExponent - s.minExponent + 2 }

// halfFraction is how many bits of fraction each half of a 16-byte hex float has. The second
// half repeats the sign and has an exponent of its own, which the machine writes but ignores.
const halfFraction = 56

func (s *shape) unpackHex(u uint128) (mantissa uint128, exponent int) {
	biased := int(u.shr(s.bits - 8).lo)
	mantissa = u.low(s.bits - 8)
	if s.bits == 128 {
		mantissa = mantissa.shr(64).shl(halfFraction).or(u.low(halfFraction))
	}
	leadingZeros := min((s.precision-mantissa.len())/4, biased)
	return mantissa.shl(4 * leadingZeros), s.minExponent + 4*(biased-leadingZeros)
}

func (s *shape) pack(v value) uint128 {
	var u uint128
	special := uint128{0, uint64(s.specialExponent())}
	switch {
	case v.class == notANumber:
		u = special.shl(s.precision - 1).or(bit(s.precision - 2))
	case v.class == infinite:
		u = special.shl(s.precision - 1)
	case v.mantissa.isZero():
		return u
	case s.hex():
		return s.packHex(v)
	case v.mantissa.len() < s.precision:
		u = v.mantissa
	default:
		biased := uint128{0, uint64(v.exponent - s.minExponent + 1)}
		u = biased.shl(s.precision - 1).or(v.mantissa.low(s.precision - 1))
	}
	if v.negative {
		u = u.or(bit(s.bits - 1))
	}
	return u
}

func (s *shape) packHex(v value) uint128 {
	first := uint64(v.exponent-s.minExponent) / 4
	if v.negative {
		first |= 0x80
	}
	if s.bits < 128 {
		return uint128{0, first<<s.precision | v.mantissa.lo}
	}
	second := first&0x80 | (first-halfFraction/4)&0x7F
	return uint128{
		first<<halfFraction | v.mantissa.shr(halfFraction).lo,
		second<<halfFraction | v.mantissa.low(halfFraction).lo,
	}
}

// round returns the value nearest to q times 2^exponent, where q has more bits than the shape.
// If exact is false the true number is a little more than that.
func (s *shape) round(q uint128, exponent int, exact bool) (value, error) {
	top := (exponent + q.len() + s.step - 1) &^ (s.step - 1)
	v := value{exponent: max(top-s.precision, s.minExponent)}
	lost := v.exponent - exponent
	v.mantissa = q.shr(lost)
	half, tie := q.shr(lost-1).lo&1 == 1, exact && q.low(lost-1).isZero()
	if half && (!tie || v.mantissa.lo&1 == 1) {
		v.mantissa = v.mantissa.add(1)
	}
	if v.mantissa.len() > s.precision {
		v.mantissa, v.exponent = v.mantissa.shr(s.step), v.exponent+s.step
	}
	switch {
	case v.mantissa.isZero():
		return value{}, ErrUnderflow
	case v.exponent > s.maxExponent:
		return value{}, ErrOverflow
	}
	return v, nil
}
