package plan

// This file lets encoding write a type code that no field has, as with --prefix 2 and
// --when SALE:_data(1:2)=SA. The bytes that such a condition requires become presets of the view,
// just as if the FILLER that holds them had a VALUE. If the condition allows several values, the
// bytes stay spaces, and reading the record back refuses it unless those will do.

// addTypeBytes adds those presets to the views among the steps for encoding.
func (p *Plan) addTypeBytes(steps []step) {
	for _, s := range steps {
		if s.choice == nil {
			continue
		}
		for _, view := range s.choice.views {
			p.addTypeBytes(view.steps)
			// A preset moves with its block, but _data counts from the start of the record.
			first := leadingBlock(view.steps)
			if first != nil && len(view.part.when) == 1 && !p.slidesBetween(nil, view.part) {
				first.presets = append(first.presets, p.typeBytes(view.part)...)
			}
		}
	}
}

// leadingBlock returns the block that comes before any decision, or nil.
func leadingBlock(steps []step) *Block {
	for _, s := range steps {
		if s.mark == 0 {
			return s.block
		}
	}
	return nil
}

// typeBytes returns the bytes of FILLER that a view's one condition requires.
func (p *Plan) typeBytes(view *part) (presets []preset) {
	c := view.when[0]
	for clause, terms := range c.terms {
		t := terms[0]
		isData := t.ref == nil && t.codec != nil
		if !isData || !c.Requires(clause) {
			continue
		}
		raw, ok := t.test.OnlyValue()
		if !ok {
			continue
		}
		for at := range p.top.all {
			from := max(at.start, t.skip)
			to := min(at.end, t.skip+len(raw))
			if from < to && p.isOwnFiller(at, view) {
				presets = append(presets, preset{offset: from, bytes: raw[from-t.skip : to-t.skip]})
			}
		}
	}
	return presets
}

// isOwnFiller reports whether a part is a FILLER that every record with the view has, always in the
// same place, and whose bytes no field of that record shares.
func (p *Plan) isOwnFiller(at, view *part) bool {
	if at.kind != Leaf || !at.item.Filler || at.counter != nil || p.isInTable(at) || p.slidesBetween(nil, at) {
		return false
	}
	for up := at; up != nil; up = up.parent {
		if up.isView() && !view.within(up) {
			return false
		}
	}
	return true
}
