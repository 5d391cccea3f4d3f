package kernel

import (
	"encoding/binary"
	"math/bits"
)

// A number is written in two steps. The first checks its bytes and puts the value of each digit
// in a byte of a digitRow, eight at a time. The second, which all kinds share, writes the row:
//
//	packed 01 23 4D, scale 2  ->  row 0 1 2 3 4, minus  ->  -12.34

// A digitRow holds the values of a number's digits from index rowStart, with
// zeros on both sides: on the left for a scale larger than the digits.
type digitRow [rowStart + maxDigits + 10]byte

// rowStart leaves room for the zeros of the largest scale, and for the 0 before the point.
const rowStart = maxDigits + 2

// overNine sets the high bit of each byte of w that is above nine: 10 + 0x76 is 0x80.
func overNine(w uint64) uint64 { return (w + 0x76*ones | w) & (0x80 * ones) }

// writeZoned writes a zoned number, and returns the length, null or stopped.
func (d *Dialect) writeZoned(out, src []byte, o *op) int {
	var row digitRow
	sign := src[o.signAt]
	minus := d.minus[int(o.signTable)+int(sign)]
	bad := uint64(minus & invalid)
	digits := src[o.digitsAt:][:o.places]
	for i := 0; i < len(digits); i += 8 {
		w := (word(digits[i:]) ^ uint64(d.zone)*ones) & lowBytes(len(digits)-i)
		if at := uint(int(o.signAt) - i); at < 8 && !o.separate {
			// The sign is in this word. Put the digit under it in its place.
			w = w&^(0xFF<<(8*at)) | uint64(d.punched[sign])<<(8*at)
		}
		bad |= overNine(w)
		binary.LittleEndian.PutUint64(row[rowStart+i:], w)
	}
	if bad != 0 {
		return d.blankOrStop(src)
	}
	return row.write(out, len(digits), int(o.scale), minus != 0)
}

// writePacked writes a packed number, and returns the length, null or stopped.
func (d *Dialect) writePacked(out, src []byte, o *op) int {
	var row digitRow
	minus := d.minus[int(o.signTable)+int(src[o.signAt])]
	bad := uint64(minus & invalid)
	places := int(o.places)
	for i := 0; i < places; i += 8 {
		// Give each of four bytes 16 bits, and then each of their nibbles a byte: 12 34 becomes 1 2 3 4.
		w := word(src[i/2:]) & 0xFFFFFFFF
		w = (w | w<<16) & 0x0000FFFF0000FFFF
		w = (w | w<<8) & 0x00FF00FF00FF00FF
		w = (w>>4 | w<<8) & (0x0F * ones) & lowBytes(places-i)
		bad |= overNine(w)
		binary.LittleEndian.PutUint64(row[rowStart+i:], w)
	}
	padding := row[rowStart:][:o.places-o.digits]
	if bad != 0 || !filledWith(padding, 0) {
		return d.blankOrStop(src)
	}
	return row.write(out, places, int(o.scale), minus != 0)
}

// blankOrStop decides what becomes of a zoned or packed field that is not a usual number.
func (d *Dialect) blankOrStop(src []byte) int {
	b := src[0]
	startsBlank := b == d.space || b == 0x00 || b == 0xFF
	if d.blankIsNull && startsBlank && filledWith(src, b) {
		return null
	}
	return stopped
}

// writeBinary writes a binary number, and returns the length.
func writeBinary(out, src []byte, o *op) int {
	// Move the field to the top of a word, where its sign is the word's, and then back down.
	unused := 64 - 8*uint(len(src))
	v := word(src)
	if o.littleEndian {
		v <<= unused
	} else {
		v = bits.ReverseBytes64(v)
	}
	minus := o.signed && int64(v) < 0
	if minus {
		v = -v
	}
	v >>= unused

	var row digitRow
	places := 8
	if v >= 1e16 {
		places = 24
	} else if v >= 1e8 {
		places = 16
	}
	for i := places - 8; i >= 0; i -= 8 {
		binary.LittleEndian.PutUint64(row[rowStart+i:], eightDigits(v%1e8))
		v /= 1e8
	}
	return row.write(out, places, int(o.scale), minus)
}

// eightDigits returns the digits of v, which is below 10^8, one in each byte and the first lowest.
// It splits 12345678 into the lanes 1234 5678, then 12 34 56 78, and then single digits. One
// multiplication divides all lanes: x*10486>>20 is x/100, and x*103>>10 is x/10, at these sizes.
func eightDigits(v uint64) uint64 {
	v = v/1e4 | v%1e4<<32
	high := v * 10486 >> 20 & 0x0000007F0000007F
	v = high | (v-100*high)<<16
	high = v * 103 >> 10 & 0x000F000F000F000F
	return high | (v-10*high)<<8
}

// write gives the text of the row's first places digits, and returns its length.
func (row *digitRow) write(out []byte, places, scale int, minus bool) int {
	first, end := rowStart, rowStart+places
	for ; first < end; first += 8 { // pass over the leading zeros
		if w := binary.LittleEndian.Uint64(row[first:]); w != 0 {
			first += bits.TrailingZeros64(w) / 8
			break
		}
	}
	n := 0
	out[0] = '-'
	if minus && first < end { // a zero has no minus
		n = 1
	}
	point := end - scale
	n += row.copyDigits(out[n:], min(first, point-1), point)
	if scale > 0 {
		out[n] = '.'
		n += 1 + row.copyDigits(out[n+1:], point, end)
	}
	return n
}

// copyDigits writes part of the row as characters, and returns their number.
func (row *digitRow) copyDigits(out []byte, from, to int) int {
	for i := from; i < to; i += 8 {
		binary.LittleEndian.PutUint64(out[i-from:], binary.LittleEndian.Uint64(row[i:])|'0'*ones)
	}
	return to - from
}
