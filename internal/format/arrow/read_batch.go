package arrow

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/mfrec/mfrec/internal/format/colread"
)

// A loader turns messages into arrays, and keeps the dictionaries that later batches refer to.
type loader struct {
	schema       *schema
	dictionaries map[int64]dictionary
	decompressor colread.Decompressor

	// What is left of the current batch. Each array takes the next node and its next buffers.
	nodes, extents, variadicCounts []byte

	body        []byte
	version     int64
	compressed  bool
	compression colread.Compression
}

// toCount returns a length or a size from the metadata as an int.
func toCount(n int64) int {
	if n < 0 || n >= math.MaxInt {
		colread.Damaged("the count %d in its metadata is out of range", n)
	}
	return int(n)
}

// start begins on a RecordBatch in a message, and returns its number of rows.
func (l *loader) start(m message, batch table) int {
	l.nodes = batch.structs(batchNodes, nodeBytes)
	l.extents = batch.structs(batchBuffers, extentBytes)
	l.variadicCounts = batch.structs(batchVariadicCounts, 8)
	l.body = m.body
	l.version = m.version

	compression := batch.table(batchCompression)
	l.compressed = compression.exists()
	l.compression = pick(compression.int8(compressionCodec), colread.LZ4Frame, colread.Zstd)
	return toCount(batch.int64(batchLength))
}

// loadBatch returns an array for each top-level field, and the number of rows.
func (l *loader) loadBatch(m message) ([]*array, int) {
	rows := l.start(m, m.header)
	arrays := make([]*array, len(l.schema.types))
	for i := range arrays {
		arrays[i] = l.loadColumn(i, rows)
	}
	return arrays, rows
}

func (l *loader) loadColumn(i, rows int) *array {
	defer colread.InColumn(l.schema.columns[i].Name)
	a := l.load(l.schema.types[i])
	if a.length != rows {
		colread.Damaged("it has %d values in a batch of %d rows", a.length, rows)
	}
	return a
}

// loadDictionary adds the values in a message to a dictionary, or replaces it with them. A file
// has all its dictionaries before its first batch, so there none may be replaced.
func (l *loader) loadDictionary(m message, mayReplace bool) {
	id := m.header.int64(dictionaryID)
	typ := l.schema.dictionaries[id]
	if typ == nil {
		colread.Damaged("it has a dictionary that no column uses")
	}
	l.start(m, m.header.table(dictionaryData))
	values := l.load(typ)

	d, exists := l.dictionaries[id]
	if exists && !m.header.bool(dictionaryIsDelta) {
		if !mayReplace {
			colread.Damaged("it has two dictionaries for one column")
		}
		d = dictionary{}
	}
	l.dictionaries[id] = d.with(values)
}

// load takes the next array, and checks that its buffers and children are large enough for its
// length. The offsets and indexes in them are checked as they are used.
func (l *loader) load(typ *dataType) *array {
	node := takeStruct(&l.nodes, nodeBytes)
	a := &array{dataType: typ, length: toCount(member(node, 0))}
	if l.hasValidity(typ) {
		validity := l.buffer()
		// A negative count of nulls means that the writer did not count them.
		if nulls := member(node, 1); nulls > 0 || (nulls < 0 && len(validity) > 0) {
			a.validity = checkBits(validity, a.length)
		}
	}
	l.loadBuffers(a)
	for _, child := range typ.children {
		a.children = append(a.children, l.load(child))
	}
	a.checkChildren()
	return a
}

func (l *loader) hasValidity(typ *dataType) bool {
	if typ.layout == layoutUnion {
		return l.version < version5
	}
	return typ.layout != layoutNull && typ.layout != layoutRunEnd
}

func (l *loader) loadBuffers(a *array) {
	offsets := a.length + 1
	if a.length == 0 {
		offsets = 0 // an empty array may leave out its one offset
	}
	switch a.layout {
	case layoutBits:
		a.main = checkBits(l.buffer(), a.length)
	case layoutNumbers:
		a.main = l.numbers(a.length, a.width)
	case layoutFixedBytes:
		a.main = checkSize(l.buffer(), a.length, a.width)
	case layoutStrings:
		a.main = l.numbers(offsets, a.width)
		a.text = l.buffer()
	case layoutViews:
		a.main = l.views(a.length)
		for range member(takeStruct(&l.variadicCounts, 8), 0) {
			a.viewed = append(a.viewed, l.buffer())
		}
	case layoutList:
		a.main = l.numbers(offsets, a.width)
	case layoutListView:
		a.main = l.numbers(a.length, a.width)
		a.sizes = l.numbers(a.length, a.width)
	case layoutDictionary:
		a.main = l.numbers(a.length, a.width)
		a.dictionary = l.dictionaries[a.dictionaryID]
	case layoutUnion:
		l.buffer() // the type codes
		if a.width > 0 {
			l.buffer() // the offsets of a dense union
		}
	}
}

func (a *array) checkChildren() {
	switch a.layout {
	case layoutStruct:
		for _, child := range a.children {
			if child.length < a.length {
				colread.Damaged("a member is shorter than its struct")
			}
		}
	case layoutFixedList:
		if a.width > 0 && a.children[0].length/a.width < a.length {
			colread.Damaged("a list lies outside its elements")
		}
	case layoutRunEnd:
		ends, values := a.children[0], a.children[1]
		covered := int64(0)
		for i := range ends.length {
			end := ends.integer(i)
			if end < covered {
				colread.Damaged("the ends of its runs are out of order")
			}
			covered = end
		}
		if covered < int64(a.length) || values.length < ends.length {
			colread.Damaged("its runs do not cover its rows")
		}
	}
}

// takeStruct takes the first element of a vector in the metadata.
func takeStruct(vector *[]byte, size int) []byte {
	if len(*vector) < size {
		colread.Damaged("a batch has fewer arrays or buffers than the schema needs")
	}
	first := (*vector)[:size]
	*vector = (*vector)[size:]
	return first
}

// buffer takes the next buffer, and decompresses it if need be.
func (l *loader) buffer() []byte {
	extent := takeStruct(&l.extents, extentBytes)
	offset, size := member(extent, 0), member(extent, 1)
	if size == 0 {
		return nil
	}
	if offset < 0 || size < 0 || size > int64(len(l.body))-offset {
		colread.Damaged("a buffer lies outside its batch")
	}
	stored := l.body[offset : offset+size]
	if !l.compressed {
		return stored
	}
	claim := member(checkSize(stored, 1, claimBytes), 0)
	if claim == notCompressed {
		return stored[claimBytes:]
	}
	return l.decompressor.Decompress(nil, stored[claimBytes:], l.compression, claim)
}

// numbers takes the next buffer as n numbers of width bytes each, and returns them little-endian.
func (l *loader) numbers(n, width int) []byte {
	numbers := checkSize(l.buffer(), n, width)
	if l.schema.bigEndian {
		numbers = bytes.Clone(numbers) // another buffer may be the same part of the body
		swapBytes(numbers, width)
	}
	return numbers
}

// views takes the next buffer as n views, and returns them with their numbers little-endian.
func (l *loader) views(n int) []byte {
	views := checkSize(l.buffer(), n, viewBytes)
	if !l.schema.bigEndian {
		return views
	}
	views = bytes.Clone(views)
	for rest := views; len(rest) > 0; rest = rest[viewBytes:] {
		if binary.BigEndian.Uint32(rest) > maxInlineBytes {
			swapBytes(rest[viewBufferAt:viewBytes], viewNumberBytes)
		}
		swapBytes(rest[:viewNumberBytes], viewNumberBytes)
	}
	return views
}

// checkSize returns the first n values, of width bytes each, of a buffer.
func checkSize(buffer []byte, n, width int) []byte {
	if width > 0 && len(buffer)/width < n {
		colread.Damaged("a buffer is too small for its values")
	}
	return buffer[:n*width]
}

// checkBits returns the bytes that hold the first n bits of a buffer.
func checkBits(buffer []byte, n int) []byte {
	return checkSize(buffer, int((uint(n)+7)/8), 1)
}
