package plan

import (
	"errors"
	"fmt"
)

// This file tells the framing of a file how long records are, or can be.

// MinLength returns the length of the shortest record that the layout describes.
func (p *Plan) MinLength() int {
	return p.top.end - p.spareBytes(p.top, true)
}

// spareBytes returns how many of a part's bytes a record may lack. A part that slides can be
// shorter anywhere. A short view, or a table that does not slide, saves bytes only at the end of
// the record.
func (p *Plan) spareBytes(of *part, atEnd bool) int {
	if !atEnd && !p.slides(of) {
		return 0
	}
	size := of.end - of.start
	switch {
	case of.kind == Table:
		d := of.dimension
		unusedElements := (d.Max - d.Min) * d.StrideBits / 8
		withinElements := d.Min * p.spareBytes(of.body, false)
		return min(unusedElements+withinElements, size)
	case of.kind == Leaf && of.counter != nil:
		return size - of.prefixSize()
	}
	total := 0
	for i, set := range of.sets {
		setAtEnd := atEnd && i == len(of.sets)-1
		most := 0
		for _, view := range set.views {
			if setAtEnd || p.slides(view) {
				most = max(most, set.end-view.end+p.spareBytes(view, setAtEnd))
			}
		}
		total += most
	}
	return total
}

// NewMeasure returns a function for frame.Config.Measure, which finds the length of the
// record at the start of rest from its own fields. It belongs to one goroutine.
func (p *Plan) NewMeasure() func(rest []byte, first, eof bool) (int, error) {
	if p.lengthField != nil {
		return func(rest []byte, _, _ bool) (int, error) { return p.lengthField.read(rest) }
	}
	if p.lengths != nil {
		return p.newRuleMeasure()
	}
	r := p.NewRecord()
	return func(rest []byte, first, eof bool) (int, error) {
		// A record is the trailer if, read as one, it ends just where the file does.
		if eof && p.trailer != nil {
			if n, err := r.measure(rest, first, true); err == nil && n == len(rest) {
				return n, nil
			}
		}
		return r.measure(rest, first, false)
	}
}

// measure walks the record at the start of rest, and returns its length.
func (r *Record) measure(rest []byte, first, last bool) (int, error) {
	r.Load(rest, first, last)
	if r.extent > len(rest) {
		return r.length, nil // the caller sees that the record is cut off
	}
	for _, fault := range r.faults {
		if r.anyLost || errors.Is(fault.Err, ErrNoView) {
			e := r.Describe(fault)
			return 0, fmt.Errorf("%s (bytes % X): %s, so the record's length is unknown; %s", e.Field, e.Bytes, e.Cause, e.Mend)
		}
	}
	return r.length, nil
}
