package arrow

import (
	"encoding/binary"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/bitutil"
	"github.com/apache/arrow-go/v18/arrow/endian"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/mfrec/mfrec/internal/format/colbuf"
)

// A builder turns one column into an Arrow array, which has a place for each null as well.
type builder struct {
	*colbuf.Field
	typ      arrow.DataType
	children []*builder

	present, validity, values []byte
}

var simpleTypes = [...]arrow.DataType{
	colbuf.String: arrow.BinaryTypes.String, colbuf.Binary: arrow.BinaryTypes.Binary,
	colbuf.Int32: arrow.PrimitiveTypes.Int32, colbuf.Int64: arrow.PrimitiveTypes.Int64,
	colbuf.Double: arrow.PrimitiveTypes.Float64, colbuf.Date: arrow.FixedWidthTypes.Date32,
	colbuf.Bool: arrow.FixedWidthTypes.Boolean,
}

func newBuilder(f *colbuf.Field) *builder {
	b := &builder{Field: f, typ: simpleTypes[f.Type]}
	var fields []arrow.Field
	for _, child := range f.Children {
		built := newBuilder(child)
		b.children = append(b.children, built)
		fields = append(fields, arrow.Field{Name: child.Name, Type: built.typ, Nullable: true})
	}
	switch f.Type {
	case colbuf.Struct:
		b.typ = arrow.StructOf(fields...)
	case colbuf.List:
		b.typ = arrow.ListOfField(fields[0])
	case colbuf.Decimal:
		b.typ = &arrow.Decimal128Type{Precision: int32(f.Precision), Scale: int32(f.Scale)}
	}
	return b
}

// nullSize returns about how many bytes a null takes.
func (b *builder) nullSize() int {
	size := 1
	switch b.Type {
	case colbuf.Struct:
		for _, child := range b.children {
			size += child.nullSize()
		}
	case colbuf.Decimal:
		size += arrow.Decimal128SizeBytes
	default:
		size += max(b.Width, arrow.Int32SizeBytes)
	}
	return size
}

// build returns an array of n values. parents says in which of them the enclosing struct is
// present; nil means all. The array lasts until the next call.
func (b *builder) build(t *colbuf.Table, n int, parents []byte) arrow.ArrayData {
	c := &t.Columns[b.Index]
	present := c.Present
	if len(present) < n {
		b.present = zeroed(b.present, n)
		spread(b.present, present, parents, 1)
		present = b.present
	}
	nulls := n - colbuf.CountPresent(present)
	buffers := make([]*memory.Buffer, 1, 3)
	if nulls > 0 {
		b.validity = packBits(b.validity, present)
		buffers[0] = memory.NewBufferBytes(b.validity)
	}
	var children []arrow.ArrayData
	switch b.Type {
	case colbuf.Struct:
		for _, child := range b.children {
			children = append(children, child.build(t, n, present))
		}
	case colbuf.List:
		buffers = append(buffers, b.offsets(c.Lengths, present))
		children = append(children, b.children[0].build(t, colbuf.Sum(c.Lengths), nil))
	case colbuf.String, colbuf.Binary:
		buffers = append(buffers, b.offsets(c.Lengths, present), memory.NewBufferBytes(c.Data))
	default:
		buffers = append(buffers, memory.NewBufferBytes(b.fixed(c.Data, present)))
	}
	return array.NewData(b.typ, n, buffers, children, nulls, 0)
}

func zeroed(buffer []byte, n int) []byte {
	buffer = slices.Grow(buffer[:0], n)[:n]
	clear(buffer)
	return buffer
}

// spread copies each value of the given width to the next place that is present.
func spread(dst, values, present []byte, width int) {
	for i := 0; len(values) > 0; i++ {
		if present[i] != 0 {
			values = values[copy(dst[i*width:], values[:width]):]
		}
	}
}

func packBits(buffer, flags []byte) []byte {
	buffer = zeroed(buffer, (len(flags)+7)/8)
	for i, flag := range flags {
		buffer[i/8] |= flag << (i % 8)
	}
	return buffer
}

func (b *builder) offsets(lengths []int32, present []byte) *memory.Buffer {
	b.values = zeroed(b.values, (len(present)+1)*arrow.Int32SizeBytes)
	ends, end := arrow.GetData[int32](b.values)[1:], int32(0)
	for i, flag := range present {
		if flag != 0 {
			end, lengths = end+lengths[0], lengths[1:]
		}
		ends[i] = end
	}
	return memory.NewBufferBytes(b.values)
}

// fixed returns the values of a column whose type has one size, in the machine's byte order.
func (b *builder) fixed(data, present []byte) []byte {
	switch size := len(present) * b.Width; {
	case b.Type == colbuf.Decimal:
		b.decimals(data, present)
	case b.Type == colbuf.Bool:
		b.values = zeroed(b.values, (len(present)+7)/8)
		for i, flag := range present {
			if flag != 0 {
				bitutil.SetBitTo(b.values, i, data[0] != 0)
				data = data[1:]
			}
		}
	case len(data) == size && !endian.IsBigEndian:
		return data
	default:
		b.values = zeroed(b.values, size)
		spread(b.values, data, present, b.Width)
		for i := 0; i < size && endian.IsBigEndian; i += b.Width {
			slices.Reverse(b.values[i : i+b.Width])
		}
	}
	return b.values
}

// decimals writes the bytes itself, since the library's type has its words in the wrong order on
// a big-endian machine.
func (b *builder) decimals(data, present []byte) {
	b.values = zeroed(b.values, len(present)*arrow.Decimal128SizeBytes)
	words := arrow.GetData[int64](b.values)
	for i, flag := range present {
		var low, high int64
		switch {
		case flag == 0:
			continue
		case b.Width == 4:
			low = int64(int32(binary.LittleEndian.Uint32(data)))
			high = low >> 63
		case b.Width == 8:
			low = int64(binary.LittleEndian.Uint64(data))
			high = low >> 63
		default:
			high, low = int64(binary.BigEndian.Uint64(data)), int64(binary.BigEndian.Uint64(data[8:]))
		}
		if words[2*i], words[2*i+1] = low, high; endian.IsBigEndian {
			words[2*i], words[2*i+1] = high, low
		}
		data = data[b.Width:]
	}
}
