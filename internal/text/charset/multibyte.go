package charset

import (
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"

	"github.com/mfrec/mfrec/internal/text/codepage"
)

// multiByte is the coder of an East Asian set of the ASCII family. A character takes from one to
// four bytes, and there are no shift codes.
type multiByte struct {
	table   *multiTable
	graphic bool // only double-byte characters are written
}

const wideBlank = "\u3000"

// fromMultiByte returns such a set, with its double-byte half.
func fromMultiByte(name string, base encoding.Encoding) *Set {
	table, err := newMultiTable(name, base)
	if err != nil {
		panic("charset: damaged table in the executable: " + err.Error())
	}
	s := &Set{name: name, blank: " ", doubleByte: true, coder: multiByte{table: table}}
	copy(s.table[:], table.chars[:])
	blank, _ := s.Encode(nil, []byte(wideBlank))
	s.graphic = &Set{
		name:       name + " (double-byte)",
		table:      codepage.NoRunes(),
		blank:      string(blank),
		doubleByte: true,
		coder:      multiByte{table: table, graphic: true},
	}
	return s
}

func (m multiByte) decode(dst, src []byte) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		r, size := m.table.read(dst[nDst:], src[nSrc:])
		if r == none {
			return nDst, nSrc, ErrUnmapped
		}
		nDst += utf8.EncodeRune(dst[nDst:], r)
		nSrc += size
	}
	return nDst, nSrc, nil
}

func (m multiByte) encode(dst, src []byte) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		r, size := utf8.DecodeRune(src[nSrc:])
		c := m.table.code(r)
		n := c.size()
		invalidUTF8 := r == utf8.RuneError && size == 1
		if c == noCode || invalidUTF8 || m.graphic && n != 2 {
			return nDst, nSrc, codepage.ErrLacking
		}
		if n > len(dst)-nDst {
			return nDst, nSrc, transform.ErrShortDst
		}
		c.put(dst[nDst : nDst+n])
		nDst += n
		nSrc += size
	}
	return nDst, nSrc, nil
}
