package charset

import (
	"compress/gzip"
	"embed"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/bits"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"

	"github.com/mfrec/mfrec/internal/text/codepage"
)

// The encodings of golang.org/x/text are those of web browsers. They lack the user-defined
// characters, and write some characters with codes that Windows cannot read. The executable has
// them anyway, so it stores only where ICU differs. gen.go describes these files.
//
//go:embed corrections/*.gz
var corrections embed.FS

const (
	none       = codepage.Unmapped
	shortLimit = 1 << 16 // above all codes of one or two bytes, and all the usual characters
)

// A code is the bytes of one character, as a big-endian number.
type code uint32

const noCode code = math.MaxUint32

func codeOf(data []byte) (c code) {
	for _, b := range data {
		c = c<<8 | code(b)
	}
	return c
}

func (c code) size() int { return max((bits.Len32(uint32(c))+7)/8, 1) }

// put writes the code into dst, which has its size.
func (c code) put(dst []byte) {
	for i := len(dst) - 1; i >= 0; i-- {
		dst[i] = byte(c)
		c >>= 8
	}
}

// A multiTable maps the codes of a multi-byte set to characters and back.
type multiTable struct {
	chars [shortLimit]rune // by code, or none
	codes [shortLimit]code // by character, or noCode

	// Longer codes and higher characters are rare. These hold the ones that were corrected.
	longChars map[code]rune
	highCodes map[rune]code

	longSize int                   // the size of a code of more than two bytes, or 0
	decoder  transform.Transformer // of x/text; it has no state, so goroutines can share it
	gb18030  bool
}

var longSizes = map[string]int{"euc-jp": 3, "gb18030": 4}

// newMultiTable asks base for every short code and usual character, and corrects the answers.
func newMultiTable(name string, base encoding.Encoding) (*multiTable, error) {
	t := &multiTable{
		longChars: map[code]rune{},
		highCodes: map[rune]code{},
		longSize:  longSizes[name],
		decoder:   base.NewDecoder(),
		gb18030:   name == "gb18030",
	}
	encoder := base.NewEncoder()
	in := make([]byte, utf8.UTFMax)
	out := make([]byte, 2*utf8.UTFMax)
	for i := range shortLimit {
		c := code(i)
		c.put(in[:c.size()])
		t.chars[c] = t.readUncorrected(out, in[:c.size()])

		t.codes[i] = noCode
		n, _, err := encoder.Transform(out, utf8.AppendRune(in[:0], rune(i)), true)
		if err == nil {
			t.codes[i] = codeOf(out[:n])
		}
	}
	return t, t.correct(name)
}

// correct applies the set's file of corrections.
func (t *multiTable) correct(name string) error {
	f, err := corrections.Open("corrections/" + name + ".gz")
	if err != nil {
		return err
	}
	unpacked, err := gzip.NewReader(f)
	if err != nil {
		return err
	}
	var c code
	var r rune
	for {
		var step struct {
			Writing    bool
			Code, Char int32
		}
		err := binary.Read(unpacked, binary.BigEndian, &step)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		c += code(step.Code)
		r += step.Char
		switch {
		case step.Writing && r < shortLimit:
			t.codes[r] = c
		case step.Writing:
			t.highCodes[r] = c
		case c < shortLimit:
			t.chars[c] = r
		default:
			t.longChars[c] = r
		}
	}
}

// read returns the character that src starts with, or none, and its size. It may overwrite scratch.
// No code is the start of another, so the first size that gives a character is the right one.
func (t *multiTable) read(scratch, src []byte) (r rune, size int) {
	r = t.chars[src[0]]
	if r != none || len(src) == 1 {
		return r, 1
	}
	r = t.chars[binary.BigEndian.Uint16(src)]
	if r != none || t.longSize == 0 || len(src) < t.longSize {
		return r, 2
	}
	long := src[:t.longSize]
	r, corrected := t.longChars[codeOf(long)]
	if !corrected {
		r = t.readUncorrected(scratch, long)
	}
	return r, len(long)
}

// readUncorrected returns what x/text makes of src, or none unless that is just one character.
func (t *multiTable) readUncorrected(scratch, src []byte) rune {
	n, _, err := t.decoder.Transform(scratch, src, true)
	r, size := utf8.DecodeRune(scratch[:n])
	if err != nil || size != n || r == utf8.RuneError {
		return none
	}
	return r
}

// code returns the code of r, or noCode.
func (t *multiTable) code(r rune) code {
	if r < shortLimit {
		return t.codes[r]
	}
	if t.gb18030 {
		return highGB18030(r)
	}
	if c, ok := t.highCodes[r]; ok {
		return c
	}
	return noCode
}

// highGB18030 returns the code of a character past U+FFFF. These count up from 90 30 81 30, with
// 10 values in the second and fourth bytes and 126 in the third.
func highGB18030(r rune) code {
	const first = 0x90308130
	n := code(r - shortLimit)
	return first + (n/12600)<<24 + (n/1260%10)<<16 + (n/10%126)<<8 + n%10
}
