package codepage

import (
	"encoding/binary"
	"errors"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// The faults of conversion. The count of source bytes that comes with one says where it is.
var (
	ErrUnmapped = errors.New("not a character of the code page")
	ErrCut      = errors.New("a character is cut in two")
	ErrLacking  = errors.New("the code page lacks the character")
)

// Decode converts src to UTF-8 under the rules of a transform.Transformer. The state is
// *shifted, which is true inside a run of double-byte characters.
func (p *Page) Decode(dst, src []byte, shifted *bool, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		if !*shifted {
			n := p.decodeASCII(dst[nDst:], src[nSrc:])
			if nDst, nSrc = nDst+n, nSrc+n; nSrc == len(src) {
				break
			}
		}
		b := src[nSrc]
		r, mark, size := p.Runes[b], rune(0), 1
		switch {
		case p.double != nil && !p.graphic && (b == shiftOut || b == shiftIn):
			*shifted = b == shiftOut
			nSrc++
			continue
		case *shifted || p.graphic:
			if r, mark, err = p.decodeDouble(src[nSrc:], atEOF); err != nil {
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

// decodeASCII converts the leading bytes that stand for ASCII characters, and counts them.
func (p *Page) decodeASCII(dst, src []byte) int {
	n := min(len(dst), len(src))
	for i := range n {
		r := p.Runes[src[i]]
		if uint32(r) >= utf8.RuneSelf {
			return i
		}
		dst[i] = byte(r)
	}
	return n
}

func (p *Page) decodeDouble(src []byte, atEOF bool) (r, mark rune, err error) {
	if len(src) < 2 && !atEOF {
		return 0, 0, transform.ErrShortSrc
	}
	if len(src) < 2 || src[1] == shiftIn {
		return 0, 0, ErrCut
	}
	t, code := p.double(), binary.BigEndian.Uint16(src)
	if t.first[code] == 0 {
		return 0, 0, ErrUnmapped
	}
	return t.first[code], t.second[code], nil
}

// Encode is the inverse of Decode. It closes a double-byte run at the end of the text, and
// before it reports ErrLacking, which also stands for invalid UTF-8.
func (p *Page) Encode(dst, src []byte, shifted *bool, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		if !*shifted {
			n := p.encodeASCII(dst[nDst:], src[nSrc:])
			if nDst, nSrc = nDst+n, nSrc+n; nSrc == len(src) {
				break
			}
		}
		var code uint16
		var size int
		if code, size, err = p.encodeNext(src[nSrc:], atEOF); err != nil {
			break
		}
		var buf [3]byte
		out, double := buf[:0], code > 0xFF
		switch {
		case double && !*shifted && !p.graphic:
			out = append(out, shiftOut)
		case !double && *shifted:
			out = append(out, shiftIn)
		}
		if double {
			out = append(out, byte(code>>8))
		}
		if out = append(out, byte(code)); len(out) > len(dst)-nDst {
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
		dst[nDst], *shifted = shiftIn, false
		nDst++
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
	if t.leads[r] {
		if !atEOF && !utf8.FullRune(src[size:]) {
			return 0, 0, transform.ErrShortSrc
		}
		mark, markSize := utf8.DecodeRune(src[size:])
		if code := t.others[[2]rune{r, mark}]; code != 0 && mark != 0 {
			return code, size + markSize, nil
		}
	}
	if code = t.code(r); code == 0 {
		return 0, 0, ErrLacking
	}
	return code, size, nil
}
