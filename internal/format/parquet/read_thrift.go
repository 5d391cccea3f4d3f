package parquet

import (
	"bufio"
	"encoding/binary"
	"io"
	"iter"
	"math"

	"github.com/mfrec/mfrec/internal/format/colread"
)

// maxThriftDepth is far past the nesting of Parquet's structs, and bounds the stack.
const maxThriftDepth = 64

// A thriftReader reads Thrift's compact protocol from a part of a file.
//
// A struct is a series of fields, and then a zero byte. A field starts with a byte that has the
// value's type in its low half. The high half is the step from the previous field's number, or 0
// if the number follows in full. Integers are zigzag varints, as in encoding/binary.
//
// The caller ranges over fields or elements, and in the loop's body reads the value with the
// method for its type. A value that the body does not read is skipped.
type thriftReader struct {
	section *io.SectionReader
	in      *bufio.Reader
	pending byte // the type of the value that comes next, or thriftStop if it has been read
	depth   int
}

// start makes t read the struct at the start of a section.
func (t *thriftReader) start(section *io.SectionReader) {
	if t.in == nil {
		t.in = bufio.NewReader(section)
	}
	t.in.Reset(section)
	t.section = section
	t.pending = thriftStruct
	t.depth = 0
}

// offset returns the position in the file of the next byte.
func (t *thriftReader) offset() int64 {
	_, start, _ := t.section.Outer()
	read, _ := t.section.Seek(0, io.SeekCurrent) // which cannot fail
	return start + read - int64(t.in.Buffered())
}

func (t *thriftReader) byte() byte {
	b, err := t.in.ReadByte()
	colread.Check(err)
	return b
}

func (t *thriftReader) varint() int64 {
	n, err := binary.ReadVarint(t.in)
	colread.Check(err)
	return n
}

// length reads the size of a string or a collection, which cannot be more than there are bytes.
func (t *thriftReader) length() int {
	n, err := binary.ReadUvarint(t.in)
	colread.Check(err)
	if n > uint64(min(t.section.Size(), math.MaxInt32)) {
		colread.Damaged("a count in its metadata is too large")
	}
	return int(n)
}

func (t *thriftReader) discard(n int) {
	_, err := t.in.Discard(n)
	colread.Check(err)
}

// take marks the pending value as read, and returns its type, which must lie in the given range.
func (t *thriftReader) take(first, last byte) byte {
	typ := t.pending
	if typ < first || typ > last {
		colread.Damaged("a value in its metadata has the wrong type")
	}
	t.pending = thriftStop
	return typ
}

func (t *thriftReader) bool() bool { return t.take(thriftTrue, thriftFalse) == thriftTrue }

// int64 reads an integer of any size.
func (t *thriftReader) int64() int64 {
	if t.take(thriftByte, thriftI64) == thriftByte {
		return int64(int8(t.byte()))
	}
	return t.varint()
}

// count reads a 32-bit integer that cannot be negative, such as a size or one of the format's
// constants.
func (t *thriftReader) count() int {
	n := t.int64()
	if n < 0 || n > math.MaxInt32 {
		colread.Damaged("the number %d in its metadata is out of range", n)
	}
	return int(n)
}

func (t *thriftReader) string() string {
	t.take(thriftBinary, thriftBinary)
	return string(colread.ReadExactly(nil, t.in, int64(t.length())))
}

// fields reads a struct, and yields the number of each field. The loop must not be left early.
func (t *thriftReader) fields(requiredFields ...int) iter.Seq[int] {
	return func(yield func(int) bool) {
		t.take(thriftStruct, thriftStruct)
		var seen uint64 // a bit for each field's number
		number := 0
		for header := t.byte(); header != thriftStop; header = t.byte() {
			if step := int(header >> 4); step != 0 {
				number += step
			} else {
				number = int(int16(t.varint()))
			}
			seen |= 1 << uint(number)
			t.expect(header & 0x0F)
			if !yield(number) {
				return
			}
			t.skip()
		}
		for _, number := range requiredFields {
			if seen&(1<<number) == 0 {
				colread.Damaged("its metadata lacks a required field")
			}
		}
	}
}

// expect notes the type of the value that comes next.
func (t *thriftReader) expect(typ byte) {
	if typ == thriftStop || typ > thriftUUID {
		colread.Damaged("a value in its metadata has an unknown type")
	}
	t.pending = typ
}

// expectElement is expect within a collection, where a boolean takes a byte of its own.
func (t *thriftReader) expectElement(typ byte) {
	if typ == thriftTrue || typ == thriftFalse {
		typ = thriftByte
	}
	t.expect(typ)
}

// listHeader starts on a list, and returns the type and the number of its elements.
func (t *thriftReader) listHeader() (typ byte, n int) {
	t.take(thriftList, thriftSet)
	header := t.byte()
	n = int(header >> 4)
	if n == thriftLongList {
		n = t.length()
	}
	return header & 0x0F, n
}

// elements reads a list, and yields the index of each element. The loop must not be left early.
func (t *thriftReader) elements() iter.Seq[int] {
	return func(yield func(int) bool) {
		typ, n := t.listHeader()
		for i := range n {
			t.expectElement(typ)
			if !yield(i) {
				return
			}
			t.skip()
		}
	}
}

// skip passes over the pending value, if there is one.
func (t *thriftReader) skip() {
	const (
		doubleBytes = 8
		uuidBytes   = 16
	)
	switch t.pending {
	case thriftByte, thriftI16, thriftI32, thriftI64:
		t.int64()
	case thriftDouble:
		t.discard(doubleBytes)
	case thriftUUID:
		t.discard(uuidBytes)
	case thriftBinary:
		t.discard(t.length())
	case thriftList, thriftSet, thriftMap, thriftStruct:
		t.skipNested()
	}
	t.pending = thriftStop
}

func (t *thriftReader) skipNested() {
	t.depth++
	if t.depth > maxThriftDepth {
		colread.Damaged("its metadata is nested too deeply")
	}
	ignore := func(int) bool { return true }
	switch t.pending {
	case thriftStruct:
		t.fields()(ignore)
	case thriftMap:
		t.skipMap()
	default:
		t.elements()(ignore)
	}
	t.depth--
}

func (t *thriftReader) skipMap() {
	n := t.length()
	if n == 0 {
		return
	}
	types := t.byte() // of the keys and of the values
	for range n {
		t.expectElement(types >> 4)
		t.skip()
		t.expectElement(types & 0x0F)
		t.skip()
	}
}
