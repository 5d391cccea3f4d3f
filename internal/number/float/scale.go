package float

import (
	"math/big"
	"math/bits"
	"sync"

	"github.com/mfrec/mfrec/internal/number/numtext"
	"github.com/mfrec/mfrec/internal/number/uint128"
)

// maxWordFives gives the largest power of five that a uint64 holds.
const maxWordFives = 27

var pow5 = func() (powers [maxWordFives + 1]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = 5 * powers[i-1]
	}
	return powers
}()

// scale returns the whole part of x * 2^twos * 5^fives, which must fit, and whether there is no
// fraction. Either power may be negative.
//
// A power of ten is split into twos and fives because the twos are only a shift. Numbers of
// everyday size then need one multiplication or one division of machine words. The others take
// the general path, through math/big.
func scale(x uint128.Uint, twos, fives int) (whole uint128.Uint, exact bool) {
	switch {
	case 0 <= fives && fives <= maxWordFives && x.Hi == 0:
		x.Hi, x.Lo = bits.Mul64(x.Lo, pow5[fives])
		return mulPow2(x, twos)
	case -maxWordFives <= fives && fives <= 0 && x.BitLen()+twos <= 128:
		x, exact = mulPow2(x, twos)
		quotient, remainder := x.DivMod(pow5[-fives])
		return quotient, exact && remainder == 0
	}
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	var buf [uint128.Size]byte
	x.PutBytes(&buf)
	w.x.SetBytes(buf[:])
	return w.scale(twos, fives)
}

// mulPow2 returns the whole part of x * 2^n, and whether there is no fraction.
func mulPow2(x uint128.Uint, n int) (whole uint128.Uint, exact bool) {
	if n >= 0 {
		return x.Lsh(n), true
	}
	return x.Rsh(-n), x.LowBits(-n).IsZero()
}

// A workspace holds the big numbers of the general path. Workspaces are pooled, so that even
// that path allocates nothing once their memory has grown.
type workspace struct {
	x                           big.Int // the number being scaled
	power                       big.Int // of five
	operand, product, remainder big.Int // scratch
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// multiply sets z to z * m. It goes through w.product because math/big allocates for a product
// that shares memory with a factor.
func (w *workspace) multiply(z, m *big.Int) { z.Set(w.product.Mul(z, m)) }

// setDigits sets w.x to the number that a range of n's digits spells. It takes as many digits
// at a time as a machine word holds.
func (w *workspace) setDigits(n *numtext.Number[[]byte], from, to int) {
	w.x.SetUint64(0)
	for ; from < to; from += uint128.WordDigits {
		count := min(to-from, uint128.WordDigits)
		powerOfTen := pow5[count] << count
		w.multiply(&w.x, w.operand.SetUint64(powerOfTen))
		w.x.Add(&w.x, w.operand.SetUint64(digitsValue(n, from, from+count)))
	}
}

// scale does for w.x what the function scale does for its x. It multiplies before it divides,
// so that only the fraction of the final result is lost.
func (w *workspace) scale(twos, fives int) (whole uint128.Uint, exact bool) {
	w.power.SetUint64(1)
	for left := max(fives, -fives); left > 0; left -= maxWordFives {
		w.multiply(&w.power, w.operand.SetUint64(pow5[min(left, maxWordFives)]))
	}
	if fives > 0 {
		w.multiply(&w.x, &w.power)
	}
	exact = true
	if twos >= 0 {
		w.x.Lsh(&w.x, uint(twos))
	} else {
		exact = w.x.TrailingZeroBits() >= uint(-twos)
		w.x.Rsh(&w.x, uint(-twos))
	}
	result := &w.x
	if fives < 0 {
		result, _ = w.product.QuoRem(&w.x, &w.power, &w.remainder)
		exact = exact && w.remainder.Sign() == 0
	}
	var buf [uint128.Size]byte
	result.FillBytes(buf[:])
	return uint128.FromBytes(&buf), exact
}
