package infer

// A packed number is two digits to a byte, and ends with a digit and a sign: 00 12 3C is +123.
// Its end is easy to see, as few other columns have C, D or F in the low half of every byte.
// Its start is not, since spaces (40), low-values, small binary numbers and most of ASCII are
// pairs of digits too. So the number is first stretched to the left as far as digits go, and then
// what looks like another field is cut off.

const (
	maxPackedSize   = 16 // 31 digits
	usualPackedSize = 8  // 15 digits; few amounts are declared with more
)

func isDigitPair(b byte) bool { return b>>4 <= 9 && b&0xF <= 9 }

func isSignByte(b byte) bool {
	sign := b & 0xF
	return b>>4 <= 9 && (sign == 0xC || sign == 0xD || sign == 0xF)
}

// findPacked returns the packed numbers within a span.
func (t *table) findPacked(within span) (found []field) {
	limit := within.start
	for end := limit + 1; end <= within.end; end++ {
		if !t.isSignColumn(end - 1) {
			continue
		}
		widest := t.stretchPacked(limit, end)
		s := t.trimPacked(widest)
		if !t.isCrediblePacked(s) {
			continue
		}
		f := field{span: s, kind: packed, certainty: sure}
		zerosAfterText := s != widest && t.columns[s.start-1].only(plain) && t.columns[s.start].classes&lowValue != 0
		if s != widest && !zerosAfterText || s.size() > usualPackedSize {
			f.certainty = likely
		}
		if !t.varies(s) || s.size() == 1 {
			f.certainty = guess
		}
		for value := range t.values(span{end - 1, end}) {
			f.signed = f.signed || isSignByte(value[0]) && value[0]&0xF != 0xF
		}
		found = append(found, f)
		limit = end
	}
	return found
}

// isSignColumn reports whether a column holds signs, wherever it is not blank.
func (t *table) isSignColumn(offset int) bool {
	const fewestAmongBlanks = 3 // fewer could be stray bytes
	var signs, blanks, others int
	for value := range t.values(span{offset, offset + 1}) {
		switch {
		case isSignByte(value[0]):
			signs++
		case t.isUnset(value):
			blanks++
		default:
			others++
		}
		if !isRare(others, len(t.records)) {
			return false
		}
	}
	return isRare(others, signs) && (signs >= fewestAmongBlanks || signs > blanks)
}

// stretchPacked returns the widest span, from limit on, that has digits before each sign and the
// same byte before each blank. It may be one byte wider than a number can be.
func (t *table) stretchPacked(limit, end int) span {
	s := span{end - 1, end}
	for s.start > limit && s.size() <= maxPackedSize {
		wider := span{s.start - 1, end}
		misfits := 0
		for value := range t.values(wider) {
			last := value[len(value)-1]
			if isSignByte(last) && !isDigitPair(value[0]) || !isSignByte(last) && value[0] != last {
				misfits++
			}
		}
		if !isRare(misfits, t.columns[end-1].records) || !t.isWhole(wider) {
			break
		}
		s = wider
	}
	return s
}

// trimPacked takes off the start of a span what belongs to the fields before the number.
func (t *table) trimPacked(s span) span {
	for s.size() > 1 && t.isPaddingOrText(s.start) {
		s.start++
	}
	for at := s.end - 2; at > s.start; at-- {
		if t.zerosRestart(s, at) {
			s.start = at
			break
		}
	}
	if s.size() > maxPackedSize {
		// Low-values run into the leading zeros, and nothing shows where they end.
		s.start++
		for s.size() > usualPackedSize && t.columns[s.start].only(blank) {
			s.start++
		}
	}
	return s
}

// isPaddingOrText reports whether a column of digit pairs is better taken for characters. The
// first byte of a number is zero in some records, or at least is not always printable.
func (t *table) isPaddingOrText(offset int) bool {
	c := &t.columns[offset]
	// In EBCDIC, only the space and small letters are likely to end a text and be digits too.
	couldEndText := !t.page.EBCDIC() || c.classes&space != 0 || t.columns[offset+1].classes&lowValue != 0
	return c.nearlyOnly(plain) && couldEndText
}

// zerosRestart reports whether leading zeros start again at an offset within a span, which shows
// that the bytes before are another number. Inside one number, zeros follow other digits only by
// chance, or up to the end of a round amount, or after a prefix that all values share.
func (t *table) zerosRestart(s span, at int) bool {
	before := at - s.start - 1
	filled, restarts := 0, 0
	for value := range t.values(s) {
		if value[before] == 0 || t.isUnset(value) {
			continue
		}
		filled++
		if value[before+1] == 0 && !isPackedZero(value[before+1:]) {
			restarts++
		}
	}
	return 2*restarts > filled && t.varies(span{s.start, at})
}

func isPackedZero(value []byte) bool {
	last := len(value) - 1
	for _, b := range value[:last] {
		if b != 0 {
			return false
		}
	}
	return value[last]>>4 == 0
}

// isCrediblePacked rules out what is a valid packed number by accident: punctuation such as the
// "(" of EBCDIC and the "-" and "M" of ASCII, and bytes that hardly change.
func (t *table) isCrediblePacked(s span) bool {
	const zero = 0x0C
	if t.all(s, plain|accent) {
		return false
	}
	if t.columns[s.end-1].classes&lowValue != 0 && !t.varies(s) {
		return false // one value or else 00 is rather a binary flag
	}
	if s.size() > 1 {
		// Text may be padded with low-values, but a number does not end in just one or two characters.
		last := &t.columns[s.end-1]
		isCharacter := last.only(plain|lowValue) && last.classes&blank != 0 && last.distinct() <= 3
		return !isCharacter
	}
	if t.varies(s) {
		return !t.all(s, plain|lowValue) && t.columns[s.start].records >= enoughRecords
	}
	for value := range t.values(s) {
		if value[0] == zero {
			return true
		}
	}
	return false
}
