package detect

import (
	"strings"
	"unicode"

	"github.com/mfrec/mfrec/internal/text/charset"
)

// The pages that stand for their families until the page itself is chosen.
const (
	ebcdicPage = "037"
	asciiPage  = "latin1"
)

func mustPage(name string) *charset.Set {
	page, err := charset.Lookup(name)
	if err != nil {
		panic(err) // the names are this package's own
	}
	return page
}

func familyName(ebcdic bool) string {
	if ebcdic {
		return "EBCDIC"
	}
	return "ASCII"
}

// A class is what a byte is likely to be, whichever the family.
type class uint8

const (
	other class = iota
	lowValue
	ebcdicSpace
	ebcdicDigit
	ebcdicLetter
	asciiSpace
	asciiDigit
	asciiLetter
	classCount
)

var classes = func() (table [256]class) {
	for _, r := range []struct {
		from, to int
		class    class
	}{
		{0, 0, lowValue}, {0x40, 0x40, ebcdicSpace}, {0xF0, 0xF9, ebcdicDigit},
		{0x81, 0x89, ebcdicLetter}, {0x91, 0x99, ebcdicLetter}, {0xA2, 0xA9, ebcdicLetter},
		{0xC1, 0xC9, ebcdicLetter}, {0xD1, 0xD9, ebcdicLetter}, {0xE2, 0xE9, ebcdicLetter},
		{' ', ' ', asciiSpace}, {'0', '9', asciiDigit}, {'A', 'Z', asciiLetter}, {'a', 'z', asciiLetter},
	} {
		for b := r.from; b <= r.to; b++ {
			table[b] = r.class
		}
	}
	return table
}()

// A census counts bytes by class.
type census [classCount]int

func (c *census) add(data []byte) {
	for _, b := range data {
		c[classes[b]]++
	}
}

func (c *census) ebcdic() int { return c[ebcdicSpace] + c[ebcdicDigit] + c[ebcdicLetter] }
func (c *census) ascii() int  { return c[asciiSpace] + c[asciiDigit] + c[asciiLetter] }

// total leaves out low-values, which are the same in both families.
func (c *census) total() int { return c.ebcdic() + c.ascii() + c[other] }

func censusOf(data []byte) *census {
	c := new(census)
	c.add(data)
	return c
}

// The evidence, in bits, that one byte of a text field gives.
const (
	letterGain  = 0.25
	rareGain    = -1.25
	controlGain = -3
)

// An alphabet weighs the bytes of text in one code page.
type alphabet struct {
	gain  [256]float64
	space byte
}

// newAlphabet returns a page's alphabet. If the page is known to be the file's, none of its
// characters is a surprise.
func newAlphabet(page *charset.Set, known bool) *alphabet {
	a := &alphabet{space: page.Space()}
	for b, r := range page.Table() {
		switch {
		case a.pads(byte(b)), r < 0 && !page.SingleByte(), strings.ContainsRune(".,-/:'()&+*#_", r):
		case r < 0 || unicode.IsControl(r):
			a.gain[b] = controlGain
		case r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)):
			a.gain[b] = letterGain
		case !known:
			a.gain[b] = rareGain
		}
	}
	return a
}

func (a *alphabet) pads(b byte) bool { return b == a.space || b == 0 }

// filled counts the bytes that are not padding.
func (a *alphabet) filled(data []byte) (n int) {
	for _, b := range data {
		if !a.pads(b) {
			n++
		}
	}
	return n
}

// readable reports whether data has no control character but padding.
func (a *alphabet) readable(data []byte) bool {
	for _, b := range data {
		if a.gain[b] == controlGain {
			return false
		}
	}
	return true
}

// weigh returns the evidence that raw is one text field: it starts at the field's first byte,
// and its padding comes last.
func (a *alphabet) weigh(raw []byte) (gain float64) {
	const paddedGain, indentGain, gapGain = 2, -2, -2
	end := len(raw)
	for end > 0 && a.pads(raw[end-1]) {
		end--
	}
	switch {
	case end == 0 || raw[0] == 0xFF && raw[end-1] == 0xFF:
		return 0
	case a.pads(raw[0]):
		gain = indentGain
	case end < len(raw):
		gain = paddedGain
	}
	for i, b := range raw[:end] {
		gain += a.gain[b]
		if i > 0 && a.pads(b) && !a.pads(raw[i-1]) && (b == 0 || a.pads(raw[i+1])) {
			gain += gapGain
		}
	}
	return gain
}
