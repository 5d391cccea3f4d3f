package uint128_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/mfrec/mfrec/internal/number/uint128"
)

func toBig(u uint128.Uint) *big.Int {
	var buf [uint128.Size]byte
	u.PutBytes(&buf)
	return new(big.Int).SetBytes(buf[:])
}

// random returns a number of any length, often with every bit set so that carries travel far.
func random(r *rand.Rand) uint128.Uint {
	u := uint128.Uint{Hi: r.Uint64(), Lo: r.Uint64()}
	if r.IntN(4) == 0 {
		u = uint128.From64(1).Neg()
	}
	return u.Rsh(r.IntN(129))
}

func TestAgreesWithBig(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 28))
	fresh := func() *big.Int { return new(big.Int) }
	modulus := fresh().Lsh(big.NewInt(1), 128)
	for range 5000 {
		u, v := random(r), random(r)
		x, y := toBig(u), toBig(v)
		n := r.IntN(140)
		check := func(name string, got uint128.Uint, want *big.Int) {
			t.Helper()
			if toBig(got).Cmp(fresh().Mod(want, modulus)) != 0 {
				t.Fatalf("%s with %v, %v and %d = %v, want %v", name, x, y, n, toBig(got), want)
			}
		}
		checkFits := func(name string, got uint128.Uint, ok bool, want *big.Int) {
			t.Helper()
			if fits := want.Sign() >= 0 && want.Cmp(modulus) < 0; ok != fits {
				t.Fatalf("%s with %v, %v and %d: ok is %t, want %t", name, x, y, n, ok, fits)
			}
			if ok {
				check(name, got, want)
			}
		}

		check("Neg", u.Neg(), fresh().Neg(x))
		check("AddInt", u.AddInt(int64(v.Lo)), fresh().Add(x, big.NewInt(int64(v.Lo))))
		check("Lsh", u.Lsh(n), fresh().Lsh(x, uint(n)))
		check("Rsh", u.Rsh(n), fresh().Rsh(x, uint(n)))
		check("LowBits", u.LowBits(n), fresh().Mod(x, fresh().Lsh(big.NewInt(1), uint(n))))

		sum, ok := u.Add(v)
		checkFits("Add", sum, ok, fresh().Add(x, y))
		difference, ok := u.Sub(v)
		checkFits("Sub", difference, ok, fresh().Sub(x, y))

		n /= 3
		power := fresh().Exp(big.NewInt(10), big.NewInt(int64(n)), nil)
		product, ok := u.MulPow10(n)
		checkFits("MulPow10", product, ok, fresh().Mul(x, power))
		quotient, exact := u.DivPow10(n)
		check("DivPow10", quotient, fresh().Div(x, power))
		if want := fresh().Mod(x, power).Sign() == 0; exact != want {
			t.Fatalf("DivPow10 with %v and %d: exact is %t, want %t", x, n, exact, want)
		}

		text := x.String()
		if got := string(u.Append(nil)); got != text {
			t.Fatalf("Append = %s, want %s", got, text)
		}
		if !u.IsZero() && u.Digits() != len(text) {
			t.Fatalf("Digits of %s = %d", text, u.Digits())
		}
	}
}
