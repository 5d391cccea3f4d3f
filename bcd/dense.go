package bcd

import (
	"sync"

	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// Densely packed decimal (DPD) and Chen-Ho both store three digits in ten bits, called a declet.
// Ten bits have 1024 values, so few are wasted on the 1000 numbers.
//
// Both rest on the same idea. A small digit, 0 to 7, needs three bits. A large digit, 8 or 9,
// needs only its last bit. Three small digits take nine bits, and the tenth says that all are
// small. Each large digit frees two bits, which then say which digits are the large ones. The two
// codes differ only in where they put the bits.
//
// The patterns below spell that out, from the highest bit to the lowest:
//
//	abc, def, ghi    the bits of the first, second and third digit
//	c, f or i alone  the last bit of a large digit
//	0, 1             fixed bits, which tell the patterns apart
//	x                a bit that is written as 0 and ignored when read
//
// For example, 975 has a large first digit, so its DPD pattern is ghcdef110i. With c = 1,
// def = 111 and ghi = 101, the declet is 1011111101.
//
// The patterns are used once, to fill tables. Reading or writing a declet is then one look-up.
var (
	// A group of one or two digits is spelled as the last digits of three.
	singlePatterns = []string{"0ghi", "100i"}

	dpdPairPatterns = []string{"def0ghi", "def100i", "ghf101i", "10f111i"}
	dpdPatterns     = []string{
		"abcdef0ghi", // small, small, small
		"abcdef100i", // small, small, large
		"abcghf101i", // small, large, small
		"ghcdef110i", // large, small, small
		"ghc00f111i", // large, large, small
		"dec01f111i", // large, small, large
		"abc10f111i", // small, large, large
		"xxc11f111i", // large, large, large
	}

	chenHoPairPatterns = []string{"0defghi", "10xfghi", "111fdei", "110fxxi"}
	chenHoPatterns     = []string{
		"0abcdefghi", // small, small, small
		"110cdefabi", // small, small, large
		"101cabfghi", // small, large, small
		"100cdefghi", // large, small, small
		"111c10fghi", // large, large, small
		"111c01fdei", // large, small, large
		"111c00fabi", // small, large, large
		"111c11fxxi", // large, large, large
	}

	dpd    = sync.OnceValue(func() *denseCode { return newDenseCode(dpdPairPatterns, dpdPatterns) })
	chenHo = sync.OnceValue(func() *denseCode { return newDenseCode(chenHoPairPatterns, chenHoPatterns) })
)

const (
	decletDigits = 3
	decletBits   = 10
)

// groupBits is the number of bits in a group of 0, 1, 2 or 3 digits.
var groupBits = [decletDigits + 1]int{0, 4, 7, decletBits}

// A denseCode has a table for each size of group, indexed by the number of digits.
type denseCode [decletDigits + 1]groupTable

// A groupTable maps the bits of a group to its digits and back. The digits are nibbles, so
// 975 is 0x975.
type groupTable struct {
	digitsOf [1 << decletBits]uint16
	codeOf   [0x999 + 1]uint16
}

// dense returns the tables of DPD or ChenHo.
func (c Code) dense() *denseCode {
	if c == DPD {
		return dpd()
	}
	return chenHo()
}

func newDenseCode(pairPatterns, decletPatterns []string) *denseCode {
	c := new(denseCode)
	for digits, patterns := range [][]string{1: singlePatterns, 2: pairPatterns, 3: decletPatterns} {
		c[digits].fill(groupBits[digits], patterns)
	}
	return c
}

// fill tries every code of that many bits against the patterns. Codes that differ only in an x
// have the same digits. It counts down, so that the one with zeros there is left in codeOf.
func (t *groupTable) fill(bits int, patterns []string) {
	for code := 1<<bits - 1; code >= 0; code-- {
		t.digitsOf[code] = noDigit
		for _, pattern := range patterns {
			if digits, ok := matchPattern(pattern, code); ok {
				t.digitsOf[code] = digits
				t.codeOf[digits] = uint16(code)
			}
		}
	}
}

// matchPattern reports whether code has the pattern's fixed bits, and returns the digits that
// it spells.
func matchPattern(pattern string, code int) (digits uint16, ok bool) {
	var values, widths [decletDigits]uint16 // of each digit: its bits, and how many the pattern has
	for i, symbol := range []byte(pattern) {
		bit := uint16(code>>(len(pattern)-1-i)) & 1
		switch symbol {
		case 'x':
		case '0', '1':
			if bit != uint16(symbol-'0') {
				return 0, false
			}
		default:
			letter := symbol - 'a'
			digit, place := letter/3, 2-letter%3
			values[digit] |= bit << place
			widths[digit]++
		}
	}
	for digit, value := range values {
		if widths[digit] == 1 { // a large digit
			value += 8
		}
		digits = digits<<4 | value
	}
	return digits, true
}

// denseGroups returns how many declets a field of size bytes holds, and how many more digits
// fit in the bits that are left in front of them.
func denseGroups(size int) (declets, extra int) {
	declets = 8 * size / decletBits
	spareBits := 8 * size % decletBits
	switch {
	case spareBits >= groupBits[2]:
		return declets, 2
	case spareBits >= groupBits[1]:
		return declets, 1
	}
	return declets, 0
}

// load reads a fixed-point field.
func (c *denseCode) load(src []byte) nibbles.Digits {
	declets, extra := denseGroups(len(src))
	code := bitsAt(src, decletBits*declets, decletBits-1) // all that is in front of the declets
	var front nibbles.Digits
	switch {
	case code >= 1<<groupBits[extra]: // a bit is set that belongs to no digit
		front.Lo = noDigit
	case code != 0:
		front.Lo = uint64(c[extra].digitsOf[code])
	}
	return c.loadDeclets(front, src, declets)
}

// store is the inverse of load.
func (c *denseCode) store(dst []byte, d nibbles.Digits) {
	declets, extra := denseGroups(len(dst))
	front := c.storeDeclets(dst, d, declets)
	setBits(dst, decletBits*declets, uint64(c[extra].codeOf[front]))
}

// loadDeclets returns d followed by the digits of the last n declets of src.
func (c *denseCode) loadDeclets(d nibbles.Digits, src []byte, n int) nibbles.Digits {
	for i := n - 1; i >= 0; i-- {
		declet := bitsAt(src, decletBits*i, decletBits)
		d = d.Push(uint64(c[decletDigits].digitsOf[declet]), decletDigits)
	}
	return d
}

// storeDeclets clears dst, and writes the last digits of d as n declets at its end. It returns
// the digits that are left over.
func (c *denseCode) storeDeclets(dst []byte, d nibbles.Digits, n int) uint64 {
	clear(dst)
	for i := range n {
		var digits uint64
		d, digits = d.Pop(decletDigits)
		setBits(dst, decletBits*i, uint64(c[decletDigits].codeOf[digits]))
	}
	return d.Lo
}

// bitsAt returns n bits of src, the lowest of which is offset bits from the end. It reads three
// bytes, so n must be at most 17.
func bitsAt(src []byte, offset, n int) uint64 {
	end := len(src) - offset/8
	window := nibbles.Word(src[max(end-3, 0):end])
	return window >> (offset % 8) & (1<<n - 1)
}

// setBits is the inverse of bitsAt, for bits that were clear.
func setBits(dst []byte, offset int, value uint64) {
	value <<= offset % 8
	for i := len(dst) - 1 - offset/8; value != 0; i-- {
		dst[i] |= byte(value)
		value >>= 8
	}
}
