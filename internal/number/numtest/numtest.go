// Package numtest holds what the tests of the number codecs share. This file makes test
// data, with math/big as an independent source of expected values. The checks that apply to
// every codec are in codec.go.
package numtest

import (
	"encoding/hex"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/decimal"
)

// Hex returns the bytes that s spells, ignoring spaces.
func Hex(s string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

// Decimal returns the number that s spells.
func Decimal(s string) decimal.Decimal {
	d, err := decimal.Parse(s)
	if err != nil {
		panic(s + ": " + err.Error())
	}
	return d
}

// Rat returns the exact value of s.
func Rat(s string) *big.Rat {
	r, ok := new(big.Rat).SetString(s)
	if !ok {
		panic("not a number: " + s)
	}
	return r
}

// Rand returns the same random sequence on each call.
func Rand() *rand.Rand { return rand.New(rand.NewPCG(1401, 1620)) }

// Digits returns n random digits, often with long runs of 0 or 9, which exercise carries.
func Digits(r *rand.Rand, n int) string {
	alphabets := []string{"0123456789", "0123456789", "09", "9999999990", "0000000001"}
	alphabet := alphabets[r.IntN(len(alphabets))]
	digits := make([]byte, n)
	for i := range digits {
		digits[i] = alphabet[r.IntN(len(alphabet))]
	}
	return string(digits)
}

// Text returns the canonical text of the integer coefficient times 10^-scale, by way of math/big.
func Text(coefficient string, scale int) string {
	n, _ := new(big.Int).SetString(coefficient, 10)
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(scale, -scale))), nil)
	if scale <= 0 {
		return n.Mul(n, power).String()
	}
	return new(big.Rat).SetFrac(n, power).FloatString(scale)
}

// NoAllocs fails the test if f allocates.
func NoAllocs(t *testing.T, name string, f func()) {
	t.Helper()
	if n := testing.AllocsPerRun(20, f); n != 0 {
		t.Errorf("%s: %v allocations, want 0", name, n)
	}
}
