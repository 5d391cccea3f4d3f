package plan_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"

	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/plantest"
)

var update = flag.Bool("update", false, "rewrite the decode and encode sections in testdata")

// TestGolden runs the files in testdata, which have these sections:
//
//	layout          COBOL or PL/I
//	options         plan.Options as JSON, if any
//	record          a record, then the path, offset and size of each of its values; also
//	                "first record" and "last record". A line "..." stands for any values.
//	decode, encode  the printed steps
//
// The records are worked out from the layout by arithmetic, and -update leaves them alone.
// So they check the printed steps: decoding must find those offsets, and encoding must give the
// record back.
func TestGolden(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txtar")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no golden files: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { runGolden(t, path) })
	}
}

func runGolden(t *testing.T, path string) {
	archive, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var layout string
	var opts plan.Options
	for i := range archive.Files {
		section := &archive.Files[i]
		switch section.Name {
		case "layout":
			layout = string(section.Data)
		case "options":
			if err := json.Unmarshal(section.Data, &opts); err != nil {
				t.Fatal(err)
			}
		case "record", "first record", "last record":
			checkRecord(t, plantest.Compile(t, layout, opts), section)
		case "decode":
			checkSteps(t, section, plantest.Compile(t, layout, opts).String())
		case "encode":
			checkSteps(t, section, plantest.Compile(t, layout, opts).EncodingString())
		default:
			t.Fatalf("unknown section %q", section.Name)
		}
	}
	if *update {
		if err := os.WriteFile(path, txtar.Format(archive), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func checkSteps(t *testing.T, section *txtar.File, got string) {
	if *update {
		section.Data = []byte(got)
	}
	if diff := cmp.Diff(string(section.Data), got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", section.Name, diff)
	}
}

func checkRecord(t *testing.T, p *plan.Plan, section *txtar.File) {
	lines := strings.Split(strings.TrimSuffix(string(section.Data), "\n"), "\n")
	data, want := lines[0], lines[1:]

	r := p.NewRecord()
	r.Load([]byte(data), section.Name == "first record", section.Name == "last record")
	var got []string
	for c := range r.Values() {
		got = append(got, fmt.Sprintf("%s %d %d", c.Node.Path(c.Slot), c.Offset, c.Size))
		if found, ok := r.Find(c.Slot); !ok || found != c {
			t.Errorf("Find(%d) = %+v, want %+v", c.Slot, found, c)
		}
	}
	if gap := slices.Index(want, "..."); gap >= 0 && len(got) >= len(want) {
		after := len(want) - gap - 1
		got = slices.Replace(got, gap, len(got)-after, "...")
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("values of %.40q (-want +got):\n%s", data, diff)
	}
	r.Validate()
	if len(r.Faults()) > 0 || r.Length() != len(data) {
		t.Errorf("%.40q has length %d and faults %v, want %d and none", data, r.Length(), r.Faults(), len(data))
	}

	if len(p.Options.Select) > 0 {
		return // a selection cannot be encoded
	}
	values := p.NewValues()
	r.Fill(values, false)
	if encoded, faults := p.NewEncoder().Encode(values); string(encoded) != data || len(faults) > 0 {
		t.Errorf("%.40q encodes as %.40q, with faults %v", data, encoded, faults)
	}
}

// TestPackageComment keeps the steps that the package comment shows true.
func TestPackageComment(t *testing.T) {
	source, err := os.ReadFile("doc.go")
	if err != nil {
		t.Fatal(err)
	}
	var want strings.Builder
	for line := range strings.Lines(plantest.Compile(t, order, plan.Options{}).String()) {
		want.WriteString("//\t" + line)
	}
	if !strings.Contains(string(source), want.String()) {
		t.Errorf("doc.go does not show:\n%s", &want)
	}
}
