package check

import (
	"encoding/binary"
	"math/bits"

	"github.com/mfrec/mfrec/internal/number/nibbles"
)

// This file holds the fast paths. Each takes clean values straight from machine words, and stops
// at the first row that it leaves to Field.add. It returns how many rows it took.

// run sums up one value in every row of a queue.
func (b *batch) run(o *op, q *queue) {
	f := &b.Fields[o.field]
	for i := 0; i < len(q.rows); i++ {
		n := o.fast(o, f, q.rows[i:])
		f.Values += int64(n)
		if i += n; i < len(q.rows) && !f.add(o.codec, q.rows[i][o.offset:][:o.codec.Size], &b.scratch) {
			b.suspects[q.owners[i]] = true
		}
	}
}

func runNone(*op, *Field, [][]byte) int { return 0 }

func word(data []byte, at int) uint64 { return binary.BigEndian.Uint64(data[at : at+wordSize]) }

func runPacked(o *op, f *Field, rows [][]byte) int {
	for i, row := range rows {
		body, last := word(row, o.body)&o.mask>>(o.spare&63), o.signs[row[o.signAt]]
		if last.sign == 0 || !(nibbles.Digits{Lo: body}).Valid() {
			return i
		}
		f.ints.add((int64(nibbles.Value(body))*10 + int64(last.digit)) * int64(last.sign))
	}
	return len(rows)
}

func runZoned(o *op, f *Field, rows [][]byte) int {
	for i, row := range rows {
		body, flaws := eightDigits((word(row, o.body) ^ o.zeros) & o.mask >> (o.spare & 63))
		if o.lower > 0 {
			lower, moreFlaws := eightDigits(word(row, o.lower) ^ o.zeros)
			body, flaws = body*1e8+lower, flaws|moreFlaws
		}
		last := o.signs[row[o.signAt]]
		if last.sign == 0 || flaws != 0 {
			return i
		}
		f.ints.add((int64(body)*o.bodyWeight + int64(last.digit)*o.digitWeight) * int64(last.sign))
	}
	return len(rows)
}

// eightDigits returns the number that a word spells with a digit in each byte. flaws is not zero
// if a byte is above 9.
func eightDigits(w uint64) (value, flaws uint64) {
	flaws = (w | (w + 6*everyByte)) & (0xF0 * everyByte)
	w = (w>>8*10 + w) & 0x00FF00FF00FF00FF
	w = (w>>16*100 + w) & 0x0000FFFF0000FFFF
	return w>>32*10_000 + w&0xFFFFFFFF, flaws
}

func runBinary(o *op, f *Field, rows [][]byte) int {
	spare, signed, little := o.spare&63, o.codec.Signed, o.codec.Item.LittleEndian
	for i, row := range rows {
		w := word(row, o.offset)
		if little {
			w = bits.ReverseBytes64(w) << spare
		}
		v := int64(w) >> spare
		if !signed {
			if v = int64(w >> spare); v < 0 {
				return i
			}
		}
		f.ints.add(v)
	}
	return len(rows)
}

func runText(o *op, f *Field, rows [][]byte) int {
	from, to := o.offset, o.offset+o.codec.Size
	for i, row := range rows {
		switch w := word(row, from) & o.mask; {
		case w&^o.spaces == 0 && o.trims && (to-from <= wordSize || union(row[from:to])&^o.spaces == 0):
			f.Empty++
		case w == o.mask || !o.total && !o.decodes(w, row[from:to]): // high-values may be null
			return i
		case w < f.window.from || w > f.window.to:
			if raw := row[from:to]; string(raw) != string(f.least.bytes) && string(raw) != string(f.most.bytes) {
				f.addText(raw)
			}
		}
	}
	return len(rows)
}

// union returns the bitwise or of the words of raw, which has at least one.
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
		if w&(0x80*everyByte) == 0 {
			return true
		}
	}
	var all rune
	for _, b := range raw {
		all |= d.table[b]
	}
	return all >= 0
}
