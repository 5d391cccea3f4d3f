package lossless_test

import (
	"bytes"
	"testing"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/plan"
	"github.com/mfrec/mfrec/internal/plan/lossless"
	"github.com/mfrec/mfrec/internal/plan/plantest"
)

func TestChecker(t *testing.T) {
	const layout = `01 R. 05 A PIC X. 05 FILLER PIC X. 05 N PIC S9 COMP-3.`
	for _, test := range []struct {
		name, data string
		selected   []string
		want       bool
	}{
		{name: "plain", data: "a \x1C", want: true},
		{name: "data in FILLER", data: "a*\x1C"},
		{name: "unusual sign", data: "a \x1F"},
		{name: "invalid number", data: "a \xAC"},
		{name: "fields left out", data: "a \x1C", selected: []string{"A"}},
	} {
		p := plantest.Compile(t, layout, plan.Options{Select: test.selected})
		for _, flat := range []bool{false, true} {
			if got := lossless.NewChecker(p, flat).RoundTrips(plantest.Load(p, test.data)); got != test.want {
				t.Errorf("%s, flat %v: got %v, want %v", test.name, flat, got, test.want)
			}
		}
	}
}

func TestDoubles(t *testing.T) {
	p := plantest.Compile(t, `01 R. 05 F COMP-2.`, plan.Options{Field: field.Options{Float: field.FloatHex}})
	slot := plantest.Slot(t, p, "F")
	// This is 8 + 2^-52. A float64 has steps of 2^-49 there, so it holds just 8.
	raw := []byte{0x41, 0x80, 0, 0, 0, 0, 0, 1}
	for _, test := range []struct {
		text  string
		value float64
		want  []byte
	}{
		{text: "8", value: 8, want: raw},
		{text: "9", value: 9, want: []byte{0x41, 0x90, 0, 0, 0, 0, 0, 0}},
	} {
		v := p.NewValues()
		v.Raw = raw
		v.Set(slot, []byte(test.text))
		var doubles lossless.Doubles
		doubles.Add(slot, test.value)
		doubles.Restore(p, v)
		if got, faults := p.NewEncoder().Encode(v); !bytes.Equal(got, test.want) || len(faults) > 0 {
			t.Errorf("%s: got % X with faults %v, want % X", test.text, got, faults, test.want)
		}
	}
}
