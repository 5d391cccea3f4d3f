package plan

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/internal/fault"
)

// This file binds what a layout itself says in the language of the flags, as that of a Db2 unload
// does: Item.When and Item.NullIf. (Item.ReadAs is the first value of part.how.)
//
// On a view, When is a --when. Anywhere else there is nothing to choose, so it is a requirement,
// and a record that fails it is not of this layout at all.

// ErrUnlike is the fault of a record that fails a requirement.
var ErrUnlike = errors.New("the record is not of this layout")

// A requirement is a When that every record with its part must meet.
type requirement struct {
	part      *part
	condition *condition
	register  int // valid in the records that have the part
}

// bindImpliedViews notes which views the layout gives a rule, unless the flags give them one. A view
// beside them that has none takes the other records.
func (p *Plan) bindImpliedViews() {
	for at := range p.top.all {
		if at.item != nil && at.item.When != "" && at.isView() && !at.hasRule() {
			at.impliedWhen = true
			at.set.named = true
		}
	}
	isImplied := func(view *part) bool { return view.impliedWhen }
	for at := range p.top.all {
		if at.isView() && at.position == anywhere && slices.ContainsFunc(at.set.views, isImplied) {
			at.named = true
		}
	}
}

// bindImplied runs once the flags have given views their rules.
func (p *Plan) bindImplied() error {
	p.bindImpliedViews()
	for at := range p.top.all {
		if at.item == nil || at.kind == Table {
			continue
		}
		var err error
		if at.item.When != "" {
			err = p.bindImpliedWhen(at)
		}
		if err == nil && at.item.NullIf != "" && p.isShownLeaf(at) {
			err = p.addNullRule(at, at, at.item.NullIf)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", at.path(), err)
		}
	}
	return nil
}

func (p *Plan) bindImpliedWhen(at *part) error {
	if at.isView() && !at.impliedWhen {
		return nil
	}
	// Seen from inside the part, a name means its own field and not a namesake in another record type.
	user := at
	if !at.isView() && at.kind == Group {
		user = at.sets[0].views[0]
	}
	c, err := p.bindCondition(at.item.When, place{user: user})
	switch {
	case err != nil:
		return err
	case at.isView():
		at.when = append(at.when, c)
	default:
		// The mark also keeps the plan from being static, so that every record is walked.
		p.requirements = append(p.requirements, requirement{part: at, condition: c, register: p.markPresence(at)})
	}
	return nil
}

// checkRequirements notes the first requirement that a walked record fails. Bytes that it lacks fail none.
func (r *Record) checkRequirements() {
	for _, required := range r.plan.requirements {
		t := required.condition.terms[0][0]
		if !r.registers[required.register].valid || t.codec == nil || r.try(t) == missing || r.holds(required.condition) {
			continue
		}
		offset, _ := r.offsetOf(t)
		record := required.part
		if record.kind == Leaf {
			record = record.parent // a FILLER has no slot
		}
		r.faults = append(r.faults, Fault{
			Err: ErrUnlike, Slot: record.slot, Offset: offset, Size: t.codec.Size,
			about: required.part, layoutOffset: t.layoutOffset(),
		})
		return
	}
}

// isUnlike reports whether the record fails a requirement, so that none of its values can be trusted.
func (r *Record) isUnlike() bool {
	return slices.ContainsFunc(r.faults, func(f Fault) bool { return errors.Is(f.Err, ErrUnlike) })
}

func describeUnlike(e *fault.Error, about *part) {
	e.Cause = fmt.Sprintf("it has x'%X', but the layout needs %s", e.Bytes, about.item.When)
	e.Mend = "check --db2 and the record format, and that the DCLGEN is this file's"
	if about.kind == Group {
		e.Mend = "check the record format, and that the LOAD statement is this file's; " +
			"--on-error skip leaves out the records of other tables"
	}
}
