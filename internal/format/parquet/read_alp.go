package parquet

import (
	"math"

	"github.com/mfrec/mfrec/internal/format/colread"
)

// An alpDecoder reads floats in the encoding ALP (adaptive lossless floating point).
//
// Most floats began as short decimals, so ALP stores 19.99 as the integer 1999 and a power of ten.
// A page is cut into vectors. Each has one scaling, its least integer, and the packed distance of
// each integer from that. A float that would not come back exactly is stored whole, as an
// exception, after them.
type alpDecoder struct {
	data       cursor // the vectors that are still to come
	width      int    // of a float, in bytes
	vectorSize int
	left       int // how many values those vectors hold

	vector []int64 // the bits of the current vector's floats
	unread []int64 // the end of vector
}

func newALPDecoder(data cursor, width int) *alpDecoder {
	const (
		minLogSize  = 3
		maxLogSize  = 15
		offsetBytes = 4
	)
	mode := data.byte()
	integerEncoding := data.byte()
	if mode != 0 || integerEncoding != 0 {
		colread.NotSupported("a page has an unknown variant of the ALP encoding")
	}
	logSize := data.byte()
	count := int(int32(data.uint(4)))
	if logSize < minLogSize || logSize > maxLogSize || count < 0 {
		colread.Damaged("a page has an impossible ALP header")
	}
	d := &alpDecoder{width: width, vectorSize: 1 << logSize, left: count}

	// The vectors follow each other, so their offsets are not needed.
	vectors := (int64(count) + int64(d.vectorSize) - 1) >> logSize
	data.takeArray(int(vectors), offsetBytes)
	d.data = data
	return d
}

func (d *alpDecoder) decode(v *values, n int) {
	for dst := extend(&v.words, n); len(dst) > 0; {
		if len(d.unread) == 0 {
			d.nextVector()
		}
		copied := copy(dst, d.unread)
		dst = dst[copied:]
		d.unread = d.unread[copied:]
	}
}

func (d *alpDecoder) nextVector() {
	const positionBytes = 2
	if d.left == 0 {
		pageTooShort()
	}
	n := min(d.left, d.vectorSize)
	d.left -= n

	exponent := int(d.data.byte())
	factor := int(d.data.byte())
	exceptions := int(d.data.uint(2))
	least := int64(d.data.uint(d.width))
	bits := int(d.data.byte())
	if exponent > d.maxExponent() || factor > exponent || bits > 8*d.width {
		colread.Damaged("a page has an impossible ALP vector")
	}

	d.vector = d.vector[:0]
	d.unread = extend(&d.vector, n)
	unpack(d.vector, d.data.takeBits(n, bits), 0, bits)
	// The format prescribes these two multiplications, in this order and in the float's own
	// precision. Anything else may round differently from the writer.
	up := math.Pow10(factor)
	down := math.Pow10(-exponent)
	for i, distance := range d.vector {
		if d.width == 4 {
			value := float32(int32(least+distance)) * float32(up) * float32(down)
			d.vector[i] = int64(int32(math.Float32bits(value)))
		} else {
			d.vector[i] = int64(math.Float64bits(float64(least+distance) * up * down))
		}
	}

	positions := cursor(d.data.takeArray(exceptions, positionBytes))
	for range exceptions {
		position := int(positions.uint(positionBytes))
		if position >= n {
			colread.Damaged("a page has an ALP exception outside its vector")
		}
		d.vector[position] = int64(d.data.uint(d.width))
	}
}

// maxExponent returns the largest power of ten that the format allows for the float's size.
func (d *alpDecoder) maxExponent() int {
	if d.width == 4 {
		return 10
	}
	return 18
}
