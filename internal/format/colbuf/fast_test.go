package colbuf

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/decimal"
	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/format/stream"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/text/charset"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func randomPicture(r *rand.Rand) string {
	digits := fmt.Sprintf("9(%d)", 1+r.IntN(19)) + pick(r, "", "V99")
	switch r.IntN(8) {
	case 0, 1:
		return fmt.Sprintf("X(%d)", 1+r.IntN(30))
	case 2:
		return "S" + digits + pick(r, " LEADING", " LEADING SEPARATE", " TRAILING SEPARATE")
	}
	return pick(r, "", "S") + digits + pick(r, "", "", " COMP-3", " COMP-3", " COMP", " COMP-5")
}

// randomValue fills raw with a valid value, and sometimes spoils it.
func randomValue(t *testing.T, r *rand.Rand, c *field.Codec, raw []byte) {
	t.Helper()
	var text []byte
	if c.Type == field.Text {
		for range r.IntN(len(raw) + 1) {
			text = append(text, pick(r, []byte("AB09,  \x00")...))
		}
	} else {
		if c.Signed && r.IntN(2) == 0 {
			text = append(text, '-')
		}
		for range 1 + r.IntN(c.Item.Digits) {
			text = append(text, pick(r, []byte("001234567899")...))
		}
		text = must(decimal.Parse(fmt.Sprintf("%se-%d", text, c.Scale))).Append(nil)
	}
	if err := c.Encode(raw, text); err != nil {
		t.Fatal(err)
	}
	at := pick(r, 0, len(raw)-1, r.IntN(len(raw)))
	blank := pick(r, c.Charset().Space(), 0x00, 0xFF)
	switch r.IntN(10) {
	case 0:
		raw[at] = byte(r.Uint32())
	case 1:
		raw[at] ^= byte(r.IntN(16)) << pick(r, 0, 4)
	case 2:
		copy(raw, bytes.Repeat([]byte{blank}, pick(r, at, len(raw))))
	}
}

// A result is all that a batch of rows tells its sink and the run.
type result struct {
	Columns []string
	Ends    []int
	Faults  []int // how many in each record
}

// build adds the records to a batch, each with so many bytes of spare capacity.
func build(p *plan.Plan, s *Schema, records [][]byte, spare int) result {
	b := NewSink(s, Limits{}, nil).NewRows().(*rows)
	b.Reset()
	var faults []int
	record := p.NewRecord()
	for _, data := range records {
		padded := slices.Concat(data, bytes.Repeat([]byte{0xF1}, spare))
		record.Load(padded[:len(data):len(padded)], false, false)
		b.Append(&stream.Row{Record: record})
		faults = append(faults, len(record.Faults()))
	}
	return describe(b, faults)
}

func describe(b *rows, faults []int) result {
	var columns []string
	for _, c := range b.Columns {
		columns = append(columns, fmt.Sprintf("present %X, lengths %v, data %X", c.Present, c.Lengths, c.Data))
	}
	return result{Columns: columns, Ends: b.ends, Faults: faults}
}

// randomFile invents a layout of so many fields, and records for it.
func randomFile(t *testing.T, r *rand.Rand, fields, count int) (_ *plan.Plan, _ [][]byte, copybookText string) {
	t.Helper()
	source := "01 R.\n"
	for i := range fields {
		source += fmt.Sprintf(" 05 F%d PIC %s%s.\n", i, randomPicture(r), pick(r, "", "", " OCCURS 3"))
	}
	options := field.Options{
		Charset: must(charset.Lookup(pick(r, "037", "273", "930", "ascii", "windows-1252", "utf-8"))),
		Dialect: pick(r, copybook.IBM, copybook.IBMi, copybook.MicroFocus),
		Trim:    pick(r, "", "", field.TrimNone, field.TrimBoth),
		Blank:   pick(r, "", field.BlankZero, field.BlankError),
	}
	layout := must(copybook.Parse("test", []byte(source), copybook.Options{Dialect: options.Dialect}))
	p := must(plan.Compile(layout, plan.Options{Field: options, KeepFaulty: r.IntN(4) > 0}))

	records := make([][]byte, count)
	for _, item := range layout.Records[0].Children {
		codec := must(field.New(item, "", options))
		for i := range records {
			for range item.Extent() / item.Length {
				raw := make([]byte, codec.Size)
				randomValue(t, r, codec, raw)
				records[i] = append(records[i], raw...)
			}
		}
	}
	return p, records, source
}

// A record with no spare capacity takes the general path alone, so the same records with and
// without it must give the same columns and faults.
func TestFastPathAgreesWithGeneral(t *testing.T) {
	actions := map[action]bool{}
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 3))
		p, records, source := randomFile(t, r, 10, 40)
		schema := NewSchema(p, stream.Options{}, false)
		for _, s := range slices.Concat(schema.blocks...) {
			actions[s.action] = true
		}

		general := build(p, schema, records, 0)
		fast := build(p, schema, records, wordSize)
		if diff := cmp.Diff(general, fast); diff != "" {
			t.Fatalf("seed %d, code page %s (-general +fast):\n%s%s", seed, p.Options.Field.Charset.Name(), diff, source)
		}
	}
	for _, a := range []action{fastText, fastZoned, fastLongZoned, fastPacked, fastBinary} {
		if !actions[a] {
			t.Errorf("no field had action %d", a)
		}
	}
}

func BenchmarkAppend(b *testing.B) {
	for _, picture := range []string{"X(20)", "9(3)", "S9(9)V99", "S9(3) COMP-3", "S9(11)V99 COMP-3", "S9(9) COMP"} {
		b.Run(picture, func(b *testing.B) {
			source := "01 R.\n"
			for i := range 20 {
				source += fmt.Sprintf(" 05 F%d PIC %s.\n", i, picture)
			}
			options := field.Options{Charset: must(charset.Lookup("037"))}
			layout := must(copybook.Parse("test", []byte(source), copybook.Options{}))
			p := must(plan.Compile(layout, plan.Options{Field: options}))
			data := make([]byte, p.MaxLength, p.MaxLength+wordSize)
			for _, item := range layout.Records[0].Children {
				codec := must(field.New(item, "", options))
				if err := codec.Encode(data[item.Offset:][:item.Length], []byte("123")); err != nil {
					b.Fatal(err)
				}
			}
			row := &stream.Row{Record: p.NewRecord()}
			row.Record.Load(data, false, false)
			batch := NewSink(NewSchema(p, stream.Options{}, false), Limits{}, nil).NewRows()
			for b.Loop() {
				batch.Reset()
				for range 500 {
					batch.Append(row)
				}
			}
		})
	}
}
