package columnar_test

import (
	"bytes"
	byteorder "encoding/binary"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/mfrec/mfrec/record"
	"github.com/mfrec/mfrec/record/columnar"
)

// These tests have arrow-go store known values in each way that it can.

// pairLayout takes a list of up to two values of any type, as text.
const (
	pairLayout = "01 R;05 N PIC 9;05 A PIC X(22) OCCURS 0 TO 2 DEPENDING ON N"
	pairSize   = 45
)

// A leafKind is a Parquet type, with the encodings that it can have besides plain and dictionary.
type leafKind struct {
	physical  parquet.Type
	logical   schema.LogicalType
	length    int
	encodings []parquet.Encoding
	// write stores a value made from a random number, and returns the text that it stands for.
	write func(w file.ColumnChunkWriter, n int64, definitions, repetitions []int16) (string, error)
}

func writerOf[T any](value func(n int64) (T, string)) func(file.ColumnChunkWriter, int64, []int16, []int16) (string, error) {
	return func(w file.ColumnChunkWriter, n int64, definitions, repetitions []int16) (string, error) {
		var values []T
		var texts string
		for i, definition := range definitions {
			if definition > 0 {
				v, text := value(n >> (9 * i))
				values = append(values, v)
				texts += fmt.Sprintf("%-22s", text)
			}
		}
		_, err := w.(interface {
			WriteBatch([]T, []int16, []int16) (int64, error)
		}).WriteBatch(values, definitions, repetitions)
		return texts, err
	}
}

func leafKinds() []leafKind {
	e, types, none := parquet.Encodings, parquet.Types, schema.NoLogicalType{}
	integers := []parquet.Encoding{e.DeltaBinaryPacked, e.ByteStreamSplit}
	floats := []parquet.Encoding{e.ByteStreamSplit, e.ALP}
	cents := func(n int64) (float64, string) { return float64(n%10000) / 100, fmt.Sprint(float64(n%10000) / 100) }
	return []leafKind{
		{types.Int32, none, -1, integers, writerOf(func(n int64) (int32, string) { return int32(n), fmt.Sprint(int32(n)) })},
		{types.Int64, none, -1, integers, writerOf(func(n int64) (int64, string) { return n, fmt.Sprint(n) })},
		{types.Int32, schema.NewIntLogicalType(32, false), -1, nil, writerOf(func(n int64) (int32, string) { return int32(n), fmt.Sprint(uint32(n)) })},
		{types.Double, none, -1, floats, writerOf(cents)},
		{types.Float, none, -1, floats, writerOf(func(n int64) (float32, string) {
			value, text := cents(n)
			return float32(value), text
		})},
		{types.ByteArray, schema.StringLogicalType{}, -1, []parquet.Encoding{e.DeltaLengthByteArray, e.DeltaByteArray},
			writerOf(func(n int64) (parquet.ByteArray, string) { return fmt.Append(nil, "k", n%999), fmt.Sprint("k", n%999) })},
		{types.FixedLenByteArray, schema.NewDecimalLogicalType(18, 0), 8, []parquet.Encoding{e.ByteStreamSplit},
			writerOf(func(n int64) (parquet.FixedLenByteArray, string) {
				return byteorder.BigEndian.AppendUint64(nil, uint64(n>>8)), fmt.Sprint(n >> 8)
			})},
		{types.Int96, none, -1, nil, writerOf(func(n int64) (v parquet.Int96, text string) {
			byteorder.LittleEndian.PutUint32(v[8:], uint32(2451545+n&15)) // from the Julian day of 2000-01-01
			return v, fmt.Sprintf("2000-01-%02d", 1+n&15)
		})},
	}
}

// parquetPairs returns a file for pairLayout with small pages, and the records that it stands for.
func parquetPairs(t testing.TB, kind leafKind, rows int, properties ...parquet.WriterProperty) (data []byte, want string) {
	leaf, err := schema.NewPrimitiveNodeLogical("A", parquet.Repetitions.Repeated, kind.logical, kind.physical, kind.length, -1)
	check(t, err)
	root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, schema.FieldList{leaf}, -1))
	var out bytes.Buffer
	properties = append(properties, parquet.WithDataPageSize(1500), parquet.WithDictionaryPageSizeLimit(3000))
	w := file.NewParquetWriter(&out, root, file.WithWriterProps(parquet.NewWriterProperties(properties...)))
	group, err := w.AppendRowGroupChecked()
	check(t, err)
	chunk, err := group.NextColumn()
	check(t, err)

	var records strings.Builder
	random := rand.New(rand.NewPCG(1, 2))
	for range rows {
		length := random.IntN(3)
		definitions := [][]int16{{0}, {1}, {1, 1}}[length]
		texts, err := kind.write(chunk, int64(random.Uint64()), definitions, []int16{0, 1}[:len(definitions)])
		check(t, err)
		fmt.Fprintf(&records, "%d%-44s", length, texts)
	}
	check(t, w.Close())
	return out.Bytes(), records.String()
}

// eachEncoding calls f with each type in each of its encodings, in both versions of data page.
func eachEncoding(f func(name string, kind leafKind, properties ...parquet.WriterProperty)) {
	for _, kind := range leafKinds() {
		for _, version := range []parquet.DataPageVersion{parquet.DataPageV1, parquet.DataPageV2} {
			name := fmt.Sprint(kind.physical, " ", kind.logical, " v", version+1, " ")
			page := parquet.WithDataPageVersion(version)
			f(name+"dictionary", kind, page)
			for _, encoding := range append(kind.encodings, parquet.Encodings.Plain) {
				f(name+encoding.String(), kind, page, parquet.WithDictionaryDefault(false),
					parquet.WithALPEncoding(encoding == parquet.Encodings.ALP), parquet.WithEncoding(encoding))
			}
		}
	}
}

func TestParquetEncodings(t *testing.T) {
	eachEncoding(func(name string, kind leafKind, properties ...parquet.WriterProperty) {
		t.Run(name, func(t *testing.T) {
			data, want := parquetPairs(t, kind, 4500, properties...) // more than one chunk of rows
			expect(t, pairLayout, record.Options{}, columnar.Parquet{}, data, want)
		})
	})
}

func TestParquetCompressions(t *testing.T) {
	c := compress.Codecs
	for _, codec := range []compress.Compression{c.Snappy, c.Gzip, c.Brotli, c.Zstd, c.Lz4Raw} {
		for _, version := range []parquet.DataPageVersion{parquet.DataPageV1, parquet.DataPageV2} {
			data, want := parquetPairs(t, leafKinds()[0], 1000, parquet.WithCompression(codec), parquet.WithDataPageVersion(version))
			expect(t, pairLayout, record.Options{}, columnar.Parquet{}, data, want)
		}
	}
}

func FuzzParquetEncodings(f *testing.F) {
	p := compile(f, pairLayout, record.Options{OnError: "skip"})
	eachEncoding(func(_ string, kind leafKind, properties ...parquet.WriterProperty) {
		data, _ := parquetPairs(f, kind, 12, properties...)
		f.Add(data)
	})
	f.Fuzz(func(t *testing.T, rows []byte) { checkSurvives(t, p, columnar.Parquet{}, rows, pairSize) })
}

// arrowPairs returns streams for pairLayout, each with the rows ["7", "a string past twelve"] twice.
func arrowPairs(t testing.TB) (streams [][]byte) {
	const row = `{"_file":[0,1], "_record":[{"key":"k","value":1}], "A":["7","a string past twelve"]}`
	dictionary := &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Uint8, ValueType: text}
	for _, typ := range []arrow.DataType{
		arrow.ListOf(arrow.BinaryTypes.StringView), arrow.LargeListOf(arrow.BinaryTypes.LargeString),
		arrow.ListViewOf(text), arrow.LargeListViewOf(text), arrow.FixedSizeListOf(2, text),
		arrow.ListOf(dictionary), arrow.RunEndEncodedOf(arrow.PrimitiveTypes.Int16, arrow.ListOf(text)),
	} {
		// The ignored columns come first, so that miscounting their buffers shows.
		union := arrow.DenseUnionOf([]arrow.Field{column("x", integer)}, []arrow.UnionTypeCode{0})
		fields := []arrow.Field{column("_file", union), column("_record", arrow.MapOf(text, integer)), column("A", typ)}
		streams = append(streams, arrowStream(t, row+","+row, fields...))
	}
	return streams
}

func TestArrowLayouts(t *testing.T) {
	want := strings.Repeat(fmt.Sprintf("2%-22s%-22s", "7", "a string past twelve"), 2)
	for _, stream := range arrowPairs(t) {
		expect(t, pairLayout, record.Options{}, columnar.Arrow{}, stream, want)
	}
}

func FuzzArrowLayouts(f *testing.F) {
	p := compile(f, pairLayout, record.Options{OnError: "skip"})
	for _, stream := range arrowPairs(f) {
		f.Add(stream)
	}
	f.Fuzz(func(t *testing.T, rows []byte) { checkSurvives(t, p, columnar.Arrow{}, rows, pairSize) })
}

func TestDictionariesThatGrowOrAreReplaced(t *testing.T) {
	fields := arrow.NewSchema([]arrow.Field{column("A", &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: text})}, nil)
	var out bytes.Buffer
	w := ipc.NewWriter(&out, ipc.WithSchema(fields), ipc.WithDictionaryDeltas(true))
	for _, letters := range []string{"ab", "abcb", "abcdea", "zy"} {
		rows := `[{"A":"` + strings.Join(strings.Split(letters, ""), `"},{"A":"`) + `"}]`
		batch, _, err := array.RecordFromJSON(memory.DefaultAllocator, fields, strings.NewReader(rows))
		check(t, err)
		check(t, w.Write(batch))
	}
	check(t, w.Close())
	expect(t, "01 R;05 A PIC X", record.Options{}, columnar.Arrow{}, out.Bytes(), "ab"+"abcb"+"abcdea"+"zy")
}
