package plan

import (
	"bytes"
	"strconv"
)

// This file is a copy of package lossless under its former names. Delete it once its callers use that package.

// A RoundTripChecker finds the records whose values do not determine their bytes, by encoding them again.
// It belongs to one goroutine.
type RoundTripChecker struct {
	encoder *Encoder // nil if the plan leaves fields out, so that no record can be rebuilt
	values  *Values
	flat    bool
}

// NewRoundTripChecker returns a RoundTripChecker for output in a flat or a nested format.
func (p *Plan) NewRoundTripChecker(flat bool) *RoundTripChecker {
	if len(p.Options.Select) > 0 {
		return &RoundTripChecker{}
	}
	return &RoundTripChecker{encoder: p.NewEncoder(), values: p.NewValues(), flat: flat}
}

// RoundTrips reports whether encoding the record's values gives back its bytes.
func (c *RoundTripChecker) RoundTrips(r *Record) bool {
	if c.encoder == nil {
		return false
	}
	c.values.Reset()
	r.Fill(c.values, c.flat)
	encoded, faults := c.encoder.Encode(c.values)
	// A null is never safe: its bytes depend on the --null of the run that will encode it.
	return len(faults) == 0 && c.encoder.Nulls() == 0 && bytes.Equal(encoded, r.Stored())
}

// Doubles are the floating-point fields of one row that came as float64s, which have three bits
// fewer than IBM's long format. Such a value differs a little from the original even if nobody
// touched it. The zero value is ready to use.
type Doubles struct {
	given    []double
	original *Record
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
func (d *Doubles) Restore(p *Plan, v *Values) {
	if v.Raw == nil || len(d.given) == 0 {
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
func (d *Doubles) restoreAs(v *Values, first, last bool) {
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
