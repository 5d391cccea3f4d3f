package plan

import "github.com/mfrec/mfrec/copybook"

// A Span places a block in one record, Count times over.
type Span struct {
	Block              *Block
	Base, Slot, Column int // added to those of the block's tokens
	Count              int

	shrink int // bytes by which the block's one string is shorter than its largest
	role   role
	lost   bool // Base means nothing; see cursor.lost
}

// Placed reports whether the span's values lie at known offsets in the record.
func (s *Span) Placed() bool { return !s.lost }

// Overlaid reports whether the span is in a view of bytes that another view is written to.
func (s *Span) Overlaid() bool { return s.role != primary }

// A role says what becomes of a view. Decoding uses only primary and skipped. The order matters:
// a view inside another takes the later of their two roles.
type role uint8

const (
	primary  role = iota // it is read, or written in full
	overlaid             // its values are written over those of the primary view
	verified             // its values are not written, but must agree with what was
	skipped              // the record does not have it
)

// A decider answers the questions that the steps leave open. A Record answers from bytes, an
// Encoder from values, and a FastEncoder from text.
type decider interface {
	// count returns a table's count or a string's length, from 0 to most. If that is not known,
	// it returns 0.
	count(of *part, most int) (n int, known bool)
	// choose sets the role of each view in roles, where all start out skipped.
	choose(choice *choiceStep, roles []role)
	// isNull reports whether a field's --null-if holds.
	isNull(of *part) bool
}

// A cursor is what to add to the offsets, slots and columns of the plan to get those of the
// current place in the current record.
type cursor struct {
	base, slot, column int
	role               role
	lost               bool // an earlier count was unusable, so base means nothing
}

// A register is a cursor as it was at a mark.
type register struct {
	base, slot int
	valid      bool // this walk has passed the mark, and was not lost there
}

// A walker runs steps to find where the fields of one record lie. It reuses its memory from one
// record to the next.
type walker struct {
	decider   decider
	at        cursor
	registers []register
	roles     []role // a stack, with the roles of the views of each choice under way

	// The results of the last run.
	spans   []Span
	picked  []pick       // the views that applied, of the sets that choose
	nulled  []int        // the slots that --null-if made null, in order
	ruled   []ruledCount // the counts that --count gave, in order
	need    int          // the bytes that the record must have
	extent  int          // the end of its spans, which is past need if a longer view is optional
	length  int          // extent, with the unused elements of tables that do not slide
	anyLost bool         // the cursor was lost at some point
}

func newWalker(p *Plan, d decider) walker {
	w := walker{decider: d, registers: make([]register, p.registers)}
	w.registers[0].valid = true
	return w
}

// run walks one record from its start.
func (w *walker) run(steps []step) {
	w.at = cursor{}
	w.spans = w.spans[:0]
	w.picked = w.picked[:0]
	w.nulled = w.nulled[:0]
	w.ruled = w.ruled[:0]
	w.need = 0
	w.extent = 0
	w.length = 0
	w.anyLost = false
	for i := 1; i < len(w.registers); i++ {
		w.registers[i].valid = false
	}
	w.walk(steps)
	w.length = max(w.length, w.extent)
}

// writtenLength returns how long a record is when it is written. Micro Focus and GnuCOBOL end a
// variable one at the last element in use, although their tables do not slide.
func (w *walker) writtenLength(p *Plan) int {
	dialect := p.Layout.Dialect
	endsAtLastElement := dialect == copybook.MicroFocus || dialect == copybook.GnuCOBOL
	if endsAtLastElement && !p.Options.Measured {
		return w.extent
	}
	return w.length
}

func (w *walker) walk(steps []step) {
	for i := range steps {
		switch s := &steps[i]; {
		case s.block != nil:
			w.addSpan(s.block, 1, 0)
		case s.table != nil:
			w.walkTable(s.table)
		case s.choice != nil:
			w.walkChoice(s.choice)
		case s.sized != nil:
			w.walkSized(s.sized)
		case s.nullable != nil:
			w.walkNullable(s.nullable)
		default:
			w.registers[s.mark] = register{base: w.at.base, slot: w.at.slot, valid: !w.at.lost}
		}
	}
}

// addSpan places a block at the cursor, which does not move.
func (w *walker) addSpan(b *Block, count, shrink int) {
	at := &w.at
	// The span is filled in where it lies. To build it first and copy it takes several times as long.
	w.spans = append(w.spans, Span{})
	s := &w.spans[len(w.spans)-1]
	s.Block = b
	s.Base = at.base
	s.Slot = at.slot
	s.Column = at.column
	s.Count = count
	s.shrink = shrink
	s.role = at.role
	s.lost = at.lost || b.carried
	if b.end == 0 || at.lost || at.role != primary {
		return // it says nothing of the record's length
	}
	lastBase := at.base + (count-1)*b.Stride - shrink
	w.extent = max(w.extent, lastBase+b.end)
	if b.need > 0 {
		w.need = max(w.need, lastBase+b.need)
	}
}

// lose notes that what follows cannot be found.
func (w *walker) lose() {
	w.at.lost = true
	w.anyLost = true
}

func (w *walker) walkTable(t *tableStep) {
	most := t.part.dimension.Max
	n, known := most, true
	if t.part.counter != nil || t.part.hasCounts {
		n, known = w.decider.count(t.part, most)
	}
	start := w.at
	if t.repeated == nil {
		for range n {
			w.walk(t.body)
			w.at.base += t.stride
			w.at.slot += t.slots
			w.at.column += t.columns
		}
	} else if n > 0 {
		w.addSpan(t.repeated, n, 0)
		w.at.base += n * t.stride
	}

	// The slots and columns of what follows do not depend on the count.
	w.at.slot, w.at.column = start.slot, start.column
	if !t.slides {
		w.at.base = start.base
		if start.role == primary && !start.lost {
			w.length = max(w.length, start.base+t.part.end)
		}
		return
	}
	// The base has moved past the elements in use, but the offsets of what follows already
	// allow for a full table. Taking that away leaves the base lower by the unused elements.
	w.at.base -= most * t.stride
	if !known {
		w.lose()
	}
}

func (w *walker) walkSized(s *sizedStep) {
	n, known := w.decider.count(s.part, s.most)
	if !known {
		w.lose()
	}
	shrink := (s.most - n) * s.unit
	w.addSpan(s.block, 1, shrink)
	w.at.base -= shrink
}

// walkChoice walks each view that applies, all from the same cursor. What follows starts after the
// longest view whose length is known. That of a view which does not slide is known whether it
// applies or not; that of one which slides is known once it has been walked.
func (w *walker) walkChoice(c *choiceStep) {
	firstRole := len(w.roles)
	for range c.views {
		w.roles = append(w.roles, skipped)
	}
	w.decider.choose(c, w.roles[firstRole:])

	start := w.at
	end := start.base + c.rigidEnd
	endKnown := c.rigidEnd > 0
	for i := range c.views {
		view := &c.views[i]
		role := w.roles[firstRole+i]
		if role == skipped {
			continue
		}
		if c.chooses {
			w.picked = append(w.picked, pick{view: view.part, shift: start.slot})
		}
		w.at.role = max(role, start.role)
		w.walk(view.steps)
		if view.slides && !w.at.lost && role == primary {
			if viewEnd := w.at.base + view.part.end; !endKnown || viewEnd > end {
				end = viewEnd
				endKnown = true
			}
		}
		w.at = start
	}
	w.roles = w.roles[:firstRole]
	if !endKnown {
		w.lose()
		return
	}
	w.at.base = end - c.set.end
}
