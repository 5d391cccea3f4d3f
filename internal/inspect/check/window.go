package check

import "encoding/binary"

// A window lets most texts be passed over without comparing them with a field's least and
// greatest. It is a range of first words: the first eight bytes of a text, as a big-endian number,
// which sorts as the text does. A text whose first word is in the window is no new extreme.
type window struct{ from, to uint64 }

// emptyWindow holds no word.
var emptyWindow = window{from: 1, to: 0}

// windowBetween returns the window of a field with these extremes.
func windowBetween(least, most []byte) window {
	w := window{from: firstWord(least), to: firstWord(most)}
	switch {
	case len(least) <= wordSize:
		return w
	case w.from == w.to:
		return emptyWindow
	}
	// A longer text that starts as an extreme does may still pass it in its later bytes.
	return window{from: w.from + 1, to: w.to - 1}
}

// firstWord returns the first eight bytes of b, with zeros for those that it lacks.
func firstWord(b []byte) uint64 {
	if len(b) >= wordSize {
		return binary.BigEndian.Uint64(b)
	}
	var word [wordSize]byte
	copy(word[:], b)
	return binary.BigEndian.Uint64(word[:])
}
