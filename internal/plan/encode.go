package plan

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
)

// Faults in values that are each fit to be written.
var (
	ErrContradiction = errors.New("views contradict each other")
	ErrLength        = errors.New("the values do not fit the record's length")
)

// An Encoder turns values into records. It belongs to one goroutine.
type Encoder struct {
	walker
	plan   *Plan
	static bool

	values   *Values
	record   []byte // spaces, but for its first dirty bytes
	dirty    int
	used     int // the end of the last value written
	nulls    int
	problems []fault.Error
	overlaps bool // more than one view of some bytes has values

	original, patched *Record // Values.Raw, before and after its edits
	scratch, a, b, c  []byte
}

// NewEncoder returns an encoder for a plan that was compiled with no selection.
func (p *Plan) NewEncoder() *Encoder {
	p.compileEncoding()
	e := &Encoder{plan: p, static: isStatic(p.encodeSteps)}
	e.walker = newWalker(p, e)
	e.original, e.patched = p.newRecord(p.encodeSteps), p.newRecord(p.encodeSteps)
	e.record = make([]byte, max(p.MaxLength, p.Options.RecordLength))
	e.dirty = len(e.record)
	if e.static {
		e.run(p.encodeSteps)
	}
	return e
}

// Encode returns the record for v, and what is wrong with it. Unless a problem is Fatal, the
// record has null in place of each faulty value. Both results last until the next call.
func (e *Encoder) Encode(v *Values) ([]byte, []fault.Error) {
	e.values, e.problems, e.nulls, e.used, e.overlaps = v, e.problems[:0], 0, 0, false
	if v.Raw != nil {
		if record, ok := e.patch(); ok {
			return record, e.problems
		}
	}
	fillWith(e.record[:e.dirty], e.plan.space)
	if !e.static {
		e.run(e.plan.encodeSteps)
	}
	length := e.writtenLength(e.plan)
	if e.plan.lengthField != nil {
		length = e.settleLengthField()
	}
	e.dirty = e.extent
	e.writeFills()
	if v.Raw != nil {
		e.restoreBlocks()
	}
	for i := range e.spans {
		if span := &e.spans[i]; span.role == primary {
			e.writeSpan(span)
		}
	}
	if e.overlaps {
		e.reconcile(e.spans)
	}
	return e.finish(length), e.problems
}

// Nulls returns how many fields of the last record were absent or null.
func (e *Encoder) Nulls() int { return e.nulls }

func (e *Encoder) fail(err error, name, cause, mend string) {
	e.problems = append(e.problems, fault.Error{Err: err, Field: name, Cause: cause, Mend: mend, Fatal: true})
}

func (e *Encoder) writeFills() {
	for i := range e.spans {
		span := &e.spans[i]
		if span.role != primary {
			continue
		}
		for _, fill := range span.Block.fills {
			if fill.err != nil {
				e.fail(fill.err, "FILLER", fill.err.Error(), "")
			}
		}
		span.writeFills(e.record)
	}
}

func (s *Span) writeFills(record []byte) {
	for i := range s.Block.fills {
		fill := &s.Block.fills[i]
		for pass := range s.Count {
			copy(record[s.Base+pass*s.Block.Stride+fill.offset:], fill.bytes)
		}
	}
}

func (e *Encoder) writeSpan(span *Span) {
	tokens := span.Block.Values
	for pass := 0; pass < span.Count && len(tokens) > 0; pass++ {
		for i := range tokens {
			c := span.Cell(&tokens[i], pass)
			if at := &e.values.slots[c.Slot]; at.epoch != e.values.epoch || !at.kept {
				e.write(c)
			}
		}
	}
}

// write puts one value in the record, or null if it is absent or does not fit.
func (e *Encoder) write(c Cell) {
	dst := e.record[c.Offset : c.Offset+c.Size]
	var text []byte
	switch s := e.values.state(c.Slot); {
	case s == given || s == derived:
		text = e.values.slots[c.Slot].text
		e.used = max(e.used, c.Offset+c.Size)
	case c.Node.Item.Filler && e.values.Raw == nil:
		return
	case s != empty || c.Codec.Type != field.Text:
		e.nulls++
		c.Codec.EncodeNull(dst)
		return
	}
	if err := c.Codec.Encode(dst, text); err != nil {
		c.Codec.EncodeNull(dst)
		cause := err.Error()
		if !strings.HasPrefix(cause, string(text)+" ") && !strings.HasPrefix(cause, quote(text)) {
			cause = fmt.Sprintf("cannot write %s: %s", quote(text), cause)
		}
		e.problems = append(e.problems, fault.Error{Err: err, Field: c.Node.Path(c.Slot), Cause: cause})
		e.values.SetNull(c.Slot)
	}
}

func quote(text []byte) string {
	const most = 60
	if runes := bytes.Runes(text[:min(len(text), 4*most+4)]); len(runes) > most {
		return strconv.Quote(string(runes[:most])) + "..."
	}
	return strconv.Quote(string(text))
}

// finish brings the record to the length that its file or its length field asks for.
func (e *Encoder) finish(length int) []byte {
	if fixed := e.plan.Options.RecordLength; fixed > 0 {
		length = fixed
	} else if e.plan.lengthField == nil {
		length = max(length, e.used, e.measured())
	}
	if e.used > length {
		e.fail(ErrLength, "", fmt.Sprintf("the values take %d bytes, but the record's length is %d", e.used, length), "")
	}
	e.grow(length)
	return e.record[:length]
}

// measured returns the length that a reader will find, where it has only the fields to go by
// and several views apply.
func (e *Encoder) measured() int {
	if !e.plan.Options.Measured || !slices.ContainsFunc(e.spans, func(s Span) bool { return s.role == overlaid }) {
		return 0
	}
	e.patched.Load(e.record, false, false)
	return e.patched.length
}

func (e *Encoder) grow(length int) {
	if have := len(e.record); length > have {
		e.record = append(e.record, make([]byte, length-have)...)
		fillWith(e.record[have:], e.plan.space)
	}
}

// reconcile writes the values of overlaid views, then checks that every value reads back.
//
// Text that was read from another view's bytes has lost its trailing low-values, so writing
// it can disturb that view. A second pass repairs that; what still differs is a contradiction.
func (e *Encoder) reconcile(spans []Span) {
	const passes = 2
	for pass := 0; pass <= passes; pass++ {
		settled := true
		for i := range spans {
			role := spans[i].role
			eachCell(spans[i:i+1], false, func(c Cell) bool {
				at := &e.values.slots[c.Slot]
				if e.values.state(c.Slot) != given || at.kept && role != verified || c.lost {
					return true
				}
				e.dirty = max(e.dirty, c.Offset+c.Size)
				if role != verified {
					e.used = max(e.used, c.Offset+c.Size)
				}
				switch raw := e.record[c.Offset : c.Offset+c.Size]; {
				case e.holdsValue(c.Codec, raw, at.text):
				case pass == passes:
					e.contradiction(c, raw, role)
					settled = false
					return false
				default:
					if settled = false; role != verified {
						e.write(c)
					}
				}
				return true
			})
			if pass == passes && !settled {
				return
			}
		}
		if settled {
			return
		}
	}
}

// holdsValue reports whether raw reads as the value that text stands for.
func (e *Encoder) holdsValue(codec *field.Codec, raw, text []byte) bool {
	var err error
	if e.a, err = codec.Append(e.a[:0], raw); err != nil {
		return false
	}
	if bytes.Equal(e.a, text) {
		return true
	}
	// The same value may be spelled otherwise, as 1.5 and 1.50 are.
	e.b = append(e.b[:0], raw...)
	if codec.Encode(e.b, text) != nil {
		return false
	}
	e.c, err = codec.Append(e.c[:0], e.b)
	return err == nil && bytes.Equal(e.a, e.c)
}

func (e *Encoder) contradiction(c Cell, raw []byte, r role) {
	other := "something else"
	if text, err := c.Codec.Append(nil, raw); err == nil {
		other = quote(text)
	}
	cause := fmt.Sprintf("it is %s, but another view of the same bytes makes it %s", quote(e.values.slots[c.Slot].text), other)
	mend := "give just one of the views, or make them agree"
	if r == verified {
		mend = "--when picks the other view for this record; leave this one out, or change the field that picks"
	}
	e.fail(ErrContradiction, c.Node.Path(c.Slot), cause, mend)
}
