// Package readtest helps to test a stream.Source.
//
// It reads an input as the engine would, and describes the result as lines of text that a test
// can compare. Each line is one of:
//
//	07Ann     1.50      a record, without its trailing spaces
//	raw C1F2            a row that has a _raw value
//	line 3: ...         a fault in one row
//	fatal: ...          an error that ends the run
//	warning: ...        a warning, after all the rows
//
// readtest.go has the reading and comparing, and inputs.go has damaged, slow and endless inputs.
package readtest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// A Format is a reader under test, with the layout and options to read by.
type Format struct {
	New     func(io.Reader, *plan.Plan, stream.Options) (stream.Source, error)
	Plan    *plan.Plan
	Options stream.Options
}

// Compile makes a plan for UTF-8 records, so that those with edited numbers can be read by eye.
// Each entry is one line of a copybook, without its period.
func Compile(t testing.TB, entries ...string) *plan.Plan {
	t.Helper()
	const margin = "       "
	source := margin + strings.Join(entries, ".\n"+margin) + ".\n"
	layout, err := copybook.Parse("test.cpy", []byte(source), copybook.Options{})
	if err != nil {
		t.Fatal(err)
	}
	p, err := plan.Compile(layout, plan.Options{Field: field.Options{Charset: charset.UTF8}})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Read returns a line for each record, fault and warning of an input. It fails the test if they
// depend on how the input is delivered.
func (f Format) Read(t testing.TB, input string) []string {
	t.Helper()
	whole := f.ReadOnce(strings.NewReader(input))
	const maxReads = 200 // a long input comes in larger pieces, to keep the test quick
	for _, size := range []int{1, 7, 50} {
		size += len(input) / maxReads
		inPieces := f.ReadOnce(&trickle{text: input, size: size})
		if diff := cmp.Diff(whole, inPieces); diff != "" {
			t.Fatalf("%.300q read whole (-) and %d bytes at a time (+):\n%s", input, size, diff)
		}
	}
	return whole
}

// Check compares what Read returns with want, in which a final "..." stands for any text.
func (f Format) Check(t testing.TB, input string, want ...string) {
	t.Helper()
	got := f.Read(t, input)
	for i := range min(len(got), len(want)) {
		if prefix, ok := strings.CutSuffix(want[i], "..."); ok && strings.HasPrefix(got[i], prefix) {
			got[i] = want[i]
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%.300q (-want +got):\n%s", input, diff)
	}
}

// ReadOnce is Read for one delivery of the input.
func (f Format) ReadOnce(r io.Reader) (lines []string) {
	source, err := f.New(r, f.Plan, f.Options)
	if err != nil {
		return []string{"fatal: " + err.Error()}
	}
	chunk := source.NewChunk()
	for err == nil {
		err = source.Read(chunk)
		if err == nil {
			lines, err = f.describeChunk(lines, chunk)
			if warner, ok := chunk.(stream.WarningChunk); ok {
				warner.Commit()
			}
		}
	}
	if !errors.Is(err, io.EOF) {
		return append(lines, "fatal: "+err.Error())
	}
	for _, warning := range source.Close() {
		lines = append(lines, "warning: "+warning)
	}
	return lines
}

// describeChunk appends a line for each row of a chunk. It returns an error that ends the run.
func (f Format) describeChunk(lines []string, chunk stream.Chunk) ([]string, error) {
	values := f.Plan.NewValues()
	encoder := f.Plan.NewEncoder()
	for {
		values.Reset()
		err := chunk.Next(values)
		line, _ := chunk.Last()
		rowFault, isRowFault := errors.AsType[*fault.Error](err)
		switch {
		case err == nil:
			lines = append(lines, describeRow(encoder, values, line))
		case isRowFault:
			lines = append(lines, fmt.Sprintf("line %d: %v", line, rowFault))
		case errors.Is(err, io.EOF):
			return lines, nil
		default:
			return lines, err
		}
	}
}

// describeRow returns the line for a row that was parsed.
func describeRow(encoder *plan.Encoder, values *plan.Values, line int64) string {
	if values.Raw != nil {
		return fmt.Sprintf("raw %X", values.Raw)
	}
	record, faults := encoder.Encode(values)
	if len(faults) > 0 {
		return fmt.Sprintf("line %d: %s: %s", line, faults[0].Field, faults[0].Cause)
	}
	return string(bytes.TrimRight(record, " "))
}

// Benchmark measures parsing alone, on an input that must have no faults.
func (f Format) Benchmark(b *testing.B, input []byte) {
	b.SetBytes(int64(len(input)))
	b.ReportAllocs()
	for b.Loop() {
		f.Parse(b, input)
	}
}

// Parse reads an input that must have no faults, and does nothing with its values.
func (f Format) Parse(t testing.TB, input []byte) {
	source, err := f.New(bytes.NewReader(input), f.Plan, f.Options)
	if err != nil {
		t.Fatal(err)
	}
	chunk := source.NewChunk()
	values := f.Plan.NewValues()
	for source.Read(chunk) == nil {
		var err error
		for err == nil {
			values.Reset()
			err = chunk.Next(values)
		}
		if !errors.Is(err, io.EOF) {
			t.Fatal(err)
		}
	}
}
