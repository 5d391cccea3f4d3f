package codepage

import (
	"cmp"
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// Decode converts src to UTF-8 under the rules of a transform.Transformer. Text may come in
// pieces, so the caller keeps the state: *shifted is true between a shift-out and its shift-in.
func (p *Page) Decode(dst, src []byte, shifted *bool, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		if !*shifted {
			n := p.decodeASCII(dst[nDst:], src[nSrc:])
			nDst += n
			nSrc += n
			if nSrc == len(src) {
				break
			}
		}

		// The general path takes one shift code or one character.
		b := src[nSrc]
		r := p.Runes[b]
		var mark rune // the second character of a code that stands for two
		size := 1
		switch {
		case p.usesShifts() && (b == shiftOut || b == shiftIn):
			*shifted = b == shiftOut
			nSrc++
			continue
		case *shifted || p.graphic:
			r, mark, err = p.decodeDouble(src[nSrc:], atEOF)
			if err != nil {
				return nDst, nSrc, err
			}
			size = 2
		case r == Unmapped:
			return nDst, nSrc, ErrUnmapped
		}
		var buf [2 * utf8.UTFMax]byte
		text := utf8.AppendRune(buf[:0], r)
		if mark != 0 {
			text = utf8.AppendRune(text, mark)
		}
		if len(text) > len(dst)-nDst {
			return nDst, nSrc, transform.ErrShortDst
		}
		nDst += copy(dst[nDst:], text)
		nSrc += size
	}
	return nDst, nSrc, nil
}

// decodeASCII is the fast path. It converts the leading bytes that stand for ASCII characters,
// and counts them.
func (p *Page) decodeASCII(dst, src []byte) int {
	n := min(len(dst), len(src))
	for i := range n {
		r := p.Runes[src[i]]
		if uint32(r) >= utf8.RuneSelf { // as an unsigned number, Unmapped is large too
			return i
		}
		dst[i] = byte(r)
	}
	return n
}

// decodeDouble returns the character of the two bytes that src starts with, and its combining
// mark or 0.
func (p *Page) decodeDouble(src []byte, atEOF bool) (r, mark rune, err error) {
	if len(src) < 2 && !atEOF {
		return 0, 0, transform.ErrShortSrc
	}
	if len(src) < 2 || src[1] == shiftIn {
		return 0, 0, ErrCut
	}
	t := p.double()
	code := binary.BigEndian.Uint16(src)
	if t.first[code] != 0 {
		return t.first[code], t.second[code], nil
	}
	i, found := slices.BinarySearchFunc(p.oneWay, code, func(c oneWayCode, code uint16) int {
		return cmp.Compare(c.code, code)
	})
	if !found || code < firstDouble {
		return 0, 0, ErrUnmapped
	}
	return p.oneWay[i].char, 0, nil
}
