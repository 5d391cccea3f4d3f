package bcd

import (
	"strings"
	"sync"

	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// The dense codes, as their inventors tabulate them. The three digits are abc, def and ghi when
// they are small (0 to 7). A large one (8 or 9) shows only its last bit, c, f or i. An x is
// written as 0 and ignored when read.
var (
	dpd = sync.OnceValue(func() *denseCode {
		return newDenseCode(
			"abcdef0ghi abcdef100i abcghf101i ghcdef110i ghc00f111i dec01f111i abc10f111i xxc11f111i",
			"def0ghi def100i ghf101i 10f111i")
	})
	chenHo = sync.OnceValue(func() *denseCode {
		return newDenseCode(
			"0abcdefghi 110cdefabi 101cabfghi 100cdefghi 111c10fghi 111c01fdei 111c00fabi 111c11fxxi",
			"0defghi 10xfghi 111fdei 110fxxi")
	})
)

func (c Code) dense() *denseCode {
	if c == DPD {
		return dpd()
	}
	return chenHo()
}

// A denseCode has a table for each size of group, from one digit to three.
type denseCode [4]groupTable

type groupTable struct {
	digitsOf [1 << 10]uint16 // by code, as nibbles
	codeOf   [0x999 + 1]uint16
}

// groupBits is the size of a group of that many digits.
var groupBits = [4]int{0, 4, 7, 10}

func newDenseCode(triples, pairs string) *denseCode {
	c := new(denseCode)
	for count, patterns := range []string{1: "0ghi 100i", 2: pairs, 3: triples} {
		table := &c[count]
		for code := 1<<groupBits[count] - 1; code >= 0; code-- { // downwards, so that an x ends as 0
			table.digitsOf[code] = noDigit
			for pattern := range strings.FieldsSeq(patterns) {
				if digits, ok := match(pattern, code); ok {
					table.digitsOf[code], table.codeOf[digits] = digits, uint16(code)
				}
			}
		}
	}
	return c
}

// match reports whether code has the pattern's fixed bits, and returns the digits that it spells.
func match(pattern string, code int) (digits uint16, ok bool) {
	var small, present uint16
	for i, symbol := range []byte(pattern) {
		bit := uint16(code>>(len(pattern)-1-i)) & 1
		switch symbol {
		case 'x':
		case '0', '1':
			if bit != uint16(symbol-'0') {
				return 0, false
			}
		default:
			nibble, place := 4*(2-(symbol-'a')/3), 2-(symbol-'a')%3
			digits |= bit << (nibble + place)
			present |= 8 << nibble
			if place > 0 {
				small |= 8 << nibble
			}
		}
	}
	return digits | present&^small, true
}

// bitsAt returns n bits of src, at most 17, whose lowest is offset bits from the end.
func bitsAt(src []byte, offset, n int) uint64 {
	end := len(src) - offset/8
	return nibbles.Word(src[max(end-3, 0):end]) >> (offset % 8) & (1<<n - 1)
}

// setBits is the inverse of bitsAt, for bits that were clear.
func setBits(dst []byte, offset int, value uint64) {
	i := len(dst) - 1 - offset/8
	for value <<= offset % 8; value != 0; value >>= 8 {
		dst[i] |= byte(value)
		i--
	}
}

// loadDeclets returns d followed by the digits of the last n ten-bit groups of src.
func (c *denseCode) loadDeclets(d nibbles.Digits, src []byte, n int) nibbles.Digits {
	for i := n - 1; i >= 0; i-- {
		d = d.Push(uint64(c[3].digitsOf[bitsAt(src, 10*i, 10)]), 3)
	}
	return d
}

// storeDeclets clears dst, ends it with n ten-bit groups from d, and returns the digits left over.
func (c *denseCode) storeDeclets(dst []byte, d nibbles.Digits, n int) uint64 {
	clear(dst)
	for i := range n {
		var three uint64
		d, three = d.Pop(3)
		setBits(dst, 10*i, uint64(c[3].codeOf[three]))
	}
	return d.Lo
}

func (c *denseCode) load(src []byte) nibbles.Digits {
	digits := DPD.Digits(len(src))
	declets, extra := digits/3, digits%3
	front := nibbles.Digits{Lo: noDigit}
	if code := bitsAt(src, 10*declets, 9); code == 0 {
		front.Lo = 0
	} else if code < 1<<groupBits[extra] {
		front.Lo = uint64(c[extra].digitsOf[code])
	}
	return c.loadDeclets(front, src, declets)
}

func (c *denseCode) store(dst []byte, d nibbles.Digits) {
	digits := DPD.Digits(len(dst))
	declets, extra := digits/3, digits%3
	setBits(dst, 10*declets, uint64(c[extra].codeOf[c.storeDeclets(dst, d, declets)]))
}
