package infer

// datePatterns are the usual dates and timestamps in text, the longest first. 9 is a digit, and ?
// is any other character.
var datePatterns = []string{"9999-99-99?99?99?99.999999", "9999-99-99?99?99?99", "9999-99-99", "99/99/9999", "99.99.9999"}

// findDates returns the dates with punctuation within a span. They fill their fields, so no
// padding shows where they end, and their digits would run into those of a number.
func (t *table) findDates(within span) (found []field) {
	for start := within.start; start < within.end; start++ {
		for _, pattern := range datePatterns {
			s := span{start, start + len(pattern)}
			if s.end <= within.end && t.matches(s, pattern) {
				found = append(found, field{span: s, kind: text, certainty: likely, remark: "a date"})
				start = s.end - 1
				break
			}
		}
	}
	return found
}

// matches reports whether every value of a span that is not blank has a pattern, and there is one.
func (t *table) matches(s span, pattern string) (found bool) {
	if !t.isDigitColumn(s.start) {
		return false
	}
	for value := range t.values(s) {
		if t.isUnset(value) {
			continue
		}
		for i, want := range pattern {
			isDigit := t.classes[value[i]] == digit
			if isDigit != (want == '9') || !isDigit && want != '?' && t.runes[value[i]] != want {
				return false
			}
		}
		found = true
	}
	return found
}
