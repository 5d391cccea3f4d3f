package json

// This file parses strings, numbers and words, by the conventions set out in read_row.go.

import (
	"bytes"
	"encoding/hex"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/format/textin"
)

// A valueKind is the type of a JSON value.
type valueKind uint8

const (
	stringKind valueKind = iota
	numberKind
	nullKind
	boolKind
	nonFiniteKind // NaN and Infinity are not JSON, but Python writes them
	objectKind
	arrayKind
)

// kindNames describes each kind in messages.
var kindNames = [...]string{
	stringKind:    "a string",
	numberKind:    "a number",
	nullKind:      "null",
	boolKind:      "true or false",
	nonFiniteKind: "NaN or Infinity",
	objectKind:    "an object",
	arrayKind:     "an array",
}

// words are the values that are written as bare words.
var words = [...]struct {
	text string
	kind valueKind
}{
	{"null", nullKind},
	{"true", boolKind},
	{"false", boolKind},
	{"NaN", nonFiniteKind},
	{"Infinity", nonFiniteKind},
	{"-Infinity", nonFiniteKind},
}

// parseScalar parses the value at i, and returns its text without quotes or escapes. An object or
// an array is only recognised: end is then i, and parsing it is left to the caller.
func (c *chunk) parseScalar(i int) (text []byte, kind valueKind, end int) {
	switch b := c.padded[i]; {
	case b == '"':
		text, end = c.parseString(i)
		return text, stringKind, end
	case textin.IsDigit(b) || b == '-' && textin.IsDigit(c.padded[i+1]):
		end = c.parseNumber(i)
		if end == failed {
			return nil, 0, failed
		}
		return c.padded[i:end], numberKind, end
	case b == '[':
		return nil, arrayKind, i
	case b == '{' && !c.isNextRow(i):
		return nil, objectKind, i
	}
	for _, word := range &words {
		end = i + len(word.text)
		if string(c.padded[i:end]) == word.text {
			return c.padded[i:end], word.kind, end
		}
	}
	return nil, 0, c.failSyntax(i, "a value")
}

// isNextRow reports whether the { at i, where a value is due, starts the next row instead,
// because this row was cut short. It must agree with startsNextRow.
func (c *chunk) isNextRow(i int) bool {
	return textin.IsLineEnd(c.padded[i-1]) && !c.array && !isPrettyPrinted(c.padded, c.Start)
}

// parseNumber parses a number whose first digit the caller has seen. It allows leading zeros,
// which JSON does not, since their meaning is plain.
func (c *chunk) parseNumber(i int) int {
	text := c.padded
	i = skipDigits(text, i+1)
	if text[i] == '.' {
		i++
		if !textin.IsDigit(text[i]) {
			return c.failSyntax(i, "a digit after the point")
		}
		i = skipDigits(text, i)
	}
	const lowerCaseBit = 'e' - 'E'
	if text[i]|lowerCaseBit != 'e' {
		return i
	}
	i++
	if text[i] == '+' || text[i] == '-' {
		i++
	}
	if !textin.IsDigit(text[i]) {
		return c.failSyntax(i, "the digits of an exponent")
	}
	return skipDigits(text, i)
}

// skipDigits returns the index of the next byte of a padded text that is not a digit.
func skipDigits(padded []byte, i int) int {
	for ; ; i += textin.WordSize {
		if marks := textin.Load(padded, i).NotDigit(); marks != 0 {
			return i + marks.First()
		}
	}
}

// nextSpecial returns the index of the next quote, backslash or control character in a padded text.
func nextSpecial(padded []byte, i int) int {
	for ; ; i += textin.WordSize {
		if marks := markSpecial(textin.Load(padded, i)); marks != 0 {
			return i + marks.First()
		}
	}
}

// parseString parses the string whose opening quote is at i. One with no escapes is returned as a
// slice of the chunk. Any other is rebuilt in the normalizer's scratch space.
func (c *chunk) parseString(i int) (text []byte, end int) {
	stop := nextSpecial(c.padded, i+1)
	if c.padded[stop] == '"' {
		return c.padded[i+1 : stop], stop + 1
	}
	grown := append(c.normalizer.Scratch, c.padded[i+1:stop]...)
	for c.padded[stop] == '\\' {
		r, next := c.parseEscape(stop)
		if next == failed {
			return nil, failed
		}
		stop = nextSpecial(c.padded, next)
		grown = utf8.AppendRune(grown, r)
		grown = append(grown, c.padded[next:stop]...)
	}
	switch {
	case c.padded[stop] == '"':
		return c.normalizer.Keep(grown), stop + 1
	case stop == len(c.Text) || textin.IsLineEnd(c.padded[stop]):
		return nil, c.failSyntax(stop, "a closing quote")
	}
	return nil, c.failSyntax(stop, `an escape such as \t in place of a control character`)
}

const (
	// After a backslash, each of escapeLetters stands for the byte at its index in escapedBytes.
	escapeLetters = `"\/bfnrt`
	escapedBytes  = "\"\\/\b\f\n\r\t"

	unicodeEscapeSize = len(`\uXXXX`)
)

// parseEscape parses the escape whose backslash is at i.
func (c *chunk) parseEscape(i int) (r rune, end int) {
	if at := strings.IndexByte(escapeLetters, c.padded[i+1]); at >= 0 {
		return rune(escapedBytes[at]), i + 2
	}
	r, ok := unicodeEscape(c.padded[i:])
	if !ok {
		return 0, c.failSyntax(i, `an escape such as \\, \n or \u00E9`)
	}
	end = i + unicodeEscapeSize
	if !utf16.IsSurrogate(r) {
		return r, end
	}
	// A character beyond U+FFFF is written as two escapes: a UTF-16 surrogate pair.
	low, _ := unicodeEscape(c.padded[end:])
	r = utf16.DecodeRune(r, low)
	if r == utf8.RuneError {
		return 0, c.fail(&fault.Error{
			Cause: string(c.padded[i:end]) + " is a lone surrogate, which is half of a character",
			Mend:  "restore the character or remove the escape",
		})
	}
	return r, end + unicodeEscapeSize
}

// unicodeEscape returns the UTF-16 code unit of the \uXXXX that a padded text starts with.
func unicodeEscape(padded []byte) (rune, bool) {
	if !bytes.HasPrefix(padded, []byte(`\u`)) {
		return 0, false
	}
	var unit [2]byte
	if _, err := hex.Decode(unit[:], padded[len(`\u`):unicodeEscapeSize]); err != nil {
		return 0, false
	}
	return rune(unit[0])<<8 | rune(unit[1]), true
}
