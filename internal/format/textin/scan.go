package textin

import (
	"encoding/binary"
	"math/bits"
	"unicode/utf8"
)

// CtrlZ is the byte with which DOS programs end a text file.
const CtrlZ = 0x1A

// IsLineEnd reports whether b is LF or CR. Either ends a line by itself.
func IsLineEnd(b byte) bool { return b == '\n' || b == '\r' }

// IsDigit reports whether b is an ASCII digit.
func IsDigit(b byte) bool { return b-'0' <= 9 }

// WordSize is the number of bytes in a [Word].
const WordSize = 8

// Multiplying a byte by lowBits repeats it in every byte of a word.
const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

// A Word is eight bytes of text in one integer, first byte lowest, so that a few arithmetic
// operations can search all eight at once.
//
// A search returns marks: a Word that has the high bit set in the first byte that matches, or
// that is 0 if none does. Marks can be combined with |. Bytes after the first match may be
// marked wrongly, because a borrow or a carry spills into them, so only [Word.First] can be
// trusted.
type Word uint64

// Load returns the word at text[i:]. It may reach past the length of text, into its capacity.
func Load(text []byte, i int) Word {
	return Word(binary.LittleEndian.Uint64(text[i : i+WordSize]))
}

// Equal marks the first byte that is b.
func (w Word) Equal(b byte) Word {
	// The XOR turns each such byte into zero.
	return (w ^ lowBits*Word(b)).Below(1)
}

// Below marks the first byte that is less than b, which must be ASCII.
func (w Word) Below(b byte) Word {
	// Subtracting b from a smaller byte sets its high bit. The &^ rules out the bytes that had
	// that bit already.
	return (w - lowBits*Word(b)) &^ w & highBits
}

// NotDigit marks the first byte that is not a digit.
func (w Word) NotDigit() Word {
	// The XOR turns the digits into 0 to 9, and the addition takes anything larger up to the
	// high bit. The | marks the bytes that are not ASCII.
	return ((w ^ lowBits*'0') + lowBits*(0x80-10) | w) & highBits
}

// First returns the index of the first marked byte.
func (w Word) First() int { return bits.TrailingZeros64(uint64(w)) / 8 }

// countDigits returns how many bytes at the start of text are digits.
func countDigits(text []byte) int {
	// Text from a chunk has spare capacity, so even a short number is searched as a word.
	i := 0
	for ; i < len(text) && i+WordSize <= cap(text); i += WordSize {
		if marks := Load(text, i).NotDigit(); marks != 0 {
			return min(i+marks.First(), len(text))
		}
	}
	for i < len(text) && IsDigit(text[i]) {
		i++
	}
	return min(i, len(text))
}

// allDigits reports whether text has nothing but digits. It is true of an empty text.
func allDigits(text []byte) bool { return countDigits(text) == len(text) }

// countASCII returns how many bytes at the start of text are ASCII.
func countASCII(text []byte) int {
	// Every byte of most inputs passes through here, so four words are tested at a time.
	const step = 4 * WordSize
	le := binary.LittleEndian
	rest := text
	for len(rest) >= step {
		merged := le.Uint64(rest) | le.Uint64(rest[8:]) | le.Uint64(rest[16:]) | le.Uint64(rest[24:])
		if merged&highBits != 0 {
			break
		}
		rest = rest[step:]
	}
	for len(rest) > 0 && rest[0] < utf8.RuneSelf {
		rest = rest[1:]
	}
	return len(text) - len(rest)
}
