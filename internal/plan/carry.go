package plan

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mfrec/mfrec/internal/cond"
	"github.com/mfrec/mfrec/internal/fault"
	"github.com/mfrec/mfrec/internal/names"
)

// This file has --carry, which starts each row with fields of earlier records.
//
// Each carried field gets a second node, at the front of the root, with the first slots and columns.
// Their tokens form a block that every walk starts with. Its span is not placed, since the bytes are
// not the record's: Record.Peek takes them from what Record.Carry was given. So a format treats them
// as it does any other value. Package carry follows a file to find the values.

// ErrCarried is the fault of a record for which the value of a carried field cannot be known.
var ErrCarried = errors.New("a carried value is unknown")

// A CarryState says what is known of a carried field.
type CarryState uint8

// The states. Each after CarryValue is a fault in every row that it applies to.
const (
	CarryNull        CarryState = iota // no record has had the field yet, or its value was null
	CarryValue                         // its bytes are valid
	CarryInvalid                       // the latest record that has it is faulty there
	CarryDamaged                       // a record is too damaged to tell whether it has the field
	CarryBeforeRange                   // the latest value lies before the range that is being read
)

// A Carried is the latest value of a carried field.
type Carried struct {
	State  CarryState
	Record int64  // the number of the record that set State
	Bytes  []byte // of a CarryValue
}

// IsUnknown reports whether a row with this value is faulty.
func (c Carried) IsUnknown() bool { return c.State > CarryValue }

// bindCarry adds each field of a list to those that are carried.
func (p *Plan) bindCarry(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		parts, err := p.findParts(name)
		if err != nil {
			return err
		}
		if len(parts) > 1 {
			return ambiguous(name, parts)
		}
		found := parts[0]
		switch {
		case found.carried:
			continue
		case found.kind != Leaf:
			return fmt.Errorf("%s is a group or a table; name a field", name)
		case !p.isShownLeaf(found):
			return errors.New("FILLER is not read without --filler")
		case found.recordPosition() == lastRecord:
			return fmt.Errorf("%s is in the trailer, which no record follows", name)
		}
		ref, err := p.locateIfPresent(found)
		if err != nil {
			return err
		}
		found.carried = true
		p.carried = append(p.carried, ref)
		if p.Options.purpose == forCarrying {
			found.selectWithAncestors()
		}
	}
	return nil
}

// addCarriedNodes puts the nodes of the carried fields at the front of the root. The record's own
// keys never change for them: a carried field whose name is taken is qualified instead.
func (p *Plan) addCarriedNodes() {
	if p.Options.purpose != forRows {
		return
	}
	taken := slices.Clone(reservedKeys)
	for _, member := range p.Root.members {
		taken = append(taken, member.Key)
	}
	var keys []*string
	for i, ref := range p.carried {
		item := ref.part.item
		n := &Node{
			Kind: Leaf, Key: p.Spell(item.Name), Item: item, Parent: p.Root, Codec: ref.codec,
			Carried: true, Slot: 1 + i, Slots: 1,
		}
		isKey := func(key string) bool { return strings.EqualFold(key, n.Key) }
		isNamesake := func(other *reference) bool { return other != ref && isKey(p.Spell(other.part.item.Name)) }
		if slices.ContainsFunc(taken, isKey) || slices.ContainsFunc(p.carried, isNamesake) {
			n.Key = p.spellPath(ref.part.path())
		}
		p.CarriedNodes = append(p.CarriedNodes, n)
		keys = append(keys, &n.Key)
	}
	names.MakeDistinct(keys, taken)
	p.Root.members = slices.Concat(p.CarriedNodes, p.Root.members)
}

func (p *Plan) spellPath(path string) string {
	words := strings.Split(path, ".")
	for i := range words {
		words[i] = p.Spell(words[i])
	}
	return strings.Join(words, ".")
}

// addCarriedBlock returns the steps with the block of the carried fields before them. For encoding
// that block is the last, and in no step, since it is not written to the record.
func (f *flattener) addCarriedBlock(steps []step) []step {
	if f.plan.CarriedNodes == nil {
		return steps
	}
	b := f.openBlock()
	offset := 0
	for _, n := range f.plan.CarriedNodes {
		token := f.newToken(Value, n)
		token.Codec = n.Codec
		token.Offset = offset
		b.Values = append(b.Values, token)
		offset += n.Codec.Size
	}
	b.Tokens = b.Values
	b.carried = true
	f.closeBlock()
	if f.direction == encoding {
		return steps
	}
	return append(f.steps, steps...)
}

// Carry gives the loaded record its carried values, which are not copied, and notes a fault for each
// that is unknown. They stay with the Record until the next call.
func (r *Record) Carry(values []Carried) {
	r.carried = values
	for i := range values {
		if values[i].IsUnknown() {
			r.faults = append(r.faults, Fault{Err: ErrCarried, Slot: noSlot, about: r.plan.carried[i].part})
		}
	}
}

// SetCarried is Carry without the faults.
func (r *Record) SetCarried(values []Carried) { r.carried = values }

// CloneCarried returns a copy of the record's carried values.
func (r *Record) CloneCarried() []Carried {
	values := slices.Clone(r.carried)
	for i := range values {
		values[i].Bytes = bytes.Clone(values[i].Bytes)
	}
	return values
}

// CarriedSpan returns the span of the carried fields, which serves every record.
func (r *Record) CarriedSpan() Span {
	b := r.plan.steps[0].block
	if r.flat != nil {
		b = r.flat.instances.at(0, b)
	}
	return Span{Block: b, Count: 1, lost: true}
}

// PeekCarried returns the bytes of a carried field, unless it is null.
func (r *Record) PeekCarried(n *Node) ([]byte, bool) {
	if r.carried == nil {
		return nil, false
	}
	value := &r.carried[n.Column] // they are the first columns
	return value.Bytes, value.State == CarryValue
}

func (r *Record) describeCarried(e *fault.Error, field *part) {
	i := slices.IndexFunc(r.plan.carried, func(ref *reference) bool { return ref.part == field })
	switch value := r.carried[i]; value.State {
	case CarryInvalid:
		e.Cause = fmt.Sprintf("--carry takes it from record %d, where it is faulty", value.Record)
		e.Mend = "mend that record; --on-error null writes null instead"
	case CarryDamaged:
		e.Cause = fmt.Sprintf("--carry cannot tell its value, since record %d is of no known type or damaged, "+
			"and may have had a new one", value.Record)
		e.Mend = "mend that record, or give it a view with --when; --on-error null writes null instead"
	default:
		e.Cause = "--carry takes it from a record before this range"
		e.Mend = "give split the same --carry, so that each range starts with its values"
	}
}

// CarrySource compiles the plan that finds the values of the carried fields: it has just their own
// nodes, and no filter. It returns nil if nothing is carried.
func (p *Plan) CarrySource() (*Plan, error) {
	if p.carried == nil {
		return nil, nil
	}
	opts := p.Options
	opts.purpose = forCarrying
	opts.Where = nil
	opts.Select = nil
	opts.Exclude = nil
	opts.Flatten = false
	opts.Only = ""
	opts.Relational = false
	return Compile(p.Layout, opts)
}

// CarriedCount returns how many fields are carried, and how many of them come from the header.
func (p *Plan) CarriedCount() (all, fromHeader int) {
	for _, ref := range p.carried {
		if ref.part.recordPosition() == firstRecord {
			fromHeader++
		}
	}
	return len(p.carried), fromHeader
}

// CarriedIndex returns which of the carried fields a leaf of a CarrySource is.
func (p *Plan) CarriedIndex(leaf *Node) int {
	return slices.IndexFunc(p.carried, func(ref *reference) bool { return ref.part.node == leaf })
}

// Offer returns what a validated record of a CarrySource says about carried field i, if anything.
func (r *Record) Offer(i int) (state CarryState, raw []byte, ok bool) {
	ref := r.plan.carried[i]
	switch r.hasPart(ref.part, ref.register) {
	case cond.False:
		return 0, nil, false
	case cond.Unknown:
		return CarryDamaged, nil, true
	}
	cell, stored := r.Find(ref.part.slot)
	if stored {
		raw, stored = r.Peek(cell)
	}
	isItsFault := func(f Fault) bool { return !stored || f.Node == ref.part.node || errors.Is(f.Err, ErrMisplaced) }
	switch {
	case slices.ContainsFunc(r.Faults(), isItsFault):
		return CarryInvalid, nil, true
	case !stored || cell.Codec.Check(raw) != nil:
		return CarryNull, nil, true
	}
	return CarryValue, raw, true
}

// carriedEncodeBlock returns the block of the carried fields among the EncodeBlocks.
func (p *Plan) carriedEncodeBlock() *Block { return p.encodeBlocks[len(p.encodeBlocks)-1] }

// skipCarried reads past the carried columns of a row, into a buffer that is then dropped.
func (e *FastEncoder) skipCarried() bool {
	if e.carriedSpan.Block == nil {
		e.carriedSpan = Span{Block: e.plan.carriedEncodeBlock(), Count: 1}
		values := e.carriedSpan.Block.Values
		last := values[len(values)-1]
		e.carried = make([]byte, last.Offset+last.Codec.Size+readSlack)
	}
	ok := e.scanner.Span(e.carried, &e.carriedSpan)
	e.carriedNulls = e.scanner.Nulls()
	return ok
}

// carriedAgree reports whether each carried field that the record itself has is the same as its column.
func (e *FastEncoder) carriedAgree() bool {
	for i, ref := range e.plan.carried {
		if at := e.registers[ref.register]; at.valid {
			size := ref.codec.Size
			column := e.carried[e.carriedSpan.Block.Values[i].Offset:][:size]
			if !bytes.Equal(column, e.record[at.base+ref.part.start:][:size]) {
				return false
			}
		}
	}
	return true
}

// takeCarried takes the carried values out of a row, since most records have no place for them. The
// record that a value comes from does: there it fills an absent field, and must agree with any other.
// takeCarried returns a field in which it does not, or nil.
func (e *Encoder) takeCarried() (disagrees *part) {
	v := e.values
	for i, n := range e.plan.CarriedNodes {
		own := e.plan.carried[i].part
		if v.state(n.Slot) == given && own.node != nil && v.hasViewsAround(own) {
			if v.state(own.slot) == absent {
				v.Set(own.slot, v.text(n.Slot))
			} else if !e.agreesWithCarried(own, v.text(n.Slot)) {
				disagrees = own
			}
		}
		v.withdraw(n.Slot, absent)
	}
	return disagrees
}

// hasViewsAround reports whether the values have every view that a part outside any table lies in.
func (v *Values) hasViewsAround(at *part) bool {
	for up := at; up != nil; up = up.parent {
		if up.isView() && v.presenceOf(up, 0) != presentWithValues {
			return false
		}
	}
	return true
}

// agreesWithCarried reports whether a field's value gives the same bytes as the carried text.
func (e *Encoder) agreesWithCarried(own *part, carried []byte) bool {
	if e.values.state(own.slot) != given {
		return len(carried) == 0
	}
	text := e.values.text(own.slot)
	if bytes.Equal(text, carried) {
		return true
	}
	e.trial = resize(e.trial, own.codec.Size)
	e.referenced = resize(e.referenced, own.codec.Size)
	return own.codec.Encode(e.trial, text) == nil && own.codec.Encode(e.referenced, carried) == nil &&
		bytes.Equal(e.trial, e.referenced)
}
