package ebcdic

import (
	"errors"
	"unicode/utf8"

	"github.com/mfrec/mfrec/internal/text/codepage"
)

// state is what a decoder or an encoder remembers from one piece of its input to the next.
type state struct {
	page    *codepage.Page
	shifted bool  // inside a run of double-byte characters
	offset  int64 // the bytes of input so far, for errors
}

func (s *state) Reset() { *s = state{page: s.page} }

// decoder is the transform.Transformer from a code page to UTF-8.
type decoder struct{ state }

func (d *decoder) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	nDst, nSrc, err = d.page.Decode(dst, src, &d.shifted, atEOF)
	d.offset += int64(nSrc)
	if errors.Is(err, codepage.ErrUnmapped) || errors.Is(err, codepage.ErrCut) {
		bad := []byte{src[nSrc]}
		if d.shifted && nSrc+1 < len(src) {
			bad = append(bad, src[nSrc+1])
		}
		err = &DecodeError{CodePage: d.page.Name, Offset: d.offset, Bytes: bad}
	}
	return nDst, nSrc, err
}

// encoder is the transform.Transformer from UTF-8 to a code page.
type encoder struct{ state }

func (e *encoder) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	nDst, nSrc, err = e.page.Encode(dst, src, &e.shifted, atEOF)
	e.offset += int64(nSrc)
	if errors.Is(err, codepage.ErrLacking) {
		r, _ := utf8.DecodeRune(src[nSrc:])
		err = &EncodeError{CodePage: e.page.Name, Offset: e.offset, Rune: r}
	}
	return nDst, nSrc, err
}
