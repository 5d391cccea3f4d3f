package record_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/record"
)

// planOfItems compiles a record that has the given items.
func planOfItems(t *testing.T, options record.Options, items ...string) *record.Plan {
	t.Helper()
	const margin = "\n       "
	source := margin + "01 R." + margin + strings.Join(items, "."+margin) + ".\n"
	layout, err := copybook.Parse("r.cpy", []byte(source), copybook.Options{})
	if err != nil {
		t.Fatal(err)
	}
	plan, err := record.Compile(layout, options)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestTimestampsAreWritten(t *testing.T) {
	tests := []struct {
		picture, how string
		options      record.Options
		value        any
		want, fault  string // want is the stored text, or hex after an x
	}{
		{picture: "X(26)", how: "db2", value: "0001-01-01", want: "0001-01-01-00.00.00.000000"},
		{picture: "X(26)", how: "db2", value: "9999-12-31 23:59:59.999999", want: "9999-12-31-23.59.59.999999"},
		{picture: "X(26)", how: "db2", value: "2024-02-28T24:00:00", want: "2024-02-29-00.00.00.000000"},
		{picture: "X(26)", how: "db2", value: "2024-02-28T23:59:60", fault: "not a timestamp"},
		{picture: "X(26)", how: "db2", value: "2024-01-01T00:00:00.0000001", fault: "more precise"},
		{
			picture: "X(26)", how: "db2", want: "2024-01-01-23.30.00.000001",
			value: time.Date(2024, 1, 2, 0, 30, 0, 1000, time.FixedZone("", 3600)),
		},
		{
			picture: "X(26)", how: "db2", options: record.Options{Round: true},
			value: "9999-12-31T23:59:59.9999995", fault: "does not fit",
		},
		{picture: "9(12)", how: "YYYYMMDDHHMM", value: "2024-01-02T03:04:05", fault: "more precise"},
		{
			picture: "9(12)", how: "YYYYMMDDHHMM", options: record.Options{Round: true},
			value: "2024-12-31T23:59:30", want: "202501010000",
		},
		{
			picture: "9(12)", how: "YYYYMMDDHHMM", options: record.Options{Truncate: true},
			value: "2024-12-31T23:59:59", want: "202412312359",
		},
		{
			picture: "9(12)", how: "YYMMDDhhmmss", options: record.Options{Century: 1950},
			value: "2050-01-01", fault: "1950 to 2049",
		},
		// The z/Architecture Principles of Operation lists this value for the start of 2000.
		{picture: "X(8)", how: "stck", value: "2000-01-01T00:00:00", want: "xb361183f48000000"},
		{picture: "X(8)", how: "stck", value: "2042-09-18", fault: "does not fit"},
		{picture: "X(8)", how: "stck", value: "1900-01-01", fault: "does not fit"},
	}
	for _, test := range tests {
		test.options.CodePage = "ascii"
		test.options.Fields = []string{"F=timestamp:" + test.how}
		r := planOfItems(t, test.options, "05 F PIC "+test.picture).NewRecord()
		err := r.Set("F", test.value)
		if test.fault != "" {
			if err == nil || !strings.Contains(err.Error(), test.fault) {
				t.Errorf("%v as %s: got %v, want %q", test.value, test.how, err, test.fault)
			}
			continue
		}
		raw, _ := r.Raw()
		if err != nil || string(raw) != test.want && "x"+hex.EncodeToString(raw) != test.want {
			t.Errorf("%v as %s: got %q, %v, want %q", test.value, test.how, raw, err, test.want)
		}
	}
}

func TestRecordWithoutStruct(t *testing.T) {
	options := record.Options{CodePage: "ascii", Fields: []string{"ZIP=digits", "SEEN=timestamp:YYYYMMDDhhmmssff"}}
	plan := planOfItems(t, options, "05 ZIP PIC 9(5)", "05 SEEN PIC 9(16)", "05 N PIC 9",
		"05 FEES OCCURS 0 TO 3 DEPENDING ON N", "10 FEE PIC 9V99")
	const data = "02134" + "2024022913055925" + "2" + "150" + "   " + "999"
	r, err := plan.NewReader(t.Context(), strings.NewReader(data)).Read()
	if err != nil {
		t.Fatal(err)
	}

	got := map[string]any{"stale": true}
	if err := r.Decode(&got); err != nil {
		t.Fatal(err)
	}
	want := map[string]any{
		"ZIP":  "02134",
		"SEEN": time.Date(2024, 2, 29, 13, 5, 59, 250e6, time.UTC),
		"N":    decimal.New(2, 0),
		"FEES": []any{map[string]any{"FEE": decimal.New(150, 2)}, map[string]any{"FEE": nil}},
	}
	if diff := cmp.Diff(want, got, cmp.Comparer(func(a, b decimal.Decimal) bool { return a == b })); diff != "" {
		t.Error(diff)
	}

	const row = `{"ZIP":"02134","SEEN":"2024-02-29T13:05:59.25","N":2,"FEES":[{"FEE":1.50},{"FEE":null}]}`
	if text, err := json.Marshal(r); err != nil || string(text) != row {
		t.Errorf("got %s, %v", text, err)
	}
	if err := r.Set("ZIP", 7); err != nil {
		t.Fatal(err)
	}
	if text, err := json.Marshal(r); err != nil || !bytes.HasPrefix(text, []byte(`{"ZIP":"00007",`)) {
		t.Errorf("after Set, got %s, %v", text, err)
	}
}
