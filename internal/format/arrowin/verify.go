package arrowin

import (
	byteorder "encoding/binary"
	"errors"
	"io"

	"github.com/apache/arrow-go/v18/arrow/endian"
)

// The library makes slices as long as a file says, and running out of memory cannot be
// recovered from. So the counts in Arrow's FlatBuffers are checked here first. A bad one panics,
// for guard to report. The field numbers are those of Schema.fbs, Message.fbs and File.fbs.

// errByteOrder is for the types that the library leaves unconverted, without a word.
var errByteOrder = errors.New("it was written on a machine of the other byte order, and has a view or run-end column; " +
	"cast that to a plain type, or use Parquet")

// A flatBuffer is one message's metadata, or a file's footer. A table or a vector in it is
// known by its offset, which is 0 if it is absent.
type flatBuffer struct {
	data   []byte
	visits int

	unswappable bool // a field has one of the types that errByteOrder is about
	batch       int  // the RecordBatch of a message that has one
	bodySize    int64
}

func (b *flatBuffer) uint32(at int) int { return int(byteorder.LittleEndian.Uint32(b.data[at:])) }
func (b *flatBuffer) int64(at int) int64 {
	return int64(byteorder.LittleEndian.Uint64(b.data[at:]))
}

// field returns where a table's field is stored.
func (b *flatBuffer) field(table, number int) int {
	if table == 0 {
		return 0
	}
	offsets := b.data[table-int(int32(b.uint32(table))):]
	if entry := 4 + 2*number; entry < int(byteorder.LittleEndian.Uint16(offsets)) {
		if offset := int(byteorder.LittleEndian.Uint16(offsets[entry:])); offset != 0 {
			return table + offset
		}
	}
	return 0
}

// follow returns what a field refers to.
func (b *flatBuffer) follow(table, number int) int {
	if at := b.field(table, number); at != 0 {
		return at + b.uint32(at)
	}
	return 0
}

func (b *flatBuffer) tag(table, number int) byte {
	if at := b.field(table, number); at != 0 {
		return b.data[at]
	}
	return 0
}

// vector checks a field whose elements have the given size, and returns where each one is.
func (b *flatBuffer) vector(table, number, size int) (elements []int) {
	at := b.follow(table, number)
	if at == 0 {
		return nil
	}
	n := b.uint32(at)
	if b.visits += n; n < 0 || n > (len(b.data)-at-4)/size || b.visits > len(b.data) {
		panic("a count in its metadata is too large")
	}
	for i := range n {
		elements = append(elements, at+4+i*size)
	}
	return elements
}

func (b *flatBuffer) checkSchema(schema int) error {
	b.checkFields(schema, 1)
	b.vector(schema, 2, 4)
	if bigEndian := b.tag(schema, 0) != 0; b.unswappable && bigEndian != endian.IsBigEndian {
		return errByteOrder
	}
	return nil
}

func (b *flatBuffer) checkFields(table, number int) {
	const union, runEnd = 14, 22 // the view types follow runEnd
	for _, at := range b.vector(table, number, 4) {
		field := at + b.uint32(at)
		if b.tag(field, 2) == union {
			b.vector(b.follow(field, 3), 1, 4)
		}
		b.unswappable = b.unswappable || b.tag(field, 2) >= runEnd
		b.checkFields(field, 5)
		b.vector(field, 6, 4)
	}
}

func (b *flatBuffer) checkBatch(batch int) {
	b.batch = batch
	b.vector(batch, 1, 16)
	buffers := len(b.vector(batch, 2, 16))
	for _, at := range b.vector(batch, 4, 8) {
		if uint64(b.int64(at)) > uint64(buffers) {
			panic("an array claims more buffers than its batch has")
		}
	}
}

// checkMessage checks a message's metadata. Its body is left for checkBody.
func checkMessage(metadata []byte) (b *flatBuffer, err error) {
	const schema, dictionary, batch = 1, 2, 3
	b = &flatBuffer{data: metadata}
	message := b.uint32(0)
	switch header := b.follow(message, 2); b.tag(message, 1) {
	case schema:
		err = b.checkSchema(header)
	case dictionary:
		b.checkBatch(b.follow(header, 1))
	case batch:
		b.checkBatch(header)
	}
	b.vector(message, 4, 4)
	if at := b.field(message, 3); at != 0 {
		b.bodySize = b.int64(at)
	}
	return b, err
}

// checkBody checks the size that each compressed buffer of a message claims.
func (b *flatBuffer) checkBody(body io.ReaderAt) error {
	const zstandard = 1
	compression := b.follow(b.batch, 3)
	if compression == 0 {
		return nil
	}
	for _, at := range b.vector(b.batch, 2, 16) {
		if size := b.int64(at + 8); size != 0 {
			if err := checkClaim(io.NewSectionReader(body, b.int64(at), size), b.tag(compression, 0) == zstandard); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkFile checks a file's footer, and each message that it lists.
func checkFile(file *io.SectionReader) error {
	const trailer = int64(4 + len("ARROW1"))
	end := file.Size() - trailer
	last, err := readExactly(io.NewSectionReader(file, end, trailer), trailer)
	if err != nil || string(last[4:]) != "ARROW1" {
		return io.ErrUnexpectedEOF
	}
	size := int64(byteorder.LittleEndian.Uint32(last))
	var b flatBuffer
	if b.data, err = readExactly(io.NewSectionReader(file, max(end-size, 0), size), size); err != nil {
		return err
	}
	footer := b.uint32(0)
	if err := b.checkSchema(b.follow(footer, 1)); err != nil {
		return err
	}
	b.vector(footer, 4, 4)
	for _, block := range append(b.vector(footer, 2, 24), b.vector(footer, 3, 24)...) {
		if err := checkBlock(file, b.int64(block), int64(b.uint32(block+8)), b.int64(block+16)); err != nil {
			return err
		}
	}
	return nil
}

func checkBlock(file io.ReaderAt, start, metadataSize, bodySize int64) error {
	metadata, err := readMetadata(io.NewSectionReader(file, start, metadataSize))
	if err != nil {
		return err
	}
	message, err := checkMessage(metadata)
	if err != nil {
		return err
	}
	return message.checkBody(io.NewSectionReader(file, start+metadataSize, bodySize))
}
