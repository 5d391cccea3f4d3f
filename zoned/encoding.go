package zoned

import "github.com/mfrec/mfrec/internal/number/nibbles"

// Encoding says which bytes stand for digits and signs.
type Encoding uint8

// The encodings.
const (
	// EBCDIC reads the zones A, C, E and F as plus and B and D as minus, and writes C and D.
	EBCDIC Encoding = iota
	// ILE is EBCDIC as IBM i writes it, with F for plus.
	ILE
	// ASCII reads both ASCII conventions, and writes 0-9 for plus and p-y for minus.
	ASCII
	// ASCIILetters reads both ASCII conventions, and writes {A-I for plus and }J-R for minus.
	ASCIILetters
	// VAXZoned reads and writes only 0-9 and p-y. In both VAX encodings a separate sign may
	// be a space, which means plus.
	VAXZoned
	// VAXOverpunch writes {A-I and }J-R. It also reads 0-9, [ and ? as +0, and ] : ! as -0.
	VAXOverpunch
)

// The meaning of a sign's byte is invalid, or else plus or minus ORed with the digit under the sign.
const (
	invalid   = 0
	digitBits = 0x0F
	plus      = 0x10
	minus     = 0x20
)

// A charset holds the bytes of one Encoding.
type charset struct {
	zones       uint64    // the digits' zone, in every byte
	punch       [2]string // the digits 0 to 9 as they are written with plus, and with minus
	separate    [2]byte   // the separate plus and minus
	space       byte
	spaceIsPlus bool      // a space is read as a separate plus
	punched     [256]byte // the meaning of each byte as an overpunched digit
}

// charsets has the charset of each Encoding.
var charsets = func() [VAXOverpunch + 1]charset {
	const letterPlus, letterMinus = "{ABCDEFGHI", "}JKLMNOPQR"
	ebcdic := charset{zones: 0xF0 * nibbles.EachByte, separate: [2]byte{0x4E, 0x60}, space: 0x40}.
		reading(plus, zone(0xA), zone(0xC), zone(0xE), zone(0xF)).
		reading(minus, zone(0xB), zone(0xD))
	digits := charset{zones: '0' * nibbles.EachByte, separate: [2]byte{'+', '-'}, space: ' '}.
		reading(plus, zone(3))
	ascii := digits.reading(plus, letterPlus).reading(minus, letterMinus, zone(7))
	vax := digits
	vax.spaceIsPlus = true
	return [...]charset{
		EBCDIC:       ebcdic.writing(zone(0xC), zone(0xD)),
		ILE:          ebcdic.writing(zone(0xF), zone(0xD)),
		ASCII:        ascii.writing(zone(3), zone(7)),
		ASCIILetters: ascii.writing(letterPlus, letterMinus),
		VAXZoned:     vax.reading(minus, zone(7)).writing(zone(3), zone(7)),
		VAXOverpunch: vax.reading(plus, letterPlus, "[", "?").reading(minus, letterMinus, "]", ":", "!").
			writing(letterPlus, letterMinus),
	}
}()

// zone returns the digits 0 to 9 with the zone z.
func zone(z byte) string {
	var row [10]byte
	for digit := range row {
		row[digit] = z<<4 | byte(digit)
	}
	return string(row[:])
}

// reading returns a charset that also reads each row as the digits from 0 up, with that sign.
func (c charset) reading(sign byte, rows ...string) charset {
	for _, row := range rows {
		for digit := range len(row) {
			c.punched[row[digit]] = sign | byte(digit)
		}
	}
	return c
}

// writing returns a charset that writes these rows as the digits with plus and with minus.
func (c charset) writing(plusRow, minusRow string) charset {
	c.punch = [2]string{plusRow, minusRow}
	return c
}

// separateSign returns what b means as a sign that has a byte to itself.
func (c *charset) separateSign(b byte) byte {
	switch {
	case b == c.separate[0] || b == c.space && c.spaceIsPlus:
		return plus
	case b == c.separate[1]:
		return minus
	}
	return invalid
}

// trimSpaces drops leading spaces, but leaves at least keep bytes.
func (c *charset) trimSpaces(src []byte, keep int) []byte {
	for len(src) > keep && src[0] == c.space {
		src = src[1:]
	}
	return src
}

// digits returns d followed by the digits of src, and whether they all are digits.
// It takes eight bytes at a time: F1 F2 F3 loses its zones to be 01 02 03, and is gathered as 0x123.
func (c *charset) digits(d nibbles.Digits, src []byte) (_ nibbles.Digits, ok bool) {
	var nonDigits uint64
	for len(src) > 0 {
		n := min(len(src), 8)
		zones := c.zones >> (uint(64-8*n) & 63) // n of them
		w := nibbles.Word(src[:n]) ^ zones
		nonDigits |= nibbles.NonDigitBytes(w)
		d = d.Push(nibbles.Gather(w), n)
		src = src[n:]
	}
	return d, nonDigits == 0
}

// putDigits fills dst with the last digits of d, eight at a time from the right.
func (c *charset) putDigits(dst []byte, d nibbles.Digits) {
	for len(dst) > 0 {
		var w uint64
		d, w = d.Pop(8)
		start := max(len(dst)-8, 0)
		nibbles.PutWord(dst[start:], nibbles.Spread(w)|c.zones)
		dst = dst[:start]
	}
}
