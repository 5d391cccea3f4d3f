package charset

import (
	"bytes"
	"errors"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/transform"

	"github.com/mfrec/mfrec/internal/text/codepage"
)

// multiByte makes one of x/text's stateless East Asian encodings strict.
type multiByte struct {
	decoder, encoder transform.Transformer
	graphic          bool   // only double-byte characters are written
	undefined        string // what the decoder makes of bytes that are no character
}

const (
	replacement = "\uFFFD"
	wideBlank   = "\u3000"
)

func fromMultiByte(name string, e encoding.Encoding) *Set {
	m := multiByte{decoder: e.NewDecoder(), encoder: e.NewEncoder(), undefined: replacement}
	if e == japanese.ShiftJIS {
		m.undefined += "\u0080" // as web browsers do, x/text reads byte 80 but does not write it
	}
	s := &Set{name: name, blank: " ", doubleByte: true, coder: m}
	for b := range s.table {
		s.table[b] = codepage.Unmapped
		if text, err := s.Decode(nil, []byte{byte(b)}); err == nil {
			s.table[b], _ = utf8.DecodeRune(text)
		}
	}
	blank, _ := s.Encode(nil, []byte(wideBlank))
	m.graphic = true
	s.graphic = &Set{
		name: name + " (double-byte)", table: codepage.RunesOfString(""),
		blank: string(blank), doubleByte: true, coder: m,
	}
	return s
}

func (m multiByte) decode(dst, src []byte) (nDst, nSrc int, err error) {
	nDst, nSrc, err = m.decoder.Transform(dst, src, true)
	bad := bytes.IndexAny(dst[:nDst], m.undefined)
	if err != nil || bad < 0 {
		return nDst, nSrc, err
	}
	// With room for just the good text, the decoder stops at the bytes that are not.
	nDst, nSrc, _ = m.decoder.Transform(dst[:bad], src, true)
	return nDst, nSrc, ErrUnmapped
}

func (m multiByte) encode(dst, src []byte) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		r, size := utf8.DecodeRune(src[nSrc:])
		n, _, err := m.encoder.Transform(dst[nDst:], src[nSrc:nSrc+size], true)
		if errors.Is(err, transform.ErrShortDst) {
			return nDst, nSrc, err
		}
		if err != nil || r == utf8.RuneError || m.graphic && n != 2 {
			return nDst, nSrc, codepage.ErrLacking
		}
		nDst += n
		nSrc += size
	}
	return nDst, nSrc, nil
}
