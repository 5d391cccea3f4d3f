package infer

import "strings"

// A zoned number is one character to a digit. A signed one has its sign in the last byte, which
// then reads as a letter. Nothing marks the end of an unsigned one, so a run of digits is divided
// only around dates, and where leading zeros start again.

const (
	maxZonedSize = 18
	dateSize     = len("YYYYMMDD")

	// The last digits 0 to 9, with a plus and with a minus.
	signLetters = "{ABCDEFGHI}JKLMNOPQR"
	// Micro Focus and GnuCOBOL write a minus so, in ASCII.
	asciiMinusLetters = "pqrstuvwxy"
)

// findZoned returns the zoned numbers within a span.
func (t *table) findZoned(within span) (found []field) {
	const minUnsignedSize = 3 // one or two digits are as often part of a text
	for _, run := range runs(within, t.isDigitColumn) {
		// Where some records are blank, only digits that are blank in the same ones are one field.
		for _, digits := range cut(run, t.blanksChange) {
			signed := digits.end == run.end && run.end < within.end && t.isOverpunched(run.end)
			if signed {
				digits.end++
			}
			for _, f := range t.divideDigits(digits, signed) {
				if f.signed || f.size() >= minUnsignedSize && !t.isInsideText(f.span) {
					found = append(found, f)
				}
			}
		}
	}
	t.addSeparateSigns(found, within)
	return found
}

// addSeparateSigns gives each number the column of + and - before it, or else the one after it.
func (t *table) addSeparateSigns(numbers []field, within span) {
	free := within.start // the first column that no number has
	for i := range numbers {
		f := &numbers[i]
		switch {
		case f.signed:
		case f.start > free && t.isSeparateSign(f.start-1):
			f.start--
			f.separate = "LEADING"
		case f.end < within.end && t.isSeparateSign(f.end):
			f.end++
			f.separate = "TRAILING"
		}
		if f.separate != "" {
			f.signed = true
			f.certainty = guess // the sign may be a neighbour's
			f.remark = ""
		}
		free = f.end
	}
}

func (t *table) isSeparateSign(offset int) bool {
	for value := range t.values(span{offset, offset + 1}) {
		if r := t.runes[value[0]]; r != '+' && r != '-' {
			return false
		}
	}
	return true
}

func (t *table) isDigitColumn(offset int) bool {
	c := &t.columns[offset]
	digits := c.count(digit)
	return digits > 0 && isRare(c.count(^(digit|blank)), digits)
}

// blanksChange reports whether the column after a piece is not blank in just the same records.
func (t *table) blanksChange(piece span) bool {
	pair := span{piece.end - 1, piece.end + 1}
	for value := range t.values(pair) {
		if (t.classes[value[0]]&blank == 0) != (t.classes[value[1]]&blank == 0) {
			return true
		}
	}
	return !t.isWhole(pair)
}

// isOverpunched reports whether a column holds last digits with signs, and not a code letter. It
// takes a brace, which is a zero, or more different letters than codes tend to have.
func (t *table) isOverpunched(offset int) bool {
	const manyLetters = 7
	signs := signLetters
	if !t.page.EBCDIC() {
		signs += asciiMinusLetters
	}
	hasZero := false
	for value := range t.values(span{offset, offset + 1}) {
		r := t.runes[value[0]]
		if t.page.EBCDIC() && (value[0] == 0xC0 || value[0] == 0xD0) {
			r = '{' // national pages have other characters there
		}
		hasZero = hasZero || r == '{' || r == '}'
		if !strings.ContainsRune(signs, r) && t.classes[value[0]]&(digit|blank) == 0 {
			return false
		}
	}
	return (hasZero || t.columns[offset].distinct() >= manyLetters) && !t.blanksChange(span{offset - 1, offset})
}

// isInsideText reports whether digits adjoin punctuation that every record has, as in 555-0123.
func (t *table) isInsideText(digits span) bool {
	return digits.start > 0 && t.isSeparator(digits.start-1) || digits.end < len(t.columns) && t.isSeparator(digits.end)
}

func (t *table) isSeparator(offset int) bool {
	s := span{offset, offset + 1}
	for value := range t.values(s) {
		if !t.isUnset(value) {
			return strings.ContainsRune("-/.,:()", t.runes[value[0]]) && !t.varies(s)
		}
	}
	return false
}

// divideDigits makes fields of a run of digits. Those that are too long for a number are left out.
func (t *table) divideDigits(digits span, signed bool) (found []field) {
	startsDate := func(at int) bool { return at+dateSize <= digits.end && t.isDate(span{at, at + dateSize}) }
	pieces := cut(digits, func(piece span) bool {
		if piece.size() <= dateSize && startsDate(piece.start) {
			return piece.size() == dateSize
		}
		return startsDate(piece.end) || t.leadingZerosFollow(piece, digits.end)
	})
	for _, piece := range pieces {
		f := field{span: piece, kind: zoned, certainty: likely, signed: signed && piece.end == digits.end}
		switch {
		case piece.size() > maxZonedSize && f.signed:
			f.start = f.end - maxZonedSize
			f.certainty = guess
		case piece.size() > maxZonedSize:
			continue
		case piece.size() == dateSize && startsDate(piece.start):
			f.remark = "may be a date, YYYYMMDD"
		case !t.varies(piece):
			f.certainty = guess
		case f.signed && len(pieces) == 1:
			f.certainty = sure
		}
		found = append(found, f)
	}
	return found
}

// isDate reports whether eight digits are a date in every record that has other than zeros.
func (t *table) isDate(s span) bool {
	dates := 0
	for value := range t.values(s) {
		if t.isUnset(value) {
			continue
		}
		n := 0
		for _, b := range value {
			if t.classes[b] != digit {
				return false
			}
			n = 10*n + int(b&0xF)
		}
		year := n / 10000
		month, day := n/100%100, n%100
		switch {
		case n == 0, n == 99991231:
		case year < 1900 || year > 2099 || month < 1 || month > 12 || day < 1 || day > 31:
			return false
		default:
			dates++
		}
	}
	return dates > 0
}

// leadingZerosFollow reports whether a piece ends in a digit that varies, and a zero nearly always
// comes next. Other digits must follow before end, or else the zeros may be those of round amounts.
func (t *table) leadingZerosFollow(piece span, end int) bool {
	const fewestValues = 3
	if t.columns[piece.end-1].distinct() < fewestValues {
		return false
	}
	filled, zeros := 0, 0
	for value := range t.values(span{piece.end - 1, piece.end + 1}) {
		if t.runes[value[0]] != '0' && t.classes[value[0]] == digit {
			filled++
			if t.runes[value[1]] == '0' {
				zeros++
			}
		}
	}
	return 10*zeros >= 9*filled && t.varies(span{piece.end, end})
}
