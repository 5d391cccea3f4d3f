package parquet

import "encoding/binary"

// A thriftWriter appends structs in Thrift's compact protocol, which thriftReader describes.
//
// A struct's fields must be written in rising order, each at most 15 after the one before. That
// holds for all of Parquet's, so a field's header is always one byte.
type thriftWriter struct {
	out       []byte
	lastField int // the number of the previous field in the current struct
}

func (t *thriftWriter) fieldHeader(number int, typ byte) {
	t.out = append(t.out, byte(number-t.lastField)<<4|typ)
	t.lastField = number
}

func (t *thriftWriter) i32(number, value int) {
	t.fieldHeader(number, thriftI32)
	t.out = binary.AppendVarint(t.out, int64(value))
}

func (t *thriftWriter) i64(number int, value int64) {
	t.fieldHeader(number, thriftI64)
	t.out = binary.AppendVarint(t.out, value)
}

func (t *thriftWriter) bytes(number int, value []byte) {
	t.fieldHeader(number, thriftBinary)
	t.out = appendBinary(t.out, value)
}

// appendBinary appends a string without a field's header, as it is in a list.
func appendBinary[T string | []byte](dst []byte, value T) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(value)))
	return append(dst, value...)
}

// list starts a field that is a list, whose n elements must follow.
func (t *thriftWriter) list(number int, elementType byte, n int) {
	t.fieldHeader(number, thriftList)
	t.out = append(t.out, byte(min(n, thriftLongList))<<4|elementType)
	if n >= thriftLongList {
		t.out = binary.AppendUvarint(t.out, uint64(n))
	}
}

// structField writes a field that is a struct. The function writes that struct's own fields.
func (t *thriftWriter) structField(number int, fields func()) {
	t.fieldHeader(number, thriftStruct)
	t.structValue(fields)
}

// structValue writes a struct that is in a list, or stands alone.
func (t *thriftWriter) structValue(fields func()) {
	outer := t.lastField
	t.lastField = 0
	fields()
	t.out = append(t.out, thriftStop)
	t.lastField = outer
}

// noFields is for a struct that says all by being there.
func noFields() {}
