package nibbles

import "encoding/binary"

// Several functions here treat a word as a row of lanes, of 4, 8, 16 or 32 bits each. One
// addition or multiplication then acts on every lane, as long as no lane's result overflows it.
//
// A shift count is masked with 63 where that spares the compiler a check for longer shifts.

// EachByte times a byte is a word that has that byte eight times.
const EachByte = 0x0101010101010101

// Word returns up to 8 big-endian bytes as a number.
func Word(src []byte) uint64 {
	n := len(src)
	if n >= 4 { // two loads, which overlap unless n is 8
		return uint64(binary.BigEndian.Uint32(src))<<(8*(n-4)&63) | uint64(binary.BigEndian.Uint32(src[n-4:]))
	}
	var w uint64
	for _, b := range src {
		w = w<<8 | uint64(b)
	}
	return w
}

// PutWord fills up to 8 big-endian bytes with the low end of w.
func PutWord(dst []byte, w uint64) {
	n := len(dst)
	if n >= 4 { // two stores, which overlap unless n is 8
		binary.BigEndian.PutUint32(dst, uint32(w>>(8*(n-4)&63)))
		binary.BigEndian.PutUint32(dst[n-4:], uint32(w))
		return
	}
	for i := n - 1; i >= 0; i-- {
		dst[i] = byte(w)
		w >>= 8
	}
}

// NonDigits returns 0 if every nibble of w is a decimal digit.
// A nibble is above 9 if it has its 8 bit along with its 4 bit or its 2 bit.
func NonDigits(w uint64) uint64 { return w & (w<<1 | w<<2) & 0x8888888888888888 }

// Value returns the number that the 16 digits of w spell: Value(0x1234) is 1234.
//
// Each step joins pairs of lanes. The byte 0x12 counts as 1*16 + 2 and should count as 1*10 + 2,
// so the first step takes off 6 for each unit of the upper nibble. That turns 0x12 0x34 into the
// bytes 12 and 34. The next step takes off 256-100 for each unit of the upper byte, and so on.
func Value(w uint64) uint64 {
	w -= (w >> 4 & 0x0F0F0F0F0F0F0F0F) * (1<<4 - 10)
	w -= (w >> 8 & 0x00FF00FF00FF00FF) * (1<<8 - 100)
	w -= (w >> 16 & 0x0000FFFF0000FFFF) * (1<<16 - 10_000)
	return w - (w>>32)*(1<<32-100_000_000)
}

// NonDigitBytes returns 0 if every byte of w is from 0 to 9, as those of a zoned number are once
// the digit 0 is XORed out of them. Any other byte has a high nibble, or gets one when 6 is added.
func NonDigitBytes(w uint64) uint64 { return (w | (w + 6*EachByte)) & (0xF0 * EachByte) }

// BytesValue returns the number that w spells with one digit in each byte: BytesValue(0x01020304)
// is 1234. Each step joins pairs of lanes, first into 12 and 34, and then into 1234.
func BytesValue(w uint64) uint64 {
	w = (w>>8*10 + w) & 0x00FF00FF00FF00FF
	w = (w>>16*100 + w) & 0x0000FFFF0000FFFF
	return w>>32*10_000 + w&0xFFFFFFFF
}

// Spread gives each of 8 nibbles a byte of its own: 0x1234 becomes 0x01020304.
func Spread(w uint64) uint64 {
	w = (w | w<<16) & 0x0000FFFF0000FFFF
	w = (w | w<<8) & 0x00FF00FF00FF00FF
	return (w | w<<4) & 0x0F0F0F0F0F0F0F0F
}

// Gather is the inverse of Spread.
func Gather(w uint64) uint64 {
	w = (w | w>>4) & 0x00FF00FF00FF00FF
	w = (w | w>>8) & 0x0000FFFF0000FFFF
	return (w | w>>16) & 0xFFFFFFFF
}

// Spell is the inverse of Value, for v below 10^16.
func Spell(v uint64) uint64 {
	upper, lower := v/1e8, v%1e8
	return spell8(upper)<<32 | spell8(lower)
}

// spell8 is Spell for v below 10^8. It splits v into two lanes of four digits, and then undoes
// the steps of Value. All lanes are divided at once, by multiplying: x*10486>>20 is x/100 for x
// below 10,000, and x*103>>10 is x/10 for x below 100. The last two lines close the gaps.
func spell8(v uint64) uint64 {
	w := v/1e4<<32 | v%1e4
	w += (w * 10486 >> 20 & 0x0000007F0000007F) * (1<<16 - 100)
	w += (w * 103 >> 10 & 0x000F000F000F000F) * (1<<4 - 10)
	w = (w | w>>8) & 0x0000FFFF0000FFFF
	return (w | w>>16) & 0xFFFFFFFF
}
