package arrow

import (
	"encoding/binary"

	"github.com/mfrec/mfrec/internal/format/colread"
)

// A FlatBuffer is read in place. It starts with the offset of its root table. A table starts with
// the distance back to its vtable, which lists where in the table each field is, or 0 for one that
// is absent and so has its default. A field that is a table, a vector or a string holds the distance
// forward to that. A vector or a string starts with its length.
//
// The Go library for FlatBuffers checks none of these numbers, so it is used only for writing.

const (
	offsetBytes = 4 // of an offset, a distance or a length
	vtableBytes = 2 // of each number in a vtable

	// Many offsets may lead to the same place, so a small buffer can describe a huge tree. Reading
	// therefore has a budget. A table in a vector costs tableCost, and a string its length. A sound
	// buffer stays well within it, since each such table takes at least 8 bytes.
	budgetPerByte = 64
	tableCost     = 256
)

// A flatBuffer is one message's metadata, or a file's footer.
type flatBuffer struct {
	data   []byte
	budget int64
}

// rootTable returns the table at the root of a FlatBuffer.
func rootTable(data []byte) table {
	b := &flatBuffer{data: data, budget: budgetPerByte * int64(len(data))}
	return table{buffer: b, at: b.follow(0)}
}

func (b *flatBuffer) bytes(at, size int64) []byte {
	if at < 0 || size > int64(len(b.data))-at {
		colread.Damaged("an offset or a count in its metadata is too large")
	}
	return b.data[at : at+size]
}

func (b *flatBuffer) uint16(at int64) int64 {
	return int64(binary.LittleEndian.Uint16(b.bytes(at, vtableBytes)))
}

func (b *flatBuffer) uint32(at int64) int64 {
	return int64(binary.LittleEndian.Uint32(b.bytes(at, offsetBytes)))
}

// follow returns where the distance that is stored at a position leads.
func (b *flatBuffer) follow(at int64) int64 { return at + b.uint32(at) }

func (b *flatBuffer) spend(cost int64) {
	b.budget -= cost
	if b.budget < 0 {
		colread.Damaged("its metadata describes more than it can hold")
	}
}

// A table is a table in a FlatBuffer. The zero value is an absent one, which has only defaults.
type table struct {
	buffer *flatBuffer
	at     int64
}

func (t table) exists() bool { return t.buffer != nil }

// find returns the position of a field, and whether the table has it.
func (t table) find(field int) (at int64, ok bool) {
	if !t.exists() {
		return 0, false
	}
	b := t.buffer
	vtable := t.at - int64(int32(b.uint32(t.at)))
	// A vtable starts with two numbers: its own size and the table's.
	entry := int64(2+field) * vtableBytes
	if entry >= b.uint16(vtable) {
		return 0, false
	}
	offset := b.uint16(vtable + entry)
	return t.at + offset, offset != 0
}

// integer returns a field that is a signed integer of size bytes.
func (t table) integer(field, size int, defaultValue int64) int64 {
	at, ok := t.find(field)
	if !ok {
		return defaultValue
	}
	return signedAt(t.buffer.bytes(at, int64(size)), 0, size)
}

func (t table) bool(field int) bool                       { return t.int8(field) != 0 }
func (t table) int8(field int) int64                      { return t.integer(field, 1, 0) }
func (t table) int32(field int, defaultValue int64) int64 { return t.integer(field, 4, defaultValue) }
func (t table) int64(field int) int64                     { return t.integer(field, 8, 0) }

//nolint:unparam // each such field happens to be the first of its table
func (t table) int16(field int, defaultValue int64) int64 { return t.integer(field, 2, defaultValue) }

func (t table) table(field int) table {
	at, ok := t.find(field)
	if !ok {
		return table{}
	}
	return table{buffer: t.buffer, at: t.buffer.follow(at)}
}

// vector returns the elements, of size bytes each, of a field that is a vector, and where they are.
func (t table) vector(field int, size int64) (elements []byte, start int64) {
	at, ok := t.find(field)
	if !ok {
		return nil, 0
	}
	at = t.buffer.follow(at)
	start = at + offsetBytes
	return t.buffer.bytes(start, t.buffer.uint32(at)*size), start
}

// structs returns the bytes of a vector of structs or numbers, of size bytes each.
func (t table) structs(field int, size int64) []byte {
	elements, _ := t.vector(field, size)
	return elements
}

func (t table) string(field int) string {
	text := t.structs(field, 1)
	if len(text) > 0 {
		t.buffer.spend(int64(len(text)))
	}
	return string(text)
}

func (t table) tables(field int) []table {
	distances, start := t.vector(field, offsetBytes)
	var tables []table
	for i := 0; i < len(distances); i += offsetBytes {
		t.buffer.spend(tableCost)
		tables = append(tables, table{buffer: t.buffer, at: t.buffer.follow(start + int64(i))})
	}
	return tables
}

// signedAt returns number i of a series of little-endian integers of 1, 2, 4 or 8 bytes.
func signedAt(numbers []byte, i, width int) int64 {
	switch width {
	case 8:
		return int64(binary.LittleEndian.Uint64(numbers[8*i:]))
	case 4:
		return int64(int32(binary.LittleEndian.Uint32(numbers[4*i:])))
	case 2:
		return int64(int16(binary.LittleEndian.Uint16(numbers[2*i:])))
	}
	return int64(int8(numbers[i]))
}

// member returns member i of a struct whose members take 8 bytes each.
func member(structure []byte, i int) int64 { return signedAt(structure, i, 8) }
