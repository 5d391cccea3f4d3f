package plan

// This file applies --where to a loaded record.

// Matches reports whether the record passes every --where. A record whose structure or whose
// tested field is at fault passes, so that the fault is not filtered away unseen.
func (r *Record) Matches() bool {
	return len(r.plan.filters) == 0 || r.passesAll() // the first test is inlined
}

func (r *Record) passesAll() bool {
	for _, alternatives := range r.plan.filters {
		if !r.passes(alternatives) {
			return false
		}
	}
	return true
}

// passes reports whether any condition of a filter holds, or a fault leaves that in doubt.
func (r *Record) passes(alternatives filter) bool {
	inDoubt := false
	var invalid Fault // of a tested field
	for _, c := range alternatives {
		if !r.registers[c.ref.register].valid {
			// The walk did not reach the field. The record is of another type, or damaged.
			inDoubt = inDoubt || r.hasStructureFault()
			continue
		}
		t := r.readTested(c.ref)
		switch {
		case t == nil:
			inDoubt = inDoubt || r.isTooShort()
		case c.test.Holds(&t.Value):
			return true
		case t.Err != nil && !c.test.ComparesBytes() && !c.ref.part.inOptionalView():
			invalid = Fault{
				Err: t.Err, Slot: c.ref.part.slot, Offset: t.offset, Size: len(t.Raw),
				codec: c.ref.codec, about: c.ref.part,
			}
		}
	}
	if invalid.Err == nil {
		return inDoubt
	}
	// A field of the output gets its fault when it is read. Nothing will read any other.
	if tested := invalid.about; tested.node == nil || tested.kind != Leaf {
		r.faults = append(r.faults, invalid)
	}
	return true
}

// hasStructureFault reports whether the walk met a fault that no other view can excuse.
func (r *Record) hasStructureFault() bool {
	for i := range r.faults {
		if about := r.faults[i].about; about != nil && !about.inOptionalView() {
			return true
		}
	}
	return false
}
