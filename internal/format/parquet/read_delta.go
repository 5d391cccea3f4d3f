package parquet

import "github.com/mfrec/mfrec/internal/format/colread"

// A deltaDecoder reads integers that are stored as the differences between neighbours.
//
// A header gives the size of a block, the number of miniblocks in it, the number of values, and
// the first value. Each block then has its least difference, a width in bits for each miniblock,
// and the miniblocks. These hold, packed, by how much each difference exceeds the least. So
// 7 5 3 4 is the first value 7, the least difference -2, and then 0 0 3.
//
// The sums wrap around. They are made in 64 bits and then cut, which also takes the differences of
// 33 bits that DuckDB writes for 32-bit integers.
type deltaDecoder struct {
	data          cursor
	narrow        bool // the integers have 32 bits
	miniblocks    int  // in a block
	miniblockSize int  // in values

	left     int   // how many values have not been read
	started  bool  // the first value has been read
	previous int64 // the last value read, or else the first

	leastDelta int64  // of the current block
	widths     []byte // of its miniblocks that are still to come

	packed   []byte // the current miniblock
	width    int
	position int // how many of its values have been read
}

// newDeltaDecoder returns a decoder of integers of so many bytes.
func newDeltaDecoder(data cursor, size int) *deltaDecoder {
	d := &deltaDecoder{narrow: size == 4}
	blockSize := data.count()
	d.miniblocks = data.count()
	d.left = data.count()
	d.previous = data.varint()
	d.data = data
	if blockSize == 0 || d.miniblocks == 0 || blockSize%d.miniblocks != 0 {
		colread.Damaged("a page has blocks of %d differences in %d parts", blockSize, d.miniblocks)
	}
	d.miniblockSize = blockSize / d.miniblocks
	d.position = d.miniblockSize
	return d
}

func (d *deltaDecoder) decode(v *values, n int) { d.read(extend(&v.words, n)) }

// read fills dst with the next integers.
func (d *deltaDecoder) read(dst []int64) {
	if len(dst) > d.left {
		pageTooShort()
	}
	rest := dst
	if !d.started && len(rest) > 0 {
		rest[0] = d.previous
		rest = rest[1:]
		d.started = true
		d.left--
	}
	for len(rest) > 0 {
		if d.position == d.miniblockSize {
			d.nextMiniblock()
		}
		part := rest[:min(len(rest), d.miniblockSize-d.position)]
		unpack(part, d.packed, d.position, d.width)
		value := d.previous
		for i, excess := range part {
			value += d.leastDelta + excess
			part[i] = value
		}
		d.previous = value
		d.position += len(part)
		d.left -= len(part)
		rest = rest[len(part):]
	}
	if d.narrow {
		for i, value := range dst {
			dst[i] = int64(int32(value))
		}
	}
}

func (d *deltaDecoder) nextMiniblock() {
	if len(d.widths) == 0 {
		d.leastDelta = d.data.varint()
		d.widths = d.data.take(d.miniblocks)
	}
	d.width = int(d.widths[0])
	d.widths = d.widths[1:]
	if d.width > 64 {
		colread.Damaged("the differences in a page have %d bits", d.width)
	}
	d.position = 0

	// The last miniblock is padded to its full size, but some writers leave that out where the
	// page ends.
	fullSize := int64(d.miniblockSize) * int64(d.width) / 8
	d.packed = d.data.takeBits(min(d.miniblockSize, d.left), d.width)
	if padding := fullSize - int64(len(d.packed)); padding > 0 {
		d.data.take(int(min(padding, int64(len(d.data)))))
	}
}

// after returns what follows the integers in the page. Nothing says where that is, so a copy of
// the decoder, which must not have been read from, steps through the miniblocks.
func (d *deltaDecoder) after() cursor {
	scout := *d
	scout.left-- // the first value is in the header
	for scout.left > 0 {
		scout.nextMiniblock()
		scout.left -= scout.miniblockSize
	}
	return scout.data
}

// A deltaLengthDecoder reads strings that are stored as all their lengths, in the delta encoding,
// and then all their bytes.
type deltaLengthDecoder struct {
	lengths *deltaDecoder
	data    cursor
}

func newDeltaLengthDecoder(data cursor) *deltaLengthDecoder {
	lengths := newDeltaDecoder(data, lengthBytes)
	return &deltaLengthDecoder{lengths: lengths, data: lengths.after()}
}

func (d *deltaLengthDecoder) decode(v *values, n int) {
	lengths := extend(&v.words, n)
	d.lengths.read(lengths)
	for _, length := range lengths {
		v.addData(d.data.take(int(length)))
	}
}

// A deltaBytesDecoder reads strings of which each starts with a part of the one before. The
// lengths of those prefixes come first, in the delta encoding, and then the suffixes as for a
// deltaLengthDecoder. So "cat" "car" is the prefixes 0 2 and the suffixes "cat" "r".
type deltaBytesDecoder struct {
	prefixes *deltaDecoder
	suffixes *deltaLengthDecoder
	width    int // the length that each string must have, or 0 for any

	previous      []byte
	suffixLengths []int64
}

func newDeltaBytesDecoder(data cursor, width int) *deltaBytesDecoder {
	prefixes := newDeltaDecoder(data, lengthBytes)
	return &deltaBytesDecoder{prefixes: prefixes, suffixes: newDeltaLengthDecoder(prefixes.after()), width: width}
}

func (d *deltaBytesDecoder) decode(v *values, n int) {
	d.suffixLengths = d.suffixLengths[:0]
	d.suffixes.lengths.read(extend(&d.suffixLengths, n))
	// The prefixes' lengths are read into the place of the words, and then replaced one by one.
	words := extend(&v.words, n)
	d.prefixes.read(words)
	for i, prefix := range words {
		if prefix < 0 || prefix > int64(len(d.previous)) {
			colread.Damaged("a string repeats %d bytes of one that has %d", prefix, len(d.previous))
		}
		suffix := d.suffixes.data.take(int(d.suffixLengths[i]))
		d.previous = append(d.previous[:prefix], suffix...)
		if d.width != 0 && len(d.previous) != d.width {
			colread.Damaged("a value has %d bytes, where all have %d", len(d.previous), d.width)
		}
		words[i] = int64(len(d.previous))
		v.addData(d.previous)
	}
}
