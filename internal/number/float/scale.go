package float

import (
	"encoding/binary"
	"math/big"
	"math/bits"
	"sync"

	"github.com/mfrec/mfrec/internal/number/numtext"
)

// pow5 holds the powers of five that fit a word.
var pow5 = func() (p [28]uint64) {
	p[0] = 1
	for i := 1; i < len(p); i++ {
		p[i] = 5 * p[i-1]
	}
	return p
}()

// scale returns the whole part of x * 2^twos * 5^fives, which must fit, and whether that is all
// of it. Numbers of everyday size need only machine words.
func scale(x uint128, twos, fives int) (q uint128, exact bool) {
	switch {
	case x.hi == 0 && 0 <= fives && fives < len(pow5):
		x.hi, x.lo = bits.Mul64(x.lo, pow5[fives])
		return x.shift(twos)
	case -len(pow5) < fives && fives <= 0 && x.len()+twos <= 128:
		x, exact = x.shift(twos)
		divisor := pow5[-fives]
		lo, remainder := bits.Div64(x.hi%divisor, x.lo, divisor)
		return uint128{x.hi / divisor, lo}, exact && remainder == 0
	}
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	var buf [16]byte
	IEEE.store(buf[:], x)
	w.x.SetBytes(buf[:])
	return w.scale(twos, fives)
}

// A workspace keeps the memory of big numbers, so that even they cost no allocation.
type workspace struct{ x, power, operand, product, remainder big.Int }

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// multiply sets z to z * m. A product that shared memory with a factor would allocate.
func (w *workspace) multiply(z, m *big.Int) { z.Set(w.product.Mul(z, m)) }

// setDigits sets w.x to some of n's digits, and returns its length in bits.
func (w *workspace) setDigits(n *numtext.Number[[]byte], from, to int) int {
	w.x.SetUint64(0)
	for ; from < to; from += wordDigits {
		count := min(to-from, wordDigits)
		w.multiply(&w.x, w.operand.SetUint64(pow5[count]<<count))
		w.x.Add(&w.x, w.operand.SetUint64(word(n, from, from+count)))
	}
	return w.x.BitLen()
}

// scale is the function of the same name, for w.x.
func (w *workspace) scale(twos, fives int) (q uint128, exact bool) {
	w.power.SetUint64(1)
	for left := max(fives, -fives); left > 0; left -= len(pow5) - 1 {
		w.multiply(&w.power, w.operand.SetUint64(pow5[min(left, len(pow5)-1)]))
	}
	if fives > 0 {
		w.multiply(&w.x, &w.power)
	}
	exact = twos >= 0 || w.x.TrailingZeroBits() >= uint(-twos)
	result := w.x.Lsh(&w.x, uint(max(twos, 0))).Rsh(&w.x, uint(max(-twos, 0)))
	if fives < 0 {
		result, _ = w.product.QuoRem(&w.x, &w.power, &w.remainder)
		exact = exact && w.remainder.Sign() == 0
	}
	var buf [16]byte
	result.FillBytes(buf[:])
	return uint128{binary.BigEndian.Uint64(buf[:]), binary.BigEndian.Uint64(buf[8:])}, exact
}
