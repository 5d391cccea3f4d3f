package nibbles

import "math/bits"

// Words with the same digit in every nibble.
const (
	ones  = 0x1111111111111111
	sixes = 6 * ones
	nines = 9 * ones
)

// addWord adds 16 digits to 16 digits.
//
// With 6 added to each nibble of x, a nibble overflows just when its decimal sum passes 9, so one
// binary addition makes every carry. The 6 is then taken back from the nibbles that did not carry.
// For 0x17 + 0x25: 0x7D + 0x25 is 0xA2, the upper nibble did not carry, and 0xA2 - 0x60 is 0x42.
// A bit of sum^x^y is set where a carry came in.
func addWord(x, y, carry uint64) (sum, carryOut uint64) {
	x += sixes
	sum, carryOut = bits.Add64(x, y, carry)
	carried := (sum^x^y)>>4 | carryOut<<60
	return sum - (^carried&ones)*6, carryOut
}

// subWord subtracts 16 digits from 16 digits. A nibble that borrowed got 16 for 10, so it loses 6.
func subWord(x, y, borrow uint64) (difference, borrowOut uint64) {
	difference, borrowOut = bits.Sub64(x, y, borrow)
	borrowed := (difference^x^y)>>4 | borrowOut<<60
	return difference - (borrowed&ones)*6, borrowOut
}

// Add returns d + e, modulo 10^48.
func (d Digits) Add(e Digits) Digits {
	lo, carry := addWord(d.Lo, e.Lo, 0)
	mid, carry := addWord(d.Mid, e.Mid, carry)
	hi, _ := addWord(d.Hi, e.Hi, carry)
	return Digits{Hi: hi, Mid: mid, Lo: lo}
}

// Sub returns d - e, modulo 10^48.
func (d Digits) Sub(e Digits) Digits {
	lo, borrow := subWord(d.Lo, e.Lo, 0)
	mid, borrow := subWord(d.Mid, e.Mid, borrow)
	hi, _ := subWord(d.Hi, e.Hi, borrow)
	return Digits{Hi: hi, Mid: mid, Lo: lo}
}

// Less reports whether d < e. Digits sort as binary numbers do.
func (d Digits) Less(e Digits) bool {
	_, borrow := bits.Sub64(d.Lo, e.Lo, 0)
	_, borrow = bits.Sub64(d.Mid, e.Mid, borrow)
	_, borrow = bits.Sub64(d.Hi, e.Hi, borrow)
	return borrow != 0
}

// Complement returns 10^n - d, for d from 1 to 10^n - 1.
func (d Digits) Complement(n int) Digits {
	// ninesWord returns a word that ends in count nines, as far as it has room for them.
	ninesWord := func(count int) uint64 { return nines >> uint(64-4*min(max(count, 0), 16)) }
	largest := Digits{Hi: ninesWord(n - 32), Mid: ninesWord(n - 16), Lo: ninesWord(n)}
	return largest.Sub(d).Add(Digits{Lo: 1})
}
