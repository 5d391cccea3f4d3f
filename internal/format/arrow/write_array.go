package arrow

import (
	"encoding/binary"
	"slices"

	"github.com/mfrec/mfrec/internal/format/colbuf"
)

const (
	decimalBytes     = defaultDecimalBits / 8
	valueOffsetBytes = 4 // of the offset of a string or a list

	// nullBitmapAlignment is what arrow-go pads the bitmap of an array of only nulls to. Doing the
	// same keeps the bytes the same.
	nullBitmapAlignment = 64
)

// A batch is a record batch on its way out: the arrays of all fields, parents first.
type batch struct {
	rows    int
	nodes   []node
	buffers [][]byte

	compressed bool
	codec      int8
}

// A node describes one array.
type node struct {
	length, nulls int
}

func (b *batch) reset(rows int) {
	b.rows = rows
	b.nodes = b.nodes[:0]
	b.buffers = b.buffers[:0]
}

// A builder turns one column into an array. A column has no entry where its parent is null, and
// no value for a null. An array has a place for each, so the work is mostly to spread values out.
type builder struct {
	*colbuf.Field
	children []*builder

	// Memory that is used again for each batch.
	present, validity, values []byte
}

func newBuilder(f *colbuf.Field) *builder {
	b := &builder{Field: f}
	for _, child := range f.Children {
		b.children = append(b.children, newBuilder(child))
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
		size += decimalBytes
	default:
		size += max(b.Width, valueOffsetBytes)
	}
	return size
}

// build adds an array of n values to a batch, and then the arrays of its children. parents has a
// flag for each value that says whether the enclosing struct is present; nil means that all are.
// The buffers last until the next call.
func (b *builder) build(out *batch, t *colbuf.Table, n int, parents []byte) {
	c := &t.Columns[b.Index]
	present := c.Present
	if len(present) < n {
		b.present = zeroed(b.present, n)
		spread(b.present, present, parents, 1)
		present = b.present
	}
	nulls := n - colbuf.CountPresent(present)
	out.nodes = append(out.nodes, node{length: n, nulls: nulls})
	out.buffers = append(out.buffers, b.bitmap(present, nulls))

	switch b.Type {
	case colbuf.Struct:
		for _, child := range b.children {
			child.build(out, t, n, present)
		}
	case colbuf.List:
		out.buffers = append(out.buffers, b.offsets(c.Lengths, present))
		b.children[0].build(out, t, colbuf.Sum(c.Lengths), nil)
	case colbuf.String, colbuf.Binary:
		out.buffers = append(out.buffers, b.offsets(c.Lengths, present), c.Data)
	case colbuf.Bool:
		out.buffers = append(out.buffers, b.booleans(c.Data, present))
	case colbuf.Decimal:
		out.buffers = append(out.buffers, b.decimals(c.Data, present))
	default:
		out.buffers = append(out.buffers, b.numbers(c.Data, present))
	}
}

// zeroed returns n zero bytes, in buffer if that has room.
func zeroed(buffer []byte, n int) []byte {
	buffer = slices.Grow(buffer[:0], n)[:n]
	clear(buffer)
	return buffer
}

// spread copies each value of the given width to the next place in dst that is present.
func spread(dst, values, present []byte, width int) {
	for i := 0; len(values) > 0; i++ {
		if present[i] != 0 {
			copy(dst[i*width:], values[:width])
			values = values[width:]
		}
	}
}

// bitmap returns the validity bitmap, which is left out if there are no nulls.
func (b *builder) bitmap(present []byte, nulls int) []byte {
	if nulls == 0 {
		return nil
	}
	size := (len(present) + 7) / 8
	if nulls == len(present) {
		b.validity = zeroed(b.validity, roundUp(size, nullBitmapAlignment))
		return b.validity
	}
	bitmap := zeroed(b.validity, size)
	for i, flag := range present {
		bitmap[i/8] |= flag << (i % 8)
	}
	b.validity = bitmap
	return bitmap
}

// offsets returns where each string or list starts, and then where the last one ends.
func (b *builder) offsets(lengths []int32, present []byte) []byte {
	b.values = zeroed(b.values, (len(present)+1)*valueOffsetBytes)
	ends := b.values[valueOffsetBytes:]
	end := int32(0)
	for i, flag := range present {
		if flag != 0 {
			end += lengths[0]
			lengths = lengths[1:]
		}
		binary.NativeEndian.PutUint32(ends[i*valueOffsetBytes:], uint32(end))
	}
	return b.values
}

func (b *builder) booleans(data, present []byte) []byte {
	b.values = zeroed(b.values, (len(present)+7)/8)
	for i, flag := range present {
		if flag != 0 {
			b.values[i/8] |= data[0] << (i % 8)
			data = data[1:]
		}
	}
	return b.values
}

// numbers returns integers, dates or doubles in the machine's byte order.
func (b *builder) numbers(data, present []byte) []byte {
	size := len(present) * b.Width
	if len(data) == size && !machineIsBigEndian {
		return data // with no nulls, the column is already as Arrow wants it
	}
	b.values = zeroed(b.values, size)
	spread(b.values, data, present, b.Width)
	if machineIsBigEndian {
		swapBytes(b.values, b.Width)
	}
	return b.values
}

// decimals widens each decimal to 128 bits, in the machine's byte order.
func (b *builder) decimals(data, present []byte) []byte {
	b.values = zeroed(b.values, len(present)*decimalBytes)
	for i, flag := range present {
		if flag == 0 {
			continue
		}
		var low, high int64
		switch b.Width {
		case 4:
			low = int64(int32(binary.LittleEndian.Uint32(data)))
			high = low >> 63
		case 8:
			low = int64(binary.LittleEndian.Uint64(data))
			high = low >> 63
		default:
			high = int64(binary.BigEndian.Uint64(data))
			low = int64(binary.BigEndian.Uint64(data[8:]))
		}
		value := b.values[i*decimalBytes:][:decimalBytes]
		binary.LittleEndian.PutUint64(value, uint64(low))
		binary.LittleEndian.PutUint64(value[8:], uint64(high))
		data = data[b.Width:]
	}
	if machineIsBigEndian {
		swapBytes(b.values, decimalBytes)
	}
	return b.values
}
