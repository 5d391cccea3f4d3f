package parquet

import (
	"encoding/binary"

	"github.com/mfrec/mfrec/internal/format/colbuf"
)

// The constants, and the field numbers in this file, are those of parquet.thrift.
const (
	physicalBool, physicalInt32, physicalInt64     = 0, 1, 2
	physicalDouble, physicalBytes, physicalFixed   = 5, 6, 7
	optional, repeated                             = 1, 2
	convertedUTF8, convertedList                   = 0, 3
	convertedDecimal, convertedDate                = 5, 6
	logicalString, logicalList                     = 1, 3
	logicalDecimal, logicalDate                    = 5, 6
	encodingPlain, encodingRLE, encodingDictionary = 0, 3, 8
	dataPage, dictionaryPage                       = 0, 2
)

// listName is the repeated group between a list and its element.
const listName = "list"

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

// fileStart writes a FileMetaData up to where its row groups go.
func (t *thrift) fileStart(s *colbuf.Schema, rows int64, groups int) {
	elements := len(s.Fields)
	for _, f := range s.Fields {
		if f.Type == colbuf.List {
			elements++
		}
	}
	t.i32(1, 1)
	t.list(2, typeStruct, elements)
	t.element(func() {
		t.bytes(4, []byte("schema"))
		t.i32(5, len(s.Root.Children))
	})
	for _, f := range s.Fields[1:] {
		t.element(func() { t.schemaElement(f) })
		if f.Type == colbuf.List {
			t.element(func() {
				t.i32(3, repeated)
				t.bytes(4, []byte(listName))
				t.i32(5, 1)
			})
		}
	}
	t.i64(3, rows)
	t.list(4, typeStruct, groups)
}

// fileEnd writes the rest. Readers trust a minimum and a maximum only if the order is stated.
func (t *thrift) fileEnd(s *colbuf.Schema) {
	t.bytes(6, []byte("mfrec version 1")) // of this writer, in the form that readers parse
	t.list(7, typeStruct, len(s.Leaves))
	for range s.Leaves {
		t.element(func() { t.object(1, func() {}) })
	}
	t.out = append(t.out, 0)
}

func (t *thrift) schemaElement(f *colbuf.Field) {
	if len(f.Children) == 0 {
		t.i32(1, physicalType(f))
	}
	if f.Width == 16 {
		t.i32(2, f.Width)
	}
	t.i32(3, optional)
	t.bytes(4, []byte(f.Name))
	if len(f.Children) > 0 {
		t.i32(5, len(f.Children))
	}
	annotate := func(converted, logical int) {
		t.i32(6, converted)
		t.object(10, func() { t.object(logical, func() {}) })
	}
	switch f.Type {
	case colbuf.String:
		annotate(convertedUTF8, logicalString)
	case colbuf.List:
		annotate(convertedList, logicalList)
	case colbuf.Date:
		annotate(convertedDate, logicalDate)
	case colbuf.Decimal:
		t.i32(6, convertedDecimal)
		t.i32(7, f.Scale)
		t.i32(8, f.Precision)
		t.object(10, func() {
			t.object(logicalDecimal, func() {
				t.i32(1, f.Scale)
				t.i32(2, f.Precision)
			})
		})
	}
}

// rowGroup writes a RowGroup whose chunks lie one after another from start.
func (t *thrift) rowGroup(chunks []chunk, rows int, start int64, codec int) {
	at, plainSize := start, int64(0)
	t.element(func() {
		t.list(1, typeStruct, len(chunks))
		for i := range chunks {
			c := &chunks[i]
			t.element(func() {
				t.i64(2, 0)
				t.object(3, func() { t.columnMetaData(c, at, codec) })
			})
			at, plainSize = at+int64(len(c.pages)), plainSize+c.plainSize
		}
		t.i64(2, plainSize)
		t.i64(3, int64(rows))
		t.i64(5, start)
		t.i64(6, at-start)
	})
}

func (t *thrift) columnMetaData(c *chunk, start int64, codec int) {
	t.i32(1, physicalType(c.field))
	encodings := []int64{encodingPlain, encodingRLE, encodingDictionary}
	if c.dataStart == 0 {
		encodings = encodings[:2]
	}
	t.list(2, typeI32, len(encodings))
	for _, encoding := range encodings {
		t.out = binary.AppendVarint(t.out, encoding)
	}
	t.path(c.field, 0)
	t.i32(4, codec)
	t.i64(5, int64(c.entries))
	t.i64(6, c.plainSize)
	t.i64(7, int64(len(c.pages)))
	t.i64(9, start+int64(c.dataStart))
	if c.dataStart > 0 {
		t.i64(11, start)
	}
	t.object(12, func() {
		t.i64(3, int64(c.nulls))
		if c.bounded {
			t.bytes(5, c.max)
			t.bytes(6, c.min)
		}
	})
}

// path writes the names that lead to f, in a list that has more names to come.
func (t *thrift) path(f *colbuf.Field, more int) {
	switch {
	case f.Parent == nil:
		t.list(3, typeBinary, more)
	case f.Type == colbuf.List:
		t.path(f.Parent, more+2)
		t.out = appendBinary(appendBinary(t.out, f.Name), listName)
	default:
		t.path(f.Parent, more+1)
		t.out = appendBinary(t.out, f.Name)
	}
}

// pageHeader writes the header of a page with n entries.
func (t *thrift) pageHeader(kind, encoding, n, plainSize, size int) {
	t.element(func() {
		t.i32(1, kind)
		t.i32(2, plainSize)
		t.i32(3, size)
		number := 5
		if kind == dictionaryPage {
			number = 7
		}
		t.object(number, func() {
			t.i32(1, n)
			t.i32(2, encoding)
			if kind == dataPage {
				t.i32(3, encodingRLE)
				t.i32(4, encodingRLE)
			}
		})
	})
}
