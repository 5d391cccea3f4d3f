package parquet

import (
	"encoding/binary"

	"github.com/mfrec/mfrec/internal/format/colread"
)

// maxValueBytes bounds the strings of one leaf in one chunk of rows, which as records take about
// half a megabyte. A dictionary lets a tiny file repeat a long string until memory runs out.
const maxValueBytes = 256 << 20

// values holds decoded values of one leaf, in a form that serves every physical type.
type values struct {
	// words has a number for each value: an integer, the bits of a float, 0 or 1 for a boolean, or
	// the length of a string of bytes.
	words []int64
	data  []byte // the strings, one after another
}

// addData appends a string's bytes, whose length the caller puts in words.
func (v *values) addData(value []byte) {
	if len(v.data) > maxValueBytes {
		tooManyBytes()
	}
	v.data = append(v.data, value...)
}

func tooManyBytes() {
	colread.NotSupported("a few thousand rows hold more than %d MiB, which is too much for their field", maxValueBytes>>20)
}

// A valueDecoder reads the values of one page, some at a time.
type valueDecoder interface {
	// decode adds the next n values to v.
	decode(v *values, n int)
}

// newValueDecoder returns a decoder of a page's data. dict is nil if the column chunk has none.
func newValueDecoder(encoding int, s storage, data cursor, dict *dictionary) valueDecoder {
	isInteger := s.physical == physicalInt32 || s.physical == physicalInt64
	isFloat := s.physical == physicalFloat || s.physical == physicalDouble
	isString := s.physical == physicalBytes || s.physical == physicalFixed
	switch {
	case encoding == encodingPlain:
		return &plainDecoder{storage: s, data: data}
	case encoding == encodingDictionary || encoding == encodingPlainDictionary:
		return newIndexDecoder(data, dict)
	case encoding == encodingRLE && s.physical == physicalBool:
		return &boolRunDecoder{bits: hybridDecoder[int64]{data: data.takeSized(), width: 1}}
	case encoding == encodingDelta && isInteger:
		return newDeltaDecoder(data, s.width)
	case encoding == encodingDeltaLength && s.physical == physicalBytes:
		return newDeltaLengthDecoder(data)
	case encoding == encodingDeltaBytes && isString:
		return newDeltaBytesDecoder(data, s.width)
	case encoding == encodingByteStreamSplit && s.width > 0:
		return &plainDecoder{storage: s, data: joinStreams(data, s.width)}
	case encoding == encodingALP && isFloat:
		return newALPDecoder(data, s.width)
	}
	colread.Damaged("a page has encoding %d, which is not known for %s", encoding, physicalNames[s.physical])
	return nil
}

// A plainDecoder reads values that simply follow each other. Numbers are little-endian, a string
// comes after its length, and booleans take a bit each.
type plainDecoder struct {
	storage
	data     cursor
	usedBits int // of the first byte of data, by booleans
}

func (d *plainDecoder) decode(v *values, n int) {
	switch {
	case d.physical == physicalBool:
		rest := d.data
		unpack(extend(&v.words, n), rest.takeBits(d.usedBits+n, 1), d.usedBits, 1)
		d.data.take((d.usedBits + n) / 8)
		d.usedBits = (d.usedBits + n) % 8
	case d.physical == physicalBytes:
		for range n {
			value := d.data.takeSized()
			v.words = append(v.words, int64(len(value)))
			v.data = append(v.data, value...)
		}
	case d.holdsBytes():
		v.data = append(v.data, d.data.takeArray(n, d.width)...)
		for range n {
			v.words = append(v.words, int64(d.width))
		}
	case d.width == 4:
		stored := d.data.takeArray(n, 4)
		words := extend(&v.words, n)
		for i := range words {
			words[i] = int64(int32(binary.LittleEndian.Uint32(stored[4*i:])))
		}
	default:
		stored := d.data.takeArray(n, 8)
		words := extend(&v.words, n)
		for i := range words {
			words[i] = int64(binary.LittleEndian.Uint64(stored[8*i:]))
		}
	}
}

// joinStreams turns the byte stream split encoding into the plain one. It stores the first bytes
// of all values, then their second bytes, and so on, which compresses better.
func joinStreams(split []byte, width int) []byte {
	if len(split)%width != 0 {
		pageTooShort()
	}
	n := len(split) / width
	plain := make([]byte, len(split))
	for stream := 0; stream < width && n > 0; stream++ {
		for i, b := range split[stream*n:][:n] {
			plain[i*width+stream] = b
		}
	}
	return plain
}

// A boolRunDecoder reads booleans in the hybrid encoding.
type boolRunDecoder struct {
	bits hybridDecoder[int64]
}

func (d *boolRunDecoder) decode(v *values, n int) { d.bits.read(extend(&v.words, n)) }

// A dictionary holds the values of a dictionary page, to which data pages refer by index.
type dictionary struct {
	values
	holdsBytes bool
	starts     []int32 // where each string is in data; a page is smaller than 2 GiB
}

// load replaces the content with the n values of a page.
func (d *dictionary) load(s storage, page cursor, n int) {
	if n/8 > len(page) {
		pageTooShort() // even a boolean takes a bit
	}
	d.words = d.words[:0]
	d.data = d.data[:0]
	d.starts = d.starts[:0]
	plain := plainDecoder{storage: s, data: page}
	plain.decode(&d.values, n)

	d.holdsBytes = s.holdsBytes()
	if d.holdsBytes {
		start := int32(0)
		for _, length := range d.words {
			d.starts = append(d.starts, start)
			start += int32(length)
		}
	}
}

// An indexDecoder reads indexes into a dictionary. A byte gives their width, and they follow in
// the hybrid encoding.
type indexDecoder struct {
	indexes    hybridDecoder[int64]
	dictionary *dictionary
}

func newIndexDecoder(data cursor, dict *dictionary) *indexDecoder {
	const maxWidth = 32
	if dict == nil {
		colread.Damaged("a page refers to a dictionary, and there is none")
	}
	width := int(data.byte())
	if width > maxWidth {
		colread.Damaged("the indexes into a dictionary have %d bits", width)
	}
	return &indexDecoder{indexes: hybridDecoder[int64]{data: data, width: width}, dictionary: dict}
}

func (d *indexDecoder) decode(v *values, n int) {
	dict := d.dictionary
	// The indexes are read into the place of the words, and then replaced one by one.
	words := extend(&v.words, n)
	d.indexes.read(words)
	for i, index := range words {
		if index >= int64(len(dict.words)) {
			colread.Damaged("a page refers to value %d of a dictionary of %d", index+1, len(dict.words))
		}
		words[i] = dict.words[index]
		if dict.holdsBytes {
			v.addData(dict.data[dict.starts[index]:][:words[i]])
		}
	}
}
