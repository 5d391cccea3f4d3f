package decimal

import (
	"strconv"

	"github.com/mfrec/mfrec/internal/number/numtext"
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
	if len(n.Whole)+len(n.Fraction) > wordDigits || n.Scale < -maxParsedScale || n.Scale > maxParsedScale {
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

func parseLong[T numtext.Text](n *numtext.Number[T]) (Decimal, error) {
	from, to := n.Significant()
	if from == to {
		return Decimal{scale: min(max(n.Scale, -maxParsedScale), maxParsedScale)}, nil
	}
	var m uint128
	i, scale := from, n.Scale-(n.Len()-from)
	for ; i < n.Len() && scale < maxParsedScale; i, scale = i+1, scale+1 {
		next, fits := m.mulAdd(10, uint64(n.Digit(i)))
		if !fits {
			break
		}
		m = next
	}
	if i < to || scale < -maxParsedScale {
		return Decimal{}, ErrRange
	}
	return Decimal{m, scale, n.Negative}, nil
}

// Append appends d with no exponent and no leading zeros, and with as many decimals as its scale.
func (d Decimal) Append(dst []byte) []byte {
	var buf [MaxDigits + 1]byte
	return numtext.Append(dst, d.negative, d.magnitude.append(buf[:0]), d.scale)
}

func (u uint128) append(dst []byte) []byte {
	if u.hi == 0 {
		return strconv.AppendUint(dst, u.lo, 10)
	}
	const low = wordDigits - 1
	top, rest := u.divMod(1e18)
	if top.hi != 0 {
		first, middle := top.divMod(1e18)
		dst = appendPadded(strconv.AppendUint(dst, first.lo, 10), middle, low)
	} else {
		dst = strconv.AppendUint(dst, top.lo, 10)
	}
	return appendPadded(dst, rest, low)
}

// appendPadded appends v as exactly n digits, by way of a leading 1 that it leaves out.
func appendPadded(dst []byte, v uint64, n int) []byte {
	var buf [wordDigits + 1]byte
	return append(dst, strconv.AppendUint(buf[:0], pow10[n].lo+v, 10)[1:]...)
}

// String returns the text that [Decimal.Append] appends.
func (d Decimal) String() string {
	var buf [48]byte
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
	if last := len(data) - 1; last > 0 && data[0] == '"' && data[last] == '"' {
		data = data[1:last]
	}
	return d.UnmarshalText(data)
}
