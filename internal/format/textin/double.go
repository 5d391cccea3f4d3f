package textin

import (
	"bytes"
	"math"
	"strconv"

	"github.com/mfrec/mfrec/internal/field"
)

// OutgrewDouble reports whether text is a long number that is spelled as programs spell a double, in a
// field whose neighbouring values a double of that size cannot tell apart. The spellings are an
// exponent, and a ".0" that the field would not have: 1.2345678901234567E14 for an amount with
// cents, and 123456789012345680.0 for a key.
func OutgrewDouble(codec *field.Codec, text []byte) bool {
	// This runs for every cell, so a test that can be inlined rules out nearly all of them.
	return len(text) >= len("123456789012345.0") && isCoarseDouble(codec, text)
}

func isCoarseDouble(codec *field.Codec, text []byte) bool {
	const minDigits, maxDigits = 16, 17 // fewer always survive, and a double never needs more
	text = bytes.TrimPrefix(text, []byte("-"))
	whole, endsInZero := bytes.CutSuffix(text, []byte(".0"))
	if endsInZero && codec.Scale == 1 {
		return false
	}
	if !endsInZero {
		if text[1] != '.' {
			return false
		}
		digits := 1 + countDigits(text[len("1."):])
		hasExponent := 1+digits < len(text)
		if !hasExponent || digits < minDigits || digits > maxDigits {
			return false
		}
	}
	value, err := strconv.ParseFloat(string(text), 64)
	gap := math.Nextafter(value, math.Inf(1)) - value
	if err != nil || gap <= math.Pow10(-codec.Scale) {
		return false
	}
	return !endsInZero || spellsDouble(whole, value)
}

// spellsDouble reports whether a whole number has the shortest digits of a double, or its exact ones.
func spellsDouble(whole []byte, value float64) bool {
	const shortest, exact = -1, 0 // as precisions
	var room [64]byte
	return bytes.Equal(whole, strconv.AppendFloat(room[:0], value, 'f', shortest, 64)) ||
		bytes.Equal(whole, strconv.AppendFloat(room[:0], value, 'f', exact, 64))
}
