package colread

import (
	"fmt"
	"math/big"
	"strconv"
	"time"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
)

// SecondsPerDay turns a count of days into one of seconds. Neither format has leap seconds.
const SecondsPerDay = 24 * 60 * 60

// firstPlainYear is the first in which Spark's legacy mode stores a timestamp as it is.
const firstPlainYear = 1900

// Integer takes whatever is stored as an integer: a Number, a Boolean or an Instant.
func (f *Filler) Integer(c *Column, shift int, n int64) {
	if !f.accepts(c, shift) {
		return
	}
	scratch := f.normalizer.Scratch
	switch {
	case c.Kind == Number && c.UnsignedBits > 0:
		unsigned := uint64(n) & (1<<c.UnsignedBits - 1)
		f.setNumber(c, shift, strconv.AppendUint(scratch, unsigned, 10))
	case c.Kind == Number:
		f.setNumber(c, shift, decimal.New(n, c.Scale).Append(scratch))
	case c.Kind == Boolean && c.node.Codec.Type == field.Bool:
		f.values.Set(c.slot+shift, f.normalizer.Keep(strconv.AppendBool(scratch, n != 0)))
	case c.Kind == Instant && c.PerSecond == 0:
		f.Time(c, shift, time.Unix(n*SecondsPerDay, 0))
	case c.Kind == Instant:
		nanoseconds := n % c.PerSecond * (int64(time.Second) / c.PerSecond)
		f.Time(c, shift, time.Unix(n/c.PerSecond, nanoseconds))
	default:
		f.refuseType(c, shift)
	}
}

// Time takes an Instant. Unless its field is a timestamp, it must be a midnight in the
// column's time zone.
func (f *Filler) Time(c *Column, shift int, t time.Time) {
	if !f.accepts(c, shift) {
		return
	}
	t = t.UTC()
	if c.Zone != nil {
		t = t.In(c.Zone)
	}
	if c.Julian {
		t = fromJulian(t)
	}
	hour, minute, second := t.Clock()
	switch {
	case c.node.Codec.HasTime && c.Julian && t.Year() < firstPlainYear:
		f.refuse(c, shift, &fault.Error{
			Cause: "the timestamp is before 1900, and Spark's legacy mode shifted it by the history of a time zone",
			Mend:  "write the file in Spark's CORRECTED mode, or cast the column to a string",
		})
	case c.node.Codec.HasTime:
		f.values.Set(c.slot+shift, f.normalizer.Keep(field.AppendTimestamp(f.normalizer.Scratch, t)))
	case c.node.Codec.Type != field.Date && c.node.Codec.Type != field.Text:
		f.refuseType(c, shift)
	case hour+minute+second+t.Nanosecond() > 0:
		f.refuse(c, shift, &fault.Error{
			Cause: t.Format(time.RFC3339Nano) + " has a time of day, and only a date can be written from a timestamp",
			Mend:  "cast the column to a date, or to a string as the field should hold it",
		})
	default:
		f.values.Set(c.slot+shift, f.normalizer.Keep(t.AppendFormat(f.normalizer.Scratch, time.DateOnly)))
	}
}

// wideDecimal stores a decimal that comes in big-endian two's complement, of any size.
func (f *Filler) wideDecimal(c *Column, shift int, stored []byte) {
	const (
		uint128Bytes = 16
		// maxBytes is far past any field's digits, and bounds the time that finding them takes.
		maxBytes = 1 << 10
	)
	negative := len(stored) > 0 && int8(stored[0]) < 0
	switch {
	case len(stored) <= uint128Bytes:
		high, low := magnitude128(stored, negative)
		f.setNumber(c, shift, decimal.FromUint128(high, low, negative, c.Scale).Append(f.normalizer.Scratch))
	case len(stored) <= maxBytes:
		f.setNumber(c, shift, appendBigDecimal(f.normalizer.Scratch, stored, negative, c.Scale))
	default:
		cause := fmt.Sprintf("the decimal has %d bytes, and at most %d are read", len(stored), maxBytes)
		f.refuse(c, shift, &fault.Error{Cause: cause})
	}
}

// magnitude128 returns the absolute value of up to 16 bytes of two's complement. For a negative
// number that is the inverse of its bits, plus one.
func magnitude128(stored []byte, negative bool) (high, low uint64) {
	for _, b := range stored {
		if negative {
			b = ^b
		}
		high = high<<8 | low>>56
		low = low<<8 | uint64(b)
	}
	if negative {
		low++
		if low == 0 {
			high++
		}
	}
	return high, low
}

// appendBigDecimal is the general path, for the rare columns that have more than 128 bits.
func appendBigDecimal(dst, stored []byte, negative bool, scale int) []byte {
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
