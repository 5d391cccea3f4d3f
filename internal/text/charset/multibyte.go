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

// multiByte is the coder of an East Asian encoding from golang.org/x/text. Those decoders write
// U+FFFD for bytes that are no character, and multiByte turns that into an error. The encodings
// have no shift states, so goroutines can share their transformers.
type multiByte struct {
	decoder, encoder transform.Transformer
	graphic          bool   // only double-byte characters are written
	undefined        string // what the decoder makes of bytes that are no character
}

const (
	replacement = "\uFFFD"
	wideBlank   = "\u3000"
)

// fromMultiByte returns the set for such an encoding, with its double-byte half.
func fromMultiByte(name string, e encoding.Encoding) *Set {
	m := multiByte{decoder: e.NewDecoder(), encoder: e.NewEncoder(), undefined: replacement}
	if e == japanese.ShiftJIS {
		m.undefined += "\u0080" // as web browsers do, x/text reads byte 80 but does not write it
	}
	s := &Set{name: name, blank: " ", doubleByte: true, coder: m}
	// Find the single-byte characters by trying each byte alone.
	for b := range s.table {
		s.table[b] = codepage.Unmapped
		if text, err := s.Decode(nil, []byte{byte(b)}); err == nil {
			s.table[b], _ = utf8.DecodeRune(text)
		}
	}
	blank, _ := s.Encode(nil, []byte(wideBlank))
	m.graphic = true
	s.graphic = &Set{
		name:       name + " (double-byte)",
		table:      codepage.NoRunes(),
		blank:      string(blank),
		doubleByte: true,
		coder:      m,
	}
	return s
}

func (m multiByte) decode(dst, src []byte) (nDst, nSrc int, err error) {
	nDst, nSrc, err = m.decoder.Transform(dst, src, true)
	bad := bytes.IndexAny(dst[:nDst], m.undefined)
	if err != nil || bad < 0 {
		return nDst, nSrc, err
	}
	// To find the offset of the fault in src, decode again with room for just the text before it.
	nDst, nSrc, _ = m.decoder.Transform(dst[:bad], src, true)
	return nDst, nSrc, ErrUnmapped
}

// encode converts one character at a time, so that it can check the width of each.
func (m multiByte) encode(dst, src []byte) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		r, size := utf8.DecodeRune(src[nSrc:])
		n, _, err := m.encoder.Transform(dst[nDst:], src[nSrc:nSrc+size], true)
		if errors.Is(err, transform.ErrShortDst) {
			return nDst, nSrc, err
		}
		wrongWidth := m.graphic && n != 2
		if err != nil || r == utf8.RuneError || wrongWidth {
			return nDst, nSrc, codepage.ErrLacking
		}
		nDst += n
		nSrc += size
	}
	return nDst, nSrc, nil
}
