package textin

import (
	"bytes"
	"fmt"
	"strings"
)

// A Mark is a decimal mark, or 0 for one that is not known.
type Mark byte

// The decimal marks.
const (
	Point Mark = '.'
	Comma Mark = ','
)

// ParseMark reads the value of --decimal-mark.
func ParseMark(name string) (Mark, error) {
	switch strings.ToLower(name) {
	case "":
		return 0, nil
	case "point", ".":
		return Point, nil
	case "comma", ",":
		return Comma, nil
	}
	return 0, fmt.Errorf("--decimal-mark is point or comma, not %q", name)
}

func (m Mark) other() Mark { return Point + Comma - m }

// A numeral is a number as someone wrote it, taken apart.
type numeral struct {
	negative bool
	body     []byte // digits, with any marks and separators
	exponent []byte // with its E
}

func splitNumeral(text []byte) numeral {
	var n numeral
	if last := len(text) - 1; last > 0 && text[0] == '(' && text[last] == ')' {
		n.negative, text = true, text[1:last]
	} else {
		n.negative, text = cutSign(text)
	}
	n.body = bytes.TrimSpace(text)
	if e := bytes.IndexAny(n.body, "eE"); e >= 0 {
		n.body, n.exponent = n.body[:e], n.body[e:]
	}
	return n
}

func cutSign(text []byte) (negative bool, rest []byte) {
	for _, sign := range [...]string{"-", "+", "\u2212"} {
		rest, ok := bytes.CutPrefix(text, []byte(sign))
		if !ok {
			rest, ok = bytes.CutSuffix(text, []byte(sign))
		}
		if ok {
			return sign != "+", rest
		}
	}
	return false, text
}

// read appends the number as decimal.Parse takes it, if it makes sense with this decimal mark.
func (n numeral) read(dst []byte, mark Mark) ([]byte, bool) {
	whole, fraction, marked := bytes.Cut(n.body, []byte{byte(mark)})
	if len(whole)+len(fraction) == 0 || countDigits(fraction) < len(fraction) || !isExponent(n.exponent) {
		return dst, false
	}
	if countDigits(whole) < len(whole) && (n.exponent != nil || !isGrouped(whole, mark.other())) {
		return dst, false
	}
	if n.negative {
		dst = append(dst, '-')
	}
	for _, b := range whole {
		if isDigit(b) {
			dst = append(dst, b)
		}
	}
	if marked {
		dst = append(append(dst, '.'), fraction...)
	}
	return append(dst, n.exponent...), true
}

func isExponent(text []byte) bool {
	if len(text) == 0 {
		return true
	}
	if text = text[1:]; len(text) > 0 && (text[0] == '+' || text[0] == '-') {
		text = text[1:]
	}
	return len(text) > 0 && countDigits(text) == len(text)
}

// isGrouped reports whether whole is digits in groups of three, or as in India's 12,34,567.
func isGrouped(whole []byte, mark Mark) bool {
	first := countDigits(whole)
	if first == 0 || first > 3 || whole[0] == '0' {
		return false
	}
	rest := whole[first:]
	separator := rest[:len(rest)-len(bytes.TrimLeft(rest, ".,' \u00A0\u2009\u202F\u2019"))]
	switch string(separator) {
	case " ", "'", "\u00A0", "\u2009", "\u202F", "\u2019":
	default:
		if len(separator) != 1 || Mark(separator[0]) != mark {
			return false
		}
	}
	for width := 0; ; {
		group, ok := bytes.CutPrefix(rest, separator)
		size := countDigits(group)
		if !ok || size == len(group) {
			return ok && size == 3
		}
		if size != 3 && (size != 2 || first > 2 || separator[0] != ',') || width != 0 && size != width {
			return false
		}
		width, rest = size, group[size:]
	}
}

// Evidence is what the numbers of a file show about its decimal mark.
type Evidence struct {
	Point, Comma bool // some number makes sense only with this mark
	Ambiguous    bool // some number has two readings
}

// Add takes one number into account.
func (e *Evidence) Add(text []byte) {
	if !bytes.ContainsAny(text, ".,") {
		return
	}
	var buffer [64]byte
	n := splitNumeral(bytes.TrimSpace(text))
	_, point := n.read(buffer[:0], Point)
	_, comma := n.read(buffer[:0], Comma)
	e.Ambiguous = e.Ambiguous || point && comma
	e.Point = e.Point || point && !comma
	e.Comma = e.Comma || comma && !point
}

// Mark returns the decimal mark that the evidence proves, if any.
func (e Evidence) Mark() Mark {
	switch {
	case e.Point == e.Comma:
		return 0
	case e.Point:
		return Point
	}
	return Comma
}

// LooksRounded reports whether text is a long number as a spreadsheet shortens it: 1.23457E+15.
func LooksRounded(text []byte) bool {
	n := len(text)
	return n >= 5 && text[n-3] == '+' && text[n-4] == 'E' && looksRounded(text)
}

func looksRounded(text []byte) bool {
	n := splitNumeral(text)
	if len(n.exponent) != 4 || !isExponent(n.exponent) || countDigits(n.body) != 1 {
		return false
	}
	fraction := n.body[min(2, len(n.body)):]
	power := int(n.exponent[2]-'0')*10 + int(n.exponent[3]-'0')
	// Spreadsheets write up to eleven digits in full.
	return countDigits(fraction) == len(fraction) && power >= 11 && power > len(fraction)
}

func isDigit(b byte) bool { return b-'0' <= 9 }

// countDigits returns how many bytes at the start of text are digits.
func countDigits(text []byte) int {
	// Text from a chunk has spare capacity, so even a short number takes one step.
	i := 0
	for ; i < len(text) && i+8 <= cap(text); i += 8 {
		if marks := Load(text, i).NotDigit(); marks != 0 {
			return min(i+marks.First(), len(text))
		}
	}
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return min(i, len(text))
}
