//go:build !purego

package kernel

import "encoding/binary"

// A ymm is the image of a vector register. VPSHUFB works on each half alone,
// so a lookup table of 16 entries is there twice.
type ymm [32]byte

// vectors holds the assembly's constants and lookup tables.
//
// VPSHUFB looks up 32 bytes at once, but only in a table of 16 entries. So a code page is seen
// as 16 rows of 16 columns: a byte's row is its high nibble, and its column is its low nibble.
// TRANSLATE in run_text_amd64.s shows how the lookups are combined.
type vectors struct {
	// These hold as much of Dialect.plain as seven lookups can give. Rows 4 to 7, where EBCDIC
	// scatters its punctuation, are there in full. In the other rows the characters mostly run in
	// order, so that one addition translates them: C1 to C9, plus 80, are A to I.
	plainRows [4]ymm // rows 4 to 7; see chainRows
	distances ymm    // by row: what to add to a byte
	rowBits   ymm    // by row: a bit of its own, for up to seven rows
	columns   ymm    // by column: the bits of the rows in which the addition is right

	storedRows [6]ymm // all of Dialect.plainStored: rows 2 to 7; see chainRows

	// Each of these has one byte in every lane.
	spaces, zones, delimiters                   ymm
	storedDelimiters                            ymm // the file's byte for the delimiter, if quotesCells
	x09, x0A, x0D, x0F, x10, x20, x22, x30, x40 ymm
	x76                                         ymm // sets the high bit when added to more than nine

	// Multipliers that split numbers into digits: see NIBBLES and TO_DIGITS.
	spread, over1e4, times1e4, over100, times100, over10, times2559 ymm
	// Multipliers that join digits: see parsePacked and JOIN_DIGITS.
	joinNibbles, join10, join100, join1e4 ymm

	laneNumbers [64]byte               // 0, 1, 2 and so on
	prefix      [128]byte              // from index 64-n, a mask of the first n lanes
	slide       [48]byte               // from index 16+n, a shuffle that moves lanes down by n, or up by -n
	signs       [signWriters][2]xmmRow // by minus and digit, what the sign's lane becomes

	quotesCells bool // the delimiter counts as plain, and the handlers for cells look for it
}

// clearLane is an index that makes VPSHUFB give 0.
const clearLane = 0x80

// An xmmRow is the image of half a vector register.
type xmmRow [lanes]byte

// The tables in vectors.signs.
const (
	writeUnsigned = iota
	writePunched
	writeSeparate
	writeNibble
	writeUnsignedNibble
	signWriters
)

// signWriterSize is the size of one of those: a row for plus, and one for minus.
const signWriterSize = 2 * lanes

// build derives everything from the dialect's other tables.
func (v *vectors) build(d *Dialect) {
	plain := v.admitDelimiter(d)
	chainRows(v.plainRows[:], plain[0x40:])
	chainRows(v.storedRows[:], d.plainStored[0x20:])
	v.buildDistances(&plain)
	v.buildConstants(d)
	v.buildShuffles()
	v.buildSigns(d)
}

// buildConstants fills in the registers that have the same value in every lane.
func (v *vectors) buildConstants(d *Dialect) {
	v.spaces = splat(d.space)
	v.zones = splat(d.zone)
	v.delimiters = splat(d.delimiter)
	v.x09 = splat(0x09)
	v.x0A = splat(0x0A)
	v.x0D = splat(0x0D)
	v.x0F = splat(0x0F)
	v.x10 = splat(0x10)
	v.x20 = splat(0x20)
	v.x22 = splat(0x22)
	v.x30 = splat(0x30)
	v.x40 = splat(0x40)
	v.x76 = splat(0x76)

	v.spread = splat16(0x1001, 0x1001)

	// A divisor's reciprocal is rounded up, and scaled by the bits that TO_DIGITS shifts away.
	v.over1e4 = splat32(1<<45/10000 + 1)
	v.times1e4 = splat32(10000)
	v.over100 = splat32(1<<19/100 + 1)
	v.times100 = splat32(100)
	v.over10 = splat16(1<<16/10+1, 1<<16/10+1)
	v.times2559 = splat16(2559, 2559)

	// Each of these is the weights of two neighbours. In the first two, the weights are bytes.
	v.joinNibbles = splat16(16|1<<8, 16|1<<8)
	v.join10 = splat16(10|1<<8, 10|1<<8)
	v.join100 = splat16(100, 1)
	v.join1e4 = splat16(10000, 1)
}

// buildShuffles fills in the tables from which the assembly loads a mask or a shuffle at an index.
func (v *vectors) buildShuffles() {
	for i := range v.laneNumbers {
		v.laneNumbers[i] = byte(i)
		v.prefix[i] = 0xFF
	}
	for i := range byte(lanes) {
		v.slide[i] = clearLane
		v.slide[lanes+i] = i
		v.slide[2*lanes+i] = clearLane
	}
}

// buildSigns fills in signs. A packed or separate sign is the same for every digit.
func (v *vectors) buildSigns(d *Dialect) {
	for i := range byte(lanes) {
		for minus := range byte(2) {
			v.signs[writeUnsigned][minus][i] = d.zone | i
			v.signs[writePunched][minus][i] = d.punch[minus*16+i]
			v.signs[writeSeparate][minus][i] = d.separate[minus]
			v.signs[writeNibble][minus][i] = d.nibbles[minus]
			v.signs[writeUnsignedNibble][minus][i] = 0xF
		}
	}
}

// admitDelimiter returns Dialect.plain, with the delimiter too if the handlers for cells can
// see to it: text is trimmed on the right, and just one byte, not a blank, stands for it.
func (v *vectors) admitDelimiter(d *Dialect) [256]byte {
	plain := d.plain
	var stored []byte
	for b, c := range d.chars {
		if c.size == 1 && c.text[0] == d.delimiter && c.flags == charQuoted {
			stored = append(stored, byte(b))
		}
	}
	if d.json || d.trimLeft || !d.trimRight || len(stored) != 1 {
		return plain
	}
	blank := stored[0]&^d.space == 0 || stored[0] == 0xFF
	if !blank {
		v.quotesCells = true
		v.storedDelimiters = splat(stored[0])
		plain[stored[0]] = d.delimiter
	}
	return plain
}

// chainRows stores each row of table XORed with the one before.
//
// The assembly looks a byte up in every row, taking 16 off it each time. VPSHUFB gives 0 for a
// negative index, so the byte finds an entry in its own row and in all the earlier ones. XORed
// together, those leave the true entry: a ^ (a^b) ^ (b^c) is c. The subtraction saturates, so a
// byte from 0x80 up, being negative from the start, finds nothing.
func chainRows(rows []ymm, table []byte) {
	for row := range rows {
		for lane := range rows[row] {
			at := row*16 + lane%16
			rows[row][lane] = table[at]
			if row > 0 {
				rows[row][lane] ^= table[at-16]
			}
		}
	}
}

// buildDistances fills in distances, rowBits and columns.
func (v *vectors) buildDistances(plain *[256]byte) {
	bit := byte(1)
	// ASCII's rows and EBCDIC's letters and digits come first. The high bit
	// is not used, so that VPSIGNB sees a match as positive.
	for _, row := range []int{0x2, 0x3, 0xF, 0xC, 0xD, 0xE, 0x8, 0x9, 0xA, 0xB} {
		distance, ok := commonDistance(plain, row)
		if !ok || bit == 0x80 {
			continue
		}
		v.distances[row] = distance
		v.rowBits[row] = bit
		for column := range 16 {
			if b := byte(row<<4 | column); plain[b] != 0 && plain[b]-b == distance {
				v.columns[column] |= bit
			}
		}
		bit <<= 1
	}
	for _, table := range []*ymm{&v.distances, &v.rowBits, &v.columns} {
		copy(table[16:], table[:16])
	}
}

// commonDistance gives the most frequent difference between a row's characters and their bytes.
func commonDistance(plain *[256]byte, row int) (best byte, ok bool) {
	var votes [256]byte
	for b := row << 4; b < (row+1)<<4; b++ {
		if plain[b] == 0 {
			continue
		}
		distance := plain[b] - byte(b)
		votes[distance]++
		if votes[distance] > votes[best] {
			best = distance
		}
	}
	return best, votes[best] > 0
}

// splat, splat16 and splat32 repeat a byte, a pair of 16-bit words or a 32-bit word through a register.
func splat(b byte) ymm { return splat32(uint32(b) * 0x01010101) }

func splat16(even, odd uint32) ymm { return splat32(even | odd<<16) }

func splat32(w uint32) (v ymm) {
	for i := 0; i < len(v); i += 4 {
		binary.LittleEndian.PutUint32(v[i:], w)
	}
	return v
}
