package columnar_test

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/mfrec/mfrec/record"
	"github.com/mfrec/mfrec/record/columnar"
)

var (
	text, binary   = arrow.BinaryTypes.String, arrow.BinaryTypes.Binary
	integer        = arrow.PrimitiveTypes.Int64
	single, double = arrow.PrimitiveTypes.Float32, arrow.PrimitiveTypes.Float64
)

// expect encodes rows to text records, and wants just those, or a part of the error after "!".
func expect(t *testing.T, entries string, o record.Options, f record.Format, rows []byte, want string) {
	t.Helper()
	o.CodePage = "latin1"
	got, _, err := tryEncode(t, compile(t, entries, o), f, bytes.NewReader(rows))
	if part, fails := strings.CutPrefix(want, "!"); fails && !strings.Contains(fmt.Sprint(err), part) || !fails && (err != nil || string(got) != want) {
		t.Errorf("got %q and error %v, want %q", got, err, want)
	}
}

func TestValues(t *testing.T) {
	const money, date = "-9(3).99", "X(8)"
	for _, test := range []struct {
		picture     string
		typ         arrow.DataType
		value, want string
	}{
		{money, arrow.PrimitiveTypes.Int8, `-128`, "-128.00"},
		{"9(20)", arrow.PrimitiveTypes.Uint64, `18446744073709551615`, "18446744073709551615"},
		{money, integer, `1000`, "!A"},
		{money, &arrow.Decimal32Type{Precision: 5, Scale: 1}, `"-1.5"`, "-001.50"},
		{money, &arrow.Decimal128Type{Precision: 38, Scale: 30}, `"-1.25"`, "-001.25"},
		{money, &arrow.Decimal256Type{Precision: 76, Scale: 60}, `"-1.25"`, "-001.25"},
		{money, &arrow.Decimal128Type{Precision: 9, Scale: 3}, `"1.255"`, "!--round"},
		{money, double, `0.1`, " 000.10"},
		{money, single, `19.99`, " 019.99"},
		{money, double, `0.30000000000000004`, "!--round"},
		{money, double, `"NaN"`, "!cannot hold NaN"},
		{"9(18)", double, `9007199254740991`, "009007199254740991"},
		{"9(18)", double, `9007199254740993`, "!too few digits"},
		{"9(16)V99", double, `1234567890123456.78`, "!too few digits"},
		{"9(7)V99", single, `1234567.89`, "!too few digits"},
		{"9(4)", arrow.FixedWidthTypes.Float16, `2049`, "!16-bit float"},
		{"9(4)", arrow.FixedWidthTypes.Float16, `2047`, "2047"},
		{"9V9(17)", double, `1.25`, "125000000000000000"},
		{money, text, `" 12.5 "`, " 012.50"},
		{money, text, `"x"`, "!not a number"},
		{money, arrow.FixedWidthTypes.Boolean, `true`, "!of type bool, where a number is expected"},
		{money, arrow.FixedWidthTypes.Date32, `"2024-02-29"`, "!where a number is expected"},
		{money, arrow.FixedWidthTypes.Time32s, `"10:00:00"`, "!where a number is expected"},
		{money, arrow.ListOf(integer), `[1]`, "!is a list, where a number"},
		{"X(3)", arrow.BinaryTypes.LargeString, `"é"`, "\xE9  "},
		{"X(3)", arrow.BinaryTypes.StringView, `"ab"`, "ab "},
		{"X(3)", &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: text}, `"ab"`, "ab "},
		{"X(3)", arrow.RunEndEncodedOf(arrow.PrimitiveTypes.Int32, text), `"ab"`, "ab "},
		{"X(3)", integer, `42`, "42 "},
		{"X(3)", arrow.Null, `null`, "   "},
		{"X(3)", binary, `"/w=="`, "!UTF-8"},
		{date, arrow.FixedWidthTypes.Date32, `"1969-12-31"`, "19691231"},
		{date, arrow.FixedWidthTypes.Date64, `"2024-02-29"`, "20240229"},
		{date, &arrow.TimestampType{Unit: arrow.Nanosecond}, `"1969-12-31T00:00:00"`, "19691231"},
		{date, &arrow.TimestampType{Unit: arrow.Second, TimeZone: "+09:00"}, `"2024-02-28T15:00:00Z"`, "20240229"},
		{date, &arrow.TimestampType{Unit: arrow.Millisecond}, `"2024-02-29T00:00:00.001"`, "!time of day"},
		{date, text, `"2024-02-29"`, "20240229"},
		{date, integer, `20240229`, "!where a date is expected"},
	} {
		t.Run(test.typ.String()+" "+test.value, func(t *testing.T) {
			var o record.Options
			if test.picture == date {
				o.Fields = []string{"A=date:YYYYMMDD"}
			}
			rows := arrowStream(t, `{"A":`+test.value+`}`, column("A", test.typ))
			expect(t, "01 R;05 A PIC "+test.picture, o, columnar.Arrow{}, rows, test.want)
		})
	}
}

const nested = "01 R;05 CUSTOMER;10 FULL-NAME PIC XX;05 N PIC 9;05 QTY PIC 9 OCCURS 0 TO 2 DEPENDING ON N"

func TestColumns(t *testing.T) {
	customer := func(key string) arrow.Field { return column("customer", arrow.StructOf(column(key, text))) }
	list := column("QTY", arrow.LargeListOf(integer))
	for _, test := range []struct {
		row     string
		columns []arrow.Field
		want    string
	}{
		{`{"QTY":[7,8], "customer":{"fullName":"ab"}}`, []arrow.Field{list, customer("fullName")}, "ab278"},
		{`{"qty_1":7, "full_name":"ab"}`, []arrow.Field{column("qty_2", integer), column("qty_1", integer), column("full_name", text)}, "ab17 "},
		{`{"CUSTOMER.FULL-NAME":"ab"}`, []arrow.Field{column("CUSTOMER.FULL-NAME", text), column("QTY", arrow.Null)}, "ab0  "},
		{`{"N":0, "_file":"x", "_parent":1}`, []arrow.Field{column("N", integer), column("_file", text), column("_parent", integer)}, "  0  "},
		{`{"N":0, "_raw":"616230787A"}`, []arrow.Field{column("N", integer), column("_raw", text)}, "ab0xz"},
		{`{"QTY":[1,2,3]}`, []arrow.Field{list}, "!QTY: the list has 3 elements, and the table holds at most 2"},
		{`{"QTY":[1,22]}`, []arrow.Field{list}, "!QTY(2)"},
		{`{"QTY":1}`, []arrow.Field{column("QTY", integer)}, "!where a list is expected"},
		{`{}`, []arrow.Field{customer("FUL-NAME")}, `!CUSTOMER: unknown column "FUL-NAME"; did you mean FULL-NAME?`},
		{`{}`, []arrow.Field{column("COLOUR", text)}, `!unknown column "COLOUR"`},
		{`{}`, []arrow.Field{list, column("QTY_2", integer)}, "!the same field"},
		{`{}`, []arrow.Field{column("N", integer), column("n", integer)}, "!the same field"},
		{`{}`, []arrow.Field{column("_record", integer)}, "!no column"},
	} {
		expect(t, nested, record.Options{}, columnar.Arrow{}, arrowStream(t, test.row, test.columns...), test.want)
	}
}

func TestOlderListsAndFaultyRows(t *testing.T) {
	element := schema.NewInt32Node("array", parquet.Repetitions.Repeated, -1)
	list := schema.MustGroup(schema.NewGroupNodeConverted("QTY", parquet.Repetitions.Required, schema.FieldList{element}, schema.ConvertedTypes.List, -1))
	for _, n := range []schema.Node{list, schema.NewInt32Node("QTY", parquet.Repetitions.Repeated, -1)} {
		var rows bytes.Buffer
		w := file.NewParquetWriter(&rows, schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, schema.FieldList{n}, -1)))
		group, err := w.AppendRowGroupChecked()
		check(t, err)
		leaf, err := group.NextColumn()
		check(t, err)
		// The rows are [1 2], [], [3 4 5] and [6].
		_, err = leaf.(*file.Int32ColumnChunkWriter).WriteBatch([]int32{1, 2, 3, 4, 5, 6}, []int16{1, 1, 0, 1, 1, 1, 1}, []int16{0, 1, 0, 0, 1, 1, 0})
		check(t, err)
		check(t, w.Close())
		expect(t, nested, record.Options{OnError: "skip"}, columnar.Parquet{}, rows.Bytes(), "  212"+"  0  "+"  16 ")
	}
}

func TestEditWinsOverRaw(t *testing.T) {
	rows := arrowStream(t, `{"A":2, "_raw":"QP////////8="}`, column("A", double), column("_raw", binary))
	expect(t, "01 R;05 A COMP-2", record.Options{}, columnar.Arrow{}, rows, "\x41\x20\x00\x00\x00\x00\x00\x00")
}

func TestPipesAndCuts(t *testing.T) {
	p := compile(t, orders, orderOptions)
	for name, f := range formats {
		rows, _ := decode(t, p, record.Conversion{Format: f}, randomOrders(20))
		got, summary, err := tryEncode(t, p, f, io.MultiReader(bytes.NewReader(rows)))
		if check(t, err); !bytes.Equal(got, encode(t, p, f, rows)) || len(summary.Warnings) > 0 {
			t.Errorf("%s from a pipe: got %q, %q", name, got, summary.Warnings)
		}
		for size := range rows {
			if _, summary, err := tryEncode(t, p, f, bytes.NewReader(rows[:size])); err == nil && len(summary.Warnings) == 0 {
				t.Errorf("%s cut to %d of %d bytes passes in silence", name, size, len(rows))
			}
		}
	}
	rows, _ := decode(t, p, record.Conversion{Format: columnar.Arrow{}}, nil)
	expect(t, orders, orderOptions, columnar.Arrow{}, slices.Concat(rows, rows), "!more follows the end")
}

// A damaged file may give records or an error, but whole records and no panic, not even one that
// the readers' last resort catches.
func FuzzEncode(f *testing.F) {
	p := compile(f, orders, orderOptions)
	for _, format := range []record.Format{columnar.Parquet{Compression: "none"}, columnar.Arrow{}, columnar.Arrow{File: true}} {
		rows, _ := decode(f, p, record.Conversion{Format: format, Lossless: true}, randomOrders(12))
		for at := 0; at < len(rows); at += 41 {
			damaged := bytes.Clone(rows)
			damaged[at] ^= byte(at)
			f.Add(damaged)
		}
	}
	f.Fuzz(func(t *testing.T, rows []byte) {
		checkSurvives(t, p, columnar.Parquet{}, rows, 17)
		checkSurvives(t, p, columnar.Arrow{}, rows, 17)
	})
}

func checkSurvives(t *testing.T, p *record.Plan, f record.Format, rows []byte, recordSize int64) {
	t.Helper()
	got, summary, err := tryEncode(t, p, f, bytes.NewReader(rows))
	if int64(len(got)) != recordSize*summary.Written {
		t.Errorf("%d bytes for %d records", len(got), summary.Written)
	}
	if strings.Contains(fmt.Sprint(err), "its parts do not agree") {
		t.Errorf("a check is missing: %v", err)
	}
}
