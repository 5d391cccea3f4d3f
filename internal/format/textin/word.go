package textin

import (
	"encoding/binary"
	"math/bits"
)

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

// A Word is eight bytes of text, searched at once. A search marks the first byte that matches,
// and may mark wrongly after it.
type Word uint64

// Load returns the word at text[i:], which may reach into its capacity.
func Load(text []byte, i int) Word { return Word(binary.LittleEndian.Uint64(text[i : i+8])) }

// Equal marks the first byte that is b.
func (w Word) Equal(b byte) Word { return (w ^ lowBits*Word(b)).Below(1) }

// Below marks the first byte that is less than b, which must be ASCII.
func (w Word) Below(b byte) Word { return (w - lowBits*Word(b)) &^ w & highBits }

// NotDigit marks the first byte that is not a digit.
func (w Word) NotDigit() Word { return ((w ^ lowBits*'0') + lowBits*(0x80-10) | w) & highBits }

// First returns the index of the first marked byte.
func (w Word) First() int { return bits.TrailingZeros64(uint64(w)) / 8 }
