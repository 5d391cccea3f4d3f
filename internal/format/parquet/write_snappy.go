package parquet

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/klauspost/compress/s2"
)

// This file writes Snappy for pages of plain values that seldom repeat, such as amounts and keys.
//
// Snappy is a series of literals, which are bytes as they are, and copies of earlier bytes. A library
// looks for something to copy at nearly every byte. But all that such values have in common is the
// high bytes of a number, or the length and first characters of a string. Looking just there is
// several times as fast, and a sample of each page shows whether it would miss much.

const (
	sampleBytes = 8 << 10
	// toleratedShare is the share by which a sample may come out larger than the library makes it.
	toleratedShare = 16
)

// Facts of Snappy's format. The low two bits of each part's first byte say what it is.
const (
	snappyLiteral  = 0
	snappyNearCopy = 1 // 2 bytes: 3 bits of length, and 11 of distance
	snappyFarCopy  = 2 // 3 bytes: 6 bits of length, and 16 of distance

	shortestCopy = 4
	nearDistance = 1 << 11
	farDistance  = 1 << 16
	shortLiteral = 60 // the longest whose length is in its first byte
)

// compressValues is compress with Snappy, for a page that has plain values from start on.
func compressValues(buffer, page []byte, start, width int) []byte {
	if (width == stringWidth || width == 8) && len(page)-start >= 4*sampleBytes {
		sample := page[start:][:sampleBytes]
		buffer = s2.EncodeSnappy(buffer[:cap(buffer)], sample)
		thorough := len(buffer)
		buffer = snappyByValue(buffer, sample, 0, width)
		if len(buffer) <= thorough+thorough/toleratedShare {
			return snappyByValue(buffer, page, start, width)
		}
	}
	return compress(buffer, page, compressionSnappy)
}

// snappyByValue compresses a page with at most one copy for each value, which is a string or has 8 bytes.
func snappyByValue(buffer, page []byte, start, width int) []byte {
	// A copy saves at least the first byte of the literal before it, so only long literals add bytes.
	most := len(page) + len(page)/8 + 64
	w := snappyWriter{page: page, out: slices.Grow(buffer[:0], most)[:most]}
	w.end = binary.PutUvarint(w.out, uint64(len(page)))
	if width == stringWidth {
		w.addStrings(start)
	} else {
		w.addNumbers(start)
	}
	w.addLiteral(len(page))
	return w.out[:w.end]
}

type snappyWriter struct {
	page, out []byte
	done      int // how much of page is in out
	end       int // of what out holds
}

// addNumbers copies the bytes that only extend a number's sign, from the last number of its size and sign.
func (w *snappyWriter) addNumbers(at int) {
	const size = 8
	var last [size + 1][2]int // where it ended, or 0 if there was none
	for page := w.page; at+size <= len(page); at += size {
		n := binary.LittleEndian.Uint64(page[at : at+size])
		minus := n >> 63
		used := int(uint(bits.Len64(n^-minus)+7) / 8)
		earlier := last[used][minus]
		last[used][minus] = at + size
		if distance := at + size - earlier; size-used >= shortestCopy && earlier > 0 && distance < farDistance {
			w.addCopy(at+used, size-used, distance)
		}
	}
}

// addStrings copies a string's length and first characters, from the last that began with the same two.
func (w *snappyWriter) addStrings(at int) {
	const (
		hashBits = 10
		hashed   = lengthBytes + 2
		scatter  = 0x9E3779B97F4A7C15 // 2^64 divided by the golden ratio
	)
	var last [1 << hashBits]int32
	for page := w.page; at+8 <= len(page); {
		word := binary.LittleEndian.Uint64(page[at : at+8])
		size := lengthBytes + int(uint32(word))
		slot := &last[word<<(64-8*hashed)>>(64-8*hashed)*scatter>>(64-hashBits)]
		earlier := int(*slot)
		*slot = int32(at)
		same := min(bits.TrailingZeros64(word^binary.LittleEndian.Uint64(page[earlier:earlier+8]))/8, size)
		if distance := at - earlier; same >= shortestCopy && distance > 0 && distance < farDistance {
			w.addCopy(at, same, distance)
		}
		at += size
	}
}

// addCopy adds a literal up to a place in the page, and then a copy of 4 to 11 bytes.
//
// It stores more than it keeps, where that saves a branch that could not be predicted.
func (w *snappyWriter) addCopy(at, length, distance int) {
	type block = [32]byte
	if n := at - w.done; n <= len(block{}) && w.done+len(block{}) <= len(w.page) {
		w.out[w.end] = byte(n-1)<<2 | snappyLiteral
		*(*block)(w.out[w.end+1:]) = block(w.page[w.done:])
		w.end += n + int(uint(-n)>>(bits.UintSize-1)) // an empty literal has no first byte
	} else {
		w.addLiteral(at)
	}
	near := snappyNearCopy | (length-shortestCopy)<<2 | distance>>8<<5 | distance&0xFF<<8
	far := snappyFarCopy | (length-1)<<2 | distance<<8
	isFar := (nearDistance - 1 - distance) >> (bits.UintSize - 1) // all ones if so
	binary.LittleEndian.PutUint32(w.out[w.end:w.end+4], uint32(near&^isFar|far&isFar))
	w.end += 2 - isFar
	w.done = at + length
}

// addLiteral adds the page's bytes up to a place, as they are.
func (w *snappyWriter) addLiteral(to int) {
	literal := w.page[w.done:to]
	out := w.out[:w.end]
	switch n := len(literal); {
	case n > shortLiteral:
		const lengthInFourBytes = 63
		out = append(out, lengthInFourBytes<<2|snappyLiteral)
		out = binary.LittleEndian.AppendUint32(out, uint32(n-1))
	case n > 0:
		out = append(out, byte(n-1)<<2|snappyLiteral)
	}
	w.end = len(out) + copy(w.out[len(out):], literal)
	w.done = to
}
