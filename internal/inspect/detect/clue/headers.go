package detect

import (
	"bytes"
	"encoding/binary"

	"github.com/mfrec/mfrec/internal/frame"
)

// A headerForm is a value of --rdw. Package frame has the last word on what one means: these
// only find the forms that are worth asking it about.
type headerForm struct {
	name    string
	size    int
	counted int  // how many of its own bytes the length counts
	halved  bool // two of its bytes are zero, which makes a chain of them hard to find by chance
	// read returns the number in a header, or -1 if the bytes cannot be one.
	read  func(h []byte) int64
	words string
}

func readHighHalf(h []byte) int64 {
	if h[2] > 3 || h[3] != 0 { // the third byte may be a segment code
		return -1
	}
	return int64(binary.BigEndian.Uint16(h))
}

func readLowHalf(h []byte) int64 {
	if h[0]|h[1] != 0 {
		return -1
	}
	return int64(binary.LittleEndian.Uint16(h[2:]))
}

var headerForms = []headerForm{
	{"ibm", 4, 4, true, readHighHalf, "a 4-byte length header (RDW)"},
	{"data", 4, 0, true, readHighHalf, "a 4-byte length header that, unlike a true RDW, does not count itself"},
	{"le", 4, 0, true, readLowHalf, "a 4-byte header that ends with a little-endian length"},
	{"be32", 4, 0, false, func(h []byte) int64 { return int64(binary.BigEndian.Uint32(h)) }, "a 4-byte big-endian length"},
	{"le32", 4, 0, false, func(h []byte) int64 { return int64(binary.LittleEndian.Uint32(h)) }, "a 4-byte little-endian length"},
	{"be16", 2, 0, false, func(h []byte) int64 { return int64(binary.BigEndian.Uint16(h)) }, "a 2-byte length"},
}

func formNamed(name string) headerForm {
	for _, f := range headerForms {
		if bytes.EqualFold([]byte(f.name), []byte(name)) {
			return f
		}
	}
	return headerForms[0]
}

// reading returns the flags for records with this header.
func (f headerForm) reading(adjust int) Reading {
	r := Reading{Format: frame.Variable, Adjust: adjust}
	if f.name != headerForms[0].name {
		r.RDW = f.name
	}
	return r
}

// A chain is how far length headers lead, each to the next.
type chain struct {
	links  int  // headers with data behind them
	end    int  // where the next header would be; it may be past the data
	broken bool // what is there is no header

	shortest, longest int // of the data
}

// follow follows at most limit headers from the start of data.
func (f headerForm) follow(data []byte, adjust, limit int) (c chain) {
	for steps := 0; steps < limit && c.end+f.size <= len(data); steps++ {
		number := f.read(data[c.end:])
		n := number - int64(f.counted) + int64(adjust)
		if c.broken = number <= 0 || n < 0 || n > frame.MaxRecord; c.broken {
			break
		}
		if steps == 0 {
			c.shortest = int(n)
		}
		if c.end += f.size + int(n); n > 0 {
			c.links++
		}
		c.shortest, c.longest = min(c.shortest, int(n)), max(c.longest, int(n))
	}
	return c
}

// isMicroFocus reports whether data starts with the header of a Micro Focus variable file.
func isMicroFocus(data []byte) bool {
	const headerSize = 128
	return len(data) >= headerSize &&
		(bytes.HasPrefix(data, []byte("\x30\x7E\x00\x00")) || bytes.HasPrefix(data, []byte("\x30\x00\x00\x7C")))
}

// A lineEnd is a value of --line-end.
type lineEnd struct {
	inEBCDIC, inASCII string // its name in each family, if it has one
	bytes             []byte
	words             string
}

// lineEnds has each line end before any that it ends with.
var lineEnds = []lineEnd{
	{"ascii-crlf", "crlf", []byte{0x0D, 0x0A}, "CR LF"},
	{"ascii-lf", "lf", []byte{0x0A}, "LF"},
	{"crlf", "", []byte{0x0D, 0x25}, "EBCDIC CR LF"},
	{"lf", "", []byte{0x25}, "EBCDIC LF"},
	{"nl", "", []byte{0x15}, "EBCDIC NL"},
}

func (e lineEnd) name(ebcdic bool) string {
	if ebcdic {
		return e.inEBCDIC
	}
	return e.inASCII
}

// spacing returns the distance at which the line end recurs all through data, and how often, or
// zeros. Its bytes may also occur as data in between.
func (e lineEnd) spacing(data []byte) (stride, lines int) {
	const mostTries = 8
	for range mostTries {
		at := bytes.Index(data[stride:], e.bytes)
		if at < 0 {
			break
		}
		if stride += at + len(e.bytes); stride > len(e.bytes) && 2*stride <= len(data) && e.recurs(data, stride) {
			return stride, len(data) / stride
		}
	}
	return 0, 0
}

func (e lineEnd) recurs(data []byte, stride int) bool {
	for end := stride; end <= len(data); end += stride {
		if !bytes.HasSuffix(data[:end], e.bytes) {
			return false
		}
	}
	return true
}
