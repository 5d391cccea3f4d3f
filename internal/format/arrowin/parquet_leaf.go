package arrowin

import (
	"cmp"
	"math"
	"slices"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"
)

// entries is a stretch of one leaf: its levels, and the values of those that are not null.
type entries struct {
	definitions, repetitions []int16
	words                    []int64 // an integer, the bits of a double, or a length in data
	data                     []byte

	next, taken, used int // how much of the levels, words and data has been assembled
}

// pass takes the next entry's levels, and checks them against what the other leaves have shown.
func (e *entries) pass(repetition, mostDefined int16) {
	if e.repetitions[e.next] != repetition || e.definitions[e.next] > mostDefined {
		panic(errRows)
	}
	e.next++
}

// elements counts those of the list that starts at the next entry.
func (e *entries) elements(repeated int16) int {
	n := 1
	for _, level := range e.repetitions[e.next+1:] {
		if level < repeated {
			break
		} else if level == repeated {
			n++
		}
	}
	return n
}

// set copies other, from the given places on.
func (e *entries) set(other *entries, levels, words, data int) {
	*e = entries{
		definitions: append(e.definitions[:0], other.definitions[levels:]...),
		repetitions: append(e.repetitions[:0], other.repetitions[levels:]...),
		words:       append(e.words[:0], other.words[words:]...),
		data:        append(e.data[:0], other.data[data:]...),
	}
}

// A leaf reads one column of one row group after another.
type leaf struct {
	*column
	reader file.ColumnChunkReader
	ahead  entries // read, but part of later rows
}

// open starts on the leaf's part of a row group.
func (l *leaf) open(f *file.Reader, group *file.RowGroupReader) error {
	chunk, err := group.MetaData().ColumnChunk(l.first)
	if err != nil {
		return err
	}
	if l.physical != parquet.Types.Int32 || !onlyDeltas(chunk.Encodings()) {
		l.reader, err = group.Column(l.first)
		return err
	}
	// DuckDB lets the differences of 32-bit numbers take 33 bits, which the library refuses.
	// Differences are stored alike at either width, so they are read as those of 64-bit numbers.
	pages, err := group.GetColumnPageReader(l.first)
	if err != nil {
		return err
	}
	narrow := f.MetaData().Schema.Column(l.first)
	wide := schema.NewColumn(schema.NewInt64Node(l.name, parquet.Repetitions.Optional, -1), narrow.MaxDefinitionLevel(), narrow.MaxRepetitionLevel())
	l.reader = file.NewColumnReader(wide, deltaPages{pages}, new(boundedAllocator), f.BufferPool()) //nolint:staticcheck // nothing else takes a type
	return nil
}

func onlyDeltas(encodings []parquet.Encoding) bool {
	return slices.Contains(encodings, parquet.Encodings.DeltaBinaryPacked) && !slices.ContainsFunc(encodings, func(e parquet.Encoding) bool {
		return e != parquet.Encodings.DeltaBinaryPacked && e != parquet.Encodings.RLE // which is for levels
	})
}

// deltaPages makes sure that a chunk's pages are what its description said.
type deltaPages struct{ file.PageReader }

func (p deltaPages) Page() file.Page {
	page := p.PageReader.Page()
	if page != nil && parquet.Encoding(page.Encoding()) != parquet.Encodings.DeltaBinaryPacked {
		panic("a page has an encoding that its column does not list")
	}
	return page
}

// read fills e with the entries of so many rows, which are the row group's last if so flagged.
func (l *leaf) read(e *entries, rows int, last bool, w *workspace) error {
	e.set(&l.ahead, 0, 0, 0)
	// In a list, only the start of the next row shows that a row has ended.
	end, started := 0, 0
	for ; l.repeated > 0 || end < rows; end++ {
		if end == len(e.repetitions) {
			step := rows - started
			if l.repeated > 0 {
				step = max(step, min(end, 256), 8)
			}
			if err := l.readMore(e, step, w); err != nil {
				return err
			} else if end == len(e.repetitions) {
				break
			}
		}
		if e.repetitions[end] == 0 {
			if started == rows {
				break
			}
			started++
		}
	}
	if started != rows || last && (end < len(e.repetitions) || l.reader.HasNext()) {
		return errRows
	}
	l.keepAhead(e, end)
	if last {
		return cmp.Or(l.reader.Err(), l.reader.Close())
	}
	return nil
}

// keepAhead copies the entries from end on, for the next chunk.
func (l *leaf) keepAhead(e *entries, end int) {
	words, data := len(e.words), len(e.data)
	for _, definition := range e.definitions[end:] {
		if definition == l.defined {
			if words--; len(e.data) > 0 {
				data -= int(e.words[words])
			}
		}
	}
	l.ahead.set(e, end, words, data)
}

// A workspace takes values in the library's types.
type workspace struct {
	bools   []bool
	int32s  []int32
	int64s  []int64
	int96s  []parquet.Int96
	floats  []float32
	doubles []float64
	strings []parquet.ByteArray
	fixed   []parquet.FixedLenByteArray
}

// readMore adds up to n entries, and none only at the end of the row group.
func (l *leaf) readMore(e *entries, n int, w *workspace) (err error) {
	switch r := l.reader.(type) {
	case *file.BooleanColumnChunkReader:
		err = readWords(e, n, &w.bools, r.ReadBatch, bit)
	case *file.Int32ColumnChunkReader:
		err = readWords(e, n, &w.int32s, r.ReadBatch, func(v int32) int64 { return int64(v) })
	case *file.Int64ColumnChunkReader:
		word := func(v int64) int64 { return v }
		if l.physical == parquet.Types.Int32 {
			word = func(v int64) int64 { return int64(int32(v)) }
		}
		err = readWords(e, n, &w.int64s, r.ReadBatch, word)
	case *file.Float32ColumnChunkReader:
		err = readWords(e, n, &w.floats, r.ReadBatch, func(v float32) int64 { return int64(math.Float64bits(float64(v))) })
	case *file.Float64ColumnChunkReader:
		err = readWords(e, n, &w.doubles, r.ReadBatch, func(v float64) int64 { return int64(math.Float64bits(v)) })
	case *file.Int96ColumnChunkReader:
		err = readWords(e, n, &w.int96s, r.ReadBatch, func(v parquet.Int96) int64 { return e.keep(v[:]) })
	case *file.ByteArrayColumnChunkReader:
		err = readWords(e, n, &w.strings, r.ReadBatchInPage, func(v parquet.ByteArray) int64 { return e.keep(v) })
	case *file.FixedLenByteArrayColumnChunkReader:
		err = readWords(e, n, &w.fixed, r.ReadBatch, func(v parquet.FixedLenByteArray) int64 { return e.keep(v) })
	}
	return cmp.Or(err, l.reader.Err())
}

func (e *entries) keep(value []byte) int64 {
	e.data = append(e.data, value...)
	return int64(len(value))
}

func readWords[T any](e *entries, n int, space *[]T, read func(int64, []T, []int16, []int16) (int64, int, error), word func(T) int64) error {
	*space = slices.Grow((*space)[:0], n)[:n]
	had := len(e.definitions)
	// The library leaves alone the levels that a column does not have.
	e.definitions, e.repetitions = append(e.definitions, make([]int16, n)...), append(e.repetitions, make([]int16, n)...)
	levels, values, err := read(int64(n), *space, e.definitions[had:], e.repetitions[had:])
	e.definitions, e.repetitions = e.definitions[:had+int(levels)], e.repetitions[:had+int(levels)]
	for _, value := range (*space)[:values] {
		e.words = append(e.words, word(value))
	}
	return err
}
