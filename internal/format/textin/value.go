package textin

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"regexp"
	"sync"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
)

// A Speller turns values as people write them into the text that codecs take.
type Speller struct {
	// Mark is the decimal mark that the user named. Without one, a number that has two
	// readings follows Proved, and is otherwise refused.
	Mark, Proved Mark
	// DoubtPoint makes 1.234 a number with two readings, as 1,234 always is.
	DoubtPoint bool

	// Scratch holds the text that had to be rewritten for the current row.
	Scratch []byte
}

// Reset starts a row. What was returned for the last one is no longer valid.
func (s *Speller) Reset() { s.Scratch = s.Scratch[:0] }

// Spell returns the value of a field that is not text, or nothing if it is blank.
func (s *Speller) Spell(codec *field.Codec, text []byte) ([]byte, *fault.Error) {
	if codec.Type != field.Bool && codec.Type != field.Date && s.IsPlain(text) {
		return text, nil
	}
	switch text = bytes.TrimSpace(text); {
	case len(text) == 0:
		return nil, nil
	case codec.Type == field.Bool:
		return spellBool(text)
	case codec.Type == field.Date:
		return s.spellDate(text)
	}
	if codec.Type != field.Decimal {
		if name := nonFinite(text); name != nil {
			return name, nil
		}
	}
	return s.spellNumber(codec, text)
}

// IsPlain reports whether text is [-]digits[.digits], and means what it seems to.
func (s *Speller) IsPlain(text []byte) bool {
	if len(text) > 0 && text[0] == '-' {
		text = text[1:]
	}
	whole := countDigits(text)
	if whole == len(text) {
		return whole > 0
	}
	fraction := text[whole+1:]
	return whole > 0 && text[whole] == '.' && countDigits(fraction) == len(fraction) &&
		s.Mark != Comma && (len(fraction) != 3 || !s.DoubtPoint)
}

func (s *Speller) spellNumber(codec *field.Codec, text []byte) ([]byte, *fault.Error) {
	n := splitNumeral(text)
	point, comma := s.read(n, Point), s.read(n, Comma)
	mark := s.Mark
	switch {
	case point == nil && comma == nil:
		return nil, &fault.Error{Cause: Quote(text) + " is not a number", Mend: "write one such as -1234.50, or leave the value empty"}
	case mark != 0:
	case point == nil:
		mark = Comma
	case comma == nil || bytes.Equal(point, comma):
		mark = Point
	default:
		if mark = s.choose(codec, text); mark == 0 {
			return nil, &fault.Error{
				Cause: fmt.Sprintf("%s is ambiguous: it is %s with a decimal point and %s with a decimal comma", Quote(text), point, comma),
				Mend:  "give --decimal-mark point or --decimal-mark comma",
			}
		}
	}
	number := point
	if mark == Comma {
		number = comma
	}
	if number == nil {
		return nil, &fault.Error{Cause: Quote(text) + " does not have the decimal mark that --decimal-mark names", Mend: "correct the value or the flag"}
	}
	return number, nil
}

func (s *Speller) read(n numeral, mark Mark) []byte {
	grown, ok := n.read(s.Scratch, mark)
	if !ok {
		return nil
	}
	return s.Keep(grown)
}

// Keep takes Scratch with something appended, and returns that something.
func (s *Speller) Keep(grown []byte) []byte {
	added := grown[len(s.Scratch):]
	s.Scratch = grown
	return added
}

// choose returns the decimal mark by which to read 1,234 or 1.234, or 0 if it would be a guess.
func (s *Speller) choose(codec *field.Codec, text []byte) Mark {
	written := Comma
	if bytes.IndexByte(text, '.') >= 0 {
		written = Point
	}
	switch {
	case written == Point && !s.DoubtPoint:
		return Point
	case written == s.Proved || codec.Type == field.Decimal && codec.Scale < 3:
		return s.Proved
	}
	// Where three decimals fit, one value typed with the other mark would grow a thousandfold.
	return 0
}

var (
	nan, infinity, minusInfinity = []byte("NaN"), []byte("Infinity"), []byte("-Infinity")
	yes, no                      = []byte("true"), []byte("false")
)

func nonFinite(text []byte) []byte {
	negative, word := cutSign(text)
	switch {
	case bytes.EqualFold(text, nan):
		return nan
	case !bytes.EqualFold(word, infinity) && !bytes.EqualFold(word, infinity[:3]):
		return nil
	case negative:
		return minusInfinity
	}
	return infinity
}

func spellBool(text []byte) ([]byte, *fault.Error) {
	switch {
	case bytes.EqualFold(text, yes) || string(text) == "1":
		return yes, nil
	case bytes.EqualFold(text, no) || string(text) == "0":
		return no, nil
	}
	return nil, &fault.Error{Cause: Quote(text) + " is not true or false", Mend: "write true, false, 1 or 0"}
}

// spellDate takes a date whose year comes first. The codec checks it against the calendar.
func (s *Speller) spellDate(text []byte) ([]byte, *fault.Error) {
	if countDigits(text) == 4 && len(text) > 4 && (text[4] == '-' || text[4] == '/' || text[4] == '.') {
		date, rest, ok := append(s.Scratch, text[:4]...), text[4:], true
		for part := 0; part < 2 && ok; part++ {
			rest, ok = bytes.CutPrefix(rest, text[4:5])
			n := countDigits(rest)
			if ok = ok && (n == 1 || n == 2); ok {
				date, rest = append(append(date, "-0"[:3-n]...), rest[:n]...), rest[n:]
			}
		}
		if ok && (len(rest) == 0 || isMidnight(rest)) {
			return s.Keep(date), nil
		}
		if ok && bytes.IndexByte(rest, ':') >= 0 {
			return nil, &fault.Error{Cause: Quote(text) + " has a time of day or a zone, which the field cannot hold", Mend: "write only YYYY-MM-DD"}
		}
	}
	return nil, &fault.Error{Cause: Quote(text) + " is not a date with the year first", Mend: "write it as YYYY-MM-DD, since the order of day and month is never guessed"}
}

var midnight = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[T ]0?0:00(:00([.,]0+)?)?(Z|[+-]00(:?00)?)?$`)
})

func isMidnight(text []byte) bool { return midnight().Match(text) }

// SetRaw gives v the bytes of a _raw value: hex, nothing for none, or "-" for an empty record.
func (s *Speller) SetRaw(v *plan.Values, text []byte) *fault.Error {
	switch string(text) {
	case "":
		return nil
	case "-":
		v.Raw = []byte{}
		return nil
	}
	grown, err := hex.AppendDecode(s.Scratch, text)
	if err != nil {
		return &fault.Error{
			Field: plan.RawKey, Cause: Quote(text) + " is not whole bytes in hex",
			Mend: "restore what decode --lossless wrote, or empty it to encode from the values alone",
		}
	}
	v.Raw = s.Keep(grown)
	return nil
}
