// Package textin holds what the JSON and CSV readers share: finding the character encoding,
// cutting the text into chunks of whole rows, and the ways that people spell names and values.
package textin

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/transform"
)

// undecodable stands in for bytes that mean nothing in their encoding. It is not UTF-8, so the
// row that holds it is refused, with its line, and the others are read.
const undecodable = 0xFF

// A decodeFunc appends as much of src as it can to dst as UTF-8, and returns how much it used.
type decodeFunc func(dst, src []byte, eof bool) ([]byte, int)

// A charset is an encoding of the input.
type charset struct {
	name   string
	decode decodeFunc // nil for UTF-8
}

var (
	utf8Set = &charset{name: "UTF-8"}
	utf16LE = &charset{"UTF-16", decodeUTF16(binary.LittleEndian)}
	utf16BE = &charset{"UTF-16", decodeUTF16(binary.BigEndian)}
	utf32LE = &charset{"UTF-32", decodeUTF32(binary.LittleEndian)}
	utf32BE = &charset{"UTF-32", decodeUTF32(binary.BigEndian)}
	guessed = &charset{"Windows-1252", decodeGuessed}
)

// BOM is the byte-order mark in UTF-8.
const BOM = "\xEF\xBB\xBF"

// lookupCharset finds an encoding by any usual name.
func lookupCharset(name string) (*charset, error) {
	label := strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "_", "-")
	switch strings.ReplaceAll(label, "-", "") {
	case "utf8", "utf8sig", "utf8bom", "65001":
		return utf8Set, nil
	case "utf16", "utf16le", "unicode":
		return utf16LE, nil
	case "utf16be":
		return utf16BE, nil
	case "utf32", "utf32le":
		return utf32LE, nil
	case "utf32be":
		return utf32BE, nil
	case "cp932", "932":
		label = "shift-jis"
	case "cp936", "936":
		label = "gbk"
	case "cp949", "949":
		label = "euc-kr"
	case "cp950", "950":
		label = "big5"
	case "macroman":
		label = "macintosh"
	case "latin1":
		label = "latin1"
	}
	number := strings.TrimPrefix(label, "cp")
	for _, label := range []string{label, "windows-" + number, "ibm" + number} {
		found, err := htmlindex.Get(label)
		if err != nil {
			found, _ = ianaindex.IANA.Encoding(label)
		}
		if found != nil && found != encoding.Replacement {
			return &charset{name, decodeWith(found.NewDecoder())}, nil
		}
	}
	return nil, fmt.Errorf("--input-encoding %q is not known; try utf-8, utf-16, windows-1252, cp850, shift-jis or another IANA name", name)
}

// markedCharset returns the encoding that a byte-order mark declares, and the mark's length.
func markedCharset(head []byte) (*charset, int) {
	for _, mark := range []struct {
		bytes string
		set   *charset
	}{
		{BOM, utf8Set}, {"\xFF\xFE\x00\x00", utf32LE}, {"\x00\x00\xFE\xFF", utf32BE},
		{"\xFF\xFE", utf16LE}, {"\xFE\xFF", utf16BE},
	} {
		if bytes.HasPrefix(head, []byte(mark.bytes)) {
			return mark.set, len(mark.bytes)
		}
	}
	return nil, 0
}

// wideCharset recognises UTF-16 and UTF-32 by the zero bytes in their first characters.
func wideCharset(head []byte) *charset {
	var shape [4]byte
	for i, b := range head[:min(len(head), len(shape))] {
		shape[i] = '0' + min(b, 1)
	}
	switch string(shape[:]) {
	case "1010":
		return utf16LE
	case "0101":
		return utf16BE
	case "1000":
		return utf32LE
	case "0001":
		return utf32BE
	}
	return nil
}

func decodeUTF16(order binary.ByteOrder) decodeFunc {
	return func(dst, src []byte, _ bool) ([]byte, int) {
		i := 0
		for ; i+2 <= len(src); i += 2 {
			r := rune(order.Uint16(src[i:]))
			if utf16.IsSurrogate(r) {
				if i+4 > len(src) {
					break
				}
				if r = utf16.DecodeRune(r, rune(order.Uint16(src[i+2:]))); r == utf8.RuneError {
					dst = append(dst, undecodable)
					continue
				}
				i += 2
			}
			dst = utf8.AppendRune(dst, r)
		}
		return dst, i
	}
}

func decodeUTF32(order binary.ByteOrder) decodeFunc {
	return func(dst, src []byte, _ bool) ([]byte, int) {
		i := 0
		for ; i+4 <= len(src); i += 4 {
			if r := rune(order.Uint32(src[i:])); utf8.ValidRune(r) {
				dst = utf8.AppendRune(dst, r)
			} else {
				dst = append(dst, undecodable)
			}
		}
		return dst, i
	}
}

// decodeGuessed reads Windows-1252 that nobody vouched for. A well-formed UTF-8 character in
// it casts doubt on the guess, and is refused rather than turned into two wrong letters.
func decodeGuessed(dst, src []byte, eof bool) ([]byte, int) {
	for i := 0; ; {
		n := asciiPrefix(src[i:])
		dst, i = append(dst, src[i:i+n]...), i+n
		if i == len(src) || !eof && !utf8.FullRune(src[i:]) {
			return dst, i
		}
		_, size := utf8.DecodeRune(src[i:])
		if r := charmap.Windows1252.DecodeByte(src[i]); size == 1 && r != utf8.RuneError {
			dst = utf8.AppendRune(dst, r)
		} else {
			dst = append(dst, undecodable)
		}
		i += size
	}
}

func decodeWith(decoder transform.Transformer) decodeFunc {
	return func(dst, src []byte, eof bool) ([]byte, int) {
		var piece [4096]byte
		for used := 0; ; {
			n, m, err := decoder.Transform(piece[:], src[used:], eof)
			used += m
			dst = append(dst, bytes.ReplaceAll(piece[:n], []byte("\uFFFD"), []byte{undecodable})...)
			if !errors.Is(err, transform.ErrShortDst) {
				return dst, used
			}
		}
	}
}

// asciiPrefix returns how many bytes at the start of text are ASCII.
func asciiPrefix(text []byte) int {
	rest, le := text, binary.LittleEndian
	for len(rest) >= 32 && (le.Uint64(rest)|le.Uint64(rest[8:])|le.Uint64(rest[16:])|le.Uint64(rest[24:]))&highBits == 0 {
		rest = rest[32:]
	}
	for len(rest) > 0 && rest[0] < utf8.RuneSelf {
		rest = rest[1:]
	}
	return len(text) - len(rest)
}

// LooksLikeJSON reports whether an input that starts with head is JSON rather than CSV.
func LooksLikeJSON(head []byte) bool {
	text, _ := io.ReadAll(&decoder{r: bytes.NewReader(head)})
	const space = " \t\r\n"
	text = bytes.TrimLeft(text, space)
	// A comment or a code fence is not JSON, but the JSON reader is the one to say so.
	for bytes.HasPrefix(text, []byte("//")) || bytes.HasPrefix(text, []byte("```")) {
		_, text, _ = bytes.Cut(text, []byte("\n"))
		text = bytes.TrimLeft(text, space)
	}
	if rest, ok := bytes.CutPrefix(text, []byte("[")); ok { // unless it is a [Title]
		rest = bytes.TrimLeft(rest, space)
		return len(rest) == 0 || strings.IndexByte(`{[]"`, rest[0]) >= 0
	}
	return bytes.HasPrefix(text, []byte("{"))
}
