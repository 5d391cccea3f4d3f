package clue

import (
	"strings"
	"unicode"

	"github.com/mfrec/mfrec/internal/text/charset"
)

// The scores of a text field, in bits of evidence. Any bytes are valid text, so a letter proves
// little, while a control character is a strong sign that the field is not where it is sought.
const (
	LetterScore  = 0.25  // for an English letter or a digit
	rareScore    = -1.25 // for an unusual symbol or an accented letter
	controlScore = -3

	// COBOL stores text from the left, and pads it on the right.
	paddedScore = 2  // for text that is followed by padding
	indentScore = -2 // for text that starts with padding
	gapScore    = -2 // for each run of padding inside the text, where another field may start
)

// commonPunctuation counts neither for a text field nor against it.
const commonPunctuation = ".,-/:'()&+*#_"

// An Alphabet scores the bytes of text in one code page.
type Alphabet struct {
	scores [256]float64
	runes  [256]rune
	Space  byte
}

// NewAlphabet returns a page's alphabet. If the page is known to be the file's, none of its
// printable characters counts against a field.
func NewAlphabet(page *charset.Set, known bool) *Alphabet {
	a := &Alphabet{Space: page.Space()}
	for b, r := range page.Table() {
		a.runes[b] = r
		partOfCharacter := r < 0 && !page.SingleByte()
		switch {
		case a.IsPadding(byte(b)), partOfCharacter, strings.ContainsRune(commonPunctuation, r):
			// No evidence either way.
		case r < 0 || unicode.IsControl(r):
			a.scores[b] = controlScore
		case r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)):
			a.scores[b] = LetterScore
		case !known:
			a.scores[b] = rareScore
		}
	}
	return a
}

// IsPadding reports whether b is a space or a low-value.
func (a *Alphabet) IsPadding(b byte) bool { return b == a.Space || b == 0 }

// IsControl reports whether b is neither a printable character nor padding.
func (a *Alphabet) IsControl(b byte) bool { return a.scores[b] == controlScore }

// IsTab reports whether b is a tab, which is the one control character that ordinary text has.
func (a *Alphabet) IsTab(b byte) bool { return a.runes[b] == '\t' }

// IsLetter reports whether b is an English letter.
func (a *Alphabet) IsLetter(b byte) bool {
	return a.IsLower(b) || a.runes[b] >= 'A' && a.runes[b] <= 'Z'
}

// IsLower reports whether b is a small English letter.
func (a *Alphabet) IsLower(b byte) bool { return a.runes[b] >= 'a' && a.runes[b] <= 'z' }

// IsPlainText reports whether data holds only English letters, digits, spaces and common punctuation.
func (a *Alphabet) IsPlainText(data []byte) bool {
	for _, b := range data {
		if b != a.Space && a.scores[b] != LetterScore && !strings.ContainsRune(commonPunctuation, a.runes[b]) {
			return false
		}
	}
	return true
}

// Filled counts the bytes that are not padding.
func (a *Alphabet) Filled(data []byte) (n int) {
	for _, b := range data {
		if !a.IsPadding(b) {
			n++
		}
	}
	return n
}

// Printable reports whether data holds only printable characters and padding.
func (a *Alphabet) Printable(data []byte) bool {
	for _, b := range data {
		if a.IsControl(b) {
			return false
		}
	}
	return true
}

// ScoreText returns the evidence that raw is exactly one text field.
func (a *Alphabet) ScoreText(raw []byte) (score float64) {
	const highValue = 0xFF
	end := len(raw)
	for end > 0 && a.IsPadding(raw[end-1]) {
		end--
	}
	switch {
	case end == 0, raw[0] == highValue && raw[end-1] == highValue:
		return 0 // the field was never set
	case a.IsPadding(raw[0]):
		score = indentScore
	case end < len(raw):
		score = paddedScore
	}
	for i, b := range raw[:end] {
		score += a.scores[b]
		// One space between words is no gap.
		startsPadding := i > 0 && a.IsPadding(b) && !a.IsPadding(raw[i-1])
		if startsPadding && (b == 0 || a.IsPadding(raw[i+1])) {
			score += gapScore
		}
	}
	return score
}
