package check

import (
	"encoding/binary"
	"math/bits"

	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// This file holds the fast paths, each a fastPath. They load whole words even where a field is
// shorter, so every row needs a word of bytes past its last field. A shift count is masked with
// 63 to spare the compiler a check for longer shifts.

// run sums up one op's value in every row of a queue. The fast path takes as many rows as it can,
// the general path takes the one that stopped it, and so on.
func (b *batch) run(o *op, q *queue) {
	f := &b.Fields[o.field]
	for i := 0; i < len(q.rows); i++ {
		taken := o.fast(o, f, q.rows[i:])
		f.Values += int64(taken)
		i += taken
		if i == len(q.rows) {
			return
		}
		raw := q.rows[i][o.offset:][:o.codec.Size]
		valid := f.add(o.codec, raw, &b.scratch)
		if !valid {
			b.suspects[q.owners[i]] = true
		}
	}
}

// runNone leaves every value to the general path.
func runNone(*op, *Field, [][]byte) int { return 0 }

// word returns the eight bytes of data from an index, the first highest.
func word(data []byte, at int) uint64 { return binary.BigEndian.Uint64(data[at : at+wordSize]) }

// runPacked sums up packed numbers: 01 23 4D is the body 123, then the digit 4 with a minus.
func runPacked(o *op, f *Field, rows [][]byte) int {
	for i, row := range rows {
		body := word(row, o.bodyAt) & o.mask >> (o.unusedBits & 63)
		last := o.signs[row[o.signAt]]
		if last.Sign == 0 || nibbles.NonDigits(body) != 0 {
			return i
		}
		magnitude := int64(nibbles.Value(body))*10 + int64(last.Digit)
		f.ints.add(magnitude * int64(last.Sign))
	}
	return len(rows)
}

// runZoned sums up zoned numbers. XORing with zeros turns the body F1 F2 into the digits 01 02.
func runZoned(o *op, f *Field, rows [][]byte) int {
	for i, row := range rows {
		upper := (word(row, o.bodyAt) ^ o.zeros) & o.mask >> (o.unusedBits & 63)
		nonDigits := nibbles.NonDigitBytes(upper)
		body := nibbles.BytesValue(upper)
		if o.lowerAt > 0 {
			lower := word(row, o.lowerAt) ^ o.zeros
			nonDigits |= nibbles.NonDigitBytes(lower)
			body = body*1e8 + nibbles.BytesValue(lower)
		}
		sign := o.signs[row[o.signAt]]
		if sign.Sign == 0 || nonDigits != 0 {
			return i
		}
		magnitude := int64(body)*o.bodyWeight + int64(sign.Digit)*o.digitWeight
		f.ints.add(magnitude * int64(sign.Sign))
	}
	return len(rows)
}

// runBinary brings each field to the top of a word, and shifts it down with or without its sign.
func runBinary(o *op, f *Field, rows [][]byte) int {
	unusedBits := o.unusedBits & 63
	signed := o.codec.Fast.Signed
	littleEndian := o.codec.Fast.LittleEndian
	for i, row := range rows {
		w := word(row, o.offset)
		if littleEndian {
			w = bits.ReverseBytes64(w) << unusedBits
		}
		v := int64(w) >> unusedBits
		if !signed {
			v = int64(w >> unusedBits)
			if v < 0 { // too large for an int64
				return i
			}
		}
		f.ints.add(v)
	}
	return len(rows)
}

// runText counts the empty texts and keeps the extremes, mostly from each text's first word alone.
func runText(o *op, f *Field, rows [][]byte) int {
	from := o.offset
	to := o.offset + o.codec.Size
	short := to-from <= wordSize
	for i, row := range rows {
		first := word(row, from) & o.mask
		mayBeEmpty := first&o.paddingMask == 0 && o.trims
		switch {
		case mayBeEmpty && (short || union(row[from:to])&o.paddingMask == 0):
			f.Empty++
		case first == o.mask: // it starts with high-values, and may be null
			return i
		case !o.total && !o.decodes(first, row[from:to]):
			return i
		case first < f.window.from || first > f.window.to:
			raw := row[from:to]
			if string(raw) != string(f.least.bytes) && string(raw) != string(f.most.bytes) {
				f.addText(raw)
			}
		}
	}
	return len(rows)
}

// union returns the bitwise OR of the words of raw, which has at least one.
func union(raw []byte) uint64 {
	all := word(raw, len(raw)-wordSize)
	for ; len(raw) > wordSize; raw = raw[wordSize:] {
		all |= word(raw, 0)
	}
	return all
}

// decodes reports whether each byte of raw, whose first word is w, is a character on its own.
func (d *dialect) decodes(w uint64, raw []byte) bool {
	if d.sevenBit {
		if len(raw) > wordSize {
			w = union(raw)
		}
		if w&(0x80*nibbles.EachByte) == 0 {
			return true
		}
	}
	var all rune // negative if any entry is
	for _, b := range raw {
		all |= d.table[b]
	}
	return all >= 0
}
