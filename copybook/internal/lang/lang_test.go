package lang

import (
	"math/big"
	"slices"
	"strings"
	"testing"
)

func TestPadding(t *testing.T) {
	for boundary := 1; boundary <= 64; boundary *= 2 {
		for offset := -130; offset <= 130; offset++ {
			got := Padding(offset, boundary)
			if got < 0 || got >= boundary || (offset+got)%boundary != 0 {
				t.Errorf("Padding(%d, %d) = %d", offset, boundary, got)
			}
		}
	}
}

func TestDecimalDigits(t *testing.T) {
	for bits := 1; bits <= 128; bits++ {
		largest := new(big.Int).Lsh(big.NewInt(1), uint(bits))
		largest.Sub(largest, big.NewInt(1))
		if got, want := DecimalDigits(bits), len(largest.String()); got != want {
			t.Errorf("DecimalDigits(%d) = %d, want %d", bits, got, want)
		}
	}
}

func TestUnmatchedQualifiers(t *testing.T) {
	groups := slices.Values([]string{"ADDRESS", "CUSTOMER", "ORDER"})
	for qualifiers, want := range map[string]int{
		"":                0,
		"ORDER":           0,
		"ADDRESS ORDER":   0,
		"ORDER ADDRESS":   1,
		"ORDER ORDER":     1,
		"INVOICE ADDRESS": 2,
	} {
		if got := UnmatchedQualifiers(strings.Fields(qualifiers), groups, strings.EqualFold); got != want {
			t.Errorf("%q leaves %d qualifiers, want %d", qualifiers, got, want)
		}
	}
}
