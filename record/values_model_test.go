package record_test

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/record"
	"github.com/mfrec/mfrec/record/columnar"
)

// valueItems are the fields that inventValues fills, and valueFields says how they are read.
var (
	valueItems = []string{
		"05 CODE-NO PIC S9(5)V9 COMP-3", "05 AT-DB2 PIC X(26)", "05 AT-NUM PIC 9(12)", "05 AT-FINE PIC X(29)",
		"05 AT-CLOCK PIC X(8)", "05 NOTE PIC X(9)", "05 PACKED PIC S9(3) COMP-3", "05 ZONED PIC 9(3)",
	}
	valueFields = []string{
		"CODE-NO=digits", "AT-DB2=timestamp:db2", "AT-NUM=timestamp:YYMMDDhhmmss",
		"AT-FINE=timestamp:DD/MM/YYYYThh:mm:ss.fffffffff", "AT-CLOCK=timestamp:stck",
	}
)

// inventValues returns a record in ASCII, and the JSON that it must give. It works from the
// standard library's formats, and shares nothing with the codecs.
func inventValues(random *rand.Rand, o record.Options) (data []byte, row string) {
	between := func(firstYear, lastYear int) time.Time {
		from := time.Date(firstYear, 1, 1, 0, 0, 0, 0, time.UTC).Unix()
		to := time.Date(lastYear+1, 1, 1, 0, 0, 0, 0, time.UTC).Unix()
		seconds := []int64{from, to - 1, from + random.Int64N(to-from)}[min(random.IntN(8), 2)]
		return time.Unix(seconds, random.Int64N(1e9)).UTC()
	}
	const iso = "2006-01-02T15:04:05"
	code := 1 + random.IntN(999)
	db2, short, fine, clock := between(1, 9999), between(o.Century, o.Century+99), between(1, 9999), between(1901, 2041)

	data = []byte{0, 0, byte(code/100<<4 | code/10%10), byte(code%10<<4 | 0xD)}
	data = db2.AppendFormat(data, "2006-01-02-15.04.05.000000")
	data = short.AppendFormat(data, "060102150405")
	data = fine.AppendFormat(data, "02/01/2006T15:04:05.000000000")
	micros := clock.UnixMicro() - time.Date(1900, 1, 1, 0, 0, 0, 0, time.UTC).UnixMicro()
	data = binary.BigEndian.AppendUint64(data, uint64(micros)<<12|random.Uint64N(2))

	note := ""
	for range 9 {
		char := "AAAb \x00\t\x7f"[random.IntN(8)]
		data = append(data, char)
		switch {
		case char >= ' ' && char != 0x7f:
			note += string(char)
		case o.Control == "space":
			note += " "
		}
	}

	sign := byte(0xA + random.IntN(6))
	last := []byte("3C")[random.IntN(2)] // C is 3 with a plus
	data = append(data, 0x12, 0x30|sign, '1', '2', last)
	packed, zoned := "123", "123"
	if sign == 0xB || sign == 0xD {
		packed = "-123"
	}
	if o.StrictSigns && sign != 0xC && sign != 0xD {
		packed = "null"
	}
	if o.StrictSigns && last == 'C' {
		zoned = "null"
	}
	return data, fmt.Sprintf(`{"CODE-NO":"-%05d.%d","AT-DB2":%q,"AT-NUM":%q,"AT-FINE":%q,"AT-CLOCK":%q,`+
		`"NOTE":%q,"PACKED":%s,"ZONED":%s}`+"\n", code/10, code%10, db2.Format(iso+".000000"), short.Format(iso),
		fine.Format(iso+".000000000"), clock.Format(iso+".000000"), strings.TrimRight(note, " "), packed, zoned)
}

func TestValuesAgainstModel(t *testing.T) {
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 0))
		options := record.Options{
			CodePage:    "ascii",
			Fields:      valueFields,
			Century:     1900 + random.IntN(100),
			Control:     []string{"space", "drop"}[seed%2],
			StrictSigns: seed >= 2,
			OnError:     "null",
		}
		var file []byte
		var want strings.Builder
		for range 200 {
			data, row := inventValues(random, options)
			file = append(file, data...)
			want.WriteString(row)
		}
		options.NoSanityCheck = true // the text is full of control characters
		plan := planOfItems(t, options, valueItems...)
		checkValues(t, plan, file, want.String())
	}
}

// checkValues checks that a file has the wanted rows, and keeps them through every format.
func checkValues(t *testing.T, plan *record.Plan, file []byte, want string) {
	t.Helper()
	convert := func(encode bool, c record.Conversion, input []byte) []byte {
		run := plan.Decode
		if encode {
			run = plan.Encode
		}
		var out bytes.Buffer
		if _, err := run(t.Context(), &out, c, record.Stream("in", bytes.NewReader(input))); err != nil {
			t.Fatalf("%T: %v", c.Format, err)
		}
		return out.Bytes()
	}
	if diff := cmp.Diff(want, string(convert(false, record.Conversion{}, file))); diff != "" {
		t.Fatal(diff)
	}

	var marshaled []byte
	reader := plan.NewReader(t.Context(), bytes.NewReader(file))
	for r, err := reader.Read(); err == nil; r, err = reader.Read() {
		row, _ := json.Marshal(r)
		marshaled = append(append(marshaled, row...), '\n')
	}
	if diff := cmp.Diff(want, string(marshaled)); diff != "" {
		t.Errorf("json.Marshal: %s", diff)
	}

	for _, c := range []record.Conversion{
		{Format: record.JSONLines}, {Format: record.CSV}, {Format: record.TSV, NoColumnNames: true},
		{Format: columnar.Parquet{}}, {Format: columnar.Arrow{}},
	} {
		written := convert(true, c, convert(false, c, file))
		got := string(convert(false, record.Conversion{}, written))
		if diff := cmp.Diff(strings.ReplaceAll(want, "null", "0"), got); diff != "" {
			t.Errorf("through %T: %s", c.Format, diff)
		}
		c.Lossless = true
		if !bytes.Equal(convert(true, c, convert(false, c, file)), file) {
			t.Errorf("through %T with Lossless, the bytes changed", c.Format)
		}
	}
}
