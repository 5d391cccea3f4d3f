package source

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// A TERSE file, which AMATERSE and TRSMAIN write, is one compressed data set. A header gives the
// method and the record format. Codes of 12 bits follow, each of which stands for a string of
// symbols; terse_codes.go has the two methods. After the end code come a date and padding.
// There is no checksum.

const terseKind = "TERSE"

var terseContainer = &Container{
	Kind: terseKind,
	Signatures: []Signature{
		{Magic: string(rune(tersePack)), Size: terseHeaderSize, Valid: isTerseHeader},
		{Magic: string(rune(terseSpack)), Size: terseHeaderSize, Valid: isTerseHeader},
	},
	Confirm: startsLikeTerse,
	Open:    openTerse,
}

const (
	terseHeaderSize = 12
	tersePack       = 0x02
	terseSpack      = 0x05
	terseBlockSize  = 1024 // the file is padded to a multiple of this
	// maxTerseTrailer is how many bytes other than padding may follow the end code. The date has 16.
	// More show that a damaged code has been taken for the end.
	maxTerseTrailer = 64
)

type terseHeader struct {
	method   byte
	variable bool
	length   int  // of the longest record, without a descriptor word
	fromMVS  bool // and not from z/VM
}

func parseTerseHeader(b []byte) (h terseHeader, ok bool) {
	const mvsFlag = 0x04
	h = terseHeader{method: b[0], variable: b[1] == 1, length: be16(b[2:]), fromMVS: b[4]&mvsFlag != 0}
	longLength := be16(b[10:])
	if h.length == 0 {
		h.length = longLength
	}
	lengthsAgree := be16(b[8:]) == 0 && (longLength == 0 || longLength == h.length)
	noMVSFields := be16(b[4:]) == 0 && be16(b[6:]) == 0
	return h, b[1] <= 1 && h.length > 0 && lengthsAgree && (h.fromMVS || noMVSFields)
}

func isTerseHeader(b []byte) bool {
	_, ok := parseTerseHeader(b)
	return ok
}

// startsLikeTerse looks at the first codes, since a record of binary numbers can pass for the header.
//
// A compressor always takes the longest string that it knows. So it seldom writes the same two codes
// twice, or one run of spaces after another. Records that are taken for codes do little else.
func startsLikeTerse(head []byte) bool {
	const (
		sampled = 128
		enough  = 32      // so many good codes make it a TERSE file, even if damage follows
		fewest  = 8       // in a file that is cut short
		longRun = 3800    // about the longest string of PACK, which has to be repeated
		proof   = 1 << 16 // no accident builds so long a string
	)
	t, err := newTerseReader(bytes.NewReader(head))
	if err != nil {
		return false
	}
	seen := map[[2]symbol]bool{}
	var previous symbol
	var codes, wasteful int
	for codes < sampled {
		var code symbol
		code, err = t.step()
		if err != nil {
			break
		}
		if len(t.symbols) >= proof {
			return true
		}
		isSpaces := func(c symbol) bool { return firstEntry <= c && int(c) < codeCount-2-codes }
		pair := [2]symbol{previous, code}
		twoRuns := t.header.method == tersePack && isSpaces(previous) && isSpaces(code)
		if (seen[pair] || twoRuns) && len(t.symbols) < longRun {
			wasteful++
		}
		seen[pair] = true
		previous = code
		codes++
		t.out = t.out[:0]
	}
	switch {
	case wasteful > max(codes/4, 2):
		return false
	case codes >= enough:
		return true
	case errors.Is(err, io.ErrUnexpectedEOF):
		return codes >= fewest && wasteful == 0
	}
	isWhole := errors.Is(err, io.EOF) && len(head)%terseBlockSize == 0
	return isWhole && (codes > 0 || hasTerseDate(head[terseHeaderSize:]))
}

// hasTerseDate looks for the date and time after the end code, such as 12/06/2020 17:52:37.
// They are all that shows an empty data set.
func hasTerseDate(trailer []byte) bool {
	const slash, colon = "\x61", "\x7A" // in EBCDIC
	return bytes.Count(trailer, []byte(slash)) == 2 && bytes.Count(trailer, []byte(colon)) == 2
}

// A terseReader turns codes into records. It is the one member of its file.
type terseReader struct {
	in         *bufio.Reader
	header     terseHeader
	dictionary terseDictionary
	given      bool // Next has returned the member
	content    pieceReader

	spare    symbol // the half of a byte that the last code left
	hasSpare bool
	hasData  bool     // some code has come before the end code
	symbols  []symbol // of the latest code
	record   []byte   // the variable record so far
	filled   int      // the bytes so far of the fixed record
	out      []byte
}

func openTerse(content io.Reader) (Members, error) { return newTerseReader(content) }

func newTerseReader(content io.Reader) (*terseReader, error) {
	t := &terseReader{in: bufio.NewReaderSize(content, compressedBufferSize)}
	var header [terseHeaderSize]byte
	if _, err := io.ReadFull(t.in, header[:]); err != nil {
		return nil, cutShort(terseKind, err)
	}
	t.header, _ = parseTerseHeader(header[:]) // the signature has checked it
	if t.header.method == tersePack {
		t.dictionary = newPackDictionary()
	} else {
		t.dictionary = newSpackDictionary()
	}
	t.content.next = t.nextPiece
	return t, nil
}

func (t *terseReader) Next() (Member, error) {
	if t.given {
		return Member{}, io.EOF
	}
	t.given = true
	format, err := hostFormat(recfmFixed, t.header.length)
	if t.header.variable {
		format, err = hostFormat(recfmVariable, t.header.length+rdwSize)
	}
	return Member{Content: &t.content, Format: format}, err
}

func (t *terseReader) nextPiece() ([]byte, error) {
	const pieceSize = 32 << 10
	t.out = t.out[:0]
	var err error
	for err == nil && len(t.out) < pieceSize {
		_, err = t.step()
	}
	return t.out, err
}

// step reads one code, and adds what it completes to t.out. At the end code it returns io.EOF.
func (t *terseReader) step() (symbol, error) {
	code, err := t.readCode()
	if err != nil {
		return 0, cutShort(terseKind, err)
	}
	if code == endCode {
		return 0, t.finish()
	}
	t.hasData = true
	var ok bool
	t.symbols, ok = t.dictionary.expand(t.symbols[:0], code)
	if !ok {
		return 0, damaged(terseKind, "a code stands for nothing")
	}
	if t.header.variable {
		return code, t.addVariable()
	}
	return code, t.addFixed()
}

// readCode takes two codes from every three bytes.
func (t *terseReader) readCode() (symbol, error) {
	first, err := t.in.ReadByte()
	if t.hasSpare || err != nil {
		t.hasSpare = false
		return t.spare<<8 | symbol(first), err
	}
	second, err := t.in.ReadByte()
	t.spare = symbol(second & 0x0F)
	t.hasSpare = true
	return symbol(first)<<4 | symbol(second>>4), err
}

func (t *terseReader) addFixed() error {
	for _, s := range t.symbols {
		if s != recordMark {
			t.out = append(t.out, byte(s-1))
			t.filled++
		} else if t.filled%t.header.length != 0 {
			return damaged(terseKind, "a record does not have the stated %d bytes", t.header.length)
		}
	}
	t.filled %= t.header.length
	return nil
}

func (t *terseReader) addVariable() error {
	const longestStated = 32756 // spanned records may be longer than a header can say
	longest := t.header.length + rdwSize
	if t.header.length >= longestStated {
		longest = maxVariable
	}
	for _, s := range t.symbols {
		switch {
		case s == recordMark:
			t.out = appendVariable(t.out, t.record)
			t.record = t.record[:0]
		case len(t.record) == longest:
			return damaged(terseKind, "a record is longer than the stated %d bytes", t.header.length)
		default:
			t.record = append(t.record, byte(s-1))
		}
	}
	return nil
}

// finish checks what follows the end code, and returns io.EOF if all is well.
func (t *terseReader) finish() error {
	const ebcdicSpace = 0x40
	for trailer := 0; ; {
		b, err := t.in.ReadByte()
		if err == io.EOF {
			break
		}
		if err != nil {
			return err
		}
		if b != 0 && b != ebcdicSpace {
			trailer++
		}
		if trailer > maxTerseTrailer {
			return damaged(terseKind, "data follows its end mark")
		}
	}
	if t.filled != 0 {
		return damaged(terseKind, "its last record has %d of %d bytes", t.filled, t.header.length)
	}
	// z/OS puts marks only between records, so there is one more, even if it is empty.
	if t.header.variable && t.hasData && (t.header.fromMVS || len(t.record) > 0) {
		t.out = appendVariable(t.out, t.record)
	}
	return io.EOF
}
