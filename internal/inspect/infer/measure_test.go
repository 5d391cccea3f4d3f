package infer_test

import (
	"bytes"
	"flag"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/record"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the seed of the first file that TestMeasure invents")
	fileCount = flag.Uint64("files", 60, "how many files TestMeasure invents")
)

// mustRead drafts a copybook, and checks what holds of every draft: it keeps to its columns,
// compiles with no warning, and reads the data.
func mustRead(t *testing.T, draft *record.Draft, data []byte) (*copybook.Layout, record.Summary) {
	t.Helper()
	for line := range strings.SplitSeq(draft.Copybook, "\n") {
		if len(line) > 72 || strings.ContainsFunc(line, func(r rune) bool { return r < ' ' || r > '~' }) {
			t.Fatalf("the line %q is too long, or not plain text", line)
		}
	}
	layout, err := copybook.Parse("draft.cpy", []byte(draft.Copybook), copybook.Options{})
	if err != nil || len(layout.Warnings) > 0 {
		t.Fatalf("%v, %v in\n%s", err, layout, draft.Copybook)
	}
	p, err := record.Compile(layout, draft.Options)
	if err != nil {
		t.Fatal(err)
	}
	summary, err := p.Decode(t.Context(), io.Discard, record.Conversion{}, record.Stream("data", bytes.NewReader(data)))
	if err != nil {
		t.Fatalf("%v with %v and\n%s", err, draft.Flags, draft.Copybook)
	}
	return layout, summary
}

// A tally counts what drafts got right.
type tally struct {
	files, rightLength, rightTypes int
	packed, exact, invented        int
}

// add compares the packed fields of each true type with those of the 01 level that is most like it.
// A field is invented if no true one ends where it does.
func (c *tally) add(t *testing.T, file inventedFile, layout *copybook.Layout) {
	var drafted [][]place
	for _, level := range layout.Records {
		var places []place
		for item := range level.All() {
			if item.Kind == copybook.Packed {
				places = append(places, place{item.Offset, item.Length})
			}
		}
		drafted = append(drafted, places)
	}
	for _, truth := range file.packed {
		var best []place
		for _, places := range drafted {
			if len(missing(truth, places)) <= len(missing(truth, best)) {
				best = places
			}
		}
		c.exact += len(truth) - len(missing(truth, best))
		if lost := missing(truth, best); len(lost) > 0 {
			t.Logf("missed %v, drafted %v", lost, missing(best, truth))
		}
	}
	all := slices.Concat(file.packed...)
	for _, p := range slices.Concat(drafted...) {
		if !slices.ContainsFunc(all, func(q place) bool { return q.offset+q.size == p.offset+p.size }) {
			c.invented++
		}
	}
	if len(layout.Records) == len(file.packed) {
		c.rightTypes++
	} else {
		t.Logf("%d types for %d, in %d records", len(layout.Records), len(file.packed), len(file.records))
	}
}

func missing(wanted, got []place) []place {
	return slices.DeleteFunc(slices.Clone(wanted), func(p place) bool { return slices.Contains(got, p) })
}

// TestMeasure holds drafts of invented files to the goals. With -v it prints the rates.
func TestMeasure(t *testing.T) {
	var c tally
	for seed := *firstSeed; seed < *firstSeed+*fileCount; seed++ {
		file := inventFile(seed)
		c.files++
		c.packed += len(slices.Concat(file.packed...))
		t.Logf("seed %d", seed)
		draft, err := record.Infer("", record.Options{}, record.Stream("data", bytes.NewReader(file.data)))
		if err != nil {
			t.Log(err)
			continue
		}
		layout, summary := mustRead(t, draft, file.data)
		if summary.Read != int64(len(file.records)) || draft.Options.SkipTailBytes != 0 {
			t.Logf("wrong length: %v for %d records of %d bytes", draft.Flags[0], len(file.records), len(file.records[0]))
			continue
		}
		c.rightLength++
		c.add(t, file, layout)
	}
	t.Logf("%+v", c)
	if 10*c.rightLength < 9*c.files || 10*c.exact < 9*c.packed || 10*c.invented > c.packed {
		t.Errorf("%+v: want 90%% of lengths and of packed fields, and at most one invented for ten", c)
	}
}
