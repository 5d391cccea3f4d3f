package parquet

import "encoding/binary"

// A thrift writes the fields of one struct in Thrift's compact protocol, in rising order.
type thrift struct {
	out  []byte
	last int // the previous field's number
}

// The protocol's types.
const (
	typeI32    = 5
	typeI64    = 6
	typeBinary = 8
	typeList   = 9
	typeStruct = 12
)

// field starts a field. No two that are written here are more than 15 apart.
func (t *thrift) field(number int, typ byte) {
	t.out, t.last = append(t.out, byte(number-t.last)<<4|typ), number
}

func (t *thrift) i32(number, value int) {
	t.field(number, typeI32)
	t.out = binary.AppendVarint(t.out, int64(value))
}

func (t *thrift) i64(number int, value int64) {
	t.field(number, typeI64)
	t.out = binary.AppendVarint(t.out, value)
}

func (t *thrift) bytes(number int, value []byte) {
	t.field(number, typeBinary)
	t.out = appendBinary(t.out, value)
}

func appendBinary[T string | []byte](dst []byte, value T) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(value))), value...)
}

// list starts a list, whose n elements must follow.
func (t *thrift) list(number int, typ byte, n int) {
	t.field(number, typeList)
	if t.out = append(t.out, byte(min(n, 15))<<4|typ); n >= 15 {
		t.out = binary.AppendUvarint(t.out, uint64(n))
	}
}

// object writes a field that is a struct.
func (t *thrift) object(number int, fields func()) {
	t.field(number, typeStruct)
	t.element(fields)
}

// element writes a struct that is in a list, or stands alone.
func (t *thrift) element(fields func()) {
	outer := t.last
	t.last = 0
	fields()
	t.out, t.last = append(t.out, 0), outer
}
