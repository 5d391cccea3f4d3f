package clue

import (
	"fmt"

	"github.com/mfrec/mfrec/internal/text/charset"
)

// Code pages come in two families, EBCDIC and ASCII. The pages of a family agree on the space,
// the digits and the English letters, and the two families agree on none of those.

// The pages that stand for their families until the page itself is chosen. Each has a character
// for every byte.
const (
	EBCDICPage = "037"
	ASCIIPage  = "latin1"
)

// MustPage returns a code page whose name is a constant, or has been checked already.
func MustPage(name string) *charset.Set {
	page, err := charset.Lookup(name)
	if err != nil {
		panic(err)
	}
	return page
}

// A Class is what a byte is likely to be, whichever the family.
type Class uint8

// The classes of bytes.
const (
	Other Class = iota
	LowValue
	EBCDICSpace
	EBCDICDigit
	EBCDICLetter
	ASCIISpace
	ASCIIDigit
	ASCIILetter
	classCount
)

var classes = makeClasses()

func makeClasses() (table [256]Class) {
	set := func(class Class, first, last byte) {
		for b := first; b <= last; b++ {
			table[b] = class
		}
	}
	table[0x00] = LowValue
	table[0x40] = EBCDICSpace
	set(EBCDICDigit, 0xF0, 0xF9)
	set(EBCDICLetter, 0x81, 0x89) // a-i
	set(EBCDICLetter, 0x91, 0x99) // j-r
	set(EBCDICLetter, 0xA2, 0xA9) // s-z
	set(EBCDICLetter, 0xC1, 0xC9) // A-I
	set(EBCDICLetter, 0xD1, 0xD9) // J-R
	set(EBCDICLetter, 0xE2, 0xE9) // S-Z
	table[' '] = ASCIISpace
	set(ASCIIDigit, '0', '9')
	set(ASCIILetter, 'A', 'Z')
	set(ASCIILetter, 'a', 'z')
	return table
}

// ClassOf returns the class of a byte.
func ClassOf(b byte) Class { return classes[b] }

// A Histogram counts bytes by class.
type Histogram [classCount]int

// Count returns the histogram of data.
func Count(data []byte) *Histogram {
	h := new(Histogram)
	h.Add(data)
	return h
}

// Add counts more bytes.
func (h *Histogram) Add(data []byte) {
	for _, b := range data {
		h[classes[b]]++
	}
}

// EBCDIC returns the number of EBCDIC spaces, digits and letters.
func (h *Histogram) EBCDIC() int { return h[EBCDICSpace] + h[EBCDICDigit] + h[EBCDICLetter] }

// ASCII returns the number of ASCII spaces, digits and letters.
func (h *Histogram) ASCII() int { return h[ASCIISpace] + h[ASCIIDigit] + h[ASCIILetter] }

// Total returns the number of bytes other than low-values, which are the same in both families.
func (h *Histogram) Total() int { return h.EBCDIC() + h.ASCII() + h[Other] }

// Show returns the first few bytes for a message: as text if two thirds of them are text in one
// family, and otherwise in hex.
func Show(data []byte) string {
	const maxShown = 24
	more := ""
	if len(data) > maxShown {
		data = data[:maxShown]
		more = "..."
	}
	counts := Count(data)
	page := ASCIIPage
	if counts.EBCDIC() > counts.ASCII() {
		page = EBCDICPage
	}
	isText := 3*max(counts.EBCDIC(), counts.ASCII()) >= 2*len(data)
	if text, err := MustPage(page).Decode(nil, data); err == nil && isText {
		return fmt.Sprintf("%q%s", text, more)
	}
	return fmt.Sprintf("% X%s", data, more)
}
