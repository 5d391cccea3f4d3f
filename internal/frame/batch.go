package frame

import (
	"errors"
	"io"
	"slices"

	"github.com/mfrec/mfrec/internal/text/charset"
)

// slack is the readable capacity past every record, for code that loads whole vectors.
const slack = 64

var errShrank = errors.New("the file became shorter while it was being read")

// A Batch is a run of whole records. The zero value is ready for Reader.Next.
//
// Nearly every record is a slice of the bytes that were read. A record is copied only if it does
// not lie there in one piece: it was spanned, or was held back from the batch before. While the
// batch is being filled the copies gather in copiedData, and seal then moves them to the end of buf.
type Batch struct {
	First int64 // the number of record 0, from 1
	Last  bool  // no record follows; without Config.MarkLast it may be false even so

	firstOfFile int64 // the number of the file's first record that is not dropped

	buf      []byte // the bytes that were read, followed by the copied records
	readSize int    // how many bytes of buf were read
	base     int64  // the file offset of buf[0]
	n        int    // the number of records

	// Fixed records are found by arithmetic.
	stride  int // from one record to the next, or 0 if records vary
	length  int
	file    io.ReaderAt // where Load finds buf, if Next left that to it
	filePos int64

	// Other records each have an extent.
	extents    []extent
	headerSize int      // of each record
	origins    []origin // one for each copied record
	copiedData []byte
	cells      bool // the copies are lines under Config.Chars

	// Further conditions for Boundary.
	firstBoundary int64                    // the smallest offset at which a range may start
	canStartRange func(record []byte) bool // or nil
}

// An extent locates the data of one record in buf.
type extent struct {
	start, end uint32
	lead       int32 // how far before start a new Reader could begin, or noBoundary
	origin     int32 // 1 + the record's index in origins, or 0 if it lies where it was read
}

// noBoundary is the lead of a record at which no range may start.
const noBoundary = -1

// An origin says where in the file a copied record came from.
type origin struct {
	offset   int64 // for Batch.Offset
	boundary int64 // for Batch.BoundaryOffset
	pieces   []piece
}

// A piece says that a record's data from index at onward lay at offset in the file.
type piece struct {
	at     int
	offset int64
}

// Load completes the batch, and must be called before its records are used. For fixed records in
// a regular file it does the reading, so that workers read in parallel.
func (b *Batch) Load() error {
	if b.file == nil {
		return nil
	}
	n, err := b.file.ReadAt(b.buf, b.filePos)
	switch {
	case n == len(b.buf):
		b.file = nil
		return nil
	case err == nil || errors.Is(err, io.EOF):
		return errShrank
	}
	return err
}

// Len returns the number of records.
func (b *Batch) Len() int { return b.n }

// Record returns the data of record i, with at least 64 readable bytes of capacity past its end.
func (b *Batch) Record(i int) []byte {
	if b.stride != 0 {
		return b.buf[i*b.stride:][:b.length]
	}
	e := &b.extents[i]
	return b.buf[e.start:e.end]
}

// Size returns how many bytes of the file are the data of record i.
func (b *Batch) Size(i int) int {
	if b.cells {
		return charset.UTF8Len(b.Record(i))
	}
	return len(b.Record(i))
}

// IsFirst reports whether record i is the first of its file, but for any that are dropped.
func (b *Batch) IsFirst(i int) bool { return b.First+int64(i) == b.firstOfFile }

// Stride returns the distance between fixed records, or 0 if records vary.
func (b *Batch) Stride() int { return b.stride }

// Head returns the bytes read for the batch, headers and line ends included. Those of the first
// batch start the file, after SkipBytes, unless DropFirst is set.
func (b *Batch) Head() []byte { return b.buf[:b.readSize] }

// Offset returns the file offset of record i, or of its header if it has one.
func (b *Batch) Offset(i int) int64 {
	if o := b.originOf(i); o != nil {
		return o.offset
	}
	return b.DataOffset(i, 0) - int64(b.headerSize)
}

// DataOffset returns the file offset of the byte at index at in record i.
func (b *Batch) DataOffset(i, at int) int64 {
	if b.stride != 0 {
		return b.base + int64(i*b.stride+at)
	}
	o := b.originOf(i)
	if o == nil {
		return b.base + int64(b.extents[i].start) + int64(at)
	}
	if b.cells {
		return o.offset + int64(charset.UTF8Len(b.Record(i)[:at]))
	}
	k := len(o.pieces) - 1
	for k > 0 && o.pieces[k].at > at {
		k--
	}
	return o.pieces[k].offset + int64(at-o.pieces[k].at)
}

// Boundary reports whether a new Reader, given the file from BoundaryOffset(i), would start with
// record i and find the same framing.
func (b *Batch) Boundary(i int) bool {
	if b.stride != 0 {
		return true
	}
	if b.extents[i].lead == noBoundary || b.BoundaryOffset(i) < b.firstBoundary {
		return false
	}
	return b.canStartRange == nil || b.canStartRange(b.Record(i))
}

// BoundaryOffset returns the offset of record i, or of the header of the block that it opens.
// It has a meaning only where Boundary(i) is true.
func (b *Batch) BoundaryOffset(i int) int64 {
	if b.stride != 0 {
		return b.Offset(i)
	}
	if o := b.originOf(i); o != nil {
		return o.boundary
	}
	return b.DataOffset(i, 0) - int64(b.extents[i].lead)
}

// originOf returns where record i came from, or nil if it is no copy.
func (b *Batch) originOf(i int) *origin {
	if b.stride != 0 || b.extents[i].origin == 0 {
		return nil
	}
	return &b.origins[b.extents[i].origin-1]
}

// reset empties the batch, and keeps its memory.
func (b *Batch) reset(first, base int64) {
	*b = Batch{
		First:      first,
		base:       base,
		buf:        b.buf[:0],
		extents:    b.extents[:0],
		origins:    b.origins[:0],
		copiedData: b.copiedData[:0],
	}
}

// reserve makes room for n more bytes in buf, and the slack after them.
func (b *Batch) reserve(n int) { b.buf = slices.Grow(b.buf, n+slack) }

// add appends the record of n bytes at buf[start].
func (b *Batch) add(start, n, lead int) {
	b.extents = append(b.extents, extent{start: uint32(start), end: uint32(start + n), lead: int32(lead)})
	b.n++
}

// A detachedRecord is a copy of a record that is in no batch for the moment.
type detachedRecord struct {
	origin
	data    []byte
	lead    int32
	present bool // otherwise there is no such record, and only the memory is kept
}

// attach moves a detached record to the end of the batch.
func (b *Batch) attach(record *detachedRecord) {
	// Reslicing, unlike append, reuses the memory of the pieces of an earlier batch.
	b.origins = slices.Grow(b.origins, 1)[:len(b.origins)+1]
	o := &b.origins[len(b.origins)-1]
	o.offset = record.offset
	o.boundary = record.boundary
	o.pieces = append(o.pieces[:0], record.pieces...)

	b.add(len(b.copiedData), len(record.data), int(record.lead))
	b.extents[b.n-1].origin = int32(len(b.origins))
	b.copiedData = append(b.copiedData, record.data...)
	record.present = false
}

// detach moves the last record out of a batch that is not yet sealed.
func (b *Batch) detach(record *detachedRecord) {
	last := b.n - 1
	e := b.extents[last]
	record.offset = b.Offset(last)
	record.boundary = b.BoundaryOffset(last)
	record.lead = e.lead
	record.present = true
	if o := b.originOf(last); o != nil {
		record.pieces = append(record.pieces[:0], o.pieces...)
		record.data = append(record.data[:0], b.copiedData[e.start:e.end]...)
		b.origins = b.origins[:e.origin-1]
		b.copiedData = b.copiedData[:e.start]
	} else {
		record.pieces = append(record.pieces[:0], piece{at: 0, offset: b.DataOffset(last, 0)})
		record.data = append(record.data[:0], b.Record(last)...)
	}
	b.extents = b.extents[:last]
	b.n = last
}

// dropRecords takes back all the records of a batch that is not yet sealed.
func (b *Batch) dropRecords() {
	b.n = 0
	b.extents = b.extents[:0]
	b.origins = b.origins[:0]
}

// seal puts the copied records behind the bytes read, so that Record has one place to look.
func (b *Batch) seal() {
	b.readSize = len(b.buf)
	b.reserve(len(b.copiedData))
	b.buf = append(b.buf, b.copiedData...)
	left := len(b.origins)
	for i := 0; left > 0; i++ {
		if e := &b.extents[i]; e.origin != 0 {
			e.start += uint32(b.readSize)
			e.end += uint32(b.readSize)
			left--
		}
	}
}
