package columnar_test

import (
	"bytes"
	byteorder "encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/endian"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/mfrec/mfrec/record"
	"github.com/mfrec/mfrec/record/columnar"
)

// inByteOrder writes one value, whose bytes are given as they would be in big-endian order.
func inByteOrder(t *testing.T, order endian.Endianness, typ arrow.DataType, value []byte) []byte {
	if value = bytes.Clone(value); order == endian.LittleEndian {
		slices.Reverse(value)
	}
	values := array.MakeFromData(array.NewData(typ, 1, []*memory.Buffer{nil, memory.NewBufferBytes(value)}, nil, 0, 0))
	fields := arrow.NewSchemaWithEndian([]arrow.Field{column("A", typ)}, nil, order)
	return writeBatch(t, array.NewRecordBatch(fields, []arrow.Array{values}, 1))
}

func TestByteOrders(t *testing.T) {
	const money = "01 R;05 A PIC -9(3).99"
	minus258 := append(bytes.Repeat([]byte{0xFF}, 30), 0xFE, 0xFE)
	for _, order := range []endian.Endianness{endian.LittleEndian, endian.BigEndian} {
		for _, typ := range []arrow.DecimalType{
			&arrow.Decimal64Type{Precision: 5, Scale: 2}, &arrow.Decimal128Type{Precision: 5, Scale: 2}, &arrow.Decimal256Type{Precision: 5, Scale: 2},
		} {
			expect(t, money, record.Options{}, columnar.Arrow{}, inByteOrder(t, order, typ, minus258[32-typ.BitWidth()/8:]), "-002.58")
		}
	}
	for order, numbers := range map[endian.Endianness]byteorder.AppendByteOrder{
		endian.LittleEndian: byteorder.LittleEndian, endian.BigEndian: byteorder.BigEndian,
	} {
		// One view holds its string, and one points at offset 2 of the second buffer.
		views := append(numbers.AppendUint32(nil, 12), "twelve bytes"...)
		views = append(numbers.AppendUint32(views, 13), "more"...)
		views = numbers.AppendUint32(numbers.AppendUint32(views, 1), 2)
		buffers := []*memory.Buffer{nil, memory.NewBufferBytes(views), memory.NewBufferBytes([]byte("x")), memory.NewBufferBytes([]byte("..more than it."))}
		values := array.MakeFromData(array.NewData(arrow.BinaryTypes.StringView, 2, buffers, nil, 0, 0))
		fields := arrow.NewSchemaWithEndian([]arrow.Field{column("A", values.DataType())}, nil, order)
		rows := writeBatch(t, array.NewRecordBatch(fields, []arrow.Array{values}, 2))
		expect(t, "01 R;05 A PIC X(13)", record.Options{}, columnar.Arrow{}, rows, "twelve bytes more than it.")
	}

	rows, _ := decode(t, compile(t, "01 R;05 A PIC S9V99 COMP-3", record.Options{}), record.Conversion{Format: columnar.Arrow{}}, unhex(t, "258D"))
	r, err := ipc.NewReader(bytes.NewReader(rows))
	check(t, err)
	batch, err := r.Read()
	check(t, err)
	got := batch.Column(0).Data().Buffers()[1].Bytes()[:16]
	if !endian.IsBigEndian {
		slices.Reverse(got)
	}
	if !bytes.Equal(got, minus258[16:]) {
		t.Errorf("-2.58 was written as % X", got)
	}
}

func TestABufferMustHoldWhatItClaims(t *testing.T) {
	const size = 3_000_000
	p, data := compile(t, "01 R;05 A PIC X(1000)", record.Options{}), bytes.Repeat([]byte{0xC1}, size)
	for _, f := range []columnar.Arrow{{Compression: "lz4"}, {Compression: "zstd"}, {Compression: "zstd", File: true}} {
		rows, _ := decode(t, p, record.Conversion{Format: f}, data)
		if !bytes.Equal(encode(t, p, f, rows), data) {
			t.Errorf("%+v: the records differ", f)
		}
		claim := bytes.LastIndex(rows, byteorder.LittleEndian.AppendUint64(nil, size))
		byteorder.LittleEndian.PutUint64(rows[claim:], 4e9)
		if _, _, err := tryEncode(t, p, f, bytes.NewReader(rows)); !strings.Contains(fmt.Sprint(err), "claims to hold 4000000000") {
			t.Errorf("%+v: got %v", f, err)
		}
	}
}

func TestAFailureThatWrapsEOFIsNotTheEnd(t *testing.T) {
	p := compile(t, orders, orderOptions)
	rows, _ := decode(t, p, record.Conversion{Format: columnar.Arrow{}}, randomOrders(3))
	dropped := iotest.ErrReader(fmt.Errorf("connection dropped: %w", io.EOF))
	const endMark = 8
	if _, _, err := tryEncode(t, p, columnar.Arrow{}, io.MultiReader(bytes.NewReader(rows[:len(rows)-endMark]), dropped)); err == nil {
		t.Error("there was no error")
	}
}

func TestDifferencesThatWrapAround(t *testing.T) {
	var rows bytes.Buffer
	root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, schema.FieldList{schema.NewInt32Node("A", parquet.Repetitions.Optional, -1)}, -1))
	w := file.NewParquetWriter(&rows, root, file.WithWriterProps(parquet.NewWriterProperties(
		parquet.WithDictionaryDefault(false), parquet.WithEncoding(parquet.Encodings.DeltaBinaryPacked))))
	group, err := w.AppendRowGroupChecked()
	check(t, err)
	leaf, err := group.NextColumn()
	check(t, err)
	_, err = leaf.(*file.Int32ColumnChunkWriter).WriteBatch([]int32{math.MaxInt32, math.MinInt32, 1, -2}, []int16{1, 1, 0, 1, 1}, nil)
	check(t, err)
	check(t, w.Close())
	expect(t, "01 R;05 A PIC S9(9) COMP", record.Options{}, columnar.Parquet{}, rows.Bytes(), string(unhex(t, "7FFFFFFF 80000000 00000000 00000001 FFFFFFFE")))
}

func TestTablesShareTheirMemory(t *testing.T) {
	entries := "01 R;05 A PIC X(1000)"
	for i := range 63 {
		entries += fmt.Sprintf(";05 T%d PIC X OCCURS 1", i)
	}
	var rows bytes.Buffer
	create := func(table string) (io.Writer, error) {
		if table == "R" {
			return &rows, nil
		}
		return io.Discard, nil
	}
	input := record.Stream("in", bytes.NewReader(bytes.Repeat([]byte{0xC1}, 1063*2500)))
	_, err := compile(t, entries, record.Options{}).DecodeTables(t.Context(), create, record.Conversion{Format: columnar.Parquet{}}, input)
	check(t, err)
	r, err := file.NewParquetReader(bytes.NewReader(rows.Bytes()))
	check(t, err)
	if r.NumRows() != 2500 || r.NumRowGroups() != 5 {
		t.Errorf("got %d rows in %d row groups, want 2500 in 5 of up to 512 KiB", r.NumRows(), r.NumRowGroups())
	}
}
