package uint128

import "strconv"

const (
	// WordDigits is the number of decimal digits that a uint64 can always hold.
	WordDigits = 19
	// MaxLen is the number of decimal digits in the largest Uint.
	MaxLen = 39
)

// pow10 holds every power of ten that fits.
var pow10 = func() (powers [MaxLen]Uint) {
	powers[0] = From64(1)
	for i := 1; i < len(powers); i++ {
		powers[i], _ = powers[i-1].MulAdd(10, 0)
	}
	return powers
}()

// MulPow10 returns u * 10^n, and whether it fits. If n is not positive it returns u.
func (u Uint) MulPow10(n int) (product Uint, ok bool) {
	ok = true
	for ; n > 0 && ok && !u.IsZero(); n -= WordDigits {
		u, ok = u.MulAdd(pow10[min(n, WordDigits)].Lo, 0)
	}
	return u, ok
}

// DivPow10 returns u / 10^n, and whether there is no remainder. If n is not positive it returns u.
func (u Uint) DivPow10(n int) (quotient Uint, exact bool) {
	exact = true
	for ; n > 0 && !u.IsZero(); n -= WordDigits {
		var remainder uint64
		u, remainder = u.DivMod(pow10[min(n, WordDigits)].Lo)
		exact = exact && remainder == 0
	}
	return u, exact
}

// Digits returns how many decimal digits u has. Zero has none.
func (u Uint) Digits() int {
	// Each bit is worth log10(2) digits, and 1233/4096 is just under that. The estimate is
	// either right or one too small, and a comparison tells which.
	n := u.BitLen() * 1233 >> 12
	if u.Cmp(pow10[n]) >= 0 {
		n++
	}
	return n
}

// Append prints a large number in chunks. A chunk is one digit short of what a uint64 holds,
// which leaves room for the trick in appendChunk.
const (
	chunkDigits = WordDigits - 1
	chunkBase   = 1e18
)

// Append appends u in decimal.
func (u Uint) Append(dst []byte) []byte {
	if u.Hi == 0 {
		return strconv.AppendUint(dst, u.Lo, 10)
	}
	upper, last := u.DivMod(chunkBase)
	if upper.Hi == 0 {
		dst = strconv.AppendUint(dst, upper.Lo, 10)
	} else {
		first, middle := upper.DivMod(chunkBase)
		dst = strconv.AppendUint(dst, first.Lo, 10)
		dst = appendChunk(dst, middle)
	}
	return appendChunk(dst, last)
}

// appendChunk appends a chunk with its leading zeros. It gets those by printing the chunk with
// a 1 in front, and leaving out the 1.
func appendChunk(dst []byte, chunk uint64) []byte {
	var buf [WordDigits + 1]byte
	text := strconv.AppendUint(buf[:0], chunkBase+chunk, 10)
	return append(dst, text[1:]...)
}
