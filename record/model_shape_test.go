package record_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/record"
	"github.com/mfrec/mfrec/record/columnar"
)

// This file extends the model to the shape of rows. It invents files of two record types, and works
// out from their JSON what --only, --carry, --flatten, --select and --exclude must give.

// A typedSample is a file of HEAD and LINE records, of one length.
type typedSample struct {
	source  string
	options record.Options
	carried string // the first field of HEAD
	records []typedRecord
}

type typedRecord struct {
	view, members string // members is its JSON without the braces
	latest        string // the JSON of the carried value
	stored        []byte
}

func newTypedSample(seed uint64, count int) *typedSample {
	m := &model{Rand: rand.New(rand.NewPCG(seed, 2))}
	views := []*modelItem{m.newGroup(2, false, false), m.newGroup(3, false, false)}
	s := &typedSample{carried: views[0].children[0].name}
	var source strings.Builder
	for i, name := range []string{"HEAD", "LINE"} {
		views[i].name = name
		fmt.Fprintf(&source, "01 %s.\n02 %[1]s-KIND PIC X.\n", name)
		for _, child := range views[i].children {
			child.cobol(&source, 2, "")
		}
	}
	s.source = source.String()
	s.options = record.Options{When: append(m.when, "HEAD:HEAD-KIND=H", "LINE:LINE-KIND=L")}

	latest := "null"
	for range count {
		view := views[min(m.IntN(4), 1)]
		object, raw := m.value(view)
		if view.name == "HEAD" {
			var members map[string]json.RawMessage
			_ = json.Unmarshal([]byte(object), &members) // the model wrote it
			latest = string(members[s.carried])
		}
		kind := view.name[:1]
		s.records = append(s.records, typedRecord{
			view:    view.name,
			members: fmt.Sprintf(`"%s-KIND":%q,%s`, view.name, kind, object[1:len(object)-1]),
			latest:  latest,
			stored:  padded(append(ebcdic(kind), raw...), 1+max(views[0].size(), views[1].size())),
		})
	}
	return s
}

// expect returns the nested rows under Only and Carry, and the records that they come from.
func (s *typedSample) expect(o record.Options) (lines string, data []byte) {
	var text strings.Builder
	for _, r := range s.records {
		if o.Only != "" && o.Only != r.view {
			continue
		}
		row := r.members
		if o.Only == "" {
			row = fmt.Sprintf("%q:{%s}", r.view, row)
		}
		if o.Carry != nil {
			row = fmt.Sprintf("%q:%s,%s", s.carried, r.latest, row)
		}
		text.WriteString("{" + row + "}\n")
		data = append(data, r.stored...)
	}
	return text.String(), data
}

// flatValues returns the values in each row of JSON that are not null, by name and subscripts. A
// name with a group before it is that of a field which is also carried, and is left out.
func flatValues(t *testing.T, lines string) (rows []map[string]any) {
	t.Helper()
	var add func(name, subscripts string, value any)
	add = func(name, subscripts string, value any) {
		switch value := value.(type) {
		case nil:
		case map[string]any:
			for key, member := range value {
				add(key, subscripts, member)
			}
		case []any:
			for i, element := range value {
				add(name, fmt.Sprintf("%s_%d", subscripts, i+1), element)
			}
		default:
			if !strings.Contains(name, ".") {
				rows[len(rows)-1][name+subscripts] = value
			}
		}
	}
	decoder := json.NewDecoder(strings.NewReader(lines))
	decoder.UseNumber()
	for decoder.More() {
		var row any
		if err := decoder.Decode(&row); err != nil {
			t.Fatalf("%v\n%s", err, lines)
		}
		rows = append(rows, map[string]any{})
		add("", "", row)
	}
	return rows
}

// eachShape runs a test for many files, with and without Only and Carry.
func eachShape(t *testing.T, count int, test func(t *testing.T, s *typedSample, o record.Options, file []byte)) {
	t.Parallel()
	seeds := uint64(400 / count)
	if testing.Short() {
		seeds /= 4
	}
	for seed := range max(seeds, 2) {
		s := newTypedSample(seed, count)
		_, file := s.expect(s.options)
		for shape := range 4 {
			o := s.options
			if shape&1 != 0 {
				o.Only = "LINE"
			}
			if shape&2 != 0 {
				o.Carry = []string{s.carried}
			}
			if !t.Run(fmt.Sprintf("seed%d/shape%d", seed, shape), func(t *testing.T) { test(t, s, o, file) }) {
				t.Fatalf("%+v\n%s", o, s.source)
			}
		}
	}
}

func TestShapesMatchModel(t *testing.T) {
	eachShape(t, 12, func(t *testing.T, s *typedSample, o record.Options, file []byte) {
		want, _ := s.expect(o)
		if diff := cmp.Diff(want, decode(t, compile(t, s.source, o), record.Conversion{}, file)); diff != "" {
			t.Errorf("nested rows (-want +got):\n%s", diff)
		}

		o.Flatten = true
		plan := compile(t, s.source, o)
		flat := decode(t, plan, record.Conversion{}, file)
		if diff := cmp.Diff(flatValues(t, want), flatValues(t, flat)); diff != "" {
			t.Errorf("flat rows (-want +got):\n%s", diff)
		}
		header, _, _ := strings.Cut(decode(t, plan, record.Conversion{Format: record.CSV}, file), "\n")
		columns := slices.Sorted(strings.SplitSeq(header, ","))
		for line := range strings.Lines(flat) {
			var row map[string]any
			if err := json.Unmarshal([]byte(line), &row); err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(columns, slices.Sorted(maps.Keys(row))); diff != "" {
				t.Fatalf("keys (-CSV +JSON):\n%s", diff)
			}
		}

		// A Reader takes the general path.
		var marshaled strings.Builder
		for r, err := range plan.NewReader(t.Context(), bytes.NewReader(file)).All() {
			if err != nil {
				t.Fatal(err)
			}
			text, err := r.Clone().MarshalJSON()
			if err != nil {
				t.Fatal(err)
			}
			marshaled.WriteString(string(text) + "\n")
		}
		if diff := cmp.Diff(flat, marshaled.String()); diff != "" {
			t.Errorf("rows (-Decode +Reader):\n%s", diff)
		}
	})
}

func TestPatternsMatchModel(t *testing.T) {
	eachShape(t, 12, func(t *testing.T, s *typedSample, o record.Options, file []byte) {
		lines, _ := s.expect(o)
		selected, rest := o, o
		selected.Select = []string{"*-kind"}
		rest.Exclude = []string{"*-kind"}
		for _, o := range []record.Options{selected, rest} {
			want := flatValues(t, lines)
			for _, row := range want {
				maps.DeleteFunc(row, func(name string, _ any) bool {
					isCarried := o.Carry != nil && name == s.carried
					return !isCarried && strings.HasSuffix(name, "-KIND") != (o.Select != nil)
				})
			}
			got := flatValues(t, decode(t, compile(t, s.source, o), record.Conversion{}, file))
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("select %v, exclude %v (-want +got):\n%s", o.Select, o.Exclude, diff)
			}
		}
	})
}

func TestShapedRowsEncodeToTheirRecords(t *testing.T) {
	formats := append([]record.Format{columnar.Parquet{}, columnar.Arrow{}}, textFormats...)
	eachShape(t, 24, func(t *testing.T, s *typedSample, o record.Options, file []byte) {
		_, want := s.expect(o)
		for _, o.Flatten = range []bool{false, true} {
			for _, o.Exclude = range [][]string{nil, {"*-KIND"}} {
				plan := compile(t, s.source, o)
				for _, format := range formats {
					c := record.Conversion{Format: format, Lossless: o.Exclude != nil}
					if got := encode(t, plan, c, decode(t, plan, c, file)); !bytes.Equal(got, want) {
						t.Fatalf("%T, flatten %t, exclude %v: encoded\n%X, want\n%X", format, o.Flatten, o.Exclude, got, want)
					}
				}
			}
		}
	})
}

func TestCarriedValuesCrossBatchesAndRanges(t *testing.T) {
	eachShape(t, 6000, func(t *testing.T, s *typedSample, o record.Options, file []byte) {
		if o.Carry == nil {
			return
		}
		want, _ := s.expect(o)
		plan := compile(t, s.source, o)
		if got := decode(t, plan, record.Conversion{Workers: 3}, file); got != want {
			t.Error("the rows of three workers differ from the model's")
		}
		ranges, err := plan.Split(t.Context(), record.Stream("in", bytes.NewReader(file)), int64(len(file)/7))
		if err != nil || len(ranges) < 6 {
			t.Fatalf("Split gave %v, %v; want about 7 ranges", ranges, err)
		}
		var joined strings.Builder
		for _, r := range ranges {
			part := record.Stream("in", bytes.NewReader(file[r.Start:r.End])).Range(r)
			if _, err := plan.Decode(t.Context(), &joined, record.Conversion{}, part); err != nil {
				t.Fatal(err)
			}
		}
		if joined.String() != want {
			t.Error("the rows of the ranges differ from the model's")
		}
	})
}
