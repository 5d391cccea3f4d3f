package plan

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/mfrec/mfrec/copybook"
	"github.com/mfrec/mfrec/internal/fault"
)

// This file makes an Encoder a decider: it infers counts, views and the record's length from the
// values, before any byte is written.

// valueAt returns the slot of a referenced field, and the bytes that it will have if the input has
// a value that fits it. The bytes last until the next call.
func (e *Encoder) valueAt(ref *reference) (slot int, raw []byte, ok bool) {
	shift := e.registers[ref.register].slot
	slot = shift + ref.part.slot
	if ref.part.kind == Group {
		raw, ok = e.groupBytes(ref.part, shift)
		return slot, raw, ok
	}
	if ref.part.node == nil || !e.values.state(slot).hasText() {
		return slot, nil, false
	}
	e.referenced = resize(e.referenced, ref.codec.Size)
	err := ref.codec.Encode(e.referenced, e.values.text(slot))
	return slot, e.referenced, err == nil
}

// groupBytes encodes a group that a condition tests as a whole. It reports whether the last of the
// group's given values fits its field.
func (e *Encoder) groupBytes(group *part, shift int) (raw []byte, ok bool) {
	e.referenced = resize(e.referenced, group.end-group.start)
	raw = e.referenced
	fillWith(raw, e.plan.space)
	for in := range group.all {
		slot := shift + in.slot
		if in.kind == Leaf && in.node != nil && e.values.state(slot) == given {
			err := in.codec.Encode(raw[in.start-group.start:in.end-group.start], e.values.text(slot))
			ok = err == nil
		}
	}
	return raw, ok
}

// resize returns a buffer of n bytes, in the memory of the old one if that is large enough.
func resize(buffer []byte, n int) []byte { return slices.Grow(buffer[:0], n)[:n] }

// inputSize returns how many elements or characters the input has for a table or a string. The size
// is exact if the input has an array. Otherwise it is the least that holds the values: a row of CSV
// cannot show whether empty cells at the end are elements, nor text whether it had trailing spaces.
func (e *Encoder) inputSize(of *part, most int) (n int, exact bool) {
	if of.node == nil {
		return 0, false
	}
	v := e.values
	slot := e.at.slot + of.slot
	if of.kind == Leaf {
		if v.state(slot) != given {
			return 0, false
		}
		return e.textSize(of, v.text(slot), most), false
	}
	if count, stated := v.Count(slot); stated {
		return min(count, most), true
	}
	first := e.at.slot + of.body.slot
	for n = most; n > 0; n-- {
		if v.anyInState(first+(n-1)*of.body.slots, of.body.slots, given) {
			break
		}
	}
	return n, false
}

// textSize returns the shortest length at which a string holds the text. That can be more than the
// text has characters, since one may take several bytes.
func (e *Encoder) textSize(of *part, text []byte, most int) int {
	unit := of.item.Length / max(most, 1)
	e.trial = resize(e.trial, of.item.Length)
	n := min(utf8.RuneCount(text), most)
	for n < most && of.codec.Encode(e.trial[:n*unit], text) != nil {
		n++
	}
	return n
}

// count decides the size of a table or a string from two things: what the input has of it, and the
// value of its counter. A counter that is left out is derived. One that is given must equal an exact
// size, and be no less than any other. After a fault the walk goes on with what the input has.
func (e *Encoder) count(of *part, most int) (n int, known bool) {
	if of.hasCounts {
		return e.countByRules(of, most), true
	}
	if of.isUnpadded() {
		return e.countUnpadded(of, most), true
	}
	have, exact := e.inputSize(of, most)
	slot, raw, hasCounter := e.valueAt(of.counter)
	switch {
	case hasCounter:
		n, _ = of.readCount(raw) // the encoder has just written these bytes
	case exact:
		n = have
	default:
		n = max(have, of.minCount())
	}

	// A view that is not written in full derives nothing, and has no faults of its own.
	if e.at.role != primary {
		if hasCounter && !exact {
			return min(max(have, n), most), true
		}
		return have, true
	}

	counter := of.counter.part
	switch {
	case !hasCounter && e.values.state(slot) == given:
		e.fail(ErrCount, counter.item.Name, fault.Quote(e.values.text(slot))+" is not a count that it can hold", "")
	case n < have || exact && n != have:
		e.failCountMismatch(of, slot, n, have)
	case n < of.minCount() || n > most:
		// In an optional view, the counter's bytes may just belong to another view.
		if !of.inOptionalView() {
			limits := of.describeLimits(e.plan.Options.Field.Charset)
			e.fail(ErrCount, counter.item.Name, fmt.Sprintf("it is %d, but %s", n+of.counterBias(), limits), "")
		}
	default:
		if !hasCounter && counter.node != nil {
			e.values.derive(slot, n+of.counterBias())
		}
		return n, true
	}
	return have, true
}

// failCountMismatch adds the fault that the counter at slot says n, where the input has another size.
func (e *Encoder) failCountMismatch(of *part, slot, n, have int) {
	name := of.counter.part.item.Name
	if e.values.state(slot) == derived {
		cause := fmt.Sprintf("it counts both %s, which has %d, and another table, which has %d", of.item.Name, have, n)
		e.fail(ErrCount, name, cause, "")
		return
	}
	cause := fmt.Sprintf("it is %d, but %s has %d", n+of.counterBias(), of.item.Name, have)
	e.fail(ErrCount, name, cause, "correct it, or leave it out to have it counted")
}

// A presence says how clearly the input has a view. They are in rising order.
type presence uint8

const (
	notPresent   presence = iota
	presentEmpty          // it has only nulls, or empty objects and arrays
	presentWithValues
)

// presenceOf looks at the instance of a view that is shift slots past the first.
func (v *Values) presenceOf(view *part, shift int) presence {
	first := shift + view.slot
	switch {
	case view.unwrapped:
		return presentWithValues // under --only, every row is of that type
	case view.slots == 0:
		return notPresent
	case v.anyInState(first, view.slots, given):
		return presentWithValues
	case v.anyInState(first, view.slots, opened), v.anyInState(first, view.slots, null):
		return presentEmpty
	}
	return notPresent
}

// A claim is how strong a view's case is for being the one that is written in full.
type claim int

const (
	noClaim        claim = iota
	fallbackClaim        // the input lacks it, but it applies when no condition holds
	emptyClaim           // the input has it, without values
	valuesClaim          // the input has values for it
	conditionClaim       // added to one of the above if its --when holds, so it beats them all
)

func claimOf(view *part, p presence) claim {
	switch {
	case p == presentWithValues:
		return valuesClaim
	case p == presentEmpty:
		return emptyClaim
	case view.isFallback():
		return fallbackClaim
	}
	return noClaim
}

// conditionHolds reports whether the values satisfy any --when of a view.
func (e *Encoder) conditionHolds(view *part) bool {
	return slices.ContainsFunc(view.when, e.holds)
}

// applies reports whether the values call for a view. A header or a trailer has no place in a file
// yet, so only values of its own do.
func (e *Encoder) applies(view *part, p presence) bool {
	if view.position != anywhere {
		return p == presentWithValues
	}
	return e.conditionHolds(view)
}

// choose makes the first view with the strongest claim primary. The views that a reader will see
// together with it are overlaid. Any other view that has values is verified, so that no value is
// dropped in silence.
func (e *Encoder) choose(c *choiceStep, roles []role) {
	best := 0
	bestClaim := noClaim
	bestHasValues := false
	withValues := 0 // how many views have any
	for i := range c.views {
		view := c.views[i].part
		if view.hidden {
			continue
		}
		presence := e.values.presenceOf(view, e.at.slot)
		claim := claimOf(view, presence)
		if presence == presentWithValues {
			roles[i] = verified
			withValues++
		}
		if e.applies(view, presence) {
			roles[i] = overlaid
			claim += conditionClaim
		}
		if claim > bestClaim {
			best = i
			bestClaim = claim
			bestHasValues = presence == presentWithValues
		}
	}
	// The fallbacks apply together. Even those without values are walked, for their marks.
	if c.views[best].part.isFallback() {
		for i := range c.views {
			if c.views[i].part.isFallback() {
				roles[i] = overlaid
			}
		}
	}
	roles[best] = primary
	if c.chooses && bestHasValues && e.at.role == primary {
		e.written = append(e.written, pick{view: c.views[best].part, shift: e.at.slot})
	}
	if bestHasValues && bestClaim < conditionClaim && e.at.role == primary && e.values.Raw == nil {
		e.fillDecidingFields(c.views[best].part)
	}

	if withValues > 1 || withValues == 1 && !bestHasValues {
		e.overlaps = true
	}
}

// inferLength returns the length of a record that has a length field. That is the field's value if
// the input has one. Otherwise it is the length that the walk found, and the field is derived.
func (e *Encoder) inferLength() int {
	l := e.plan.lengthField
	for _, ref := range l.refs {
		_, raw, ok := e.valueAt(ref)
		if !ok {
			continue
		}
		n, _ := readInteger(ref.codec, raw)
		n += l.adjust
		if ref.part.end <= n && n <= copybook.MaxRecordLength {
			return n
		}
		cause := fmt.Sprintf("a record cannot be %d bytes long", n)
		e.fail(ErrLength, ref.part.item.Name, cause, "leave it out to have it computed")
		return e.length
	}
	for _, ref := range l.refs {
		slot := ref.part.slot
		if e.values.state(slot) == given {
			e.fail(ErrLength, ref.part.item.Name, fault.Quote(e.values.text(slot))+" is not a length that it can hold", "")
		} else if ref.part.node != nil {
			e.values.derive(slot, e.length-l.adjust)
		}
	}
	return e.length
}

// Place reports whether the values being encoded, or encoded last, are the header or the trailer.
func (e *Encoder) Place() (header, trailer bool) {
	return e.hasRecordView(e.plan.header), e.hasRecordView(e.plan.trailer)
}

// hasRecordView reports whether the values have a view outside any table, which may be nil.
func (e *Encoder) hasRecordView(view *part) bool {
	return view != nil && e.values.presenceOf(view, 0) != notPresent
}
