// Package comp3 reads, writes and adds packed decimal numbers: COBOL's COMP-3 and
// PACKED-DECIMAL, and PL/I's FIXED DECIMAL.
//
// A packed number has two digits in each byte, one in each half, or nibble. The last nibble is
// the sign, so a hex dump shows the number as it is:
//
//	00 12 34 5C    +12345
//	00 12 34 5D    -12345
//	00 12 34 5F     12345, from a field with no sign
//
// The bytes do not say where the point is. That comes from the declaration: under
// PIC S9(5)V99 the second line is -123.45, and its [Format] is Format{Digits: 7, Scale: 2}.
// A field of n digits takes n/2 + 1 bytes, so an even n leaves a pad nibble in front.
//
// Nothing in this package allocates, rounds or cuts.
package comp3

import (
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// MaxSize is the length in bytes of the longest field, which holds 38 digits.
const MaxSize = 20

// The faults of a field. A value that does not fit gives [decimal.ErrRange] or [decimal.ErrInexact].
var (
	ErrDigit    = nibbles.ErrDigit    // a digit's nibble is above 9
	ErrSign     = nibbles.ErrSign     // the last nibble is not a sign
	ErrNegative = nibbles.ErrNegative // a minus in a field that has no sign
	ErrLength   = nibbles.ErrLength   // the field is empty or longer than MaxSize
)

// Sign is a convention for the sign of a packed number.
type Sign uint8

// The sign conventions.
const (
	// Signed is the convention of IBM Z and VAX. It reads A, C, E and F as plus and B and D as
	// minus, and writes C and D.
	Signed Sign = iota
	// Unsigned reads as Signed does, except that a minus is an error. It writes F.
	Unsigned
	// ILE is the convention of IBM i. It reads as Signed does, and writes F and D.
	ILE
	// Burroughs reads D as minus and every other nibble as plus, and writes C and D.
	Burroughs
	// NoSign has a digit in every nibble, as COMP-6 has.
	NoSign
	// TensComplement has a digit in every nibble, and stores -x as 10^n - x. A first digit of 5
	// to 9 is negative, so that four bytes hold -50,000,000 to 49,999,999.
	TensComplement
)

// The sign nibbles. A and E are also read as plus.
const (
	plusNibble       = 0xC
	minusNibble      = 0xD
	otherMinusNibble = 0xB // read, but never written
	unsignedNibble   = 0xF
)

// firstNegative is the least first byte of a negative number in ten's complement.
const firstNegative = 0x50

// A Format describes a packed field. The zero value is a signed integer of any length.
type Format struct {
	// Digits is the most digits that may be written; 0 allows as many as the bytes hold.
	// Reading yields every digit, even one in the pad nibble.
	Digits int
	// Scale is the number of digits after the implied point. It may be negative.
	Scale int
	Sign  Sign
}

// Size returns the number of bytes that f.Digits digits take.
func (f Format) Size() int {
	if f.hasSignNibble() {
		return f.Digits/2 + 1
	}
	return (f.Digits + 1) / 2
}

func (f Format) hasSignNibble() bool { return f.Sign < NoSign }

// Decode returns the number in src.
func (f Format) Decode(src []byte) (decimal.Decimal, error) {
	digits, negative, err := f.load(src)
	if err != nil {
		return decimal.Decimal{}, err
	}
	return digits.Decimal(negative, f.Scale)
}

// Append appends the number in src as text, with f.Scale decimals, no leading zeros and no
// negative zero. On error it returns dst as it was.
func (f Format) Append(dst, src []byte) ([]byte, error) {
	digits, negative, err := f.load(src)
	if err != nil {
		return dst, err
	}
	return digits.Append(dst, negative, f.Scale), nil
}

// Encode fills dst with d. On error dst is unchanged.
func (f Format) Encode(dst []byte, d decimal.Decimal) error {
	digits, err := nibbles.Of(d, f.Scale, nibbles.Max)
	if err != nil {
		return err
	}
	return f.store(dst, digits, d.Sign() < 0)
}

// load checks the bytes of a field, and returns its digits and its sign.
func (f Format) load(src []byte) (digits nibbles.Digits, negative bool, err error) {
	if len(src) == 0 || len(src) > MaxSize {
		return digits, false, ErrLength
	}
	if len(src) <= 8 { // the usual size; Word is inlined and Load is not
		digits.Lo = nibbles.Word(src)
	} else {
		digits = nibbles.Load(src)
	}
	var sign uint64
	if f.hasSignNibble() {
		digits, sign = digits.Pop(1)
	}
	if !digits.Valid() {
		return digits, false, ErrDigit
	}
	switch f.Sign {
	case NoSign:
		return digits, false, nil
	case TensComplement:
		if src[0] >= firstNegative {
			return digits.Complement(2 * len(src)), true, nil
		}
		return digits, false, nil
	case Burroughs:
		return digits, sign == minusNibble, nil
	}
	const minusSigns = 1<<minusNibble | 1<<otherMinusNibble // a set, so that no branch depends on the sign
	negative = minusSigns>>sign&1 != 0
	switch {
	case sign <= 9:
		err = ErrSign
	case f.Sign == Unsigned && negative:
		err = ErrNegative
	}
	return digits, negative, err
}

// store writes digits, which are not zero if negative is set.
func (f Format) store(dst []byte, digits nibbles.Digits, negative bool) error {
	if len(dst) == 0 || len(dst) > MaxSize {
		return ErrLength
	}
	if (f.Sign == Unsigned || f.Sign == NoSign) && negative {
		return ErrNegative
	}
	n, room := digits.Len(), 2*len(dst)
	if f.hasSignNibble() {
		digits = digits.Push(f.signNibble(negative), 1)
		room--
	}
	if n > room || f.Digits > 0 && n > f.Digits {
		return decimal.ErrRange
	}
	if f.Sign == TensComplement {
		return storeComplement(dst, digits, negative)
	}
	digits.Store(dst)
	return nil
}

func (f Format) signNibble(negative bool) uint64 {
	sign := uint64(plusNibble)
	if f.Sign == Unsigned || f.Sign == ILE {
		sign = unsignedNibble
	}
	if negative {
		sign = minusNibble
	}
	return sign
}

// storeComplement writes a number in ten's complement. It fits if its first digit shows its sign.
func storeComplement(dst []byte, digits nibbles.Digits, negative bool) error {
	if negative {
		digits = digits.Complement(2 * len(dst))
	}
	var buf [MaxSize]byte
	digits.Store(buf[:len(dst)])
	if (buf[0] >= firstNegative) != negative {
		return decimal.ErrRange
	}
	copy(dst, buf[:])
	return nil
}
