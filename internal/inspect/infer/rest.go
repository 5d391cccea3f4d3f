package infer

// This file divides what is neither packed nor zoned: text, binary numbers, and unknown bytes.

// findRest returns fields that cover all of a span.
func (t *table) findRest(within span) (found []field) {
	isText := t.textColumns(within)
	changes := func(piece span) bool { return isText[piece.end-within.start] != isText[piece.end-1-within.start] }
	for _, run := range cut(within, changes) {
		if !isText[run.start-within.start] {
			found = append(found, t.divideBytes(run)...)
			continue
		}
		for _, piece := range cut(run, t.textStartsAfter) {
			f := field{span: piece, kind: text, certainty: likely}
			if t.all(piece, blank) {
				f.certainty = guess
			}
			found = append(found, f)
		}
	}
	return found
}

// textColumns tells for each column of a span whether it holds characters.
func (t *table) textColumns(within span) []bool {
	isText := make([]bool, within.size())
	for i := range isText {
		c := &t.columns[within.start+i]
		characters := c.count(plain)
		isText[i] = c.nearlyOnly(^control) && characters > 0 && 2*c.count(accent) <= characters
		if i == 0 {
			continue
		}
		// Low-values are padding if they have begun in the text before. Otherwise they are the
		// high bytes of a number.
		before := &t.columns[within.start+i-1]
		if c.only(lowValue) && isText[i-1] && before.classes&lowValue != 0 {
			isText[i] = true
		}
	}
	return isText
}

// textStartsAfter reports whether a text starts in the column after a piece: in most records that
// have a character there, padding comes before it. One space alone may just part two words.
func (t *table) textStartsAfter(piece span) bool {
	if piece.size() < 2 || t.columns[piece.end].only(blank) {
		return false
	}
	var filled, afterSpace, afterPadding int
	for value := range t.values(span{piece.end - 2, piece.end + 1}) {
		if t.classes[value[2]]&blank != 0 {
			continue
		}
		filled++
		if t.classes[value[1]]&blank != 0 {
			afterSpace++
			if t.classes[value[0]]&blank != 0 {
				afterPadding++
			}
		}
	}
	return 4*filled >= t.columns[piece.end].records && 3*afterSpace >= 2*filled && 3*afterPadding >= filled
}

// divideBytes makes fields of columns that are not characters. Binary numbers are mostly far
// smaller than they could be, so each starts with zeros, or with FF if it is negative.
func (t *table) divideBytes(run span) (found []field) {
	if t.isLittleEndian(run) {
		return []field{{span: run, kind: opaque, certainty: guess, remark: "may be little-endian binary"}}
	}
	startsNumber := func(piece span) bool { return t.isHighByte(piece.end) && !t.isHighByte(piece.end-1) }
	for _, piece := range cut(run, startsNumber) {
		for _, f := range t.binaryFields(piece) {
			if last := len(found) - 1; last >= 0 && f.kind == opaque && found[last].kind == opaque {
				found[last].end = f.end
				continue
			}
			found = append(found, f)
		}
	}
	return found
}

// binaryFields returns a piece as a binary number, perhaps after low-values, or as unknown bytes.
func (t *table) binaryFields(piece span) []field {
	unknown := func(s span) field { return field{span: s, kind: opaque, certainty: guess} }
	for _, size := range []int{8, 4, 2} {
		number := span{piece.end - size, piece.end}
		before := span{piece.start, number.start}
		if size > piece.size() || !t.all(before, lowValue) || !t.isBinary(number) {
			continue
		}
		f := field{span: number, kind: binary, signed: true, certainty: guess}
		if before.size() > 0 {
			return []field{unknown(before), f}
		}
		if t.varies(number) {
			f.certainty = likely
		}
		return []field{f}
	}
	return []field{unknown(piece)}
}

// binaryDigits gives the digits of the largest picture for each size of binary number.
var binaryDigits = map[int]int{2: 4, 4: 9, 8: 18}

// isBinary reports whether every value of a span fits the picture of a binary number, and not all
// are zero.
func (t *table) isBinary(s span) bool {
	limit := int64(1)
	for range binaryDigits[s.size()] {
		limit *= 10
	}
	for value := range t.values(s) {
		if n := bigEndian(value); n >= limit || n <= -limit {
			return false
		}
	}
	return t.isWhole(s) && !t.all(s, lowValue)
}

func bigEndian(value []byte) int64 {
	n := int64(int8(value[0]))
	for _, b := range value[1:] {
		n = n<<8 | int64(b)
	}
	return n
}

// isHighByte reports whether a column is 00 or FF in most records.
func (t *table) isHighByte(offset int) bool {
	high := 0
	for value := range t.values(span{offset, offset + 1}) {
		if value[0] == 0 || value[0] == highValue {
			high++
		}
	}
	return 4*high >= 3*t.columns[offset].records
}

// isLittleEndian reports whether bytes of an ASCII file have their zeros at the wrong end.
func (t *table) isLittleEndian(run span) bool {
	return !t.page.EBCDIC() && !t.isHighByte(run.start) && t.isHighByte(run.end-1)
}
