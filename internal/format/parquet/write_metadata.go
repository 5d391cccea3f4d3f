package parquet

import (
	"encoding/binary"

	"github.com/mfrec/mfrec/internal/format/colbuf"
)

// This file writes the structs of parquet.thrift. The first argument of each call is a field's
// number there, and the comment beside it is that field's name.

const (
	// listName is the name of the repeated group that lies between a list and its element.
	listName = "list"
	// createdBy gives the version of this writer, not of the program, in the form that readers parse.
	createdBy = "mfrec version 1"
)

func physicalType(f *colbuf.Field) int {
	switch {
	case f.Type == colbuf.Double:
		return physicalDouble
	case f.Type == colbuf.Bool:
		return physicalBool
	case f.Width == 0:
		return physicalBytes
	case f.Width == 4:
		return physicalInt32
	case f.Width == 8:
		return physicalInt64
	}
	return physicalFixed
}

// footerStart writes a FileMetaData up to where its row groups go.
func (t *thriftWriter) footerStart(s *colbuf.Schema, rows int64, groups int) {
	t.i32(1, 1)                     // version
	t.schema(2, s)                  // schema
	t.i64(3, rows)                  // num_rows
	t.list(4, thriftStruct, groups) // row_groups
}

// footerEnd writes the rest of a FileMetaData.
func (t *thriftWriter) footerEnd(s *colbuf.Schema) {
	t.bytes(6, []byte(createdBy)) // created_by
	// Readers trust a minimum and a maximum only if the order is stated.
	t.list(7, thriftStruct, len(s.Leaves)) // column_orders
	for range s.Leaves {
		t.structValue(func() {
			t.structField(1, noFields) // TYPE_ORDER
		})
	}
	t.out = append(t.out, thriftStop)
}

// schema writes a list with a SchemaElement for each field, parents first, and two for a list.
func (t *thriftWriter) schema(number int, s *colbuf.Schema) {
	elements := len(s.Fields)
	for _, f := range s.Fields {
		if f.Type == colbuf.List {
			elements++
		}
	}
	t.list(number, thriftStruct, elements)
	t.structValue(func() {
		t.bytes(4, []byte("schema"))   // name
		t.i32(5, len(s.Root.Children)) // num_children
	})
	for _, f := range s.Fields[1:] {
		t.structValue(func() { t.schemaElement(f) })
		if f.Type == colbuf.List {
			t.structValue(func() {
				t.i32(3, repeated)           // repetition_type
				t.bytes(4, []byte(listName)) // name
				t.i32(5, 1)                  // num_children
			})
		}
	}
}

func (t *thriftWriter) schemaElement(f *colbuf.Field) {
	isLeaf := len(f.Children) == 0
	if isLeaf {
		t.i32(1, physicalType(f)) // type
	}
	if physicalType(f) == physicalFixed {
		t.i32(2, f.Width) // type_length
	}
	t.i32(3, optional)         // repetition_type
	t.bytes(4, []byte(f.Name)) // name
	if !isLeaf {
		t.i32(5, len(f.Children)) // num_children
	}

	// What the values mean is written in both the older form and the newer, for all readers.
	switch f.Type {
	case colbuf.String:
		t.i32(6, convertedUTF8) // converted_type
		t.logicalType(logicalString, noFields)
	case colbuf.List:
		t.i32(6, convertedList)
		t.logicalType(logicalList, noFields)
	case colbuf.Date:
		t.i32(6, convertedDate)
		t.logicalType(logicalDate, noFields)
	case colbuf.Timestamp: // the older form is left out, since it would say that the time is in UTC
		t.logicalType(logicalTimestamp, func() {
			t.fieldHeader(1, thriftFalse) // isAdjustedToUTC
			t.structField(2, func() {     // unit
				t.structField(2, noFields) // MICROS
			})
		})
	case colbuf.Decimal:
		t.i32(6, convertedDecimal)
		t.i32(7, f.Scale)     // scale
		t.i32(8, f.Precision) // precision
		t.logicalType(logicalDecimal, func() {
			t.i32(1, f.Scale)     // scale
			t.i32(2, f.Precision) // precision
		})
	}
}

func (t *thriftWriter) logicalType(id int, parameters func()) {
	t.structField(10, func() { // logicalType
		t.structField(id, parameters)
	})
}

// rowGroup writes a RowGroup whose column chunks lie one after another from the offset start.
func (t *thriftWriter) rowGroup(chunks []columnChunk, rows int, start int64, compression int) {
	offset := start
	uncompressedSize := int64(0)
	t.structValue(func() {
		t.list(1, thriftStruct, len(chunks)) // columns
		for i := range chunks {
			c := &chunks[i]
			t.structValue(func() {
				t.i64(2, 0)               // file_offset, which is required but not used
				t.structField(3, func() { // meta_data
					t.columnMetaData(c, offset, compression)
				})
			})
			offset += int64(len(c.pages))
			uncompressedSize += c.uncompressedSize
		}
		t.i64(2, uncompressedSize) // total_byte_size
		t.i64(3, int64(rows))      // num_rows
		t.i64(5, start)            // file_offset
		t.i64(6, offset-start)     // total_compressed_size
	})
}

func (t *thriftWriter) columnMetaData(c *columnChunk, start int64, compression int) {
	hasDictionary := c.dictionarySize > 0
	encodings := []int64{encodingPlain, encodingRLE, encodingDictionary}
	if !hasDictionary {
		encodings = encodings[:2]
	}

	t.i32(1, physicalType(c.field))      // type
	t.list(2, thriftI32, len(encodings)) // encodings
	for _, encoding := range encodings {
		t.out = binary.AppendVarint(t.out, encoding)
	}
	t.list(3, thriftBinary, pathLength(c.field)) // path_in_schema
	t.pathNames(c.field)
	t.i32(4, compression)                   // codec
	t.i64(5, int64(c.entries))              // num_values
	t.i64(6, c.uncompressedSize)            // total_uncompressed_size
	t.i64(7, int64(len(c.pages)))           // total_compressed_size
	t.i64(9, start+int64(c.dictionarySize)) // data_page_offset
	if hasDictionary {
		t.i64(11, start) // dictionary_page_offset
	}
	t.structField(12, func() { // statistics
		t.i64(3, int64(c.nulls)) // null_count
		if c.hasBounds {
			t.bytes(5, c.max) // max_value
			t.bytes(6, c.min) // min_value
		}
	})
}

// pathLength returns how many names lead from the root to f.
func pathLength(f *colbuf.Field) int {
	n := 0
	for ; f.Parent != nil; f = f.Parent {
		n++
		if f.Type == colbuf.List {
			n++
		}
	}
	return n
}

// pathNames writes the names that lead from the root to f.
func (t *thriftWriter) pathNames(f *colbuf.Field) {
	if f.Parent == nil {
		return
	}
	t.pathNames(f.Parent)
	t.out = appendBinary(t.out, f.Name)
	if f.Type == colbuf.List {
		t.out = appendBinary(t.out, listName)
	}
}

// pageHeader writes the header of a dictionary page, or of a data page of version 1.
func (t *thriftWriter) pageHeader(h pageHeader) {
	t.structValue(func() {
		t.i32(1, h.kind)       // type
		t.i32(2, h.size)       // uncompressed_page_size
		t.i32(3, h.storedSize) // compressed_page_size
		if h.kind == dictionaryPage {
			t.structField(7, func() { // dictionary_page_header
				t.i32(1, h.entries)  // num_values
				t.i32(2, h.encoding) // encoding
			})
			return
		}
		t.structField(5, func() { // data_page_header
			t.i32(1, h.entries)   // num_values
			t.i32(2, h.encoding)  // encoding
			t.i32(3, encodingRLE) // definition_level_encoding
			t.i32(4, encodingRLE) // repetition_level_encoding
		})
	})
}
