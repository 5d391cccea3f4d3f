package columnar_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/mfrec/mfrec/record"
	"github.com/mfrec/mfrec/record/columnar"
)

// parquetWithKey has the library write one column, with a key and its value in the footer.
func parquetWithKey[T any](t *testing.T, key, value string, physical parquet.Type, logical schema.LogicalType, values ...T) []byte {
	leaf, err := schema.NewPrimitiveNodeLogical("K", parquet.Repetitions.Required, logical, physical, -1, -1)
	check(t, err)
	root, err := schema.NewGroupNode("schema", parquet.Repetitions.Required, schema.FieldList{leaf}, -1)
	check(t, err)
	var out bytes.Buffer
	w := file.NewParquetWriter(&out, root)
	check(t, w.AppendKeyValueMetadata(key, value))
	group, err := w.AppendRowGroupChecked()
	check(t, err)
	chunk, err := group.NextColumn()
	check(t, err)
	_, err = chunk.(interface {
		WriteBatch([]T, []int16, []int16) (int64, error)
	}).WriteBatch(values, nil, nil)
	check(t, err)
	check(t, w.Close())
	return out.Bytes()
}

// arrowWithKey is arrowStream for one column, with a key and its value in the schema.
func arrowWithKey(t *testing.T, key, value, rows string, field arrow.Field) []byte {
	plain := firstBatch(t, arrowStream(t, rows, field))
	metadata := arrow.NewMetadata([]string{key}, []string{value})
	return writeBatch(t, array.NewRecordBatch(arrow.NewSchema([]arrow.Field{field}, &metadata), plain.Columns(), plain.NumRows()))
}

func TestRangeIndexOfPandas(t *testing.T) {
	const layout = "01 R;05 K PIC X;05 N PIC 99"
	for index, want := range map[string]string{
		`"name":"N","start":11,"stop":13,"step":1`:   "a11b12",
		`"name":"n","start":30,"stop":10,"step":-10`: "a30b20",
		`"name":null,"start":1,"stop":3,"step":1`:    "a00b00",
		`"name":"row","start":1,"stop":3,"step":1`:   "a00b00",
		`"name":"K","start":1,"stop":3,"step":1`:     "a00b00",
		`"name":"N","start":1,"stop":2,"step":1`:     "!reset_index",
		`"name":"N","start":1,"stop":4,"step":1`:     "!reset_index",
	} {
		frame := fmt.Sprintf(`{"index_columns":[{"kind":"range",%s}]}`, index)
		rows := parquetWithKey(t, "pandas", frame, parquet.Types.ByteArray, schema.StringLogicalType{}, parquet.ByteArray("a"), parquet.ByteArray("b"))
		stream := arrowWithKey(t, "pandas", frame, `{"K":"a"},{"K":"b"}`, column("K", text))
		expect(t, layout, record.Options{}, columnar.Parquet{}, rows, want)
		expect(t, layout, record.Options{}, columnar.Arrow{}, stream, want)
	}
}

func TestCalendarOfSpark(t *testing.T) {
	const legacy, version = "org.apache.spark.legacyDateTime", "org.apache.spark.version"
	const day = int32(-354280) // 1000-01-01 in the Julian calendar, and 1000-01-06 in ours
	const microseconds = int64(day) * 24 * 60 * 60 * 1e6
	date := func(key, value string) []byte {
		return parquetWithKey(t, key, value, parquet.Types.Int32, schema.DateLogicalType{}, day)
	}
	timestamp := func(inUTC bool) []byte {
		logical := schema.NewTimestampLogicalType(inUTC, schema.TimeUnitMicros)
		return parquetWithKey(t, legacy, "", parquet.Types.Int64, logical, microseconds)
	}
	for want, files := range map[string][][]byte{
		"1000-01-01": {date(legacy, ""), date(version, "2.4.8"), timestamp(true)},
		"1000-01-06": {date(version, "3.5.1"), timestamp(false)},
	} {
		for _, rows := range files {
			expect(t, "01 R;05 K PIC X(10)", record.Options{}, columnar.Parquet{}, rows, want)
		}
	}
}

// INT96 has a mark of its own, and changed its calendar one version later.
func TestCalendarOfSparkInInt96(t *testing.T) {
	const spark = "org.apache.spark."
	// Day 2,086,308 is 1000-01-01 in the Julian calendar, and 1000-01-06 in ours.
	midnight := parquet.NewInt96([3]uint32{0, 0, 2_086_308})
	for _, c := range []struct{ key, value, want string }{
		{"legacyINT96", "", "1000-01-01"},
		{"version", "3.0.1", "1000-01-01"},
		{"version", "3.1.0", "1000-01-06"},
		{"legacyDateTime", "", "1000-01-06"},
	} {
		rows := parquetWithKey(t, spark+c.key, c.value, parquet.Types.Int96, schema.NoLogicalType{}, midnight)
		expect(t, "01 R;05 K PIC X(10)", record.Options{}, columnar.Parquet{}, rows, c.want)
	}
}

func TestColumnMayNameTheRecord(t *testing.T) {
	rows := arrowStream(t, `{"ORDER.WHO.NAME":"a"}`, column("ORDER.WHO.NAME", text))
	expect(t, "01 ORDER;05 WHO;10 NAME PIC X", record.Options{}, columnar.Arrow{}, rows, "a")
}
