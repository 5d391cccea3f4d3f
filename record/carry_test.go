package record_test

import (
	"bytes"
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/record"
)

const dealBook = `01 HEAD.
05 KIND PIC X.
05 DAY PIC 99.
01 DEAL.
05 KIND PIC X.
05 LOT PIC 9 OCCURS 2.
`

func TestProgramsSeeTheShapeOfRows(t *testing.T) {
	options := record.Options{When: []string{"HEAD:KIND=H", "DEAL:KIND=D"}, Only: "DEAL", Carry: []string{"DAY"}, Flatten: true}
	plan := compile(t, dealBook, options)
	type deal struct {
		Day  *int
		Kind string
		Lot  [2]int
	}
	var records []*record.Record
	for r, err := range plan.NewReader(t.Context(), bytes.NewReader(ebcdic("D12H14D34H15D56"))).All() {
		if err != nil {
			t.Fatal(err)
		}
		records = append(records, r.Clone())
	}
	got := make([]deal, len(records))
	var written bytes.Buffer
	w := plan.NewWriter(&written)
	for i, r := range records {
		if err := errors.Join(r.Decode(&got[i]), w.Encode(&got[i])); err != nil {
			t.Fatal(err)
		}
	}
	want := []deal{{nil, "D", [2]int{1, 2}}, {new(14), "D", [2]int{3, 4}}, {new(15), "D", [2]int{5, 6}}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("structs (-want +got):\n%s", diff)
	}
	if err := w.Close(); err != nil || !bytes.Equal(written.Bytes(), ebcdic("D12D34D56")) {
		t.Errorf("wrote %X, %v; want the three deals", written.Bytes(), err)
	}

	if _, err := records[0].Int64("DAY"); !errors.Is(err, record.ErrNull) {
		t.Errorf("DAY before any header: %v, want ErrNull", err)
	}
	if err := records[1].Set("DAY", 1); !errors.As(err, new(*record.BindError)) {
		t.Errorf("Set of a carried field: %v, want a BindError", err)
	}
	if err := records[1].Set("LOT", 9, 1); err != nil {
		t.Fatal(err)
	}
	const edited = `{"DAY":14,"KIND":"D","LOT_1":3,"LOT_2":9}`
	if text, err := records[1].MarshalJSON(); err != nil || string(text) != edited {
		t.Errorf("MarshalJSON = %s, %v; want %s", text, err, edited)
	}
	var row map[string]any
	if err := records[1].Decode(&row); err != nil || len(row) != 4 || row["LOT_2"] == nil {
		t.Errorf("Decode into a map gave %v, %v; want the keys of %s", row, err, edited)
	}
}
