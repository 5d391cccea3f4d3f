package field

import (
	"math"

	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// An IntegerReader returns the digits of a number without its point, as 150 for 1.50. It reports
// false for bytes that it leaves to the Codec, among them all that are blank or invalid.
type IntegerReader func(src []byte) (coefficient int64, ok bool)

// IntegerReader returns a reader that is quicker than Decimal, or nil if the field has none.
func (c *Codec) IntegerReader() IntegerReader {
	const wordSize = 8
	f := c.Fast
	switch {
	case f.Kind == FastBinary && f.Size <= wordSize && !f.LittleEndian:
		return binaryReader(f)
	case f.Kind == FastPacked && f.Size <= wordSize+1:
		return packedReader(c.opts.Conventions().Signs(f.SignForm()))
	case f.Kind == FastZoned && f.Size <= 2*wordSize+1 && !f.LeadingSign() && !f.SeparateSign():
		conventions := c.opts.Conventions()
		return zonedReader(f, conventions.Signs(f.SignForm()), conventions.Zero)
	}
	return nil
}

func binaryReader(f Fast) IntegerReader {
	unused := uint(64 - 8*f.Size)
	return func(src []byte) (int64, bool) {
		w := nibbles.Word(src)
		if f.Signed {
			return int64(w<<unused) >> unused, true
		}
		return int64(w), w <= math.MaxInt64
	}
}

func packedReader(signs *SignTable) IntegerReader {
	return func(src []byte) (int64, bool) {
		body := nibbles.Word(src[:len(src)-1])
		last := signs[src[len(src)-1]]
		magnitude := int64(nibbles.Value(body))*10 + int64(last.Digit)
		return magnitude * int64(last.Sign), nibbles.NonDigits(body) == 0 && last.Sign != 0
	}
}

// zonedReader reads the digits before the last as two words, of which the lower has up to eight.
func zonedReader(f Fast, signs *SignTable, zero byte) IntegerReader {
	signAt := f.SignAt()
	lowerAt := max(signAt-8, 0)
	zeros := func(n int) uint64 { return uint64(zero) * nibbles.EachByte >> (64 - 8*n) }
	upperZeros, lowerZeros := zeros(lowerAt), zeros(signAt-lowerAt)
	return func(src []byte) (int64, bool) {
		upper := nibbles.Word(src[:lowerAt]) ^ upperZeros
		lower := nibbles.Word(src[lowerAt:signAt]) ^ lowerZeros
		last := signs[src[signAt]]
		magnitude := int64(nibbles.BytesValue(upper)*1e8+nibbles.BytesValue(lower))*10 + int64(last.Digit)
		return magnitude * int64(last.Sign), nibbles.NonDigitBytes(upper)|nibbles.NonDigitBytes(lower) == 0 && last.Sign != 0
	}
}
