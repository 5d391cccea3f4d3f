package plan

// This file fills Values from a decoded record, and lets a program change them.

// Fill sets v to the record's values as a reader of the output would. A flat format has no
// groups or arrays, and shows null and "" alike. No fault is noted in the record.
func (r *Record) Fill(v *Values, flat bool) {
	for c, count := range r.Contents {
		switch {
		case c.Kind == Value:
			r.fillValue(v, c, flat)
		case flat: // it shows neither groups nor tables
		case c.Node.Kind == Table:
			v.SetCount(c.Slot, count)
		default:
			v.SetGroup(c.Slot)
		}
	}
}

func (r *Record) fillValue(v *Values, c Cell, flat bool) {
	start := len(v.scratch)
	raw, ok := r.Peek(c)
	if ok {
		var err error
		v.scratch, err = c.Codec.Append(v.scratch, raw)
		ok = err == nil
	}
	text := v.scratch[start:]
	switch {
	case flat && len(text) == 0:
		v.SetEmpty(c.Slot)
	case ok:
		v.Set(c.Slot, text)
	default:
		v.SetNull(c.Slot)
	}
}

// Erase is SetNull for a slot that may have a value already.
func (v *Values) Erase(slot int) { v.withdraw(slot, null) }

// withdraw takes away any value that a slot has, and leaves it null or absent.
func (v *Values) withdraw(slot int, s slotState) {
	if v.state(slot) == given {
		v.givenCount--
	}
	v.put(slot, s)
}

// Resize gives the instance of a table at slot n elements. The fields that count its elements
// and the record's bytes are forgotten, so that the encoder works them out afresh.
func (p *Plan) Resize(v *Values, table *Node, slot, n int) {
	shift := slot - table.Slot // from the first instance of the table to this one
	element := table.Element

	// Dropped elements become null. If they were merely absent, Raw would bring them back when
	// the table grew again.
	oldCount, _ := v.Count(slot)
	for i := n * element.Slots; i < oldCount*element.Slots; i++ {
		v.Erase(shift + element.Slot + i)
	}
	v.SetCount(slot, n)

	if ref := p.partOf(table).counter; ref != nil && ref.part.node != nil {
		v.withdraw(counterSlot(ref.part.node, shift), absent)
	}
	if p.lengthField != nil {
		for _, ref := range p.lengthField.refs {
			if ref.part.node != nil {
				v.withdraw(ref.part.slot, absent)
			}
		}
	}
}

// counterSlot returns the slot of the counter for the instance of its table that is shift slots past
// the first. The tables around a counter are the outermost of those around the table that it counts,
// so it takes the share of shift that comes from those, and not the rest.
func counterSlot(counter *Node, shift int) int {
	rest := shift
	for _, outer := range counter.Tables() {
		rest %= outer.Element.Slots
	}
	return counter.Slot + shift - rest
}
