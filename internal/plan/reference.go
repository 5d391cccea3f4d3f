package plan

import (
	"fmt"
	"slices"

	"github.com/mfrec/mfrec/internal/field"
)

// A reference locates a field that decides something: a count, a length or a view.
//
// Tables move such a field from one record or element to the next:
//
//	05 A  PIC X OCCURS 0 TO 9 DEPENDING ON N.
//	05 M  PIC 9.
//	05 B  PIC X OCCURS 0 TO 9 DEPENDING ON M.
//	05 C  PIC X OCCURS 0 TO 9 DEPENDING ON M.
//
// M moves with N, and by the time that C needs it, B has changed the walker's base again. So a mark
// before M saves the base in a register, and M lies at that register plus its own offset.
// Register 0 is always zero, and serves the fields that never move.
type reference struct {
	part     *part
	codec    *field.Codec
	register int
	quickly  field.IntegerReader // reads the usual values of a counter, or is nil
}

// useAsCounter checks that the field can hold a count or a length, and notes that encoding works
// it out if it is absent.
func (ref *reference) useAsCounter() error {
	if ref.codec.Type != field.Decimal || ref.codec.Scale > 0 {
		return fmt.Errorf("%s is not an integer", ref.part.path())
	}
	ref.part.isCounter = true
	ref.quickly = ref.codec.IntegerReader()
	return nil
}

// locate returns a reference to target that is valid whenever a walker reaches user, the table,
// string or view that depends on it.
func (p *Plan) locate(target, user *part) (*reference, error) {
	// Find the smallest group that holds both, and its child on the user's side.
	userSide := user
	for userSide.set == nil || !target.within(userSide.parent) {
		userSide = userSide.parent
	}
	if err := checkUnsubscripted(target, userSide.parent); err != nil {
		return nil, err
	}
	anchor := anchorFor(target, userSide)
	if p.slidesBetween(anchor, target) {
		return nil, fmt.Errorf("%s follows a table of varying size, so it cannot be found before %s is read",
			target.path(), user.item.Name)
	}
	register := 0
	if p.isInTable(target) || p.slidesBetween(nil, target) {
		register = p.ensureMark(&anchor.mark)
	}
	return p.newReference(target, register)
}

// anchorFor returns the set at which to mark the base for target. Every walk that reaches userSide
// must have passed it. The parent of userSide is the smallest group that also holds target.
func anchorFor(target, userSide *part) *viewSet {
	common := userSide.parent
	comesFirst := target != common && common.childToward(target).set.index < userSide.set.index
	if !comesFirst {
		// The walker must look ahead, as for a type code inside the view that it chooses.
		return userSide.set
	}
	// Mark the target itself, or else the outermost choice that might skip it.
	anchor := target.set
	for up := target; up != common; up = up.parent {
		if up.set.chooses() {
			anchor = up.set
		}
	}
	return anchor
}

// locateIfPresent returns a reference that is valid after a walk, in the records that have target.
func (p *Plan) locateIfPresent(target *part) (*reference, error) {
	if err := checkUnsubscripted(target, p.top); err != nil {
		return nil, err
	}
	mayBeAbsent := false
	for up := target; up.set != nil; up = up.parent {
		mayBeAbsent = mayBeAbsent || up.set.chooses()
	}
	register := 0
	if mayBeAbsent || p.slidesBetween(nil, target) {
		register = p.markPresence(target)
	}
	return p.newReference(target, register)
}

func (p *Plan) newReference(target *part, register int) (*reference, error) {
	codec, err := p.codecOf(target)
	if err != nil {
		return nil, err
	}
	return &reference{part: target, codec: codec, register: register}, nil
}

// markPresence returns a register that is valid after the walk of a record that has the part.
func (p *Plan) markPresence(of *part) int { return p.ensureMark(&of.mark) }

// ensureMark gives the mark of a part or a set a register if it has none, and returns it.
func (p *Plan) ensureMark(mark *int) int {
	if *mark == 0 {
		*mark = p.registers
		p.registers++
	}
	return *mark
}

// checkUnsubscripted refuses a target that would need a subscript when seen from scope.
func checkUnsubscripted(target, scope *part) error {
	for up := target; up != scope; up = up.parent {
		if up.kind == Table {
			return fmt.Errorf("%s is in the table %s, so there is more than one", target.item.Name, up.item.Name)
		}
	}
	return nil
}

// isInTable reports whether a part is a table, or lies in one.
func (p *Plan) isInTable(at *part) bool { return checkUnsubscripted(at, p.top) != nil }

// slidesBetween reports whether anything varies in size from the start of a set up to target.
// A nil set stands for the start of the record.
func (p *Plan) slidesBetween(from *viewSet, target *part) bool {
	// Climb from the target, and at each level look at the siblings that come before it.
	for up := target; up.parent != nil; up = up.parent {
		if up.set == nil {
			continue // a table's body has no siblings
		}
		earlier := up.parent.sets[:up.set.index]
		reachedFrom := from != nil && from.views[0].parent == up.parent
		if reachedFrom {
			earlier = earlier[min(from.index, len(earlier)):]
		}
		for _, set := range earlier {
			if slices.ContainsFunc(set.views, p.slides) {
				return true
			}
		}
		if reachedFrom {
			break
		}
	}
	return false
}
