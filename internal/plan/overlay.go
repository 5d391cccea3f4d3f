package plan

import (
	"bytes"
	"fmt"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
)

// This file encodes a record that has values for several views of the same bytes, as decoding
// gives when nothing says which view applies. The record is right if every one of those values can
// be read back from it.

// writingPasses is how often reconcile writes the values that do not read back. One pass is not
// enough: text that was read from another view's bytes has lost its trailing low-values, so
// writing it can disturb that view. The second pass repairs that.
const writingPasses = 2

// reconcile writes each given value that the record does not yet hold, until it holds them all.
// A value that still differs after the last pass is a contradiction.
func (e *Encoder) reconcile(spans []Span) {
	for range writingPasses {
		settled := true
		e.eachDifference(spans, func(c Cell, role role) bool {
			settled = false
			if role != verified {
				e.write(c)
			}
			return true
		})
		if settled {
			return
		}
	}
	e.eachDifference(spans, func(c Cell, role role) bool {
		e.failContradiction(c, role)
		return false
	})
}

// eachDifference yields each given value that does not read back from the record, with the role of
// its view. On the way it makes e.dirty and e.used cover all the values that it checks.
func (e *Encoder) eachDifference(spans []Span, yield func(Cell, role) bool) {
	v := e.values
	for i := range spans {
		span := &spans[i]
		tokens := span.Block.Values
		if span.lost || len(tokens) == 0 {
			continue
		}
		for pass := range span.Count {
			for j := range tokens {
				c := span.Cell(&tokens[j], pass)
				if v.state(c.Slot) != given {
					continue
				}
				if v.isUnedited(c.Slot) && span.role != verified {
					continue // it gives way to an edit in another view
				}
				end := c.Offset + c.Size
				e.dirty = max(e.dirty, end)
				if span.role != verified {
					e.used = max(e.used, end)
				}
				if !e.holdsValue(c.Codec, e.record[c.Offset:end], v.text(c.Slot)) && !yield(c, span.role) {
					return
				}
			}
		}
	}
}

// holdsValue reports whether raw reads as the value that text stands for.
func (e *Encoder) holdsValue(codec *field.Codec, raw, text []byte) bool {
	var err error
	e.oldText, err = codec.Append(e.oldText[:0], raw)
	if err != nil {
		return false
	}
	if bytes.Equal(e.oldText, text) {
		return true
	}
	// The same value may be spelled otherwise, as 1.5 and 1.50 are. Writing the text and reading
	// it back gives its canonical spelling.
	e.trial = append(e.trial[:0], raw...)
	if codec.Encode(e.trial, text) != nil {
		return false
	}
	e.trialText, err = codec.Append(e.trialText[:0], e.trial)
	return err == nil && bytes.Equal(e.oldText, e.trialText)
}

func (e *Encoder) failContradiction(c Cell, r role) {
	other := "something else"
	if text, err := c.Codec.Append(nil, e.record[c.Offset:c.Offset+c.Size]); err == nil {
		other = fault.Quote(text)
	}
	cause := fmt.Sprintf("it is %s, but another view of the same bytes makes it %s", fault.Quote(e.values.text(c.Slot)), other)
	mend := "give just one of the views, or make them agree"
	if r == verified {
		mend = "--when picks the other view for this record; leave this one out, or change the field that picks"
	}
	e.fail(ErrContradiction, c.Node.Path(c.Slot), cause, mend)
}
