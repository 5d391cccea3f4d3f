package frame

import (
	"encoding/binary"
	"fmt"
)

// MicroFocus is the variable format of Micro Focus COBOL, in which sequential, indexed and relative
// files have a file header (mfheader.go). Each record has a header of 2 or 4 bytes, and is padded
// so that the next is aligned.
const MicroFocus = "mf"

var microFocusFormat = format{name: MicroFocus, framer: &mfFramer{}}

type mfFramer struct{}

func (*mfFramer) newScanner(*Reader) (scanner, error) { return &mfScanner{}, nil }

// The first nibble of a record header is its type, and the rest is the length of its data.
const (
	mfDuplicates = 1
	mfDeleted    = 2
	mfSystem     = 3
	mfUser       = 4

	// In an indexed file, a record that is rewritten shorter is reduced, and leaves a gap. One that
	// is rewritten longer is moved, and leaves a pointer.
	mfReduced      = 5
	mfPointer      = 6
	mfMoved        = 7
	mfMovedReduced = 8

	// These are records of a transaction that was never committed.
	mfFirstUncommitted = 10
	mfLastUncommitted  = 13

	mfShortLimit = 1<<12 - 1 // the largest length in a header of 2 bytes
)

// A header starts at a multiple of one of these.
const mfAlignment, mfWideAlignment = 4, 8

// parseMFHeader returns what the record header of this size at h says.
func parseMFHeader(h []byte, size int) (kind byte, length int) {
	length = int(binary.BigEndian.Uint16(h) & mfShortLimit)
	if size == 4 {
		length = length<<16 | int(binary.BigEndian.Uint16(h[2:]))
	}
	return h[0] >> 4, length
}

// mfHeaderSizeAt tells the size of a user record's header from its first two bytes. That is how
// a range does without the file header: a record is a boundary only where this answer is right.
func mfHeaderSizeAt(h []byte) int {
	if h[0] == mfUser<<4 && h[1] == 0 {
		return 4
	}
	return 2
}

// roundUp returns the first multiple of a power of two that is not less than n.
func roundUp(n, unit int) int { return (n + unit - 1) &^ (unit - 1) }

// An mfScanner reads a Micro Focus file that has a file header.
type mfScanner struct {
	headerSize int // of each record; 0 until it is known
	indexed    bool
	wide       bool         // the file has 8-byte alignment, which a range could not know
	stated     uint64       // how many records the file header counts, or 0 if it does not
	slots      *slotScanner // reads the rest of a relative file
}

func (s *mfScanner) alignment() int {
	if s.wide {
		return mfWideAlignment
	}
	return mfAlignment
}

func (s *mfScanner) scan(r *Reader, b *Batch) error {
	if s.headerSize == 0 {
		err := s.start(r, b)
		if err != nil || s.headerSize == 0 {
			return err
		}
	}
	if s.slots != nil {
		return s.slots.scan(r, b)
	}
	b.headerSize = s.headerSize
	for {
		rest := b.buf[r.pos:]
		if len(rest) == 0 && r.eof {
			return s.checkCount(r, b)
		}
		if len(rest) < s.headerSize {
			return r.incomplete(b, "a record header", s.headerSize)
		}
		kind, n := parseMFHeader(rest, s.headerSize)
		if kind != mfUser || n > MaxRecord {
			if err := s.checkHeader(r, b, kind, n); err != nil {
				return err
			}
		}
		end := s.headerSize + n
		size, ok := s.storedSize(rest, kind, end, r.eof)
		switch {
		case !ok:
			return r.errorf(b, s.headerSize, mendUnload, "the record is a reduced one, but no valid distance to the next follows it")
		case len(rest) < size && (!r.eof || len(rest) < end): // the last record may lack its padding
			return s.incomplete(r, b, kind, end)
		case kind == mfUser && !s.wide && mfHeaderSizeAt(rest) == s.headerSize:
			b.add(r.pos+s.headerSize, n, s.headerSize)
		case holdsData(kind):
			b.add(r.pos+s.headerSize, n, noBoundary)
		}
		r.pos += min(size, len(rest))
	}
}

func holdsData(kind byte) bool { return kind >= mfUser && kind != mfPointer }

// incomplete is Reader.incomplete for a record whose data ends at end.
func (s *mfScanner) incomplete(r *Reader, b *Batch, kind byte, end int) error {
	if !r.eof || holdsData(kind) && s.stated == 0 {
		return r.incomplete(b, "a record and its header", end)
	}
	// This is more than one faulty record: it is none at all, or the header counts others after it.
	have := len(b.buf) - r.pos
	e := r.truncated(b, mendTruncated, "the file ends after %d of the %d bytes of a record and its header", have, end)
	e.Rest = nil
	return e
}

func (s *mfScanner) checkHeader(r *Reader, b *Batch, kind byte, n int) error {
	switch {
	case kind == 0 && n == 0 && s.stated > 0:
		return nil // unused room; if it hides a record, the count will show that
	case kind >= mfFirstUncommitted && kind <= mfLastUncommitted && s.indexed:
		return r.errorf(b, s.headerSize, "have Fileshare recover the file, or "+mendUnload,
			"the header has type %X, that of a record whose transaction was not committed", kind)
	case kind < mfDuplicates || kind > mfMovedReduced:
		return r.errorf(b, s.headerSize, mendDamaged, "the header has type %X, which no Micro Focus record has", kind)
	case kind > mfUser && !s.indexed:
		return r.errorf(b, s.headerSize, mendDamaged, "the header has type %d, which belongs to an indexed file", kind)
	case n > MaxRecord:
		return r.errorf(b, s.headerSize, mendDamaged, "the header gives a length of %d, over the limit of %d", n, MaxRecord)
	}
	return nil
}

// storedSize returns the distance to the next header from the one at rest[0], whose data ends at end.
// If it takes more input to tell, the size is larger than rest.
func (s *mfScanner) storedSize(rest []byte, kind byte, end int, eof bool) (size int, ok bool) {
	const leastSize = 8 // Micro Focus pads a tiny record to this, and other writers do not
	size = roundUp(end, s.alignment())
	switch {
	case kind == mfReduced || kind == mfMovedReduced:
		return s.reducedSize(rest, end, size)
	case size >= leastSize || len(rest) < leastSize && eof:
		return size, true
	case len(rest) < leastSize:
		return leastSize, true
	}
	if next := string(rest[size:leastSize]); next == "    " || next == "\x00\x00\x00\x00" {
		return leastSize, true
	}
	return size, true
}

// reducedSize is storedSize for a reduced record. A number after its data gives the gap between the
// end of its padding and the next header. The manual leaves open whether the number comes before the
// padding or after it, so it is taken from the first place that holds a possible gap.
func (s *mfScanner) reducedSize(rest []byte, end, padded int) (size int, ok bool) {
	if len(rest) < padded+s.alignment() { // the smallest gap
		return padded + s.alignment(), true
	}
	largest := MaxRecord
	if s.headerSize == 2 {
		largest = mfShortLimit
	}
	for _, at := range [...]int{end, padded} {
		gap := int64(binary.BigEndian.Uint16(rest[at:]))
		if s.wide {
			gap = int64(binary.BigEndian.Uint32(rest[at:]))
		}
		if gap > 0 && gap <= int64(largest) && int(gap)%s.alignment() == 0 {
			return padded + int(gap), true
		}
	}
	return 0, false
}

// checkCount compares the records of a whole file with the count in its header.
func (s *mfScanner) checkCount(r *Reader, b *Batch) error {
	found := uint64(b.First) + uint64(b.n) - 1
	if s.stated == 0 || found == s.stated {
		return nil
	}
	const mend = "the file is cut short, or was copied while a program had it open: copy it again, or repair it with rebuild"
	e := r.errorf(b, 0, mend, "the file header counts %d records, but the file holds %d", s.stated, found)
	e.Truncated = found < s.stated
	return certain(e)
}

// mfShort reports whether records are written with 2-byte headers.
func (c *Config) mfShort() bool { return c.longest() < mfShortLimit }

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
	return append(dst, "   "[:roundUp(size, mfAlignment)-size]...), nil
}
