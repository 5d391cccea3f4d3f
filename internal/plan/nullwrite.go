package plan

import (
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/internal/cond"
	"github.com/mfrec/mfrec/internal/fault"
)

// This file encodes the fields that --null-if names. The record is first written as if there were no
// such flag. Then it is walked as a reader would walk it, and at each of those fields the tested
// bytes are changed, if need be, so that a null meets its condition and a value does not.
//
// Only free bytes are changed: those that hold no value of the input, and that no field has relied
// on yet. Several fields may share an indicator, so there is a pass for each kind of field, and the
// earlier pass wins. The last pass changes nothing, and reports what would be read otherwise than it
// was given.

// A nullPass is one walk over a record that has been written.
type nullPass uint8

const (
	keepingPass  nullPass = iota // fields of Values.Raw that are not edited stay as they are
	valuesPass                   // a value must not meet its conditions
	nullsPass                    // a null must meet one
	checkingPass                 // any that does not is a fault
)

// A nullWriter is a Record whose walk does a pass, where it would just ask whether a field is null.
type nullWriter struct {
	*Record
	encoder *Encoder
	pass    nullPass
	patched bool         // the record is Values.Raw with edits, so an absent field is not null
	record  []byte       // Record.data may be a padded copy of it
	taken   []bool       // for each byte of the record, whether it is not free
	truths  []cond.Truth // of each clause of the condition that is being brought about
}

func newNullWriter(e *Encoder) *nullWriter {
	w := &nullWriter{Record: e.plan.newRecord(e.plan.encodeSteps), encoder: e}
	w.decider = w
	return w
}

// An Encoder's own walk places a field in the same way, null or not.
func (*Encoder) isNull(*part) bool { return false }

// writeNulls makes the conditions agree with the values, in a record that lies in the encoder's
// buffer and has the given spans.
func (e *Encoder) writeNulls(record []byte, spans []Span, patched bool) {
	w := e.nullWriter
	if w == nil {
		return
	}
	e.dirty = max(e.dirty, len(record))
	w.patched = patched
	w.takeValues(len(record), spans)
	if e.values.Raw != nil {
		w.do(keepingPass, record)
	}
	w.do(valuesPass, record)
	w.do(nullsPass, record)
}

func (w *nullWriter) do(pass nullPass, record []byte) {
	w.pass = pass
	w.record = record
	first, last := w.encoder.Place()
	w.Load(record, first, last)
}

// takeValues marks the bytes of the values as taken, and all others as free. Empty text is no value
// here, since that is how an indicator of spaces or low-values is shown.
func (w *nullWriter) takeValues(length int, spans []Span) {
	w.taken = slices.Grow(w.taken[:0], length)[:length]
	clear(w.taken)
	v := w.encoder.values
	eachCell(spans, valueTokens, func(c Cell) bool {
		if v.state(c.Slot).hasText() && len(v.text(c.Slot)) > 0 && !v.isInherited(c.Slot) && !c.lost {
			w.take(c.Offset, c.Size)
		}
		return true
	})
}

func (w *nullWriter) take(offset, size int) {
	for i := max(offset, 0); i < min(offset+size, len(w.taken)); i++ {
		w.taken[i] = true
	}
}

func (w *nullWriter) isFree(offset, size int) bool {
	return offset+size <= len(w.taken) && !slices.Contains(w.taken[offset:offset+size], true)
}

// isNull does the pass for one field.
func (w *nullWriter) isNull(of *part) bool {
	if w.at.lost {
		return false
	}
	slot := w.at.slot + of.slot
	offset := w.at.base + of.start
	switch w.pass {
	case checkingPass:
		w.check(of, slot, offset)
	case w.passFor(slot):
		w.settle(of, offset)
	}
	return false
}

// passFor returns the pass that deals with the field at a slot.
func (w *nullWriter) passFor(slot int) nullPass {
	v := w.encoder.values
	switch state := v.state(slot); {
	case v.isUnedited(slot), state == absent && w.patched:
		return keepingPass
	case state.hasText():
		return valuesPass
	}
	return nullsPass
}

// settle gives a field's conditions the outcome that the pass is for, as far as that can be done,
// and takes the bytes that they test.
func (w *nullWriter) settle(of *part, offset int) {
	switch w.pass {
	case valuesPass:
		w.take(offset, w.storedSize(of, offset)) // even if it is empty text
		for _, c := range of.nullIf {
			w.bringAbout(c, cond.False)
		}
		w.clearIndicators(of)
	case nullsPass:
		if of.inOptionalView() && !w.isFree(offset, w.storedSize(of, offset)) {
			return // its bytes are another view's, and so is any indicator
		}
		for i := 0; i < len(of.nullIf) && !w.Record.isNull(of); i++ {
			w.bringAbout(of.nullIf[i], cond.True)
		}
	}
	for _, c := range of.nullIf {
		for t := range c.allTerms {
			if offset, reached := w.offsetOf(t); reached && t.codec != nil {
				w.take(offset, t.codec.Size)
			}
		}
	}
}

// bringAbout changes free bytes so that a condition has the wanted outcome, if that is possible.
//
// The clauses that could go either way start as unknown. From the last to the first, each then keeps
// its present outcome, unless that rules out the wanted one. So few bytes change, and of "A or B" it
// is A that comes to hold.
func (w *nullWriter) bringAbout(c *condition, want cond.Truth) {
	if w.holds(c) == (want == cond.True) {
		return
	}
	w.truths = w.truths[:0]
	for _, terms := range c.terms {
		truth := w.truthOf(terms[0])
		if w.opposite(terms[0]) != nil {
			truth = cond.Unknown
		}
		w.truths = append(w.truths, truth)
	}
	isRuledOut := func() bool {
		return c.Evaluate(func(clause int) cond.Truth { return w.truths[clause] }) == cond.True-want
	}
	if isRuledOut() {
		return
	}
	for i, terms := range slices.Backward(c.terms) {
		t := terms[0]
		w.truths[i] = w.truthOf(t)
		if !isRuledOut() {
			continue
		}
		w.overwrite(t, w.opposite(t))
		w.truths[i] = w.truthOf(t)
	}
}

// opposite returns bytes that would give a term its other outcome, or nil if it cannot be changed.
func (w *nullWriter) opposite(t *term) []byte {
	offset, reached := w.offsetOf(t)
	switch {
	case t.ref != nil && t.ref.part.isUnpadded():
		return nil
	case t.codec == nil || !reached || !w.isFree(offset, t.codec.Size):
		return nil
	case w.truthOf(t) == cond.True:
		return t.failing
	}
	return t.passing
}

func (w *nullWriter) overwrite(t *term, raw []byte) {
	if raw == nil {
		return
	}
	offset, _ := w.offsetOf(t)
	w.put(offset, raw)

	// An indicator that the input left out has got its value.
	if t.ref == nil || t.ref.part.node == nil || t.ref.part.kind != Leaf || t.ref.part.nullIf != nil {
		return
	}
	w.markNull(t.ref.part, w.registers[t.ref.register].slot+t.ref.part.slot)
}

func (w *nullWriter) put(offset int, raw []byte) {
	copy(w.record[offset:], raw)
	copy(w.data[offset:], raw)
	w.tested.codec = nil
}

// markNull notes that --null-if accounts for a field, if it was written as null.
func (w *nullWriter) markNull(of *part, slot int) {
	state := w.encoder.values.state(slot)
	if state == null || state == absent || state == empty && !w.encoder.isEmptyText(of.node) {
		w.encoder.markedNulls++
	}
}

// check adds a fault if a value would be read as null, or an explicit null as a value.
func (w *nullWriter) check(of *part, slot, offset int) {
	e := w.encoder
	v := e.values
	isNull := w.Record.isNull(of)
	switch state := v.state(slot); {
	case v.isInherited(slot):
	case state == given && isNull:
		cause := fmt.Sprintf("it is %s, but would be read as null, because %s",
			fault.Quote(v.text(slot)), describeConditions(of.nullIf))
		e.fail(ErrContradiction, of.node.Path(slot), cause, "make it null, or correct what its --null-if tests")
	case state == null && !isNull && w.readsAsValue(of, offset):
		cause := fmt.Sprintf("it is null, but its --null-if, %s, cannot be made to hold", describeConditions(of.nullIf))
		e.fail(ErrContradiction, of.node.Path(slot), cause, "give it a value, or correct or leave out the fields that are tested")
	case isNull:
		w.markNull(of, slot)
	}
}

// readsAsValue reports whether a field's bytes are its own, and are a value.
func (w *nullWriter) readsAsValue(of *part, offset int) bool {
	end := offset + of.codec.Size
	if of.counter != nil {
		return true // its size is not the codec's, and even an empty string is a value
	}
	return !of.inOptionalView() && end <= len(w.data) && of.codec.Check(w.data[offset:end]) == nil
}
