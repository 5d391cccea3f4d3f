package plan

import (
	"encoding/binary"
	"errors"
	"iter"
	"sort"

	"github.com/mfrec/mfrec/internal/field"
)

// readSlack is the capacity past a record's end that lets kernels read whole words.
const readSlack = 64

// A Record reads one record after another. It belongs to one goroutine.
//
// After Load, a format runs through the spans and reads each value. Invalid values are noted
// as it goes, and Faults then decides which of them count.
type Record struct {
	walker
	plan   *Plan
	steps  []step
	static bool

	data        []byte
	stored      int // len(data) before any padding
	first, last bool
	padded      []byte // spaces, but for its first dirty bytes
	dirty       int

	faults  []Fault
	settled bool
	tested  testedField
	probes  []probe // what the walk read; not kept if nil
	scratch []byte
	counts  []int // the elements seen so far in each open table
}

// NewRecord returns a Record with nothing loaded.
func (p *Plan) NewRecord() *Record { return p.newRecord(p.steps) }

func (p *Plan) newRecord(steps []step) *Record {
	r := &Record{plan: p, steps: steps, static: isStatic(steps)}
	r.walker = newWalker(p, r)
	if r.static {
		r.run(steps)
	}
	return r
}

// Load finds the fields of a record, which is the first or last of its file if so flagged.
// The bytes are not copied.
func (r *Record) Load(data []byte, first, last bool) {
	r.stored, r.first, r.last = len(data), first, last
	if r.plan.Options.PadShort && len(data) < r.plan.MaxLength {
		data = r.pad(data)
	}
	r.data, r.faults, r.settled, r.tested.part = data, r.faults[:0], false, nil
	if !r.static {
		r.run(r.steps)
	}
}

func (r *Record) pad(data []byte) []byte {
	if r.padded == nil {
		r.padded = make([]byte, r.plan.MaxLength, r.plan.MaxLength+readSlack)
		r.dirty = len(r.padded)
	}
	n := copy(r.padded, data)
	if n < r.dirty {
		fillWith(r.padded[n:r.dirty], r.plan.space)
	}
	r.dirty = n
	return r.padded
}

func fillWith(dst []byte, b byte) {
	if len(dst) > 0 {
		dst[0] = b
		for done := 1; done < len(dst); done *= 2 {
			copy(dst[done:], dst[:done])
		}
	}
}

// Data returns the bytes that offsets refer to: the record, with any padding that Load added.
func (r *Record) Data() []byte { return r.data }

// Stored returns the record as it was loaded.
func (r *Record) Stored() []byte { return r.data[:r.stored] }

// Spans returns the record's blocks in the order of its output.
func (r *Record) Spans() []Span { return r.spans }

// Complete reports whether every field of every span lies in Data at its codec's full size, so
// that a fast path may read them without asking.
func (r *Record) Complete() bool {
	return len(r.data) >= r.extent && !r.anyLost && !r.plan.hasSized
}

// Length returns how long the record's counts and views make it.
func (r *Record) Length() int { return r.length }

// ExtraBytes returns how many bytes follow the layout's end, or 0 if they are only padding.
func (r *Record) ExtraBytes() int {
	if r.stored <= r.length {
		return 0
	}
	return r.surplus()
}

// reach returns where the layout ends. In a fixed record, that is past the longest view.
func (r *Record) reach() int {
	if r.plan.Options.RecordLength > 0 {
		return max(r.length, r.plan.MaxLength+r.at.base)
	}
	return r.length
}

func (r *Record) surplus() int {
	end := r.reach()
	if r.anyLost || r.stored <= end || r.plan.isPadding(r.data[end:r.stored]) {
		return 0
	}
	return r.stored - end
}

func (p *Plan) isPadding(data []byte) bool {
	for spaces := uint64(p.space) * 0x0101010101010101; len(data) >= 8; data = data[8:] {
		if word := binary.LittleEndian.Uint64(data); word != spaces && word != 0 {
			break
		}
	}
	for _, b := range data {
		if b != p.space && b != 0 {
			return false
		}
	}
	return true
}

// A Cell is one token at its place in one record.
type Cell struct {
	*Token
	Offset, Size, Slot, Column int
	lost                       bool
}

// Cell places one of the block's tokens in the given pass of the span.
func (s *Span) Cell(t *Token, pass int) Cell {
	b := s.Block
	c := Cell{
		Token: t, lost: s.lost,
		Offset: s.Base + pass*b.Stride + t.Offset,
		Slot:   s.Slot + pass*b.Slots + t.Slot,
		Column: s.Column + pass*b.Columns + t.Column,
	}
	if t.Codec != nil {
		c.Size = t.Codec.Size - s.shrink
	}
	return c
}

// Tokens yields every token of the record in order.
func (r *Record) Tokens() iter.Seq[Cell] {
	return func(yield func(Cell) bool) { eachCell(r.spans, true, yield) }
}

// Values yields the record's Value tokens in order.
func (r *Record) Values() iter.Seq[Cell] {
	return func(yield func(Cell) bool) { eachCell(r.spans, false, yield) }
}

func eachCell(spans []Span, structure bool, yield func(Cell) bool) {
	for i := range spans {
		span := &spans[i]
		tokens := span.Block.Values
		if structure {
			tokens = span.Block.Tokens
		}
		for pass := 0; pass < span.Count && len(tokens) > 0; pass++ {
			for j := range tokens {
				if !yield(span.Cell(&tokens[j], pass)) {
					return
				}
			}
		}
	}
}

// Find returns the value at a slot, if this record has it.
func (r *Record) Find(slot int) (Cell, bool) {
	for i := len(r.spans) - 1; i >= 0; i-- {
		span := &r.spans[i]
		values := span.Block.Values
		if len(values) == 0 || slot < span.Slot+values[0].Slot {
			continue
		}
		pass := 0
		if span.Count > 1 {
			pass = min((slot-span.Slot-values[0].Slot)/span.Block.Slots, span.Count-1)
		}
		want := slot - span.Slot - pass*span.Block.Slots
		j := sort.Search(len(values), func(j int) bool { return values[j].Slot >= want })
		if j == len(values) || values[j].Slot != want {
			break
		}
		return span.Cell(&values[j], pass), true
	}
	return Cell{}, false
}

// Peek returns a value's bytes, unless the record lacks them. It notes nothing.
func (r *Record) Peek(c Cell) ([]byte, bool) {
	if c.lost || c.Offset+c.Size > len(r.data) {
		return nil, false
	}
	return r.data[c.Offset : c.Offset+c.Size], true
}

// Bytes returns a value's bytes. If the record lacks them the value is null, and that is noted.
func (r *Record) Bytes(c Cell) ([]byte, bool) {
	raw, ok := r.Peek(c)
	if !ok && !c.lost && !r.plan.Options.ShortNull {
		r.Note(c, ErrShort)
	}
	return raw, ok
}

// Note takes the error that a value's codec returned. The value is then null.
func (r *Record) Note(c Cell, err error) {
	if !errors.Is(err, field.Null) {
		r.faults = append(r.faults, Fault{Err: err, Node: c.Node, Slot: c.Slot, Offset: c.Offset, Size: c.Size, codec: c.Codec, static: c.Node.Item.Offset})
	}
}

// Append appends a value's canonical text, or reports that it is null.
func (r *Record) Append(dst []byte, c Cell) (out []byte, ok bool) {
	raw, ok := r.Bytes(c)
	if !ok {
		return dst, false
	}
	out, err := c.Codec.Append(dst, raw)
	if err != nil {
		r.Note(c, err)
		return dst, false
	}
	return out, true
}

// Validate checks every value, for a caller that will not read them all.
func (r *Record) Validate() {
	for c := range r.Values() {
		if raw, ok := r.Bytes(c); ok && !c.Codec.Total {
			if err := c.Codec.Check(raw); err != nil {
				r.Note(c, err)
			}
		}
	}
}

// Keep reports whether the record belongs in the output, once its values have been read.
func (r *Record) Keep() bool {
	return len(r.Faults()) == 0 || r.plan.Options.KeepFaulty && (r.plan.Relations == nil || r.hasType())
}
