package decimal

import (
	"github.com/mfrec/mfrec/internal/number/numtext"
	"github.com/mfrec/mfrec/internal/number/uint128"
)

// maxParsedScale keeps a few bytes such as "1e999999999" from printing as a gigabyte.
const maxParsedScale = 16383

// Parse reads [+-]digits[.digits][e[+-]digits]; the digits on one side of the point may be
// missing. The result has the scale that was written, except that trailing zeros are dropped
// where the coefficient has no room for them.
//
// The error is [ErrSyntax], or [ErrRange] for a coefficient past 128 bits or a scale past ±16383.
func Parse[T string | []byte](s T) (Decimal, error) {
	n, ok := numtext.Scan(s)
	if !ok {
		return Decimal{}, ErrSyntax
	}
	fitsWord := len(n.Whole)+len(n.Fraction) <= uint128.WordDigits
	if !fitsWord || n.Scale < -maxParsedScale || n.Scale > maxParsedScale {
		return parseLong(&n)
	}
	var v uint64
	for i := range len(n.Whole) {
		v = v*10 + uint64(n.Whole[i]-'0')
	}
	for i := range len(n.Fraction) {
		v = v*10 + uint64(n.Fraction[i]-'0')
	}
	return FromUint128(0, v, n.Negative, n.Scale), nil
}

// parseLong is the general path of Parse. It takes digits from the left until the coefficient or
// the scale is full, and succeeds if those left over are all zeros.
func parseLong[T numtext.Text](n *numtext.Number[T]) (Decimal, error) {
	from, to := n.Significant()
	if from == to {
		return Decimal{scale: min(max(n.Scale, -maxParsedScale), maxParsedScale)}, nil
	}
	var magnitude uint128.Uint
	next := from                        // the first digit that is not yet in magnitude
	scale := n.Scale - (n.Len() - from) // each digit that is taken adds one
	for next < n.Len() && scale < maxParsedScale {
		longer, fits := magnitude.MulAdd(10, uint64(n.Digit(next)))
		if !fits {
			break
		}
		magnitude = longer
		next++
		scale++
	}
	if next < to || scale < -maxParsedScale {
		return Decimal{}, ErrRange
	}
	return Decimal{magnitude: magnitude, scale: scale, negative: n.Negative}, nil
}

// Append appends d with no exponent and no leading zeros, and with as many decimals as its scale.
func (d Decimal) Append(dst []byte) []byte {
	var buf [uint128.MaxLen]byte
	return numtext.Append(dst, d.negative, d.magnitude.Append(buf[:0]), d.scale)
}

// String returns the text that [Decimal.Append] appends.
func (d Decimal) String() string {
	var buf [48]byte // enough for any usual scale; Append grows it for the others
	return string(d.Append(buf[:0]))
}

// AppendText implements [encoding.TextAppender].
func (d Decimal) AppendText(dst []byte) ([]byte, error) { return d.Append(dst), nil }

// MarshalText implements [encoding.TextMarshaler].
func (d Decimal) MarshalText() ([]byte, error) { return d.Append(nil), nil }

// UnmarshalText implements [encoding.TextUnmarshaler]. On error d is unchanged.
func (d *Decimal) UnmarshalText(text []byte) error {
	parsed, err := Parse(text)
	if err == nil {
		*d = parsed
	}
	return err
}

// MarshalJSON writes d as a JSON number.
func (d Decimal) MarshalJSON() ([]byte, error) { return d.Append(nil), nil }

// UnmarshalJSON reads a JSON number, or a string that holds one. A null leaves d unchanged.
func (d *Decimal) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	last := len(data) - 1
	quoted := last > 0 && data[0] == '"' && data[last] == '"'
	if quoted {
		data = data[1:last]
	}
	return d.UnmarshalText(data)
}
