package copybook

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/mfrec/mfrec/copybook/internal/lang"
)

// maxSourceBytes is far more than any program has. A larger file is likely to be the data.
const maxSourceBytes = 16 << 20

// endPadding is what a file transfer may leave after the text: nulls, and the end-of-file mark of DOS.
const endPadding = "\x00\x1a"

const (
	ebcdicSpace          = 0x40
	ebcdicCarriageReturn = 0x0D
	ebcdicNewLine        = 0x15
	ebcdicLineFeed       = 0x25
)

// decodeSource turns a source file, however it was saved, into UTF-8 lines that end in \n.
func decodeSource(raw []byte) (string, error) {
	if len(raw) > maxSourceBytes {
		return "", fmt.Errorf("the source is over the limit of %d MiB; is this the data file?", maxSourceBytes>>20)
	}
	text, err := sourceToUTF8(raw)
	if err != nil {
		return "", err
	}
	text = strings.TrimRight(text, endPadding+"\n")
	if isBinary(text) {
		return "", errors.New("the source holds binary data, not text; is this the data file?")
	}
	text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n").Replace(text)
	text = strings.Map(normalizeSpace, text)
	if asciiCards.MatchString(text) {
		text = string(cardsToLines([]byte(text), '\n'))
	}
	return text + "\n", nil
}

// isBinary tells data from source that has a stray null in a comment or a literal. In source, few
// characters are controls.
func isBinary(text string) bool {
	const rarity = 20
	controls := 0
	for _, r := range text {
		if unicode.IsControl(r) && !unicode.IsSpace(r) {
			controls++
		}
	}
	return strings.ContainsRune(text, 0) && (controls*rarity > len(text) || !strings.ContainsAny(text, "\n\r\u0085"))
}

// asciiCards matches 80-byte cards that were translated from EBCDIC but given no line ends.
var asciiCards = regexp.MustCompile(`^(?:(?:\d{6}| {6})[ */D-][ -~]{73}){2,}$`)

// normalizeSpace turns every line end into \n and every other space but a tab into ' ', and drops
// invisible characters. Source that has been through mail or a word processor has them all.
func normalizeSpace(r rune) rune {
	switch r {
	case '\n', '\t':
		return r
	case '\r', '\u0085', '\u2028', '\u2029':
		return '\n'
	case '\ufeff', '\u200b', '\x1a': // a byte order mark, a zero-width space, the end-of-file mark
		return -1
	}
	if unicode.IsSpace(r) {
		return ' '
	}
	return r
}

// sourceToUTF8 finds a source's encoding and decodes it. With no byte order mark, UTF-16 shows by
// its zero bytes, and EBCDIC by its spaces, which are the commonest character of any source.
func sourceToUTF8(raw []byte) (string, error) {
	evenZeros := mostlyZero(raw, 0)
	oddZeros := mostlyZero(raw, 1)
	var from encoding.Encoding
	switch {
	case bytes.HasPrefix(raw, []byte{0xFF, 0xFE, 0, 0}), bytes.HasPrefix(raw, []byte{0, 0, 0xFE, 0xFF}):
		from = utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case bytes.HasPrefix(raw, []byte{0xFF, 0xFE}), oddZeros && !evenZeros:
		from = utf16.UTF16(utf16.LittleEndian, utf16.UseBOM)
	case bytes.HasPrefix(raw, []byte{0xFE, 0xFF}), evenZeros && !oddZeros:
		from = utf16.UTF16(utf16.BigEndian, utf16.UseBOM)
	case utf8.Valid(raw):
		return string(raw), nil
	case bytes.Count(raw, []byte{ebcdicSpace}) > bytes.Count(raw, []byte{' '}):
		from = charmap.CodePage037
		raw = ebcdicLines(raw)
	default:
		return mixedToUTF8(raw), nil
	}
	text, err := from.NewDecoder().Bytes(raw)
	return string(text), err
}

// mostlyZero reports whether most of every second byte, counting from start, is zero.
func mostlyZero(raw []byte, start int) bool {
	zeros := 0
	for i := start; i < len(raw); i += 2 {
		if raw[i] == 0 {
			zeros++
		}
	}
	return zeros > len(raw)/4
}

// mixedToUTF8 reads each line that is not UTF-8 as Windows-1252, a superset of Latin-1.
func mixedToUTF8(raw []byte) string {
	var text strings.Builder
	for line := range bytes.Lines(bytes.TrimPrefix(raw, []byte("\ufeff"))) {
		if utf8.Valid(line) {
			text.Write(line)
			continue
		}
		for _, b := range line {
			text.WriteRune(charmap.Windows1252.DecodeByte(b))
		}
	}
	return text.String()
}

// ebcdicLines gives line ends to EBCDIC text. On a mainframe each line is a record, so a binary
// transfer gives either a length before each line, or cards of 80 bytes with nothing between them.
func ebcdicLines(raw []byte) []byte {
	if records, ok := splitAtRDWs(raw); ok {
		return bytes.Join(records, []byte{ebcdicLineFeed})
	}
	if bytes.IndexByte(raw, ebcdicNewLine) >= 0 || bytes.IndexByte(raw, ebcdicLineFeed) >= 0 {
		return bytes.ReplaceAll(raw, []byte{ebcdicCarriageReturn, ebcdicNewLine}, []byte{ebcdicNewLine})
	}
	return cardsToLines(bytes.TrimRight(raw, endPadding), ebcdicLineFeed)
}

// splitAtRDWs cuts a file in which each record follows a record descriptor word: two bytes of length,
// which counts the word itself, and two zeros. It reports false for any other file.
func splitAtRDWs(raw []byte) (records [][]byte, ok bool) {
	const rdwSize = 4
	for len(raw) >= rdwSize {
		length := int(binary.BigEndian.Uint16(raw))
		if length < rdwSize || length > len(raw) || raw[2] != 0 || raw[3] != 0 {
			return nil, false
		}
		records = append(records, raw[rdwSize:length])
		raw = raw[length:]
	}
	return records, len(raw) == 0
}

// cardsToLines puts a line end between every two cards.
func cardsToLines(cards []byte, lineEnd byte) []byte {
	return bytes.Join(slices.Collect(slices.Chunk(cards, lang.CardWidth)), []byte{lineEnd})
}
