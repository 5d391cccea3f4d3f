// Package decimal provides the exact number that the codecs of this module share.
//
// A [Decimal] is an integer coefficient and a scale, which counts the digits after the point:
// 12.50 is 1250 with scale 2. That is how COBOL and PL/I store money, with the coefficient in
// the record and the scale in the declaration. A negative scale stands for zeros that are not
// stored, as in PIC 999PP.
//
// The coefficient has 128 bits, enough for every number of 38 digits and every 16-byte binary
// field. A Decimal is a small value that never uses the heap, and no operation loses a digit
// in silence: it is exact, or it is [Decimal.Round], or it returns an error.
//
// The arithmetic is in decimal.go, reading and writing text in text.go, and the support for
// packages fmt and database/sql in format.go and sql.go.
package decimal

import (
	"errors"
	"math"

	"github.com/mfrec/mfrec/internal/number/uint128"
)

// MaxDigits is the number of digits that a Decimal can always hold.
const MaxDigits = 38

// The errors of this package, which the codecs also return.
var (
	ErrSyntax  = errors.New("not a decimal number")
	ErrRange   = errors.New("the number has too many digits")
	ErrInexact = errors.New("the number has too many decimal places")
)

// A Decimal is a coefficient times 10^-scale. The zero value is 0, and there is no negative
// zero. The == operator tells 1.5 from 1.50; [Decimal.Cmp] does not.
type Decimal struct {
	magnitude uint128.Uint // of the coefficient
	scale     int
	negative  bool // never set for zero
}

// New returns coefficient times 10^-scale.
func New(coefficient int64, scale int) Decimal {
	magnitude := uint64(coefficient)
	if coefficient < 0 {
		magnitude = -magnitude
	}
	return Decimal{magnitude: uint128.From64(magnitude), scale: scale, negative: coefficient < 0}
}

// FromUint128 returns the number whose coefficient has the magnitude hi<<64 + lo.
func FromUint128(hi, lo uint64, negative bool, scale int) Decimal {
	return Decimal{
		magnitude: uint128.Uint{Hi: hi, Lo: lo},
		scale:     scale,
		negative:  negative && hi|lo != 0,
	}
}

// Uint128 returns the magnitude of the coefficient.
func (d Decimal) Uint128() (hi, lo uint64) { return d.magnitude.Hi, d.magnitude.Lo }

// Scale returns the number of digits after the point.
func (d Decimal) Scale() int { return d.scale }

// Sign returns -1, 0 or +1.
func (d Decimal) Sign() int {
	switch {
	case d.negative:
		return -1
	case d.magnitude.IsZero():
		return 0
	}
	return 1
}

// Digits returns the number of digits in the coefficient: 4 for 12.50, 1 for 0.05 and for 0.
func (d Decimal) Digits() int { return max(d.magnitude.Digits(), 1) }

// Neg returns -d.
func (d Decimal) Neg() Decimal {
	d.negative = !d.negative && !d.magnitude.IsZero()
	return d
}

// Cmp returns -1, 0 or +1 as d is less than, equal to or greater than e, whatever their scales.
func (d Decimal) Cmp(e Decimal) int {
	sign := 1
	if d.negative {
		sign = -1
	}
	if d.negative != e.negative {
		return sign
	}
	// Bring both to the larger scale. One that then overflows has the larger magnitude.
	x, xFits := d.magnitude.MulPow10(e.scale - d.scale)
	y, yFits := e.magnitude.MulPow10(d.scale - e.scale)
	switch {
	case !xFits:
		return sign
	case !yFits:
		return -sign
	}
	return sign * x.Cmp(y)
}

// Add returns d + e with the larger of their scales. It returns [ErrRange] if, at that scale,
// either of them or the sum needs more than 128 bits.
func (d Decimal) Add(e Decimal) (Decimal, error) {
	scale := max(d.scale, e.scale)
	x, y := d.magnitude, e.magnitude
	fits := true
	if d.scale < scale {
		x, fits = x.MulPow10(scale - d.scale)
	} else if e.scale < scale {
		y, fits = y.MulPow10(scale - e.scale)
	}
	if !fits {
		return Decimal{}, ErrRange
	}
	if d.negative == e.negative {
		sum, fits := x.Add(y)
		if !fits {
			return Decimal{}, ErrRange
		}
		return Decimal{magnitude: sum, scale: scale, negative: d.negative}, nil
	}
	// The signs differ, so the result has the sign of the larger magnitude.
	if difference, ok := x.Sub(y); ok {
		return FromUint128(difference.Hi, difference.Lo, d.negative, scale), nil
	}
	difference, _ := y.Sub(x)
	return Decimal{magnitude: difference, scale: scale, negative: e.negative}, nil
}

// Int64 returns the value of d, and whether it is a whole number that an int64 holds.
func (d Decimal) Int64() (int64, bool) {
	whole, err := d.Rescale(0)
	m := whole.magnitude
	switch {
	case err != nil || m.Hi != 0:
		return 0, false
	case d.negative && m.Lo <= -math.MinInt64:
		return int64(-m.Lo), true
	case m.Lo <= math.MaxInt64:
		return int64(m.Lo), true
	}
	return 0, false
}

// Rescale returns the same number with another scale. It returns [ErrInexact] if a digit other
// than zero would be lost, and [ErrRange] if the coefficient would not fit.
func (d Decimal) Rescale(scale int) (Decimal, error) {
	if scale == d.scale {
		return d, nil
	}
	return d.rescale(scale)
}

// rescale is apart from Rescale so that the common case there can be inlined. Of the
// multiplication and the division, one has a power below zero and does nothing.
func (d Decimal) rescale(scale int) (Decimal, error) {
	m, fits := d.magnitude.MulPow10(scale - d.scale)
	if !fits {
		return Decimal{}, ErrRange
	}
	m, exact := m.DivPow10(d.scale - scale)
	if !exact {
		return Decimal{}, ErrInexact
	}
	return Decimal{magnitude: m, scale: scale, negative: d.negative}, nil
}

// Round returns the nearest number with the given scale, taking halves away from zero as
// COBOL's ROUNDED does. It returns [ErrRange] if the coefficient would not fit.
func (d Decimal) Round(scale int) (Decimal, error) {
	if scale >= d.scale {
		return d.Rescale(scale)
	}
	// Only the first of the dropped digits decides the direction.
	m, _ := d.magnitude.DivPow10(d.scale - scale - 1)
	m, dropped := m.DivMod(10)
	if dropped >= 5 {
		m = m.AddInt(1)
	}
	return FromUint128(m.Hi, m.Lo, d.negative, scale), nil
}
