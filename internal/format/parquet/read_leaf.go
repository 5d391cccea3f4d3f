package parquet

import (
	"hash/crc32"
	"math/bits"

	"github.com/mfrec/mfrec/internal/format/colread"
)

const (
	// maxPageBytes bounds a decompressed page. Writers aim for about a megabyte.
	maxPageBytes = 1 << 30

	// maxEntries bounds the entries of one leaf in one chunk of rows, far past what the records of
	// a chunk can hold. A few bytes of levels can describe a list that fills all memory.
	maxEntries = 1 << 24

	// chunkSlack is how far past the stated end of its column chunk a page may start. Early versions
	// of parquet-mr did not count the header of the dictionary page.
	chunkSlack = 100

	// lookahead is how many repetition levels are decoded at a time, to find where rows end.
	lookahead = 256
)

// A pageReader fetches pages from the file. All leaves share one, and so its working memory.
type pageReader struct {
	file         *colread.File
	thrift       thriftReader
	stored       []byte // the last page, as it is in the file
	decompressor colread.Decompressor
}

// read fetches the page at an offset into p.stored, and returns the offset of the next.
func (p *pageReader) read(offset int64) (h pageHeader, next int64) {
	p.thrift.start(p.file.Section(offset, p.file.Size()-offset))
	h = readPageHeader(&p.thrift)
	next = p.thrift.offset() + int64(h.storedSize)
	if next > p.file.Size() || h.size > maxPageBytes {
		colread.Damaged("the page at offset %d claims %d bytes", offset, max(h.size, h.storedSize))
	}
	p.stored = colread.ReadExactly(p.stored, p.thrift.in, int64(h.storedSize))
	if h.hasChecksum && crc32.ChecksumIEEE(p.stored) != h.checksum {
		colread.Damaged("the page at offset %d does not match its checksum", offset)
	}
	return h, next
}

// decompress returns the content of stored, which has the given size, in buffer if that has room.
func (p *pageReader) decompress(buffer, stored []byte, compression, size int) []byte {
	var format colread.Compression
	switch compression {
	case compressionNone:
		if len(stored) != size {
			colread.Damaged("a page of %d bytes claims to hold %d", len(stored), size)
		}
		return append(buffer[:0], stored...)
	case compressionSnappy:
		format = colread.Snappy
	case compressionGzip:
		format = colread.Gzip
	case compressionBrotli:
		format = colread.Brotli
	case compressionZstd:
		format = colread.Zstd
	case compressionLZ4Raw:
		format = colread.LZ4Block
	case compressionLZ4Hadoop:
		format = colread.LZ4Hadoop
	case compressionLZO:
		colread.NotSupported("it is compressed with LZO; write it with snappy, zstd, gzip, lz4 or brotli")
	default:
		colread.Damaged("it has the unknown compression %d", compression)
	}
	return p.decompressor.Decompress(buffer, stored, format, int64(size))
}

// A leafReader reads the entries of one leaf, in one row group after another. It holds one page.
type leafReader struct {
	*column
	topName string // of the top-level column that it lies in, for messages
	pages   *pageReader

	// The current column chunk.
	chunk         chunkInfo
	offset        int64 // of its next page
	entriesLeft   int64 // in the pages from there on
	dictionary    dictionary
	hasDictionary bool

	// The current page.
	content, levelBytes      []byte // its memory; a page of version 2 has its levels apart
	pageLeft                 int    // how many of its entries have not been read
	definitions, repetitions hybridDecoder[int16]
	encoding                 int
	valueData                cursor
	decoder                  valueDecoder // nil until needed: a page of nulls may have no data at all

	ahead      []int16 // repetition levels that are decoded, but whose entries have not been read
	aheadSpace []int16
}

// startChunk starts on the leaf's part of a row group.
func (l *leafReader) startChunk(chunk chunkInfo) {
	if chunk.encrypted {
		colread.NotSupported("the column %q is encrypted", l.topName)
	}
	l.chunk = chunk
	l.offset = chunk.start
	l.entriesLeft = chunk.entries
	l.hasDictionary = false
}

// read fills e with the entries of so many rows. If they are the row group's last, it checks that
// the leaf has no more.
func (l *leafReader) read(e *entries, rows int, last bool) {
	defer colread.InColumn(l.topName)
	e.reset()
	if l.repetition == 0 {
		l.readSingleEntries(e, rows)
	} else {
		l.readLists(e, rows)
	}
	if last && l.hasEntries() {
		rowsDisagree()
	}
}

// readSingleEntries is for a leaf outside any list, which has one entry in each row.
func (l *leafReader) readSingleEntries(e *entries, rows int) {
	for rows > 0 {
		if !l.hasEntries() {
			rowsDisagree()
		}
		n := min(rows, l.pageLeft)
		clear(extend(&e.repetitions, n))
		l.readEntries(e, n)
		rows -= n
	}
}

// readLists is for a leaf within a list. There only the start of the next row shows that a row has
// ended, and a row may go on in the next page. So it looks ahead in the repetition levels.
func (l *leafReader) readLists(e *entries, rows int) {
	for l.hasEntries() {
		if len(l.ahead) == 0 {
			l.aheadSpace = l.aheadSpace[:0]
			l.ahead = extend(&l.aheadSpace, min(l.pageLeft, lookahead))
			l.repetitions.read(l.ahead)
		}
		n := 0
		for ; n < len(l.ahead); n++ {
			if l.ahead[n] != 0 {
				continue
			}
			if rows == 0 {
				break // this entry starts a row of the next chunk
			}
			rows--
		}
		if n == 0 {
			break
		}
		if len(e.repetitions) > maxEntries {
			colread.NotSupported("a few thousand rows hold more than %d elements, which is too many for their table", maxEntries)
		}
		e.repetitions = append(e.repetitions, l.ahead[:n]...)
		l.ahead = l.ahead[n:]
		l.readEntries(e, n)
	}
	if rows > 0 {
		rowsDisagree()
	}
}

// readEntries adds the definition levels and the values of the page's next n entries.
func (l *leafReader) readEntries(e *entries, n int) {
	l.pageLeft -= n
	definitions := extend(&e.definitions, n)
	l.definitions.read(definitions)
	present := countLevel(definitions, l.definition)
	if present == 0 {
		return
	}
	if l.decoder == nil {
		var dict *dictionary
		if l.hasDictionary {
			dict = &l.dictionary
		}
		l.decoder = newValueDecoder(l.encoding, l.storage, l.valueData, dict)
	}
	l.decoder.decode(&e.values, present)
}

// countLevel returns how many of the levels are the wanted one.
func countLevel(levels []int16, wanted int16) (n int) {
	for _, level := range levels {
		if level == wanted {
			n++
		}
	}
	return n
}

// hasEntries reports whether the column chunk has more entries, and moves to a page that has some.
func (l *leafReader) hasEntries() bool {
	for l.pageLeft == 0 && l.entriesLeft > 0 {
		l.nextPage()
	}
	return l.pageLeft > 0
}

func (l *leafReader) nextPage() {
	if l.offset-l.chunk.start-chunkSlack >= l.chunk.size {
		colread.Damaged("its pages end before its values do")
	}
	h, next := l.pages.read(l.offset)
	l.offset = next
	switch h.kind {
	case dictionaryPage:
		l.loadDictionary(&h)
		return
	case dataPage:
		l.startPageV1(&h)
	case dataPageV2:
		l.startPageV2(&h)
	default:
		return // other kinds of page hold no values
	}
	l.pageLeft = h.entries
	l.entriesLeft -= int64(h.entries)
	l.encoding = h.encoding
	l.decoder = nil
}

func (l *leafReader) loadDictionary(h *pageHeader) {
	if l.hasDictionary {
		colread.Damaged("it has two dictionaries in one row group")
	}
	if h.encoding != encodingPlain && h.encoding != encodingPlainDictionary {
		colread.Damaged("its dictionary has encoding %d", h.encoding)
	}
	l.content = l.pages.decompress(l.content, l.pages.stored, l.chunk.compression, h.size)
	l.dictionary.load(l.storage, l.content, h.entries)
	l.hasDictionary = true
}

// startPageV1 starts on a page that is compressed as a whole. It has the repetition levels, the
// definition levels and the values, in that order.
func (l *leafReader) startPageV1(h *pageHeader) {
	l.content = l.pages.decompress(l.content, l.pages.stored, l.chunk.compression, h.size)
	data := cursor(l.content)
	l.repetitions = takeLevelsV1(&data, h.repetitionEncoding, h.entries, l.repetition)
	l.definitions = takeLevelsV1(&data, h.definitionEncoding, h.entries, l.definition)
	l.valueData = data
}

func takeLevelsV1(data *cursor, encoding, n int, largest int16) hybridDecoder[int16] {
	decoder := newLevelDecoder(nil, largest)
	switch {
	case largest == 0:
		// Levels that can only be 0 are not stored.
	case encoding == encodingRLE:
		decoder.data = data.takeSized()
	case encoding == encodingBitPacked:
		decoder.data = bitPackedToHybrid(data.takeBits(n, decoder.width), n, decoder.width)
	default:
		colread.Damaged("a page's levels have encoding %d", encoding)
	}
	return decoder
}

// startPageV2 starts on a page whose header has the levels' sizes, and in which only the values
// are compressed.
func (l *leafReader) startPageV2(h *pageHeader) {
	stored := cursor(l.pages.stored)
	l.levelBytes = append(l.levelBytes[:0], stored.take(h.repetitionSize)...)
	l.levelBytes = append(l.levelBytes, stored.take(h.definitionSize)...)
	l.repetitions = newLevelDecoder(l.levelBytes[:h.repetitionSize], l.repetition)
	l.definitions = newLevelDecoder(l.levelBytes[h.repetitionSize:], l.definition)

	compression := l.chunk.compression
	if h.uncompressed {
		compression = compressionNone
	}
	l.content = l.pages.decompress(l.content, stored, compression, h.size-len(l.levelBytes))
	l.valueData = l.content
}

func newLevelDecoder(data []byte, largest int16) hybridDecoder[int16] {
	return hybridDecoder[int16]{data: data, width: bits.Len16(uint16(largest))}
}
