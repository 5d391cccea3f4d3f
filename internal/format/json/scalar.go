package json

import (
	"bytes"
	"encoding/hex"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/format/textin"
)

// A kind is the type of a JSON value.
type kind uint8

const (
	stringKind kind = iota
	numberKind
	nullKind
	boolKind
	nonFiniteKind // not JSON, but Python writes them
	objectKind
	arrayKind
)

var kindNames = [...]string{"a string", "a number", "null", "true or false", "NaN or Infinity", "an object", "an array"}

var words = [...]struct {
	text string
	kind kind
}{
	{"null", nullKind}, {"true", boolKind}, {"false", boolKind},
	{"NaN", nonFiniteKind}, {"Infinity", nonFiniteKind}, {"-Infinity", nonFiniteKind},
}

// scalar parses a value. An object or an array is only recognised, and left to the caller.
func (c *chunk) scalar(i int) (text []byte, k kind, end int) {
	switch b := c.text[i]; {
	case b == '"':
		text, end = c.string(i)
		return text, stringKind, end
	case isDigit(b) || b == '-' && isDigit(c.text[i+1]):
		if end = c.number(i); end == failed {
			return nil, 0, failed
		}
		return c.text[i:end], numberKind, end
	case b == '[':
		return nil, arrayKind, i
	case b == '{' && !c.isNextRow(i):
		return nil, objectKind, i
	}
	for _, word := range &words {
		if end = i + len(word.text); string(c.text[i:end]) == word.text {
			return c.text[i:end], word.kind, end
		}
	}
	return nil, 0, c.syntax(i, "a value")
}

// isNextRow is startsRow for a { at which a value is due.
func (c *chunk) isNextRow(i int) bool {
	return isLineEnd(c.text[i-1]) && !c.array && !isIndented(c.text, c.Start)
}

func isDigit(b byte) bool { return b-'0' <= 9 }

func skipDigits(text []byte, i int) int {
	for ; ; i += 8 {
		if marks := textin.Load(text, i).NotDigit(); marks != 0 {
			return i + marks.First()
		}
	}
}

// number allows leading zeros, which JSON does not, as their meaning is plain.
func (c *chunk) number(i int) int {
	text := c.text
	if i = skipDigits(text, i+1); text[i] == '.' {
		if i++; !isDigit(text[i]) {
			return c.syntax(i, "a digit after the point")
		}
		i = skipDigits(text, i)
	}
	if text[i]|0x20 != 'e' {
		return i
	}
	if i++; text[i] == '+' || text[i] == '-' {
		i++
	}
	if !isDigit(text[i]) {
		return c.syntax(i, "the digits of an exponent")
	}
	return skipDigits(text, i)
}

// plainEnd returns the index of the next quote, backslash or control character.
func plainEnd(text []byte, i int) int {
	for ; ; i += 8 {
		if marks := stringStops(textin.Load(text, i)); marks != 0 {
			return i + marks.First()
		}
	}
}

func (c *chunk) string(i int) ([]byte, int) {
	end := plainEnd(c.text, i+1)
	if c.text[end] == '"' {
		return c.text[i+1 : end], end + 1
	}
	out := append(c.speller.Scratch, c.text[i+1:end]...)
	for c.text[end] == '\\' {
		var r rune
		if r, i = c.escape(end); i == failed {
			return nil, failed
		}
		end = plainEnd(c.text, i)
		out = append(utf8.AppendRune(out, r), c.text[i:end]...)
	}
	switch {
	case c.text[end] == '"':
		return c.speller.Keep(out), end + 1
	case end == len(c.Text) || isLineEnd(c.text[end]):
		return nil, c.syntax(end, "a closing quote")
	}
	return nil, c.syntax(end, `an escape such as \t in place of a control character`)
}

func (c *chunk) escape(i int) (rune, int) {
	if at := strings.IndexByte(`"\/bfnrt`, c.text[i+1]); at >= 0 {
		return rune("\"\\/\b\f\n\r\t"[at]), i + 2
	}
	r, ok := codeUnit(c.text[i:])
	if !ok {
		return 0, c.syntax(i, `an escape such as \\, \n or \u00E9`)
	}
	if !utf16.IsSurrogate(r) {
		return r, i + 6
	}
	low, _ := codeUnit(c.text[i+6:])
	if r = utf16.DecodeRune(r, low); r == utf8.RuneError {
		return 0, c.fail(&fault.Error{
			Cause: string(c.text[i:i+6]) + " is a lone surrogate, which is half of a character",
			Mend:  "restore the character or remove the escape",
		})
	}
	return r, i + 12
}

// codeUnit reads \uXXXX.
func codeUnit(text []byte) (rune, bool) {
	var unit [2]byte
	if !bytes.HasPrefix(text, []byte(`\u`)) {
		return 0, false
	}
	if _, err := hex.Decode(unit[:], text[2:6]); err != nil {
		return 0, false
	}
	return rune(unit[0])<<8 | rune(unit[1]), true
}
