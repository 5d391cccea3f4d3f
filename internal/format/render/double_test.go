package render

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/internal/format/textin/readtest"
)

// A number that is passed as safe, by its bytes or by its text, must come back from a double.
func TestSafeNumbersSurviveADouble(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, picture := range []string{
		"9(16)", "S9(18)", "S9(16)V99", "9(30)", "S9(17) SIGN LEADING SEPARATE", "S9(17) SIGN TRAILING SEPARATE",
		"S9(16) COMP-3", "S9(15)V99 COMP-3", "S9(31) COMP-3", "S9(18) COMP", "S9(16)V99 COMP",
	} {
		codec := readtest.Compile(t, "01 R", "05 N PIC "+picture).Columns()[0].Leaf.Codec
		mask := highBits(codec.Fast, codec.Scale == 0)
		stored := make([]byte, codec.Size)
		for range 2000 {
			text := strconv.FormatInt(1000+random.Int64N(1<<(44+random.IntN(14))), 10)
			if point := len(text) - codec.Scale; codec.Scale > 0 {
				text = text[:point] + "." + text[point:]
			}
			if random.IntN(2) == 0 {
				text = "-" + text
			}
			if codec.Encode(stored, []byte(text)) != nil {
				continue // the field cannot hold it
			}
			atRisk := DoubleMayRound(codec, []byte(text))
			if atRisk && mask != 0 && leadingBits(&codec.Fast, stored)&mask == 0 {
				t.Fatalf("%s: the bytes of %s pass as safe", picture, text)
			}
			double, _ := strconv.ParseFloat(text, 64)
			back := strconv.FormatFloat(double, 'f', -1, 64)
			if !atRisk && strings.TrimRight(back, "0.") != strings.TrimRight(text, "0.") {
				t.Fatalf("%s: %s passes as safe, and comes back as %s", picture, text, back)
			}
		}
	}
}
