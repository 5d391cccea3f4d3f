package lossless

import (
	"strconv"

	"github.com/mfrec/mfrec/internal/plan"
)

// Doubles are the floating-point fields of one row that came as float64s, which have three bits
// fewer than IBM's long format. Such a value differs a little from the original even if nobody
// touched it. The zero value is ready to use.
type Doubles struct {
	given    []double
	original *plan.Record
	text     []byte // holds the restored values until the next Reset
}

type double struct {
	slot  int
	value float64
}

// Reset starts another row.
func (d *Doubles) Reset() {
	d.given = d.given[:0]
	d.text = d.text[:0]
}

// Add notes the value that a slot was given.
func (d *Doubles) Add(slot int, value float64) {
	d.given = append(d.given, double{slot: slot, value: value})
}

// Restore gives back its last digits to each double that is still what decoding made of v.Raw.
// It would otherwise pass for an edit.
func (d *Doubles) Restore(p *plan.Plan, v *plan.Values) {
	// A row with key columns is only a part of a record, which is restored once it is whole.
	if v.Raw == nil || len(d.given) == 0 || p.HasKeyColumn(plan.RecordKey) {
		return
	}
	if d.original == nil {
		d.original = p.NewRecord()
	}
	d.restoreAs(v, false, false)
	// Only the encoder finds out whether the row is a header or a trailer, so try it as those too.
	if p.Options.Header != "" || p.Options.Trailer != "" {
		d.restoreAs(v, true, false)
		d.restoreAs(v, false, true)
	}
}

// restoreAs restores the doubles that v.Raw has when it is read at the given place in its file.
func (d *Doubles) restoreAs(v *plan.Values, first, last bool) {
	d.original.Load(v.Raw, first, last)
	for _, given := range d.given {
		cell, found := d.original.Find(given.slot)
		if !found {
			continue
		}
		start := len(d.text)
		d.text, _ = d.original.Append(d.text, cell) // null adds no text, which then does not parse
		exact := d.text[start:]
		if rounded, err := strconv.ParseFloat(string(exact), 64); err == nil && rounded == given.value {
			v.Set(given.slot, exact)
		}
	}
}
