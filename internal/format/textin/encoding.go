package textin

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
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
// It leaves an incomplete character at the end of src for the next call.
type decodeFunc func(dst, src []byte, eof bool) ([]byte, int)

// A charset is a character encoding that the input may be in.
type charset struct {
	name   string
	decode decodeFunc // nil for UTF-8
}

var (
	utf8Set = &charset{name: "UTF-8"}
	utf16LE = &charset{name: "UTF-16", decode: decodeUTF16(binary.LittleEndian)}
	utf16BE = &charset{name: "UTF-16", decode: decodeUTF16(binary.BigEndian)}
	utf32LE = &charset{name: "UTF-32", decode: decodeUTF32(binary.LittleEndian)}
	utf32BE = &charset{name: "UTF-32", decode: decodeUTF32(binary.BigEndian)}

	// guessed1252 is for an input that is not UTF-8, when nothing says what it is.
	guessed1252 = &charset{name: "Windows-1252", decode: decodeGuessed1252}
)

// BOM is the byte-order mark in UTF-8.
const BOM = "\xEF\xBB\xBF"

// headSize is how many bytes at the start of an input are examined for its encoding. It is the
// size of the longest byte-order mark.
const headSize = 4

// lookupCharset finds an encoding by any usual name: that of the web, of IANA, of Python or of
// Windows.
func lookupCharset(name string) (*charset, error) {
	label := strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "_", "-")
	switch strings.ReplaceAll(label, "-", "") {
	case "utf8", "utf8sig", "utf8bom", "65001": // 65001 is the Windows code page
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
	// A code page such as cp1251 or 850 is registered as windows-1251 or ibm850.
	number := strings.TrimPrefix(label, "cp")
	for _, label := range []string{label, "windows-" + number, "ibm" + number} {
		found, err := htmlindex.Get(label)
		if err != nil {
			found, _ = ianaindex.IANA.Encoding(label)
		}
		// Replacement is what the web's index gives for encodings that it refuses to decode.
		if found != nil && found != encoding.Replacement {
			return &charset{name: name, decode: decodeWith(found.NewDecoder())}, nil
		}
	}
	return nil, fmt.Errorf("--input-encoding %q is not known; "+
		"try utf-8, utf-16, windows-1252, cp850, shift-jis or another IANA name", name)
}

// byteOrderMarks has UTF-32 before UTF-16, since FF FE 00 00 starts with FF FE.
var byteOrderMarks = []struct {
	bytes string
	set   *charset
}{
	{BOM, utf8Set},
	{"\xFF\xFE\x00\x00", utf32LE},
	{"\x00\x00\xFE\xFF", utf32BE},
	{"\xFF\xFE", utf16LE},
	{"\xFE\xFF", utf16BE},
}

// charsetFromBOM returns the encoding that a byte-order mark declares and the mark's length, or
// nil and 0.
func charsetFromBOM(head []byte) (*charset, int) {
	for _, mark := range byteOrderMarks {
		if bytes.HasPrefix(head, []byte(mark.bytes)) {
			return mark.set, len(mark.bytes)
		}
	}
	return nil, 0
}

// charsetFromZeros recognises UTF-16 and UTF-32 by the zero bytes that they put beside an ASCII
// character, or returns nil.
func charsetFromZeros(head []byte) *charset {
	var pattern [headSize]byte // '0' for each zero byte, and '1' for any other
	for i, b := range head[:min(len(head), headSize)] {
		pattern[i] = '0' + min(b, 1)
	}
	switch string(pattern[:]) {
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
					break // the other half of the pair is yet to arrive
				}
				r = utf16.DecodeRune(r, rune(order.Uint16(src[i+2:])))
				if r == utf8.RuneError {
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

// decodeGuessed1252 reads Windows-1252 when that is only a guess. A well-formed UTF-8 character
// casts doubt on the guess, so it is refused rather than turned into two wrong letters.
func decodeGuessed1252(dst, src []byte, eof bool) ([]byte, int) {
	i := 0
	for {
		ascii := countASCII(src[i:])
		dst = append(dst, src[i:i+ascii]...)
		i += ascii
		if i == len(src) || !eof && !utf8.FullRune(src[i:]) {
			return dst, i
		}
		_, sizeAsUTF8 := utf8.DecodeRune(src[i:])
		r := charmap.Windows1252.DecodeByte(src[i])
		if sizeAsUTF8 == 1 && r != utf8.RuneError {
			dst = utf8.AppendRune(dst, r)
		} else {
			dst = append(dst, undecodable)
		}
		i += sizeAsUTF8
	}
}

// decodeWith adapts a decoder of golang.org/x/text. Those write U+FFFD for bytes that they cannot
// decode, which would pass for a real character, so each is replaced by undecodable.
func decodeWith(decoder transform.Transformer) decodeFunc {
	return func(dst, src []byte, eof bool) ([]byte, int) {
		var piece [4096]byte
		used := 0
		for {
			written, read, err := decoder.Transform(piece[:], src[used:], eof)
			used += read
			dst = append(dst, bytes.ReplaceAll(piece[:written], []byte("\uFFFD"), []byte{undecodable})...)
			if !errors.Is(err, transform.ErrShortDst) {
				return dst, used
			}
		}
	}
}
