package arrowin

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/number/numtext"
)

// integer takes whatever is stored as one: a number, a boolean or an instant.
func (f *filler) integer(c *column, shift int, n int64) {
	if !f.takes(c, shift) {
		return
	}
	switch scratch, wanted := f.speller.Scratch, c.node.Codec.Type; {
	case c.kind == number && c.unsignedBits > 0:
		f.number(c, shift, strconv.AppendUint(scratch, uint64(n)&(1<<c.unsignedBits-1), 10))
	case c.kind == number:
		f.number(c, shift, decimal.New(n, c.scale).Append(scratch))
	case c.kind == boolean && wanted == field.Bool:
		f.values.Set(c.slot+shift, f.speller.Keep(strconv.AppendBool(scratch, n != 0)))
	case c.kind == instant && (wanted == field.Date || wanted == field.Text):
		t := time.Unix(n*secondsPerDay, 0)
		if perSecond := c.perDay / secondsPerDay; perSecond > 0 {
			t = time.Unix(n/perSecond, n%perSecond*(int64(time.Second)/perSecond))
		}
		f.date(c, shift, t)
	default:
		f.refuseType(c, shift)
	}
}

func (f *filler) date(c *column, shift int, t time.Time) {
	if t = t.UTC(); c.zone != nil {
		t = t.In(c.zone)
	}
	switch hour, minute, second := t.Clock(); {
	case c.node.Codec.Type != field.Date && c.node.Codec.Type != field.Text:
		f.refuseType(c, shift)
	case hour+minute+second+t.Nanosecond() > 0:
		f.refuse(c, shift, &fault.Error{
			Cause: t.Format(time.RFC3339Nano) + " has a time of day, and only a date can be written from a timestamp",
			Mend:  "cast the column to a date, or to a string as the field should hold it",
		})
	default:
		f.values.Set(c.slot+shift, f.speller.Keep(t.AppendFormat(f.speller.Scratch, time.DateOnly)))
	}
}

// appendWide appends a decimal that is stored in big-endian two's complement.
func appendWide(dst, stored []byte, scale int) []byte {
	negative := len(stored) > 0 && stored[0] >= 0x80
	if len(stored) <= 16 {
		var hi, lo uint64
		for _, b := range stored {
			if negative {
				b = ^b
			}
			hi, lo = hi<<8|lo>>56, lo<<8|uint64(b)
		}
		if negative {
			if lo++; lo == 0 {
				hi++
			}
		}
		return decimal.FromUint128(hi, lo, negative, scale).Append(dst)
	}
	n := new(big.Int).SetBytes(stored)
	if negative {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(stored))))
	}
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(scale, -scale))), nil)
	if scale <= 0 {
		return n.Mul(n, power).Append(dst, 10)
	}
	return append(dst, new(big.Rat).SetFrac(n, power).FloatString(scale)...)
}

// float takes a float as the shortest decimal that stands for it, which is what its writer shows.
func (f *filler) float(c *column, shift int, value float64) {
	if !f.takes(c, shift) {
		return
	}
	codec, scratch, size := c.node.Codec, f.speller.Scratch, max(c.floatBits, 32)
	switch floating := codec.Type == field.Float || codec.Type == field.Number; {
	case math.IsNaN(value) || math.IsInf(value, 0):
		name := numtext.NaN
		if value > 0 {
			name = numtext.Infinity
		} else if value < 0 {
			name = numtext.NegInfinity
		}
		if !floating {
			f.refuse(c, shift, &fault.Error{Cause: "the field cannot hold " + name, Mend: "make it null if it stands for a missing value"})
			return
		}
		f.number(c, shift, append(scratch, name...))
	case floating:
		f.doubles.Add(c.slot+shift, value)
		f.number(c, shift, strconv.AppendFloat(scratch, value, 'g', -1, size))
	default:
		grown := strconv.AppendFloat(scratch, value, 'f', -1, size)
		if shown := grown[len(scratch):]; mayHaveLostDigits(value, shown, codec.Scale, c.floatBits) {
			f.refuse(c, shift, &fault.Error{
				Cause: fmt.Sprintf("%s is a %d-bit float, which has too few digits to be sure of the last ones", shown, c.floatBits),
				Mend:  "keep the column as a decimal, an integer or a string from its source on",
			})
			return
		}
		f.number(c, shift, grown)
	}
}

// mayHaveLostDigits reports whether other values of the field would have become the same float.
// A value such as 0.25 is not doubted, however many decimals the field has.
func mayHaveLostDigits(value float64, shown []byte, scale, floatBits int) bool {
	precision, sureDigits := 53, 15
	switch floatBits {
	case 32:
		precision, sureDigits = 24, 6
	case 16:
		precision, sureDigits = 11, 3
	}
	if value = math.Abs(value); value >= math.Ldexp(1, precision) {
		return true
	}
	step := math.Ldexp(math.Nextafter(value, math.Inf(1))-value, 53-precision)
	digits := 0
	for _, b := range shown {
		if '1' <= b && b <= '9' || b == '0' && digits > 0 {
			digits++
		}
	}
	return digits >= sureDigits && step > math.Pow10(-scale)
}
