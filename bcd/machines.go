package bcd

import (
	"slices"

	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// An x87 integer is little-endian. With its bytes reversed, it is a byte for the sign and then
// plain 8421 digits.
const (
	x87Size   = 10
	x87Digits = 18
	x87Minus  = 0x80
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

// A 1401 character has four bits for a digit, two zone bits called A and B, and a check bit.
// A character with no bits set is a blank, so zero is stored as ten.
const (
	zero1401  = 0x0A
	zoneA     = 0x10 // on tape, a blank is zone A alone
	zoneB     = 0x20
	checkBit  = 0x40 // parity, and no part of the value
	bothZones = zoneA | zoneB
)

func isBlank1401(b byte) bool { return b&^(checkBit|zoneA) == 0 }

func load1401(src []byte) (d nibbles.Digits, negative bool) {
	for len(src) > 1 && isBlank1401(src[0]) {
		src = src[1:] // the machine's arithmetic takes leading blanks as zeros
	}
	for i, b := range src {
		b &^= checkBit
		if i == len(src)-1 {
			negative = b&bothZones == zoneB
			b &^= bothZones
		}
		switch b {
		case 0: // a blank inside the number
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

// On the 1620, a flag on the first digit marks where the field starts, and a flag on the last
// digit means minus. A field therefore has at least two digits.
const (
	flag1620    = 0x10
	minSize1620 = 2
)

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
