package textin

import (
	"bytes"
	"math"
	"strconv"

	"github.com/mfrec/mfrec/internal/field"
)

// OutgrewDouble reports whether text is a long number that is spelled as programs spell a double, in a
// field whose neighbouring values a double of that size cannot tell apart. Such a spelling has an
// exponent, or other decimals than the field: 1.2345678901234567E14 or 1234567890123456.8 for an
// amount with cents, and 123456789012345680.0 for a key.
func OutgrewDouble(codec *field.Codec, text []byte) bool {
	// This runs for every cell, so a test that can be inlined rules out nearly all of them.
	return len(text) >= len("123456789012345.0") && isCoarseDouble(codec, text)
}

func isCoarseDouble(codec *field.Codec, text []byte) bool {
	const minDigits, maxDigits = 16, 17 // fewer always survive, and a double never needs more
	text = bytes.TrimPrefix(text, []byte("-"))
	whole := countDigits(text)
	if whole == len(text) || text[whole] != '.' {
		return false
	}
	decimals := countDigits(text[whole+1:])
	hasExponent := whole+1+decimals < len(text)
	if hasExponent && (whole != 1 || 1+decimals < minDigits || 1+decimals > maxDigits) {
		return false
	}
	if !hasExponent && decimals == codec.Scale {
		return false
	}
	value, err := strconv.ParseFloat(string(text), 64)
	gap := math.Nextafter(value, math.Inf(1)) - value
	if err != nil || gap <= math.Pow10(-codec.Scale) {
		return false
	}
	if hasExponent {
		return true
	}
	significant := bytes.TrimLeft(text, "0.")
	digits := len(significant) - bytes.Count(significant, []byte("."))
	return digits >= minDigits && spellsDouble(text, value)
}

// spellsDouble reports whether text has the shortest digits of a double, or those of a whole one in full.
func spellsDouble(text []byte, value float64) bool {
	const shortest, inFull = -1, 0 // as precisions
	var room [64]byte
	text = bytes.TrimSuffix(text, []byte(".0"))
	return bytes.Equal(text, strconv.AppendFloat(room[:0], value, 'f', shortest, 64)) ||
		bytes.Equal(text, strconv.AppendFloat(room[:0], value, 'f', inFull, 64))
}
