// Package readtest helps to test a stream.Source.
package readtest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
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
func Compile(t testing.TB, entries ...string) *plan.Plan {
	t.Helper()
	const margin = "       "
	layout, err := copybook.Parse("test.cpy", []byte(margin+strings.Join(entries, ".\n"+margin)+".\n"), copybook.Options{})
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
	for _, size := range []int{1, 7, 50} {
		size += len(input) / 200
		if diff := cmp.Diff(whole, f.ReadOnce(&trickle{input, size})); diff != "" {
			t.Fatalf("%.300q read whole (-) and %d bytes at a time (+):\n%s", input, size, diff)
		}
	}
	return whole
}

// Mutate damages text in a few places, with pieces that mean something in its format.
func Mutate(random *rand.Rand, text string, pieces ...string) string {
	for range 1 + random.IntN(4) {
		at := random.IntN(len(text) + 1)
		text = text[:at] + pieces[random.IntN(len(pieces))] + text[min(at+random.IntN(3), len(text)):]
	}
	return text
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
	chunk, values, encoder := source.NewChunk(), f.Plan.NewValues(), f.Plan.NewEncoder()
	for err == nil {
		for err = source.Read(chunk); err == nil; {
			values.Reset()
			err = chunk.Next(values)
			line, _ := chunk.Last()
			if fault, ok := errors.AsType[*fault.Error](err); ok {
				lines, err = append(lines, fmt.Sprintf("line %d: %v", line, fault)), nil
			} else if err == nil {
				lines = append(lines, describe(encoder, values, line))
			} else if errors.Is(err, io.EOF) {
				err = nil
				break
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

func describe(encoder *plan.Encoder, values *plan.Values, line int64) string {
	if values.Raw != nil {
		return fmt.Sprintf("raw %X", values.Raw)
	}
	record, problems := encoder.Encode(values)
	if len(problems) > 0 {
		return fmt.Sprintf("line %d: %s: %s", line, problems[0].Field, problems[0].Cause)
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
	chunk, values := source.NewChunk(), f.Plan.NewValues()
	for source.Read(chunk) == nil {
		for err = nil; err == nil; err = chunk.Next(values) {
			values.Reset()
		}
		if !errors.Is(err, io.EOF) {
			t.Fatal(err)
		}
	}
}

// A trickle delivers text a few bytes at a time, as a slow pipe does.
type trickle struct {
	text string
	size int
}

func (t *trickle) Read(p []byte) (int, error) {
	if t.text == "" {
		return 0, io.EOF
	}
	n := copy(p[:min(len(p), t.size)], t.text)
	t.text = t.text[n:]
	return n, nil
}

// Endless is an input that repeats one byte for ever.
type Endless byte

func (e Endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}
