package arrow

import (
	"math"
	"slices"
	"sort"

	"github.com/mfrec/mfrec/internal/format/colread"
	"github.com/mfrec/mfrec/internal/plan"
)

// A view stands for a string. It starts with the string's length. A short string follows at once.
// For a longer one it has the first four bytes, the index of a buffer, and an offset in that.
const (
	viewBytes       = 16
	viewNumberBytes = 4
	maxInlineBytes  = viewBytes - viewNumberBytes
	viewBufferAt    = 8
	viewOffsetAt    = 12
)

// An array is one field's values in one batch. Any number of goroutines may read it.
type array struct {
	*dataType
	length   int
	validity []byte // nil if there are no nulls
	children []*array

	main       []byte     // the first buffer after the bitmap: values, offsets, views or indexes
	text       []byte     // what the offsets of strings point into
	viewed     [][]byte   // what views point into
	sizes      []byte     // of the lists of a list view
	dictionary dictionary // as it was when the batch came
}

// A dictionary is the values that indexes refer to. A stream may add more with each batch.
type dictionary struct {
	parts []*array
	ends  []int64 // the index after each part's last value
}

// with returns the dictionary with more values. Copies of d are unchanged, as far as they reach.
func (d dictionary) with(values *array) dictionary {
	start := int64(0)
	if len(d.ends) > 0 {
		start = d.ends[len(d.ends)-1]
	}
	if int64(values.length) > math.MaxInt64-start {
		colread.Damaged("a dictionary has too many values")
	}
	return dictionary{parts: append(d.parts, values), ends: append(d.ends, start+int64(values.length))}
}

// find returns the array that has the value with an index, and the value's place in it.
func (d *dictionary) find(index int64) (*array, int) {
	if index < 0 || len(d.ends) == 0 || index >= d.ends[len(d.ends)-1] {
		colread.Damaged("a value is not in its dictionary")
	}
	if index < d.ends[0] {
		return d.parts[0], int(index)
	}
	part, _ := slices.BinarySearch(d.ends, index+1)
	return d.parts[part], int(index - d.ends[part-1])
}

func bitAt(bitmap []byte, i int) byte { return bitmap[uint(i)/8] >> (uint(i) % 8) & 1 }

// integer returns number i of the main buffer, as a signed one.
func (a *array) integer(i int) int64 { return signedAt(a.main, i, a.width) }

// fill hands value i of an array, with all that it holds, to the filler as a value of column col.
func (c *rowChunk) fill(col *colread.Column, shift int, a *array, i int) {
	f := &c.filler
	if a.validity != nil && bitAt(a.validity, i) == 0 {
		f.Null(col, shift)
		return
	}
	switch a.layout {
	case layoutNull:
		f.Null(col, shift)
	case layoutDictionary:
		index := a.integer(i)
		if bits := a.scalar.UnsignedBits; bits > 0 {
			index &= 1<<bits - 1
		}
		values, place := a.dictionary.find(index)
		c.fill(col, shift, values, place)
	case layoutRunEnd:
		ends := a.children[0]
		run := sort.Search(ends.length, func(run int) bool { return ends.integer(run) > int64(i) })
		c.fill(col, shift, a.children[1], run)
	default:
		c.fillValue(col, shift, a, i)
	}
}

// fillValue is fill for a value that is not null, and is stored in the array itself.
func (c *rowChunk) fillValue(col *colread.Column, shift int, a *array, i int) {
	f := &c.filler
	switch {
	case col.Shape == plan.Group:
		f.Struct(col, shift)
		for n, child := range a.children {
			c.fill(col.Children[n], shift, child, i)
		}
	case col.Shape == plan.Table:
		start, length := a.list(i)
		stride := f.List(col, shift, length)
		for n := 0; n < length && !f.Failed(); n++ {
			c.fill(col.Children[0], shift+n*stride, a.children[0], start+n)
		}
	case col.Kind == colread.Text || col.Kind == colread.Binary:
		f.Bytes(col, shift, a.string(i))
	case col.Kind == colread.Unsupported:
		f.Unsupported(col, shift)
	case col.Kind == colread.Boolean:
		f.Integer(col, shift, int64(bitAt(a.main, i)))
	case col.Kind == colread.Float:
		f.Float(col, shift, uint64(a.integer(i)))
	case a.width <= 8:
		f.Integer(col, shift, a.integer(i))
	default:
		c.fillWideDecimal(col, shift, a.main[i*a.width:][:a.width])
	}
}

// fillWideDecimal takes a little-endian decimal of 128 or 256 bits.
func (c *rowChunk) fillWideDecimal(col *colread.Column, shift int, value []byte) {
	// Nearly all fit in 64 bits, which shows in the other words holding only the sign.
	low := signedAt(value, 0, 8)
	fits := true
	for word := 1; word < len(value)/8; word++ {
		fits = fits && signedAt(value, word, 8) == low>>63
	}
	if fits {
		c.filler.Integer(col, shift, low)
		return
	}
	c.reversed = append(c.reversed[:0], value...)
	slices.Reverse(c.reversed)
	c.filler.Bytes(col, shift, c.reversed)
}

// list returns where the elements of list i are in the child array.
func (a *array) list(i int) (start, length int) {
	if a.layout == layoutFixedList {
		return i * a.width, a.width
	}
	first := a.integer(i)
	var end int64
	if a.layout == layoutListView {
		end = first + signedAt(a.sizes, i, a.width)
	} else {
		end = a.integer(i + 1)
	}
	if first < 0 || end < first || end > int64(a.children[0].length) {
		colread.Damaged("a list lies outside its elements")
	}
	return int(first), int(end - first)
}

// string returns string i, which shares the array's memory.
func (a *array) string(i int) []byte {
	switch a.layout {
	case layoutStrings:
		return cutString(a.text, a.integer(i), a.integer(i+1))
	case layoutFixedBytes:
		return a.main[i*a.width:][:a.width:a.width]
	}
	view := a.main[i*viewBytes:][:viewBytes]
	length := signedAt(view, 0, viewNumberBytes)
	if length <= maxInlineBytes {
		return cutString(view[viewNumberBytes:], 0, length)
	}
	buffer := signedAt(view[viewBufferAt:], 0, viewNumberBytes)
	offset := signedAt(view[viewOffsetAt:], 0, viewNumberBytes)
	if buffer < 0 || buffer >= int64(len(a.viewed)) {
		colread.Damaged("a string lies in a buffer that its column does not have")
	}
	return cutString(a.viewed[buffer], offset, offset+length)
}

func cutString(buffer []byte, start, end int64) []byte {
	if start < 0 || end < start || end > int64(len(buffer)) {
		colread.Damaged("a string lies outside its buffer")
	}
	return buffer[start:end:end]
}
