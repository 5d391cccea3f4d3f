package frame

import (
	"bytes"
	"encoding/binary"
	"fmt"
)

// MicroFocus is the variable format of Micro Focus COBOL. The file has a header of 128 bytes.
// Each record has a header of 2 or 4 bytes, and is padded so that the next starts at a multiple of 4.
const MicroFocus = "mf"

var microFocusFormat = format{name: MicroFocus, framer: &mfFramer{}}

type mfFramer struct{}

func (*mfFramer) newScanner(*Reader) (scanner, error) { return &mfScanner{}, nil }

// The file header: its size, its first bytes, the offsets of its fields, and their values.
const (
	mfFileHeaderSize = 128
	mfShortMagic     = "\x30\x7E\x00\x00" // record headers have 2 bytes
	mfLongMagic      = "\x30\x00\x00\x7C" // they have 4

	mfCreatedAt      = 8
	mfMarkAt         = 36
	mfOrganizationAt = 39
	mfCompressionAt  = 41
	mfModeAt         = 48
	mfMaxLengthAt    = 54
	mfMinLengthAt    = 58

	mfSequential   = 1
	mfRelative     = 3
	mfVariableMode = 1
)

// The first nibble of a record header is its type, and the rest is the length of its data.
const (
	mfDuplicates = 1
	mfDeleted    = 2
	mfSystem     = 3
	mfUser       = 4 // the only type that holds data
	mfLastType   = 8 // those after mfUser occur in indexed files

	mfShortLimit = 1<<12 - 1 // the largest length in a header of 2 bytes
)

const mendUnload = "unload it to a sequential file with Micro Focus's rebuild"

// hasMFMagic reports whether data starts as a Micro Focus file header does.
func hasMFMagic(data []byte) bool {
	return bytes.HasPrefix(data, []byte(mfShortMagic)) || bytes.HasPrefix(data, []byte(mfLongMagic))
}

// HasMicroFocusHeader reports whether data starts with the whole header of a Micro Focus variable file.
func HasMicroFocusHeader(data []byte) bool { return len(data) >= mfFileHeaderSize && hasMFMagic(data) }

// An mfScanner reads a Micro Focus variable-format file.
type mfScanner struct {
	headerSize int // of each record; 0 until it is known
}

// mfHeaderSizeAt tells the size of a user record's header from its first two bytes. That is how
// a range does without the file header: a record is a boundary only where this answer is right.
func mfHeaderSizeAt(h []byte) int {
	if h[0] == mfUser<<4 && h[1] == 0 {
		return 4
	}
	return 2
}

// mfPadded rounds n up to the multiple of 4 at which the next header starts.
func mfPadded(n int) int { return (n + 3) &^ 3 }

func (s *mfScanner) scan(r *Reader, b *Batch) error {
	if s.headerSize == 0 {
		err := s.start(r, b)
		if err != nil || s.headerSize == 0 {
			return err
		}
	}
	b.headerSize = s.headerSize
	for {
		rest := b.buf[r.pos:]
		if len(rest) < s.headerSize {
			return r.incomplete(b, "a record header", s.headerSize)
		}
		kind := rest[0] >> 4
		n := int(binary.BigEndian.Uint16(rest) & mfShortLimit)
		if s.headerSize == 4 {
			n = n<<16 | int(binary.BigEndian.Uint16(rest[2:]))
		}
		size := mfPadded(s.headerSize + n)
		switch {
		case kind < mfDuplicates || kind > mfLastType:
			return r.errorf(b, s.headerSize, mendDamaged, "the header has type %X, which no Micro Focus record has", kind)
		case kind > mfUser:
			return r.errorf(b, s.headerSize, mendUnload, "the header has type %d, which belongs to an indexed file", kind)
		case n > MaxRecord:
			return r.errorf(b, s.headerSize, mendDamaged, "the header gives a length of %d, over the limit of %d", n, MaxRecord)
		case len(rest) < size && (!r.eof || len(rest) < s.headerSize+n): // the last record may lack its padding
			return r.incomplete(b, "a record and its header", s.headerSize+n)
		case kind == mfUser && mfHeaderSizeAt(rest) == s.headerSize:
			b.add(r.pos+s.headerSize, n, s.headerSize)
		case kind == mfUser:
			b.add(r.pos+s.headerSize, n, noBoundary)
		}
		r.pos += min(size, len(rest))
	}
}

// start learns the size of record headers, once enough of the input is there.
func (s *mfScanner) start(r *Reader, b *Batch) error {
	h := b.buf[r.pos:]
	switch {
	case len(h) < len(mfLongMagic):
		return r.incomplete(b, "a header", len(mfLongMagic))
	case r.cfg.midFile():
		s.headerSize = mfHeaderSizeAt(h)
		return nil
	case string(h[:2]) != mfShortMagic[:2] && string(h[:4]) != mfLongMagic:
		return r.errorf(b, 4, "try --recfm f for fixed records, text for line sequential ones, or v --rdw data for GnuCOBOL's",
			"the file does not start with a Micro Focus header (% X or % X)", mfShortMagic, mfLongMagic)
	case len(h) < mfFileHeaderSize:
		return r.incomplete(b, "the file header", mfFileHeaderSize)
	case h[mfOrganizationAt] == mfRelative:
		return r.errorf(b, 4, mendUnload, "the file header says that this is a relative file")
	case h[mfCompressionAt] != 0:
		return r.errorf(b, 4, mendUnload+", without compression", "the file header says that the records are compressed")
	}
	s.headerSize = 2
	if string(h[:4]) == mfLongMagic {
		s.headerSize = 4
	}
	r.pos += mfFileHeaderSize
	return nil
}

// mfShort reports whether records are written with 2-byte headers.
func (c *Config) mfShort() bool { return c.longest() < mfShortLimit }

// fileHeader returns the file header. Its time is left at zero, so that equal input gives equal files.
func (*mfFramer) fileHeader(c *Config) []byte {
	h := make([]byte, mfFileHeaderSize)
	copy(h, mfLongMagic)
	if c.mfShort() {
		copy(h, mfShortMagic)
	}
	copy(h[mfCreatedAt:], "00000000000000")
	copy(h[mfMarkAt:], "\x00\x3E")
	h[mfOrganizationAt] = mfSequential
	h[mfModeAt] = mfVariableMode
	binary.BigEndian.PutUint32(h[mfMaxLengthAt:], uint32(c.longest()))
	binary.BigEndian.PutUint32(h[mfMinLengthAt:], uint32(max(c.MinLength, 1)))
	return h
}

func (*mfFramer) appendRecord(c *Config, dst, record []byte) ([]byte, error) {
	start := len(dst)
	n := len(record)
	switch {
	case !c.mfShort():
		dst = binary.BigEndian.AppendUint32(dst, mfUser<<28|uint32(n))
	case n > mfShortLimit:
		return dst, fmt.Errorf("the record has %d bytes, and this Micro Focus file can hold at most %d", n, mfShortLimit)
	default:
		dst = binary.BigEndian.AppendUint16(dst, mfUser<<12|uint16(n))
	}
	dst = append(dst, record...)
	size := len(dst) - start
	return append(dst, "   "[:mfPadded(size)-size]...), nil
}
