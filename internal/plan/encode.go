package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/cond"
	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/field"
)

// Faults in values that are each fit to be written, but not together.
var (
	ErrContradiction = errors.New("views contradict each other")
	ErrLength        = errors.New("the values do not fit the record's length")
)

// An Encoder turns values into records. It belongs to one goroutine.
type Encoder struct {
	walker
	plan   *Plan
	static bool // the steps are one block, so one walk serves every record

	record []byte // the buffer: spaces, but for its first dirty bytes
	dirty  int

	// The state of the record being encoded.
	values      *Values
	used        int // the end of the last value written
	nulls       int // how many fields were written as null
	markedNulls int // how many of those a --null-if accounts for
	faults      []fault.Error
	written     []pick // the chosen views that have values, which a reader must find
	miscarried  *part  // a field that disagrees with its carried column, or nil
	overlaps    bool   // a view that is not written in full has values

	original *Record // reads Values.Raw
	reread   *Record // reads back what has been written

	nullWriter *nullWriter // nil without --null-if

	// Buffers, kept so that no record allocates.
	referenced []byte     // the bytes of a counter or a tested field
	tested     cond.Value // the value of a tested field
	trial      []byte     // a value that is encoded only to see how it turns out
	oldText    []byte     // what some bytes read as
	trialText  []byte     // what trial reads as
}

// NewEncoder returns an encoder for a plan that was compiled with no selection.
func (p *Plan) NewEncoder() *Encoder {
	p.compileEncoding()
	size := max(p.MaxLength, p.Options.RecordLength)
	e := &Encoder{
		plan:     p,
		static:   isStatic(p.encodeSteps),
		record:   make([]byte, size),
		dirty:    size,
		original: p.newRecord(p.encodeSteps),
		reread:   p.newRecord(p.encodeSteps),
	}
	e.walker = newWalker(p, e)
	if p.hasNullIf {
		e.nullWriter = newNullWriter(e)
	}
	if e.static {
		e.run(p.encodeSteps)
	}
	return e
}

// Encode returns the record for v, and what is wrong with it. Unless a fault is Fatal, the
// record has null in place of each faulty value. Both results last until the next call.
func (e *Encoder) Encode(v *Values) ([]byte, []fault.Error) {
	record := e.Draft(v)
	return record, e.ReadBack(record)
}

// Draft is the first half of Encode, for a caller that changes the record before ReadBack.
func (e *Encoder) Draft(v *Values) []byte {
	e.values = v
	e.written = e.written[:0]
	e.ruled = e.ruled[:0]
	e.overlaps = false
	e.miscarried = e.takeCarried()
	e.startOver()
	if v.Raw != nil {
		if record, ok := e.patch(); ok {
			return record
		}
		e.startOver()
	}
	return e.build()
}

// startOver forgets what has been written of the record.
func (e *Encoder) startOver() {
	e.faults = e.faults[:0]
	e.nulls = 0
	e.markedNulls = 0
	e.used = 0
	if e.miscarried != nil {
		e.fail(ErrContradiction, e.miscarried.path(), "it differs from the column that --carry copied from it",
			"give both the same value")
	}
}

// build walks the values to lay out a record, and writes it in layers: spaces, presets, whatever
// the original still supplies, the values of the primary views, and those of the other views.
func (e *Encoder) build() []byte {
	fillWith(e.record[:e.dirty], e.plan.space)
	if !e.static {
		e.run(e.plan.encodeSteps)
	}
	length := e.writtenLength(e.plan)
	if e.plan.lengthField != nil {
		length = e.inferLength()
	}
	e.dirty = e.extent

	e.writeAllPresets()
	if e.values.Raw != nil {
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
	if e.plan.lengths != nil {
		return e.finishByRules()
	}
	record := e.finish(length)
	e.writeNulls(record, e.spans, false)
	return record
}

// Nulls returns how many fields of the last record were absent or null, but for those that will
// be read as null by a --null-if.
func (e *Encoder) Nulls() int { return max(e.nulls-e.markedNulls, 0) }

// WroteNull reports whether any field of the last record was absent or null.
func (e *Encoder) WroteNull() bool { return e.nulls > 0 }

// fail adds a fault that writing a null would not mend.
func (e *Encoder) fail(err error, name, cause, mend string) {
	e.faults = append(e.faults, fault.Error{Err: err, Field: name, Cause: cause, Mend: mend, Fatal: true})
}

func (e *Encoder) writeAllPresets() {
	for i := range e.spans {
		span := &e.spans[i]
		if span.role != primary {
			continue
		}
		for _, preset := range span.Block.presets {
			if preset.err != nil {
				e.fail(preset.err, "FILLER", preset.err.Error(), "")
			}
		}
		span.writePresets(e.record)
	}
}

func (s *Span) writePresets(record []byte) {
	for i := range s.Block.presets {
		preset := &s.Block.presets[i]
		for pass := range s.Count {
			copy(record[s.Base+pass*s.Block.Stride+preset.offset:], preset.bytes)
		}
	}
}

// writeSpan writes the values of a span, but for those that the original has supplied.
func (e *Encoder) writeSpan(span *Span) {
	tokens := span.Block.Values
	for pass := 0; pass < span.Count && len(tokens) > 0; pass++ {
		for i := range tokens {
			c := span.Cell(&tokens[i], pass)
			if !e.values.isUnedited(c.Slot) {
				e.write(c)
			}
		}
	}
}

// write puts one value in the record, or null if it is absent or does not fit.
func (e *Encoder) write(c Cell) {
	dst := e.record[c.Offset : c.Offset+c.Size]
	var text []byte
	switch state := e.values.state(c.Slot); {
	case state.hasText():
		text = e.values.text(c.Slot)
		e.used = max(e.used, c.Offset+c.Size)
	case c.Node.Item.Filler && e.values.Raw == nil:
		return // a FILLER without a value keeps its spaces or its preset
	case state == empty && e.isEmptyText(c.Node):
		// An empty cell of text is "", and not null.
	default:
		e.nulls++
		c.Codec.EncodeNull(dst)
		return
	}
	if err := c.Codec.Encode(dst, text); err != nil {
		c.Codec.EncodeNull(dst)
		e.refuse(c, text, err)
	}
}

// isEmptyText reports whether an empty cell is written as "". Hex cannot be empty, so where --null-if
// names it, such a cell is a null.
func (e *Encoder) isEmptyText(leaf *Node) bool {
	isText := leaf.Codec.Type == field.Text
	if !isText || !leaf.nullable {
		return isText
	}
	e.trial = resize(e.trial, leaf.Codec.Size)
	return leaf.Codec.Encode(e.trial, nil) == nil
}

// refuse adds the fault of a value that its field cannot hold, and makes the value null.
func (e *Encoder) refuse(c Cell, text []byte, err error) {
	cause := err.Error()
	showsValue := strings.HasPrefix(cause, string(text)+" ") || strings.HasPrefix(cause, fault.Quote(text))
	if !showsValue {
		cause = fmt.Sprintf("cannot write %s: %s", fault.Quote(text), cause)
	}
	e.faults = append(e.faults, fault.Error{Err: err, Field: c.Node.Path(c.Slot), Cause: cause})
	e.values.SetNull(c.Slot)
}

// finish brings the record to the length that its file or its length field asks for.
func (e *Encoder) finish(length int) []byte {
	if fixed := e.plan.Options.RecordLength; fixed > 0 {
		length = fixed
	} else if e.plan.lengthField == nil {
		length = max(length, e.used, e.measuredLength())
	}
	if e.used > length {
		e.fail(ErrLength, "", fmt.Sprintf("the values take %d bytes, but the record's length is %d", e.used, length), "")
	}
	e.grow(length)
	return e.record[:length]
}

// measuredLength returns the length that a reader will find, if it has only the fields to go by and
// several views apply; otherwise 0. Such a reader takes the longest view, which may not be the one
// that was written.
func (e *Encoder) measuredLength() int {
	if !e.plan.Options.Measured || !slices.ContainsFunc(e.spans, func(s Span) bool { return s.role == overlaid }) {
		return 0
	}
	e.reread.Load(e.record, false, false)
	return e.reread.length
}

// grow adds spaces to the buffer until it has the given length.
func (e *Encoder) grow(length int) {
	if have := len(e.record); length > have {
		e.record = append(e.record, make([]byte, length-have)...)
		fillWith(e.record[have:], e.plan.space)
	}
}
