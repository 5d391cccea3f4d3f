package bcd

import (
	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// nibbleOf gives each four-bit code's nibbles for the digits 0 to 9.
var nibbleOf = [...][10]byte{
	Code8421:      {0, 1, 2, 3, 4, 5, 6, 7, 8, 9},
	Excess3:       {3, 4, 5, 6, 7, 8, 9, 0xA, 0xB, 0xC},
	Aiken:         {0, 1, 2, 3, 4, 0xB, 0xC, 0xD, 0xE, 0xF},
	Code84Minus21: {0, 7, 6, 5, 4, 0xB, 0xA, 9, 8, 0xF},
	Code4221:      {0, 1, 2, 3, 8, 7, 0xC, 0xD, 0xE, 0xF},
	Code7421:      {0, 1, 2, 3, 4, 5, 6, 8, 9, 0xA},
}

// digitOf is the inverse of nibbleOf. A nibble that the code does not use gives noDigit.
var digitOf = func() (table [len(nibbleOf)][16]byte) {
	for code := range table {
		for nibble := range table[code] {
			table[code][nibble] = noDigit
		}
		for digit, nibble := range nibbleOf[code] {
			table[code][nibble] = byte(digit)
		}
	}
	return table
}()

// loadNibbles reads a field in one of the four-bit codes.
func (c Code) loadNibbles(src []byte) (d nibbles.Digits) {
	table := &digitOf[c]
	for _, b := range src {
		d = d.Push(uint64(table[b>>4]<<4|table[b&0xF]), 2)
	}
	return d
}

// storeNibbles writes plain 8421 digits, and then translates them in place.
func (c Code) storeNibbles(dst []byte, d nibbles.Digits) {
	d.Store(dst)
	table := &nibbleOf[c]
	for i, b := range dst {
		dst[i] = table[b>>4]<<4 | table[b&0xF]
	}
}

// pushByte returns d followed by a digit that has a byte to itself. Any byte above 9 gives an
// invalid nibble.
func pushByte(d nibbles.Digits, b byte) nibbles.Digits { return d.Push(uint64(min(b, noDigit)), 1) }

func loadUnpacked(src []byte) (d nibbles.Digits) {
	for _, b := range src {
		d = pushByte(d, b)
	}
	return d
}

func storeUnpacked(dst []byte, d nibbles.Digits) {
	for i := len(dst) - 1; i >= 0; i-- {
		var digit uint64
		d, digit = d.Pop(1)
		dst[i] = byte(digit)
	}
}
