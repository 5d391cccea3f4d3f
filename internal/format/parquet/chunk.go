package parquet

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/mfrec/mfrec/internal/format/colbuf"
)

const (
	pageBytes = 256 << 10 // of values, before they are encoded
	// maxBound is the longest minimum or maximum that is worth its room in the footer.
	maxBound = 128
)

// A chunk is one leaf's part of a row group.
type chunk struct {
	field     *colbuf.Field
	pages     []byte
	dataStart int   // the size of the dictionary page, if there is one
	plainSize int64 // of the pages before compression

	entries, nulls int
	bounded        bool
	min, max       []byte
}

// An encoder is the working memory with which one goroutine makes chunks.
type encoder struct {
	compress   func(dst, src []byte) []byte
	levels     levels
	dictionary dictionary
	page       page

	body, compressed []byte
	waiting          []uint32
}

func (e *encoder) encode(c *chunk, t *colbuf.Table) {
	f, values := c.field, t.Columns[c.field.Index]
	if cap(c.pages) > 4*len(c.pages)+4096 {
		c.pages = nil // the column has shrunk
	}
	c.pages, c.plainSize, c.entries = c.pages[:0], 0, 0
	n := colbuf.CountPresent(values.Present)
	var indexes []uint32
	if d := &e.dictionary; d.build(&values, f.Width, n) {
		c.findBounds(&d.Column)
		entries := d.Column
		e.body, indexes = appendPlain(e.body[:0], &entries, f.Width, len(d.keys)), d.indexes
		e.addPage(c, dictionaryPage, encodingPlain, len(d.keys))
	} else {
		c.findBounds(&values)
	}
	c.dataStart = len(c.pages)

	e.levels.find(t, f)
	for _, r := range e.levels.runs {
		c.entries += int(r.count)
	}
	c.nulls = c.entries - n
	size := c.entries/(1+(len(values.Data)+4*len(values.Lengths))/pageBytes) + 1
	for runs := e.levels.runs; len(runs) > 0; {
		runs = e.levels.cut(&e.page, runs, size)
		e.startPage()
		encoding := encodingPlain
		if indexes == nil {
			e.body = appendPlain(e.body, &values, f.Width, e.page.values)
		} else {
			e.body = appendIndexes(e.body, indexes[:e.page.values], len(e.dictionary.keys))
			encoding, indexes = encodingDictionary, indexes[e.page.values:]
		}
		e.addPage(c, dataPage, encoding, e.page.entries)
	}
}

func (e *encoder) startPage() {
	l := &e.levels
	if e.body = e.body[:0]; l.repetition > 0 {
		e.body = e.appendLevels(e.body, e.page.runs, l.repetition, func(r run) uint8 { return r.repetition })
	}
	e.body = e.appendLevels(e.body, e.page.runs, l.definition, func(r run) uint8 { return r.definition })
}

// addPage compresses the body and adds it to c.
func (e *encoder) addPage(c *chunk, kind, encoding, entries int) {
	stored := e.body
	if e.compress != nil {
		e.compressed = e.compress(e.compressed[:cap(e.compressed)], e.body)
		stored = e.compressed
	}
	header := thrift{out: c.pages}
	header.pageHeader(kind, encoding, entries, len(e.body), len(stored))
	c.plainSize += int64(len(header.out) - len(c.pages) + len(e.body))
	c.pages = append(header.out, stored...)
}

// appendPlain moves n values from c to dst.
func appendPlain(dst []byte, c *colbuf.Column, width, n int) []byte {
	data := c.Data
	switch width {
	case 0:
		for _, size := range c.Lengths[:n] {
			dst = append(binary.LittleEndian.AppendUint32(dst, uint32(size)), data[:size]...)
			data = data[size:]
		}
		c.Lengths = c.Lengths[n:]
	case 1:
		for i, bit := range data[:n] {
			if i%8 == 0 {
				dst = append(dst, 0)
			}
			dst[len(dst)-1] |= bit << (i % 8)
		}
	default:
		dst = append(dst, data[:n*width]...)
	}
	c.Data = data[n*width:]
	return dst
}

// findBounds sets the least and greatest value, by which a query can skip the row group.
// Floats get none, since readers disagree on where NaN belongs.
func (c *chunk) findBounds(values *colbuf.Column) {
	var least, most []byte
	switch f := c.field; {
	case len(values.Data) == 0 || f.Type == colbuf.Double || f.Type == colbuf.Binary:
	case f.Width == 4 || f.Width == 8:
		least, most = integerBounds(values.Data, f.Width)
	case f.Width == 0:
		least, most = stringBounds(values)
	default:
		least, most = bigEndianBounds(values.Data, f.Width)
	}
	if c.bounded = most != nil && max(len(least), len(most)) <= maxBound; c.bounded {
		c.min, c.max = append(c.min[:0], least...), append(c.max[:0], most...)
	}
}

func integerBounds(data []byte, width int) (least, most []byte) {
	low, high := int64(math.MaxInt64), int64(math.MinInt64)
	for least, most = data, data; len(data) >= width; data = data[width:] {
		n := int64(int32(binary.LittleEndian.Uint32(data)))
		if width == 8 {
			n = int64(binary.LittleEndian.Uint64(data))
		}
		if n < low {
			low, least = n, data
		}
		if n > high {
			high, most = n, data
		}
	}
	return least[:width], most[:width]
}

func stringBounds(c *colbuf.Column) (least, most []byte) {
	data := c.Data
	least, most = data[:c.Lengths[0]], data[:c.Lengths[0]]
	for _, size := range c.Lengths {
		if value := data[:size]; bytes.Compare(value, most) > 0 {
			most = value
		} else if bytes.Compare(value, least) < 0 {
			least = value
		}
		data = data[size:]
	}
	return least, most
}

func bigEndianBounds(data []byte, width int) (least, most []byte) {
	less := func(a, b []byte) bool {
		return int8(a[0]) < int8(b[0]) || a[0] == b[0] && bytes.Compare(a, b) < 0
	}
	for least, most = data[:width], data[:width]; len(data) > 0; data = data[width:] {
		if value := data[:width]; less(most, value) {
			most = value
		} else if less(value, least) {
			least = value
		}
	}
	return least, most
}
