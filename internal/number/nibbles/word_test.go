package nibbles

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"
)

// In hexadecimal a word of digits reads as its number does, so strconv can check the arithmetic.
func TestWordsAgreeWithStrconv(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		v := r.Uint64N(1e16) >> r.IntN(54)
		w, err := strconv.ParseUint(fmt.Sprint(v), 16, 64)
		if err != nil {
			t.Fatal(err)
		}
		if Value(w) != v || Spell(v) != w {
			t.Fatalf("%d: Value gave %d, and Spell %X", v, Value(w), Spell(v))
		}
		last8 := w & 0xFFFFFFFF
		if spread := Spread(last8); BytesValue(spread) != v%1e8 || Gather(spread) != last8 {
			t.Fatalf("%d: Spread gave %X, BytesValue %d, and Gather %X", v, spread, BytesValue(spread), Gather(spread))
		}
	}
}

func TestNonDigits(t *testing.T) {
	for _, others := range []uint64{0, 9} {
		for shift := 0; shift < 64; shift += 4 {
			for nibble := range uint64(16) {
				w := others*ones&^(0xF<<shift) | nibble<<shift
				if found := NonDigits(w) != 0; found != (nibble > 9) {
					t.Errorf("NonDigits(%016X) found one: %t", w, found)
				}
			}
		}
		for shift := 0; shift < 64; shift += 8 {
			for b := range uint64(256) {
				w := others*EachByte&^(0xFF<<shift) | b<<shift
				if found := NonDigitBytes(w) != 0; found != (b > 9) {
					t.Errorf("NonDigitBytes(%016X) found one: %t", w, found)
				}
			}
		}
	}
}
