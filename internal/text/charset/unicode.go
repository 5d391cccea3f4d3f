package charset

import (
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/transform"

	"github.com/mfrec/mfrec/internal/text/codepage"
)

// The Unicode sets. UTF16 is big-endian, and neither it nor UTF16LE has a byte order mark.
var (
	UTF8    = &Set{name: "utf-8", table: asciiRunes(), blank: " ", coder: utf8Coder{}}
	UTF16   = &Set{name: "utf-16", table: codepage.NoRunes(), blank: "\x00 ", coder: utf16Coder{binary.BigEndian}}
	UTF16LE = &Set{name: "utf-16le", table: codepage.NoRunes(), blank: " \x00", coder: utf16Coder{binary.LittleEndian}}
)

// IsUTF16 reports whether the set is UTF-16, in either byte order.
func (s *Set) IsUTF16() bool { return s == UTF16 || s == UTF16LE }

func asciiRunes() [256]rune {
	runes := codepage.NoRunes()
	for r := range rune(utf8.RuneSelf) {
		runes[r] = r
	}
	return runes
}

// utf8Coder copies text in both directions, after checking it.
type utf8Coder struct{}

func (utf8Coder) decode(dst, src []byte) (nDst, nSrc int, err error) {
	if len(dst) < len(src) {
		return 0, 0, transform.ErrShortDst
	}
	if utf8.Valid(src) {
		return copy(dst, src), len(src), nil
	}
	// Find the fault: an invalid byte, or else a last character that is incomplete.
	for utf8.FullRune(src[nSrc:]) {
		r, size := utf8.DecodeRune(src[nSrc:])
		if r == utf8.RuneError && size == 1 {
			return 0, nSrc, ErrUnmapped
		}
		nSrc += size
	}
	return 0, nSrc, ErrCut
}

func (c utf8Coder) encode(dst, src []byte) (nDst, nSrc int, err error) { return c.decode(dst, src) }

// utf16Coder stores a character as one unit of two bytes, or above U+FFFF as two units that
// are called surrogates.
type utf16Coder struct{ order binary.ByteOrder }

func (c utf16Coder) decode(dst, src []byte) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		rest := src[nSrc:]
		if len(rest) < 2 {
			return nDst, nSrc, ErrCut
		}
		r := rune(c.order.Uint16(rest))
		if utf16.IsSurrogate(r) {
			if len(rest) < 4 {
				return nDst, nSrc, ErrCut
			}
			second := rune(c.order.Uint16(rest[2:]))
			r = utf16.DecodeRune(r, second)
			if r == utf8.RuneError {
				return nDst, nSrc, ErrUnmapped
			}
		}
		nDst += utf8.EncodeRune(dst[nDst:], r)
		nSrc += 2 * utf16.RuneLen(r)
	}
	return nDst, nSrc, nil
}

func (c utf16Coder) encode(dst, src []byte) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		r, size := utf8.DecodeRune(src[nSrc:])
		if r == utf8.RuneError && size == 1 {
			return nDst, nSrc, codepage.ErrLacking
		}
		if len(dst)-nDst < 2*utf16.RuneLen(r) {
			return nDst, nSrc, transform.ErrShortDst
		}
		var units [2]uint16
		for _, unit := range utf16.AppendRune(units[:0], r) {
			c.order.PutUint16(dst[nDst:], unit)
			nDst += 2
		}
		nSrc += size
	}
	return nDst, nSrc, nil
}
