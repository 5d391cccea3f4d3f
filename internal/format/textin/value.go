package textin

import (
	"bytes"
	"encoding/hex"
	"fmt"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
)

// A Normalizer turns values as people write them into the canonical text that codecs take:
// (1,234.50) becomes -1234.50, TRUE becomes true, and 2024/1/2 becomes 2024-01-02. It belongs to
// one goroutine.
type Normalizer struct {
	// Mark is the decimal mark that the user named, if any. Every number must then follow it.
	Mark Mark
	// ProvedMark is the decimal mark that the file's other numbers show, if any. Without Mark,
	// it can settle a number that has two readings; see chooseMark.
	ProvedMark Mark
	// DoubtPoint makes 1.234 a number with two readings, as 1,234 always is. It is for files
	// that show signs of a decimal comma.
	DoubtPoint bool

	// Scratch holds the values of the current row that had to be rewritten, one after another.
	// To add one, append it to Scratch and pass the result to Keep.
	Scratch []byte
}

// Reset starts a row. The values that were returned for the last row become invalid.
func (n *Normalizer) Reset() { n.Scratch = n.Scratch[:0] }

// Keep takes Scratch with a value appended, and returns that value, which stays valid until Reset.
func (n *Normalizer) Keep(grown []byte) []byte {
	added := grown[len(n.Scratch):]
	n.Scratch = grown
	return added
}

// Normalize returns the canonical text of a value for a field that is not text. It returns nil if
// the value is blank. Whether the value fits the field is left to the codec.
func (n *Normalizer) Normalize(codec *field.Codec, text []byte) ([]byte, *fault.Error) {
	isNumber := codec.Type != field.Bool && codec.Type != field.Date
	if isNumber && n.IsCanonicalNumber(text) {
		return text, nil
	}
	text = bytes.TrimSpace(text)
	switch {
	case len(text) == 0:
		return nil, nil
	case codec.Type == field.Bool:
		return normalizeBool(text)
	case codec.HasTime:
		return n.normalizeTimestamp(text)
	case codec.Type == field.Date:
		return n.normalizeDate(text)
	}
	if codec.Type != field.Decimal {
		if name := normalizeNonFinite(text); name != nil {
			return name, nil
		}
	}
	return n.normalizeNumber(codec, text)
}

// IsCanonicalNumber reports whether text has the form [-]digits[.digits], with a point that
// cannot be a thousands separator. Such a number needs no rewriting.
func (n *Normalizer) IsCanonicalNumber(text []byte) bool {
	if len(text) > 0 && text[0] == '-' {
		text = text[1:]
	}
	whole := countDigits(text)
	if whole == len(text) {
		return whole > 0
	}
	fraction := text[whole+1:]
	if whole == 0 || text[whole] != '.' || !allDigits(fraction) {
		return false
	}
	mayBeThousands := n.DoubtPoint && len(fraction) == groupSize
	return n.Mark != Comma && !mayBeThousands
}

// normalizeNumber reads a number with each decimal mark, and then chooses between the readings.
func (n *Normalizer) normalizeNumber(codec *field.Codec, text []byte) ([]byte, *fault.Error) {
	written := splitNumber(text)
	withPoint := n.reading(written, Point)
	withComma := n.reading(written, Comma)
	if withPoint == nil && withComma == nil {
		return nil, &fault.Error{
			Cause: fault.Quote(text) + " is not a number",
			Mend:  "write one such as -1234.50, or leave the value empty",
		}
	}

	var mark Mark
	switch {
	case n.Mark != UnknownMark:
		mark = n.Mark
	case withPoint == nil:
		mark = Comma
	case withComma == nil || bytes.Equal(withPoint, withComma):
		mark = Point
	default:
		mark = n.chooseMark(codec, text)
	}

	switch {
	case mark == Point && withPoint != nil:
		return withPoint, nil
	case mark == Comma && withComma != nil:
		return withComma, nil
	case mark == UnknownMark:
		return nil, &fault.Error{
			Cause: fmt.Sprintf("%s is ambiguous: it is %s with a decimal point and %s with a decimal comma",
				fault.Quote(text), withPoint, withComma),
			Mend: "give --decimal-mark point or --decimal-mark comma",
		}
	}
	return nil, &fault.Error{
		Cause: fault.Quote(text) + " does not have the decimal mark that --decimal-mark names",
		Mend:  "correct the value or the flag",
	}
}

// reading returns a number's canonical text under one decimal mark, or nil if it has none.
func (n *Normalizer) reading(written writtenNumber, mark Mark) []byte {
	grown, ok := written.appendCanonical(n.Scratch, mark)
	if !ok {
		return nil
	}
	return n.Keep(grown)
}

// chooseMark returns the decimal mark by which to read a number such as 1,234 or 1.234, or
// UnknownMark if that would be a guess.
func (n *Normalizer) chooseMark(codec *field.Codec, text []byte) Mark {
	written := Comma
	if bytes.IndexByte(text, '.') >= 0 {
		written = Point
	}
	if written == Point && !n.DoubtPoint {
		return Point
	}
	if written == n.ProvedMark {
		return written
	}
	// By the rest of the file, the character is a thousands separator. That is trusted only if
	// the field has no room for three decimals. Otherwise one value that somebody typed with
	// the other mark would grow a thousandfold.
	if codec.Type == field.Decimal && codec.Scale < groupSize {
		return n.ProvedMark
	}
	return UnknownMark
}

// The canonical words. They are shared, so callers must not change them.
var (
	nanText           = []byte("NaN")
	infinityText      = []byte("Infinity")
	minusInfinityText = []byte("-Infinity")
	trueText          = []byte("true")
	falseText         = []byte("false")
)

// normalizeNonFinite returns the canonical text of NaN or an infinity, or nil for anything else.
func normalizeNonFinite(text []byte) []byte {
	if bytes.EqualFold(text, nanText) {
		return nanText
	}
	negative, word := cutSign(text)
	if !bytes.EqualFold(word, infinityText) && !bytes.EqualFold(word, []byte("Inf")) {
		return nil
	}
	if negative {
		return minusInfinityText
	}
	return infinityText
}

func normalizeBool(text []byte) ([]byte, *fault.Error) {
	switch {
	case bytes.EqualFold(text, trueText) || string(text) == "1":
		return trueText, nil
	case bytes.EqualFold(text, falseText) || string(text) == "0":
		return falseText, nil
	}
	return nil, &fault.Error{Cause: fault.Quote(text) + " is not true or false", Mend: "write true, false, 1 or 0"}
}

// SetRaw gives v the bytes of a _raw value, which is the reverse of [stream.AppendRaw]. An empty
// text means that the row has none.
func (n *Normalizer) SetRaw(v *plan.Values, text []byte) *fault.Error {
	switch string(text) {
	case "":
		return nil
	case stream.EmptyRaw:
		v.Raw = []byte{}
		return nil
	}
	grown, err := hex.AppendDecode(n.Scratch, text)
	if err != nil {
		return &fault.Error{
			Field: plan.RawKey,
			Cause: fault.Quote(text) + " is not whole bytes in hex",
			Mend:  "restore what decode --lossless wrote, or empty it to encode from the values alone",
		}
	}
	v.SetRaw(n.Keep(grown))
	return nil
}
