package record_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/record"
)

// checkBytes wants a record in hex, or else part of an error's message.
func checkBytes(t *testing.T, got []byte, err error, want string) {
	t.Helper()
	if strings.Trim(want, "0123456789ABCDEF ") != "" {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %X, %v; want an error with %q", got, err, want)
		}
	} else if err != nil || !bytes.Equal(got, fromHex(want)) {
		t.Errorf("got %X, %v; want %s", got, err, want)
	}
}

func TestSet(t *testing.T) {
	const (
		table = `01 R. 05 A PIC S999 COMP-3. 05 FILLER PIC X. 05 N PIC 9.
			05 T OCCURS 0 TO 3 DEPENDING ON N. 10 C PIC X. 10 D PIC 9. 05 Z PIC XX.`
		odd    = "012F 5C F2 C1F1 C2F2 E900" // an unusual sign, FILLER and a low-value
		nested = "01 R. 05 T OCCURS 2. 10 N PIC 9. 10 U PIC X OCCURS 0 TO 2 DEPENDING ON N."
		views  = "01 R. 05 K PIC X. 05 A PIC XX. 05 B REDEFINES A PIC 999 COMP-3."
	)
	type rec = *record.Record
	picked := record.Options{When: []string{"A:K=A", "B:K=B"}}
	for _, test := range []struct {
		name, book string
		options    record.Options
		from       string // empty for a new record
		edit       func(rec) error
		want       string
	}{
		{"one field", table, record.Options{}, odd, func(r rec) error { return r.Set("D", 7, 1) }, "012F 5C F2 C1F1 C2F7 E900"},
		{"the same value", table, record.Options{}, odd, func(r rec) error { return r.Set("A", "12.0") }, odd},
		{"twice", table, record.Options{}, odd, func(r rec) error {
			return cmp.Or(r.Set("A", []byte{1, 2}), r.Set("A", new(int8(-3))))
		}, "003D 5C F2 C1F1 C2F2 E900"},
		{"null", table, record.Options{Null: "spaces"}, odd, func(r rec) error { return r.Set("A", nil) }, "4040 5C F2 C1F1 C2F2 E900"},
		{"exact bytes", table, record.Options{}, odd, func(r rec) error {
			return cmp.Or(r.Set("Z", []byte{0, 0}), r.Set("A", []byte{0xAB, 0xCD}))
		}, "ABCD 5C F2 C1F1 C2F2 0000"},
		{"selected", table, record.Options{Select: []string{"D"}}, odd, func(r rec) error { return r.Set("D", 7, 0) }, "012F 5C F2 C1F7 C2F2 E900"},
		{"grow", table, record.Options{}, odd, func(r rec) error { return r.Set("C", "C", 2) }, "012F 5C F3 C1F1 C2F2 C3F0 E900"},
		{"shrink", table, record.Options{}, odd, func(r rec) error {
			return cmp.Or(r.Set("D", 5, 2), r.SetLen("T", 1))
		}, "012F 5C F1 C1F1 E900"},
		{"dropped elements stay dropped", table, record.Options{}, odd, func(r rec) error {
			return cmp.Or(r.SetLen("T", 0), r.Set("D", 9, 1))
		}, "012F 5C F2 40F0 40F9 E900"},
		{"inner table", nested, record.Options{}, "F1C1 F1C2", func(r rec) error { return r.Set("U", "C", 1, 1) }, "F1C1 F2C2C3"},
		{"length field", "01 R. 05 L PIC 9. 05 N PIC 9. 05 T PIC X OCCURS 0 TO 3 DEPENDING ON N.",
			record.Options{LengthField: "L"}, "F3F1C1", func(r rec) error { return r.Set("T", "B", 1) }, "F4F2C1C2"},
		{"overlaid view", views, record.Options{}, "C1 012F", func(r rec) error { return r.Set("A", "XY") }, "C1 E7E8"},
		{"new", table, record.Options{}, "", func(r rec) error {
			return cmp.Or(r.Set("A", decimal.New(5, -1)), r.Set("C", "B", 1))
		}, "050C 40 F2 40F0 C2F0 4040"},
		{"new, read on the way", views, picked, "", func(r rec) error {
			r.Has("A")
			return cmp.Or(r.Set("B", 7), r.Set("K", "B"))
		}, "C2 007F"},

		{"too large", table, record.Options{}, odd, func(r rec) error { return r.Set("A", 1000) }, "too many digits"},
		{"too long", table, record.Options{}, odd, func(r rec) error { return r.Set("Z", "ABC") }, "too long"},
		{"a float", table, record.Options{}, odd, func(r rec) error { return r.Set("A", 1.0) }, "a float would round it"},
		{"a number for text", table, record.Options{}, odd, func(r rec) error { return r.Set("Z", 1) }, "not a number"},
		{"too few bytes", table, record.Options{}, odd, func(r rec) error { return r.Set("Z", []byte{1}) }, "the field has 2"},
		{"past the table", table, record.Options{}, odd, func(r rec) error { return r.Set("D", 1, 3) }, "no index [3]"},
		{"too many", table, record.Options{}, odd, func(r rec) error { return r.SetLen("T", 4) }, "0 to 3 times"},
		{"a count alone", table, record.Options{}, odd, func(r rec) error { return r.Set("N", 1) }, "it is 1, but T has 2"},
		{"the other view", views, picked, "C1 C1C2", func(r rec) error { return r.Set("B", 7) }, "another view"},
	} {
		t.Run(test.name, func(t *testing.T) {
			var plan *record.Plan
			var r rec
			if test.options.LengthField != "" {
				plan = compile(t, test.book, test.options)
				r = must(plan.NewReader(t.Context(), bytes.NewReader(fromHex(test.from))).Read())
			} else if plan = compileV(t, test.book, test.options); test.from != "" {
				r = onlyRecord(t, plan, test.from)
			} else {
				r = plan.NewRecord()
			}
			editErr := test.edit(r)
			var out bytes.Buffer
			w := plan.NewWriter(&out)
			writeErr := cmp.Or(w.Write(r.Clone()), w.Close())
			raw, err := r.Raw()
			checkBytes(t, raw, cmp.Or(editErr, err), test.want)
			if (err == nil) != (writeErr == nil) || !bytes.HasSuffix(out.Bytes(), raw) {
				t.Errorf("wrote %X, %v", out.Bytes(), writeErr)
			}
			if editErr != nil && !bytes.Equal(raw, fromHex(test.from)) {
				t.Errorf("an edit that was refused left %X", raw)
			}
		})
	}
}

// setFromJSON gives a record all of a decoded JSON value.
func setFromJSON(rec *record.Record, name string, index []int, value any) (err error) {
	switch value := value.(type) {
	case map[string]any:
		for key, member := range value {
			err = cmp.Or(err, setFromJSON(rec, strings.TrimPrefix(name+"."+key, "."), index, member))
		}
		return err
	case []any:
		err = rec.SetLen(name, len(value), index...)
		for i, element := range value {
			err = cmp.Or(err, setFromJSON(rec, name, append(slices.Clip(index), i), element))
		}
		return err
	}
	return rec.Set(name, value, index...)
}

func TestNewRecordsMatchModel(t *testing.T) {
	eachSample(t, false, func(t *testing.T, s *sample) {
		plan := compile(t, s.source, record.Options{When: s.when, ODO: s.options.ODO})
		var out bytes.Buffer
		w, rows := plan.NewWriter(&out), json.NewDecoder(strings.NewReader(s.lines))
		for rows.UseNumber(); rows.More(); {
			var row any
			rec := plan.NewRecord()
			if err := cmp.Or(rows.Decode(&row), setFromJSON(rec, "", nil, row), w.Write(rec)); err != nil {
				t.Fatal(err)
			}
			checkAgainstJSON(t, rec, "", nil, row)
		}
		if must(0, w.Close()); !bytes.Equal(out.Bytes(), s.file(true)) {
			t.Errorf("wrote\n%X, want\n%X", out.Bytes(), s.file(true))
		}
	})
}

func TestEditedHeaderAndTrailerKeepTheirViews(t *testing.T) {
	plan, r := openBank(t, bankOptions)
	var out bytes.Buffer
	w := plan.NewWriter(&out)
	for rec, err := range r.All() {
		if !must(rec, err).Has("ACCOUNT") && !rec.Has("POSTING") {
			must(0, rec.Set("KIND", "X"))
			if kind := must(rec.Text("KIND")); kind != "X" || rec.Has("FEED-HEADER") == rec.Has("FEED-TRAILER") {
				t.Errorf("record %d has the kind %s", rec.Number(), kind)
			}
		}
		must(0, w.Write(rec))
	}
	must(0, w.Close())
	if got := decode(t, plan, record.Conversion{}, out.Bytes()); strings.Count(got, `ER":{"KIND":"X"`) != 2 {
		t.Errorf("got\n%s", got)
	}
}

func TestWriterFaults(t *testing.T) {
	type row struct{ A, B int }
	for _, test := range []struct {
		options      record.Options
		want, counts string // read, written, filtered, rejected, faulty, errors
	}{
		{record.Options{}, "F1F2 F4F5", "3 2 0 1 1 1"},
		{record.Options{OnError: "skip"}, "F1F2 F4F5", "3 2 0 1 1 0"},
		{record.Options{OnError: "null"}, "F1F2 F0F3 F4F5", "3 3 0 0 1 0"},
		{record.Options{OnError: "skip", Where: []string{"A>1"}}, "F4F5", "3 1 1 1 1 0"},
	} {
		var out bytes.Buffer
		w, failures := compile(t, "01 R. 05 A PIC 9. 05 B PIC 9.", test.options).NewWriter(&out), 0
		for _, v := range []row{{1, 2}, {10, 3}, {4, 5}} {
			if errors.As(w.Encode(v), new(*record.Error)) {
				failures++
			}
		}
		err := w.Close()
		checkBytes(t, out.Bytes(), err, test.want)
		s := w.Summary()
		if got := fmt.Sprint(s.Read, s.Written, s.Filtered, s.Rejected, s.Faulty, failures); got != test.counts || s.FirstFault.Record != 2 {
			t.Errorf("%+v: got %s and %v, want %s", test.options, got, s.FirstFault, test.counts)
		}
	}
}

func TestWriterEnds(t *testing.T) {
	const book = "01 R. 05 A PIC 9."
	plan := compile(t, book, record.Options{})
	_, closed := io.Pipe()
	must(0, closed.Close())
	w := plan.NewWriter(closed)
	if err := cmp.Or(w.Write(plan.NewRecord()), w.Close()); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a failed write gave %v", err)
	}
	w = plan.NewWriter(io.Discard)
	if err := w.Write(compile(t, book, record.Options{CodePage: "ascii"}).NewRecord()); !errors.As(err, new(*record.BindError)) {
		t.Errorf("another plan's record gave %v", err)
	}
	if err := cmp.Or(w.Close(), w.Close(), w.Write(plan.NewRecord())); !errors.Is(err, fs.ErrClosed) {
		t.Errorf("a write after Close gave %v", err)
	}
}
