package parquet

import (
	"encoding/binary"
	"slices"

	"github.com/mfrec/mfrec/internal/format/colbuf"
)

const (
	// pageBytes is about how much of a column's values go in a page, before they are encoded.
	pageBytes = 256 << 10

	// A column chunk's memory is let go if the last row group used less than a quarter of it,
	// unless it is small in any case.
	shrinkFactor = 4
	keptBytes    = 4096
)

// Two values of colbuf.Field.Width say more than a size.
const (
	stringWidth = 0 // each value has its own length
	boolWidth   = 1
)

// A columnChunk is one leaf's part of a row group, ready to be written.
type columnChunk struct {
	field            *colbuf.Field
	pages            []byte
	dictionarySize   int   // of the first page if that is a dictionary, else 0
	uncompressedSize int64 // of the pages

	entries, nulls int
	hasBounds      bool
	min, max       []byte
}

func (c *columnChunk) reset() {
	if cap(c.pages) > shrinkFactor*len(c.pages)+keptBytes {
		c.pages = nil
	}
	c.pages = c.pages[:0]
	c.uncompressedSize = 0
}

// reserve makes room for so many more pages like the last, and a margin, unless there is room for one.
// That spares the copies of growing a page at a time.
func (c *columnChunk) reserve(pageSize, pages int) {
	if pages > 0 && cap(c.pages)-len(c.pages) < pageSize {
		size := len(c.pages) + pages*pageSize
		c.pages = append(make([]byte, 0, size+size/8), c.pages...)
	}
}

// An encoder is the working memory with which one goroutine makes column chunks.
type encoder struct {
	compression int
	levels      levelFinder
	dictionary  dictionaryBuilder
	page        pageLevels

	body, compressed []byte   // the current page, before and after compression
	valuesAt         int      // where its values start, after any levels
	unpacked         []uint32 // for appendLevels
}

// encode fills c from its leaf's column in a table.
func (e *encoder) encode(c *columnChunk, t *colbuf.Table) {
	c.reset()
	f := c.field
	values := t.Columns[f.Index] // a copy, which appendPlain uses up
	present := colbuf.CountPresent(values.Present)

	var indexes []uint16 // nil if there is no dictionary
	if d := &e.dictionary; d.build(&values, f.Width, present) {
		distinct := d.distinct
		c.findBounds(&distinct)
		e.body = appendPlain(e.body[:0], &distinct, f.Width, d.size())
		e.valuesAt = 0
		e.addPage(c, dictionaryPage, encodingPlain, d.size())
		indexes = d.indexes
	} else {
		c.findBounds(&values)
	}
	c.dictionarySize = len(c.pages)

	e.levels.find(t, f)
	c.entries = e.levels.entries()
	c.nulls = c.entries - present
	e.addDataPages(c, &values, indexes)
}

// addDataPages spreads the entries evenly over as many pages as their values need.
func (e *encoder) addDataPages(c *columnChunk, values *colbuf.Column, indexes []uint16) {
	plainSize := len(values.Data) + lengthBytes*len(values.Lengths)
	pages := plainSize/pageBytes + 1
	pageEntries := c.entries/pages + 1

	for runs := e.levels.runs; len(runs) > 0; pages-- {
		start := len(c.pages)
		runs = e.levels.cutPage(&e.page, runs, pageEntries)
		e.startDataPage()
		if indexes == nil {
			e.body = appendPlain(e.body, values, c.field.Width, e.page.values)
			e.addPage(c, dataPage, encodingPlain, e.page.entries)
		} else {
			e.body = appendIndexes(e.body, indexes[:e.page.values], e.dictionary.size())
			indexes = indexes[e.page.values:]
			e.addPage(c, dataPage, encodingDictionary, e.page.entries)
		}
		c.reserve(len(c.pages)-start, pages-1)
	}
}

// startDataPage starts the body with the page's levels. Only a leaf in a list has repetition levels.
func (e *encoder) startDataPage() {
	l := &e.levels
	e.body = e.body[:0]
	if l.maxRepetition > 0 {
		e.body = e.appendLevels(e.body, e.page.runs, l.maxRepetition, func(r run) uint8 { return r.repetition })
	}
	e.body = e.appendLevels(e.body, e.page.runs, l.maxDefinition, func(r run) uint8 { return r.definition })
	e.valuesAt = len(e.body)
}

// addPage compresses the body, and adds it to c after a header.
func (e *encoder) addPage(c *columnChunk, kind, encoding, entries int) {
	stored := e.body
	if e.compression != compressionNone {
		e.compressBody(c.field, encoding)
		stored = e.compressed
	}
	t := thriftWriter{out: c.pages}
	t.pageHeader(pageHeader{kind: kind, encoding: encoding, entries: entries, size: len(e.body), storedSize: len(stored)})
	headerSize := len(t.out) - len(c.pages)
	c.uncompressedSize += int64(headerSize + len(e.body))
	c.pages = append(t.out, stored...)
}

func (e *encoder) compressBody(f *colbuf.Field, encoding int) {
	if e.compression == compressionSnappy && encoding == encodingPlain {
		e.compressed = compressValues(e.compressed, e.body, e.valuesAt, f.Width)
	} else {
		e.compressed = compress(e.compressed, e.body, e.compression)
	}
}

// appendPlain appends the first n values of c in the plain encoding, and drops them from c.
func appendPlain(dst []byte, c *colbuf.Column, width, n int) []byte {
	data := c.Data
	switch width {
	case stringWidth:
		dst, data = appendStrings(dst, data, c.Lengths[:n])
		c.Lengths = c.Lengths[n:]
	case boolWidth:
		for i, bit := range data[:n] {
			if i%8 == 0 {
				dst = append(dst, 0)
			}
			dst[len(dst)-1] |= bit << (i % 8)
		}
		data = data[n:]
	default:
		dst = append(dst, data[:n*width]...)
		data = data[n*width:]
	}
	c.Data = data
	return dst
}

// appendStrings appends strings from the start of data, each after its length, and returns the rest of data.
func appendStrings(dst, data []byte, lengths []int32) (out, rest []byte) {
	// Copying a fixed size takes no call, and the next string overwrites what was too much.
	type short = [16]byte
	end := len(dst)
	dst = slices.Grow(dst, lengthBytes*len(lengths)+colbuf.Sum(lengths)+len(short{}))
	dst = dst[:cap(dst)]
	start := 0
	for _, length := range lengths {
		size := int(length)
		binary.LittleEndian.PutUint32(dst[end:end+lengthBytes], uint32(size))
		end += lengthBytes
		if size <= len(short{}) && start+len(short{}) <= len(data) {
			*(*short)(dst[end:]) = short(data[start:])
		} else {
			copy(dst[end:], data[start:start+size])
		}
		start += size
		end += size
	}
	return dst[:end], data[start:]
}
