package plan

import (
	"cmp"
	"encoding/binary"
	"errors"

	"github.com/mfrec/mfrec/internal/field"
	"github.com/mfrec/mfrec/internal/text/charset"
)

// readSlack is the capacity past a record's end that lets kernels read whole words.
const readSlack = 64

// A Record decodes one record after another. It belongs to one goroutine.
//
// After Load, a format runs through the spans and reads each value. Invalid values are noted
// as it goes, and Faults then decides which of them count.
type Record struct {
	walker
	plan   *Plan
	steps  []step
	static bool // the steps are one block, so one walk serves every record

	data        []byte
	stored      int  // len(data) before any padding
	first, last bool // its position in the file

	variable    bool   // it states its own length
	cutAllowed  bool   // text that it ends inside keeps its characters; see cut.go
	paddedField []byte // such text at its full size, for a condition

	carried   []Carried // see carry.go
	flat      *Plan     // the flat plan that made the record, or nil
	flatSpans []Span

	padded []byte // the buffer for a short record: spaces, but for its first dirty bytes
	dirty  int
	line   []byte // the buffer for InFile

	faults []Fault
	judged bool        // faults holds only those that count
	tested testedField // the field that a condition read last
	doubts []Fault     // of the invalid fields that a --where has met

	// For Survey.AddFiltered.
	doubtsExcusable bool  // an invalid number leaves a test in doubt, even if it may be excused
	doubted         *part // the last that did

	excuses       []excuse // once judged, the faults that do not count
	suspicions    []suspicion
	testedOffsets []int // see ruledCount
	tracing       bool  // the walk lists what it reads in reads
	reads         []Read
	counts        []int // for Contents: the elements seen so far in each open table
}

// NewRecord returns a Record with nothing loaded.
func (p *Plan) NewRecord() *Record {
	if !p.IsFlat() {
		return p.newRecord(p.steps)
	}
	r := p.whole.NewRecord()
	r.flat = p
	r.flattenSpans() // a static plan is not walked again
	return r
}

func (p *Plan) newRecord(steps []step) *Record {
	r := &Record{plan: p, steps: steps, static: isStatic(steps), variable: p.Variable()}
	r.walker = newWalker(p, r)
	if r.static {
		r.run(steps)
	}
	return r
}

// Load finds the fields of a record, which is the first or last of its file if so flagged.
// The bytes are not copied.
func (r *Record) Load(data []byte, first, last bool) {
	r.stored = len(data)
	r.first, r.last = first, last
	if r.plan.Options.PadShort && len(data) < r.plan.MaxLength {
		data = r.pad(data)
	}
	r.data = data
	r.faults = r.faults[:0]
	r.judged = false
	r.tested.codec = nil
	if !r.static {
		r.suspicions = r.suspicions[:0]
		r.testedOffsets = r.testedOffsets[:0]
		r.cutAllowed = r.variable || r.plan.Options.ShortNull // for conditions, until the walk knows better
		r.run(r.steps)
		r.checkRequirements()
		if r.flat != nil {
			r.flattenSpans()
		}
	}
	r.cutAllowed = len(data) < r.extent && r.allowsCut()
}

// pad returns a copy of data with spaces up to the layout's length. It blanks only the bytes that
// the previous record left behind.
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

// fillWith sets every byte of dst to b. Copies that double in size are much faster than a loop
// over the bytes.
func fillWith(dst []byte, b byte) {
	if len(dst) > 0 {
		dst[0] = b
		for done := 1; done < len(dst); done *= 2 {
			copy(dst[done:], dst[:done])
		}
	}
}

// Plan returns the plan that the record is decoded by.
func (r *Record) Plan() *Plan { return r.plan }

// Data returns the bytes that offsets refer to: the record, with any padding that Load added.
func (r *Record) Data() []byte { return r.data }

// Stored returns the record as it was loaded.
func (r *Record) Stored() []byte { return r.data[:r.stored] }

// InFile returns the record as its file has it. The result lasts until the next Load.
func (r *Record) InFile() []byte {
	if r.stored == 0 || r.plan.Options.Field.Charset != charset.Cells {
		return r.Stored()
	}
	r.line = charset.AppendUTF8(r.line[:0], r.Stored())
	return r.line
}

// Place reports whether the record was loaded as the first of its file, and as the last.
func (r *Record) Place() (first, last bool) { return r.first, r.last }

// Spans returns the record's blocks in the order of its output.
func (r *Record) Spans() []Span {
	if r.flat != nil {
		return r.flatSpans
	}
	return r.spans
}

// Complete reports whether every field of every placed span lies in Data at its codec's full size, so
// that a fast path may read them without asking.
func (r *Record) Complete() bool {
	return len(r.data) >= r.extent && !r.anyLost && !r.plan.hasSized
}

// Length returns how long the record's counts and views make it.
func (r *Record) Length() int { return r.length }

// ExtraBytes returns how many bytes follow the layout's end, or 0 if they are only padding.
func (r *Record) ExtraBytes() int {
	if r.stored <= r.length {
		return 0 // the usual case, kept apart so that it is inlined
	}
	return r.countExtraBytes()
}

func (r *Record) countExtraBytes() int {
	end := r.layoutEnd()
	if r.anyLost || r.stored <= end || r.plan.IsPadding(r.data[end:r.stored]) {
		return 0
	}
	return r.stored - end
}

// layoutEnd returns where the bytes that the layout accounts for end. In a file of fixed records, or
// under --length, that is after the longest view, whichever view the record has.
func (r *Record) layoutEnd() int {
	if r.plan.Options.RecordLength > 0 || r.plan.lengths != nil {
		return max(r.length, r.plan.MaxLength+r.at.base)
	}
	return r.length
}

// IsPadding reports whether data is nothing but spaces and low-values.
func (p *Plan) IsPadding(data []byte) bool {
	// Skip eight bytes at a time while they are all alike.
	const everyByte = 0x0101010101010101
	spaces := uint64(p.space) * everyByte
	for ; len(data) >= 8; data = data[8:] {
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

// Peek returns a value's bytes, unless the record lacks them. Text that is cut short may have
// fewer than its size. It notes no fault.
func (r *Record) Peek(c Cell) ([]byte, bool) {
	if c.lost {
		if c.Node.Carried {
			return r.PeekCarried(c.Node)
		}
		return nil, false
	}
	if c.Offset+c.Size > len(r.data) {
		return r.cutText(c.Codec, c.Offset)
	}
	return r.data[c.Offset : c.Offset+c.Size], true
}

// Bytes returns a value's bytes. If the record lacks them the value is null, and that is noted.
func (r *Record) Bytes(c Cell) ([]byte, bool) {
	raw, ok := r.Peek(c)
	// For a lost cell, the count that lost it is the fault.
	if !ok && !c.lost && !r.plan.Options.ShortNull {
		r.Note(c, ErrShort)
	}
	return raw, ok
}

// Note takes the error that a value's codec returned. The value is then null.
func (r *Record) Note(c Cell, err error) {
	if errors.Is(err, field.Null) {
		return
	}
	r.faults = append(r.faults, Fault{
		Err: err, Node: cmp.Or(c.Node.origin, c.Node), Slot: c.Slot, Offset: c.Offset, Size: c.Size,
		codec: c.Codec, layoutOffset: c.Node.Item.Offset,
	})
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

// Keep reports whether the record belongs in the output, once its values have been read. In
// relational output, a faulty record of no known type has no table to be kept in.
func (r *Record) Keep() bool {
	if len(r.Faults()) == 0 {
		return true
	}
	return r.plan.Options.KeepFaulty && !r.IsOfOtherType() && !r.isUnlike() &&
		(r.plan.Relations == nil || r.hasRecordType())
}
