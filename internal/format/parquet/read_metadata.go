package parquet

import (
	"encoding/binary"
	"io"

	"github.com/mfrec/mfrec/internal/format/colread"
)

// This file reads the structs of parquet.thrift. Each case names the field that it reads, as that
// file does. The arguments of fields are the numbers of those that the reader cannot do without.

// A footer is a FileMetaData. The descriptions of the row groups grow with the file, so they are
// left there, and read one at a time.
type footer struct {
	schema     []schemaElement // the tree, parents first
	groups     thriftReader    // stands at the next row group's description
	groupsLeft int
	properties map[string]string // the key-value metadata that bears on the values
}

func readFooter(file *colread.File) *footer {
	const trailerBytes = int64(lengthBytes + len(magic))
	end := file.Size() - trailerBytes
	if end < int64(len(magic)) {
		colread.Check(io.ErrUnexpectedEOF)
	}
	trailer := colread.ReadExactly(nil, file.Section(end, trailerBytes), trailerBytes)
	switch string(trailer[lengthBytes:]) {
	case magic:
	case encryptedMagic:
		colread.NotSupported("it is encrypted")
	default:
		colread.Damaged("it does not end with %s", magic)
	}
	size := int64(binary.LittleEndian.Uint32(trailer))

	f := &footer{properties: map[string]string{}}
	var t thriftReader
	t.start(file.Section(end-size, size))
	for number := range t.fields(2, 4) {
		switch number {
		case 2: // schema
			for range t.elements() {
				f.schema = append(f.schema, readSchemaElement(&t))
			}
		case 4: // row_groups
			f.groups.start(file.Section(t.offset(), end-t.offset()))
			f.groups.expect(t.pending)
			_, f.groupsLeft = f.groups.listHeader()
		case 5: // key_value_metadata
			for range t.elements() {
				f.readProperty(&t)
			}
		}
	}
	return f
}

// A schemaElement is one field of the schema, or its root.
type schemaElement struct {
	name       string
	repetition int
	children   int
	hasType    bool // it has a physical type, as only a leaf does
	physical   int
	length     int // of a physicalFixed
	logical    logicalType
}

// A logicalType is one of the constants such as logicalDecimal, with its parameters.
type logicalType struct {
	id        int
	scale     int64 // of a decimal
	bits      int   // of an integer
	signed    bool  // of an integer
	perSecond int64 // a timestamp's units in a second
	local     bool  // a timestamp has no time zone
}

func readSchemaElement(t *thriftReader) schemaElement {
	var e schemaElement
	var converted logicalType
	var scale int64
	for number := range t.fields(4) {
		switch number {
		case 1: // type
			e.physical = int(t.int64())
			e.hasType = true
		case 2: // type_length
			e.length = int(t.int64())
		case 3: // repetition_type
			e.repetition = int(t.int64())
		case 4: // name
			e.name = t.string()
		case 5: // num_children
			e.children = t.count()
		case 6: // converted_type
			converted = fromConvertedType(t.int64())
		case 7: // scale
			scale = t.int64()
		case 10: // logicalType
			e.logical = readLogicalType(t)
		}
	}
	if e.logical.id == logicalNone {
		e.logical = converted
		e.logical.scale = scale
	}
	return e
}

func readLogicalType(t *thriftReader) logicalType {
	l := logicalType{id: logicalUnknown}
	for id := range t.fields() {
		if id > logicalNone && id <= logicalGeography {
			l.id = id
		}
		switch id {
		case logicalDecimal:
			for number := range t.fields(1) {
				if number == 1 { // scale
					l.scale = t.int64()
				}
			}
		case logicalTimestamp:
			for number := range t.fields(2) {
				switch number {
				case 1: // isAdjustedToUTC
					l.local = !t.bool()
				case 2: // unit
					l.perSecond = readTimeUnit(t)
				}
			}
		case logicalInt:
			for number := range t.fields(1, 2) {
				switch number {
				case 1: // bitWidth
					l.bits = t.count()
				case 2: // isSigned
					l.signed = t.bool()
				}
			}
		}
	}
	return l
}

// readTimeUnit returns how many of the unit make a second, or 0 if it is unknown.
func readTimeUnit(t *thriftReader) (perSecond int64) {
	for number := range t.fields() {
		switch number {
		case 1: // MILLIS
			perSecond = 1e3
		case 2: // MICROS
			perSecond = 1e6
		case 3: // NANOS
			perSecond = 1e9
		}
	}
	return perSecond
}

// fromConvertedType returns the logical type that a converted type stands for.
func fromConvertedType(converted int64) logicalType {
	types := [...]logicalType{
		convertedUTF8:            {id: logicalString},
		convertedMap:             {id: logicalMap},
		convertedMapKeyValue:     {id: logicalMap},
		convertedList:            {id: logicalList},
		convertedEnum:            {id: logicalEnum},
		convertedDecimal:         {id: logicalDecimal},
		convertedDate:            {id: logicalDate},
		convertedTimeMillis:      {id: logicalTime},
		convertedTimeMicros:      {id: logicalTime},
		convertedTimestampMillis: {id: logicalTimestamp, perSecond: 1e3},
		convertedTimestampMicros: {id: logicalTimestamp, perSecond: 1e6},
		convertedUint8:           {id: logicalInt, bits: 8},
		convertedUint16:          {id: logicalInt, bits: 16},
		convertedUint32:          {id: logicalInt, bits: 32},
		convertedUint64:          {id: logicalInt, bits: 64},
		convertedInt8:            {id: logicalInt, bits: 8, signed: true},
		convertedInt16:           {id: logicalInt, bits: 16, signed: true},
		convertedInt32:           {id: logicalInt, bits: 32, signed: true},
		convertedInt64:           {id: logicalInt, bits: 64, signed: true},
		convertedJSON:            {id: logicalJSON},
		convertedBSON:            {id: logicalBSON},
		convertedInterval:        {id: logicalInterval},
	}
	if converted < 0 || converted >= int64(len(types)) {
		return logicalType{id: logicalUnknown}
	}
	return types[converted]
}

// A chunkInfo says where one leaf's part of a row group is.
type chunkInfo struct {
	start       int64 // the offset of its first page
	size        int64
	entries     int64
	compression int
	encrypted   bool
}

// nextGroup reads the next RowGroup into chunks, which has a place for each leaf of the schema.
// It returns the number of rows.
func (f *footer) nextGroup(chunks []chunkInfo) (rows int64) {
	t := &f.groups
	f.groupsLeft--
	t.expect(thriftStruct)
	found := 0
	for number := range t.fields(1, 3) {
		switch number {
		case 1: // columns
			for i := range t.elements() {
				if i < len(chunks) {
					chunks[i] = readColumnChunk(t)
				}
				found++
			}
		case 3: // num_rows
			rows = t.int64()
		}
	}
	if rows != 0 && found != len(chunks) {
		colread.Damaged("a row group has %d columns, and the schema has %d", found, len(chunks))
	}
	clear(chunks[min(found, len(chunks)):])
	return rows
}

func readColumnChunk(t *thriftReader) chunkInfo {
	var c chunkInfo
	for number := range t.fields() {
		switch number {
		case 3: // meta_data
			c.readColumnMetaData(t)
		case 8: // crypto_metadata
			c.encrypted = true
		}
	}
	return c
}

func (c *chunkInfo) readColumnMetaData(t *thriftReader) {
	var dictionaryStart int64
	for number := range t.fields(4, 5, 7, 9) {
		switch number {
		case 4: // codec
			c.compression = t.count()
		case 5: // num_values
			c.entries = t.int64()
		case 7: // total_compressed_size
			c.size = t.int64()
		case 9: // data_page_offset
			c.start = t.int64()
		case 11: // dictionary_page_offset
			dictionaryStart = t.int64()
		}
	}
	// Some writers give an offset of 0 where there is no dictionary.
	if dictionaryStart > 0 && dictionaryStart < c.start {
		c.start = dictionaryStart
	}
}

// A pageHeader is a PageHeader, together with the header for its kind of page.
type pageHeader struct {
	kind        int
	size        int // once decompressed
	storedSize  int
	checksum    uint32 // of the stored bytes
	hasChecksum bool

	entries  int // or the values of a dictionary
	encoding int // of the values

	// A data page of version 1 gives the encodings of its levels.
	definitionEncoding, repetitionEncoding int

	// One of version 2 gives their sizes, and may leave its values uncompressed.
	definitionSize, repetitionSize int
	uncompressed                   bool
}

func readPageHeader(t *thriftReader) pageHeader {
	var h pageHeader
	described := -1 // the kind of page whose own header has been read
	for number := range t.fields(1, 2, 3) {
		switch number {
		case 1: // type
			h.kind = t.count()
		case 2: // uncompressed_page_size
			h.size = t.count()
		case 3: // compressed_page_size
			h.storedSize = t.count()
		case 4: // crc
			h.checksum = uint32(t.int64())
			h.hasChecksum = true
		case 5: // data_page_header
			h.readDataPageHeader(t)
			described = dataPage
		case 7: // dictionary_page_header
			h.readDictionaryPageHeader(t)
			described = dictionaryPage
		case 8: // data_page_header_v2
			h.readDataPageHeaderV2(t)
			described = dataPageV2
		}
	}
	holdsValues := h.kind == dataPage || h.kind == dictionaryPage || h.kind == dataPageV2
	if holdsValues && described != h.kind {
		colread.Damaged("a page's header does not describe its kind of page")
	}
	return h
}

func (h *pageHeader) readDataPageHeader(t *thriftReader) {
	for number := range t.fields(1, 2, 3, 4) {
		switch number {
		case 1: // num_values
			h.entries = t.count()
		case 2: // encoding
			h.encoding = t.count()
		case 3: // definition_level_encoding
			h.definitionEncoding = t.count()
		case 4: // repetition_level_encoding
			h.repetitionEncoding = t.count()
		}
	}
}

func (h *pageHeader) readDictionaryPageHeader(t *thriftReader) {
	for number := range t.fields(1, 2) {
		switch number {
		case 1: // num_values
			h.entries = t.count()
		case 2: // encoding
			h.encoding = t.count()
		}
	}
}

func (h *pageHeader) readDataPageHeaderV2(t *thriftReader) {
	for number := range t.fields(1, 4, 5, 6) {
		switch number {
		case 1: // num_values
			h.entries = t.count()
		case 4: // encoding
			h.encoding = t.count()
		case 5: // definition_levels_byte_length
			h.definitionSize = t.count()
		case 6: // repetition_levels_byte_length
			h.repetitionSize = t.count()
		case 7: // is_compressed
			h.uncompressed = !t.bool()
		}
	}
}
