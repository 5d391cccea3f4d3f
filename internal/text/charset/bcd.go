package charset

import (
	"strings"

	"golang.org/x/text/transform"

	"github.com/mfrec/mfrec/internal/text/codepage"
)

// The names of the two sets whose numbers are neither EBCDIC nor ASCII.
const (
	IBM1401 = "ibm1401"
	IBM1620 = "ibm1620"
)

// chars1401 has the glyphs that the SIMH simulator gives to the 64 six-bit codes.
const chars1401 = ` 1234567890#@:>{` + `^/STUVWXYZ|,%~\"` + `-JKLMNOPQR!$*];_` + `&ABCDEFGHI?.)[<}`

// chars1620 has the character of each pair of digits from 00 to 79, and none1620 where
// there is none. The flagged zero, 50, has SIMH's glyph.
const chars1620 = ` ??.)?????` + `+??$*?????` + `-/?,(?????` + `???=@?????` +
	`?ABCDEFGHI` + `]JKLMNOPQR` + `??STUVWXYZ` + `0123456789`

const (
	none1620 = '?'
	flag1620 = 0x10 // on a first digit, it marks where a field begins and is no part of the character
)

// coder1620 stores a character as two digits, one in each byte.
type coder1620 struct{}

func (coder1620) decode(dst, src []byte) (nDst, nSrc int, err error) {
	for ; nSrc+1 < len(src); nSrc += 2 {
		tens := src[nSrc] &^ flag1620
		units := src[nSrc+1]
		if tens > 7 || units > 9 || chars1620[tens*10+units] == none1620 {
			return nDst, nSrc, ErrUnmapped
		}
		dst[nDst] = chars1620[tens*10+units]
		nDst++
	}
	if nSrc < len(src) {
		return nDst, nSrc, ErrCut
	}
	return nDst, nSrc, nil
}

func (coder1620) encode(dst, src []byte) (nDst, nSrc int, err error) {
	if len(dst) < 2*len(src) {
		return 0, 0, transform.ErrShortDst
	}
	for i, b := range src {
		code := strings.IndexByte(chars1620, b)
		if code < 0 || b == none1620 {
			return 2 * i, i, codepage.ErrLacking
		}
		dst[2*i] = byte(code / 10)
		dst[2*i+1] = byte(code % 10)
	}
	return 2 * len(src), len(src), nil
}
