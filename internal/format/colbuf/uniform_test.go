package colbuf

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/frame"
	"github.com/mfrec/mfrec/internal/plan"
)

// buildByColumn is build as the engine does it: Append gets only what AppendFast leaves.
// It also returns how many records AppendFast took.
func buildByColumn(t *testing.T, p *plan.Plan, s *Schema, records [][]byte) (_ result, taken int) {
	t.Helper()
	frames := frame.NewReader(bytes.NewReader(slices.Concat(records...)), frame.Config{Format: frame.Fixed, Length: p.MaxLength})
	b := s.newRows()
	b.Reset()
	faults := make([]int, len(records))
	record := p.NewRecord()
	var batch frame.Batch
	for done := 0; done < len(records); done += batch.Len() {
		if err := frames.Next(&batch); err != nil {
			t.Fatal(err)
		}
		if err := batch.Load(); err != nil {
			t.Fatal(err)
		}
		for i := 0; i < batch.Len(); i++ {
			next := b.AppendFast(&batch, i, batch.Len())
			taken += next - i
			i = next
			if i < batch.Len() {
				record.Load(batch.Record(i), false, false)
				b.Append(&stream.Row{Record: record})
				faults[done+i] = len(record.Faults())
			}
		}
	}
	return describe(b, faults), taken
}

func TestColumnsAgreeWithRows(t *testing.T) {
	const seeds, count = 300, 100
	taken := 0
	for seed := range uint64(seeds) {
		r := rand.New(rand.NewPCG(seed, 4))
		p, records, source := randomFile(t, r, 1+r.IntN(4), count)
		schema := NewSchema(p, stream.Options{}, false)
		got, n := buildByColumn(t, p, schema, records)
		taken += n
		if diff := cmp.Diff(build(p, schema, records, 0), got); diff != "" {
			t.Fatalf("seed %d (-by row +by column):\n%s%s", seed, diff, source)
		}
	}
	if taken < seeds*count/3 {
		t.Errorf("only %d of %d records went a column at a time", taken, seeds*count)
	}
}
