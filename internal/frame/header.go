package frame

import (
	"encoding/binary"
	"math"
)

// An RDWForm is a value of --rdw: one way in which programs write a record's length before it.
type RDWForm struct {
	Name        string
	Description string // for a sentence
	header      headerForm
}

// StandardRDW is the form that z/OS writes, and the default.
var StandardRDW = RDWForm{Name: "ibm", header: ibmRDW, Description: "a 4-byte length header (RDW)"}

// RDWForms lists the values of --rdw, the commonest first.
var RDWForms = []RDWForm{
	StandardRDW,
	{Name: "data", header: headerForm{shape: highHalf}, Description: "a 4-byte length header that, unlike a true RDW, does not count itself"},
	{Name: "le", header: headerForm{shape: lowHalf}, Description: "a 4-byte header that ends with a little-endian length"},
	{Name: "be32", header: headerForm{shape: plain32}, Description: "a 4-byte big-endian length"},
	{Name: "le32", header: headerForm{shape: plain32LE}, Description: "a 4-byte little-endian length"},
	{Name: "be16", header: headerForm{shape: plain16}, Description: "a 2-byte length"},
}

// LikelyAdjustments lists the values of --rdw-adjust that are worth trying, the likeliest first.
// Programs differ in whether a length counts a header of 4 or 2 bytes, or a byte after the data.
var LikelyAdjustments = []int{0, -4, -2, 2, 4, -1, 1}

// LookupRDW returns the form with a name. The default, for "" or an unknown name, is StandardRDW.
func LookupRDW(name string) (form RDWForm, known bool) {
	for i := range RDWForms {
		if RDWForms[i].Name == name {
			return RDWForms[i], true
		}
	}
	return StandardRDW, name == ""
}

// Size returns the number of bytes in a header.
func (f RDWForm) Size() int { return f.header.size() }

// HalfZero reports whether two of a header's four bytes are zero, which sets it apart from most data.
func (f RDWForm) HalfZero() bool { return f.header.halfZero() }

// Peek returns the length of what follows the header at the start of data, with adjust added.
// It is for guessing whether a file has headers, so it allows segment codes, and refuses a header
// of zeros, which is more likely low-values.
func (f RDWForm) Peek(data []byte, adjust int) (length int, ok bool) {
	header := f.header.orSpanned()
	header.adjust += adjust
	length, _, ok = header.parse(data)
	return length, ok && !header.isZero(length)
}

// A shape is where in a header its number lies.
type shape uint8

const (
	highHalf  shape = iota // hi lo 00 00, with a segment code in the third byte if spanned
	lowHalf                // 00 00 lo hi
	plain16                // a big-endian number of 2 bytes
	plain32                // a big-endian number of 4 bytes
	plain32LE              // a little-endian number of 4 bytes
)

// A headerForm is one way to write the length of a record or block.
type headerForm struct {
	shape    shape
	adjust   int  // added to the number in the header, to give the length of what follows it
	spanned  bool // segment codes are allowed
	extended bool // a set top bit means a length of 31 bits, as in a BDW
}

// The headers of z/OS count their own 4 bytes.
var (
	ibmRDW = headerForm{shape: highHalf, adjust: -4}
	ibmBDW = headerForm{shape: highHalf, adjust: -4, extended: true}
)

// The segment codes of a spanned record.
const (
	wholeSegment = iota
	firstSegment
	lastSegment
	middleSegment
)

const (
	segmentBits = 0x0300  // where the segment code lies in the last two bytes of an RDW
	extendedBit = 1 << 31 // marks a BDW whose other 31 bits are all length

	// maxClassic is the largest length that z/OS allows in an RDW, or in a BDW that is not extended.
	maxClassic = 32760
)

// recordForm returns the form of each record's header.
func (c *Config) recordForm() headerForm {
	f := ibmRDW
	if c.RDW != "" { // this runs for every record that is written, so the default skips the lookup
		rdw, _ := LookupRDW(c.RDW)
		f = rdw.header
	}
	f.adjust += c.Adjust
	f.spanned = c.Format == Spanned
	return f
}

// blockForm returns the form in which block headers are written: that of --rdw, not adjusted.
func (c *Config) blockForm() headerForm {
	if rdw, _ := LookupRDW(c.RDW); rdw.header != ibmRDW {
		return rdw.header
	}
	return ibmBDW
}

func (f headerForm) size() int {
	if f.shape == plain16 {
		return 2
	}
	return 4
}

func (f headerForm) halfZero() bool { return f.shape == highHalf || f.shape == lowHalf }

// isZero reports whether a header for which parse gave this length holds the number 0.
func (f headerForm) isZero(length int) bool { return length == f.adjust }

// orSpanned returns f with segment codes allowed, if it has room for them.
func (f headerForm) orSpanned() headerForm {
	f.spanned = f.shape == highHalf
	return f
}

// fields returns the number in the header at h, and the bits that should be zero.
func (f headerForm) fields(h []byte) (number int64, spare uint16) {
	switch f.shape {
	case highHalf:
		word := binary.BigEndian.Uint32(h)
		if f.extended && word&extendedBit != 0 {
			return int64(word &^ extendedBit), 0
		}
		return int64(word >> 16), uint16(word)
	case lowHalf:
		return int64(binary.LittleEndian.Uint16(h[2:])), binary.BigEndian.Uint16(h)
	case plain16:
		return int64(binary.BigEndian.Uint16(h)), 0
	case plain32:
		return int64(binary.BigEndian.Uint32(h)), 0
	}
	return int64(binary.LittleEndian.Uint32(h)), 0
}

// parse returns the length of what follows the header at h, and its segment code.
func (f headerForm) parse(h []byte) (length int, code byte, ok bool) {
	number, spare := f.fields(h)
	if f.spanned {
		code = byte((spare & segmentBits) >> 8)
		spare &^= segmentBits
	}
	number += int64(f.adjust)
	// A block is never held whole, so it may be longer than any record.
	return int(number), code, spare == 0 && number >= 0 && (number <= MaxRecord || f.extended)
}

// limits returns the least and the most bytes that can follow a header.
func (f headerForm) limits() (least, most int) {
	least = max(f.adjust, 0)
	if f.extended || f.shape == plain32 || f.shape == plain32LE {
		return least, MaxRecord
	}
	return least, math.MaxUint16 + f.adjust
}

// append writes the header for length bytes, which must be within the limits.
func (f headerForm) append(dst []byte, length int, code byte) []byte {
	number := uint32(length - f.adjust)
	switch f.shape {
	case highHalf:
		if f.extended && number > maxClassic {
			return binary.BigEndian.AppendUint32(dst, extendedBit|number)
		}
		return append(dst, byte(number>>8), byte(number), code, 0)
	case lowHalf:
		return append(dst, 0, 0, byte(number), byte(number>>8))
	case plain16:
		return binary.BigEndian.AppendUint16(dst, uint16(number))
	case plain32:
		return binary.BigEndian.AppendUint32(dst, number)
	}
	return binary.LittleEndian.AppendUint32(dst, number)
}
