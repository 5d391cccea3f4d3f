package bcd

import (
	"slices"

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

var digitOf = func() (table [len(nibbleOf)][16]byte) {
	for code := range table {
		for nibble := range table[code] {
			table[code][nibble] = byte(slices.Index(nibbleOf[code][:], byte(nibble))) & noDigit
		}
	}
	return table
}()

func (c Code) loadNibbles(src []byte) (d nibbles.Digits) {
	table := &digitOf[c]
	for _, b := range src {
		d = d.Push(uint64(table[b>>4]<<4|table[b&0xF]), 2)
	}
	return d
}

func (c Code) storeNibbles(dst []byte, d nibbles.Digits) {
	d.Store(dst)
	table := &nibbleOf[c]
	for i, b := range dst {
		dst[i] = table[b>>4]<<4 | table[b&0xF]
	}
}

// pushByte adds a digit that has a byte to itself.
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

const (
	x87Size  = 10
	x87Minus = 0x80
)

func loadX87(src []byte) (_ nibbles.Digits, negative bool) {
	buf := [x87Size]byte(src)
	slices.Reverse(buf[:])
	return nibbles.Load(buf[1:]), buf[0]&x87Minus != 0
}

func storeX87(dst []byte, d nibbles.Digits, negative bool) {
	d.Store(dst)
	if negative {
		dst[0] = x87Minus
	}
	slices.Reverse(dst)
}

// The bits of a 1401 character.
const (
	zero1401  = 0x0A
	zoneA     = 0x10 // alone, it is a blank as tape has it
	zoneB     = 0x20
	checkBit  = 0x40
	bothZones = zoneA | zoneB
)

func load1401(src []byte) (d nibbles.Digits, negative bool) {
	for len(src) > 1 && src[0]&^(checkBit|zoneA) == 0 {
		src = src[1:] // the machine adds blanks as zeros
	}
	for i, b := range src {
		b &^= checkBit
		if i == len(src)-1 {
			b, negative = b&^bothZones, b&bothZones == zoneB
		}
		switch b {
		case 0:
			b = noDigit
		case zero1401:
			b = 0
		}
		d = pushByte(d, b)
	}
	return d, negative
}

func store1401(dst []byte, d nibbles.Digits, negative bool) {
	storeUnpacked(dst, d)
	for i, b := range dst {
		if b == 0 {
			dst[i] = zero1401
		}
	}
	dst[len(dst)-1] |= zoneB
	if !negative {
		dst[len(dst)-1] |= zoneA
	}
}

const flag1620 = 0x10

func load1620(src []byte) (d nibbles.Digits, negative bool) {
	last := len(src) - 1
	for i, b := range src {
		if i == 0 || i == last {
			b &^= flag1620
		}
		d = pushByte(d, b)
	}
	return d, src[last]&flag1620 != 0
}

func store1620(dst []byte, d nibbles.Digits, negative bool) {
	storeUnpacked(dst, d)
	dst[0] |= flag1620
	if negative {
		dst[len(dst)-1] |= flag1620
	}
}
