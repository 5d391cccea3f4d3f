package codepage

import (
	"errors"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// Encode is the inverse of Decode. It writes a shift code wherever the width of the characters
// changes. It closes an open double-byte run at the end of the text, and also before it reports
// ErrLacking, so that the caller can go on with a single-byte substitute. Invalid UTF-8 gives
// ErrLacking too.
func (p *Page) Encode(dst, src []byte, shifted *bool, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		if !*shifted {
			n := p.encodeASCII(dst[nDst:], src[nSrc:])
			nDst += n
			nSrc += n
			if nSrc == len(src) {
				break
			}
		}

		// The general path takes one character. It is written with its shift code or not at all.
		var code uint16
		var size int
		code, size, err = p.encodeNext(src[nSrc:], atEOF)
		if err != nil {
			break
		}
		double := code > 0xFF
		var buf [3]byte // a shift code and two bytes
		out := buf[:0]
		switch {
		case double && !*shifted && !p.graphic:
			out = append(out, shiftOut)
		case !double && *shifted:
			out = append(out, shiftIn)
		}
		if double {
			out = append(out, byte(code>>8))
		}
		out = append(out, byte(code))
		if len(out) > len(dst)-nDst {
			return nDst, nSrc, transform.ErrShortDst
		}
		nDst += copy(dst[nDst:], out)
		nSrc += size
		*shifted = double && !p.graphic
	}
	if *shifted && (atEOF || errors.Is(err, ErrLacking)) {
		if nDst == len(dst) {
			return nDst, nSrc, transform.ErrShortDst
		}
		dst[nDst] = shiftIn
		nDst++
		*shifted = false
	}
	return nDst, nSrc, err
}

// encodeASCII is the inverse of decodeASCII.
func (p *Page) encodeASCII(dst, src []byte) int {
	n := min(len(dst), len(src))
	for i := range n {
		code := p.latin[src[i]]
		if src[i] >= utf8.RuneSelf || code == Unmapped {
			return i
		}
		dst[i] = byte(code)
	}
	return n
}

// encodeNext returns the code of what src starts with, and how many bytes of src that is.
// It prefers a single byte, then a code for this character and the next together, and then a
// double-byte code for this character alone.
func (p *Page) encodeNext(src []byte, atEOF bool) (code uint16, size int, err error) {
	if !atEOF && !utf8.FullRune(src) {
		return 0, 0, transform.ErrShortSrc
	}
	r, size := utf8.DecodeRune(src)
	if b, ok := p.Byte(r); ok {
		return uint16(b), size, nil
	}
	if p.double == nil || r == utf8.RuneError {
		return 0, 0, ErrLacking
	}
	t := p.double()
	if t.startsPair[r] {
		if !atEOF && !utf8.FullRune(src[size:]) {
			return 0, 0, transform.ErrShortSrc
		}
		mark, markSize := utf8.DecodeRune(src[size:])
		if code := t.others[[2]rune{r, mark}]; code != 0 && mark != 0 {
			return code, size + markSize, nil
		}
	}
	code = t.code(r)
	if code == 0 {
		return 0, 0, ErrLacking
	}
	return code, size, nil
}
