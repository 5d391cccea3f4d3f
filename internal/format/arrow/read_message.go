package arrow

import (
	"bufio"
	"encoding/binary"
	"io"
	"slices"

	"github.com/mfrec/mfrec/internal/format/colread"
)

// A message is a schema, a dictionary or a record batch.
type message struct {
	kind    int64
	version int64
	header  table
	body    []byte
}

// A messageReader gives the messages that follow the schema, from a stream or from a file.
type messageReader interface {
	// next returns false at the end.
	next() (message, bool)
}

// readMessage returns false at a stream's end mark. Each message gets memory of its own, since
// the workers still read one batch while the next is fetched.
func readMessage(r io.Reader) (message, bool) {
	metadata := readMetadata(r)
	if len(metadata) == 0 {
		return message{}, false
	}
	m, bodySize := parseMessage(metadata)
	m.body = colread.ReadExactly(nil, r, bodySize)
	return m, true
}

func readMetadata(r io.Reader) []byte {
	prefix := colread.ReadExactly(nil, r, int64(len(continuation)+sizeBytes))
	if string(prefix[:len(continuation)]) != continuation {
		colread.Damaged("a message does not start where it should")
	}
	return colread.ReadExactly(nil, r, int64(binary.LittleEndian.Uint32(prefix[len(continuation):])))
}

func parseMessage(metadata []byte) (m message, bodySize int64) {
	root := rootTable(metadata)
	m = message{
		kind:    root.int8(messageHeaderType),
		version: root.int16(messageVersion, 0),
		header:  root.table(messageHeader),
	}
	if !m.header.exists() {
		colread.Damaged("a message is empty")
	}
	return m, root.int64(messageBodyLength)
}

// A streamReader tells a stream's proper end from one that is cut short.
type streamReader struct {
	in       *bufio.Reader
	unmarked bool // the stream ended between messages, with no end mark
}

// openStream returns a stream's reader and its schema.
func openStream(in *bufio.Reader) (*streamReader, table) {
	first, ok := readMessage(in)
	if !ok || first.kind != headerSchema {
		colread.Damaged("it does not start with a schema")
	}
	return &streamReader{in: in}, first.header
}

func (s *streamReader) next() (message, bool) {
	if s.atEOF() {
		s.unmarked = true
		return message{}, false
	}
	m, ok := readMessage(s.in)
	if !ok && !s.atEOF() {
		colread.Damaged("more follows the end of the stream (give each stream as its own file)")
	}
	return m, ok
}

func (s *streamReader) atEOF() bool {
	_, err := s.in.Peek(1)
	if err == io.EOF { // an error that wraps io.EOF is a failure, not the end
		return true
	}
	colread.Check(err)
	return false
}

// A fileReader gives the messages that a file's footer lists: the dictionaries, then the batches.
type fileReader struct {
	file         *colread.File
	blocks       []byte // of the messages that are left
	dictionaries int    // how many of those are dictionaries
}

// openFile returns a file's reader and its schema.
func openFile(file *colread.File) (*fileReader, table) {
	const trailerBytes = int64(sizeBytes + len(fileMagic))
	end := file.Size() - trailerBytes
	if end < int64(len(fileStart)) {
		colread.Check(io.ErrUnexpectedEOF)
	}
	trailer := colread.ReadExactly(nil, file.Section(end, trailerBytes), trailerBytes)
	if string(trailer[sizeBytes:]) != fileMagic {
		colread.Check(io.ErrUnexpectedEOF)
	}
	size := int64(binary.LittleEndian.Uint32(trailer))
	footer := rootTable(colread.ReadExactly(nil, file.Section(end-size, size), size))

	schema := footer.table(footerSchema)
	if !schema.exists() {
		colread.Damaged("its footer has no schema")
	}
	dictionaries := footer.structs(footerDictionaries, blockBytes)
	return &fileReader{
		file:         file,
		blocks:       slices.Concat(dictionaries, footer.structs(footerBatches, blockBytes)),
		dictionaries: len(dictionaries) / blockBytes,
	}, schema
}

func (f *fileReader) next() (message, bool) {
	if len(f.blocks) == 0 {
		return message{}, false
	}
	start := member(f.blocks, 0)
	metadataSize := int64(int32(member(f.blocks, 1))) // the other four bytes are padding
	bodySize := member(f.blocks, 2)
	f.blocks = f.blocks[blockBytes:]

	m, _ := parseMessage(readMetadata(f.file.Section(start, metadataSize)))
	listedAs := int64(headerBatch)
	if f.dictionaries > 0 {
		f.dictionaries--
		listedAs = headerDictionary
	}
	if m.kind != listedAs {
		colread.Damaged("a message is not of the kind that the footer says")
	}
	body := f.file.Section(start+metadataSize, bodySize)
	m.body = colread.ReadExactly(nil, body, bodySize)
	return m, true
}
