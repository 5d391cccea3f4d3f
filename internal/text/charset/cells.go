package charset

import (
	"unicode/utf8"

	"golang.org/x/text/transform"

	"github.com/mfrec/mfrec/internal/text/codepage"
)

// CellSize is the number of bytes in a cell.
const CellSize = utf8.UTFMax

// Cells is the form that a line of UTF-8 has in memory if its pictures count characters. Every
// character takes one cell, so fields lie at fixed offsets. A cell holds the character's UTF-8, with
// the last byte repeated to fill it:
//
//	A   41 41 41 41
//	ł   C5 82 82 82
//	日  E6 97 A5 A5
//
// Unlike UTF-32, that leaves a run of spaces or of low-values a run of one byte, so whatever pads
// or tests for padding need not know of cells. They also sort as UTF-8 does.
//
// No user sees cells. What enters or leaves as bytes goes through [Set.FromFile] or [Set.InFile].
var Cells = &Set{name: UTF8.name, table: asciiRunes(), blank: "    ", coder: cellCoder{}}

// Unit returns how many bytes of a record stand for one position of its layout.
func (s *Set) Unit() int {
	if s == Cells {
		return CellSize
	}
	return 1
}

// UnitName returns what messages call one position of a layout.
func (s *Set) UnitName() string {
	if s == Cells {
		return "character"
	}
	return "byte"
}

// InFile returns some bytes of a record as the file has them. Only for Cells is that a copy.
func (s *Set) InFile(raw []byte) []byte {
	if s != Cells || len(raw) == 0 {
		return raw
	}
	return AppendUTF8(nil, raw)
}

// SizeInFile returns the length of InFile's result.
func (s *Set) SizeInFile(raw []byte) int {
	if s != Cells {
		return len(raw)
	}
	return UTF8Len(raw)
}

// FromFile is the reverse of InFile.
func (s *Set) FromFile(raw []byte) []byte {
	if s != Cells || len(raw) == 0 {
		return raw
	}
	return AppendCells(nil, raw)
}

// AppendCells appends a cell for each character of text, and for each byte that is in none.
func AppendCells(dst, text []byte) []byte {
	for len(text) > 0 {
		_, size := utf8.DecodeRune(text)
		last := size - 1
		dst = append(dst, text[0], text[min(1, last)], text[min(2, last)], text[last])
		text = text[size:]
	}
	return dst
}

// AppendUTF8 is the reverse of AppendCells.
func AppendUTF8(dst, cells []byte) []byte {
	for ; len(cells) >= CellSize; cells = cells[CellSize:] {
		if cells[0] < utf8.RuneSelf {
			dst = append(dst, cells[0])
			continue
		}
		_, size := utf8.DecodeRune(cells[:CellSize])
		dst = append(dst, cells[:size]...)
	}
	return dst
}

// UTF8Len returns how many bytes AppendUTF8 would append.
func UTF8Len(cells []byte) (n int) {
	for ; len(cells) >= CellSize; cells = cells[CellSize:] {
		_, size := utf8.DecodeRune(cells[:CellSize])
		n += size
	}
	return n
}

// IndexInvalidCell returns the offset of the first cell that holds no character, or -1.
func IndexInvalidCell(cells []byte) int {
	for at := 0; at+CellSize <= len(cells); at += CellSize {
		r, size := utf8.DecodeRune(cells[at : at+CellSize])
		if r == utf8.RuneError && size == 1 {
			return at
		}
	}
	return -1
}

type cellCoder struct{}

func (cellCoder) decode(dst, src []byte) (nDst, nSrc int, err error) {
	if at := IndexInvalidCell(src); at >= 0 {
		return 0, at, ErrUnmapped
	}
	if part := len(src) % CellSize; part != 0 {
		return 0, len(src) - part, ErrCut
	}
	return len(AppendUTF8(dst[:0], src)), len(src), nil
}

func (cellCoder) encode(dst, src []byte) (nDst, nSrc int, err error) {
	switch {
	case !utf8.Valid(src):
		return 0, 0, codepage.ErrLacking
	case len(dst) < CellSize*utf8.RuneCount(src):
		return 0, 0, transform.ErrShortDst
	}
	return len(AppendCells(dst[:0], src)), len(src), nil
}
